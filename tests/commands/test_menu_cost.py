import csv
import unittest

from harness import CommandTest

CALM = ["--across-elasticity", 3]


class MenuCost(CommandTest):
    program = "priceq-menu-cost"

    def test_reference_cases(self):
        self.assert_reference_cases("menu_cost")

    def test_with_no_command_the_papers_tables_stand_beside_ours(self):
        folder = self.folder()
        text = self.output("--out", folder)
        for words in ["Table 1", "Table 2", "Table 3", "published", "price war",
                      "does not reproduce"]:
            self.assertIn(words, text)
        with open(folder / "table_1.csv") as file:
            rows = {(row["model"], row["source"]): row for row in csv.DictReader(file)}
        self.assert_near(float(rows["Duopoly", "ours"]["output_std"]), 0.259, 0.01)
        self.assert_near(float(rows["Duopoly", "splines"]["output_std"]), 0.31, 0.02)
        self.assert_near(float(rows["Base", "ours"]["frequency"]), 0.1299, 1e-3)
        self.assert_near(float(rows["Alt III", "ours"]["mean_absolute_change"]), 0.1004, 1e-3)
        for figure in ["policy", "price_changes", "markup_gaps", "history", "responses", "output"]:
            self.assertTrue(list(folder.glob(figure + ".*")), figure)

    def test_the_papers_splines_need_a_higher_limit_and_then_give_its_frequency(self):
        splines = ["equilibrium", "--method", "collocation"]
        splines += ["--min-log-markup", -0.55, "--max-log-markup", 1.15]
        self.assert_fails(3, "--exploitability-limit", *splines)
        result = self.result(*splines, "--exploitability-limit", 1e-3)
        self.assert_near(result["frequency"], 0.13, 0.03)
        self.assertGreater(result["exploitability"], 3e-4)

    def test_the_output_names_the_kind_and_a_missing_kind_is_a_failure(self):
        self.assertEqual(self.result("equilibrium", *CALM)["kind"], "calm")
        mild = ["--across-elasticity", 8]
        self.assert_fails(3, "No price war", "equilibrium", *mild, "--kind", "price-war")
        self.assert_fails(3, "residual", "equilibrium", "--method", "grid")

    def test_errors_stand_beside_the_numbers_unless_they_are_skipped(self):
        result = self.result("equilibrium", *CALM)
        self.assertLess(abs(result["kurtosis"] - 1.76738), 3 * result["error"]["kurtosis"])
        self.assertLess(result["error"]["frequency"], 1e-5)
        skipped = self.result("equilibrium", *CALM, "--skip-error-estimates")
        self.assertNotIn("error", skipped)
        self.assertEqual(skipped["frequency"], result["frequency"])
        coarse = self.result("equilibrium", "--market", "monopolistic", "--nodes", 20)
        self.assertIn("--nodes", str(coarse["warnings"]))

    def test_the_policy_file_holds_every_state(self):
        folder = self.folder()
        nodes = self.result("equilibrium", *CALM, "--out", folder)["nodes"]
        with open(folder / "policy.csv") as file:
            masses = [float(row["mass"]) for row in csv.DictReader(file)]
        self.assertEqual(len(masses), nodes**2)
        self.assert_near(sum(masses), 1, 1e-9)

    def test_bad_input_names_its_flags(self):
        self.assert_refuses("--within-elasticity", "equilibrium", "--across-elasticity", 11)
        self.assert_refuses("--nodes", "equilibrium", "--nodes", 100000)
        self.assert_refuses("--horizon", "irf", "--horizon", 0)
        self.assert_refuses("--shock-std", "irf", "--shock-std", "nan")
        self.assert_refuses("--kind", "equilibrium", "--kind", "fierce")
        stale = ["--market", "monopolistic", "--friction", "calvo", "--shock-std", 0.1]
        self.assert_refuses("--adjustment-probability", "equilibrium", *stale)

    def test_a_calvo_duopoly_with_infinite_losses_is_refused(self):
        calvo = ["--friction", "calvo", "--across-elasticity", 10.5, "--shock-std", 0.05]
        self.assert_refuses("--adjustment-probability", "equilibrium", *calvo)


if __name__ == "__main__":
    unittest.main()
