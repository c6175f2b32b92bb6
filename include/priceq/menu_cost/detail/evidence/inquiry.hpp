/// @file
/// What every search does with an answer, whatever the number of firms: describe it, certify it,
/// warn of its grid, and solve again to measure its errors.
#pragma once

#include <concepts>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "priceq/menu_cost/detail/entries.hpp"
#include "priceq/menu_cost/detail/evidence/certificate.hpp"
#include "priceq/menu_cost/detail/game/calm_iteration.hpp"
#include "priceq/menu_cost/detail/game/moments.hpp"
#include "priceq/numerics/detail/refinement.hpp"

namespace priceq::menu_cost::detail {

/// The results whose errors are estimated.
[[nodiscard]] inline Headlines headlines(const Solution& solution) {
    constexpr double tiny = 1e-4;  // For results that may be zero: smaller errors need no warning.
    constexpr double any_share = 1;  // The share that randomises describes the smoothing too.
    struct Entry {
        const char* name;
        double Solution::*member;
        double negligible = 0;
    };
    static constexpr Entry entries[]{
        {"average_markup", &Solution::average_markup},
        {"aggregate_markup", &Solution::aggregate_markup},
        {"frictionless_markup", &Solution::frictionless_markup},
        {"frequency", &Solution::frequency},
        {"mean_absolute_change", &Solution::mean_absolute_change},
        {"share_of_increases", &Solution::share_of_increases, tiny},
        {"kurtosis", &Solution::kurtosis},
        {"log_markup_std", &Solution::log_markup_std, tiny},
        {"menu_cost_paid", &Solution::menu_cost_paid},
        {"firm_value", &Solution::firm_value},
        {"output", &Solution::output},
        {"output_without_dispersion", &Solution::output_without_dispersion},
        {"frictionless_output", &Solution::frictionless_output},
        {"output_lost_to_level", &Solution::output_lost_to_level, tiny},
        {"output_lost_to_dispersion", &Solution::output_lost_to_dispersion, tiny},
        {"mixed_share", &Solution::mixed_share, any_share}};
    Headlines results;
    for (const Entry& entry : entries) {
        results.emplace_back(entry.name, solution.*entry.member, entry.negligible);
    }
    return results;
}

inline constexpr const char* more_nodes = "Raise `nodes`.";
inline constexpr const char* more_room =
    "Move `min_log_markup` and `max_log_markup` outwards, and raise `nodes`.";

/// A search for an equilibrium on a `Grid`, which is a Game or an Oligopoly.
template <class Grid>
class Inquiry {
public:
    virtual ~Inquiry() = default;

    /// The equilibrium, or the reason why there is none to report.
    [[nodiscard]] Solution run() {
        try {
            if (const Scales scales(economy_);
                !(scales.loss > 0) || !is_finite(scales.loss + scales.duration())) {
                monitor_.give_up(Status::non_finite,
                                 "Profits or shocks are too extreme for a grid.");
            }
            search();
            solution_.diagnostics = monitor_.diagnostics;
            solution_.diagnostics.status = Status::converged;
            warn();
            if (options_.estimate_errors) {
                refine();
                solution_.error =
                    estimate_errors(headlines(solution_), seconds_, solution_.diagnostics);
            }
            return solution_;
        } catch (const SolveError& error) {
            Solution failed{.parameters = economy_.parameters,
                            .method = options_.method,
                            .exploitability = solution_.exploitability,
                            .max_exploitability = solution_.max_exploitability,
                            .diagnostics = error.diagnostics()};
            if (failed.diagnostics.status != Status::cancelled) {
                failed.diagnostics.reason += what_was_learnt();
            }
            return failed;
        }
    }

protected:
    /// Carries a policy over to the certificate's grid.
    using Extend = std::function<Grid(const EvenGrid&, const Scrutiny&)>;

    /// @param most_nodes per axis, in audits and second solves.
    Inquiry(const Economy& economy, const Options& options, Index most_nodes)
        : economy_(economy),
          options_(options),
          monitor_(options),
          solution_{.parameters = economy.parameters},
          most_nodes_(most_nodes) {}

    /// Must end with an accepted answer, or else throw SolveError.
    virtual void search() = 0;
    /// Calls `solve_again` for each truncation of the accepted answer.
    virtual void refine() = 0;

    [[nodiscard]] virtual std::string what_was_learnt() const {
        return is_finite(solution_.exploitability)
                   ? message(" The last answer's exploitability was ",
                             rounded(solution_.exploitability, 2), ".")
                   : "";
    }

    /// Records a converged game as the solution.
    void record(Grid game, Method method) {
        game_ = std::make_shared<const Grid>(std::move(game));
        solution_ = {.parameters = economy_.parameters, .method = method};
        describe(*game_, solution_);
        if (!is_finite(solution_.aggregate_markup + solution_.firm_value + solution_.kurtosis)) {
            monitor_.give_up(Status::non_finite, "The moments of this equilibrium are not finite.");
        }
    }

    /// Says whether the solution passes the certificate. A quick audit settles it for the grid
    /// method if it finds a thousandth of the gain allowed; any doubt goes to the thorough one.
    [[nodiscard]] bool passes(const Extend& extend) {
        if (!options_.certify) {
            return true;
        }
        const double limit = options_.exploitability_limit;
        const double beyond_doubt = std::min<double>(limit, Options().exploitability_limit) / 1000;
        const EvenGrid rough =
            audit_states(economy_, core_of(*game_, game_->states), quick, most_nodes_);
        const EvenGrid fine = audit_states(economy_, game_->states, thorough, most_nodes_);
        if (fine.step > economy_.parameters.shock_std) {
            monitor_.give_up(Status::not_certified,
                             "Markups range over so many times `shock_std` that no grid within the "
                             "limit on `nodes` can check an answer.");
        }
        const bool cleared = solution_.method == Method::grid && rough.size < fine.size &&
                             audit(extend(rough, quick), quick) <= limit &&
                             solution_.exploitability <= beyond_doubt;
        return cleared || audit(extend(fine, thorough), thorough) <= limit;
    }

