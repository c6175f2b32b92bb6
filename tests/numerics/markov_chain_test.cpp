#include "priceq/numerics/markov_chain.hpp"

#include <cmath>

#include "testing.hpp"

namespace markov_chain_tests {

using namespace priceq::numerics;
using testing::near;
using testing::refused_parameter;

TEST_CASE("Rouwenhorst's chain has the diffusion's drift and variance") {
    const int count = GENERATE(2, 25, 500);
    const MarkovChain chain = rouwenhorst(count, 0.2, 0.1);
    const Eigen::ArrayXd drift =
        priceq::numerics::detail::times(chain.generator, chain.states.data());
    const Eigen::ArrayXd law = stationary_distribution(chain.generator);
    double variance = 0;
    for (int k = 0; k < count; ++k) {
        CHECK_THAT(drift(k), near(-0.2 * chain.states(k), 0, 1e-12));
        // The rarest state has probability 2^-499, and elimination keeps its digits.
        CHECK_THAT(law(k), near(chain.stationary(k), 1e-12));
        variance += law(k) * chain.states(k) * chain.states(k);
    }
    CHECK_THAT(variance, near(0.1 * 0.1 / 0.4, 1e-12));
}

TEST_CASE("Tauchen's chain is symmetric, far into its tails, and balances its flows") {
    const int count = 15;
    const MarkovChain chain = tauchen(count, 0.1, 0.05, 0.5);
    for (int to = 0; to < count; ++to) {
        double inflow = 0;
        for (int from = 0; from < count; ++from) {
            CHECK_THAT(chain.generator(from, to),
                       near(chain.generator(count - 1 - from, count - 1 - to), 1e-11));
            inflow += chain.stationary(from) * chain.generator(from, to);
        }
        CHECK_THAT(inflow, near(0, 0, 1e-15));
    }
    CHECK(chain.generator(0, count - 1) > 0);
}

TEST_CASE("the chains do not depend on the units of time or of the state") {
    const double years = GENERATE(1e-9, 1.0, 1e12);
    const double unit = GENERATE(1e-9, 1e12);
    const double volatility = 0.05 * unit * std::sqrt(years);
    const auto check = [&](const MarkovChain& scaled, const MarkovChain& plain) {
        const Eigen::ArrayXd law = stationary_distribution(scaled.generator);
        for (int k = 0; k < 9; ++k) {
            CHECK_THAT(scaled.states(k) / unit, near(plain.states(k), 1e-13));
            CHECK_THAT(scaled.generator(3, k) / years, near(plain.generator(3, k), 1e-11));
            CHECK_THAT(law(k), near(plain.stationary(k), 1e-11));
        }
    };
    check(rouwenhorst(9, 0.1 * years, volatility), rouwenhorst(9, 0.1, 0.05));
    check(tauchen(9, 0.1 * years, volatility, 1 / years), tauchen(9, 0.1, 0.05, 1));
    CHECK(refused_parameter([&] { return tauchen(7, 1e-3 * years, volatility, 1 / years); }) ==
          "count");
}

TEST_CASE("input that no chain stands for is refused by name") {
    const double nan = std::nan("");
    CHECK(refused_parameter([&] { return rouwenhorst(5, nan, 0.1); }) == "reversion");
    CHECK(refused_parameter([&] { return rouwenhorst(5, -0.1, 0.1); }) == "reversion");
    CHECK(refused_parameter([&] { return rouwenhorst(5, 0.1, nan); }) == "volatility");
    CHECK(refused_parameter([] { return rouwenhorst(0, 0.1, 0.1); }) == "count");
    CHECK(refused_parameter([] { return tauchen(5, 0.1, 0.1, 11); }) == "step");
    CHECK(refused_parameter([] { return generator_from_rates(Eigen::MatrixXd::Ones(2, 3)); }) ==
          "rates");
    CHECK(refused_parameter([] {
              return stationary_distribution(Eigen::MatrixXd::Constant(2, 2, -1));
          }) == "generator");
}

TEST_CASE("a chain of one state stays at zero") {
    for (const MarkovChain& chain : {rouwenhorst(1, 0.1, 0.05), tauchen(1, 0.1, 0.05, 1)}) {
        CHECK(chain.states(0) == 0);
        CHECK(chain.generator(0, 0) == 0);
        CHECK(chain.stationary(0) == 1);
    }
}

}  // namespace markov_chain_tests
