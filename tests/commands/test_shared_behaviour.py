"""What all five executables have in common: flags, config files, limits and --out."""

import os
import re
import resource
import unittest
import xml.etree.ElementTree as xml

from harness import CommandTest

PROGRAMS = [f"priceq-{name}" for name in ("sales", "search", "customers", "menu-cost", "calvo")]


def cap_memory():
    # AddressSanitizer reserves terabytes of address space.
    if "PRICEQ_SANITIZED" not in os.environ:
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))


class EveryProgram(CommandTest):
    def every_flag(self, placeholder):
        """Each command's arguments and each of its flags of one type, as --help lists them."""
        data = self.folder() / "data.csv"
        data.write_text("never,read\n")
        for self.program in PROGRAMS:
            listing = self.output("--help").split("Commands:")[1]
            # statics only passes on the flags of the others.
            names = re.findall(r"^  (?!statics)([a-z-]+) ", listing, re.M)
            for command in [[], *([name] for name in names)]:
                usage = self.output(*command, "--help")
                command += [data] if "Positionals:" in usage else []
                for flag in re.findall(rf"^  (--[a-z-]+) {placeholder}\b", usage, re.M):
                    yield command, flag

    def assert_every_flag_refuses(self, placeholder, values, known):
        """`known` has one flag of each program, to show that the help was understood."""
        tried = set()
        for command, flag in self.every_flag(placeholder):
            tried.add((self.program, flag))
            for value in values:
                with self.subTest(program=self.program, command=command, flag=flag, value=value):
                    run = self.run_program(*command, flag, value, preexec_fn=cap_memory)
                    self.assertEqual((run.returncode, run.stdout), (2, ""), run.stderr)
                    self.assertIn(flag, run.stderr)
        self.assertLessEqual(set(zip(PROGRAMS, known)), tried)

    def test_every_count_has_a_limit_and_must_be_whole(self):
        known = ["--horizon", "--sample-size", "--max-size", "--nodes", "--firms"]
        self.assert_every_flag_refuses("COUNT", ["2000000000", "1e30", "-1", "2.5", "nan"], known)

    def test_every_number_must_be_finite(self):
        known = ["--loyal-share", "--pareto-shape", "--cost-scale", "--max-menu-cost",
                 "--superelasticity"]
        self.assert_every_flag_refuses("NUMBER", ["nan"], known)

    def test_each_has_a_version_and_a_sweep(self):
        for self.program in PROGRAMS:
            self.assertRegex(self.output("--version"), rf"^{self.program} \d+\.\d+\.\d+\n$")
            sweep = ["sweep", "--draws", 2, "--bins", 2]
            self.assertEqual(self.result(*sweep)["failed"], 0, self.program)


class Arguments(CommandTest):
    program = "priceq-sales"

    def config(self, text):
        path = self.folder() / "model.conf"
        path.write_bytes(text.encode())
        return path

    def test_faulty_arguments_are_named(self):
        self.assert_refuses("--loyal-shar", "equilibrium", "--loyal-shar", 0.5)
        self.assert_refuses("the commands are equilibrium", "equilibrum")
        self.assert_refuses("--loyal-share", "equilibrium", "--loyal-share")
        self.assert_refuses("'0,9'", "equilibrium", "--loyal-share", "0,9")
        self.assert_refuses("tangent | resultant", "equilibrium", "--method", "newton")
        self.assert_refuses("--horizon", "--horizon", 5, "equilibrium")

    def test_the_first_faulty_flag_is_reported(self):
        self.assert_refuses("--loyal-share", "irf", "--horizon", "x", "--loyal-share", 2)

    def test_a_config_file_sets_flags_and_typed_ones_win(self):
        path = self.config("\ufeff# shops\r\nloyal_share = 0.8  # of all\r\n\r\nhorizon='4'\r\n")
        typed = self.result("irf", "--loyal-share", 0.8, "--horizon", 2)
        self.assertEqual(self.result("irf", "--config", path, "--horizon", 2), typed)

    def test_a_faulty_config_file_is_named_with_its_line(self):
        for text in ("\nloyalty = 1", "\nloyal-share = 2", "\nloyal-share = x", "\nloyal-share"):
            self.assert_refuses("model.conf, line 2", "equilibrium", "--config", self.config(text))
        self.assert_refuses("cannot read", "equilibrium", "--config", self.folder() / "absent")
        self.assert_refuses("cannot read", "equilibrium", "--config", self.folder())


class Files(CommandTest):
    program = "priceq-sales"

    def test_an_awkward_folder_name_stays_a_name(self):
        parent = self.folder()
        folder = parent / "=it's \"a\" `touch ran` <b>"
        self.assertEqual(self.run_program("--out", folder, cwd=parent).stderr, "")
        self.assertEqual(list(parent.iterdir()), [folder])
        for figure in ("profit", "region", "responses"):
            self.assertTrue(xml.parse(folder / f"{figure}.svg").getroot().tag.endswith("svg"))
        self.assertIn("0.745903267460072", (folder / "equilibrium.csv").read_text())

    def test_without_gnuplot_the_rest_is_written(self):
        folder = self.folder()
        run = self.run_program("equilibrium", "--out", folder, env={"PATH": str(folder)})
        self.assertEqual(run.returncode, 0)
        self.assertIn("gnuplot was not found", run.stderr)
        self.assertEqual({path.suffix for path in folder.iterdir()}, {".csv", ".gp", ".html"})

    def test_a_file_that_cannot_be_written_gives_status_one(self):
        blocker = self.folder() / "file"
        blocker.touch()
        self.assert_fails(1, "cannot write", "equilibrium", "--out", blocker / "folder")


if __name__ == "__main__":
    unittest.main()
