/// @file
/// Exploitability: what a firm could gain by leaving a policy for good while its rivals keep to it.
///
/// The policy is carried over to a finer, wider grid and frozen. The deviating firm then solves its
/// own dynamic programme there by policy iteration, with no smoothing and no limit on its resets.
/// If one month takes any v to T v, the true values lie within beta / (1 - beta) times the least
/// and the greatest of T v - v from T v. That bounds the gain however early the iteration stops.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <numeric>
#include <vector>

#include "priceq/menu_cost/detail/game/best_response.hpp"
#include "priceq/menu_cost/detail/game/domain.hpp"
#include "priceq/menu_cost/detail/game/monitor.hpp"

namespace priceq::menu_cost::detail {

struct Certificate {
    double exploitability = not_a_number();
    double max_exploitability = not_a_number();
    double bound = not_a_number();      ///< On `exploitability`, from above.
    double frequency = not_a_number();  ///< Of price changes, on the audit's grid.
};

/// How closely a policy is examined.
struct Scrutiny {
    double finer;            ///< The solver's step over the audit's, at least.
    double nodes_per_sigma;  ///< At least.
    double margin;           ///< In shocks, beyond each end of the solver's grid.
    Reach reach;             ///< Of the rivals' resets in new states. The deviator's is global.
    double play_tolerance;   ///< Of the month's game there. The gain is of the order of its square.
    double mass_tolerance;
};

/// Resolves the jumps of a price war, and whatever coarse splines have smoothed away.
inline constexpr Scrutiny thorough{.finer = 1.6,
                                   .nodes_per_sigma = 4,
                                   .margin = 4,
                                   .reach = Reach::global,
                                   .play_tolerance = 1e-6,
                                   .mass_tolerance = 1e-6};
/// Enough for smooth play, whose expectations have eight digits at two nodes per sigma.
inline constexpr Scrutiny quick{.finer = 1.25,
                                .nodes_per_sigma = 2,
                                .margin = 1,
                                .reach = Reach::nearby,
                                .play_tolerance = 1e-3,
                                .mass_tolerance = 1e-3};

/// The grid on which a solution is judged. Where nodes run short it gives up width first.
[[nodiscard]] inline EvenGrid audit_states(const Economy& economy, const EvenGrid& states,
                                           const Scrutiny& scrutiny, Index most_nodes) {
    const double sigma = economy.parameters.shock_std;
    // A lottery puts no kink in the values.
    const double nodes_per_sigma = (economy.calvo() ? quick : scrutiny).nodes_per_sigma;
    const double step = std::min<double>(states.step / scrutiny.finer, sigma / nodes_per_sigma);
    const auto with_margin = [&](double margin) {
        return EvenGrid::with_step(states.first - margin, states.last() + margin, step,
                                   fewest_nodes, most_nodes);
    };
    const EvenGrid wanted = with_margin(scrutiny.margin * sigma);
    return wanted.step <= step ? wanted : with_margin(sigma);
}

/// One firm in a frozen game. At first it follows the game's policy. `follow` sets its last
/// argument to what one more month of the firm's policy makes of some values, and `improve` does so
/// once the firm has adopted the best policy under them.
template <class Firm>
concept AuditedGame = requires(Firm& firm, const MatrixXd& values, MatrixXd& updated) {
    { firm.game.value_scale } -> std::convertible_to<MatrixXd>;
    { firm.game.firm_masses() } -> std::convertible_to<MatrixXd>;
    { firm.game.probabilities() } -> std::convertible_to<MatrixXd>;
    firm.game.centre(updated);
    firm.follow(values, updated);
    firm.improve(values, updated);
};

/// Present values, from what one month makes of values that lack their level.
struct PresentValues {
    MatrixXd value;
    double above;  ///< How far above `value` the truth may lie.
    double below;

