/// @file
/// The equilibrium with search on the match (E.1), in which values depend on the masses of sellers.
///
/// With D_n = Y_n - Y_{n-1}, and P, R and m from the markets,
///
///     (r + delta_f) Y_n = n (v + c - G + s R_n - delta_c D_n) - C_n + P_{n+1} + L Y_n
///                 kappa = sum_k pi_k P_1
///
/// Values and masses relax towards rest together, in implicit steps of a pretended time.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>

#include "priceq/customers/detail/match_search/markets.hpp"
#include "priceq/customers/detail/outcomes/outcomes.hpp"

namespace priceq::customers::detail {

class Relaxation {
public:
    /// Starts from the equilibrium in which no customer searches.
    Relaxation(const Economy& economy, Values values, const Solution& start)
        : economy_(economy),
          size_(economy.payoff.size()),
          values_(std::move(values)),
          masses_(tabulated(size_, [&](Index i) { return start.sellers * start.distribution(i); })),
          entrants_(start.potential_entrants),
          unattached_(1 - start.active_buyers) {
        evaluate();
    }

    [[nodiscard]] const Values& values() const { return values_; }
    [[nodiscard]] const Policy<double>& policy() const { return policy_; }
    /// The largest relative error of the four conditions, or NaN.
    [[nodiscard]] double residual() const { return residual_; }

    void step(double years) {
        factors_.factor(moves_, 1 / years + economy_.parameters.discount_rate);
        factors_.solve_in_place(surplus_error_.data());
        add_multiple(values_.surplus, 1, surplus_error_);
        factors_.factor(moves_.transposed(), 1 / years);
        factors_.solve_in_place(mass_change_.data());
        add_multiple(masses_, 1, mass_change_);
        entrants_ *= entry_ratio_;
        unattached_ *= std::sqrt(turnover_ratio_);
        const double buyers = unattached_ + dot(masses_, economy_.customers.data());
        masses_ /= buyers;
        entrants_ /= buyers;
        unattached_ /= buyers;
        evaluate();
    }

private:
    /// Recruiter i seeks the customer that leads to state i. Pool i holds that state's customers,
    /// and the last pool the unattached.
    [[nodiscard]] Clearing clear_markets(const Flat& increment) const {
        const Index count = economy_.states();
        const Flat& pi = economy_.productivity.entrant_distribution;
        const double effort = economy_.parameters.match_search;
        const Side recruiters{copied(increment.data(), size_), tabulated(size_, [&](Index i) {
                                  return i < count ? entrants_ * pi(i) : masses_(i - count);
                              })};
        const Side pools{copied(increment.data(), size_ + 1),
                         tabulated(size_ + 1,
                                   [&](Index j) {
                                       return j < size_
                                                  ? effort * economy_.customers(j) * masses_(j)
                                                  : unattached_;
                                   }),
                         effort * recruiters.least_mass};
        return Markets(recruiters, pools, economy_.parameters.matching_elasticity).clear();
    }

    void evaluate() {
        const Parameters& p = economy_.parameters;
        const Index count = economy_.states();
        const Flat& y = values_.surplus;
        const Flat increment = tabulated(size_ + count, [&](Index i) {
            return i < size_ ? y(i) - (i < count ? 0 : y(i - count)) : 0;
        });
        const Clearing markets = clear_markets(increment);
        const auto past_the_cap = [&](const Flat& x) {
            return tabulated(size_ + count, [&](Index i) { return i < size_ ? x(i) : 0; });
        };
        const auto with_effort = [&](const Flat& x) {
            return tabulated(size_, [&](Index j) { return p.match_search * x(j); });
        };
        values_.search_gain(0) = markets.gain(size_);
        policy_ = {.promise = positive_part(increment, p.matching_elasticity),
                   .tightness = past_the_cap(markets.tightness),
                   .meeting_rate = past_the_cap(markets.meeting_rate),
                   .switching_hazard = with_effort(markets.finding_rate),
                   .match_search_gain = with_effort(markets.gain),
                   .potential_entrants = entrants_};
        moves_ =
            seller_generator(economy_.generator, economy_.sizes(), policy_.meeting_rate.data(),
                             p.separation_rate, p.failure_rate, policy_.switching_hazard.data());
        entry_ratio_ =
            dot(economy_.productivity.entrant_distribution, markets.profit.data()) / p.entry_cost;
        turnover_ratio_ = (p.failure_rate + p.separation_rate) *
                          dot(masses_, economy_.customers.data()) /
                          (unattached_ * markets.finding_rate(size_));
        const double of_surplus = measure_surplus(increment, past_the_cap(markets.profit));
        const double of_masses = measure_masses();
        residual_ = is_finite(of_surplus + of_masses + entry_ratio_ + turnover_ratio_)
                        ? std::max<double>({of_surplus, of_masses, std::abs(entry_ratio_ - 1),
                                            std::abs(turnover_ratio_ - 1)})
                        : not_a_number();
    }

