#include "priceq/menu_cost/detail/evidence/certificate.hpp"

#include <cmath>
#include <functional>

#include "priceq/menu_cost/detail/methods/grid_method.hpp"
#include "priceq/menu_cost/equilibrium.hpp"

#include "testing.hpp"

namespace certificate_test {

using namespace priceq::menu_cost;
using namespace priceq::menu_cost::detail;
using testing::near;

constexpr double usual_limit = 1e-4;

const Game& calm() {
    static const Solution solution = solve({.across_elasticity = 3}, {.certify = false});
    return *solution.game;
}

Game audit_of(const Game& game, const Scrutiny& scrutiny, bool core_only) {
    const EvenGrid span = core_only ? core_of(game, game.states) : game.states;
    return carry_over(game, audit_states(game.economy, span, scrutiny, 600), scrutiny.reach,
                      scrutiny.play_tolerance, 1);
}

Certificate judge(Game audit, const Scrutiny& scrutiny, double limit = usual_limit) {
    const Options options;
    Monitor monitor(options);
    audit.settle(scrutiny.mass_tolerance);
    return certify(deviator_in(audit), limit, monitor);
}

/// Changes a firm's reset and its chance of repricing, given its log markup.
using Fault = std::function<void(double, double&, double&)>;

Game spoiled(Game game, const Fault& fault) {
    for (Index j = 0; j < game.columns(); ++j) {
        for (Index i = 0; i < game.rows(); ++i) {
            Choice& choice = game.play(i, j);
            double reset = choice.reset;
            double chance = choice.repricing.probability;
            fault(game.states[i], reset, chance);
            choice.repricing.cost = 0.17 * chance * chance / 2;
            set_reset(game.states, i, reset, chance, choice);
        }
    }
    return game;
}

TEST_CASE("Both audits reject policies that are spoiled on purpose, and agree on the gain") {
    const Fault fault = GENERATE(
        Fault([](double, double& reset, double&) { reset += 0.004; }),
        Fault([](double, double&, double& chance) { chance *= 0.9; }),
        Fault([](double state, double& reset, double&) { reset += state < 0.03 ? 0.08 : 0; }));
    const Certificate rough = judge(spoiled(audit_of(calm(), quick, true), fault), quick);
    const Certificate fine = judge(spoiled(audit_of(calm(), thorough, false), fault), thorough);
    CHECK(fine.exploitability > usual_limit);
    CHECK(rough.exploitability > usual_limit);
    CHECK_THAT(rough.exploitability, near(fine.exploitability, 0.3));
}

TEST_CASE("The bound lies above the gain however early the iteration stops") {
    const double shift = GENERATE(0.0, 1e-4, 1e-3, 0.02);
    const Game audit = spoiled(audit_of(calm(), quick, true),
                               [&](double, double& reset, double&) { reset += shift; });
    const Certificate usual = judge(audit, quick);
    const Certificate exact = judge(audit, quick, 1e-9);
    CHECK(exact.exploitability > -1e-11);
    CHECK(usual.bound >= exact.exploitability);
    CHECK(usual.bound < exact.exploitability + usual_limit / 20);
}

TEST_CASE("Where the quick audit finds no gain, neither does the thorough one") {
    priceq::RandomStream random(5);
    int calm_draws = 0;
    for (int draw = 0; draw < 8; ++draw) {
        const double eta = random.uniform(4, 14);
        const Solution solution = solve({.within_elasticity = eta,
                                         .across_elasticity = eta * random.uniform(0.35, 1),
                                         .max_menu_cost = testing::log_uniform(random, 0.03, 0.5),
                                         .shock_std = random.uniform(0.025, 0.06)});
        if (solution.method != Method::grid) {
            continue;  // Smoothed play always has the thorough audit.
        }
        ++calm_draws;
        CHECK(solution.exploitability < 1e-7);
        CHECK(judge(audit_of(*solution.game, thorough, false), thorough).exploitability < 1e-7);
    }
    CHECK(calm_draws >= 7);
}

TEST_CASE("A search of the contested rows is global, and finds a distant second peak") {
    const Game& game = calm();
    MatrixXd worth = game.worth();
    const bool lure = GENERATE(false, true);
    for (Index row = 0; lure && row < game.rows(); ++row) {
        worth.row(row).array() += 0.5 * std::exp(-square((game.states[row] - 0.39) / 0.04));
    }
    const Rows contested = contested_rows(game, worth);
    CHECK(contested.size < game.rows());
    Responder narrow(game, worth, contested);
    Responder whole(game, worth);
    double gap = 0;
    for (Index j = 0; j < game.columns(); ++j) {
        for (Index i = 0; i < game.rows(); ++i) {
            Choice found;
            Choice best;
            narrow.respond(i, game.play(j, i), found);
            whole.respond(i, game.play(j, i), best);
            gap += std::abs(found.reset - best.reset) + std::abs(found.value - best.value);
        }
    }
    CHECK(gap < 1e-9);
}

TEST_CASE("The core of a grid gives the equilibrium of the whole") {
    const Options options;
    Monitor monitor(options);
    const EvenGrid core = core_of(calm(), calm().states);
    REQUIRE(core.size < calm().rows());
    Game game = carry_over(calm(), core, Reach::global, 1e-9, 1);
    REQUIRE(solve_calm(game, 1e-10, monitor));
    CHECK_THAT(game.aggregate_markup, near(calm().aggregate_markup, 1e-8));
    CHECK_THAT(mean_of(game.probabilities(), game.distribution),
               near(mean_of(calm().probabilities(), calm().distribution), 1e-7));
}

}  // namespace certificate_test
