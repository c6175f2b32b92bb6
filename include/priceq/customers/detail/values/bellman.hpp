/// @file
/// The two equilibrium conditions, and how far a guess is from meeting them.
///
/// With net surplus Y_n = W_n - n U, Y_0 = 0, and theta chosen to maximise the right-hand sides,
///
///     (r + delta_f) Y_n = n (v + c - G) - C_n + n delta_c (Y_{n-1} - Y_n)
///                         + eta_{n+1} (Y_{n+1} - Y_n) - G theta_{n+1} + L Y_n     (surplus)
///                 kappa = sum_k pi_k (eta_1 Y_1 - G theta_1)                      (free entry)
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "priceq/core/detail/vectorise.hpp"
#include "priceq/customers/detail/values/economy.hpp"

namespace priceq::customers::detail {

/// The unknowns.
template <class Real>
struct BasicValues {
    FlatOf<Real> surplus;      ///< Y.
    FlatOf<Real> search_gain;  ///< G in each regime.
};

/// The terms of free entry in one regime, per potential entrant.
template <class Real>
struct EntryTotals {
    EntryTotals(const BasicEconomy<Real>& economy, Index regime, const FlatOf<Real>& y,
                const FlatOf<Real>& theta, const FlatOf<Real>& eta) {
        const FlatOf<Real>& pi = economy.productivity.entrant_distribution;
        for (Index k = 0, i = economy.first_state(0, regime); k < pi.size(); ++k, ++i) {
            meetings += pi(k) * eta(i);
            surplus += pi(k) * eta(i) * y(i);
            queue += pi(k) * theta(i);
        }
    }

    Real meetings = 0;  ///< sum pi eta_1.
    Real surplus = 0;   ///< sum pi eta_1 Y_1.
    Real queue = 0;     ///< sum pi theta_1.
};

/// Evaluates the conditions, without allocating, and keeps the policy that it found.
template <class Real>
class BasicBellman {
public:
    explicit BasicBellman(const BasicEconomy<Real>& economy)
        : BasicBellman(economy, economy.generator, economy.payoff) {}

    /// With another productivity generator and payoff than the economy's own.
    BasicBellman(const BasicEconomy<Real>& economy, MatrixOf<Real> generator, FlatOf<Real> payoff)
        : economy_(economy),
          generator_(std::move(generator)),
          payoff_(std::move(payoff)),
          switches_(generator_, economy.sizes()),
          own_rate_(repeated(diagonal_of(generator_), economy.sizes())),
          error_(payoff_.size()),
          relative_error_(payoff_.size()) {
        // A size above the cap, where nobody recruits, spares the loops a special case.
        for (FlatOf<Real>* array : {&gain_, &increment_, &worth_, &tightness_, &meeting_rate_}) {
            *array = filled<Real>(payoff_.size() + economy.states(), 0);
        }
    }

    /// Chooses the best theta at these values, and measures the errors that remain.
    void evaluate(const BasicValues<Real>& values) {
        choose_policy(values);
        measure_surplus(values);
        measure_entry(values);
    }

    /// The right-hand side of the surplus equation less the left.
    [[nodiscard]] const FlatOf<Real>& error() const { return error_; }
    [[nodiscard]] const FlatOf<Real>& increment() const { return increment_; }  ///< Y_n - Y_{n-1}.
    [[nodiscard]] const FlatOf<Real>& search_gain() const { return gain_; }  ///< G in each state.
    [[nodiscard]] const FlatOf<Real>& tightness() const { return tightness_; }
    [[nodiscard]] const FlatOf<Real>& meeting_rate() const { return meeting_rate_; }

    /// The largest error in the surplus equation, relative to the size of its terms.
    [[nodiscard]] double surplus_residual() const { return surplus_residual_; }
    /// The value of trying to enter less its cost, in the regime where they differ most.
    [[nodiscard]] Real entry_profit() const { return entry_profit_; }
    /// The larger relative error of the two conditions, or NaN.
    [[nodiscard]] double residual() const {
        return is_finite(entry_residual_) ? std::max<double>(surplus_residual_, entry_residual_)
                                          : not_a_number();
    }

