#include "priceq/menu_cost/detail/oligopoly/certificate.hpp"
#include "priceq/menu_cost/impulse_response.hpp"

#include "testing.hpp"

namespace oligopoly_test {

using namespace priceq::menu_cost;
using testing::near;

/// The code for several firms, on however many the parameters have.
detail::OligopolyEconomy economy_of(const Parameters& parameters) {
    const CesProfit demand = ces_profit(parameters);
    return {detail::make_economy(parameters, demand, UniformMenuCost{parameters.max_menu_cost}),
            demand};
}

void check_same_moments(const Solution& found, const Solution& expected, double tolerance) {
    for (const auto moment :
         {&Solution::average_markup, &Solution::aggregate_markup, &Solution::frictionless_markup,
          &Solution::frequency, &Solution::mean_absolute_change, &Solution::share_of_increases,
          &Solution::kurtosis, &Solution::log_markup_std, &Solution::menu_cost_paid,
          &Solution::firm_value}) {
        CHECK_THAT(found.*moment, near(expected.*moment, tolerance));
    }
}

/// The mean log price change over all firms. Prices keep up with money, so it must be g.
double mean_change(const Parameters& parameters, Options options) {
    options.certify = false;
    const auto game = detail::solve_oligopoly(economy_of(parameters), options).oligopoly;
    REQUIRE(game);
    const Eigen::MatrixXd change = game->play.reset.colwise() - game->states.nodes();
    return detail::mean_of(change.cwiseProduct(game->play.probability), game->firm_masses());
}

double gap(const Eigen::VectorXd& found, const Eigen::VectorXd& expected) {
    return (found - expected).norm() / expected.norm();
}

TEST_CASE("With two firms, the code for several agrees with the duopoly's") {
    const Parameters parameters =
        GENERATE(Parameters{.across_elasticity = 3}, Parameters{.friction = Friction::calvo,
                                                                .across_elasticity = 4,
                                                                .adjustment_probability = 0.4});
    const ImpulseResponse expected = impulse_response(parameters);
    const Eigen::VectorXd& grid = expected.equilibrium.log_markups;
    const ImpulseResponse found = detail::respond_to_money(
        detail::solve_oligopoly(economy_of(parameters), {.nodes = static_cast<int>(grid.size()),
                                                         .min_log_markup = grid[0],
                                                         .max_log_markup = grid[grid.size() - 1]}));
    REQUIRE(found.diagnostics.converged());
    check_same_moments(found.equilibrium, expected.equilibrium, 1e-5);
    CHECK(gap(found.equilibrium.distribution.reshaped(),
              expected.equilibrium.distribution.reshaped()) < 1e-5);
    CHECK_THAT(found.equilibrium.exploitability,
               near(expected.equilibrium.exploitability, 0, 1e-6));
    for (const auto path :
         {&ImpulseResponse::output_response, &ImpulseResponse::inflation_response,
          &ImpulseResponse::intensive_margin, &ImpulseResponse::cheaper_size_response,
          &ImpulseResponse::dearer_size_response}) {
        CHECK(gap(found.*path, expected.*path) < 2e-3);
    }
    CHECK((found.cheaper_frequency_response - expected.cheaper_frequency_response).norm() < 3e-3);
}

TEST_CASE("Three firms with equal elasticities are monopolistic competitors") {
    Parameters parameters{
        .within_elasticity = 4.5, .across_elasticity = 4.5, .max_menu_cost = 0.21, .firms = 3};
    const ImpulseResponse three = impulse_response(parameters, {.certify = false});
    parameters.market = Market::monopolistic;
    const ImpulseResponse many = impulse_response(parameters);
    check_same_moments(three.equilibrium, many.equilibrium, 1e-3);
    CHECK(gap(three.output_response, many.output_response) < 3e-3);
}

TEST_CASE("So are four, on the same grid") {
    Parameters parameters{.within_elasticity = 4.5, .across_elasticity = 4.5, .firms = 4};
    const Options grid{.nodes = 16,
                       .min_log_markup = 0.04,
                       .max_log_markup = 0.48,
                       .tolerance = 1e-7,
                       .certify = false};
    const Solution four = solve(parameters, grid);
    parameters.market = Market::monopolistic;
    check_same_moments(four, solve(parameters, grid), 1e-4);
}

TEST_CASE("A third firm calms the paper's price war, and the identities still hold") {
    const Parameters parameters{.firms = 3};
    const Solution three = solve(parameters, {.nodes = 22});
    CHECK(three.kind == Kind::calm);
    CHECK((three.exploitability > -1e-9 && three.exploitability < 1e-6));
    CHECK_THAT(three.frictionless_markup, near(7.5 / 6.5, 1e-14));
    CHECK(three.frictionless_markup < three.aggregate_markup);
    CHECK(three.aggregate_markup < three.average_markup);
    CHECK_THAT(three.distribution.sum(), near(1, 1e-7));
    CHECK((three.distribution - three.distribution.transpose()).norm() < 1e-12);
    CHECK_THAT(mean_change(parameters, {.nodes = 22}), near(std::log(1.025) / 12, 1e-3));
}

TEST_CASE("Four rivals are certified, and obey the same identities") {
    const Parameters parameters{.firms = 4};
    const Options grid{
        .nodes = 16, .min_log_markup = -0.07, .max_log_markup = 0.4, .tolerance = 1e-6};
    const Solution four = solve(parameters, grid);
    CHECK((four.exploitability > -1e-9 && four.exploitability < 1e-6));
    CHECK_THAT(four.frictionless_markup, near(8.25 / 7.25, 1e-14));
    CHECK(four.frictionless_markup < four.aggregate_markup);
    CHECK(four.aggregate_markup < four.average_markup);
    CHECK_THAT(four.distribution.sum(), near(1, 1e-7));
    CHECK((four.distribution - four.distribution.transpose()).norm() < 1e-12);
    CHECK_THAT(mean_change(parameters, grid), near(std::log(1.025) / 12, 1e-2));
    // Rivalry lifts markups above those of small firms with the same frictionless one.
    const Solution small = solve({.market = Market::monopolistic, .within_elasticity = 8.25});
    CHECK(four.average_markup > small.average_markup + 5e-4);
}

TEST_CASE("The certificate for several firms matches the duopoly's on a wrong policy") {
    // A firm that may reprice for half of what the policy assumes can do better.
    const Parameters parameters{.across_elasticity = 3};
    const Options options{.certify = false};
    const detail::OligopolyEconomy wrong =
        economy_of({.across_elasticity = 3, .max_menu_cost = 0.085});
    const detail::SolvedGame solved = detail::solve_oligopoly(economy_of(parameters), options);
    REQUIRE(solved.equilibrium.diagnostics.converged());
    detail::Oligopoly several = *solved.oligopoly;
    several.economy = wrong;
    detail::Monitor monitor(options);
    const double found = detail::certify(deviator_in(several), 1e-4, monitor).exploitability;

    detail::Game two = *solve(parameters, options).game;
    two.economy = wrong;
    const double expected = detail::certify(deviator_in(two), 1e-4, monitor).exploitability;
    CHECK(expected > 1e-3);
    CHECK_THAT(found, near(expected, 1e-2));
}

TEST_CASE("The mean over rivals is the plain sum over all their nodes") {
    constexpr int nodes = 10;
    const auto grid = priceq::numerics::EvenGrid::with_size(0, 1, nodes);
    const detail::Sectors sectors(4, nodes);
    priceq::RandomStream random(1);
    const Eigen::MatrixXd table =
        Eigen::MatrixXd::NullaryExpr(nodes, sectors.columns(), [&] { return random.normal(); });
    const detail::Moves moves{detail::Move(grid, 2, 0.4, 0.3), detail::Move(grid, 9, 0.6, 0.5),
                              detail::Move(grid, 0, 0.5, 1), detail::Move(grid, 5, 0.35, 0.1)};
    Eigen::MatrixXd chance = Eigen::MatrixXd::Zero(nodes, 4);
    for (int firm = 0; firm < 4; ++firm) {
        chance.col(firm).segment(moves[firm].first, 8) = moves[firm].resetting;
        chance(moves[firm].node, firm) += moves[firm].keeping;
    }
    for (int own = 0; own < 4; ++own) {
        double plain = 0;
        for (int list = 0; list < 10'000; ++list) {
            const detail::Sectors::Nodes at{list % 10, list / 10 % 10, list / 100 % 10,
                                            list / 1000};
            plain += chance(at[0], 0) * chance(at[1], 1) * chance(at[2], 2) * chance(at[3], 3) *
                     table(sectors.state(at, own));
        }
        const detail::Rivals rivals(sectors, moves, own);
        Eigen::MatrixXd masses = Eigen::MatrixXd::Zero(nodes, sectors.columns());
        rivals.add(1, moves[own], masses);
        CHECK_THAT(rivals.mean(table, moves[own]), near(plain, 0, 1e-13));
        CHECK_THAT(masses.cwiseProduct(table).sum(), near(plain, 0, 1e-13));
    }
}

TEST_CASE("Three firms give the same bytes on any number of threads") {
    const auto value = [](int threads) {
        return solve({.firms = 3}, {.nodes = 20, .certify = false, .threads = threads}).value;
    };
    CHECK(value(1) == value(3));
}

TEST_CASE("Several firms refuse what only a duopoly can do") {
    const auto refused = [](int firms, const Options& options) {
        return testing::refused_parameter([&] { return try_solve({.firms = firms}, options); });
    };
    CHECK(refused(5, {}) == "firms");
    CHECK(refused(3, {.method = Method::logit}) == "method");
    CHECK(refused(3, {.kind = Kind::price_war}) == "kind");
    CHECK(refused(4, {.nodes = 60}) == "nodes");
    struct OwnProfit : CesProfit {};
    CHECK(testing::refused_parameter(
              [] { return try_solve({.firms = 3}, OwnProfit{}, UniformMenuCost{}); }) == "firms");
}

}  // namespace oligopoly_test
