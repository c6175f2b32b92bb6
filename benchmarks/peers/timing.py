"""Times a peer and prints the JSON line that the benchmark driver reads."""

import json
import os
import time
from typing import Callable, Mapping

# The driver asks for processor time on a busy machine.
CLOCK = time.process_time if os.environ.get("PRICEQ_CPU_TIME") else time.perf_counter


def print_result(seconds: float, answers: Mapping[str, float]) -> None:
    numbers = {name: float(value) for name, value in answers.items()}
    print(json.dumps({"seconds": seconds, "answers": numbers}))


def report(solve: Callable[[], Mapping[str, float]]) -> None:
    """Prints the mean time of a call, after one untimed call that compiles and warms up."""
    answers = solve()
    start, calls = CLOCK(), 0
    while calls == 0 or CLOCK() - start < 0.2:
        # Short calls are timed in ever larger groups, so that the clock costs them nothing.
        group = max(1, calls // 4)
        for _ in range(group):
            solve()
        calls += group
    print_result((CLOCK() - start) / calls, answers)
