"""Runs priceq and its peers in turn, checks that their answers agree, and prints the tables.

benchmarks/PART/rows.json lists the work. A comparison names a benchmark, a peer's command, and the
largest relative difference allowed between their answers. A measurement names a benchmark and
perhaps another that it is `relative_to`. A slow one may ask for fewer `turns`.
"""

import argparse
import json
import math
import sys
from functools import partial
from pathlib import Path
from typing import Any, Callable

from runs import Result, fastest_in_turn, run_ours, run_peer
from tables import duration, markdown, replace_section, three_digits

ROOT = Path(__file__).resolve().parents[2]
PARTS = ["sales", "search", "customers", "menu_cost", "calvo", "study", "data"]
Row = dict[str, Any]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="the build folder")
    parser.add_argument("--portable", type=Path, help="a second build, without -march=native")
    parser.add_argument("--growth", action="store_true", help="also show how cost grows")
    parser.add_argument("--cpu-time", action="store_true", help="processor time, on a busy machine")
    parser.add_argument("--write", action="store_true", help="update docs/benchmarks.md")
    options = parser.parse_args()
    if not set(options.parts) <= set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    if options.write and (options.parts or options.cpu_time or not options.portable):
        parser.error("--write needs every part, --growth and the wall clock")
    return options


def rows_of(options: argparse.Namespace, kind: str) -> list[Row]:
    return [
        {**row, "program": f"benchmarks/benchmark-{part}"}
        for part in options.parts or PARTS
        for row in json.loads((ROOT / "benchmarks" / part / "rows.json").read_text()).get(kind, [])
    ]


def ours(options: argparse.Namespace, row: Row, key: str = "benchmark") -> Callable[[], Result]:
    return partial(run_ours, options.build / row["program"], row[key], options.cpu_time)


def measure(row: Row, *runs: Callable[[], Result]) -> list[Result]:
    print(f"running: {row['work']}", file=sys.stderr)
    return fastest_in_turn(list(runs), row.get("turns", 7))


def largest_difference(own: Result, peer: Result) -> float:
    """Over every answer of ours; infinite if there is none, or one is missing or NaN."""
    gaps = [abs(peer.answers.get(key, math.nan) / value - 1) for key, value in own.answers.items()]
    return max(gaps) if gaps and not any(map(math.isnan, gaps)) else math.inf


def comparison_table(options: argparse.Namespace, disagreements: list[str]) -> str:
    lines = []
    for row in rows_of(options, "comparisons"):
        theirs = partial(run_peer, row["command"], options.build, options.cpu_time)
        own, peer = measure(row, ours(options, row), theirs)
        difference = largest_difference(own, peer)
        if difference > row["tolerance"]:
            disagreements.append(f"{row['work']}: the answers differ by {difference:.1e}")
        lines.append([
            row["work"], duration(own.seconds), row["peer"], duration(peer.seconds),
            three_digits(peer.seconds / own.seconds), f"{difference:.0e}",
            f"{own.megabytes:.0f} / {peer.megabytes:.0f}",
        ])
    header = ["Work", "priceq", "Against the paper's method in", "Peer", "Ratio"]
    return markdown(header + ["Answers differ by", "Peak MB, ours / peer"], lines)


def measurement_table(options: argparse.Namespace) -> str:
    lines = []
    for row in rows_of(options, "measurements"):
        if "relative_to" not in row:
            own, growth = measure(row, ours(options, row))[0], ""
        elif options.growth:
            own, baseline = measure(row, ours(options, row), ours(options, row, "relative_to"))
            growth = f"{three_digits(own.seconds / baseline.seconds)} x {row['baseline']}"
        else:
            continue
        lines.append([row["work"], duration(own.seconds), growth, f"{own.megabytes:.0f}"])
    return markdown(["Work", "Time", "Relative time", "Peak MB"], lines)


def portable_table(options: argparse.Namespace) -> str:
    plain = argparse.Namespace(**{**vars(options), "build": options.portable})
    lines = []
    for row in rows_of(options, "comparisons"):
        native, portable = measure(row, ours(options, row), ours(plain, row))
        ratio = portable.seconds / native.seconds
        lines.append([row["work"], duration(portable.seconds), three_digits(ratio)])
    return markdown(["Work", "Without -march=native", "Times as long"], lines)


def main() -> None:
    options = parse_arguments()
    options.build = options.build.resolve()
    disagreements: list[str] = []
    tables = {"comparisons": comparison_table(options, disagreements)}
    tables["measurements"] = measurement_table(options)
    if options.portable:
        tables["portable"] = portable_table(options)
    print("\n".join(tables.values()), end="")
    if disagreements:
        sys.exit("\n".join(disagreements))
    if options.write:
        for name, table in tables.items():
            replace_section(ROOT / "docs" / "benchmarks.md", name, table)


if __name__ == "__main__":
    main()
