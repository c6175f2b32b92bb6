"""Holds the Calvo model's estimates of error against the true errors, over seeded sectors.

PRICEQ_DRAWS=300 repeats the manual's study, and prints its table.
"""

import json
import math
import os
import random
import unittest
from decimal import Decimal
from functools import reduce

import calvo_digits as digits
import numpy as np
from harness import CommandTest

DRAWS = int(os.environ.get("PRICEQ_DRAWS", 20))
SECTOR = "firms within-elasticity across-elasticity superelasticity reset-rate discount-rate"
POLICY = "risk-aversion inverse-frisch taylor-inflation shock-decay shock-date"


def log_uniform(draw, low, high):
    return math.exp(draw.uniform(math.log(low), math.log(high)))


def draw_sector(draw, most_firms, most_curvature):
    omega = log_uniform(draw, 0.3, 4)
    values = [
        int(log_uniform(draw, 2, most_firms + 1)),
        2 + omega * log_uniform(draw, 1, 20),
        omega,
        log_uniform(draw, 0.1, most_curvature) * (draw.random() < 0.7),
        log_uniform(draw, 0.02, 50),
        log_uniform(draw, 0.001, 0.5) * (draw.random() < 0.85),
    ]
    return dict(zip(SECTOR.split(), values))


def in_digits(sector):
    return digits.exact([*map(sector.get, SECTOR.split()), sector.get("returns-to-scale", 1)])


def without(flags, *names):
    return {name: value for name, value in flags.items() if name not in names}


class CalvoErrors(CommandTest):
    program = "priceq-calvo"

    def answer(self, command, flags):
        """None where the model has no equilibrium, or the solver says that it cannot tell."""
        run = self.run_program(command, "--json", *(f"--{k}={v!r}" for k, v in flags.items()))
        self.assertIn(run.returncode, (0, 2, 3), run.stderr)
        return json.loads(run.stdout) if run.returncode == 0 else None

    def study(self, name, trial, largest_ratio):
        """`trial` gives an answer and the true values, or None. Rounding always leaves a double's
        last bit in doubt, so an estimate is compared with no less than that."""
        covered, ratios, relative, solved = [], [], [], 0
        for seed in range(DRAWS):
            answer, truth = trial(random.Random(seed)) or (None, {})
            solved += answer is not None
            for key, true in truth.items():
                value = reduce(dict.get, key.split("."), answer)
                estimate = reduce(dict.get, key.split("."), answer["error"])
                size = 0 if estimate is None else np.max(np.abs(value))
                if size > 0:
                    gaps = digits.exact(value) - digits.exact(true)
                    error = float(max(np.ravel(abs(gaps))))
                    covered.append(error <= 3 * estimate)
                    ratios.append(estimate / max(error, size * 2**-52))
                    relative.append(error / size)
        if "PRICEQ_DRAWS" in os.environ:
            print(
                f"| {name} | {solved} | {np.mean(covered):.1%} | {np.median(ratios):.2g} "
                f"| {np.median(relative):.0e} | {max(relative):.0e} |"
            )
        self.assertGreater(solved, DRAWS / 2)
        self.assertGreaterEqual(np.mean(covered), 0.95)
        self.assertLess(np.median(ratios), largest_ratio)

    def test_equilibrium(self):
        def trial(draw):
            sector = draw_sector(draw, draw.choice([20, 1e9]), 1e4)
            sector["returns-to-scale"] = draw.choice([1, draw.uniform(0.4, 1)])
            answer = self.answer("equilibrium", sector)
            return answer and (answer, digits.equilibrium(in_digits(sector), answer["slope"]))

        self.study("equilibrium", trial, 10)

    def test_calibrate(self):
        def trial(draw):
            sector = draw_sector(draw, 1000, 1e3)
            sector["firms"] += 1
            aim = self.answer("equilibrium", sector)
            flags = aim and without(sector, "superelasticity") | {
                "pass-through": 0.99 * aim["pass_through"]
            }
            answer = flags and self.answer("calibrate", flags)
            return answer and (
                answer,
                digits.calibration(
                    in_digits(sector),
                    Decimal(flags["pass-through"]),
                    answer["superelasticity"],
                    answer["slope"],
                ),
            )

        self.study("calibrate", trial, 20)

    def test_phillips_curve(self):
        def trial(draw):
            sector = draw_sector(draw, draw.choice([20, 1e9]), 1e4)
            ranges = [(0.2, 10), (0.01, 10), (1.01, 30), (0.01, 20), (0.1, 10)]
            policy = [log_uniform(draw, *limits) for limits in ranges]
            flags = sector | dict(zip(POLICY.split(), policy)) | {"steps": 3}
            answer = self.answer("phillips-curve", flags)
            if answer is None:
                return None
            slope = self.answer("equilibrium", sector)["slope"]
            true = digits.responses(in_digits(sector), slope, digits.exact(policy), answer["times"])
            return answer, {
                key: path for key, path in true.items() if key.split(".")[0] in answer["error"]
            }

        self.study("phillips-curve", trial, 10)

    def test_two_types(self):
        def trial(draw):
            sector = draw_sector(draw, 2, 1) | {"superelasticity": 0}
            cost = log_uniform(draw, 0.5, 2)
            types = {"firms-a": 2, "firms-b": 2, "cost-b": cost}
            answer = self.answer("two-types", without(sector, "firms") | types)
            return answer and (answer, digits.two_types(in_digits(sector), cost, answer))

        self.study("two-types", trial, 10)

    def test_higher_order(self):
        def trial(draw):
            sector = draw_sector(draw, 3, 30)
            answer = self.answer("higher-order", sector | {"order": draw.randint(1, 5)})
            true = answer and self.answer("exact", sector)
            return true and (answer, {key: true[key] for key in ("markup", "slope", "half_life")})

        self.study("higher-order", trial, 3)

    def test_exact(self):
        def trial(draw):
            sector = draw_sector(draw, 3, 30)
            answer = self.answer("exact", sector)
            if answer is None or "order" in answer:
                return None
            order = 18 if sector["firms"] == 2 else 12
            true = self.answer("higher-order", sector | {"order": order})
            return true and (answer, {key: true[key] for key in ("markup", "slope", "half_life")})

        self.study("exact", trial, 1e4)


if __name__ == "__main__":
    unittest.main()