    /// Sets the error of the surplus equation. Returns its mean over sellers, per unit of v + c.
    double measure_surplus(const Flat& increment, const Flat& profit) {
        const Parameters& p = economy_.parameters;
        const Flat& y = values_.surplus;
        surplus_error_ = drift_of(y, economy_.generator, economy_.sizes());
        double total = 0;
        for (Index i = 0; i < size_; ++i) {
            const double per_customer = policy_.match_search_gain(i) - values_.search_gain(0) -
                                        p.separation_rate * increment(i);
            surplus_error_(i) += economy_.payoff(i) + economy_.customers(i) * per_customer +
                                 profit(i + economy_.states()) -
                                 (p.discount_rate + p.failure_rate) * y(i);
            total += masses_(i) * std::abs(surplus_error_(i));
        }
        return total / (economy_.match_flow(0) * dot(masses_, economy_.customers.data()));
    }

    /// Sets dS/dt. Returns its size over that of the flows of customers.
    double measure_masses() {
        const Flat& pi = economy_.productivity.entrant_distribution;
        mass_change_.resize(size_);
        numerics::detail::BlockProduct(moves_.transposed())
            .apply(masses_.data(), mass_change_.data());
        double total = 0;
        for (Index i = 0; i < size_; ++i) {
            mass_change_(i) += i < pi.size() ? entrants_ * pi(i) * policy_.meeting_rate(i) : 0;
            total += std::abs(mass_change_(i));
        }
        return total / -dot(masses_, moves_.diagonal.data());
    }

    const Economy& economy_;
    Index size_;
    Values values_;
    Flat masses_;        ///< S.
    double entrants_;    ///< S_0.
    double unattached_;  ///< 1 - B.
    Policy<double> policy_;
    numerics::BlockTridiagonal moves_;
    numerics::detail::BlockElimination<> factors_;
    Flat surplus_error_, mass_change_;
    double entry_ratio_ = 1;     ///< The value of trying to enter over its cost.
    double turnover_ratio_ = 1;  ///< Buyers who lose their seller over those who find one.
    double residual_ = not_a_number();
};

/// Relaxes until the residual reaches `aim` or stops falling. Returns the best state on the way.
[[nodiscard]] inline std::pair<Values, Policy<double>> relax(Relaxation state, double years,
                                                             double aim, const Options& options,
                                                             Diagnostics& diagnostics) {
    // Masses settle at about the rate at which matches end, which this span allows to be slow.
    constexpr double years_to_halve = 30;
    std::pair best{state.values(), state.policy()};
    double milestone = diagnostics.residual = std::numeric_limits<double>::infinity();
    for (double idle = 0; idle < years_to_halve && is_finite(state.residual());) {
        if (state.residual() < diagnostics.residual) {
            diagnostics.residual = state.residual();
            best = {state.values(), state.policy()};
        }
        if (state.residual() <= aim || cancelled(options.on_progress, diagnostics)) {
            break;
        }
        idle += years;
        if (state.residual() < milestone / 2) {
            milestone = state.residual();
            idle = 0;
        }
        state.step(years);
        ++diagnostics.iterations;
    }
    return best;
}

/// The whole solution, or nothing after a failure.
/// @param values, start the equilibrium in which no customer searches.
[[nodiscard]] inline std::vector<Solution> add_match_search(const Economy& economy,
                                                            const Values& values,
                                                            const Solution& start,
                                                            const Options& options,
                                                            Diagnostics& diagnostics) {
    // The markets are only piecewise smooth, and leave out the smallest masses.
    const double aim = std::max<double>(options.tolerance, 1e-10);
    const double accepted = std::max<double>(options.tolerance, 1e-7);
    double closest = std::numeric_limits<double>::infinity();
    // Where buyers find sellers fast, long steps overshoot and cycle.
    for (const double years : {0.2, 0.05, 0.01}) {
        diagnostics = {.iterations = diagnostics.iterations};
        const auto [rest, policy] =
            relax(Relaxation(economy, values, start), years, aim, options, diagnostics);
        if (diagnostics.status == Status::cancelled) {
            return {};
        }
        if (diagnostics.residual <= accepted) {
            diagnostics.status = Status::converged;
            return outcomes(economy, rest, policy, options, diagnostics);
        }
        closest = std::min<double>(closest, diagnostics.residual);
    }
    diagnostics.residual = closest;
    fail(diagnostics, Status::iteration_limit,
         "The markets with search on the match did not come to rest, as when two states keep "
         "trading places in them. Change `productivity_states`, or set `tolerance` above the "
         "residual.");
    return {};
}

}  // namespace priceq::customers::detail
