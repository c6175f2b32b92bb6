/// @file
/// A user's own cost function, matching function or productivity process.
///
/// Each is compiled into one loop over the states, which the solver then calls as it calls the
/// paper's forms.
#pragma once

#include <cmath>
#include <concepts>
#include <functional>
#include <optional>

#include "priceq/customers/parameters.hpp"
#include "priceq/numerics/detail/kernels/power.hpp"
#include "priceq/numerics/roots.hpp"

namespace priceq::customers {

/// The flow cost of serving n customers at productivity z. A lambda will do. Markups use its
/// member `marginal(n, z)` if it has one, and otherwise a finite difference in n.
template <class C>
concept CostFunction = requires(const C& cost, double customers, double productivity) {
    { cost(customers, productivity) } -> std::convertible_to<double>;
};

/// The rate eta at which a seller gains a customer when theta buyers queue per seller, and its
/// derivative. The rate must rise from zero and be strictly concave. An optional member
/// `tightness(slope)`, the inverse of `slope` and zero where there is none, saves a root search.
template <class M>
concept MatchingFunction = requires(const M& matching, double tightness) {
    { matching.rate(tightness) } -> std::convertible_to<double>;
    { matching.slope(tightness) } -> std::convertible_to<double>;
};

namespace detail {

/// A value per state, with the states of one size together: entry (n - 1) K + k.
using Flat = Eigen::ArrayXd;

struct CostTable {
    Flat total;
    Flat marginal;
};

/// Given D / G, a customer's worth in years of search, sets the theta that maximises
/// eta(theta) D - G theta, and its eta. The arrays have one size.
using Recruiting = std::function<void(const Flat& worth, Flat& tightness, Flat& meeting_rate)>;

template <CostFunction C>
[[nodiscard]] double marginal_cost(const C& cost, double n, double z) {
    if constexpr (requires { cost.marginal(n, z); }) {
        return cost.marginal(n, z);
    } else {
        const double h = n / 1024;
        const auto rise = [&](double step) { return cost(n + step, z) - cost(n - step, z); };
        return (8 * rise(h) - rise(2 * h)) / (12 * h);
    }
}

/// The theta at which eta'(theta) = 1 / worth, or zero if even the first buyer is not worth it.
template <MatchingFunction M>
[[nodiscard]] double best_tightness(const M& matching, double worth) {
    if constexpr (requires { matching.tightness(worth); }) {
        return matching.tightness(1 / worth);
    } else {
        const auto excess = [&](double log_tightness) {
            return 1 - 2 / (1 + worth * matching.slope(std::exp(log_tightness)));
        };
        const double side = excess(0) > 0 ? 1 : -1;
        double inner = 0;
        double outer = side;
        while (side * excess(outer) > 0) {
            if (std::abs(outer) > 200) {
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
template <MatchingFunction M>
void validate_matching(const M& matching) {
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
        insist(std::abs(difference - slope) <= 1e-5 * std::abs(slope) + 1e-9,
               "has a slope that is not the derivative of its rate");
        insist(
            slope > 0 && matching.slope(2 * theta) < slope && matching.rate(theta) >= theta * slope,
            "must rise from zero and be strictly concave, but does not");
        insist(std::abs(matching.slope(best_tightness(matching, 1 / slope)) / slope - 1) <= 1e-8,
               "has a tightness that is not the inverse of its slope");
    }
}

/// The paper's eta = theta^gamma. Then theta = (gamma D / G)^(1 / (1 - gamma)).
[[nodiscard]] inline Recruiting cobb_douglas(double gamma) {
    return [gamma](const Flat& worth, Flat& tightness, Flat& meeting_rate) {
        numerics::detail::positive_power(worth, gamma, gamma / (1 - gamma), meeting_rate);
        for (Index i = 0; i < worth.size(); ++i) {
            tightness(i) = gamma * std::abs(worth(i)) * meeting_rate(i);
        }
    };
}

}  // namespace detail

/// Holds any CostFunction, or nothing.
struct Cost {
    Cost() = default;

    template <CostFunction C>
    Cost(C cost)
        : tabulate([cost](int max_size, const Eigen::ArrayXd& productivity) {
              const Eigen::Index states = productivity.size();
              detail::CostTable table{detail::Flat(max_size * states),
                                      detail::Flat(max_size * states)};
              for (Eigen::Index i = 0; i < table.total.size(); ++i) {
                  const Eigen::Index size = i / states + 1;
                  const auto n = static_cast<double>(size);
                  table.total(i) = cost(n, productivity(i % states));
                  table.marginal(i) = detail::marginal_cost(cost, n, productivity(i % states));
              }
              return table;
          }) {}

    /// For the solver.
    std::function<detail::CostTable(int, const Eigen::ArrayXd&)> tabulate{};
};

/// Holds any MatchingFunction, or nothing.
struct Matching {
    Matching() = default;

    /// @throws InvalidParameter if the function fails a check of its shape and derivative.
    template <MatchingFunction M>
    Matching(M matching)
        : recruit([matching](const detail::Flat& worth, detail::Flat& theta, detail::Flat& eta) {
              for (Eigen::Index i = 0; i < worth.size(); ++i) {
                  theta(i) = worth(i) > 0 ? detail::best_tightness(matching, worth(i)) : 0;
                  eta(i) = theta(i) == 0 ? 0 : matching.rate(theta(i));
              }
          }) {
        detail::validate_matching(matching);
    }

    /// For the solver.
    detail::Recruiting recruit{};
};

/// A productivity process.
struct Productivity {
    Eigen::ArrayXd levels{};      ///< z > 0 in each state.
    Eigen::MatrixXd generator{};  ///< Jump rates from row to column. The diagonal is ignored.
    /// Probabilities of an entrant's state. If empty, the generator's stationary law.
    Eigen::ArrayXd entrant_distribution{};
};

/// What replaces the default forms. Whatever is left out follows `Parameters`.
struct Primitives {
    Cost cost{};          ///< Replaces `cost_scale` and `cost_curvature`.
    Matching matching{};  ///< Replaces `matching_elasticity`.
    /// Replaces the `productivity_` parameters and `discretization`.
    std::optional<Productivity> productivity{};
};

}  // namespace priceq::customers
