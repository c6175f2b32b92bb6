"""The economy of new_keynesian.cpp in NumPy. Give it folders written by `jacobian --out`."""

import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

RISK_AVERSION = 1.0  # sigma
COST_ELASTICITY = 2.0  # omega: real marginal cost = omega * output
TAYLOR_RESPONSE = 1.5  # phi: interest = phi * inflation + shock
PERSISTENCE = 0.8  # rho, of the shock
RATE_CUT = 1 / 12  # one point a year, in percent a month


def firms_in(folder: Path) -> tuple[Array, Array]:
    """Monthly inflation against output, and against the monthly interest rate."""
    def read(name: str) -> Array:
        return np.loadtxt(folder / f"{name}.csv", delimiter=",")

    if (folder / "phillips_curve.csv").exists():
        curve = read("phillips_curve")
        return COST_ELASTICITY * curve, 0 * curve
    # priceq-calvo gives inflation and interest at annual rates.
    return (COST_ELASTICITY * read("marginal_cost") + read("demand")) / 12, read("interest_rate")


def respond(on_output: Array, on_interest: Array) -> tuple[Array, Array]:
    """The paths of output, and of inflation at an annual rate."""
    months = len(on_output)
    now, lead = np.eye(months), np.eye(months, k=1)
    shock = -RATE_CUT * PERSISTENCE ** np.arange(months)
    equations = np.block([
        [RISK_AVERSION * (now - lead), TAYLOR_RESPONSE * now - lead],  # households
        [-on_output, now - TAYLOR_RESPONSE * on_interest],  # firms
    ])
    paths = np.linalg.solve(equations, np.concatenate([-shock, on_interest @ shock]))
    return paths[:months], 12.0 * paths[months:]


if __name__ == "__main__":
    for name in sys.argv[1:]:
        output, inflation = respond(*firms_in(Path(name)))
        print(f"{name:18} output {output[0]:.3f}%, inflation {inflation[0]:.3f}% a year")
