import unittest

from harness import CommandTest


class Sales(CommandTest):
    program = "priceq-sales"

    def test_reference_cases(self):
        self.assert_reference_cases("sales")

    def test_the_resultant_agrees_or_fails_with_its_residual(self):
        paper = self.result("equilibrium", "--method", "resultant")
        self.assert_near(paper["sale_frequency"], 0.07409827742493587, 1e-10)
        near_threshold = ["--loyal-elasticity", 2, "--bargain-elasticity", 9.00000001]
        self.assert_fails(3, "residual", "equilibrium", "--method", "resultant", *near_threshold)

    def test_undefined_results_are_null(self):
        shop = self.result("equilibrium", "--bargain-elasticity", 12)
        self.assertIsNone(shop["loyal_share_min"])
        self.assertIsNone(shop["phillips_sales_weight"])

    def test_a_calibration_feeds_the_other_commands(self):
        folder = self.folder()
        self.output("calibrate", "--sale-frequency", 0.2, "--out", folder)
        shop = self.result("equilibrium", "--config", folder / "parameters.conf")
        self.assert_near(shop["sale_frequency"], 0.2, 1e-12)

    def test_the_standard_model_has_no_series_for_sales(self):
        paths = self.result("irf", "--model", "standard", "--shock-size", -2, "--horizon", 3)["irf"]
        self.assertNotIn("sale_frequency", paths)
        self.assertEqual(len(paths["output"]), 3)
        self.assertLess(paths["output"][0], 0)

    def test_with_no_command_both_models_stand_side_by_side(self):
        result = self.result()
        self.assertEqual(result["irf"], self.result("irf")["irf"])
        self.assertEqual(result["standard_irf"], self.result("irf", "--model", "standard")["irf"])

    def test_the_shock_has_two_names_but_takes_one(self):
        self.assertEqual(
            self.result("irf", "--shock-percent", -2), self.result("irf", "--shock-size", -2)
        )
        self.assert_refuses("--shock-size", "irf", "--shock-percent", 1, "--shock-size", 1)

    def test_error_estimates_can_be_skipped_and_change_no_result(self):
        for command in ("equilibrium", "irf"):
            result = self.result(command)
            del result["error"]
            self.assertEqual(result, self.result(command, "--skip-error-estimates"))

    def test_the_phillips_curve_is_a_plain_matrix_in_its_file(self):
        folder = self.folder()
        curve = self.result("jacobian", "--horizon", 4, "--out", folder)["phillips_curve"]
        lines = (folder / "phillips_curve.csv").read_text().splitlines()
        self.assertEqual([[float(cell) for cell in line.split(",")] for line in lines], curve)
        self.assert_refuses("--model", "jacobian", "--model", "two-sector")
        self.assert_refuses("--horizon", "jacobian", "--horizon", 2001)


if __name__ == "__main__":
    unittest.main()
