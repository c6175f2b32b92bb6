// Each fast kernel beside a plain twin that uses dense vectors.
#include <cmath>

#include "priceq/menu_cost.hpp"
#include "priceq/menu_cost/detail/derivatives/linearised_game.hpp"
#include "priceq/menu_cost/detail/evidence/certificate.hpp"
#include "priceq/menu_cost/detail/game/best_response.hpp"
#include "priceq/menu_cost/detail/methods/logit_game.hpp"

#include "testing.hpp"

namespace kernels_test {

using namespace priceq::menu_cost;
using namespace priceq::menu_cost::detail;
using testing::near;

/// A solved game with single resets, or with lotteries of many shapes.
const Game& solved(bool lotteries) {
    static const Solution single = solve({.across_elasticity = 3}, {.nodes = 24, .certify = false});
    static const Solution mixed = solve({}, {.nodes = 30, .certify = false, .threads = 1});
    return lotteries ? *mixed.game : *single.game;
}

VectorXd dense(const Game& game, const Choice& choice) {
    VectorXd weights = VectorXd::Zero(game.actions.size());
    for (int slot = 0; slot < choice.size(); ++slot) {
        weights[choice.action[slot]] += choice.chance[slot];
    }
    return weights;
}

TEST_CASE("Sparse choices move masses and take means as dense ones do") {
    const Game& game = solved(GENERATE(false, true));
    const MatrixXd worth = game.worth();
    MatrixXd means;
    game.expect_outcome(game.play, worth, means);
    MatrixXd after = MatrixXd::Zero(worth.rows(), worth.cols());
    VectorXd payoffs(worth.rows());
    double error = 0;
    for (Index j = 0; j < game.columns(); ++j) {
        for (Index i = 0; i < game.rows(); ++i) {
            const VectorXd own = dense(game, game.play(i, j));
            const VectorXd rival = dense(game, game.play(j, i));
            const VectorXd plain_payoffs = times(worth, rival);
            payoffs_against(worth, game.play(j, i), game.play(j, i).chance, 0, payoffs);
            error +=
                (payoffs - plain_payoffs).norm() + std::abs(means(i, j) - own.dot(plain_payoffs));
            after += game.distribution(i, j) * times(own, rival.transpose());
        }
    }
    CHECK(error < 1e-10);
    CHECK(game.after_repricing().isApprox(after, 1e-10));
}

TEST_CASE("Two half shocks make a whole one") {
    const Economy& economy = solved(false).economy;
    const EvenGrid states = EvenGrid::with_size(-0.3, 0.7, 200);
    const VectorXd from = VectorXd::LinSpaced(7, 0, 0.4);
    MatrixXd plain = normal_weights(from.array() - economy.drift, states, 0.038);
    plain.array().colwise() /= plain.rowwise().sum().eval().array();
    CHECK(Shocks(economy, from, states, economy.drift, 1).matrix().isApprox(plain, 1e-7));
}

TEST_CASE("Tracking a reset leads to the best response") {
    const Game& game = solved(false);
    const MatrixXd worth = game.worth();
    Responder responder(game, worth);
    const Choice& rival = game.play(9, 14);
    Choice best;
    responder.respond(14, rival, best);
    Choice tracked;
    set_reset(game.states, 14, best.reset + 0.005, 1, tracked);
    for (int step = 0; step < 3; ++step) {
        responder.track(
            1, [&](Index) -> Choice& { return tracked; },
            [&](Index) -> const Choice& { return rival; });
    }
    CHECK_THAT(tracked.reset, near(best.reset, 1e-9));
    CHECK_THAT(tracked.value, near(best.value, 0, 1e-12));
}

TEST_CASE("The linearised month matches a difference of solved months") {
    const Game& game = solved(true);
    const MatrixXd worth = game.worth();
    const double step = 1e-6;
    Play up(game.rows(), true);
    Play down(game.rows(), true);
    play_logit_month(game, worth + step * game.tables.profit, game, worth, 1e-12, up);
    play_logit_month(game, worth - step * game.tables.profit, game, worth, 1e-12, down);
    MatrixXd difference = (up.values() - down.values()) / (2 * step);
    game.centre(difference);
    LinearisedValues derivative(game);
    derivative.linearise(worth);
    MatrixXd linear;
    derivative.apply(game.tables.profit, linear);
    CHECK((linear - difference).norm() / difference.norm() < 1e-3);
}

TEST_CASE("The certificate measures the loss from a wrong Calvo reset") {
    const Parameters parameters{
        .market = Market::monopolistic, .friction = Friction::calvo, .within_elasticity = 4};
    const Solution right = solve(parameters, {.method = Method::grid});
    const double reset = right.reset_log_markup(0);
    Game audit = *right.game;
    for (Index state = 0; state < audit.rows(); ++state) {
        set_reset(audit.states, state, reset + 0.05, 0.13, audit.play(state, 0));
    }
    const Options options;
    Monitor monitor(options);
    audit.settle(1e-6);
    const Certificate certificate = certify(deviator_in(audit), 1e-4, monitor);

    // Profit is a sum of two powers of the markup, so every value is a geometric series.
    const double beta = monthly_discount_factor(parameters);
    const auto spell = [&](double log_markup, double discount) {
        return std::exp(-3 * log_markup) / (1 - discount * stale_price_growth(parameters, -3)) -
               std::exp(-4 * log_markup) / (1 - discount * stale_price_growth(parameters, -4));
    };
    const double gain = (spell(reset, beta) - spell(reset + 0.05, beta)) / spell(reset + 0.05, 1);
    CHECK_THAT(certificate.exploitability, near(gain, 1e-4));
    CHECK_THAT(certificate.max_exploitability, near(gain, 1e-4));
}

}  // namespace kernels_test
