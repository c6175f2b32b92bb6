/// @file
/// The stationary equilibrium in a number type other than `double`.
///
/// A solve in `double` settles existence, the cap and the errors. Newton steps with its factors
/// then supply the further digits or the derivatives, so no iteration is ever differentiated.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "priceq/customers/detail/entries.hpp"
#include "priceq/customers/detail/solvers/grid.hpp"

namespace priceq::customers::detail {

/// Newton's method with the slopes of a solution in `double`. By the envelope theorem the best
/// queues drop out of them:
///
///     (r I - Q) dY + (n + theta_{n+1}) dG = the surplus equation's error
///     sum_k pi_k (theta_1 dG - eta_1 dY_1) = the profit of entry
class NewtonSteps {
public:
    NewtonSteps(const Economy& economy, const Solution& solution)
        : start_(values_behind(economy, &solution)) {
        Bellman bellman(economy);
        bellman.evaluate(start_);
        factors_.factor(bellman.moves(), economy.parameters.discount_rate);
        exposure_ = tabulated(economy.customers.size(), [&](Index i) {
            return economy.customers(i) + bellman.tightness()(i + economy.states());
        });
        factors_.solve_in_place(exposure_.data());
        const Flat& pi = economy.productivity.entrant_distribution;
        entries_ = product_of(pi, bellman.meeting_rate().data());
        entry_slope_ = dot(pi, bellman.tightness().data()) + dot(entries_, exposure_.data());
    }

    /// Leaves `bellman` evaluated at the values returned.
    template <class Real>
    [[nodiscard]] BasicValues<Real> solve(BasicBellman<Real>& bellman) const {
        BasicValues<Real> values{
            tabulated<Real>(exposure_.size(), [&](Index i) { return Real(start_.surplus(i)); }),
            filled<Real>(1, start_.search_gain(0))};
        bellman.evaluate(values);
        for (int step = 0; step < numerics::detail::refinement_steps<Real>(); ++step) {
            const FlatOf<Real> change = numerics::detail::divided(factors_, bellman.error());
            Real profit = bellman.entry_profit();
            for (Index k = 0; k < entries_.size(); ++k) {
                profit += entries_(k) * change(k);
            }
            const Real gain = profit / entry_slope_;
            values.search_gain(0) += gain;
            for (Index i = 0; i < change.size(); ++i) {
                values.surplus(i) += change(i) - exposure_(i) * gain;
            }
            bellman.evaluate(values);
        }
        return values;
    }

private:
    Values start_;
    numerics::detail::BlockElimination<> factors_;
    Flat exposure_;  ///< -dY/dG.
    Flat entries_;   ///< pi eta_1.
    double entry_slope_ = 0;
};

template <class Real>
[[nodiscard]] BasicSolution<Real> solve_in(const BasicParameters<Real>& parameters,
                                           const NewtonSteps& newton, const Options& options,
                                           int iterations) {
    const BasicEconomy<Real> economy(parameters);
    BasicBellman<Real> bellman(economy);
    Diagnostics diagnostics;
    const bool by_paper = options.method == Method::value_iteration && !Autodiff<Real>;
    const BasicValues<Real> values =
        by_paper ? value_iteration(economy, vanishing_gain, options, bellman, diagnostics)
                 : newton.solve(bellman);
    if (!by_paper) {
        diagnostics.iterations = iterations;
        if (!finished(bellman.residual(), options, diagnostics)) {
            fail(diagnostics, Status::iteration_limit,
                 "Rounding errors keep the residual above `tolerance`. Loosen it.");
        }
    }
    if (diagnostics.converged()) {
        auto regimes = outcomes(economy, values, policy_of(economy, bellman), options, diagnostics);
        if (!regimes.empty()) {
            return std::move(regimes.front());
        }
    }
    return {.parameters = parameters, .diagnostics = std::move(diagnostics)};
}

/// The root of v B(v) = 1, from the one in `double`.
template <class Real>
[[nodiscard]] Real implied_utility(BasicParameters<Real> trial, double root,
                                   const NewtonSteps& newton) {
    const auto excess = [&](const Real& utility) -> Real {
        trial.utility = utility;
        // Only the last solve answers to the user's tolerance.
        const Options rough{.tolerance = 0.5, .one_year_moments = false};
        return utility * solve_in(trial, newton, rough, 0).active_buyers - 1;
    };
    if constexpr (Autodiff<Real>) {
        return implicit_root<Real>(root, excess);
    } else {
        constexpr double relative_step = 1e-9;  // Each step then gains as many digits.
        Real utility = root;
        const Real step = utility * relative_step;
        const Real slope = (excess(utility + step) - excess(utility)) / step;
        for (int count = 0; count < numerics::detail::refinement_steps<Real>(); ++count) {
            utility -= excess(utility) / slope;
        }
        return utility;
    }
}

template <RealNumber Real>
BasicSolution<Real> find_equilibrium_in(const BasicParameters<Real>& parameters,
                                        const Options& options) {
    if (parameters.match_search > 0) {
        throw InvalidParameter("match_search",
                               "must be zero for exact derivatives or further digits: the markets "
                               "with search on the match are solved in double alone.");
    }
    Options in_double_only = options;
    in_double_only.method = Method::policy_iteration;
    in_double_only.tolerance = Options{}.tolerance;
    in_double_only.one_year_moments = options.one_year_moments && options.estimate_errors;
    const Solution first = find_equilibrium(in_double(parameters), {}, in_double_only);
    if (!first.diagnostics.converged()) {
        return {.parameters = parameters, .diagnostics = first.diagnostics};
    }
    const NewtonSteps newton(Economy(first.parameters), first);
    BasicParameters<Real> found = parameters;
    found.max_size = first.parameters.max_size;
    if (parameters.endogenous_utility) {
        found.utility = implied_utility(found, first.parameters.utility, newton);
    }
    BasicSolution<Real> solution = solve_in(found, newton, options, first.diagnostics.iterations);
    if (options.estimate_errors && solution.diagnostics.converged()) {
        solution.error = first.error;
        solution.diagnostics.warnings = first.diagnostics.warnings;
    }
    return solution;
}

}  // namespace priceq::customers::detail
