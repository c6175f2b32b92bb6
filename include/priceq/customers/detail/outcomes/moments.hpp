/// @file
/// The statistics that a user would compare with data on firms.
#pragma once

#include <algorithm>
#include <concepts>
#include <optional>
#include <utility>
#include <vector>

#include "priceq/customers/detail/outcomes/distribution.hpp"
#include "priceq/numerics/exponential.hpp"

namespace priceq::customers::detail {

/// Whether a variance is more than the rounding error of a variable of this size.
template <class Real>
[[nodiscard]] bool varies(const Real& variance, const Real& mean) {
    constexpr double relative_rounding = 1e-13;
    return variance > square<Real>(relative_rounding * mean);
}

/// The root of a variance. At zero it has no derivative, and rounding may have pushed it below.
template <class Real>
[[nodiscard]] Real deviation_from(const Real& variance) {
    return variance <= 0 ? Real(0) : Real(sqrt(variance));
}

template <class Real>
[[nodiscard]] FlatOf<Real> product_of(const FlatOf<Real>& left, const Real* right) {
    return tabulated<Real>(left.size(), [&](Index i) -> Real { return left(i) * right[i]; });
}

/// A variable less its mean, so that second moments do not cancel.
template <class Real>
struct Centred {
    /// The weights must sum to one. Values past the last weight count for nothing.
    /// @param within the variance inside each state, or empty.
    Centred(const FlatOf<Real>& weights, const Real* values, FlatOf<Real> within = {})
        : mean(dot(weights, values)),
          deviation(tabulated<Real>(
              weights.size(),
              [values, centre = mean](Index i) -> Real { return values[i] - centre; })),
          weighted(product_of(weights, deviation.data())),
          unseen(std::move(within)),
          variance(dot(weighted, deviation.data()) +
                   (unseen.size() > 0 ? dot(weights, unseen.data()) : Real(0))) {}

    Real mean;
    FlatOf<Real> deviation;
    FlatOf<Real> weighted;  ///< Each deviation times its weight.
    FlatOf<Real> unseen;
    Real variance;
};

/// Sellers at one date, with these shares in each state, which may stop short of the largest
/// sizes. Payments at crossings count in the means alone.
template <class Real>
class CrossSection {
    FlatOf<Real> n_, flow_price_, unseen_covariance_;

public:
    CrossSection(const BasicSolution<Real>& s, const FlatOf<Real>& shares,
                 const FlatOf<Real>& unseen_variance)
        : n_(customer_counts<Real>(shares.size() / s.price.cols(), s.price.cols())),
          flow_price_(tabulated<Real>(
              shares.size(), [&](Index i) -> Real { return s.price(i) - s.crossing_payment(i); })),
          unseen_covariance_(unseen_variance.size() > 0 ? product_of(n_, unseen_variance.data())
                                                        : FlatOf<Real>()),
          size(shares, n_.data()),
          price(shares, flow_price_.data(), unseen_variance),
          sales(shares, product_of(n_, flow_price_.data()).data(),
                product_of(unseen_covariance_, n_.data())),
          covariance(dot(price.weighted, sales.deviation.data()) +
                     dot(unseen_covariance_, shares.data())),
          mean_price(dot(shares, s.price.data())),
          mean_sales(dot(product_of(n_, shares.data()), s.price.data())),
          mean_markup(dot(shares, s.markup.data())) {}

    void describe(BasicMoments<Real>& moments) const {
        moments.mean_size = size.mean;
        moments.size_sd = deviation_from(size.variance);
        moments.mean_price = mean_price;
        moments.price_dispersion = deviation_from(price.variance) / mean_price;
        moments.mean_markup = mean_markup;
        if (varies(sales.variance, sales.mean)) {
            moments.price_sales_slope = covariance / sales.variance;
        }
    }

