/// @file
/// The three integrals over rank from which prices, profits and pass-through follow.
///
/// They are tabulated in t = log(x / s), which stretches both ends of [0, 1), so that a tiny share
/// of captive buyers or a long tail of quotes is as smooth as anything else. Panels start at unit
/// width and are halved wherever a series has not died away, as at a kink in a user's density.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <utility>
#include <vector>

#include "priceq/numerics/chebyshev.hpp"
#include "priceq/search/primitives.hpp"

namespace priceq::search::detail {

/// Everything about a rank that does not depend on the level of prices and costs.
template <RealNumber Real>
struct Place {
    BasicRank<Real> rank;
    Demand<Real> demand;
    Cost<Real> cost;
    Real revenue_gain = 0;  ///< I(x), the integral of v A': revenue above the cutoff shop's.
    Real profit_gain = 0;   ///< G(x), the integral of w A: profit above the cutoff shop's.
    Real selection = 0;     ///< K(x), the integral of s w A': how revenue responds to the cutoff.

    [[nodiscard]] Real revenue_slope() const { return cost.level * demand.slope; }
    [[nodiscard]] Real profit_slope() const { return cost.decline * demand.level; }
    [[nodiscard]] Real selection_slope() const { return rank.above * cost.decline * demand.slope; }
};

template <RealNumber Real>
[[nodiscard]] double default_tolerance() {
    return std::pow(static_cast<double>(std::numeric_limits<Real>::epsilon()), 0.75);
}

/// How much more a second solve tabulates than the first.
struct Refinement {
    int nodes = 0;   ///< In each panel.
    int panels = 0;  ///< At each end.
};

/// Places at every rank, for one set of buyers and one cutoff.
template <RealNumber Real>
class Schedule {
public:
    Schedule(const Buyers<Real>& buyers, const ActiveShops<Real>& shops, const Options& options,
             Refinement more)
        : demand_(buyers.demand),
          shops_(shops),
          lowest_(primitives({0, 1})),
          panels_(
              numerics::ChebyshevRule<Real>(std::numeric_limits<Real>::digits10 + 1 + more.nodes),
              unit_edges(more.panels)) {
        refine(buyers.q1, options);
    }

    [[nodiscard]] const ActiveShops<Real>& shops() const { return shops_; }
    /// The number of terms in a mean.
    [[nodiscard]] std::size_t nodes() const { return places_.size(); }
    [[nodiscard]] const Diagnostics& diagnostics() const { return diagnostics_; }

    /// The place at rank x in [0, 1).
    [[nodiscard]] Place<Real> at(const Real& x) const { return at_rank({x, 1 - x}); }

    [[nodiscard]] Place<Real> at_rank(const BasicRank<Real>& rank) const {
        using std::log;
        const Real& x = rank.below;
        Place<Real> place = primitives(rank);
        if (x <= first_rank_) {
            place.revenue_gain = x * place.revenue_slope();
            place.profit_gain = x * place.profit_slope();
            place.selection = x * place.selection_slope();
        } else if (rank.above < highest().rank.above) {
            // Beyond the tables demand has stopped rising, but unit cost may still fall.
            const Real saving = highest().cost.level - place.cost.level;
            place.revenue_gain = highest().revenue_gain;
            place.profit_gain = highest().profit_gain + place.demand.level * saving;
            place.selection = highest().selection;
        } else {
            const Real t = log(Real(x / rank.above));
            place.revenue_gain = panels_.evaluate(revenue_series_, t);
            place.profit_gain = panels_.evaluate(profit_series_, t);
            place.selection = panels_.evaluate(selection_series_, t);
        }
        return place;
    }

    /// The last place in the tables. Better shops charge its price, to rounding.
    [[nodiscard]] const Place<Real>& highest() const { return places_.back(); }

    /// The integral over all ranks of a function of the place.
    template <class Function>
    [[nodiscard]] Real mean(const Function& function) const {
        Real sum = 0;
        for (std::size_t node = 0; node < places_.size(); ++node) {
            const Place<Real>& place = places_[node];
            sum += panels_.weights()[node] * place.rank.below * place.rank.above * function(place);
        }
        return sum;
    }

