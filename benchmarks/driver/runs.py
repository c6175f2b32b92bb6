"""Runs one benchmark or peer in a process of its own, for its time, answers and peak memory."""

import json
import os
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path
from typing import Callable

PEERS = Path(__file__).resolve().parents[1] / "peers"
SECONDS_PER_UNIT = {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1.0}
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "NUMBA_NUM_THREADS": "1"}


@dataclass(frozen=True)
class Result:
    seconds: float
    answers: dict[str, float]
    megabytes: float


def run_measured(command: list[str], environment: dict[str, str]) -> tuple[str, float]:
    """Returns standard output and peak memory. GNU time keeps our own memory out of the latter."""
    with tempfile.NamedTemporaryFile("r") as usage:
        run = subprocess.run(
            ["/usr/bin/time", "--format=%M", f"--output={usage.name}", *command],
            env={**os.environ, **ONE_THREAD, **environment}, capture_output=True, text=True,
        )
        if run.returncode != 0:
            sys.exit(f"{' '.join(command)} failed:\n{run.stderr}")
        return run.stdout, int(usage.read()) * 1024 / 1e6


def run_ours(program: Path, name: str, cpu_time: bool) -> Result:
    pattern = f"^{re.escape(name)}(/iterations:[0-9]+)?(/process_time)?(/real_time)?$"
    command = [
        str(program), f"--benchmark_filter={pattern}", "--benchmark_format=json",
        "--benchmark_min_time=0.2",
    ]
    output, megabytes = run_measured(command, {})
    if not output:
        sys.exit(f"{program.name} has no benchmark named {name}")
    run = json.loads(output)["benchmarks"][0]
    if run.get("error_occurred"):
        sys.exit(f"{name} failed: {run.get('error_message')}")
    clock = "cpu_time" if cpu_time else "real_time"
    seconds = run[clock] * SECONDS_PER_UNIT[run["time_unit"]] / run.get("items", 1)
    answers = {key[7:]: value for key, value in run.items() if key.startswith("answer:")}
    return Result(seconds, answers, megabytes)


def run_peer(command: list[str], build: Path, cpu_time: bool) -> Result:
    """A peer may take its input from our executables, whose folder is in PRICEQ_BIN."""
    environment = {"PRICEQ_BIN": str(build / "bin"), "PRICEQ_CPU_TIME": "1" if cpu_time else ""}
    script = [sys.executable, "-B", str(PEERS / command[0]), *command[1:]]
    output, megabytes = run_measured(script, environment)
    result = json.loads(output.splitlines()[-1])
    return Result(result["seconds"], result["answers"], megabytes)


def fastest_in_turn(runs: list[Callable[[], Result]], turns: int) -> list[Result]:
    """The best result of each. A shared machine has slow spells that last seconds, and taking
    turns keeps one from falling on a single side of a ratio."""
    results = [[run() for run in runs] for _ in range(turns)]
    return [min(side, key=attrgetter("seconds")) for side in zip(*results)]
