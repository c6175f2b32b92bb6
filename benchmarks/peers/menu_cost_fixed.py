"""A fixed menu cost under a quadratic loss: the steady state, and two matrices.

The method is that of Auclert, Rigato, Rognlie and Straub (2024). Values and densities are smooth
between the two thresholds, so they are Chebyshev polynomials there, integrated by Gauss-Legendre.
The price level is then a mix of three time-dependent models, one for the reset and one for each
threshold. The argument is the horizon in months. Sizes and tolerances are the smallest that give
the answers to 1e-5. The peer certifies nothing, and has no matrices for revenue or discounting.
"""

import math
import sys

import numpy as np
from numba import njit
from numpy.typing import NDArray
from scipy.special import roots_legendre

from timing import report

Array = NDArray[np.float64]

COST, SIGMA, BETA = 0.015, 0.1, 0.99
REACH = 0.22  # Values are approximated for gaps up to this, a little beyond the thresholds.
NODES, MEMORY, TOLERANCE = 14, 24, 1e-9

CHEBYSHEV = np.cos(np.pi * (np.arange(NODES) + 0.5) / NODES)
FIT = np.linalg.inv(np.cos(np.outer(np.arccos(CHEBYSHEV), np.arange(NODES))))
GAUSS, WEIGHTS = roots_legendre(NODES)


@njit
def evaluate(series: Array, gap: float) -> tuple[float, float, float]:
    """A Chebyshev series on [-REACH, REACH] and its two derivatives, by Clenshaw's recurrence."""
    x = gap / REACH
    b0 = b1 = d0 = d1 = s0 = s1 = 0.0
    for k in range(len(series) - 1, 0, -1):
        s0, s1 = 4 * d0 + 2 * x * s0 - s1, s0
        d0, d1 = 2 * b0 + 2 * x * d0 - d1, d0
        b0, b1 = series[k] + 2 * x * b0 - b1, b0
    slope, curvature = b0 + x * d0 - d1, 2 * d0 + x * s0 - s1
    return series[0] + x * b0 - b1, slope / REACH, curvature / REACH**2


@njit
def newton(series: Array, order: int, level: float, gap: float) -> float:
    """Where the series (order 0) or its slope (order 1) has this level."""
    step = 1.0
    while abs(step) > 1e-12:
        terms = evaluate(series, gap)
        step = (terms[order] - level) / terms[order + 1]
        gap -= step
    return gap


@njit
def arrivals(starts: Array, ends: Array) -> Array:
    """The normal density of moving from each start to each end."""
    density = np.empty((len(starts), len(ends)))
    for i, start in enumerate(starts):
        for j, end in enumerate(ends):
            density[i, j] = math.exp(-0.5 * ((end - start) / SIGMA) ** 2)
    return density / (SIGMA * math.sqrt(2 * math.pi))


@njit
def inaction(low: float, high: float) -> tuple[Array, Array]:
    """Gauss points between the thresholds, and their weights."""
    return (low + high) / 2 + (high - low) / 2 * GAUSS, (high - low) / 2 * WEIGHTS


@njit
def over_reset(series: Array, gaps: Array, reset: float) -> Array:
    at_reset = evaluate(series, reset)[0]
    return np.array([evaluate(series, gap)[0] - at_reset for gap in gaps])


@njit
def policy() -> tuple[float, float, float]:
    """The reset and the two thresholds, by value iteration. Constants affect no choice."""
    gaps = REACH * CHEBYSHEV
    losses = FIT @ (gaps**2 / 2)
    reset, low, high, change = 0.0, -REACH, REACH, 1.0
    while change > TOLERANCE:
        reset = newton(losses, 1, 0.0, reset)
        level = evaluate(losses, reset)[0] + COST
        low, high = newton(losses, 0, level, low), newton(losses, 0, level, high)
        points, weights = inaction(low, high)
        saved = arrivals(gaps, points) @ (weights * (over_reset(losses, points, reset) - COST))
        updated = FIT @ (gaps**2 / 2 + BETA * saved)
        change, losses = np.abs(updated - losses)[1:].max(), updated
    return reset, low, high


@njit
def steady_state() -> tuple[float, Array]:
    """The frequency, and the "fake news" matrix of the price level against nominal cost."""
    reset, low, high = policy()
    points, weights = inaction(low, high)
    margins = np.array([reset, low, high])
    from_reset = arrivals(margins[:1], points)[0]
    density = np.linalg.solve(np.eye(NODES) - arrivals(points, points).T * weights, from_reset)
    frequency = 1 / (1 + weights @ density)
    at_ends = arrivals(margins[:1], margins[1:])[0] + (weights * density) @ arrivals(
        points, margins[1:]
    )

    gaps = REACH * CHEBYSHEV
    staying = arrivals(gaps, points) * weights
    expected = FIT @ gaps  # The gap some months on, given today's.
    survival = np.empty((3, MEMORY))
    for month in range(MEMORY):
        survival[0, month] = evaluate(expected, reset)[1]
        survival[1:, month] = np.abs(over_reset(expected, margins[1:], reset))
        expected = FIT @ (staying @ over_reset(expected, points, reset))
    news = np.zeros((MEMORY, MEMORY))
    for margin, mass in enumerate((1.0, at_ends[0], at_ends[1])):
        ahead = survival[margin] * BETA ** np.arange(MEMORY)
        news += frequency * mass * np.outer(survival[margin], ahead / ahead.sum())
    return frequency, news / news.sum()


@njit
def along_diagonals(news: Array, span: int) -> Array:
    matrix = np.zeros((span, span))
    matrix[:MEMORY, :MEMORY] = news
    for month in range(1, span):
        matrix[month, 1:] += matrix[month - 1, :-1]
    return matrix


def solve(horizon: int) -> dict[str, float]:
    frequency, news = steady_state()
    span = horizon + MEMORY
    cost = along_diagonals(news, span + MEMORY)[:span]
    gap = np.eye(span) - cost[:, :span]
    gap[:, -1] -= cost[:, span:].sum(axis=1)  # The price level stays where it has got to.
    curve = np.diff(np.linalg.solve(gap, cost[:, :horizon])[:horizon], axis=0, prepend=0)
    return {
        "frequency": frequency,
        "impact": cost[0, 0],
        "pass_through": cost[6, 6],
        "slope": curve[0, 0],
        "distant_slope": curve[0, horizon - 1],
    }


if __name__ == "__main__":
    months = int(sys.argv[1])
    report(lambda: solve(months))
