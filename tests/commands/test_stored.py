"""What users stored with the first release still opens, whole.

That release wrote the files in stored/, so they are never made again. Each checkpoint and its
draws come from `sweep --draws 6 --bins 2`, and each config file from a calibration or estimate.
"""

import csv
import unittest

from harness import HERE, CommandTest

STORED = HERE / "stored"
SWEEP = ["sweep", "--draws", 6, "--bins", 2, "--resume", "--out"]


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines()))


class FirstRelease(CommandTest):
    def folder_with(self, checkpoint):
        folder = self.folder()
        (folder / "checkpoint.bin").write_bytes(checkpoint)
        return folder

    def each(self, suffix, count):
        paths = sorted(STORED.glob(f"*{suffix}"))
        self.assertEqual(len(paths), count)
        for path in paths:
            self.program = f"priceq-{path.stem}"
            yield path

    def test_a_finished_checkpoint_gives_back_every_digit(self):
        for path in self.each(".checkpoint", 5):
            folder = self.folder_with(path.read_bytes())
            self.output(*SWEEP, folder)
            stored = rows_of(path.with_suffix(".csv"))
            restored = rows_of(folder / "draws.csv")
            self.assertEqual(len(restored), len(stored))
            keys = list(stored[0])
            for old, new in zip(stored, restored):
                # Parameters are computed afresh, and builds may differ in their last bit.
                for key in keys[:keys.index("status")]:
                    self.assert_near(float(new[key]), float(old[key]), 1e-15)
                for key in keys[keys.index("status"):]:
                    self.assertEqual(new[key], old[key], (self.program, key))

    def test_an_interrupted_checkpoint_is_finished(self):
        for path in self.each(".checkpoint", 5):
            folder = self.folder_with(path.read_bytes()[:-10])
            self.assertEqual(self.result(*SWEEP, folder)["solved"], 6, self.program)

    def test_a_later_flag_cannot_change_the_model_of_a_stored_sweep(self):
        self.program = "priceq-menu-cost"
        folder = self.folder_with((STORED / "menu-cost.checkpoint").read_bytes())
        flag = "--free-repricing-probability"
        self.assert_refuses(f"{flag} ", *SWEEP, folder, flag, 0.05)
        self.output(*SWEEP, folder, flag, 0)

    def test_a_saved_config_file_sets_the_same_flags(self):
        for path in self.each(".conf", 4):
            lines = [line.split(" = ") for line in path.read_text().splitlines() if " = " in line]
            typed = [f"--{name}={value}" for name, value in lines]
            self.assertEqual(self.output("equilibrium", "--config", path),
                             self.output("equilibrium", *typed), self.program)


if __name__ == "__main__":
    unittest.main()