    [[noreturn]] void reject(std::string_view advice) {
        monitor_.give_up(Status::not_certified,
                         message("The iteration converged, but its answer is not an equilibrium "
                                 "within `exploitability_limit` (",
                                 options_.exploitability_limit, ").", advice));
    }

    /// Records a second solve, which may fail. It has an allowance of iterations of its own.
    void solve_again(Refinement refinement, const std::function<std::optional<Grid>()>& solve) {
        SecondSolve second{refinement.remedy, {}, refinement.error_per_gap, refinement.repeats};
        monitor_.renew();
        try {
            if (std::optional<Grid> game = solve()) {
                Solution moments;
                describe(*game, moments);
                second.results = headlines(moments);
                refinement.hold(std::make_shared<const Grid>(std::move(*game)));
            }
        } catch (const SolveError& error) {
            if (error.diagnostics().status == Status::cancelled) {
                throw;
            }
        }
        seconds_.push_back(std::move(second));
        refinements_.push_back(std::move(refinement));
    }

    /// Solves a calm game on a grid this many times as fine, and on a wider one. Where repricing
    /// becomes certain the error falls like the step squared, but erratically, so two grids may
    /// agree by chance. The wider grid's nodes are therefore shifted too, for a second opinion.
    void refine_calm(const Grid& game, double finer) {
        // Far below the errors of automatic grids, which are much finer without a rival.
        const double enough = economy_.has_rival ? 1e-7 : 1e-9;
        // A transition asks for more, since to it a residual looks like a shock.
        const double tolerance = options_.tolerance < Options().tolerance
                                     ? std::min<double>(options_.tolerance, enough)
                                     : enough;
        const EvenGrid& states = game.states;
        const EvenGrid fine = EvenGrid::with_step(states.first, states.last(), states.step / finer,
                                                  fewest_nodes, most_nodes_);
        const EvenGrid wide = wider_states(economy_, options_, states, most_nodes_);
        const auto solve_on = [&](const EvenGrid& grid) {
            return solve_calm_from(game, grid, tolerance, options_.threads, monitor_);
        };
        if (thresholds_interact(economy_)) {  // A finer grid would fail, and tell nothing.
            constexpr double coarser = 1.15;
            const EvenGrid coarse = EvenGrid::with_step(
                states.first, states.last(), coarser * states.step, fewest_nodes, most_nodes_);
            for (const EvenGrid& grid : {coarse, wide}) {
                solve_again({.remedy = "Lower `min_menu_cost`."}, [&] { return solve_on(grid); });
            }
            return;
        }
        constexpr double loose = 1e-5;  // From here the iteration may leave the larger error.
        const char* const remedy =
            solution_.method == Method::collocation ? "Raise `nodes`, or set `method` to auto."
            : options_.tolerance < loose            ? more_nodes
                                                    : "Lower `tolerance`, and raise `nodes`.";
        solve_again({.remedy = remedy, .error_per_gap = 1 / (1 - square(1 / finer))},
                    [&] { return solve_on(fine); });
        if (!seconds_.back().results.empty()) {  // Otherwise the errors are unknown already.
            solve_again({.remedy = more_room}, [&] { return solve_on(wide); });
        }
    }

    const Economy& economy_;
    const Options& options_;
    Monitor monitor_;
    Solution solution_;
    std::shared_ptr<const Grid> game_;  ///< The solution's.
    std::vector<SecondSolve> seconds_;
    std::vector<Refinement> refinements_;

private:
    /// Returns the bound on the gain from deviating.
    double audit(Grid game, const Scrutiny& scrutiny) {
        const bool settled =
            make_stationary(game, scrutiny.mass_tolerance) <= scrutiny.mass_tolerance;
        const Certificate certificate =
            settled ? certify(deviator_in(game), options_.exploitability_limit, monitor_)
                    : Certificate{};
        solution_.exploitability = certificate.exploitability;
        solution_.max_exploitability = certificate.max_exploitability;
        audit_frequency_ = certificate.frequency;
        return certificate.bound;
    }

    void warn() {
        std::vector<std::string>& warnings = solution_.diagnostics.warnings;
        if (solution_.method != Method::closed_form) {
            edge_mass(*game_).warn(warnings);
        }
        if (std::abs(audit_frequency_ / solution_.frequency - 1) > largest_quiet_error) {
            warnings.push_back(message("On the certificate's finer grid the frequency is ",
                                       rounded(audit_frequency_), ", not ",
                                       rounded(solution_.frequency), ". ", more_nodes));
        }
        if (mean_loss_is_infinite(economy_)) {
            solution_.firm_value = -std::numeric_limits<double>::infinity();
            warnings.emplace_back(
                "Each firm's value is finite, but their mean is minus infinity: the losses of the "
                "stalest prices grow faster than such prices become rare. Raise "
                "`adjustment_probability` for a finite firm_value.");
        }
    }

    Index most_nodes_;
    double audit_frequency_ = not_a_number();
};

}  // namespace priceq::menu_cost::detail
