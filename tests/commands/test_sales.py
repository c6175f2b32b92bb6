import unittest

from harness import CommandTest


class Sales(CommandTest):
    program = "priceq-sales"

    def test_the_resultant_agrees_or_fails_with_its_residual(self):
        paper = self.result("equilibrium", "--method", "resultant")
        self.assert_near(paper["sale_frequency"], 0.07409827742493587, 1e-10)
        near_threshold = ["--loyal-elasticity", 2, "--bargain-elasticity", 9.00000001]
        self.assert_fails(3, "residual", "equilibrium", "--method", "resultant", *near_threshold)


if __name__ == "__main__":
    unittest.main()
