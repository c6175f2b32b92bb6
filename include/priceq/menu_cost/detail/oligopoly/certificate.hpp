/// @file
/// What the certificate needs among several firms: their play on a finer and wider grid, and one
/// firm that may leave it.
#pragma once

#include <optional>

#include "priceq/menu_cost/detail/evidence/certificate.hpp"
#include "priceq/menu_cost/detail/oligopoly/game.hpp"

namespace priceq::menu_cost::detail {

/// The same equilibrium on another grid: the month's game there, with the old continuation values.
[[nodiscard]] inline Oligopoly carry_over(const Oligopoly& old, const EvenGrid& states, Reach reach,
                                          double tolerance, int threads) {
    Oligopoly game(old.economy, states, threads);
    const double drift = old.economy.drift;
    game.aggregate_markup = old.aggregate_markup;
    game.distribution = old.sectors.spread(old.transition_to(states, drift), game.sectors,
                                           old.reprice(old.play, old.distribution), threads);
    const MatrixXd splines = numerics::spline_matrix(old.states, states.nodes());
    game.play.reset = game.sectors.expect(splines, old.sectors, old.play.reset, threads);
    game.play.probability =
        game.sectors.expect(splines, old.sectors, old.play.probability, threads);
    const MatrixXd expected =
        game.sectors.expect(game.transition_to(old.states, drift), old.sectors, old.value, threads);
    game.play_month(game.worth(expected), most_responses, tolerance, game.play, reach);
    game.value = game.centred(game.play.value);
    return game;
}

class OligopolyDeviator {
public:
    explicit OligopolyDeviator(const Oligopoly& frozen) : game(frozen) {}

    void follow(const MatrixXd& values, MatrixXd& updated) const {
        const Strategy& own = own_ ? *own_ : game.play;
        updated = game.expect_outcome(own, game.worth(game.expect(values))) - own.cost;
    }

    void improve(const MatrixXd& values, MatrixXd& updated) {
        const MatrixXd worth = game.worth(game.expect(values));
        const Rows contested = game.contested(worth);
        own_ = game.play;
        game.for_each_sector([&](const Sector& sector) {
            const Moves rivals = game.moves(game.play, sector);
            for (int firm = 0; firm < game.firms(); ++firm) {
                if (!sector.repeats(firm)) {
                    game.respond(worth, sector, rivals, firm, contested, *own_);
                }
            }
        });
        updated = own_->value;
    }

    const Oligopoly& game;

private:
    std::optional<Strategy> own_;
};

[[nodiscard]] inline OligopolyDeviator deviator_in(const Oligopoly& game) {
    return OligopolyDeviator(game);
}

}  // namespace priceq::menu_cost::detail
