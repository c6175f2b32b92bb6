"""Runs one benchmark or peer in a process of its own, for its time, answers and peak memory."""

import functools
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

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


@functools.cache
def run_ours(program: Path, name: str, repetitions: int, cpu_time: bool) -> Result:
    pattern = f"^{re.escape(name)}(/iterations:[0-9]+)?(/process_time)?(/real_time)?$"
    command = [
        str(program), f"--benchmark_filter={pattern}", "--benchmark_format=json",
        f"--benchmark_repetitions={repetitions}", "--benchmark_min_time=0.2",
    ]
    output, megabytes = run_measured(command, {})
    if not output:
        sys.exit(f"{program.name} has no benchmark named {name}")
    runs = [run for run in json.loads(output)["benchmarks"] if run["run_type"] == "iteration"]
    if any(run.get("error_occurred") for run in runs):
        sys.exit(f"{name} failed: {runs[0].get('error_message')}")
    clock = "cpu_time" if cpu_time else "real_time"
    seconds = statistics.median(
        run[clock] * SECONDS_PER_UNIT[run["time_unit"]] / run.get("items", 1) for run in runs
    )
    answers = {key[7:]: value for key, value in runs[0].items() if key.startswith("answer:")}
    return Result(seconds, answers, megabytes)


@functools.cache
def run_peer(command: tuple[str, ...], build: Path, cpu_time: bool) -> Result:
    """A peer may take its input from our executables, whose folder is in PRICEQ_BIN."""
    environment = {"PRICEQ_BIN": str(build / "bin"), "PRICEQ_CPU_TIME": "1" if cpu_time else ""}
    script = [sys.executable, "-B", str(PEERS / command[0]), *command[1:]]
    output, megabytes = run_measured(script, environment)
    result = json.loads(output.splitlines()[-1])
    return Result(result["seconds"], result["answers"], megabytes)
