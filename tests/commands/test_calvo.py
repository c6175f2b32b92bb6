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

    def test_a_sweep_solves_every_draw(self):
        self.assertIn("half_life", self.output("sweep", "--draws", 64))

    def test_bad_input_names_its_flag(self):
        for command, flag, value in [
            ("equilibrium", "--firms", 2.5),
            ("equilibrium", "--firms", 2000000000),
            ("equilibrium", "--within-elasticity", 1),
            ("equilibrium", "--reset-rate", "nan"),
            ("sufficient-statistic", "--markup", 1.1),
            ("calibrate", "--pass-through", 0.9),
            ("two-types", "--firms-b", 0),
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
