/// @file
/// Collocation for the paper's own economy in any number type: its demand, its uniform costs or
/// Calvo lottery, its distribution and its moments, all in plain loops.
///
/// The same problem is first solved in `double`, which checks the input, and supplies the
/// certificate, the warnings and the errors of the grid. More digits would change none of those.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "priceq/menu_cost/detail/entries.hpp"
#include "priceq/menu_cost/detail/game/moments.hpp"
#include "priceq/menu_cost/detail/splines/induction.hpp"

namespace priceq::menu_cost::detail {

template <RealNumber Real>
class PapersEconomy {
public:
    using Matrix = MatrixOf<Real>;

    PapersEconomy(const BasicParameters<Real>& parameters, const EvenGrid& states)
        : parameters_(parameters), states_(states) {
        using std::exp, std::log, std::pow;
        const bool has_rival = parameters.market == Market::duopoly;
        const Real& eta = parameters.within_elasticity;
        theta_ = has_rival ? parameters.across_elasticity : eta;
        drift_ = log(1 + parameters.annual_inflation) / 12;
        beta_ = pow(parameters.annual_discount_factor, Real(1) / 12);
        const Index size = states.size;
        x_ = VectorOf<Real>::LinSpaced(size, 0, Real(size - 1)).array() * Real(states.step) +
             Real(states.first);
        profit_ = index_term_ = Matrix(size, has_rival ? size : 1);
        arrivals_.resize(size, size);
        for (Index i = 0; i < size; ++i) {
            const Real appeal = exp((1 - eta) * x_[i]);
            for (Index j = 0; j < profit_.cols(); ++j) {
                const Real mean = (appeal + exp((1 - eta) * x_[has_rival ? j : i])) / 2;
                index_term_(i, j) = pow(mean, (1 - theta_) / (1 - eta));
                profit_(i, j) = index_term_(i, j) * appeal / mean * (1 - exp(-x_[i]));
            }
            for (Index next = 0; next < size; ++next) {
                const Real shock = (x_[i] - drift_ - x_[next]) / parameters.shock_std;
                arrivals_(next, i) = exp(-shock * shock / 2);
            }
            arrivals_.col(i) /= Real(arrivals_.col(i).sum());
        }
        const Index centre = states.nearest(std::log(static_cast<double>(frictionless_markup())));
        distribution_ = Matrix::Zero(size, profit_.cols());
        distribution_(centre, has_rival ? centre : 0) = 1;
    }

    [[nodiscard]] SplineProblem<Real> problem() const {
        return {.shock_std = parameters_.shock_std,
                .drift = drift_,
                .discount_factor = beta_,
                .frictionless_markup = frictionless_markup(),
                .profit = profit_,
                .profit_scale = [this](const Real& markup) { return profit_scale(markup); },
                .reprice =
                    [this](const Real& gain) {
                        const Real chance = feasible(gain / parameters_.max_menu_cost);
                        return std::pair<Real, Real>(chance, cost_paid(chance));
                    }};
    }

    /// Makes L stationary under a policy on the states, and returns M. NaN if that fails.
    Real settle(SplinePolicy<Real> policy, double tolerance) {
        using std::abs, std::pow;
        constexpr int most_months = 100'000;
        policy_ = std::move(policy);
        policy_.probability =
            policy_.probability.unaryExpr([&](const Real& g) { return feasible(g); });
        for (int month = 0; month < most_months; ++month) {
            reprice();
            const Real mean_term = after_.cwiseProduct(index_term_).sum();
            const Real earlier = std::exchange(markup_, pow(mean_term, 1 / (1 - theta_)));
            const Matrix before = std::exchange(distribution_, on_both_axes(arrivals_, after_));
            distribution_ /= Real(distribution_.sum());
            if (largest_magnitude(distribution_ - before) + abs(markup_ - earlier) <= tolerance) {
                return markup_;
            }
        }
        return not_a_number<Real>();
    }

    /// Sets the moments and the tables, after `settle`.
    void describe(const Economy& economy, BasicSolution<Real>& solution) const {
        const Matrix resets = policy_.reset.array() * Real(states_.step) + Real(states_.first);
        BasicChangeSums<Real> changes;
        solution.menu_cost_paid = 0;
        for (Index state = 0; state < resets.size(); ++state) {
            const Real& chance = policy_.probability(state);
            changes.add(resets(state) - x_[state % x_.size()], distribution_(state) * chance);
            solution.menu_cost_paid += distribution_(state) * cost_paid(chance);
        }
        correct_at_zero(economy, states_, resets, distribution_, changes);
        describe_changes(changes, solution);
        solution.aggregate_markup = markup_;
        solution.frictionless_markup = frictionless_markup();
        describe_markups(x_, after_.rowwise().sum(), solution);
        const Real profit = profit_scale(markup_) * after_.cwiseProduct(profit_).sum();
        solution.firm_value = (profit - solution.menu_cost_paid) / (1 - beta_);
        solution.temperature = 0;
        solution.log_markups = x_;
        solution.reset_log_markup = resets;
        solution.repricing_probability = policy_.probability;
        solution.distribution = distribution_;
        solution.value =
            policy_.value.array() +
            Real(solution.firm_value - policy_.value.cwiseProduct(distribution_).sum());
    }

private:
    [[nodiscard]] bool calvo() const { return parameters_.friction == Friction::calvo; }
    [[nodiscard]] Real feasible(const Real& chance) const {
        return calvo() ? parameters_.adjustment_probability : std::clamp<Real>(chance, 0, 1);
    }
    [[nodiscard]] Real cost_paid(const Real& chance) const {
        return calvo() ? Real(0) : Real(parameters_.max_menu_cost * chance * chance / 2);
    }
    [[nodiscard]] Real frictionless_markup() const {
        const Real elasticity = (parameters_.within_elasticity + theta_) / 2;
        return elasticity / (elasticity - 1);
    }
    [[nodiscard]] Real profit_scale(const Real& markup) const {
        using std::pow;
        return parameters_.firm_revenue * pow(markup, theta_ - 1);
    }

