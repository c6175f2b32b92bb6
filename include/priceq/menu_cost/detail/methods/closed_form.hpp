/// @file
/// Monopolistic Calvo pricing under CES demand, exactly. No grid could follow its stalest prices.
///
/// Every firm resets to the same markup r. A price that is n months old has the log markup
/// log r - n g - sqrt(n) sigma e, so means of its powers are geometric series in k(j).
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include "priceq/menu_cost/detail/game/best_response.hpp"
#include "priceq/menu_cost/detail/game/domain.hpp"
#include "priceq/menu_cost/detail/game/moments.hpp"

namespace priceq::menu_cost::detail {

class CalvoClosedForm {
public:
    [[nodiscard]] static bool applies(const Economy& economy) {
        constexpr double rarest = 1e-4;  // Sums over ages take some 50 / alpha terms.
        if (!economy.calvo() || economy.has_rival || !economy.ces) {
            return false;
        }
        const CalvoClosedForm form(economy.parameters, economy.ces->within_elasticity);
        return economy.ces->across_elasticity == form.eta_ && form.alpha_ >= rarest &&
               form.beta_ * form.k(-form.eta_) < 1 && form.k(1 - form.eta_) < 1;
    }

    CalvoClosedForm(const Parameters& parameters, double elasticity)
        : parameters_(parameters),
          eta_(elasticity),
          alpha_(parameters.adjustment_probability),
          beta_(monthly_discount_factor(parameters)),
          reset_(eta_ / (eta_ - 1) * (1 - beta_ * k(1 - eta_)) / (1 - beta_ * k(-eta_))),
          aggregate_markup_(reset_ * std::pow(alpha_ / (1 - k(1 - eta_)), 1 / (1 - eta_))) {}

    /// The slope of W at the reset, over the slope of its revenue.
    [[nodiscard]] double residual() const {
        return std::abs(1 - eta_ * spell(-eta_, reset_) / (eta_ - 1) / spell(1 - eta_, reset_));
    }

    /// The equilibrium at the nodes of a grid, for tables and simulations.
    [[nodiscard]] Game tabulated(const Economy& economy) const {
        constexpr double nodes_per_sigma = 3;
        const double sigma = parameters_.shock_std;
        const double log_reset = std::log(reset_);
        const Domain domain = calm_domain(economy);
        const double rise = std::max<double>(log_reset - std::log(economy.frictionless_markup), 0);
        Game game(economy,
                  EvenGrid::with_step(domain.low, domain.high + rise, sigma / nodes_per_sigma,
                                      fewest_nodes, node_limit(economy)),
                  {}, 1);
        game.aggregate_markup = aggregate_markup_;
        game.distribution.setZero();
        for_each_age([&](double fall, double spread, double share) {
            constexpr double least_exponent = -200;  // Clear of slow subnormal numbers.
            const double width = std::max<double>(spread, game.states.step);
            const auto z = (game.actions.array() - (log_reset - fall)) / width;
            const VectorXd density = (-z.square() / 2).max(least_exponent).exp();
            flat(game.distribution) += share / density.sum() * density;
        });
        for (Index state = 0; state < game.rows(); ++state) {
            game.value(state) = value(std::exp(game.states[state]));
            set_reset(game.states, state, log_reset, alpha_, game.play(state, 0));
        }
        return game;
    }

    /// Sets the moments. The mean value is right only if it is finite.
    void describe(Solution& solution) const {
        const double mean_age = (1 - alpha_) / alpha_;
        solution.average_markup = alpha_ * reset_ / (1 - k(1));
        solution.aggregate_markup = aggregate_markup_;
        solution.frictionless_markup = eta_ / (eta_ - 1);
        solution.log_markup_std =
            std::sqrt(mean_age * (square(parameters_.shock_std) +
                                  square(monthly_drift(parameters_)) / alpha_));
        describe_output(solution);
        describe_changes(changes(), solution);
        const double cost_share = (1 - k(1 - eta_)) / (1 - k(-eta_)) / reset_;
        solution.frequency = alpha_;
        solution.menu_cost_paid = 0;
        solution.firm_value = parameters_.firm_revenue * (1 - cost_share) / (1 - beta_);
    }

private:
    [[nodiscard]] double k(double power) const { return stale_price_growth(parameters_, power); }

    /// The present value of markup^power, for as long as the price stays.
    [[nodiscard]] double spell(double power, double markup) const {
        return std::pow(markup / aggregate_markup_, power) / (1 - beta_ * k(power));
    }

    /// v.
    [[nodiscard]] double value(double markup) const {
        const auto profits = [&](double start) {
            return spell(1 - eta_, start) - spell(-eta_, start) / aggregate_markup_;
        };
        return parameters_.firm_revenue *
               ((1 - alpha_) * profits(markup) + alpha_ * profits(reset_) / (1 - beta_));
    }

    /// Calls `visit(mean, standard deviation, share of firms)` with the fall in the log markup of
    /// prices that are 1, 2... months old.
    template <std::invocable<double, double, double> Visit>
    void for_each_age(const Visit& visit) const {
        constexpr double negligible = 1e-22;  // Even in a fourth moment.
        double survivors = 1;
        for (int age = 1; survivors > negligible; ++age, survivors *= 1 - alpha_) {
            visit(age * monthly_drift(parameters_), std::sqrt(age) * parameters_.shock_std,
                  alpha_ * survivors);
        }
    }

    /// Changes are a mixture of normal laws.
    [[nodiscard]] ChangeSums changes() const {
        ChangeSums sums;
        for_each_age([&](double mean, double spread, double share) {
            const double z = mean / spread / std::numbers::sqrt2;
            const double variance = square(spread);
            const double bump = std::numbers::sqrt2 * std::numbers::inv_sqrtpi * std::exp(-z * z);
            sums.power[0] += share;
            sums.power[1] += share * mean;
            sums.power[2] += share * (square(mean) + variance);
            sums.power[3] += share * mean * (square(mean) + 3 * variance);
            sums.power[4] += share * (square(square(mean) + 3 * variance) - 6 * square(variance));
            sums.absolute += share * (spread * bump + mean * std::erf(z));
            sums.increases += share * std::erfc(-z) / 2;
        });
        return sums;
    }

    Parameters parameters_;
    double eta_;
    double alpha_;
    double beta_;
    double reset_;  ///< r.
    double aggregate_markup_;
};

}  // namespace priceq::menu_cost::detail
