import csv
import unittest

from harness import CommandTest

SMALL_FIRMS = ["--market", "monopolistic", "--within-elasticity", 4.5, "--shock-std", 0.04]
FIXED = [*SMALL_FIRMS, "--min-menu-cost", 0.03, "--max-menu-cost", 0.03]


class PricingBlock(CommandTest):
    program = "priceq-menu-cost"

    def path_file(self, text):
        file = self.folder() / "path.csv"
        file.write_text(text)
        return file

    def test_reference_cases(self):
        self.assert_reference_cases("menu_cost_block")

    def test_the_new_costs_change_nothing_at_zero(self):
        zeros = ["--min-menu-cost", 0, "--free-repricing-probability", 0]
        self.assertEqual(self.result("irf", *SMALL_FIRMS, *zeros), self.result("irf", *SMALL_FIRMS))

    def test_each_matrix_is_a_file_of_bare_numbers(self):
        folder = self.folder()
        result = self.result("jacobian", *FIXED, "--horizon", 7, "--out", folder)
        for name in ["cost", "revenue", "discount", "phillips_curve"]:
            with open(folder / f"{name}.csv") as file:
                rows = [[float(cell) for cell in row] for row in csv.reader(file)]
            self.assertEqual(rows, result[name])
            self.assertEqual((len(rows), len(rows[0])), (7, 7))
        self.assertTrue(list(folder.glob("jacobian.*")))

    def test_each_response_carries_its_errors_unless_they_are_skipped(self):
        for key, *command in [
            ("output_std", "irf"),
            ("phillips_curve", "jacobian"),
            ("price_level", "transition", "--cost-step", 0.1),
        ]:
            result = self.result(*command, *FIXED)
            self.assertTrue(0 < result.pop("error")[key] < 1e-2)
            self.assertEqual(result, self.result(*command, *FIXED, "--skip-error-estimates"))

    def test_a_path_file_of_one_cost_is_a_step(self):
        step = self.result("transition", *FIXED, "--cost-step", 0.1)
        file = self.path_file("Month;Cost;Revenue\n0;0,1;0\n1;0,1;0\n")
        path = self.result("transition", *FIXED, "--path", file)
        self.assert_near(path["price_level"], step["price_level"], 0, 1e-7)

    def test_a_bad_path_file_is_refused_with_its_cause(self):
        for words, text in [
            ("column", "costs\n0.1\n"),
            ("every month", "cost\n0.1\nsoon\n0.2\n"),
            ("every month", "cost,revenue\n0.1,0\n0.1,\n"),
            ("line 3", "cost\n0.1\n\n0.2\n"),
            ("follows month 0", "month,cost\n0,0.1\n2,0.2\n"),
            ("in logs", "cost\n10\n"),
            ("12000", "cost\n" + "0\n" * 12001),
            ("path.csv", ""),
        ]:
            with self.subTest(text[:40]):
                self.assert_refuses(words, "transition", "--path", self.path_file(text))

    def test_bad_flags_are_named(self):
        self.assert_refuses("--cost-step", "transition")
        self.assert_refuses("--cost-step", "transition", "--cost-step", 0.1, "--path", "a.csv")
        self.assert_refuses("--cost-step", "transition", "--cost-step", "nan")
        self.assert_refuses("--horizon", "transition", "--cost-step", 0.1, "--horizon", 12001)
        self.assert_refuses("at most 3000", "jacobian", "--horizon", 20000)
        self.assert_refuses("--min-menu-cost", "jacobian", "--min-menu-cost", 0.2)
        self.assert_refuses("--free-repricing", "irf", "--free-repricing-probability", 1)

    def test_a_price_war_has_no_jacobian(self):
        self.assert_fails(3, "irf", "jacobian", "--skip-error-estimates")

    def test_a_draw_whose_least_cost_exceeds_its_largest_fails_alone(self):
        box = "min-menu-cost=0.01:0.05,max-menu-cost=0.02:0.06"
        result = self.result("sweep", *SMALL_FIRMS, "--vary", box, "--draws", 16)
        self.assertGreater(result["solved"], 8)
        self.assertEqual([row["reason"] for row in result["failures"]], ["invalid_parameter"])


if __name__ == "__main__":
    unittest.main()