    /// The weight of each node in the markup that the firm in state (i, j) will charge.
    [[nodiscard]] VectorOf<Real> move(Index i, Index j) const {
        const LocalWeights<Real> reset(policy_.reset(i, j), states_.size);
        VectorOf<Real> weights = VectorOf<Real>::Zero(states_.size);
        weights.template segment<stencil_size>(reset.first) =
            policy_.probability(i, j) * reset.weights;
        weights[i] += 1 - policy_.probability(i, j);
        return weights;
    }

    void reprice() {
        after_.setZero(profit_.rows(), profit_.cols());
        for (Index j = 0; j < after_.cols(); ++j) {
            for (Index i = 0; i < after_.rows(); ++i) {
                const VectorOf<Real> own = distribution_(i, j) * move(i, j);
                const VectorOf<Real> rival =
                    after_.cols() > 1 ? move(j, i) : VectorOf<Real>::Ones(1);
                for (Index node = 0; node < rival.size(); ++node) {
                    if (rival[node] != 0) {
                        after_.col(node) += rival[node] * own;
                    }
                }
            }
        }
    }

    BasicParameters<Real> parameters_;
    EvenGrid states_;
    Real theta_;
    Real drift_;
    Real beta_;
    VectorOf<Real> x_;
    Matrix profit_;
    Matrix index_term_;
    Matrix arrivals_;  ///< K'.
    SplinePolicy<Real> policy_;
    Matrix distribution_;
    Matrix after_;  ///< The masses after repricing.
    Real markup_ = 0;
};

template <RealNumber Real>
[[nodiscard]] Parameters in_double(const BasicParameters<Real>& exact) {
    const auto plain = [](const Real& number) { return static_cast<double>(number); };
    return {.market = exact.market,
            .friction = exact.friction,
            .within_elasticity = plain(exact.within_elasticity),
            .across_elasticity = plain(exact.across_elasticity),
            .max_menu_cost = plain(exact.max_menu_cost),
            .adjustment_probability = plain(exact.adjustment_probability),
            .shock_std = plain(exact.shock_std),
            .annual_inflation = plain(exact.annual_inflation),
            .annual_discount_factor = plain(exact.annual_discount_factor),
            .firm_revenue = plain(exact.firm_revenue),
            .firms = exact.firms};
}

/// The options for the solve in `double`. @throws InvalidParameter
template <RealNumber Real>
[[nodiscard]] Options twin_options(const BasicParameters<Real>& parameters, Options options) {
    constexpr int roundings = 1000;  // That a residual may gather.
    const std::string_view why = "Other number types than double solve the paper's own economy.";
    require("min_menu_cost", parameters.min_menu_cost, at_least(0).at_most(0), why);
    require("free_repricing_probability", parameters.free_repricing_probability,
            at_least(0).at_most(0), why);
    require("tolerance", options.tolerance,
            at_least(roundings * static_cast<double>(std::numeric_limits<Real>::epsilon())));
    if (options.method != Method::automatic && options.method != Method::collocation) {
        throw InvalidParameter("method", "must be auto or collocation for this number type.");
    }
    options.method = Method::collocation;
    options.tolerance = std::max<double>(options.tolerance, Options().tolerance);
    return options;
}

template <RealNumber Real>
BasicSolution<Real> collocate(const BasicParameters<Real>& parameters, const Options& options) {
    const Options coarse = twin_options(parameters, options);
    const Economy economy = checked_economy(in_double(parameters), coarse);
    const Solution twin = find_equilibrium(economy, coarse);
    BasicSolution<Real> solution{.parameters = parameters,
                                 .method = Method::collocation,
                                 .exploitability = Real(twin.exploitability),
                                 .max_exploitability = Real(twin.max_exploitability),
                                 .diagnostics = twin.diagnostics};
    if (!twin.diagnostics.converged()) {
        return solution;
    }
    const SplineGrids grids(economy, coarse);
    PapersEconomy<Real> papers(parameters, grids.fine);
    SplineInduction<Real> induction(grids, papers.problem(), twin.game->value_scale);
    Monitor monitor(options);
    try {
        Real markup = 0;
        induction.solve(options.tolerance, monitor, [&](double accuracy) {
            return markup = papers.settle(induction.on(grids.fine), accuracy);
        });
        const double largest_gap = 1e4 * coarse.tolerance;  // What slow convergence can leave.
        if (!(std::abs(static_cast<double>(markup) - twin.aggregate_markup) < largest_gap)) {
            monitor.give_up(Status::not_certified,
                            "This number type reached another answer than the one certified in "
                            "double. Move `min_log_markup` and `max_log_markup` outwards.");
        }
    } catch (const SolveError& error) {
        solution.diagnostics = error.diagnostics();
        return solution;
    }
    papers.describe(economy, solution);
    solution.firm_value = is_finite(twin.firm_value) ? solution.firm_value : Real(twin.firm_value);
    solution.diagnostics.iterations = monitor.diagnostics.iterations;
    solution.diagnostics.residual = monitor.diagnostics.residual;
    solution.game = twin.game;
    solution.error = twin.error;
    solution.lotteries = twin.lotteries;
    return solution;
}

}  // namespace priceq::menu_cost::detail
