import csv
import unittest

from harness import CommandTest


class Calvo(CommandTest):
    program = "priceq-calvo"

    def test_reference_cases(self):
        self.assert_reference_cases("calvo")

    def test_the_overview_tabulates_and_draws_concentration(self):
        folder = self.folder()
        table = self.result("--out", folder)
        rows = [table["firms"].index(firms) for firms in (3, 5, 10)]
        for key, expected in {
            "ces_markup": [1.1826, 1.1424, 1.1241],
            "ces_half_life": [1.203, 1.107, 1.050],
            "superelasticity": [35.532, 17.115, 7.932],
            "markup": [1.2353, 1.1599, 1.1284],
            "half_life": [1.902, 1.654, 1.383],
        }.items():
            self.assert_near([table[key][row] for row in rows], expected, 0, 5e-4, key)
        self.assertIsNone(table["markup"][0])
        self.assertTrue((folder / "concentration.csv").exists())

    def test_the_envelope_method_agrees(self):
        flags = ["equilibrium", "--firms", 1000000000, "--superelasticity", 12]
        paper = self.result(*flags, "--method", "envelope")
        self.assert_near(paper["slope"], self.result(*flags)["slope"], 1e-13)

    def test_news_is_the_surprise_shifted_and_a_trap_ends_on_its_date(self):
        result = self.result("phillips-curve", "--shock-date", 1.5)
        self.assert_near(result["news_irf"]["output"][3:], result["irf"]["output"][:-3], 1e-13)
        self.assertEqual(result["trap_irf"]["interest_rate"], [1] * 3 + [0] * 8)

    def test_a_doubtful_order_warns(self):
        run = self.run_program("higher-order", "--firms", 2, "--order", 4)
        self.assertEqual(run.returncode, 0)
        self.assertIn("Order 3 has no solution", run.stderr)

    def test_exact_reports_the_local_error(self):
        result = self.result("exact", "--firms", 2, "--within-elasticity", 4.5)
        self.assert_near(result["local_markup_error"], -0.046, 0, 5e-4)

    def test_a_sweep_solves_every_draw_as_equilibrium_does(self):
        folder = self.folder()
        result = self.result("sweep", "--draws", 64, "--returns-to-scale", 0.9, "--out", folder)
        self.assertEqual(result["solved"], 64)
        with open(folder / "draws.csv", newline="") as file:
            draw = list(csv.DictReader(file))[17]
        alone = self.result(
            *["equilibrium", "--returns-to-scale", 0.9],
            *["--within-elasticity", draw["within_elasticity"]],
            *["--superelasticity", draw["superelasticity"]],
        )
        for key in ("markup", "half_life", "halving_time", "pass_through"):
            self.assertEqual(float(draw[key]), alone[key])

    def test_fit_recovers_the_parameters_behind_its_targets(self):
        truth = self.result("equilibrium", "--within-elasticity", 7, "--superelasticity", 12)
        target = f"markup={truth['markup']},pass_through={truth['pass_through']}"
        found = self.result("fit", "--target", target)["parameters"]
        self.assert_near([found["within_elasticity"], found["superelasticity"]], [7, 12], 1e-7)

    def test_a_rule_with_many_paths_warns_once(self):
        sector = ["--within-elasticity", 5, "--superelasticity", 150, "--reset-rate", 6]
        result = self.result(
            "phillips-curve", *sector, "--inverse-frisch", 2, "--taylor-inflation", 3
        )
        self.assertEqual(["not unique" in warning for warning in result["warnings"]], [True])

    def test_a_trap_that_overflows_is_null_and_the_rest_is_drawn(self):
        flags = ["--reset-rate", 52, "--shock-date", 20, "--out", self.folder()]
        result = self.result("phillips-curve", *flags)
        self.assertEqual(result["trap_irf"]["output"], [None] * 11)
        self.assertIn("trap_irf is null", result["warnings"][0])

    def test_the_files_of_the_jacobian_are_bare_matrices(self):
        folder = self.folder()
        result = self.result("jacobian", "--periods", 3, "--out", folder)
        for key in ("marginal_cost", "demand", "interest_rate"):
            lines = (folder / f"{key}.csv").read_text().splitlines()
            self.assertEqual([list(map(float, line.split(","))) for line in lines], result[key])

    def test_every_solve_gives_its_errors_unless_told_not_to(self):
        for command, key in [
            ("equilibrium", "markup"),
            ("sufficient-statistic", "slope"),
            ("calibrate", "superelasticity"),
            ("price-level", "halving_time"),
            ("two-types", "a"),
            ("phillips-curve", "irf"),
            ("higher-order", "slope"),
            ("exact", "reset_price"),
        ]:
            with self.subTest(command):
                result = self.result(command)
                hurried = self.result(command, "--skip-error-estimates")
                self.assertIn(key, result["error"])
                self.assertNotIn("error", hurried)
                self.assertEqual(hurried[key], result[key])

    def test_bad_input_names_its_flag(self):
        for command, flag, value in [
            ("equilibrium", "--firms", 2.5),
            ("equilibrium", "--firms", 2000000000),
            ("equilibrium", "--within-elasticity", 1),
            ("equilibrium", "--reset-rate", "nan"),
            ("sufficient-statistic", "--markup", 1.1),
            ("calibrate", "--pass-through", 0.9),
            ("two-types", "--firms-b", 0),
            ("price-level", "--sector-firms", "3,2.5"),
            ("price-level", "--sector-weights", "1,0"),
            ("price-level", "--sector-reset-rates", "1,-1"),
            ("price-level", "--sector-superelasticities", ",".join(["1"] * 1001)),
            ("price-level", "--horizon", 1e308),
            ("jacobian", "--periods", 2001),
            ("jacobian", "--period-length", 0),
            ("phillips-curve", "--steps", 1000000000),
            ("phillips-curve", "--shock-date", -1),
            ("higher-order", "--order", 99),
            ("exact", "--firms", 4),
            ("exact", "--rival-gap", 0.5),
        ]:
            with self.subTest(flag):
                self.assert_refuses(flag, command, flag, value)

    def test_a_limit_is_not_rounded_into_the_value_refused(self):
        args = ["sufficient-statistic", "--firms", 2, "--markup", "1.22222222222"]
        self.assert_refuses("at least 1.2222222222222", *args)


if __name__ == "__main__":
    unittest.main()
