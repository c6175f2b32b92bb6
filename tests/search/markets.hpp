/// @file
/// Markets that several tests of the search model share.
#pragma once

#include <array>
#include <cmath>
#include <numbers>

#include <boost/math/special_functions/erf.hpp>

#include "priceq/search.hpp"

#include "testing.hpp"

namespace search_test {

namespace search = priceq::search;
using search::Parameters;
using search::Productivity;
using search::Solution;
using testing::near;
using testing::refused_parameter;

inline constexpr std::array families{Productivity::pareto, Productivity::bounded_pareto,
                                     Productivity::uniform, Productivity::triangular,
                                     Productivity::identical};

/// Any family, out to corners that no data would give.
inline Parameters random_market(priceq::RandomStream& random) {
    using testing::log_uniform;
    Parameters market;
    market.one_quote_share = log_uniform(random, 1e-9, 0.99);
    market.two_quote_share =
        (1 - market.one_quote_share) * (random() % 4 == 0 ? 0 : random.uniform());
    market.quote_decay = 1 - log_uniform(random, 1e-6, 1);
    market.productivity = families.at(random() % families.size());
    market.pareto_shape = log_uniform(random, 0.1, 50);
    market.reservation_price = log_uniform(random, 0.01, 100);
    market.common_cost = log_uniform(random, 0.01, 100);
    market.cutoff_markup = 1 + log_uniform(random, 1e-4, 10);
    const double cutoff = market.common_cost * *market.cutoff_markup / market.reservation_price;
    market.min_productivity = cutoff * random.uniform(0.3, 0.99);
    market.max_productivity = cutoff * (1 + log_uniform(random, 1e-3, 1e3));
    market.entry_cost = log_uniform(random, 0.01, 100);
    return market;
}

struct Lognormal {
    double mean = 0.3;
    double deviation = 0.4;

    [[nodiscard]] double standardised(double z) const {
        return (std::log(z) - mean) / (std::numbers::sqrt2 * deviation);
    }
    [[nodiscard]] double density(double z) const {
        return std::exp(-std::pow(standardised(z), 2)) /
               (z * deviation * std::sqrt(2 * std::numbers::pi));
    }
    [[nodiscard]] double survival(double z) const { return std::erfc(standardised(z)) / 2; }
    [[nodiscard]] double upper_quantile(double share) const {
        const double scale = std::numbers::sqrt2 * deviation;
        return share == 1 ? 0 : std::exp(mean + scale * boost::math::erfc_inv(2 * share));
    }
};

}  // namespace search_test
