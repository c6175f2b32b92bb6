"""Sweeps as users run them: on threads, killed and resumed, and on a disk that fills."""

import csv
import os
import pty
import resource
import statistics
import subprocess
import time
import unittest

from harness import CommandTest, contents


class Sweep(CommandTest):
    program = "priceq-sales"

    def test_each_row_is_a_single_solve_and_the_quartiles_are_the_rows(self):
        folder = self.folder()
        box = ["--vary", "loyal-share=0.5:0.75", "--loyal-elasticity", 3]
        result = self.result("sweep", *box, "--draws", 63, "--bins", 2, "--out", folder)
        rows = list(csv.DictReader((folder / "draws.csv").read_text().splitlines()))
        self.assertEqual((len(rows), result["solved"], result["failed"]), (63, 63, 0))
        alone = self.result("equilibrium", *box[2:], "--loyal-share", rows[7]["loyal_share"])
        self.assertEqual(float(rows[7]["sale_frequency"]), alone["sale_frequency"])
        lower = [float(row["sale_frequency"]) for row in rows if float(row["loyal_share"]) < 0.625]
        binned = result["identification"]["loyal_share"]["sale_frequency"]
        reported = [binned[key][0] for key in ("lower_quartile", "median", "upper_quartile")]
        self.assert_near(reported, statistics.quantiles(lower, method="inclusive"), 1e-14)

    def test_failures_are_listed_by_reason(self):
        box = ["--vary", "bargain-elasticity=16:2000", "--method", "resultant"]
        result = self.result("sweep", *box, "--draws", 200)
        self.assertGreater(result["failed"], 0)
        self.assertEqual(sum(kind["count"] for kind in result["failures"]), result["failed"])
        self.assertIn("--method", result["failures"][0]["message"])

    def test_a_bad_box_is_refused_by_name(self):
        for box in ("loyalty=0:1", "loyal-share=0.9:0.5", "loyal-share=0.5:1.5", "loyal-share=1",
                    "bargain-elasticity=2:30", "method=0:1", "loyal-share=0:nan"):
            self.assert_refuses(box.split("=")[0], "sweep", "--vary", box)

    def test_a_folder_resumes_only_with_its_own_settings(self):
        folder = self.folder()
        sweep = ["sweep", "--draws", 50, "--out", folder]
        self.output(*sweep)
        before = contents(folder)
        self.assert_refuses("--resume", *sweep)
        for change in (["--loyal-elasticity", 3], ["--draws", 51], ["--bins", 5], ["--scramble"],
                       ["--vary", "loyal-share=0.5:0.6"]):
            self.assert_refuses(change[0], *sweep, "--resume", *change)
        self.output(*sweep, "--resume", "--threads", 3, "--json")
        self.assertEqual(contents(folder), before)

    def test_a_full_disk_is_an_error_and_the_run_can_be_finished(self):
        def nearly_full(size):
            return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

        whole = self.folder()
        sweep = ["sweep", "--draws", 3000, "--bins", 2, "--out"]
        self.output(*sweep, whole)
        # The smaller disk stops the checkpoint; the larger one, draws.csv.
        for size in (100_000, 500_000):
            folder = self.folder()
            run = self.run_program(*sweep, folder, preexec_fn=nearly_full(size))
            self.assertEqual(run.returncode, 1, run.stderr)
            self.assertFalse(list(folder.glob("draws.csv*")))
            self.output(*sweep, folder, "--resume")
            self.assertEqual(contents(folder), contents(whole))


class LongSweep(CommandTest):
    program = "priceq-customers"

    def test_a_killed_sweep_resumes_to_the_same_bytes(self):
        whole, folder = self.folder(), self.folder()
        sweep = ["sweep", "--draws", 1500, "--out"]
        printed = self.output(*sweep, whole, "--threads", 2)
        checkpoint = folder / "checkpoint.bin"
        command = self.command(*sweep, folder, "--threads", 1)
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as run:
            while run.poll() is None and not (
                checkpoint.exists() and checkpoint.stat().st_size > 4000
            ):
                time.sleep(0.005)
            run.kill()
        self.assertEqual(self.output(*sweep, folder, "--resume"), printed)
        self.assertEqual(contents(folder), contents(whole))

    def test_a_terminal_gets_a_bar_with_the_time_left(self):
        terminal, program_end = pty.openpty()
        with subprocess.Popen(self.command("sweep", "--draws", 200_000), stderr=program_end) as run:
            os.close(program_end)
            shown = os.read(terminal, 1000).decode()
            run.kill()
        os.close(terminal)
        self.assertRegex(shown, r"\[[#.]+\] \d+% \d+/200000, [\d:]+ left")


if __name__ == "__main__":
    unittest.main()
