"""The calm duopoly by the paper's method: backward induction on 25 x 25 cubic splines.

Every state is handled at once. Resets are found by a scan and then by Newton steps on exact
derivatives, and the distribution advances one month with each step of the induction.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline

from timing import report

Array = NDArray[np.float64]

ETA, THETA, MAX_COST, SIGMA = 10.5, 3.0, 0.17, 0.038
DRIFT, BETA = np.log(1.025) / 12, 0.95 ** (1 / 12)
NODES, LOW, HIGH = 25, -0.08, 0.5
SCAN = np.linspace(0.08, 0.48, 21)
TOLERANCE = 1e-7
POWER = (1 - THETA) / (1 - ETA)


def profit(own: Array, rival: Array) -> Array:
    """At log markups, before the factor that depends on the aggregate markup."""
    appeal = np.exp((1 - ETA) * own)
    mean = (appeal + np.exp((1 - ETA) * rival)) / 2
    return np.asarray(appeal * (1 - np.exp(-own)) * np.exp((POWER - 1) * np.log(mean)))


def profit_derivatives(own: Array, rival: Array) -> tuple[Array, Array, Array]:
    """Profit, and its first two derivatives in the firm's own log markup."""
    appeal, cost = np.exp((1 - ETA) * own), np.exp(-own)
    mean = (appeal + np.exp((1 - ETA) * rival)) / 2
    revenue, share = appeal * np.exp((POWER - 1) * np.log(mean)), appeal / (2 * mean)
    growth = 1 - ETA + (ETA - THETA) * share
    bend = (ETA - THETA) * (1 - ETA) * share * (1 - share)
    slope = growth * (1 - cost) + cost
    curvature = growth * slope + bend * (1 - cost) + (growth - 1) * cost
    return revenue * (1 - cost), revenue * slope, revenue * curvature


def equilibrium() -> dict[str, float]:
    x = np.linspace(LOW, HIGH, NODES)
    basis = CubicSpline(x, np.eye(NODES))
    shocks = np.linspace(-6, 6, 100)
    density = np.exp(-shocks**2 / 2)
    arrivals = np.clip(x[:, None] - DRIFT - SIGMA * shocks, LOW, HIGH)
    expectation = np.einsum("iqj,q->ij", basis(arrivals), density / density.sum())
    scan_basis, pieces = basis(SCAN), np.ascontiguousarray(basis.c.transpose(1, 0, 2))

    own, rival = np.divmod(np.arange(NODES**2), NODES)
    mirror, stays = rival * NODES + own, np.eye(NODES)[own]
    rival_states = x[rival]
    profit_if_both_stay = profit(x[own], rival_states)
    scan_if_rival_stays = profit(SCAN, rival_states[:, None])
    appeal = np.exp((1 - ETA) * x)
    index_term = ((appeal[:, None] + appeal) / 2) ** POWER

    markup = (ETA + THETA) / (ETA + THETA - 2)
    value = np.zeros(NODES**2)
    reset, chance = np.full(NODES**2, np.log(markup)), np.ones(NODES**2)
    mass = np.full(NODES**2, 1 / NODES**2)
    for _ in range(5000):
        weights = chance[:, None] * basis(reset) + (1 - chance[:, None]) * stays
        rival_weights, rival_reset, rival_chance = weights[mirror], reset[mirror], chance[mirror]
        after = weights.T @ (mass[:, None] * rival_weights)
        markup = np.sum(after * index_term) ** (1 / (1 - THETA))
        mass = (expectation.T @ after @ expectation).ravel()

        # Each state's continuation value, as a spline in the firm's own markup.
        expected = BETA * expectation @ value.reshape(NODES, NODES) @ expectation.T
        future = rival_weights @ expected.T
        moves, keeps = markup ** (THETA - 1) * np.array([rival_chance, 1 - rival_chance])
        scan = future @ scan_basis.T + keeps[:, None] * scan_if_rival_stays
        scan += moves[:, None] * profit(SCAN, rival_reset[:, None])
        best = SCAN[scan.argmax(axis=1)]
        best = np.where(np.abs(reset - best) < SCAN[1] - SCAN[0], reset, best)
        for _ in range(20):
            cell = np.clip(((best - LOW) / (x[1] - LOW)).astype(int), 0, NODES - 2)
            c3, c2, c1, c0 = np.einsum("spn,sn->ps", pieces[cell], future)
            t = best - x[cell]
            moved = profit_derivatives(best, rival_reset)
            kept = profit_derivatives(best, rival_states)
            slope = c1 + t * (2 * c2 + 3 * c3 * t) + moves * moved[1] + keeps * kept[1]
            step = -slope / (2 * c2 + 6 * c3 * t + moves * moved[2] + keeps * kept[2])
            height = c0 + t * (c1 + t * (c2 + c3 * t)) + moves * moved[0] + keeps * kept[0]
            best, height = best + step, height + slope * step / 2
            if np.abs(step).max() < 1e-4:
                break

        keep = future[np.arange(NODES**2), own] + keeps * profit_if_both_stay
        keep += moves * profit(x[own], rival_reset)
        wanted = np.clip((height - keep) / MAX_COST, 0, 1)
        value = keep + wanted * (height - keep) - MAX_COST * wanted**2 / 2
        value -= value.mean()
        change = max(np.abs(best - reset).max(), np.abs(wanted - chance).max())
        reset, chance = best, wanted  # Damping is not needed here, and would double the time.
        if change < TOLERANCE:
            break
    else:
        raise RuntimeError("backward induction did not converge")

    frequency = float(mass @ chance)
    return {
        "average_markup": after.sum(axis=1) @ np.exp(x),
        "aggregate_markup": markup,
        "frequency": frequency,
        "mean_absolute_change": float((mass * chance) @ np.abs(reset - x[own])) / frequency,
    }


if __name__ == "__main__":
    report(equilibrium)
