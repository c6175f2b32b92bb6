/// @file
/// Exploitability among several firms: what one could gain by leaving the policy for good, while
/// all its rivals keep to it. As in the duopoly, it is measured on a finer and wider grid.
#pragma once

#include <algorithm>

#include "priceq/menu_cost/detail/game/monitor.hpp"
#include "priceq/menu_cost/detail/methods/certificate.hpp"
#include "priceq/menu_cost/detail/oligopoly/game.hpp"

namespace priceq::menu_cost::detail {

/// The same equilibrium on another grid: the month's game there, with the old continuation values.
[[nodiscard]] inline Oligopoly carry_over(const Oligopoly& old, const EvenGrid& states,
                                          double tolerance) {
    Oligopoly game(old.economy, states, old.threads);
    const double drift = old.economy.drift;
    game.aggregate_markup = old.aggregate_markup;
    game.distribution = old.sectors.spread(old.transition_to(states, drift), game.sectors,
                                           old.reprice(old.play, old.distribution), old.threads);
    game.for_each_sector([&](const Sector& sector) {
        Sectors::Nodes nearest{};
        for (int firm = 0; firm < game.firms(); ++firm) {
            nearest[firm] = static_cast<int>(old.states.nearest(states[sector.node[firm]]));
        }
        for (int firm = 0; firm < game.firms(); ++firm) {
            const int state = old.sectors.state(nearest, firm);
            game.play.reset(sector.state[firm]) = old.play.reset(state);
            game.play.probability(sector.state[firm]) = old.play.probability(state);
        }
    });
    const MatrixXd expected = game.sectors.expect(game.transition_to(old.states, drift),
                                                  old.sectors, old.value, old.threads);
    game.play_month(game.worth(expected), 30, tolerance, game.play);
    game.value = game.centred(game.play.value);
    return game;
}

/// Makes L stationary under the play, and M its price index. Says whether that converged.
[[nodiscard]] inline bool settle(Oligopoly& game, double tolerance) {
    const auto month = [&](const VectorXd& point, VectorXd& image) {
        game.distribution = point.cwiseQuotient(game.mass_scale);
        game.advance_distribution();
        image = game.distribution.cwiseProduct(game.mass_scale);
    };
    VectorXd point = game.distribution.cwiseProduct(game.mass_scale);
    tolerance *= point.maxCoeff();
    return numerics::find_fixed_point(month, point, tolerance, 300) <= tolerance;
}

/// Sets `values` to those of following `own` for ever, less their level. Says if that converged.
[[nodiscard]] inline bool follow(const Oligopoly& game, const Strategy& own, double tolerance,
                                 MatrixXd& values) {
    const auto month = [&](const VectorXd& point, VectorXd& image) {
        values.reshaped() = point.cwiseProduct(game.value_scale.reshaped());
        values = game.centred(game.expect_outcome(own, game.worth(game.expect(values))) - own.cost);
        image = values.reshaped().cwiseQuotient(game.value_scale.reshaped());
    };
    VectorXd point = values.reshaped().cwiseQuotient(game.value_scale.reshaped());
    return numerics::find_fixed_point(month, point, tolerance, 300) <= tolerance;
}

/// Judges the play of a game that has been carried over. NaN if the values diverge.
[[nodiscard]] inline Certificate certify(Oligopoly& audit, Monitor& monitor) {
    constexpr double tolerance = 1e-7;
    MatrixXd values = audit.value;
    if (!settle(audit, 1e-5) || !follow(audit, audit.play, tolerance, values)) {
        return {};
    }
    const MatrixXd masses = audit.sectors.firm_masses(audit.distribution);
    const double beta = audit.economy.discount_factor;
    const auto with_level = [&](const MatrixXd& updated) -> MatrixXd {
        return updated.array() + beta / (1 - beta) * (updated - values).cwiseProduct(masses).sum();
    };
    MatrixXd worth = audit.worth(audit.expect(values));
    const MatrixXd following =
        with_level(audit.expect_outcome(audit.play, worth) - audit.play.cost);

    Strategy deviation = audit.play;
    for (int round = 0; round < 20; ++round) {
        audit.for_each_sector([&](const Sector& sector) {
            const Moves rivals = audit.moves(audit.play, sector);
            for (int firm = 0; firm < audit.firms(); ++firm) {
                if (!sector.repeats(firm)) {
                    audit.respond(worth, sector, rivals, firm, Search::global, deviation);
                }
            }
        });
        const MatrixXd improved = audit.centred(deviation.value);
        const double change =
            largest_magnitude((improved - values).cwiseQuotient(audit.value_scale));
        monitor.record(monitor.diagnostics.residual);  // A chance to cancel.
        if (change <= 2 * tolerance) {
            const MatrixXd gain = (with_level(deviation.value) - following) /
                                  std::abs(following.cwiseProduct(masses).sum());
            return {gain.cwiseProduct(masses).sum(), largest_likely_gain(gain, masses)};
        }
        values = improved;
        if (!follow(audit, deviation, std::max<double>(change / 300, tolerance), values)) {
            break;
        }
        worth = audit.worth(audit.expect(values));
    }
    return {};
}

}  // namespace priceq::menu_cost::detail
