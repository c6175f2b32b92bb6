import csv
import unittest

from harness import CommandTest

BASE = ["--market", "monopolistic", "--within-elasticity", 4.5, "--max-menu-cost", 0.21]
BASE += ["--shock-std", 0.04, "--firm-revenue", 1.2936]


class PapersExperiments(CommandTest):
    program = "priceq-menu-cost"

    def test_the_margins_of_small_firms_are_near_the_published_ones(self):
        result = self.result("margins", *BASE)
        self.assert_near(list(result["all"].values()), [0.40, 0.55, 0.05], 0, 0.06)
        for margin, share in result["all"].items():
            parts = [result[kind][margin] for kind in ["both_low", "one_low", "both_high"]]
            self.assert_near(sum(parts), share, 1e-9)

    def test_money_moves_a_duopolists_reset_but_not_a_small_firms(self):
        def jump(result, firm, key):
            return result[firm + "_shocked"][key][40] - result[firm + "_usual"][key][40]

        folder = self.folder()
        alone = self.result("two-firms", *BASE, "--out", folder)
        self.assert_near(jump(alone, "b", "log_markup"), -0.02, 1e-9)
        self.assert_near(jump(alone, "b", "reset_log_markup"), 0, 0, 1e-9)
        self.assertGreater(jump(alone, "b", "repricing_probability"), 0)
        self.assertLess(jump(alone, "a", "repricing_probability"), 0)
        with open(folder / "paths.csv") as file:
            self.assertEqual(len(list(csv.DictReader(file))), 60)
        rivals = self.result("two-firms", "--across-elasticity", 3)
        self.assertLess(jump(rivals, "b", "reset_log_markup"), -1e-3)

    def test_the_static_game_draws_the_profit_function(self):
        folder = self.folder()
        self.output("static-game", "--out", folder)
        for figure in ["complementarity", "profit_properties", "market_structures"]:
            self.assertTrue(list(folder.glob(figure + ".*")), figure)

    def test_a_calibration_gives_the_response_of_the_economy_that_it_finds(self):
        small_firms = ["--market", "monopolistic"]
        found = self.result("calibrate", *small_firms, "--with-response")
        flags = []
        for key in ["within_elasticity", "max_menu_cost", "shock_std"]:
            flags += ["--" + key.replace("_", "-"), found[key]]
        response = self.result("irf", *small_firms, *flags)
        self.assert_near(found["output_std"], response["output_std"], 1e-6)

    def test_bad_input_names_its_flags(self):
        self.assert_refuses("--money-step", "margins", "--money-step", 0)
        self.assert_refuses("--money-step", "margins", "--money-step", "nan")
        self.assert_refuses("--shock-month", "two-firms", "--months", 30)
        self.assert_refuses("--drift-b", "two-firms", "--drift-b", 1)


if __name__ == "__main__":
    unittest.main()
