#include "priceq/menu_cost/experiments.hpp"

#include "priceq/menu_cost/equilibrium.hpp"
#include "priceq/menu_cost/transition.hpp"

#include "testing.hpp"

namespace experiments_test {

using namespace priceq::menu_cost;
using testing::near;

constexpr Parameters small_firms{.market = Market::monopolistic, .within_elasticity = 4.5};

TEST_CASE("At a node the interpolated decision is the solution's, and it is flat beyond the grid") {
    const Solution duopoly = solve({.across_elasticity = 3});
    const Eigen::VectorXd& states = duopoly.log_markups;
    const Decision at_node = decision_at(duopoly, states[5], states[9]);
    CHECK_THAT(at_node.reset_log_markup, near(duopoly.reset_log_markup(5, 9), 1e-12));
    CHECK_THAT(at_node.repricing_probability, near(duopoly.repricing_probability(5, 9), 1e-12));
    CHECK_THAT(decision_at(duopoly, -9, 9).reset_log_markup,
               near(duopoly.reset_log_markup(0, states.size() - 1), 1e-12));
}

TEST_CASE("Under Calvo a rise in money passes through the intensive margin alone") {
    Parameters calvo = small_firms;
    calvo.friction = Friction::calvo;
    const ShockMargins margins = shock_margins(solve(calvo), 0.05);
    CHECK_THAT(margins.all.intensive, near(0.05 * calvo.adjustment_probability, 1e-6));
    CHECK(std::abs(margins.all.extensive) + std::abs(margins.all.covariance) < 1e-15);
    CHECK_THAT(margins.one_low.intensive, near(margins.all.intensive / 2, 1e-9));
    CHECK_THAT(margins.both_low.intensive, near(margins.all.intensive / 4, 1e-9));
}

TEST_CASE("The covariance is of second order, and a huge rise passes through whole") {
    const Solution solution = solve(small_firms, {.nodes = 600});
    const auto covariance = [&](double step) {
        return shock_margins(solution, step).all.covariance;
    };
    CHECK_THAT(covariance(0.002) / covariance(0.001), near(4, 0.15));
    CHECK_THAT(shock_margins(solution, 0.001).all.intensive,
               near(0.001 * solution.frequency, 1e-6));
    CHECK_THAT(shock_margins(solution, 0.9).all.total(), near(0.9, 0.01));
}

TEST_CASE("The margins add up to the first month of a transition") {
    const Parameters calm{.max_menu_cost = 0.05};
    const ShockMargins margins = shock_margins(solve(calm, {.nodes = 100}), 0.03);
    CHECK_THAT(margins.all.total(), near(transition(calm, {.cost = {0.03}}).inflation[0], 0.01));
    CHECK_THAT(margins.both_low.total() + margins.one_low.total() + margins.both_high.total(),
               near(margins.all.total(), 1e-12));
}

TEST_CASE("Markup gaps hold every firm, and those that reprice make up for inflation") {
    const Solution duopoly = solve({.across_elasticity = 3});
    const auto [gap, firms, repricing] = markup_gaps(duopoly, 0.002);
    CHECK_THAT(firms.sum(), near(1, 1e-9));
    CHECK_THAT(repricing.sum(), near(duopoly.frequency, 1e-9));
    CHECK_THAT(-gap.dot(repricing), near(std::log(1.025) / 12, 1e-3));
}

TEST_CASE("The experiments refuse what they cannot use") {
    using testing::refused_parameter;
    const Solution solution = solve(small_firms);
    CHECK(refused_parameter([] { return markup_gaps(Solution{}); }) == "solution");
    CHECK(refused_parameter([&] { return markup_gaps(solution, 0); }) == "bin_width");
    CHECK(refused_parameter([&] { return shock_margins(solution, NAN); }) == "money_step");
    CHECK(refused_parameter([&] { return decision_at(solution, NAN); }) == "log_markup");
}

}  // namespace experiments_test
