"""The New Keynesian example, against the textbook and against its NumPy twin."""

import runpy
import subprocess
import unittest

import numpy as np

from harness import BIN, HERE, CommandTest

TWIN = runpy.run_path(str(HERE.parents[1] / "examples" / "own_model" / "new_keynesian.py"))
BLOCKS = {
    "Textbook Calvo": "sales --model standard --marginal-cost-elasticity 0 --horizon 240",
    "Temporary sales": "sales --horizon 240",
    "Calvo oligopoly": f"calvo --periods 240 --period-length {1 / 12}",
    "Menu-cost duopoly": "menu-cost --across-elasticity 3 --horizon 240",
}


class NewKeynesian(CommandTest):
    def responses(self):
        """For each block, the columns month, output and inflation."""
        folder = self.folder()
        subprocess.run(BIN.parent / "own_model" / "new_keynesian", cwd=folder, check=True,
                       capture_output=True)
        blocks = [text.splitlines() for text in
                  (folder / "responses.txt").read_text().strip().split("\n\n\n")]
        drawn = (folder / "responses.svg").read_text()
        for name in BLOCKS:
            self.assertIn(name, drawn)
        return {name.strip('"'): np.loadtxt(rows).T for name, *rows in blocks}

    def test_the_standard_block_gives_the_textbook_s_closed_form(self):
        month, output, inflation = self.responses()["Textbook Calvo"]
        beta, stickiness, sigma, omega, phi, rho = 0.9975, 0.889, 1, 2, 1.5, 0.8
        kappa = omega * (1 - stickiness) * (1 - beta * stickiness) / stickiness
        scale = rho**month / 12 / (sigma * (1 - rho) * (1 - beta * rho) + kappa * (phi - rho))
        np.testing.assert_allclose(output, (1 - beta * rho) * scale, rtol=1e-9)
        np.testing.assert_allclose(inflation, 12 * kappa * scale, rtol=1e-9)

    def test_numpy_gets_the_same_from_the_csv_matrices(self):
        responses = self.responses()
        for name, command in BLOCKS.items():
            model, *flags = command.split()
            self.program, folder = f"priceq-{model}", self.folder()
            self.output("jacobian", *flags, "--out", folder)
            paths = np.array(TWIN["respond"](*TWIN["firms_in"](folder)))
            np.testing.assert_allclose(paths[:, :19], responses[name][1:], atol=1e-9, err_msg=name)


if __name__ == "__main__":
    unittest.main()
