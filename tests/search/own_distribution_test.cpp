#include <cmath>

#include "search/markets.hpp"

namespace search_test {

/// The built-in triangular family on [1, 4], as a user would write it.
struct OwnTriangle {
    double error = 0;  ///< Makes the density disagree with the other two functions.

    [[nodiscard]] double density(double z) const { return (1 + error) * 2 * (4 - z) / 9; }
    [[nodiscard]] double survival(double z) const { return z < 4 ? std::pow((4 - z) / 3, 2) : 0; }
    [[nodiscard]] double upper_quantile(double share) const { return 4 - 3 * std::sqrt(share); }
};

/// Half the draws are uniform on [1, 2] and half on [2, 5], so the density jumps.
struct OwnHistogram {
    [[nodiscard]] double density(double z) const { return z < 2 ? 0.5 : 0.5 / 3; }
    [[nodiscard]] double survival(double z) const { return z < 2 ? (3 - z) / 2 : (5 - z) / 6; }
    [[nodiscard]] double upper_quantile(double share) const {
        return share > 0.5 ? 3 - 2 * share : 5 - 6 * share;
    }
};

struct OwnOneOrTwo {
    [[nodiscard]] double probability(int quotes) const { return quotes <= 2 ? 0.5 : 0; }
    [[nodiscard]] double demand(search::Rank rank) const { return 0.5 + rank.below; }
    [[nodiscard]] double demand_slope(search::Rank /*rank*/) const { return 1; }
};

TEST_CASE("A user's distributions give the same market as the built-in ones") {
    const Solution built_in = search::solve({.quote_probabilities = {0.5, 0.5},
                                             .productivity = Productivity::triangular,
                                             .fixed_cost = 0.5});
    for (const Solution& own :
         {search::solve({.fixed_cost = 0.5}, OwnOneOrTwo{}, OwnTriangle{}),
          search::solve({.quote_probabilities = {0.5, 0.5}, .fixed_cost = 0.5}, OwnTriangle{}),
          search::solve({.productivity = Productivity::triangular, .fixed_cost = 0.5},
                        OwnOneOrTwo{})}) {
        CHECK_THAT(own.firm_mass, near(built_in.firm_mass, 1e-12));
        CHECK_THAT(own.firm(0.9).markup, near(built_in.firm(0.9).markup, 1e-12));
    }
}

TEST_CASE("A density that jumps is integrated as accurately as a smooth one") {
    const Solution market = search::solve({.cutoff_markup = 1.5}, OwnOneOrTwo{}, OwnHistogram{});
    // With A' = 1, I is the integral of zc / z over the active draws, whose share is 3/4.
    const double z = market.firm(0.8).productivity;
    const double integral = 1.5 / 0.75 * (std::log(2 / 1.5) / 2 + std::log(z / 2) / 6);
    CHECK_THAT(market.firm(0.8).price, near((0.5 + integral / 1.5) / 1.3, 1e-12));
    CHECK(market.diagnostics.iterations > 1);
}

TEST_CASE("A distribution that contradicts itself, or misses the cutoff, gives no answer") {
    CHECK(search::try_solve({}, OwnTriangle{1e-6}).diagnostics.status ==
          priceq::Status::not_certified);
    CHECK(refused_parameter([] { return search::solve({.cutoff_markup = 5}, OwnTriangle{}); }) ==
          "productivity");
}

}  // namespace search_test
