"""Comparative statics from the command line."""

import csv
import unittest

from harness import CommandTest, contents
from test_shared_behaviour import PROGRAMS


class Statics(CommandTest):
    program = "priceq-calvo"

    def test_each_point_is_a_single_solve(self):
        result = self.result("statics", "--vary", "firms=2:5", "--by", "superelasticity=0,10",
                             "--show", "markup,slope", "--within-elasticity", 6)
        self.assertEqual(result["varied"], [2, 3, 4, 5])
        alone = self.result("equilibrium", "--firms", 4, "--superelasticity", 10,
                            "--within-elasticity", 6)
        curves = {(curve["by"], curve["key"]): curve["values"] for curve in result["curves"]}
        self.assertEqual(len(curves), 4)
        self.assertEqual([curves[10, key][2] for key in ("markup", "slope")],
                         [alone["markup"], alone["slope"]])

    def test_another_command_s_arrays_are_indexed(self):
        self.program = "priceq-sales"
        result = self.result("statics", "irf", "--vary", "loyal-share=0.7:0.8", "--points", 2,
                             "--show", "irf.output.3")
        alone = self.result("irf", "--loyal-share", 0.8)
        self.assertEqual(result["curves"][0]["values"][1], alone["irf"]["output"][3])

    def test_a_point_without_an_equilibrium_is_a_gap_with_its_reason(self):
        self.program = "priceq-sales"
        line = ["statics", "--vary", "bargain-elasticity=20:2000", "--points", 9, "--show",
                "sale_frequency", "--method", "resultant"]
        result = self.result(*line)
        values = result["curves"][0]["values"]
        self.assertIsNotNone(values[0])
        self.assertEqual(values.count(None), len(result["gaps"]))
        self.assertIn("--method", result["gaps"][0]["reason"])

    def test_files_are_the_same_on_any_number_of_threads(self):
        folders = [self.folder(), self.folder()]
        for threads, folder in zip((1, 3), folders):
            self.output("statics", "--vary", "firms=2:30", "--show", "half_life", "--against",
                        "markup", "--title", "`x` <b>'s", "--threads", threads, "--out", folder)
        self.assertEqual(*map(contents, folders))
        rows = list(csv.DictReader((folders[0] / "statics.csv").read_text().splitlines()))
        self.assertEqual(len(rows), 29)
        self.assertIn("`x` &lt;b", (folders[0] / "statics.svg").read_text())

    def test_faults_are_named(self):
        line = ["--vary", "firms=2:4", "--show"]
        self.assert_refuses("nearest keys are markup", "statics", *line, "markups")
        self.assert_refuses("its own --vary", "statics", "sweep", *line, "markup")
        self.assert_refuses("both set and varied", "statics", *line, "markup", "--firms", 3)
        self.assert_refuses("--max-iterations", "statics", *line, "markup", "--max-iterations", -1)
        for points in (1, -1, 2.5, 2_000_000_000):
            self.assert_refuses("--points", "statics", *line, "markup", "--points", points)
        for vary in ("firms=0:4", "firms=2.5:4", "firms=4:2", "firm=2:4", "firms"):
            self.assert_refuses("firms", "statics", "--vary", vary, "--show", "markup")

    def test_every_program_offers_it(self):
        for self.program in PROGRAMS:
            self.assertIn("--against", self.output("statics", "--help"))


if __name__ == "__main__":
    unittest.main()
