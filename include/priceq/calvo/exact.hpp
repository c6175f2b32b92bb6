/// @file
/// The exact equilibrium of two or three firms, and the error of the locally linear one.
///
/// The equations have a ladder of smooth solutions, and a discretisation adds roots of its own. So
/// an answer must both continue from the one-shot game and survive refinement. Chebyshev grids are
/// tried first. Where rivals react strongly, grids amplify their own error, and Taylor series of
/// rising order take over; they also decide whether the branch ends.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>

#include "priceq/calvo/detail/nonlinear/branch.hpp"
#include "priceq/calvo/detail/nonlinear/collocation.hpp"
#include "priceq/calvo/higher_order.hpp"

namespace priceq::calvo {

/// The steady state of the untruncated game. After a failed solve the numbers are NaN.
struct ExactSolution {
    Parameters parameters{};
    double rival_gap = 0;                       ///< As given.
    double markup = detail::not_a_number();     ///< Price over marginal cost.
    double slope = detail::not_a_number();      ///< The reset rule's first derivatives, summed.
    double half_life = detail::not_a_number();  ///< In years.
    /// The price chosen, over marginal cost, when every rival charges markup (1 + rival_gap).
    double reset_price = detail::not_a_number();
    /// The locally linear equilibrium's markup; NaN if there is no such equilibrium.
    double local_markup = detail::not_a_number();
    double local_half_life = detail::not_a_number();        ///< Its half-life, in years.
    double local_markup_error = detail::not_a_number();     ///< local_markup/markup - 1.
    double local_half_life_error = detail::not_a_number();  ///< local_half_life/half_life - 1.
    int grid_points = 0;  ///< Chebyshev points for each price, or zero if a series gave the answer.
    int order = 0;        ///< The order of that series, or zero if a grid gave the answer.
    Diagnostics diagnostics{};
};

namespace detail {

/// What one discretisation makes of the equilibrium.
struct Estimate {
    double markup = not_a_number();
    double slope = not_a_number();
    double reset_price = not_a_number();

    Estimate() = default;
    template <class Game>
    Estimate(const Game& game, const Eigen::VectorXd& unknowns, double rival_gap)
        : markup(1 / (1 - game.lerner(unknowns))),
          slope(game.slope(unknowns)),
          reset_price(markup * game.reset(unknowns, rival_gap)) {}

    /// The largest relative difference in anything reported.
    [[nodiscard]] double distance(const Estimate& other) const {
        return largest_magnitude(Eigen::Array4d(markup / other.markup, slope / other.slope,
                                                (1 - slope) / (1 - other.slope),
                                                reset_price / other.reset_price) -
                                 1);
    }
};

/// Refines a solution until two discretisations agree. Each attempt returns whether it has settled
/// the matter, with an answer, a refusal or a cancellation.
class ExactSolver {
public:
    ExactSolver(const Options& options, ExactSolution& solution)
        : options_(options),
          solution_(solution),
          parameters_(solution.parameters),
          diagnostics_(solution.diagnostics) {}

    [[nodiscard]] bool try_grids(int points, int increment, int most_points) {
        const PriceBox box = price_box();
        CollocationGame coarse(parameters_, box, points);
        Options brief = options_;
        brief.max_iterations = std::min<int>(options_.max_iterations, 60);
        const numerics::Branch branch =
            follow(std::cref(coarse), coarse.one_shot_guess(), brief, diagnostics_);
        if (branch.status != Status::converged) {
            return branch.status == Status::cancelled;
        }
        Eigen::VectorXd unknowns = branch.unknowns;
        for (points += increment; points <= most_points; points += increment) {
            const CollocationGame fine(parameters_, box, points);
            const auto refined = numerics::Newton(std::cref(fine))
                                     .solve(fine.interpolate(coarse, unknowns), 1,
                                            {.tolerance = std::max<double>(1e-11, goal() / 100)});
            if (!refined) {
                return false;
            }
            const Estimate estimate(fine, *refined, solution_.rival_gap);
            const double change = estimate.distance({coarse, unknowns, solution_.rival_gap});
            if (!(change < 1e-3)) {
                return false;  // The coarse grid was too rough to vouch for the branch.
            }
            if (accept(estimate, change, fine.resets_are_optimal(*refined))) {
                solution_.grid_points = points;
                return true;
            }
            coarse = fine;
            unknowns = *refined;
        }
        return false;
    }

