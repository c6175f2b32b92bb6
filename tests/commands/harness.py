"""Runs the built executables as a user would. PRICEQ_BIN names their folder."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
BIN = Path(os.environ.get("PRICEQ_BIN", HERE.parents[1] / "build" / "bin"))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


class CommandTest(unittest.TestCase):
    program = ""

    def command(self, *args):
        return [str(BIN / self.program), *map(str, args)]

    def run_program(self, *args, **options):
        return subprocess.run(
            self.command(*args), capture_output=True, text=True, timeout=1200, **options
        )

    def output(self, *args):
        """Standard output of a run that must succeed."""
        run = self.run_program(*args)
        self.assertEqual(run.returncode, 0, run.stderr)
        return run.stdout

    def result(self, *args):
        return json.loads(self.output(*args, "--json"))

    def assert_fails(self, status, words, *args):
        """The run ends with this status, explains itself and prints no answer."""
        run = self.run_program(*args)
        self.assertEqual(run.returncode, status, run.stderr)
        self.assertIn(words.lower(), run.stderr.lower())
        self.assertEqual(run.stdout, "")

    def assert_refuses(self, words, *args):
        self.assert_fails(2, words, *args)

    def folder(self):
        """An empty folder that goes away after the test."""
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        return Path(scratch.name)

    def assert_near(self, actual, expected, relative, absolute=0, what=""):
        if isinstance(expected, list):
            self.assertEqual(len(actual), len(expected), what)
            for left, right in zip(actual, expected):
                self.assert_near(left, right, relative, absolute, what)
        elif type(expected) in (int, float):
            margin = absolute + relative * abs(expected)
            self.assertAlmostEqual(actual, expected, delta=margin, msg=what)
        else:
            self.assertEqual(actual, expected, what)

    def assert_reference_cases(self, name):
        """Checks reference/NAME.json, whose values come from separate implementations."""
        for case in json.loads((HERE / "reference" / f"{name}.json").read_text())["cases"]:
            case["args"] = [
                str(arg).replace("{files}", str(HERE.parent / "data" / "files"))
                for arg in case["args"]]
            with self.subTest(case["name"]):
                if "refuse" in case:
                    self.assert_refuses(case["refuse"], *case["args"])
                    continue
                result = self.result(*case["args"])
                if "warn" in case:
                    self.assertIn(case["warn"].lower(), str(result["warnings"]).lower())
                for path, expected in case["expect"].items():
                    actual = result
                    for step in path.split("."):
                        actual = actual[int(step) if isinstance(actual, list) else step]
                    self.assert_near(actual, expected, case["rtol"], case.get("atol", 0), path)