    /// Q under the policy last chosen.
    [[nodiscard]] numerics::BasicBlockTridiagonal<Real> moves() const {
        return seller_generator(generator_, economy_.sizes(), meeting_rate_.data(),
                                economy_.parameters.separation_rate,
                                economy_.parameters.failure_rate);
    }

private:
    void choose_policy(const BasicValues<Real>& values) {
        const Index states = economy_.states();
        const FlatOf<Real>& y = values.surplus;
        if (economy_.regimes() == 1) {
            std::fill_n(gain_.data(), y.size(), values.search_gain(0));
        } else {
            for (Index block = 0; block < economy_.sizes() * economy_.regimes(); ++block) {
                std::fill_n(&gain_(block * economy_.productivities()), economy_.productivities(),
                            values.search_gain(block % economy_.regimes()));
            }
        }
        for (Index i = 0; i < states; ++i) {
            increment_(i) = y(i);
            worth_(i) = y(i) / gain_(i);
        }
        for (Index i = states; i < y.size(); ++i) {
            increment_(i) = y(i) - y(i - states);
            worth_(i) = increment_(i) / gain_(i);
        }
        economy_.recruit(worth_, tightness_, meeting_rate_);
    }

    void measure_surplus(const BasicValues<Real>& values) {
        const BasicParameters<Real>& p = economy_.parameters;
        const Real discount = p.discount_rate + p.failure_rate;
        const Real delta_c = p.separation_rate;
        const Index size = payoff_.size();
        const Real* const y = values.surplus.data();
        const Real* const n = economy_.customers.data();
        const Real* const payoff = payoff_.data();
        const Real* const own_rate = own_rate_.data();
        const Real* const gain = gain_.data();
        const Real* const loss = increment_.data();
        const Real* const rise = loss + economy_.states();
        const Real* const theta = tightness_.data() + economy_.states();
        const Real* const eta = meeting_rate_.data() + economy_.states();
        Real* const error = error_.data();
        double* const relative_error = relative_error_.data();

        std::fill_n(error, size, Real(0));
        switches_.add_product(y, error);
        PRICEQ_DETAIL_VECTORISE
        for (Index i = 0; i < size; ++i) {
            const Real leaving = discount - own_rate[i];
            error[i] += payoff[i] - n[i] * (gain[i] + delta_c * loss[i]) + eta[i] * rise[i] -
                        gain[i] * theta[i] - leaving * y[i];
            const Real terms =
                abs(payoff[i]) + n[i] * gain[i] + (leaving + n[i] * delta_c + eta[i]) * abs(y[i]);
            relative_error[i] = to_double<Real>(abs(error[i]) / terms);
        }
        // A sum lets a NaN through, which the faster maximum may not.
        surplus_residual_ =
            is_finite(sum(relative_error, size)) ? relative_error_.maxCoeff() : not_a_number();
    }

    void measure_entry(const BasicValues<Real>& values) {
        const Real kappa = economy_.parameters.entry_cost;
        for (Index j = 0; j < economy_.regimes(); ++j) {
            const Real gain = values.search_gain(j);
            const EntryTotals<Real> entry(economy_, j, values.surplus, tightness_, meeting_rate_);
            const Real profit = entry.surplus - gain * entry.queue - kappa;
            // Y_1 is net of the buyer's forgone search, whose rounding error it inherits.
            const Real forgone = entry.meetings * gain / economy_.match_discount();
            const double residual =
                to_double<Real>(abs(profit) / (kappa + entry.surplus + forgone));
            if (j == 0 || residual > entry_residual_ || std::isnan(residual)) {
                entry_residual_ = residual;
                entry_profit_ = profit;
            }
        }
    }

    const BasicEconomy<Real>& economy_;
    MatrixOf<Real> generator_;
    FlatOf<Real> payoff_;
    numerics::detail::MovesWithinLevels<Real> switches_;
    FlatOf<Real> own_rate_;  ///< The diagonal of L.
    FlatOf<Real> error_, gain_, increment_, worth_, tightness_, meeting_rate_;
    Flat relative_error_;
    double surplus_residual_ = not_a_number();
    double entry_residual_ = not_a_number();
    Real entry_profit_ = not_a_number<Real>();
};

using Values = BasicValues<double>;
using Bellman = BasicBellman<double>;

/// Ends an iteration if it has converged, overflowed or been cancelled.
[[nodiscard]] inline bool finished(double residual, const Options& options,
                                   Diagnostics& diagnostics) {
    diagnostics.residual = residual;
    if (diagnostics.residual <= options.tolerance) {
        diagnostics.status = Status::converged;
        return true;
    }
    if (!is_finite(diagnostics.residual)) {
        fail(diagnostics, Status::non_finite,
             "The values or the queues of buyers overflowed. Try a less extreme "
             "`matching_elasticity`, `cost_curvature` or `productivity_volatility`.");
        return true;
    }
    if (diagnostics.iterations >= options.max_iterations) {
        fail(diagnostics, Status::iteration_limit,
             "The values did not converge. Raise `max_iterations` or loosen `tolerance`.");
        return true;
    }
    return cancelled(options.on_progress, diagnostics);
}

}  // namespace priceq::customers::detail
