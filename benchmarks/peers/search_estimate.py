"""The search estimator by the paper's method: hyp2f1 at every shop, inside least_squares."""

import os
import subprocess
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares
from scipy.special import hyp2f1

from timing import report

Array = NDArray[np.float64]
SHOPS = 80_000
START = (0.15, 0.7, 0.95, 3.5)
BOX = ((1e-4, 0.0, 0.01, 0.5), (0.99, 1.0, 0.9999, 50.0))


def clothing_stores() -> Array:
    """Rows of revenue, cost and fixed cost: the same shops as in our benchmark."""
    program = Path(os.environ["PRICEQ_BIN"]) / "priceq-search"
    text = subprocess.check_output([program, "simulate", f"--sample-size={SHOPS}"], text=True)
    amounts = np.loadtxt(text.splitlines(), delimiter=",", skiprows=1, usecols=(1, 2, 3))
    return np.ascontiguousarray(amounts.T * (1 + np.arange(SHOPS) * 61_803 % 100_003))


def cleaned(accounts: Array) -> tuple[Array, float]:
    """Sorted revenue over fixed cost, and the sum of markups."""
    valid = (accounts > 0).all(axis=0) & (accounts[0] - accounts[1] - accounts[2] > 0)
    revenue, cost, fixed = accounts[:, valid]
    scaled, markup = revenue / fixed, revenue / cost
    last = (98 * scaled.size + 99) // 100 - 1
    kept = (scaled <= np.partition(scaled, last)[last]) & (markup <= 10)
    kept &= fixed <= np.partition(fixed, last)[last]
    return np.sort(scaled[kept]), float(markup[kept].sum())


def estimate(accounts: Array) -> dict[str, float]:
    scaled, markup_sum = cleaned(accounts)
    x = (np.searchsorted(scaled, scaled, side="right") - 0.5) / scaled.size
    s, log_excess = 1 - x, np.log(scaled - 1)
    log_s = np.log(s)

    def level_and_shape(variables: Array) -> tuple[float, Array]:
        """Log alpha and log(q1 + I)."""
        q1, share, nu, gamma = variables
        q2, q3, a = share * (1 - q1), (1 - share) * (1 - q1) * (1 - nu), 1 + 1 / gamma
        v = np.exp(log_s / gamma)
        demand = q1 + 2 * q2 * x + q3 * x * x * (3 - 2 * nu * x) / np.square(1 - nu * x)
        tail = hyp2f1(3, a, a + 1, -nu / (1 - nu) * s) / (1 - nu) ** 3 - 1
        whole_tail = hyp2f1(3, a, a + 1, -nu / (1 - nu)) / (1 - nu) ** 3 - 1
        integral = 2 / a * (q2 + q3 / nu * whole_tail - s * v * (q2 + q3 / nu * tail))
        return float(np.log(np.sum(scaled / (v * demand)) / markup_sum)), np.log(q1 + integral)

    def residuals(variables: Array) -> Array:
        log_alpha, shape = level_and_shape(variables)
        return np.asarray(log_excess - log_alpha - shape)

    fit = least_squares(residuals, START, bounds=BOX, xtol=1e-8, ftol=1e-8, gtol=1e-8)
    q1, share, nu, gamma = fit.x
    return {
        "one_quote_share": q1,
        "two_quote_share": share * (1 - q1),
        "quote_decay": nu,
        "pareto_shape": gamma,
        "log_scaled_cost": level_and_shape(fit.x)[0],
        "sum_squared_residuals": 2 * fit.cost,
    }


if __name__ == "__main__":
    stores = clothing_stores()
    report(lambda: estimate(stores))
