"""priceq-menu-cost beyond the duopoly's equilibrium and response, end to end."""

import json
import unittest

from harness import CommandTest

CALM = ("--across-elasticity", 3)


class MenuCostTest(CommandTest):
    program = "priceq-menu-cost"


class StaticGame(MenuCostTest):
    def test_gives_the_reference_values(self):
        game = self.result("static-game")
        self.assert_near(game["best_response"], 1.244785011, 1e-8)
        self.assert_near(game["undercutting_gain"], 0.008702116706, 1e-8)
        self.assert_near(game["following_gain"], 0.02291516987, 1e-8)
        self.assert_near(game["calvo_reset_markup"], 1.241579015, 1e-8)
        self.assertIs(game["both_keep_is_equilibrium"], True)
        self.assertIs(game["both_change_is_equilibrium"], False)

    def test_refuses_a_markup_of_one(self):
        self.assert_refuses("--initial-markup", "static-game", "--initial-markup", 1)


class Calibrate(MenuCostTest):
    def test_its_config_file_reproduces_the_targets(self):
        out = self.folder()
        self.output("calibrate", *CALM, "--out", out)
        found = self.result("equilibrium", "--config", out / "parameters.conf")
        moments = [found[key] for key in ("average_markup", "frequency", "mean_absolute_change")]
        self.assert_near(moments, [1.3, 0.13, 0.1], 1e-5)

    def test_calvo_takes_the_frequency_as_its_probability(self):
        found = self.result(
            "calibrate", "--market", "monopolistic", "--friction", "calvo", "--target-size", 0.05
        )
        self.assertEqual(found["adjustment_probability"], 0.13)
        self.assertNotIn("max_menu_cost", found)
        self.assert_near(found["equilibrium"]["average_markup"], 1.3, 1e-5)

    def test_shows_the_nearest_when_the_targets_cannot_be_met(self):
        run = self.run_program("calibrate", "--across-elasticity", 6, "--kind", "calm", "--json")
        self.assertEqual(run.returncode, 3)
        self.assertIn("nearest", run.stderr)
        nearest = json.loads(run.stdout)
        self.assertIs(nearest["targets_met"], False)
        self.assertLess(nearest["equilibrium"]["average_markup"], 1.29)

    def test_refuses_an_impossible_target(self):
        self.assert_refuses("--target-frequency", "calibrate", "--target-frequency", 1.5)


class KrusellSmith(MenuCostTest):
    def test_is_near_the_impulse_response_on_any_number_of_threads(self):
        small = ("krusell-smith", *CALM, "--sectors", 2000, "--months", 400, "--burn-in", 50)
        alone = self.result(*small, "--threads", 1)
        self.assertEqual(alone, self.result(*small, "--threads", 2))
        self.assert_near(alone["output_std"], self.result("irf", *CALM)["output_std"], 0.1)

    def test_flexible_prices_leave_output_still(self):
        flexible = ("--friction", "calvo", "--adjustment-probability", 1)
        self.assertEqual(self.result("krusell-smith", *flexible, "--sectors", 100)["output_std"], 0)

    def test_says_that_it_cannot_hold_a_price_war(self):
        self.assert_fails(3, "cannot hold a price war", "krusell-smith")

    def test_refuses_a_panel_too_large(self):
        self.assert_refuses("--sectors", "krusell-smith", *CALM, "--sectors", 2_000_000_000)


class SeveralFirms(MenuCostTest):
    def test_three_firms_respond_with_a_certificate(self):
        response = self.result("irf", "--firms", 3, "--nodes", 22)
        self.assertLess(response["equilibrium"]["exploitability"], 1e-6)
        # In month 0, money growth of 0.19% goes into either prices or output.
        impact = response["output_response"][0] + response["inflation_response"][0]
        self.assert_near(impact, 0.19, 0.01)

    def test_refusals_name_the_flag(self):
        self.assert_refuses("--firms", "equilibrium", "--firms", 5)
        self.assert_refuses("--nodes", "equilibrium", "--firms", 4, "--nodes", 100)


class Map(MenuCostTest):
    def test_a_calm_corner_is_certified_everywhere(self):
        found = self.result(
            "map", "--points", 2, "--across-elasticity-from", 4, "--max-menu-cost-from", 0.2
        )
        self.assertEqual((found["certified"], found["calm_only"]), (4, 4))
        self.assertEqual([point["across_elasticity"] for point in found["map"]], [4, 5, 4, 5])

    def test_refuses_a_range_beyond_the_within_elasticity(self):
        self.assert_refuses("--across-elasticity-to", "map", "--across-elasticity-to", 11)


if __name__ == "__main__":
    unittest.main()
