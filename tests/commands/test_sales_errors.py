"""The sales model's error estimates against 90-digit answers. PRICEQ_DRAWS sets the sample."""

import json
import math
import os
import random
import statistics
import unittest
from decimal import Decimal

import sales_in_decimals as exact
from harness import CommandTest

DRAWS = int(os.environ.get("PRICEQ_DRAWS", 30))


def log_uniform(draw, low, high):
    return math.exp(draw.uniform(math.log(low), math.log(high)))


def draw_economy(draw):
    return {
        "model": draw.choice(["sales", "standard", "two-sector"]),
        "policy": draw.choice(["money", "taylor"]),
        "horizon": 37,
        "discount-factor": 1 - log_uniform(draw, 1e-4, 0.5),
        "intertemporal-elasticity": log_uniform(draw, 0.05, 10),
        "frisch-elasticity": log_uniform(draw, 0.05, 10),
        "hours-elasticity": draw.uniform(0.1, 1),
        "marginal-cost-elasticity": draw.uniform(0, 3),
        "labor-substitution": 1 + log_uniform(draw, 0.1, 100),
        "price-stickiness": draw.uniform(0.01, 0.99),
        "wage-stickiness": draw.uniform(0.01, 0.99),
        "money-persistence": draw.uniform(0, 0.99),
        "sale-sector-share": draw.random(),
        "taylor-inflation": draw.uniform(1.05, 4),
        "taylor-output": draw.uniform(0, 0.5),
        "taylor-smoothing": draw.uniform(0, 0.98),
    }


def arguments(flags):
    return [word for name, value in flags.items() for word in (f"--{name}", value)]


def as_typed(flags):
    return {key: Decimal(str(x)) if isinstance(x, float) else x for key, x in flags.items()}


class SalesErrors(CommandTest):
    program = "priceq-sales"

    def draw_customers(self, draw):
        """From the whole supported domain, with sales."""
        eps = 1 + log_uniform(draw, 1e-6, 1e3)
        threshold = 3 * eps - 1 + 2 * math.sqrt(2 * eps * (eps - 1))
        gap = log_uniform(draw, 1e-12, 1e6 / threshold - 1)
        flags = {"loyal-elasticity": eps, "bargain-elasticity": threshold * (1 + gap)}
        shop = self.result("equilibrium", *arguments(flags))
        low, high = shop["loyal_share_min"], shop["loyal_share_max"]
        return {**flags, "loyal-share": low + (high - low) * draw.uniform(0.02, 0.98)}

    def assert_honest(self, what, shares):
        """`shares` holds each true error over its estimate."""
        covered = sum(share <= 3 for share in shares) / len(shares)
        middle = statistics.median(shares)
        print(f"{what}: {covered:.1%} of {len(shares)} errors are within three estimates;",
              f"the median is {middle:.2f} of its estimate and the largest {max(shares):.1f}")
        self.assertGreaterEqual(covered, 0.95)
        self.assertGreater(middle, 0.03)

    def test_the_estimates_cover_the_true_errors_without_dwarfing_them(self):
        draw = random.Random(1)
        steady, paths = [], []
        for _ in range(DRAWS):
            customers = self.draw_customers(draw)
            shop = self.result("equilibrium", *arguments(customers))
            true_shop = exact.steady_state(as_typed(customers), shop)
            for key, true in true_shop.items():
                steady.append(float(abs(Decimal(shop[key]) - true)) / shop["error"][key])

            flags = {**customers, **draw_economy(draw)}
            run = self.run_program("irf", "--json", *arguments(flags))
            if run.returncode == 2 and "path" in run.stderr:
                continue
            self.assertEqual(run.returncode, 0, run.stderr)
            found = json.loads(run.stdout)
            for key, true in exact.responses(as_typed(flags), true_shop).items():
                if key in found["irf"]:
                    error = max(abs(Decimal(x) - y) for x, y in zip(found["irf"][key], true))
                    paths.append(float(error) / found["error"]["irf"][key])
        self.assert_honest("Steady states", steady)
        self.assert_honest("Responses", paths)


if __name__ == "__main__":
    unittest.main()
