import csv
import io
import math
import statistics
import unittest

from harness import CommandTest

SMALL = ["--productivity-states", 5, "--max-size", 20]


class Customers(CommandTest):
    program = "priceq-customers"

    def test_reference_cases(self):
        self.assert_reference_cases("customers")

    def test_the_overview_says_that_the_defaults_are_ours(self):
        text = " ".join(self.output().split())
        self.assertIn("not the paper's calibration", text)
        self.assertIn("No persistence gives that", text)

    def test_the_papers_method_agrees(self):
        paper = self.result("equilibrium", "--method", "value-iteration", *SMALL)
        self.assert_near(paper["price"], self.result("equilibrium", *SMALL)["price"], 0, 1e-10)

    def test_endogenous_utility_is_reported(self):
        result = self.result("equilibrium", "--endogenous-utility")
        self.assert_near(result["utility"], 1.014176, 1e-6)

    def test_a_binding_cap_warns_and_auto_lifts_it(self):
        linear = ["equilibrium", "--cost-curvature", 1, "--separation-rate", 0]
        self.assertIn("--max-size", self.run_program(*linear).stderr)
        grown = self.result(*linear, "--max-size", "auto")
        self.assertLess(grown["share_at_max_size"], 1e-10)
        self.assertEqual(len(grown["price"]), grown["max_size"])
        endless = ["--failure-rate", 1e-5, "--productivity-states", 1]
        self.assert_fails(3, "--max-size", *linear, *endless, "--max-size", "auto")

    def test_bad_input_names_the_flag(self):
        for command, flag, value in [
            ("equilibrium", "--max-size", 10**9),
            ("equilibrium", "--max-size", 2.5),
            ("equilibrium", "--productivity-states", 0),
            ("equilibrium", "--utility", "nan"),
            ("regimes", "--switch-rates", "0,1,1"),
            ("regimes", "--utility-factors", "1,-1"),
            ("irf", "--shock-size", 500),
            ("irf", "--shock-percent", -100),
            ("irf", "--match-search", 1),
            ("irf", "--steps", 10**6),
            ("simulate", "--sellers", 10**7),
        ]:
            with self.subTest(flag):
                self.assert_refuses(flag, command, flag, value)

    def test_errors_are_estimated_and_warn_only_when_large(self):
        result = self.result("equilibrium")
        self.assertEqual(result["warnings"], [])
        self.assertLess(result["error"]["moments"]["mean_price"], 1e-4)
        self.assertNotIn("error", self.result("equilibrium", "--skip-error-estimates"))
        dear = ["equilibrium", "--cost-scale", 1.5]
        self.assertIn("--productivity-states", self.run_program(*dear).stderr)
        remedy = ["--discretization", "smooth", "--productivity-states", 193]
        self.assertEqual(self.result(*dear, *remedy)["warnings"], [])
        path = self.result("irf")
        self.assertEqual(path["error"]["response"].keys(), path["response"].keys())

    def test_a_shock_has_one_size(self):
        in_percent = self.result("irf", "--shock-percent", -1, *SMALL)
        self.assertEqual(in_percent, self.result("irf", "--shock-size", -0.01, *SMALL))
        self.assert_refuses("--shock-percent", "irf", "--shock-percent", 1, "--shock-size", 0.01)

    def test_derivatives_match_differences_and_the_scaling_of_prices(self):
        result = self.result("equilibrium", "--derivatives", *SMALL)
        slopes = result["derivatives"]["moments"]["mean_price"]
        levels = {"utility": 1, "search_cost": 0.5, "cost_scale": 0.06, "entry_cost": 0.3}
        scaled = sum(level * slopes[name] for name, level in levels.items())
        self.assert_near(scaled, result["moments"]["mean_price"], 1e-11)
        costs = (0.2999, 0.3001)
        low, high = (self.result("equilibrium", "--entry-cost", k, *SMALL) for k in costs)
        slope = (high["welfare"] - low["welfare"]) / 0.0002
        self.assert_near(result["derivatives"]["welfare"]["entry_cost"], slope, 1e-6)
        self.assert_refuses("--match-search", "equilibrium", "--derivatives", "--match-search", 1)

    def test_calibration_recovers_the_effort_of_search_on_the_match(self):
        tiny = ["--productivity-states", 1, "--max-size", 5]
        rate = self.result("equilibrium", "--match-search", 0.02, *tiny)["switching_rate"]
        search = ["--vary", "match-search=0.005:0.05", "--draws", 8, "--starts", 1]
        fit = self.result("calibrate", *search, "--target", f"switching_rate={rate!r}", *tiny)
        self.assert_near(fit["parameters"]["match_search"], 0.02, 1e-6)

    def test_a_failed_solve_gives_its_residual(self):
        self.assert_fails(3, "residual", "equilibrium", "--max-iterations", 1)

    def test_the_printed_panel_is_csv_with_the_reported_moments(self):
        args = ["simulate", "--sellers", 300, "--years", 4]
        rows = list(csv.DictReader(io.StringIO(self.output(*args))))
        self.assertEqual(list(rows[0]), ["id", "time", "size", "productivity", "price", "sales"])
        result = self.result(*args)
        self.assertEqual(len(rows), result["rows"])
        mean_size = statistics.mean(int(row["size"]) for row in rows)
        self.assert_near(mean_size, result["moments"]["mean_size"], 1e-12)

    def test_out_holds_the_tables_and_figures(self):
        for command, names in [
            ("equilibrium", ["states.csv", "prices.svg", "size_distribution.svg", "markets.svg"]),
            ("regimes", ["states.csv", "regimes.svg"]),
            ("irf", ["responses.csv", "responses.svg"]),
            ("simulate", ["panel.csv", "moments.csv"]),
        ]:
            folder = self.folder()
            self.output(command, *SMALL, "--out", folder)
            for name in names:
                self.assertGreater((folder / name).stat().st_size, 100, name)

    def test_a_sweep_counts_draws_without_entry_on_any_threads(self):
        args = ["sweep", "--vary", "cost-scale=0.05:3", "--draws", 64, "--bins", 4, *SMALL]
        result = self.result(*args, "--threads", 1)
        self.assertEqual(result, self.result(*args, "--threads", 2))
        self.assertGreater(result["no_equilibrium"], 0)
        self.assertEqual(result["solved"] + result["no_equilibrium"], 64)
        prices = result["identification"]["cost_scale"]["mean_price"]["median"]
        self.assertLess(prices[0], prices[1])
        self.assertIsNone(prices[3])

    def test_ten_thousand_draws_from_the_wide_box_all_converge(self):
        box = (
            "entry-cost=0.1:1,separation-rate=0.02:0.3,cost-curvature=1.1:1.6,cost-scale=0.03:0.2,"
            "search-cost=0.1:1,productivity-reversion=0.05:0.5,productivity-volatility=0.02:0.2"
        )
        self.assertEqual(self.result("sweep", "--vary", box, "--draws", 10000)["solved"], 10000)

    def test_calibration_recovers_an_equilibrium(self):
        truth = self.result("equilibrium", "--entry-cost", 0.62, "--separation-rate", 0.17)
        names = ["entry_rate", "mean_size"]
        target = ",".join(f"{name}={truth['moments'][name]!r}" for name in names)
        fit = self.result("calibrate", "--target", target, "--draws", 64)
        self.assertLess(fit["distance"], 1e-12)
        self.assertTrue(math.isclose(fit["parameters"]["entry_cost"], 0.62, rel_tol=1e-6))

    def test_the_calibrated_config_gives_the_fitted_economy(self):
        out = self.folder()
        held = ["--cost-curvature", 1.1, "--max-size", "auto", "--productivity-states", 5]
        fit = self.result("calibrate", "--draws", 16, "--starts", 1, "--out", out, *held)
        market = self.result("equilibrium", "--config", out / "parameters.conf")
        self.assert_near(market["moments"]["mean_size"], fit["moments"]["mean_size"], 1e-12)

    def test_a_shock_lost_in_rounding_is_refused(self):
        self.assert_refuses("--shock-size", "irf", "--shock-size", 1e-14)

    def test_calibration_warns_when_the_scale_is_not_identified(self):
        vary = "cost-scale=0.03:0.2,entry-cost=0.1:1,search-cost=0.1:1"
        args = ["calibrate", "--vary", vary, "--draws", 16, *SMALL]
        self.assertIn("only two", self.run_program(*args).stderr)
        priced = self.run_program(*args, "--target", "mean_size=3,mean_price=0.1")
        self.assertNotIn("only two", priced.stderr)


if __name__ == "__main__":
    unittest.main()
