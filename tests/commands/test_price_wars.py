import collections
import csv
import json
import subprocess
import unittest

from harness import BIN, CommandTest

STATE = ("log_markup", "rival_log_markup")


def rows_of(path):
    with open(path) as file:
        return list(csv.DictReader(file))


def certify(folder, *economy):
    """What a program that shares no code with the solver makes of the files."""
    command = [BIN.parent / "tests" / "certify-files", folder, *map(str, economy)]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


class ExportedWars(CommandTest):
    program = "priceq-menu-cost"

    def assert_lotteries_match_policy(self, folder, keys):
        totals = collections.Counter()
        means = collections.Counter()
        lotteries = rows_of(folder / "lotteries.csv")
        self.assertEqual(list(lotteries[0]), [*keys, "reset_log_markup", "probability"])
        for row in lotteries:
            state = tuple(row[key] for key in keys)
            self.assertGreater(float(row["probability"]), 0)
            totals[state] += float(row["probability"])
            means[state] += float(row["probability"]) * float(row["reset_log_markup"])
        policy = rows_of(folder / "policy.csv")
        self.assertEqual(len(totals), len(policy))
        for row in policy:
            state = tuple(row[key] for key in keys)
            self.assert_near(totals[state], 1, 1e-12)
            self.assert_near(means[state], float(row["reset_log_markup"]), 0, 1e-12)

    def test_separate_code_certifies_the_lotteries_and_rejects_their_means(self):
        folder = self.folder()
        war = self.result("equilibrium", "--out", folder)
        self.assert_lotteries_match_policy(folder, STATE)
        paper = (10.5, 1.5, 0.17, 0.038, 0.025)
        checked = certify(folder, *paper)
        self.assertTrue(0 < checked["exploitability"] < 2e-5, checked)
        for key in ["firm_value", "frequency", "aggregate_markup"]:
            self.assert_near(checked[key], war[key], 1e-4, what=key)

        with open(folder / "lotteries.csv", "w", newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow([*STATE, "reset_log_markup", "probability"])
            for row in rows_of(folder / "policy.csv"):
                writer.writerow([*(row[key] for key in STATE), row["reset_log_markup"], 1])
        self.assertGreater(certify(folder, *paper)["exploitability"], 2e-4)

    def test_calm_firms_have_one_reset_in_each_state(self):
        for keys, *flags in [
            (STATE, "--across-elasticity", 3),
            (STATE[:1], "--market", "monopolistic"),
        ]:
            folder = self.folder()
            self.result("equilibrium", *flags, "--out", folder)
            self.assert_lotteries_match_policy(folder, keys)
            chances = {row["probability"] for row in rows_of(folder / "lotteries.csv")}
            self.assertEqual({float(chance) for chance in chances}, {1})


if __name__ == "__main__":
    unittest.main()
