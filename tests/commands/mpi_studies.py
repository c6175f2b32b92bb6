"""Two MPI ranks on this machine's loopback give the bytes of one thread, and fail together.

Needs an MPI build. PRICEQ_MPIEXEC names its launcher, of MPICH or of Open MPI.
"""

import os
import subprocess
import unittest

from harness import CommandTest, contents

MPIEXEC = os.environ.get("PRICEQ_MPIEXEC", "mpiexec")
ON_LOOPBACK = {
    "MPICH": "-launcher fork -localhost 127.0.0.1 -hosts 127.0.0.1 -genv UCX_TLS self,sm",
    "Open MPI": "--allow-run-as-root --oversubscribe --mca pml ob1 --mca btl ^tcp,openib,ofi,uct",
}


def launcher():
    version = subprocess.run([MPIEXEC, "--version"], capture_output=True, text=True).stdout
    return [MPIEXEC, *ON_LOOPBACK["MPICH" if "HYDRA" in version else "Open MPI"].split()]


class TwoRanks(CommandTest):
    def launch(self, first, second=None):
        """Runs one rank on each list of arguments."""
        ranks = [["-n", "1", *self.command(*args, "--threads", 1)]
                 for args in (first, second or first)]
        return subprocess.run([*launcher(), *ranks[0], ":", *ranks[1]], stdin=subprocess.DEVNULL,
                              capture_output=True, text=True, timeout=300)

    def assert_same_as_one_thread(self, *args):
        alone, shared = self.folder(), self.folder()
        run = self.launch([*args, "--json", "--out", shared])
        self.assertEqual(run.returncode, 0, run.stderr)
        self.assertEqual(run.stdout, self.output(*args, "--json", "--out", alone, "--threads", 1))
        self.assertEqual(contents(shared), contents(alone))

    def assert_all_refuse(self, words, first, second=None):
        run = self.launch(first, second)
        self.assertEqual(run.returncode, 2, run.stderr)
        self.assertEqual(run.stderr.count(f"{self.program}:"), 1, run.stderr)
        self.assertIn(words, run.stderr)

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
        self.assert_all_refuse("--bins", [*sweep, "--resume", "--bins", 7])
        self.assertEqual(self.launch([*sweep, "--resume"]).returncode, 0)
        self.assertEqual(contents(folder), whole)

    def test_ranks_with_other_settings_refuse_by_name(self):
        self.program = "priceq-calvo"
        self.assert_all_refuse("--firms", ["sweep", "--firms", 2], ["sweep", "--firms", 3])
        self.assert_all_refuse("command", ["sweep"], ["equilibrium"])

    def test_ranks_with_other_data_refuse(self):
        self.program = "priceq-search"
        files = [self.folder() / "shops.csv" for _ in range(2)]
        for seed, file in enumerate(files):
            file.write_text(self.output("simulate", "--sample-size", 300, "--seed", seed))
        first, second = (["estimate", file, "--bootstrap", 50] for file in files)
        self.assert_all_refuse("checksum", first, second)

    def test_an_error_on_either_rank_ends_both_with_its_message(self):
        self.program = "priceq-calvo"
        for faulty in (["--firms", 0], ["--config", self.folder() / "absent"]):
            words = "--firms" if "--firms" in faulty else "absent"
            self.assert_all_refuse(words, ["sweep"], ["sweep", *faulty])
            self.assert_all_refuse(words, ["sweep", *faulty], ["sweep"])


if __name__ == "__main__":
    unittest.main()
