/// @file
/// Refines the untruncated game until two discretisations agree.
///
/// Chebyshev grids are tried first. Where rivals react strongly, grids amplify their own error, and
/// Taylor series of rising order take over; they also decide whether the branch ends.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>

#include "priceq/calvo/detail/local/solver.hpp"
#include "priceq/calvo/detail/nonlinear/branch.hpp"
#include "priceq/calvo/detail/nonlinear/collocation.hpp"
#include "priceq/calvo/detail/nonlinear/taylor_game.hpp"
#include "priceq/calvo/types/nonlinear.hpp"

namespace priceq::calvo::detail {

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

/// Chebyshev points for each price, from the first grid to the last.
struct GridLadder {
    int first;
    int increment;
    int last;
};

/// The grids for a number of firms. The unknowns of three firms grow with the points' square.
struct GridPlan {
    GridLadder usual;
    GridLadder stretched;  ///< A last resort, where the rivals' gap has widened the box.
};

inline constexpr GridPlan duopoly_grids{.usual = {.first = 9, .increment = 4, .last = 33},
                                        .stretched = {.first = 25, .increment = 8, .last = 65}};
inline constexpr GridPlan triopoly_grids{.usual = {.first = 7, .increment = 2, .last = 17},
                                         .stretched = {.first = 13, .increment = 4, .last = 29}};

/// Refines a solution until two discretisations agree. Each attempt returns whether it has settled
/// the matter, with an answer, a refusal or a cancellation.
class ExactSolver {
public:
    ExactSolver(const Options& options, ExactSolution& solution)
        : options_(options),
          solution_(solution),
          parameters_(solution.parameters),
          diagnostics_(solution.diagnostics) {}

