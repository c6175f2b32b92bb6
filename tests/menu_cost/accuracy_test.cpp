// Error estimates against much finer solves. `test-menu_cost [study]` runs the manual's study.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <optional>
#include <vector>

#include "priceq/menu_cost/detail/methods/logit_variations.hpp"
#include "priceq/menu_cost/detail/oligopoly/search.hpp"
#include "priceq/menu_cost/equilibrium.hpp"

#include "testing.hpp"

namespace accuracy_test {

using namespace priceq::menu_cost;
using namespace priceq::menu_cost::detail;
using testing::log_uniform;

enum class Family { monopolistic, calm_duopoly, calvo_duopoly, three_firms, price_war };

Parameters draw(Family family, priceq::RandomStream& random) {
    const double eta = random.uniform(4, 14);
    Parameters parameters{.within_elasticity = eta,
                          .across_elasticity = eta * random.uniform(0.4, 1),
                          .max_menu_cost = log_uniform(random, 0.02, 0.6),
                          .shock_std = random.uniform(0.02, 0.07),
                          .annual_inflation = random.uniform(-0.02, 0.15)};
    if (family == Family::monopolistic) {
        parameters.market = Market::monopolistic;
    } else if (family == Family::calvo_duopoly) {
        parameters.friction = Friction::calvo;
        parameters.across_elasticity = std::min(parameters.across_elasticity, 5.0);
        parameters.adjustment_probability = random.uniform(0.2, 0.6);
    } else if (family == Family::three_firms) {
        parameters.firms = 3;
    } else if (family == Family::price_war) {
        parameters.within_elasticity = random.uniform(9, 14);
        parameters.across_elasticity = random.uniform(1.2, 1.8);
        parameters.max_menu_cost = random.uniform(0.14, 0.3);
        parameters.shock_std = random.uniform(0.035, 0.06);
    }
    return parameters;
}

/// The same equilibrium on a grid that is this many times as fine, and wider by a third.
template <class Grid>
std::optional<Grid> finer_calm(const Grid& game, double finer, Index most_nodes, Monitor& monitor) {
    const EvenGrid& states = game.states;
    const double margin = (states.last() - states.first) / 6;
    const EvenGrid grid = EvenGrid::with_step(states.first - margin, states.last() + margin,
                                              states.step / finer, 16, most_nodes);
    return solve_calm_from(game, grid, 1e-10, 1, monitor);
}

/// The same war with twice the nodes, cooled by steps to a quarter of its temperature.
std::optional<Game> finer_war(const Game& game, const Options& options, Monitor& monitor) {
    std::optional<Game> finer = solve_varied(game, {"", 2, 8, true}, options, monitor);
    for (const double cooling : {0.125, 0.25}) {
        finer = finer ? solve_varied(*finer, {"", 1, cooling}, options, monitor) : std::nullopt;
    }
    return finer;
}

std::optional<Solution> truth(const SolvedGame& solved) {
    const Options options{.threads = 1};
    Monitor monitor(options);
    const auto moments = [](const auto& game) -> std::optional<Solution> {
        Solution solution;
        return game ? (describe(*game, solution), std::optional(solution)) : std::nullopt;
    };
    if (solved.oligopoly) {
        return moments(finer_calm(*solved.oligopoly, 2, 112, monitor));
    }
    const Game& game = *solved.game;
    if (game.temperature > 0) {
        return moments(finer_war(game, options, monitor));
    }
    return moments(game.economy.has_rival ? finer_calm(game, 3.7, 420, monitor)
                                          : finer_calm(game, 7.3, 20'000, monitor));
}

struct Tally {
    int draws = 0;
    std::vector<double> ratios{};  ///< Of each estimate to the true error.
    std::vector<double> errors{};  ///< The largest relative error of each draw.

    [[nodiscard]] double covered() const {
        return static_cast<double>(
                   std::ranges::count_if(ratios, [](double r) { return 3 * r >= 1; })) /
               static_cast<double>(ratios.size());
    }
};

double quantile(std::vector<double> values, double share) {
    std::ranges::sort(values);
    return values[static_cast<std::size_t>(share * static_cast<double>(values.size() - 1))];
}

Tally tally(Family family, int draws) {
    priceq::RandomStream random(1 + static_cast<std::uint64_t>(family));
    const Options options{.threads = 1, .estimate_errors = true};
    Tally tally;
    for (int count = 0; count < draws; ++count) {
        const Parameters parameters = draw(family, random);
        SolvedGame solved;
        if (family == Family::three_firms) {
            solved = solve_game(checked_economy(parameters, options), options);
        } else {
            solved.equilibrium = try_solve(parameters, options);
            solved.game = solved.equilibrium.game;
        }
        const Solution& answer = solved.equilibrium;
        const auto finer = answer.diagnostics.converged() ? truth(solved) : std::nullopt;
        if (!finer) {
            continue;
        }
        ++tally.draws;
        const priceq::detail::Headlines found = headlines(answer);
        const priceq::detail::Headlines expected = headlines(*finer);
        double largest = 0;
        for (std::size_t place = 0; place < found.size(); ++place) {
            const double error = found[place].distance(expected[place].values);
            // Exact results say nothing of the estimates, and outputs only repeat the markups.
            if (error > 1e-11 && !found[place].name.starts_with("output") &&
                found[place].name != "mixed_share") {
                const double estimate = answer.error[found[place].name];
                tally.ratios.push_back(std::isnan(estimate) ? 0 : estimate / error);
                largest = std::max(largest, error / found[place].magnitude());
            }
        }
        tally.errors.push_back(largest);
    }
    return tally;
}

TEST_CASE("Error estimates cover the true errors without dwarfing them") {
    const Tally found = tally(GENERATE(Family::monopolistic, Family::calm_duopoly), 8);
    CHECK(found.draws == 8);
    CHECK(found.covered() >= 0.95);
    CHECK(quantile(found.ratios, 0.5) < 10);
}

TEST_CASE("The accuracy of a few hundred equilibria", "[.study]") {
    struct Row {
        const char* name;
        Family family;
        int draws;
    };
    const std::vector<Row> rows{{"Monopolistic", Family::monopolistic, 120},
                                {"Calm duopoly", Family::calm_duopoly, 120},
                                {"Calvo duopoly", Family::calvo_duopoly, 20},
                                {"Three firms", Family::three_firms, 10},
                                {"Price war", Family::price_war, 12}};
    for (const auto& [name, family, draws] : rows) {
        DYNAMIC_SECTION(name) {
            const Tally found = tally(family, draws);
            std::printf("| %s | %d of %d | %.1f%% | %.1f | %.0e | %.0e |\n", name, found.draws,
                        draws, 100 * found.covered(), quantile(found.ratios, 0.5),
                        quantile(found.errors, 0.5), quantile(found.errors, 1));
            std::fflush(stdout);
            CHECK(found.covered() >= 0.95);
        }
    }
}

}  // namespace accuracy_test
