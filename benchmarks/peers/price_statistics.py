"""The statistics of price-stats in pandas, from the movement file that our benchmark wrote."""

import os
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from timing import CLOCK, print_result

GOOD = ["STORE", "UPC"]
TYPES = {"STORE": "int32", "UPC": "int64", "WEEK": "int32", "MOVE": "float64", "QTY": "float64",
         "PRICE": "float64", "SALE": "category"}


def regular_prices(path: Path) -> pd.DataFrame:
    """The unit value of each good in each week in which it was sold and not promoted."""
    rows = pd.read_csv(path, usecols=list(TYPES), dtype=TYPES)
    rows = rows[(rows["PRICE"] > 0) & (rows["MOVE"] > 0)]
    revenue = rows["PRICE"] / rows["QTY"] * rows["MOVE"]
    rows = rows.assign(revenue=revenue, sale=rows["SALE"].notna())
    weeks = rows.groupby(GOOD + ["WEEK"])[["revenue", "MOVE", "sale"]].sum()
    weeks = weeks[weeks["sale"] == 0]
    return pd.DataFrame({"log_price": np.log(weeks["revenue"] / weeks["MOVE"])}).reset_index()


def pairs_in(prices: pd.DataFrame, week: int) -> pd.DataFrame:
    """The log changes from month to month in one week of each. The prices come sorted."""
    sample = prices[(prices["WEEK"] - 1) % 4 == week]
    step = sample.diff()
    paired = (step["STORE"] == 0) & (step["UPC"] == 0) & (step["WEEK"] == 4)
    change = step["log_price"]
    return sample.assign(change=change, changed=change.abs() > 0.001)[paired]


def statistics(path: Path) -> dict[str, float]:
    prices = regular_prices(path)
    cell = ["STORE", "WEEK"]
    found = {}
    for week in range(4):
        pairs = pairs_in(prices, week)
        found[f"frequency_{week}"] = pairs.groupby(cell)["changed"].mean().mean()
        if week == 2:
            changes = pairs[pairs["changed"]]
            sizes = changes.assign(size=changes["change"].abs()).groupby(cell)["size"].mean()
            centred = changes["change"] - changes["change"].mean()
            found["pairs"] = len(pairs)
            found["mean_absolute_change"] = sizes.mean()
            found["kurtosis"] = (centred**4).mean() / (centred**2).mean() ** 2
    return found


if __name__ == "__main__":
    file = Path(os.environ["PRICEQ_BIN"]).parent / "benchmarks" / f"movement-{sys.argv[1]}.csv"
    start = CLOCK()
    answers = statistics(file)
    print_result(CLOCK() - start, answers)