    [[nodiscard]] bool try_grids(const GridLadder& ladder) {
        const PriceBox box = price_box();
        CollocationGame coarse(parameters_, box, ladder.first);
        Options brief = options_;
        brief.max_iterations = std::min<int>(options_.max_iterations, most_steps_on_a_grid);
        const numerics::Branch branch =
            follow(std::cref(coarse), coarse.one_shot_guess(), brief, diagnostics_);
        if (branch.status != Status::converged) {
            return branch.status == Status::cancelled;
        }
        const double newton_goal = std::max<double>(finest_newton_step, newton_share * goal());
        Eigen::VectorXd unknowns = branch.unknowns;
        for (int points = ladder.first + ladder.increment; points <= ladder.last;
             points += ladder.increment) {
            const CollocationGame fine(parameters_, box, points);
            const auto refined =
                numerics::Newton(std::cref(fine))
                    .solve(fine.interpolate(coarse, unknowns), 1, {.tolerance = newton_goal});
            if (!refined) {
                return false;
            }
            const Estimate estimate(fine, *refined, solution_.rival_gap);
            const Estimate previous(coarse, unknowns, solution_.rival_gap);
            if (!(estimate.distance(previous) < same_branch_within)) {
                return false;
            }
            if (accept(estimate, previous, fine.resets_are_optimal(*refined))) {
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
        for (int order = lowest_order + highest % order_stride; order <= highest;
             order += order_stride) {
            const TaylorGame game(parameters_, order);
            const numerics::Branch branch =
                follow(std::cref(game), game.one_shot_guess(), options_, diagnostics_);
            if (branch.status == Status::cancelled || branch.status == Status::iteration_limit) {
                return true;
            }
            const double end =
                branch.status == Status::no_equilibrium ? branch.parameter : not_a_number();
            if (std::abs(end - previous_end) < same_end_within * end * (1 - end)) {
                fail_at_end_of_branch(parameters_, end, "the exact solution", diagnostics_);
                return true;
            }
            previous_end = end;
            if (branch.status != Status::converged) {
                previous = {};
                continue;
            }
            const Estimate estimate(game, branch.unknowns, solution_.rival_gap);
            if (accept(estimate, previous, true)) {
                solution_.order = order;
                return true;
            }
            previous = estimate;
        }
        return false;
    }

    /// Whether the rivals' gap reaches past the prices over which demand is nearly polynomial.
    [[nodiscard]] bool box_is_stretched() const {
        return price_box().high - price_box().low > stretched_above;
    }

    void give_up() {
        diagnostics_.residual = closest_;
        fail(diagnostics_, Status::not_certified,
             "The exact solver found no stable equilibrium that it can vouch for: neither finer "
             "grids nor higher orders agree to `tolerance`. Try a looser one, a smaller "
             "`rival_gap` or a lower `reset_rate`.");
    }

private:
    /// A fifth of the six digits that the answer is to have.
    static constexpr double default_goal = 2e-7;
    /// Newton's method stops at this share of the goal, or where rounding would stop it.
    static constexpr double newton_share = 0.01;
    static constexpr double finest_newton_step = 1e-11;
    /// A branch that takes more steps is near its end, which the series place better.
    static constexpr int most_steps_on_a_grid = 60;
    /// If refinement changes more than this, the coarse grid cannot vouch for the branch.
    static constexpr double same_branch_within = 1e-3;
    /// Lower orders can have roots that approximate nothing.
    static constexpr int lowest_order = 6;
    /// Odd and even orders err in different ways, so an odd stride lets them take turns.
    static constexpr int order_stride = 3;
    /// Two orders agree on the branch's end if its log odds differ by less.
    static constexpr double same_end_within = 0.02;
    /// The box's half-width in log prices is at most these over eta and over theta. Narrower boxes
    /// diverge, and sales cease at one over theta.
    static constexpr double reach_by_elasticity = 0.6;
    static constexpr double reach_by_curvature = 0.5;
    /// A box that holds a far gap has this half-width per unit of the gap, to hold zero as well.
    static constexpr double reach_by_gap = 0.55;
    /// The usual box is two units wide.
    static constexpr double stretched_above = 2.1;

    [[nodiscard]] double goal() const { return options_.tolerance.value_or(default_goal); }

    [[nodiscard]] Headlines headlines(const Estimate& estimate) const {
        const double lag = half_life(parameters_, estimate.slope);
        return {{"markup", estimate.markup},
                {"slope", estimate.slope},
                {"half_life", lag},
                {"halving_time", halving_time(lag)},
                {"reset_price", estimate.reset_price}};
    }

    /// A box around the steady state that stops short of where sales cease, and holds the gap.
    [[nodiscard]] PriceBox price_box() const {
        const double unit =
            1 / std::max<double>(parameters_.within_elasticity / reach_by_elasticity,
                                 parameters_.superelasticity / reach_by_curvature);
        const double gap = std::log1p(solution_.rival_gap) / unit;
        const double radius = std::max<double>(1, reach_by_gap * std::abs(gap));
        const double centre = std::copysign(std::max<double>(0, std::abs(gap) - radius), gap);
        return {unit, centre - radius, centre + radius};
    }

    [[nodiscard]] bool accept(const Estimate& estimate, const Estimate& previous, bool optimal) {
        const double change = estimate.distance(previous);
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
        solution_.halving_time = halving_time(solution_.half_life);
        solution_.reset_price = estimate.reset_price;
        if (options_.estimate_errors) {
            solution_.error = estimate_errors(
                headlines(estimate), {{"Lower `tolerance`.", headlines(previous)}}, diagnostics_);
        }
        return true;
    }

    const Options& options_;
    ExactSolution& solution_;
    const Parameters& parameters_;
    Diagnostics& diagnostics_;
    double closest_ = not_a_number();  ///< The least disagreement seen.
};

PRICEQ_DETAIL_ENTRY ExactSolution find_exact(const Parameters& parameters, double rival_gap,
                                             const Options& options) {
    ExactSolution solution{.parameters = parameters, .rival_gap = rival_gap};
    ExactSolver solver(options, solution);
    const GridPlan& grids = parameters.firms == 2 ? duopoly_grids : triopoly_grids;
    const bool settled = solver.try_grids(grids.usual) || solver.try_series() ||
                         (solver.box_is_stretched() && solver.try_grids(grids.stretched));
    if (!settled) {
        solver.give_up();
    }
    if (solution.diagnostics.converged()) {
        const Solution local = solve_sector(parameters, {.method = options.method});
        solution.local_markup = local.markup;
        solution.local_half_life = local.half_life;
        solution.local_markup_error = local.markup / solution.markup - 1;
        solution.local_half_life_error = local.half_life / solution.half_life - 1;
    }
    return solution;
}

}  // namespace priceq::calvo::detail