    Centred<Real> size, price, sales;
    Real covariance, mean_price, mean_sales, mean_markup;
};

/// Sellers that are seen twice, a year apart. The arrays may stop short of the largest sizes.
template <class Real>
struct Survivors {
    FlatOf<Real> before;  ///< Their mass by first state.
    FlatOf<Real> after;   ///< Their mass by second state.
    FlatOf<Real> price;   ///< By second state: the sum of their first price deviations.
    FlatOf<Real> sales;   ///< By second state: the sum of their first sales deviations.
};

template <class Real>
void describe_changes(Survivors<Real> pairs, const CrossSection<Real>& all,
                      BasicMoments<Real>& moments) {
    const Real mass = sum(pairs.after.data(), pairs.after.size());
    if (!(mass > 0)) {
        return;
    }
    for (Index i = 0; i < pairs.after.size(); ++i) {
        pairs.before(i) /= mass;
        pairs.after(i) /= mass;
    }
    struct Change {
        Real first_variance, second_variance, covariance;
    };
    const auto change = [&](const Centred<Real>& variable, const FlatOf<Real>& carried) -> Change {
        const Centred<Real> first(pairs.before, variable.deviation.data(), variable.unseen);
        const Centred<Real> second(pairs.after, variable.deviation.data(), variable.unseen);
        return {first.variance, second.variance, dot(carried, second.deviation.data()) / mass};
    };
    const Change price = change(all.price, pairs.price);
    if (varies(price.first_variance, all.price.mean) &&
        varies(price.second_variance, all.price.mean)) {
        moments.price_autocorrelation =
            price.covariance / sqrt(price.first_variance * price.second_variance);
    }
    const Change sales = change(all.sales, pairs.sales);
    const Real growth = sales.first_variance + sales.second_variance - 2 * sales.covariance;
    moments.sales_growth_sd = deviation_from(growth) / all.mean_sales;
}

/// How many sizes hold more than this part of the second moment of size, beyond the first size.
template <class Real>
[[nodiscard]] Index populated_sizes(const BasicStateArray<Real>& shares, double part) {
    const Index count = shares.cols();
    const Real negligible = part * sum(shares.data() + count, shares.size() - count);
    Index sizes = shares.rows();
    while (sizes > 1 &&
           sum(&shares(sizes - 1, 0), count) * square(static_cast<double>(sizes)) <= negligible) {
        --sizes;
    }
    return sizes;
}

/// exp(Q) times each vector, or nothing if it cannot be had accurately.
template <class Real>
[[nodiscard]] std::vector<FlatOf<Real>> a_year_on(const numerics::BasicBlockTridiagonal<Real>& q,
                                                  std::vector<FlatOf<Real>> vectors) {
    if constexpr (std::same_as<Real, double>) {
        return numerics::exponential_action(q, std::move(vectors), 1);
    } else {
        // Other number types have no implicit method, and take some tens of times as long.
        constexpr double slowdown = 50;
        if (!(slowdown * q.fastest_rate() < product_budget(q.shared, q.levels()))) {
            return {};
        }
        for (FlatOf<Real>& vector : vectors) {
            vector = numerics::detail::uniformised(q, std::move(vector));
        }
        return vectors;
    }
}

/// The pair of states (i, j) has weight f_i exp(Q)[i, j]. Failure strikes every state alike, so
/// it is left out of Q. Sellers a year on are a part of the stationary distribution, so they do
/// not reach sizes that it leaves empty.
template <class Real>
[[nodiscard]] std::optional<Survivors<Real>> survivors(const BasicSolution<Real>& s,
                                                       const CrossSection<Real>& all) {
    // A stiff generator's errors are relative to all sellers, and would swamp a few survivors.
    constexpr double fewest_if_stiff = 1e-3;
    constexpr double fewest_in_range = 1e-280;
    const auto moves =
        seller_generator(s, populated_sizes(s.distribution, 4 * precision<Real>()), Real(0));
    const Index size = moves.size();
    std::vector<FlatOf<Real>> later =
        a_year_on(moves.transposed(),
                  {copied(s.distribution.data(), size), copied(all.price.weighted.data(), size),
                   copied(all.sales.weighted.data(), size)});
    const std::vector<FlatOf<Real>> survival = a_year_on(moves, {filled<Real>(size, 1)});
    const bool stiff = moves.fastest_rate() > numerics::detail::stiff_jumps;
    if (later.empty() || survival.empty() ||
        !(sum(later[0].data(), size) > (stiff ? fewest_if_stiff : fewest_in_range))) {
        return std::nullopt;
    }
    return Survivors<Real>{product_of(survival[0], s.distribution.data()), std::move(later[0]),
                           std::move(later[1]), std::move(later[2])};
}

template <class Real>
[[nodiscard]] BasicChainMoments<Real> chain_moments(const Process<Real>& process, bool one_year) {
    const FlatOf<Real>& pi = process.entrant_distribution;
    const FlatOf<Real> logs =
        tabulated<Real>(pi.size(), [&](Index k) -> Real { return log(process.levels(k)); });
    const Centred<Real> y(pi, logs.data());
    BasicChainMoments<Real> chain{.variance = y.variance};
    if (!varies(y.variance, y.mean)) {
        return chain;
    }
    chain.reversion =
        -dot(y.weighted, times(process.generator, y.deviation.data()).data()) / y.variance;
    if (!one_year) {
        return chain;
    }
    const FlatOf<Real> none = filled<Real>(pi.size(), 0);
    const numerics::BasicBlockTridiagonal<Real> moves{process.generator, none, none, none};
    const std::vector<FlatOf<Real>> later = a_year_on(moves.transposed(), {pi, y.weighted});
    if (!later.empty()) {
        const Centred<Real> next(later[0], logs.data());
        chain.autocorrelation =
            dot(later[1], next.deviation.data()) / sqrt(y.variance * next.variance);
    }
    return chain;
}

}  // namespace priceq::customers::detail