    [[nodiscard]] bool try_series() {
        const int highest = order_limit(parameters_.firms);
        Estimate previous;
        double previous_end = not_a_number();
        // Odd and even orders err in different ways, so they take turns.
        for (int order = 6 + highest % 3; order <= highest; order += 3) {
            const TaylorGame game(parameters_, order);
            const numerics::Branch branch =
                follow(std::cref(game), game.one_shot_guess(), options_, diagnostics_);
            if (branch.status == Status::cancelled || branch.status == Status::iteration_limit) {
                return true;
            }
            const double end =
                branch.status == Status::no_equilibrium ? branch.parameter : not_a_number();
            if (std::abs(end - previous_end) < 0.02 * end * (1 - end)) {
                fail_at_end_of_branch(parameters_, end, "the exact solution", diagnostics_);
                return true;
            }
            previous_end = end;
            if (branch.status != Status::converged) {
                previous = {};
                continue;
            }
            const Estimate estimate(game, branch.unknowns, solution_.rival_gap);
            if (accept(estimate, estimate.distance(previous), true)) {
                solution_.order = order;
                return true;
            }
            previous = estimate;
        }
        return false;
    }

    /// Whether the rivals' gap reaches past the prices over which demand is nearly polynomial.
    [[nodiscard]] bool box_is_stretched() const { return price_box().high - price_box().low > 2.1; }

    void give_up() {
        diagnostics_.residual = closest_;
        fail(diagnostics_, Status::not_certified,
             "The exact solver found no stable equilibrium that it can vouch for: neither finer "
             "grids nor higher orders agree to `tolerance`. Try a looser one, a smaller "
             "`rival_gap` or a lower `reset_rate`.");
    }

private:
    [[nodiscard]] double goal() const { return options_.tolerance.value_or(2e-7); }

    /// A box around the steady state that stops short of where sales cease, and holds the gap.
    [[nodiscard]] PriceBox price_box() const {
        const double unit = 1 / std::max<double>(parameters_.within_elasticity / 0.6,
                                                 parameters_.superelasticity / 0.5);
        const double gap = std::log1p(solution_.rival_gap) / unit;
        const double radius = std::max<double>(1, 0.55 * std::abs(gap));
        const double centre = std::copysign(std::max<double>(0, std::abs(gap) - radius), gap);
        return {unit, centre - radius, centre + radius};
    }

    [[nodiscard]] bool accept(const Estimate& estimate, double change, bool optimal) {
        closest_ = std::fmin(closest_, change);
        const bool confirmed = change <= goal() && optimal;
        if (!confirmed) {
            return false;
        }
        diagnostics_ = {
            .status = Status::converged, .iterations = diagnostics_.iterations, .residual = change};
        solution_.markup = estimate.markup;
        solution_.slope = estimate.slope;
        solution_.half_life = half_life(parameters_, estimate.slope);
        solution_.reset_price = estimate.reset_price;
        return true;
    }

    const Options& options_;
    ExactSolution& solution_;
    const Parameters& parameters_;
    Diagnostics& diagnostics_;
    double closest_ = not_a_number();  ///< The least disagreement seen.
};

}  // namespace detail

/// Like `solve_exact`, but a numerical failure comes back as a status.
[[nodiscard]] inline ExactSolution try_solve_exact(const Parameters& parameters,
                                                   double rival_gap = 0.01,
                                                   const Options& options = {}) {
    using namespace detail;
    require("firms", parameters.firms, at_least(2).at_most(3),
            "For more firms, use the higher-order solution.");
    validate(parameters);
    require("rival_gap", rival_gap, at_least(-0.1).at_most(0.1));
    validate(options);
    ExactSolution solution{.parameters = parameters, .rival_gap = rival_gap};
    ExactSolver solver(options, solution);
    const bool duopoly = parameters.firms == 2;
    const bool settled = (duopoly ? solver.try_grids(9, 4, 33) : solver.try_grids(7, 2, 17)) ||
                         solver.try_series() ||
                         (solver.box_is_stretched() &&
                          (duopoly ? solver.try_grids(25, 8, 65) : solver.try_grids(13, 4, 29)));
    if (!settled) {
        solver.give_up();
    }
    if (solution.diagnostics.converged()) {
        const Solution local = try_solve(parameters, {.method = options.method});
        solution.local_markup = local.markup;
        solution.local_half_life = local.half_life;
        solution.local_markup_error = local.markup / solution.markup - 1;
        solution.local_half_life_error = local.half_life / solution.half_life - 1;
    }
    return solution;
}

/// The smooth equilibrium that continues from the one-shot game as firms grow patient. Its
/// residual is the largest relative change in a result between the last two discretisations.
/// @param rival_gap in [-0.1, 0.1]: the rivals' distance from the steady state for `reset_price`.
/// @throws InvalidParameter, SolveError
[[nodiscard]] inline ExactSolution solve_exact(const Parameters& parameters,
                                               double rival_gap = 0.01,
                                               const Options& options = {}) {
    return detail::converged_or_throw(try_solve_exact(parameters, rival_gap, options));
}

}  // namespace priceq::calvo
