"""Customer values by the paper's method (C.2): uniformised value iteration inside a bisection.

Each trial starts from the last one's values. The two tolerances are the loosest powers of ten
that give every price to 1e-10. The peer computes no distribution and no moments.
"""

import math

import numpy as np
from numba import njit
from numpy.typing import NDArray

from timing import report

Array = NDArray[np.float64]

R, V, GAMMA, DELTA_F, DELTA_C, KAPPA, C = 0.05, 1.0, 0.3, 0.07, 0.08, 0.3, 0.5
W, PSI, RHO, SIGMA, STATES, SIZES = 0.06, 1.2, 0.1, 0.05, 25, 50
SWEEP_TOLERANCE, BRACKET_TOLERANCE = 1e-10, 1e-11


def iterate(surplus: Array, gain: float, payoff: Array, up: Array, down: Array) -> int:
    """Sweeps `surplus` to its fixed point at this search gain. It has a border of zeros."""
    drift = np.zeros_like(surplus)
    for sweep in range(1, 1_000_000):
        fastest, largest = 0.0, 0.0
        for n in range(1, SIZES + 1):
            for k in range(1, STATES + 1):
                y = surplus[n, k]
                flow = payoff[n - 1, k - 1] - n * gain - (R + DELTA_F) * y
                flow += n * DELTA_C * (surplus[n - 1, k] - y)
                flow += up[k - 1] * (surplus[n, k + 1] - y) + down[k - 1] * (surplus[n, k - 1] - y)
                rate = n * DELTA_C + up[k - 1] + down[k - 1]
                rise = surplus[n + 1, k] - y
                if n < SIZES and rise > 0:
                    eta = math.exp(GAMMA / (1 - GAMMA) * math.log(GAMMA / gain * rise))
                    flow += (1 - GAMMA) * eta * rise
                    rate += eta
                drift[n, k] = flow
                fastest, largest = max(fastest, rate), max(largest, abs(flow))
        step = 1 / (R + DELTA_F + fastest)
        for n in range(1, SIZES + 1):
            for k in range(1, STATES + 1):
                surplus[n, k] += step * drift[n, k]
        if step * largest < SWEEP_TOLERANCE:
            break
    return sweep


# Full fastmath would turn the exponential and logarithm back into a slower power.
compiled_iterate = njit(fastmath={"contract"}, error_model="numpy")(iterate)


def prices() -> tuple[float, Array]:
    k = np.arange(STATES, dtype=np.float64)
    n = np.arange(1, SIZES + 1, dtype=np.float64)[:, None]
    z = np.exp(np.linspace(-1, 1, STATES) * SIGMA * math.sqrt((STATES - 1) / (2 * RHO)))
    up, down = RHO * (STATES - 1 - k) / 2, RHO * k / 2
    entrants = np.array([math.comb(STATES - 1, j) for j in range(STATES)]) / 2 ** (STATES - 1)
    payoff = n * (V + C) - W * n**PSI / z

    surplus = np.zeros((SIZES + 2, STATES + 2))
    low, high = 0.0, V + C
    while high - low > BRACKET_TOLERANCE:
        gain = (low + high) / 2
        compiled_iterate(surplus, gain, payoff, up, down)
        first = np.maximum(surplus[1, 1:-1], 0)
        entry = (1 - GAMMA) * entrants @ ((GAMMA * first / gain) ** (GAMMA / (1 - GAMMA)) * first)
        low, high = (gain, high) if entry > KAPPA else (low, gain)

    promise = np.pad(GAMMA * np.maximum(np.diff(surplus[:-1, 1:-1], axis=0), 0), 1)
    g, above, below = promise[1:-1, 1:-1], promise[2:, 1:-1], promise[:-2, 1:-1]
    price = V + C - gain - (R + DELTA_F + DELTA_C) * g + (n - 1) * DELTA_C * (below - g)
    price += (above / gain) ** (GAMMA / (1 - GAMMA)) * (above - g)
    price += up * (promise[1:-1, 2:] - g) + down * (promise[1:-1, :-2] - g)
    return gain, price


def answers() -> dict[str, float]:
    gain, price = prices()
    sample = {
        f"one_plus_price_{n}_{k}": 1 + price[n - 1, k]
        for n in (1, 2, 5, 10, 50)
        for k in (0, 12, 24)
    }
    return {"search_gain": gain, **sample}


if __name__ == "__main__":
    report(answers)
