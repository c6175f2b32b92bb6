/// @file
/// The Bellman equation and the optimal reset, as Taylor series around the steady state.
///
/// Price gaps and profit are in units of 1/(eta + theta), the distance over which demand bends, so
/// that coefficients of every degree are of similar size.
#pragma once

#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "priceq/calvo/detail/nonlinear/branch.hpp"
#include "priceq/calvo/detail/nonlinear/power_means.hpp"
#include "priceq/calvo/detail/nonlinear/sales_series.hpp"
#include "priceq/numerics/detail/matrices/degree_solver.hpp"

namespace priceq::calvo::detail {

/// The equilibrium conditions at one order, two or more. The unknowns are L eps, then the reset
/// rule's coefficients, of which the first is the slope. The parameter scales delta.
class TaylorGame {
public:
    TaylorGame(const Parameters& parameters, int order)
        : means_(parameters.firms - 1, order),
          local_(parameters),
          unit_(1 / (parameters.within_elasticity + parameters.superelasticity)) {
        const numerics::TaylorBasis& firm = means_.firm();
        const Eigen::VectorXd sales = sales_series(parameters, means_, unit_);
        gap_profit_ = firm.product(firm.variable(0), sales);
        margin_profit_ = sales / (-local_.e.i * unit_);
        for (Eigen::Index k = 0; k < firm.size_below(order); ++k) {
            if (firm.exponents(k)[0] == 0) {
                rule_terms_.push_back(k);
            }
        }
        // A rival's rivals are the firm's, with the firm in that rival's place.
        std::vector<Eigen::VectorXd> view{means_.rival_gap()};
        const std::vector<Eigen::VectorXd> swap = power_gaps(means_.pair().variable(0));
        for (std::size_t k = 1; k <= means_.count(); ++k) {
            view.emplace_back(means_.pair().variable(k) + swap[k] / means_.rivals());
        }
        rival_view_ = means_.pair().substitution(firm, view);
    }

    [[nodiscard]] Eigen::VectorXd one_shot_guess() const {
        Eigen::VectorXd guess = Eigen::VectorXd::Zero(std::ssize(rule_terms_));
        guess[0] = 1;
        guess[1] = local_.nash_slope();
        return guess;
    }

    [[nodiscard]] double lerner(const Eigen::VectorXd& unknowns) const {
        return unknowns[0] / -local_.e.i;
    }
    [[nodiscard]] static double slope(const Eigen::VectorXd& unknowns) { return unknowns[1]; }

    /// The reset price over the steady state's, when every rival is dearer by the fraction `gap`.
    [[nodiscard]] double reset(const Eigen::VectorXd& unknowns, double gap) const {
        double sum = 0;
        for (Eigen::Index k = 1; k < unknowns.size(); ++k) {
            sum += unknowns[k] * std::pow(gap / unit_, means_.firm().degree(rule_terms_[k]));
        }
        return 1 + unit_ * sum;
    }

    /// The coefficients of V_i at the reset price, where V values the rule in `unknowns`.
    Eigen::VectorXd operator()(const Eigen::VectorXd& unknowns, double fraction,
                               Eigen::MatrixXd* jacobian) const {
        const numerics::TaylorBasis& firm = means_.firm();
        const double delta = fraction * local_.delta;
        const Resets resets = apply_rule(unknowns);
        // V = Pi + delta (V after the firm's reset + V's changes after each rival's). The constant
        // term affects no choice; pinning it admits a discount rate of zero.
        Eigen::MatrixXd bellman = -delta * resets.own;
        for (Eigen::Index k = 0; k < firm.size(); ++k) {
            bellman.col(k) -= delta * means_.average(resets.rival_change.col(k));
            bellman(k, k) += 1;
        }
        bellman(0, 0) = 1;
        const numerics::detail::DegreeSolver valuation(firm, std::move(bellman));
        const Eigen::VectorXd value = valuation.solve(gap_profit_ + unknowns[0] * margin_profit_);
        const Eigen::VectorXd marginal = firm.derivative(value, 0);
        const Eigen::VectorXd concavity = resets.own * firm.derivative(marginal, 0);
        const bool stable = concavity[0] < 0 && std::abs(slope(unknowns)) < 1 &&
                            lerner(unknowns) > 0 && lerner(unknowns) < 1;
        if (!stable) {
            return inadmissible(unknowns.size());
        }
        const Eigen::VectorXd condition = resets.own * marginal;
        if (jacobian != nullptr) {
            const Eigen::VectorXd stake = stake_in_rival(value, resets);
            jacobian->resize(unknowns.size(), unknowns.size());
            for (Eigen::Index k = 0; k < unknowns.size(); ++k) {
                Eigen::VectorXd flow = margin_profit_;
                Eigen::VectorXd change = firm.constant(0);
                if (k > 0) {
                    const Eigen::VectorXd term = Eigen::VectorXd::Unit(firm.size(), rule_terms_[k]);
                    flow = delta * (firm.product(term, condition) +
                                    means_.average(means_.pair().product(
                                        rival_view_.col(rule_terms_[k]), stake)));
                    change = firm.product(term, concavity);
                }
                change += resets.own * firm.derivative(valuation.solve(flow), 0);
                jacobian->col(k) = change(rule_terms_);
            }
        }
        return condition(rule_terms_);
    }

private:
    /// What resets do to each monomial of the value.
    struct Resets {
        Eigen::MatrixXd own;           ///< The monomial after the firm's own reset.
        Eigen::VectorXd rival_price;   ///< The gap that a rival chooses.
        Eigen::MatrixXd rival_change;  ///< The monomial's change then, times the number of rivals.
    };

