#include <algorithm>
#include <cmath>
#include <concepts>
#include <iterator>

#include <fmt/format.h>

#include "menu_cost/extensions.hpp"

namespace menu_cost_program {
namespace {

using support::Style;

constexpr const char* own_axis = "Own markup";
constexpr const char* rival_axis = "Rival's markup";
constexpr const char* profit_axis = "Monthly profit (wages)";

/// Curves of one month's profit, around the frictionless markup and the initial one.
class ProfitCurves {
public:
    ProfitCurves(const menu_cost::Parameters& parameters, double initial_markup)
        : parameters_(parameters),
          demand_(menu_cost::ces_profit(parameters)),
          initial_(initial_markup),
          flexible_(menu_cost::static_game(parameters, initial_markup).frictionless_markup) {
        constexpr int points = 81;
        const auto [low, high] = std::minmax(initial_, flexible_);
        markups_ = support::numbers(
            Eigen::VectorXd::LinSpaced(points, (1 + low) / 2, high + (high - 1) / 2));
    }

    [[nodiscard]] support::Figure complementarity() const {
        const auto at_best = [&](double rival) { return profit(best_response(rival), rival); };
        const auto matching = [&](double rival) { return profit(rival, rival); };
        return {"complementarity",
                "A dearer rival invites a higher markup, and undercutting gains little",
                {{"Best response",
                  rival_axis,
                  own_axis,
                  {curve("Best response", [&](double rival) { return best_response(rival); }),
                   diagonal()}},
                 {"Profit",
                  "Own markup (solid); rival's markup (dashed)",
                  profit_axis,
                  {against(initial_), against(flexible_),
                   curve("At the best response", at_best, Style::dashed),
                   curve("Matching the rival", matching, Style::dashed)}}}};
    }

    [[nodiscard]] support::Figure properties() const {
        constexpr double step = 1e-4;  // Of central differences, whose error no eye can see.
        const auto slope = [&](double own, double rival) {
            return (profit(own + step, rival) - profit(own - step, rival)) / (2 * step);
        };
        support::Panel profits{"Profit", own_axis, profit_axis};
        support::Panel slopes{"Gain from a higher markup", own_axis, "Wages per unit of markup"};
        support::Panel crossed{"A dearer rival's effect on that gain", own_axis,
                               "Wages per unit of markup, squared"};
        for (const double rival : {flexible_, initial_, 2 * initial_ - flexible_}) {
            const std::string& label = profits.series.emplace_back(against(rival)).label;
            slopes.series.push_back(curve(label, [&](double own) { return slope(own, rival); }));
            crossed.series.push_back(curve(label, [&](double own) {
                return (slope(own, rival + step) - slope(own, rival - step)) / (2 * step);
            }));
        }
        support::Panel responses{"Best response", rival_axis, own_axis};
        for (const double factor : {0.5, 1.0, 2.0}) {
            menu_cost::Parameters other = parameters_;
            other.within_elasticity =
                std::lerp(demand_.across_elasticity, demand_.within_elasticity, factor);
            responses.series.push_back(
                curve(fmt::format("Within-elasticity {:g}", other.within_elasticity),
                      [&](double rival) { return best_response(rival, other); }));
        }
        responses.series.push_back(diagonal());
        return {"profit_properties", "The profit function", {profits, responses, slopes, crossed}};
    }

    /// Small firms face the elasticity that gives them the same frictionless markup. Kimball's
    /// demand has the form and the superelasticity of Klenow and Willis (2016).
    [[nodiscard]] support::Figure market_structures() const {
        constexpr double superelasticity = 10;
        const double elasticity = flexible_ / (flexible_ - 1);
        const double sales = profit(flexible_, flexible_) / (flexible_ - 1);
        const auto constant = [&](double own) {
            return sales * (own - 1) * std::pow(own / flexible_, -elasticity);
        };
        const auto kimball = [&](double own) {
            const double base = std::max(1 - superelasticity * std::log(own / flexible_), 0.0);
            return sales * (own - 1) * std::pow(base, elasticity / superelasticity);
        };
        return {"market_structures",
                "Rivalry bends profit far less than Kimball demand does",
                {{"",
                  own_axis,
                  profit_axis,
                  {against(initial_), against(flexible_),
                   curve("Small firm, constant elasticity", constant, Style::dashed),
                   curve("Small firm, Kimball demand", kimball, Style::dashed)}}}};
    }

private:
    [[nodiscard]] double profit(double own, double rival) const {
        return parameters_.firm_revenue * demand_.profit(own, rival) *
               demand_.demand_shifter(initial_);
    }
    [[nodiscard]] static double best_response(double rival, const menu_cost::Parameters& economy) {
        return menu_cost::try_static_game(economy, rival).best_response;
    }
    [[nodiscard]] double best_response(double rival) const {
        return best_response(rival, parameters_);
    }

    template <std::invocable<double> Function>
    [[nodiscard]] support::Series curve(const std::string& label, const Function& function,
                                        Style style = Style::line) const {
        support::Series series{label, markups_, {}, style};
        std::ranges::transform(markups_, std::back_inserter(series.y), function);
        return series;
    }
    [[nodiscard]] support::Series against(double rival) const {
        return curve(fmt::format("Rival at {:.3g}", rival),
                     [&](double own) { return profit(own, rival); });
    }
    [[nodiscard]] support::Series diagonal() const {
        return {"Equal markups", markups_, markups_, Style::dashed};
    }

    menu_cost::Parameters parameters_;
    menu_cost::CesProfit demand_;
    double initial_;
    double flexible_;
    std::vector<double> markups_;
};

}  // namespace

std::vector<support::Figure> profit_figures(const menu_cost::Parameters& parameters,
                                            double initial_markup) {
    const ProfitCurves curves(parameters, initial_markup);
    return {curves.complementarity(), curves.properties(), curves.market_structures()};
}

}  // namespace menu_cost_program
