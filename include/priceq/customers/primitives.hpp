/// @file
/// A user's own cost function, matching function or productivity process.
///
/// Each is compiled into one loop over the states, which the solver then calls as it calls the
/// paper's forms.
#pragma once

#include <concepts>
#include <functional>
#include <optional>

#include "priceq/customers/detail/own_primitives.hpp"
#include "priceq/customers/parameters.hpp"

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

/// Holds any CostFunction, or nothing.
struct Cost {
    /// Leaves the cost to `Parameters`.
    Cost() = default;

    /// Keeps a copy of the function.
    template <CostFunction C>
    Cost(C cost)
        : tabulate([cost](int max_size, const Eigen::ArrayXd& productivity) {
              return detail::cost_table(cost, max_size, productivity);
          }) {}

    /// For the solver.
    std::function<detail::CostTable<double>(int, const Eigen::ArrayXd&)> tabulate{};
};

/// Holds any MatchingFunction, or nothing.
struct Matching {
    /// Leaves matching to `Parameters`.
    Matching() = default;

    /// Keeps a copy of the function.
    /// @throws InvalidParameter if the function fails a check of its shape and derivative.
    template <MatchingFunction M>
    Matching(M matching) : recruit(detail::recruiting(matching)) {}

    /// For the solver.
    detail::Recruiting<double> recruit{};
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
