/// @file
/// The statistics that a user would compare with data on firms.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "priceq/customers/detail/values/economy.hpp"
#include "priceq/numerics/exponential.hpp"

namespace priceq::customers::detail {

[[nodiscard]] inline Flat flat(const StateArray& array) {
    return copied(array.data(), array.size());
}

/// Q under a solution's policy, on its first so many sizes.
[[nodiscard]] inline numerics::BlockTridiagonal seller_generator(const Solution& s, Index sizes,
                                                                 double failure_rate) {
    return seller_generator(s.productivity_generator, sizes, s.meeting_rate.data(),
                            s.parameters.separation_rate, failure_rate);
}

/// Whether a variance is more than the rounding error of a variable of this size.
[[nodiscard]] inline bool varies(double variance, double mean) {
    return variance > square(1e-13 * mean);
}

/// A variable less its mean, so that second moments do not cancel.
struct Centred {
    /// The weights must sum to one. Values past the last weight count for nothing.
    Centred(const Flat& weights, const double* values)
        : mean(dot(weights, values)),
          deviation(tabulated(weights.size(), [&](Index i) { return values[i] - mean; })),
          weighted(tabulated(weights.size(), [&](Index i) { return weights(i) * deviation(i); })),
          variance(dot(weighted, deviation.data())) {}

    double mean;
    Flat deviation;
    Flat weighted;  ///< Each deviation times its weight.
    double variance;
};

/// Sellers at one date, with these shares in each state.
struct CrossSection {
    CrossSection(const Solution& s, const Flat& shares)
        : CrossSection(s, shares, customer_counts(s.price.rows(), s.price.cols())) {}

    void describe(Moments& moments) const {
        moments.mean_size = size.mean;
        moments.size_sd = std::sqrt(size.variance);
        moments.mean_price = price.mean;
        moments.price_dispersion = std::sqrt(price.variance) / price.mean;
        moments.mean_markup = mean_markup;
        if (varies(sales.variance, sales.mean)) {
            moments.price_sales_slope =
                dot(price.weighted, sales.deviation.data()) / sales.variance;
        }
    }

    Centred size, price, sales;
    double mean_markup;

private:
    CrossSection(const Solution& s, const Flat& shares, const Flat& n)
        : size(shares, n.data()),
          price(shares, s.price.data()),
          sales(shares, tabulated(n.size(), [&](Index i) { return n(i) * s.price(i); }).data()),
          mean_markup(dot(shares, s.markup.data())) {}
};

/// Sellers that are seen twice, a year apart. The arrays may stop short of the largest sizes.
struct Survivors {
    Flat before;  ///< Their mass by first state.
    Flat after;   ///< Their mass by second state.
    Flat price;   ///< By second state: the sum of their first price deviations.
    Flat sales;   ///< By second state: the sum of their first sales deviations.
};

inline void describe_changes(Survivors pairs, const CrossSection& all, Moments& moments) {
    const double mass = sum(pairs.after.data(), pairs.after.size());
    if (!(mass > 0)) {
        return;
    }
    pairs.before /= mass;
    pairs.after /= mass;
    struct Change {
        double first_variance, second_variance, covariance;
    };
    const auto change = [&](const Centred& variable, const Flat& carried) -> Change {
        const Centred first(pairs.before, variable.deviation.data());
        const Centred second(pairs.after, variable.deviation.data());
        return {first.variance, second.variance, dot(carried, second.deviation.data()) / mass};
    };
    const Change price = change(all.price, pairs.price);
    if (varies(price.first_variance, all.price.mean) &&
        varies(price.second_variance, all.price.mean)) {
        moments.price_autocorrelation =
            price.covariance / std::sqrt(price.first_variance * price.second_variance);
    }
    const Change sales = change(all.sales, pairs.sales);
    const double growth = sales.first_variance + sales.second_variance - 2 * sales.covariance;
    moments.sales_growth_sd = std::sqrt(std::max<double>(growth, 0)) / all.sales.mean;
}

/// How many sizes matter for a second moment. Sellers a year on are a part of the stationary
/// distribution, so they do not reach the other sizes either.
[[nodiscard]] inline Index populated_sizes(const StateArray& shares) {
    const Index count = shares.cols();
    const double negligible = 1e-17 * sum(shares.data() + count, shares.size() - count);
    Index sizes = shares.rows();
    while (sizes > 1 &&
           sum(&shares(sizes - 1, 0), count) * square(static_cast<double>(sizes)) <= negligible) {
        --sizes;
    }
    return sizes;
}

/// The pair of states (i, j) has weight f_i exp(Q)[i, j]. Failure strikes every state alike, so
/// it is left out of Q.
[[nodiscard]] inline std::optional<Survivors> survivors(const Solution& s,
                                                        const CrossSection& all) {
    const numerics::BlockTridiagonal moves =
        seller_generator(s, populated_sizes(s.distribution), 0);
    const Index size = moves.size();
    const std::vector<Flat> later = numerics::exponential_action(
        moves.transposed(),
        {copied(s.distribution.data(), size), copied(all.price.weighted.data(), size),
         copied(all.sales.weighted.data(), size)},
        1);
    const std::vector<Flat> survival = numerics::exponential_action(moves, {filled(size, 1)}, 1);
    // A stiff generator's errors are relative to all sellers, and would swamp a few survivors.
    const double fewest = moves.fastest_rate() > numerics::detail::stiff_jumps ? 1e-3 : 1e-280;
    if (later.empty() || survival.empty() || !(sum(later[0].data(), size) > fewest)) {
        return std::nullopt;
    }
    return Survivors{tabulated(size, [&](Index i) { return s.distribution(i) * survival[0](i); }),
                     later[0], later[1], later[2]};
}

[[nodiscard]] inline ChainMoments chain_moments(const Productivity& process, bool one_year) {
    const Eigen::ArrayXd& pi = process.entrant_distribution;
    const Flat logs = tabulated(pi.size(), [&](Index k) { return std::log(process.levels(k)); });
    const Centred y(pi, logs.data());
    ChainMoments chain{.variance = y.variance};
    if (!varies(y.variance, y.mean)) {
        return chain;
    }
    chain.reversion =
        -dot(y.weighted, times(process.generator, y.deviation.data()).data()) / y.variance;
    if (!one_year) {
        return chain;
    }
    const Flat none = filled(pi.size(), 0);
    const std::vector<Flat> later = numerics::exponential_action(
        {process.generator.transpose(), none, none, none}, {pi, y.weighted}, 1);
    if (!later.empty()) {
        const Centred next(later[0], logs.data());
        chain.autocorrelation =
            dot(later[1], next.deviation.data()) / std::sqrt(y.variance * next.variance);
    }
    return chain;
}

}  // namespace priceq::customers::detail
