/// @file
/// The paper's method: backward induction with the expected value and the policies as cubic
/// splines.
///
/// Profits are not splined. They are tabulated on a grid several times as fine as the splines'
/// nodes, which also carries the distribution.
#pragma once

#include <algorithm>
#include <cmath>

#include "priceq/menu_cost/detail/game/best_response.hpp"
#include "priceq/menu_cost/detail/game/domain.hpp"
#include "priceq/menu_cost/detail/game/monitor.hpp"
#include "priceq/numerics/cubic_spline.hpp"

namespace priceq::menu_cost::detail {

/// A: takes a spline's node values to their expectations, integrating the shock over 100 points.
[[nodiscard]] inline MatrixXd spline_expectation(const Economy& economy, const EvenGrid& nodes) {
    const Eigen::ArrayXd shocks = Eigen::ArrayXd::LinSpaced(100, -6, 6);
    const Eigen::ArrayXd density = (-shocks.square() / 2).exp();
    MatrixXd expectation = MatrixXd::Zero(nodes.size, nodes.size);
    for (Index point = 0; point < shocks.size(); ++point) {
        const double fall = economy.drift + economy.parameters.shock_std * shocks[point];
        expectation +=
            density[point] * numerics::spline_matrix(nodes, nodes.nodes().array() - fall);
    }
    return expectation / density.sum();
}

/// The cost and density that go with a chance of repricing, found by bisection on the gain.
[[nodiscard]] inline Repricing repricing_with(const Economy& economy, double probability) {
    double low = 0;
    double high = 256 * economy.cost_scale;
    for (int halving = 0; halving < 44 && !economy.calvo(); ++halving) {
        const double middle = (low + high) / 2;
        (economy.reprice(middle).probability < probability ? low : high) = middle;
    }
    return economy.reprice(high);
}

class Collocation {
public:
    Collocation(const Economy& economy, const Options& options, Monitor& monitor)
        : economy_(economy), options_(options), monitor_(monitor), nodes_(choose_nodes()) {}

    [[nodiscard]] Game solve() {
        const double sigma = economy_.parameters.shock_std;
        const auto refinement = static_cast<Index>(std::clamp<double>(
            std::ceil(nodes_.step / sigma * (economy_.calvo() ? 1.5 : 3)), 1,
            static_cast<double>(node_limit(economy_)) / static_cast<double>(nodes_.size)));
        const Index size = (nodes_.size - 1) * refinement + 1;
        Game game(economy_, EvenGrid::with_size(nodes_.first, nodes_.last(), size), {},
                  options_.threads);
        const MatrixXd ahead = times(numerics::spline_matrix(nodes_, game.actions),
                                     spline_expectation(economy_, nodes_));
        value_ = MatrixXd::Zero(nodes_.size, economy_.has_rival ? nodes_.size : 1);
        reset_ = value_.array() + std::log(economy_.frictionless_markup);
        probability_ = value_.array() + 1;

        // M is brought up to date every few months, and the residual must then halve now and again.
        double milestone = std::numeric_limits<double>::infinity();
        for (int idle = 0; idle < 15; ++idle) {
            double residual = 0;
            for (int month = 0; month < 40; ++month) {
                residual = step_back(game, ahead, refinement);
                monitor_.record(residual);
            }
            if (!is_finite(residual)) {
                break;
            }
            const double before = game.aggregate_markup;
            evaluate_on(game);
            game.settle(std::max<double>(residual, options_.tolerance));
            if (residual <= options_.tolerance &&
                std::abs(game.aggregate_markup - before) <= 100 * options_.tolerance) {
                return game;
            }
            if (residual < milestone / 2) {
                milestone = residual;
                idle = 0;
            }
        }
        monitor_.give_up(Status::iteration_limit,
                         "Backward induction on splines cycles instead of converging. Set `method` "
                         "to auto, or change `nodes`, `min_log_markup` and `max_log_markup`.");
    }

    /// Sets a game's values and play to those of the splines.
    void evaluate_on(Game& game) const {
        const MatrixXd splines = numerics::spline_matrix(nodes_, game.states.nodes());
        const MatrixXd reset = on_both_axes(splines, reset_);
        const MatrixXd probability = on_both_axes(splines, probability_);
        game.value = on_both_axes(splines, value_);
        for (Index j = 0; j < game.columns(); ++j) {
            for (Index i = 0; i < game.rows(); ++i) {
                Choice& choice = game.play(i, j);
                choice.repricing = repricing_with(economy_, std::min<double>(probability(i, j), 1));
                set_reset(game.states, i, reset(i, j), choice.repricing.probability, choice);
            }
        }
    }

private:
    /// The paper's 25 nodes, or more where long tails or small shocks would leave them too sparse.
    [[nodiscard]] EvenGrid choose_nodes() const {
        const double sigma = economy_.parameters.shock_std;
        const Domain calm = calm_domain(economy_);
        const Domain domain = Domain{calm.low - sigma, calm.high + 2 * sigma}.overridden(options_);
        const bool automatic = !options_.min_log_markup && !options_.max_log_markup;
        if (options_.nodes || !automatic) {
            return EvenGrid::with_size(domain.low, domain.high, options_.nodes.value_or(25));
        }
        return EvenGrid::with_step(domain.low, domain.high, sigma * (economy_.has_rival ? 1 : 0.5),
                                   25, node_limit(economy_) / 2);
    }

    /// One month of backward induction at the nodes. Returns the largest change that it called for.
    double step_back(const Game& game, const MatrixXd& ahead, Index refinement) {
        constexpr double policy_step = 0.3;  // Full steps overshoot.
        const MatrixXd worth = game.profit_scale() * game.tables.profit +
                               economy_.discount_factor * on_both_axes(ahead, value_);
        MatrixXd value = value_;
        MatrixXd reset = reset_;
        MatrixXd probability = probability_;
        MatrixXd scale = value_;
        Responder responder(game, worth);
        Choice own;
        Choice rival;
        for (Index j = 0; j < value.cols(); ++j) {
            for (Index i = 0; i < value.rows(); ++i) {
                if (economy_.has_rival) {
                    set_reset(game.states, j * refinement, reset_(j, i), probability_(j, i), rival);
                }
                responder.respond(i * refinement, rival, own);
                value(i, j) = own.value;
                reset(i, j) = own.reset;
                probability(i, j) = own.repricing.probability;
                scale(i, j) = game.value_scale(i * refinement, j * refinement);
            }
        }
        const Index centre = nodes_.nearest(std::log(economy_.frictionless_markup));
        value.array() -= double{value(centre, economy_.has_rival ? centre : 0)};
        const double residual = largest_magnitude((value - value_).cwiseQuotient(scale)) +
                                largest_magnitude(reset - reset_) +
                                largest_magnitude(probability - probability_);
        value_ = value;
        reset_ += policy_step * (reset - reset_);
        probability_ += policy_step * (probability - probability_);
        return residual;
    }

    const Economy& economy_;
    const Options& options_;
    Monitor& monitor_;
    EvenGrid nodes_;
    MatrixXd value_;
    MatrixXd reset_;
    MatrixXd probability_;
};

}  // namespace priceq::menu_cost::detail
