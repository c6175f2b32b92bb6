#include <cstdio>

#include <priceq/numerics/linear_expectations.hpp>

int main() {
    // The three-equation New Keynesian model in v = (inflation, output, interest rate).
    for (const double response : {1.5, 0.8}) {
        priceq::numerics::ExpectationsSystem<3, 1> model;
        model.lead << -0.99, 0, 0, -1, -1, 0, 0, 0, 0;
        model.current << 1, -0.1, 0, 0, 1, 1, -0.2 * response, 0, 1;
        model.lag << 0, 0, 0, 0, 0, 0, 0, 0, -0.8;
        model.shock << 0, 0, -1;

        const auto path = priceq::numerics::try_solve_expectations(model);
        if (path.diagnostics.converged()) {
            std::printf("response %.1f: output moves by %.3f\n", response, path.impact[1]);
        } else {
            std::printf("response %.1f: %s\n", response, path.diagnostics.reason.c_str());
        }
    }
}
