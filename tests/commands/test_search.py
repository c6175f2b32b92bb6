import csv
import io
import json
import unittest
import xml.dom.minidom

from harness import CommandTest


class Search(CommandTest):
    program = "priceq-search"

    def accounts(self, *flags, header=None, name="accounts.csv"):
        """A file of exact accounts, perhaps under another header."""
        lines = self.output("simulate", "--sampling", "grid", "--sample-size", 200, *flags)
        path = self.folder() / name
        path.write_text(lines if header is None else header + lines[lines.index("\n"):])
        return path

    def test_reference_cases_and_the_errors_of_table_1(self):
        self.assert_reference_cases("search")

    def test_tables_4_6_and_7_reproduce_for_all_sectors(self):
        tolerances = {"mean": 1e-4, "median": 1e-4, "min": 1e-4, "max": 4e-3}
        tables = self.result()
        for name in ("markups", "short_run", "long_run"):
            self.assertEqual(len(tables[name]), 11)
            for row in tables[name]:
                for key, published in row["published"].items():
                    margin = 0.01 if key.endswith("percent") else tolerances.get(key, 2e-4)
                    what = f"{row['sector']}: {name}.{key}"
                    self.assert_near(row["ours"][key], published, 0, margin, what)

    def test_reference_cases_of_corners_sectors_and_accounts(self):
        self.assert_reference_cases("search-further")

    def test_each_sector_gives_its_column_of_the_tables(self):
        tables = self.result()
        for markups, long_run in zip(tables["markups"], tables["long_run"]):
            sector = ["--sector", markups["naics"]]
            self.assertEqual(
                self.result("equilibrium", *sector)["markup"]["mean"], markups["ours"]["mean"])
            self.assertEqual(
                self.result("pass-through", *sector)["long_run"]["fixed_cost"]["posted"],
                long_run["ours"]["fixed_cost_posted"])
        self.assertEqual(self.result("equilibrium", "--sector", 448), self.result("equilibrium"))

    def test_a_flag_wins_over_a_sector_in_any_order(self):
        flags = ["--pareto-shape", 4, "--fixed-cost-ratio", 0.01]
        before = self.result("equilibrium", *flags, "--sector", 443)
        self.assertEqual(before, self.result("equilibrium", "--sector", 443, *flags))
        self.assertEqual(before, self.result(
            "equilibrium", *flags, "--one-quote-share", 0.0646, "--two-quote-share", 0.504,
            "--quote-decay", 0.95))

    def test_errors_are_estimated_unless_skipped(self):
        self.assertLess(self.result("equilibrium")["error"]["markup"]["population_mean"], 1e-12)
        self.assertLess(
            self.result("pass-through")["error"]["long_run"]["fixed_cost"]["posted"], 1e-12)
        self.assertNotIn("error", self.result("equilibrium", "--skip-error-estimates"))

    def test_derivatives_match_differences(self):
        point = {"one_quote_share": 0.2, "quote_decay": 0.9, "common_cost": 1.1, "fixed_cost": 2.5}
        for family in ("pareto", "bounded-pareto", "uniform", "triangular", "identical"):
            def solve(values, *more):
                flags = [f"--{name.replace('_', '-')}={value}" for name, value in values.items()]
                return self.result(
                    "equilibrium", "--productivity", family, "--grid-points", 50, *flags, *more)

            exact = solve(point, "--derivatives")["derivatives"]
            for name, value in point.items():
                low, high = (solve({**point, name: value + step}) for step in (-1e-6, 1e-6))
                for group, key in (("markup", "population_mean"), ("mean_price", "posted")):
                    slope = (high[group][key] - low[group][key]) / 2e-6
                    self.assert_near(exact[group][key][name], slope, 1e-6, 1e-8, family + name)

    def test_calibration_recovers_a_market(self):
        market = self.result("equilibrium", "--one-quote-share", 0.1, "--pareto-shape", 2.5)
        target = (f"markup.population_mean={market['markup']['population_mean']},"
                  f"mean_price.transaction={market['mean_price']['transaction']}")
        found = self.result("calibrate", "--target", target, "--draws", 32, "--grid-points", 50)
        self.assert_near(found["parameters"]["pareto_shape"], 2.5, 1e-6)

    def test_an_estimate_feeds_equilibrium_and_pass_through(self):
        truth = ["--one-quote-share", 0.1, "--pareto-shape", 2.5, "--cutoff-markup", 1.3]
        out = self.folder()
        self.output("estimate", self.accounts(*truth), "--keep-outliers", "--out", out)
        config = ["--config", out / "estimates.conf"]
        self.assert_near(
            self.result("equilibrium", *config)["markup"]["mean"],
            self.result("equilibrium", *truth)["markup"]["mean"], 1e-6)
        self.assert_near(
            self.result("pass-through", *config)["firms"][2]["own_cost"],
            self.result("pass-through", *truth)["firms"][2]["own_cost"], 1e-6)

    def test_identical_shops_have_no_own_cost_pass_through(self):
        response = self.result("pass-through", "--productivity", "identical")
        self.assertIsNone(response["firms"][0]["own_cost"])
        self.assertIsNone(response["cutoff_elasticity"]["fixed_cost"])
        self.assertEqual(response["short_run"], response["long_run"])

    def test_dropped_rows_are_counted_and_shown(self):
        path = self.accounts()
        with path.open("a") as file:
            file.write("0.5,NA,1,1\n\n0.5,3,2,2\n")
        estimate = self.result("estimate", path)
        self.assertEqual(estimate["rows_read"], 202)
        self.assertEqual(estimate["rows_dropped"], {"invalid": 2, "outliers": 4})
        for words in ("line 202, column 2 ('revenue')", "line 204: revenue 3",
                      "--keep-outliers", "--rank-before-trimming"):
            self.assertIn(words, "\n".join(estimate["warnings"]))

    def test_threads_change_no_byte(self):
        for args in (
            ["estimate", self.accounts(), "--bootstrap", 50],
            ["estimate", self.accounts(), "--bootstrap", 50, "--rank-before-trimming"],
            ["monte-carlo", "--sample-size", 300, "--replications", 40],
            ["simulate", "--sample-size", 9000],
        ):
            one, three = (self.output(*args, "--json", "--threads", count) for count in (1, 3))
            self.assertEqual(one, three)
            self.assertNotEqual(one, self.output(*args, "--json", "--seed", 2))

    def test_names_with_markup_stay_text_in_every_output(self):
        name = "=\"a\" 'b' `c` <i>"
        header = io.StringIO()
        csv.writer(header, lineterminator="").writerow(["rank", name, "cost", "fixed_cost"])
        path = self.accounts(header=header.getvalue(), name=name + ".csv")
        with path.open("a") as file:
            file.write("0.5,=1+1,1,1\n")
        out = self.folder()
        printed = self.output("estimate", path, "--revenue-column", name, "--out", out, "--json")
        self.assertEqual(json.loads(printed)["warnings"][0].count(name), 2)
        self.assertNotIn("<i>", (out / "report.html").read_text())
        self.assertNotIn("`", (out / "fit.gp").read_text())
        for table in out.glob("*.csv"):
            for row in csv.reader(table.read_text().splitlines()):
                self.assertFalse(any(cell.startswith("=") for cell in row))
        for figure in out.glob("*.svg"):
            xml.dom.minidom.parse(str(figure))

    def test_bad_input_names_its_cause(self):
        path = self.accounts()
        self.assert_refuses("'rank', 'revenue', 'cost'", "estimate", path, "--year-column", "when")
        self.assert_refuses("--cost-column", "estimate", path, "--cost-column", "wages")
        self.assert_refuses("observations", "estimate", path, "--year-column", "rank")
        self.assert_refuses("absent.csv", "estimate", "absent.csv")
        self.assert_refuses("--bootstrap", "estimate", path, "--bootstrap", 1)
        self.assert_refuses("--ranks", "equilibrium", "--ranks", "0.5,1")
        self.assert_refuses("observations", "regress", path, "--year-column", "rank")
        for others in (["--ranks", 0.5], ["--productivity", "identical"],
                       ["--productivity", "uniform"]):
            self.assert_refuses(
                "--relative-productivity", "equilibrium", "--relative-productivity", 0.9, *others)
        self.assert_refuses("--grid-points", "equilibrium", "--grid-points", 10**8)
        self.assert_refuses("--sample-size", "simulate", "--sample-size", 10**8)
        self.assert_refuses("--sample-size", "simulate", "--sample-size", 10**6, "--json")
        self.assert_refuses("--productivity", "monte-carlo", "--productivity", "uniform")
        self.assert_refuses(
            "--fixed-cost", "equilibrium", "--fixed-cost", 1e-3, "--min-productivity", 3)
        self.assert_fails(3, "residual", "estimate", path, "--max-iterations", 1)

    def test_a_flag_without_effect_brings_a_warning(self):
        listed = ["--quote-probabilities", "0.3,0.7"]
        warning = "--one-quote-share has no effect with --quote-probabilities."
        self.assertEqual(self.result("equilibrium", *listed)["warnings"], [])
        typed = self.result("equilibrium", *listed, "--one-quote-share", 0.1)
        self.assertEqual(typed["warnings"], [warning])
        self.assertIn(warning, self.result("sweep", *listed, "--draws", 4)["warnings"])

    def test_a_sweep_runs(self):
        self.assertIn("markup.mean", self.output("sweep", "--draws", 16, "--grid-points", 50))


if __name__ == "__main__":
    unittest.main()
