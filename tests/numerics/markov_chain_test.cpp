#include "priceq/numerics/markov_chain.hpp"

#include <cmath>

#include "testing.hpp"

namespace markov_chain_tests {

using namespace priceq::numerics;
using testing::near;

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

TEST_CASE("a chain of one state stays at zero") {
    for (const MarkovChain& chain : {rouwenhorst(1, 0.1, 0.05), tauchen(1, 0.1, 0.05, 1)}) {
        CHECK(chain.states(0) == 0);
        CHECK(chain.generator(0, 0) == 0);
        CHECK(chain.stationary(0) == 1);
    }
}

}  // namespace markov_chain_tests