    /// M, the integral of s w A, which is the mean of G.
    [[nodiscard]] Real mean_profit_gain() const {
        return mean(
            [](const Place<Real>& at) -> Real { return at.rank.above * at.profit_slope(); });
    }

    /// The mean of 1 / v, which may be infinite. Without a closed form, the shops beyond the
    /// tables are taken to follow the power law that holds at their end.
    [[nodiscard]] Real mean_productivity() const {
        if (shops_.mean_productivity) {
            return *shops_.mean_productivity;
        }
        const Place<Real> end = primitives(rank_at(panels_.edges().back()));
        const Real decay = 1 - end.rank.above * end.cost.decline / end.cost.level;
        if (decay < slowest_decay) {
            return std::numeric_limits<Real>::infinity();
        }
        return mean([](const Place<Real>& at) -> Real { return 1 / at.cost.level; }) +
               end.rank.above / (end.cost.level * decay);
    }

private:
    /// A hundred kinks, each halved down to rounding, would need this many.
    static constexpr std::size_t panel_limit = 5000;
    /// Panels aim this far below the tolerance, because their errors add up.
    static constexpr double panel_margin = 8;
    /// A tail whose exponent is this near to one cannot be told from one without a mean.
    static constexpr double slowest_decay = 1e-10;
    /// The tables end this far in t before the ranks underflow, and never beyond `farthest_edge`.
    static constexpr int underflow_margin = 8;
    static constexpr int farthest_edge = 2000;

    [[nodiscard]] static BasicRank<Real> rank_at(const Real& t) {
        using std::exp;
        const Real odds = exp(t);
        return {odds / (1 + odds), 1 / (1 + odds)};
    }

    [[nodiscard]] Place<Real> primitives(const BasicRank<Real>& rank) const {
        return {rank, demand_(rank), shops_.cost(rank)};
    }

    /// Reaches so far at each end that the ranks left out add less than a rounding error.
    [[nodiscard]] std::vector<Real> unit_edges(int extra) const {
        using std::log;
        const Real negligible = std::numeric_limits<Real>::epsilon() * lowest_.demand.level;
        const auto reach = [&](const Real& magnitude) {
            const Real farthest = std::min<Real>(
                -log((std::numeric_limits<Real>::min)()) - underflow_margin, farthest_edge);
            const Real wanted = log(Real((1 + magnitude) / negligible)) + 2 + extra;
            return static_cast<int>(wanted > 1 && wanted < farthest ? wanted : farthest);
        };
        std::vector<Real> edges;
        const int last = reach(demand_({1, 0}).level);
        for (int edge = -reach(lowest_.cost.decline); edge <= last; ++edge) {
            edges.emplace_back(edge);
        }
        return edges;
    }

    /// Tabulates a slope in x as a slope in t, and raises each panel's error to its error relative
    /// to `floor` plus the integral so far. Returns that integral.
    template <class Slope>
    std::vector<Real> integrate(const Slope& slope, const Real& floor,
                                std::vector<double>& errors) const {
        std::vector<Real> values;
        values.reserve(places_.size());
        for (const Place<Real>& place : places_) {
            values.push_back(std::invoke(slope, place) * place.rank.below * place.rank.above);
        }
        std::vector<Real> integral =
            panels_.running_integral(values, first_rank_ * std::invoke(slope, lowest_));
        for (std::size_t panel = 0; panel < errors.size(); ++panel) {
            const Real error = panels_.integration_error(values, panel);
            const Real size = floor + integral[(panel + 1) * panels_.rule().size() - 1];
            raise(errors[panel], error == 0 ? error : Real(error / size));
        }
        return integral;
    }

    /// Keeps the larger magnitude, or a NaN.
    static void raise(double& largest, const Real& value) {
        const double size = std::abs(static_cast<double>(value));
        if (size > largest || std::isnan(size)) {
            largest = size;
        }
    }

