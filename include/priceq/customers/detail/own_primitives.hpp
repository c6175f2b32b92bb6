/// @file
/// Turns a user's cost or matching function into the loops over states that the solver calls.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <string_view>

#include "priceq/customers/detail/names.hpp"
#include "priceq/numerics/roots.hpp"

namespace priceq::customers::detail {

template <class Real>
struct CostTable {
    FlatOf<Real> total;
    FlatOf<Real> marginal;
};

/// Given D / G, a customer's worth in years of search, sets the theta that maximises
/// eta(theta) D - G theta, and its eta. The arrays have one size.
template <class Real>
using Recruiting = std::function<void(const FlatOf<Real>& worth, FlatOf<Real>& tightness,
                                      FlatOf<Real>& meeting_rate)>;

template <class C>
[[nodiscard]] double marginal_cost(const C& cost, double n, double z) {
    if constexpr (requires { cost.marginal(n, z); }) {
        return cost.marginal(n, z);
    } else {
        // The step at which a fourth-order difference loses as much to rounding as to curvature.
        const double h = n / 1024;
        const auto rise = [&](double step) { return cost(n + step, z) - cost(n - step, z); };
        return (8 * rise(h) - rise(2 * h)) / (12 * h);
    }
}

/// The theta at which eta'(theta) = 1 / worth, or zero if even the first buyer is not worth it.
template <class M>
[[nodiscard]] double best_tightness(const M& matching, double worth) {
    if constexpr (requires { matching.tightness(worth); }) {
        return matching.tightness(1 / worth);
    } else {
        // Beyond this, a queue counts as empty or endless.
        constexpr double largest_log_tightness = 200;
        const auto excess = [&](double log_tightness) {
            return 1 - 2 / (1 + worth * matching.slope(std::exp(log_tightness)));
        };
        const double side = excess(0) > 0 ? 1 : -1;
        double inner = 0;
        double outer = side;
        while (side * excess(outer) > 0) {
            if (std::abs(outer) > largest_log_tightness) {
                return side > 0 ? not_a_number() : 0;
            }
            inner = outer;
            outer *= 2;
        }
        // Shifted away from zero, where a relative tolerance could not be met.
        const auto shifted = [&](double x) { return excess(x - side); };
        const double low = std::min<double>(inner, outer) + side;
        const double high = std::max<double>(inner, outer) + side;
        return std::exp(numerics::find_root(shifted, low, high).value - side);
    }
}

/// Catches the usual slips: a wrong derivative, a wrong inverse, or a rate that is not concave.
template <class M>
void validate_matching(const M& matching) {
    // Loose enough for the error of a central difference, and of a root search.
    constexpr double slope_tolerance = 1e-5;
    constexpr double inverse_tolerance = 1e-8;
    for (const double theta : {0.01, 0.1, 0.5}) {
        const double slope = matching.slope(theta);
        const double h = 1e-4 * theta;
        const double difference = (matching.rate(theta + h) - matching.rate(theta - h)) / (2 * h);
        const auto insist = [&](bool holds, std::string_view complaint) {
            if (!holds) {
                throw InvalidParameter("matching",
                                       message(complaint, " at tightness ", theta, "."));
            }
        };
        insist(std::abs(difference - slope) <= slope_tolerance * std::abs(slope) + 1e-9,
               "has a slope that is not the derivative of its rate");
        insist(
            slope > 0 && matching.slope(2 * theta) < slope && matching.rate(theta) >= theta * slope,
            "must rise from zero and be strictly concave, but does not");
        insist(std::abs(matching.slope(best_tightness(matching, 1 / slope)) / slope - 1) <=
                   inverse_tolerance,
               "has a tightness that is not the inverse of its slope");
    }
}

template <class C>
[[nodiscard]] CostTable<double> cost_table(const C& cost, int max_size, const Flat& productivity) {
    const Index states = productivity.size();
    CostTable<double> table{Flat(max_size * states), Flat(max_size * states)};
    for (Index i = 0; i < table.total.size(); ++i) {
        const Index size = i / states + 1;
        const auto n = static_cast<double>(size);
        table.total(i) = cost(n, productivity(i % states));
        table.marginal(i) = marginal_cost(cost, n, productivity(i % states));
    }
    return table;
}

template <class M>
[[nodiscard]] Recruiting<double> recruiting(const M& matching) {
    validate_matching(matching);
    return [matching](const Flat& worth, Flat& theta, Flat& eta) {
        for (Index i = 0; i < worth.size(); ++i) {
            theta(i) = worth(i) > 0 ? best_tightness(matching, worth(i)) : 0;
            eta(i) = theta(i) == 0 ? 0 : matching.rate(theta(i));
        }
    };
}

}  // namespace priceq::customers::detail
