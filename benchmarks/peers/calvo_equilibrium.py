"""The Calvo oligopoly by the paper's method: the four envelope equations inside brentq."""

import numpy as np
from scipy.optimize import brentq

from timing import report

N, ETA, OMEGA, THETA, RESET_RATE, DISCOUNT_RATE = 3, 10.0, 1.0, 0.0, 1.0, 0.05
NESTING = (ETA - 1) * (ETA - OMEGA)
EPS = ((N - 1) * ETA + OMEGA) / N
E_J = (ETA - OMEGA) / N
E_IJ = (NESTING + (N - 2) * THETA * ETA) / N**2
E_II = -(N - 1) * E_IJ
E_JJ = ((N - 2) * THETA * ETA - (N - 1) * NESTING) / N**2
E_JK = (NESTING - 2 * THETA * ETA) / N**2
RATE = DISCOUNT_RATE + RESET_RATE
BRACKET = (0.0, E_II / (E_II - EPS * (EPS - 1)))  # Up to the one-shot game's slope.


def lerner_index(b: float) -> float:
    return 1 / (EPS - (EPS - OMEGA) * RESET_RATE * b / (RATE - RESET_RATE * (N - 2) * b))


def optimality_gap(slope: float) -> float:
    b = slope / (N - 1)
    lerner = lerner_index(b)
    one = RESET_RATE * b
    every, rest, third = (N - 1) * one, (N - 2) * one, (N - 3) * one
    matrix = np.array([
        [RATE, -2 * every, -every * b, 0.0],
        [0.0, RATE + RESET_RATE - rest, -rest * b, -rest],
        [-one * b, -2 * one, RATE - rest * b, -2 * rest],
        [-one * b, -2 * one, -third * b, RATE + RESET_RATE - 2 * third],
    ])
    profit = np.array([
        -2 * EPS + lerner * (E_II + EPS * EPS + EPS),
        E_J + lerner * (E_IJ - EPS * E_J),
        lerner * (E_JJ + E_J * E_J - E_J),
        lerner * (E_JK + E_J * E_J),
    ])
    v_ii, v_ij, _, _ = np.linalg.solve(matrix, profit).tolist()
    return float(b * v_ii + v_ij)


def equilibrium() -> dict[str, float]:
    slope = brentq(optimality_gap, *BRACKET, xtol=1e-14)
    return {
        "markup": 1 / (1 - lerner_index(slope / (N - 1))),
        "slope": slope,
        "half_life": 1 / (RESET_RATE * (1 - slope)),
    }


if __name__ == "__main__":
    report(equilibrium)