    /// z^k - y^k for k up to K: the change in each power sum when z replaces a rival's gap.
    [[nodiscard]] std::vector<Eigen::VectorXd> power_gaps(const Eigen::VectorXd& z) const {
        const numerics::TaylorBasis& pair = means_.pair();
        const Eigen::VectorXd y = means_.rival_gap();
        std::vector<Eigen::VectorXd> gaps{pair.constant(0)};
        Eigen::VectorXd z_power = pair.constant(1);
        Eigen::VectorXd y_power = z_power;
        for (std::size_t k = 1; k <= means_.count(); ++k) {
            z_power = pair.product(z_power, z);
            y_power = pair.product(y_power, y);
            gaps.emplace_back(z_power - y_power);
        }
        return gaps;
    }

    [[nodiscard]] Resets apply_rule(const Eigen::VectorXd& unknowns) const {
        const numerics::TaylorBasis& firm = means_.firm();
        const numerics::TaylorBasis& pair = means_.pair();
        Eigen::VectorXd rule = firm.constant(0);
        rule(rule_terms_) = unknowns;
        rule[0] = 0;
        std::vector<Eigen::VectorXd> after_own{rule};
        for (std::size_t k = 1; k <= means_.count(); ++k) {
            after_own.push_back(firm.variable(k));
        }
        Resets resets{firm.substitution(firm, after_own), rival_view_ * rule,
                      Eigen::MatrixXd::Zero(pair.size(), firm.size())};
        const std::vector<Eigen::VectorXd> gaps = power_gaps(resets.rival_price);
        std::vector<Eigen::VectorXd> after_rival;
        for (std::size_t k = 0; k <= means_.count(); ++k) {
            after_rival.emplace_back(pair.variable(k) + gaps[k] / means_.rivals());
        }
        // The product rule for differences; subtracting would lose digits among many rivals.
        for (Eigen::Index k = 1; k < firm.size(); ++k) {
            const auto [monomial, variable] = firm.factors(k);
            resets.rival_change.col(k) =
                pair.product(resets.rival_change.col(monomial), after_rival[variable]) +
                pair.product(Eigen::VectorXd::Unit(pair.size(), means_.place(monomial)),
                             gaps[variable]);
        }
        return resets;
    }

    /// The derivative of V in the price that a rival has just reset, times the number of rivals.
    [[nodiscard]] Eigen::VectorXd stake_in_rival(const Eigen::VectorXd& value,
                                                 const Resets& resets) const {
        const numerics::TaylorBasis& pair = means_.pair();
        Eigen::VectorXd stake = pair.constant(0);
        for (std::size_t k = means_.count(); k >= 1; --k) {
            const Eigen::VectorXd partial =
                static_cast<double>(k) * means_.firm().derivative(value, k);
            stake = pair.product(stake, resets.rival_price) + means_.widen(partial) +
                    resets.rival_change * partial / means_.rivals();
        }
        return stake;
    }

    PowerMeans means_;
    LocalGame<double> local_;
    double unit_;
    Eigen::VectorXd gap_profit_{};  ///< Profit is this plus L eps times `margin_profit_`.
    Eigen::VectorXd margin_profit_{};
    std::vector<Eigen::Index> rule_terms_{};  ///< Monomials below the top degree that lack x.
    Eigen::MatrixXd rival_view_{};            ///< Each monomial as a rival sees it.
};

}  // namespace priceq::calvo::detail
