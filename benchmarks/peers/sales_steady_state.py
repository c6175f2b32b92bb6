"""The steady state with sales by the paper's method: a determinant (A.1) inside brentq."""

import math

import numpy as np
from scipy.optimize import brentq

from timing import report

EPS, ETA, LOYAL_SHARE = 3.01, 19.7, 0.901
A, B, D = EPS - 1, ETA - 1, ETA - EPS
BRACKET = (0.68, 0.95)


def quadratic(mu: float) -> tuple[float, float, float]:
    m = math.pow(mu, D)
    return EPS * A * m, (ETA * A * (1 - mu * m) + EPS * B * (m - mu)) / (1 - mu), ETA * B


def determinant(mu: float) -> float:
    m, top = math.pow(mu, D), math.pow(mu, ETA)
    a0, a1, a2 = quadratic(mu)
    b0 = A * (m * m - m * top) / (1 - top)
    b1 = (B * (m * m - top) + 2 * A * (m - m * top)) / (1 - top)
    b2 = (A * (1 - m * top) + 2 * B * (m - top)) / (1 - top)
    matrix = np.array([
        [a0, a1, a2, 0.0, 0.0],
        [0.0, a0, a1, a2, 0.0],
        [0.0, 0.0, a0, a1, a2],
        [b0, b1, b2, B, 0.0],
        [0.0, b0, b1, b2, B],
    ])
    # Without the scaling, the false roots at 0 and 1 would cost brentq extra steps.
    return float(np.linalg.det(matrix)) / (m * m * math.log(mu) ** 4)


def steady_state() -> dict[str, float]:
    mu = brentq(determinant, *BRACKET, xtol=1e-14)
    a0, a1, a2 = quadratic(mu)
    z_normal = (-a1 - math.sqrt(a1 * a1 - 4 * a0 * a2)) / (2 * a2)
    z_sale = z_normal / mu**D
    y_normal = (A + B * z_normal) / (1 + z_normal)
    chi = (A + B * z_sale) / (1 + z_sale) / y_normal
    t = -math.log(mu)
    gap = (math.log(LOYAL_SHARE / (1 - LOYAL_SHARE)) + math.log(z_sale)) / D
    s = 1 - math.expm1(-B * gap) / math.expm1(-B * t)
    cheaper = LOYAL_SHARE * s * math.expm1(A * t) + (1 - LOYAL_SHARE) * math.expm1(A * (t - gap))
    units, revenue = 1 - s + s * chi, 1 - s + s * mu * chi
    j = B / math.expm1(B * t)
    theta = j * math.expm1(A * t) / A
    tilt = (1 + z_normal) * ((chi - 1) * j - 1 - y_normal) / (1 - theta)
    return {
        "markup_ratio": mu,
        "quantity_ratio": chi,
        "sale_frequency": s,
        "real_marginal_cost": (1 + cheaper) ** (1 / A) / (1 + 1 / y_normal),
        "psi": 1 - (1 - theta) * (1 - s) / ((1 + z_normal) * revenue),
        "delta": EPS + revenue / units * tilt,
    }


if __name__ == "__main__":
    report(steady_state)