    /// Fills the tables, and returns each panel's relative error.
    std::vector<double> tabulate(const Real& q1) {
        first_rank_ = rank_at(panels_.edges().front()).below;
        places_.clear();
        places_.reserve(panels_.nodes().size());
        for (const Real& t : panels_.nodes()) {
            places_.push_back(primitives(rank_at(t)));
        }
        std::vector<double> errors(panels_.count(), 0.0);
        const std::vector<Real> revenue = integrate(&Place<Real>::revenue_slope, q1, errors);
        const std::vector<Real> profit = integrate(&Place<Real>::profit_slope, 0, errors);
        const std::vector<Real> selection =
            integrate(&Place<Real>::selection_slope, q1 * lowest_.cost.decline, errors);
        // The mean posted price integrates 1 / A, which can need finer panels than the rest.
        integrate([](const Place<Real>& at) -> Real { return 1 / at.demand.level; }, 1, errors);
        for (std::size_t node = 0; node < places_.size(); ++node) {
            places_[node].revenue_gain = revenue[node];
            places_[node].profit_gain = profit[node];
            places_[node].selection = selection[node];
        }
        revenue_series_ = panels_.series(revenue);
        profit_series_ = panels_.series(profit);
        selection_series_ = panels_.series(selection);
        return errors;
    }

    /// Checks that the tables do not use: every buyer buys once, and revenue less cost is profit,
    /// q1 + I - v A = G. They fail if a user's slope or density does not match its level.
    [[nodiscard]] double accounting_error(const Real& q1) const {
        double largest = 0;
        raise(largest, mean([](const Place<Real>& at) { return at.demand.level; }) - 1);
        for (const Place<Real>& at : places_) {
            raise(largest,
                  1 - (at.profit_gain + at.cost.level * at.demand.level) / (q1 + at.revenue_gain));
        }
        return largest;
    }

    void refine(const Real& q1, const Options& options) {
        const double tolerance = options.tolerance.value_or(default_tolerance<Real>());
        while (diagnostics_.status == Status::not_run) {
            ++diagnostics_.iterations;
            std::vector<bool> split;
            double& residual = diagnostics_.residual = 0;
            for (const double error : tabulate(q1)) {
                split.push_back(error > tolerance / panel_margin);
                raise(residual, error);
            }
            raise(residual, accounting_error(q1));
            if (cancelled(options.on_progress, diagnostics_)) {
                return;
            }
            judge(tolerance, std::ranges::count(split, true) > 0, options.max_iterations);
            if (diagnostics_.status == Status::not_run) {
                panels_ = panels_.bisected(split);
            }
        }
    }

    /// Sets the status, unless finer panels should be tried.
    void judge(double tolerance, bool rough, int max_iterations) {
        if (diagnostics_.residual <= tolerance) {
            diagnostics_.status = Status::converged;
        } else if (!is_finite(diagnostics_.residual)) {
            fail(diagnostics_, Status::non_finite,
                 "Demand or cost is not finite at some rank. Use less extreme parameters.");
        } else if (!rough) {
            fail(diagnostics_, Status::not_certified,
                 "Revenue, cost and profit do not add up to within `tolerance`. If a distribution "
                 "is your own, check that its functions agree with each other.");
        } else if (diagnostics_.iterations == max_iterations || panels_.count() > panel_limit) {
            fail(diagnostics_, Status::iteration_limit,
                 "The pricing integrals have not reached `tolerance` on the finest panels allowed. "
                 "Loosen it, or use less extreme parameters.");
        }
    }

    std::function<Demand<Real>(const BasicRank<Real>&)> demand_;
    ActiveShops<Real> shops_;
    Place<Real> lowest_;
    numerics::ChebyshevPanels<Real> panels_;
    Real first_rank_ = 0;  ///< Below it, each integral is its slope times the rank.
    std::vector<Place<Real>> places_;
    std::vector<Real> revenue_series_;
    std::vector<Real> profit_series_;
    std::vector<Real> selection_series_;
    Diagnostics diagnostics_;
};

}  // namespace priceq::search::detail
