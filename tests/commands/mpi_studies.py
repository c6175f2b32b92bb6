"""Two MPI ranks on this machine's loopback give the bytes of one thread. Needs an MPI build."""

import os
import subprocess
import unittest

from harness import CommandTest, contents

LAUNCHER = "mpiexec.mpich -launcher fork -localhost 127.0.0.1 -hosts 127.0.0.1 -n 2".split()


class TwoRanks(CommandTest):
    def launch(self, *args):
        return subprocess.run(
            [*LAUNCHER, *self.command(*args, "--threads", 1)], stdin=subprocess.DEVNULL,
            capture_output=True, text=True, timeout=600, env={**os.environ, "UCX_TLS": "self,sm"},
        )

    def assert_same_as_one_thread(self, *args):
        alone, shared = self.folder(), self.folder()
        run = self.launch(*args, "--json", "--out", shared)
        self.assertEqual(run.returncode, 0, run.stderr)
        self.assertEqual(run.stdout, self.output(*args, "--json", "--out", alone, "--threads", 1))
        self.assertEqual(contents(shared), contents(alone))

    def test_sweep_and_calibration(self):
        self.program = "priceq-customers"
        self.assert_same_as_one_thread("sweep", "--draws", 600, "--scramble")
        self.assert_same_as_one_thread("calibrate", "--draws", 64)

    def test_bootstrap_and_monte_carlo(self):
        self.program = "priceq-search"
        sample = self.folder() / "shops.csv"
        sample.write_text(self.output("simulate", "--sample-size", 500))
        self.assert_same_as_one_thread("estimate", sample, "--bootstrap", 50)
        self.assert_same_as_one_thread("monte-carlo", "--sample-size", 500, "--replications", 50)

    def test_ranks_finish_one_thread_s_run_and_refuse_together(self):
        self.program = "priceq-sales"
        folder = self.folder()
        sweep = ["sweep", "--draws", 10_000, "--out", folder]
        self.output(*sweep, "--threads", 1)
        whole = contents(folder)
        (folder / "checkpoint.bin").write_bytes(whole["checkpoint.bin"][:800_000])
        refused = self.launch(*sweep, "--resume", "--bins", 7)
        self.assertEqual(refused.returncode, 2)
        self.assertEqual(refused.stderr.count("--bins"), 1)
        self.assertEqual(self.launch(*sweep, "--resume").returncode, 0)
        self.assertEqual(contents(folder), whole)


if __name__ == "__main__":
    unittest.main()