    PresentValues(const Economy& economy, const MatrixXd& scale, const MatrixXd& masses,
                  const MatrixXd& before, const MatrixXd& after)
        : value(after - before) {
        const double months = economy.discount_factor / (1 - economy.discount_factor);
        const double rise = mean_of(value, masses);
        // Stale Calvo prices can lose many times the revenue. Their errors count in proportion.
        const double ordinary = 2 * economy.parameters.firm_revenue;
        value = (value.array() - rise) * (ordinary / scale.array()).min(1.0);
        above = months * value.maxCoeff();
        below = -months * value.minCoeff();
        value = after.array() + months * rise;
    }
};

/// The largest gain among the likeliest states that together hold 99.9% of the mass.
[[nodiscard]] inline double largest_likely_gain(const MatrixXd& gain, const MatrixXd& masses) {
    std::vector<double> ranked(masses.data(), masses.data() + masses.size());
    double left_out = 1e-3;
    auto first = ranked.begin();
    for (auto end = ranked.end(); end - first > 1;) {  // Bisects for the least mass that counts.
        const auto middle = first + (end - first) / 2;
        std::nth_element(first, middle, end);
        const double lighter = std::accumulate(first, middle, 0.0);
        (lighter > left_out ? end : first) = middle;
        left_out -= lighter > left_out ? 0 : lighter;
    }
    return (masses.array() >= *first).select(gain, gain.minCoeff()).maxCoeff();
}

/// The tolerance on values at which the bound lies within a few percent of the limit from the gain.
[[nodiscard]] inline double value_tolerance(const Economy& economy, double limit) {
    constexpr double above_rounding = 1e-12;
    const double profit_share = 1 - 1 / economy.frictionless_markup;
    const double tightest = std::min<double>(limit, Options().exploitability_limit);
    return std::max<double>(tightest / 100 * profit_share / 2, above_rounding);
}

/// Judges a policy whose distribution is stationary. NaN if the values diverge.
template <AuditedGame Firm>
[[nodiscard]] Certificate certify(Firm firm, double limit, Monitor& monitor) {
    constexpr int most_rounds = 40;        // Policy iteration is Newton's method, and needs a few.
    constexpr double loose_share = 0.003;  // A policy that will change need not be valued exactly.
    const auto& game = firm.game;
    const MatrixXd& scale = game.value_scale;
    const MatrixXd masses = game.firm_masses();
    const double tolerance = value_tolerance(game.economy, limit);
    MatrixXd values = game.value;
    MatrixXd updated;
    MatrixXd centred;
    const auto month = [&](const VectorXd& point, VectorXd& image) {
        flat(values) = point.cwiseProduct(flat(scale));
        firm.follow(values, updated);
        game.centre(centred = updated);
        image = flat(centred).cwiseQuotient(flat(scale));
    };
    const auto evaluate = [&](double accuracy) {
        VectorXd point = flat(values).cwiseQuotient(flat(scale));
        return numerics::find_fixed_point(month, point, accuracy, most_linear_steps) <= accuracy;
    };

    if (!evaluate(tolerance)) {
        return {};
    }
    const PresentValues following(game.economy, scale, masses, values, updated);
    const double firm_value = std::abs(mean_of(following.value, masses));
    for (int round = 0; round < most_rounds; ++round) {
        monitor.poll();
        firm.improve(values, updated);
        game.centre(centred = updated);
        const double change = largest_magnitude((centred - values).cwiseQuotient(scale));
        if (change <= 2 * tolerance) {
            const PresentValues best(game.economy, scale, masses, values, updated);
            const MatrixXd gain = (best.value - following.value) / firm_value;
            const double mean_gain = mean_of(gain, masses);
            return {.exploitability = mean_gain,
                    .max_exploitability = largest_likely_gain(gain, masses),
                    .bound = mean_gain + (best.above + following.below) / firm_value,
                    .frequency = mean_of(game.probabilities(), masses)};
        }
        values = centred;
        if (!evaluate(std::max<double>(loose_share * change, tolerance))) {
            break;
        }
    }
    return {};
}

/// The deviating firm among one or two.
class DuopolyDeviator {
public:
    explicit DuopolyDeviator(const Game& frozen) : game(frozen), costs_(frozen.play.costs()) {}

    void follow(const MatrixXd& values, MatrixXd& updated) {
        game.find_worth(values, worth_);
        game.expect_outcome(deviates_ ? own_ : game.play, worth_, updated);
        updated -= costs_;
    }

    void improve(const MatrixXd& values, MatrixXd& updated) {
        if (!deviates_) {
            own_ = Play(game.rows(), game.economy.has_rival);
            deviates_ = true;
        }
        game.find_worth(values, worth_);
        const Rows contested = contested_rows(game, worth_);
        for_each_index(game.columns(), game.threads, [&](Index j) {
            Responder responder(game, worth_, contested);
            for (Index i = 0; i < game.rows(); ++i) {
                responder.respond(i, game.play.rival_in(i, j), own_(i, j));
            }
        });
        updated = own_.values();
        costs_ = own_.costs();
    }

    const Game& game;

private:
    bool deviates_ = false;
    Play own_;
    MatrixXd costs_;
    MatrixXd worth_;
};

[[nodiscard]] inline DuopolyDeviator deviator_in(const Game& game) {
    return DuopolyDeviator(game);
}

}  // namespace priceq::menu_cost::detail
