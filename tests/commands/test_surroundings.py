"""Output survives closed pipes, second runs, the user's gnuplot settings and OpenMP's."""

import os
import re
import shutil
import subprocess
import time
import unittest

from harness import CommandTest, contents


class Surroundings(CommandTest):
    program = "priceq-sales"

    def test_a_closed_pipe_does_not_cost_the_files(self):
        self.program = "priceq-search"
        whole, cut = self.folder(), self.folder()
        simulate = ["simulate", "--sample-size", 20_000, "--out"]
        self.output(*simulate, whole)
        with subprocess.Popen(self.command(*simulate, cut), stdout=subprocess.PIPE) as run:
            run.stdout.close()
        self.assertEqual(run.returncode, 0)
        self.assertEqual(contents(cut), contents(whole))

    def test_a_folder_in_use_is_refused_until_its_run_is_killed(self):
        self.program = "priceq-customers"
        folder = self.folder()
        sweep = ["sweep", "--draws", 1_000_000, "--threads", 1, "--out", folder]
        with subprocess.Popen(self.command(*sweep), stdout=subprocess.DEVNULL) as run:
            try:
                while run.poll() is None and not (folder / "checkpoint.bin").exists():
                    time.sleep(0.005)
                self.assert_refuses("in use", *sweep, "--resume")
                self.assert_refuses("in use", "equilibrium", "--out", folder)
            finally:
                run.kill()
        self.output("equilibrium", "--out", folder)

    def test_figures_ignore_the_user_s_gnuplot_settings(self):
        home, plain, personal = self.folder(), self.folder(), self.folder()
        (home / ".gnuplot").write_text("set decimalsign ','\nset linetype 1 lw 9\nset output 'x'\n")
        self.output("--out", plain)
        self.run_program("--out", personal, env={**os.environ, "HOME": str(home)})
        self.assertEqual(contents(personal), contents(plain))

    def test_openmp_s_variables_change_only_the_speed(self):
        sweep = ["sweep", "--draws", 3000, "--json", "--threads", 4]
        expected = self.output(*sweep)
        for setting in ("OMP_THREAD_LIMIT=1", "OMP_THREAD_LIMIT=2", "OMP_DYNAMIC=true",
                        "OMP_MAX_ACTIVE_LEVELS=0", "OMP_NUM_THREADS=3,2", "OMP_SCHEDULE=guided"):
            name, value = setting.split("=")
            run = self.run_program(*sweep, env={**os.environ, name: value})
            self.assertEqual(run.stdout, expected, setting)

    @unittest.skipUnless(shutil.which("strace") and "PRICEQ_SANITIZED" not in os.environ,
                         "needs strace")
    def test_a_file_reaches_the_disk_before_its_name_and_its_name_after(self):
        log = self.folder() / "calls"
        tracer = ["strace", "-f", "-y", "-o", log, "-e", "trace=/^(f(data)?sync|rename.*)$"]
        folder = self.folder().resolve()
        if subprocess.run([*tracer, "true"], capture_output=True).returncode:
            self.skipTest("tracing is not allowed here")
        subprocess.run([*tracer, *self.command("sweep", "--draws", 50, "--out", folder)],
                       check=True, capture_output=True)
        calls = log.read_text()
        renames = list(re.finditer(r'rename\w*\([^"]*"([^"]+)"', calls))
        self.assertGreater(len(renames), 3)
        for rename in renames:
            self.assertIn(f"<{rename[1]}>", calls[:rename.start()])
            self.assertIn(f"<{folder}>", calls[rename.end():])


if __name__ == "__main__":
    unittest.main()
