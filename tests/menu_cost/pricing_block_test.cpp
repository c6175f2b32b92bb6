#include <cmath>
#include <limits>
#include <string>
#include <vector>

#include "priceq/menu_cost/impulse_response.hpp"
#include "priceq/menu_cost/jacobian.hpp"
#include "priceq/menu_cost/transition.hpp"

#include "testing.hpp"

namespace pricing_block_test {

using namespace priceq::menu_cost;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using testing::near;
using testing::refused_parameter;

constexpr Parameters calm{.across_elasticity = 3};
constexpr Parameters base{.market = Market::monopolistic,
                          .within_elasticity = 4.5,
                          .max_menu_cost = 0.21,
                          .shock_std = 0.04};
constexpr Parameters fixed{.market = Market::monopolistic,
                           .within_elasticity = 4.5,
                           .max_menu_cost = 0.03,
                           .shock_std = 0.04,
                           .min_menu_cost = 0.03};
constexpr Parameters calvo{.market = Market::monopolistic,
                           .friction = Friction::calvo,
                           .within_elasticity = 6,
                           .adjustment_probability = 0.25,
                           .shock_std = 0.03};
constexpr Parameters calvo_duopoly{
    .friction = Friction::calvo, .across_elasticity = 4, .adjustment_probability = 0.4};
constexpr Parameters least_cost{
    .across_elasticity = 3, .max_menu_cost = 0.06, .min_menu_cost = 0.02};
constexpr Parameters three_firms{.across_elasticity = 3, .firms = 3};
const Options quick{.certify = false, .threads = 1};
const Options few_nodes{.nodes = 18, .certify = false};

double largest(const MatrixXd& gap) {
    return gap.cwiseAbs().maxCoeff<Eigen::PropagateNaN>();
}

/// The matrix for a cost that stays at its last value, from one over a longer horizon.
MatrixXd staying(const MatrixXd& cost, Eigen::Index months) {
    MatrixXd cut = cost.topLeftCorner(months, months);
    cut.rightCols<1>() += cost.topRightCorner(months, cost.cols() - months).rowwise().sum();
    return cut;
}

TEST_CASE("The cost matrix obeys the identities of sequence space") {
    const Parameters parameters = GENERATE(calm, base, fixed, calvo, calvo_duopoly, three_firms);
    const double tolerance = parameters.firms > 2 ? 3e-4 : 2e-5;
    const Options options = parameters.firms > 2 ? few_nodes : quick;
    const MatrixXd cost = jacobian(parameters, Experiment{300}, options).cost;
    CHECK_THAT(cost.row(150).sum(), near(1, 1e-7));
    CHECK(largest(cost.col(150).head(299) - cost.col(151).tail(299)) < 1e-7);

    // Output is money less the price level.
    const double rho = parameters.money_persistence;
    const VectorXd money = 100 * parameters.money_shock_std / (1 - rho) *
                           (1 - Eigen::pow(rho, Eigen::ArrayXd::LinSpaced(120, 1, 120)));
    const VectorXd output = money - staying(cost, 120) * money;
    CHECK(largest(output - impulse_response(parameters, options).output_response) < tolerance);
}

TEST_CASE("No entry of a Jacobian depends on the horizon") {
    const Parameters parameters = GENERATE(calm, fixed, calvo);
    const int months = GENERATE(1, 12, 150);
    const Jacobian longer = jacobian(parameters, Experiment{400}, quick);
    const Jacobian brief = jacobian(parameters, Experiment{months}, quick);
    for (const auto matrix :
         {&Jacobian::cost, &Jacobian::revenue, &Jacobian::discount, &Jacobian::phillips_curve}) {
        const MatrixXd corner = (longer.*matrix).topLeftCorner(months, months);
        CHECK(largest(brief.*matrix - corner) < 1e-6 * largest(corner) + 1e-9);
    }
}

TEST_CASE("The Phillips curve turns real marginal cost into the inflation that the cost gives") {
    const Jacobian block = jacobian(GENERATE(calm, base, fixed, calvo), Experiment{300}, quick);
    VectorXd cost = VectorXd::Zero(300);
    cost.segment(3, 4) << 1, -0.5, 2, 0.3;
    const VectorXd prices = block.cost * cost;
    const VectorXd inflation = block.phillips_curve * (cost - prices);
    CHECK_THAT(inflation[0], near(prices[0], 0, 1e-5));
    CHECK(largest(inflation.segment(1, 99) - prices.segment(1, 99) + prices.head(99)) < 1e-5);
}

TEST_CASE("A row of the Phillips curve sums to the long-run effect of inflation on markups") {
    const auto log_markup = [](double extra_drift) {
        Parameters parameters = calm;
        parameters.annual_inflation = 1.025 * std::exp(12 * extra_drift) - 1;
        const Options same_grid{
            .nodes = 50, .min_log_markup = -0.15, .max_log_markup = 0.7, .certify = false};
        return std::log(solve(parameters, same_grid).aggregate_markup);
    };
    const double slope = (log_markup(1e-4) - log_markup(-1e-4)) / 2e-4;
    CHECK_THAT(jacobian(calm, Experiment{200}, quick).phillips_curve.row(60).sum(),
               near(-1 / slope, 5e-3));
}

TEST_CASE("The monopolistic Calvo block has its closed form") {
    // The reset markup is a ratio of two discounted sums, and the price index a recursion. A row
    // of `ahead(z)` holds the weights (1 - z) z^j on this month and the later ones.
    constexpr int months = 400;
    const double eta = calvo.within_elasticity;
    const double beta = std::pow(calvo.annual_discount_factor, 1.0 / 12);
    const auto stale = [](double power) {
        return (1 - calvo.adjustment_probability) *
               std::exp(-power * std::log1p(calvo.annual_inflation) / 12 +
                        std::pow(power * calvo.shock_std, 2) / 2);
    };
    const auto ahead = [](double rate) -> MatrixXd {
        return MatrixXd::NullaryExpr(months, months, [&](Eigen::Index t, Eigen::Index s) {
            return s < t ? 0 : (1 - rate) * std::pow(rate, static_cast<double>(s - t));
        });
    };
    const MatrixXd costs = ahead(beta * stale(-eta));
    const MatrixXd sales = ahead(beta * stale(1 - eta));
    const MatrixXd index = ahead(stale(1 - eta)).transpose();
    const MatrixXd by_cost = index * (eta * costs - (eta - 1) * sales);
    const MatrixXd by_revenue = index * (costs - sales);

    const Jacobian block = jacobian(calvo, Experiment{months}, quick);
    const MatrixXd markup = block.cost - MatrixXd::Identity(months, months);
    const auto corner = [](const MatrixXd& gap) { return largest(gap.topLeftCorner(100, 100)); };
    CHECK(corner(by_cost + (eta - 1) * by_revenue * markup - block.cost) < 1e-6);
    CHECK(corner(by_revenue + (eta - 1) * by_revenue * block.revenue - block.revenue) < 1e-7);
}

TEST_CASE("A Phillips curve that grows faster than shocks die out still has its closed form") {
    // From the recursions for the reset and the price index, solved on 900 months.
    const Jacobian block =
        jacobian({.market = Market::monopolistic, .friction = Friction::calvo}, quick);
    CHECK_THAT(block.phillips_curve(0, 119), near(13.3356, 1e-3));
    CHECK_FALSE(block.diagnostics.warnings.empty());
}

TEST_CASE("With small shocks and no inflation, the nearest Calvo curve is Calvo's own") {
    Parameters linear = calvo;
    linear.shock_std = 3e-4;
    linear.annual_inflation = 0;
    const auto [alpha, kappa, distance] = jacobian(linear, quick).calvo_equivalent;
    CHECK_THAT(alpha, near(0.25, 1e-3));
    CHECK_THAT(kappa, near(0.25 * (1 - std::pow(0.95, 1.0 / 12) * 0.75) / 0.75, 2e-3));
    CHECK(distance < 1e-3);
}

TEST_CASE("Rivals who ignore each other have the monopolistic Jacobian") {
    Parameters parameters = GENERATE(base, fixed);
    parameters.horizon = 24;
    const Jacobian alone = jacobian(parameters, quick);
    parameters.market = Market::duopoly;
    parameters.across_elasticity = parameters.within_elasticity;
    const Jacobian paired = jacobian(parameters, quick);
    CHECK(largest(paired.cost - alone.cost) < 5e-3 * largest(alone.cost));
    // Two of these are small differences of large terms, and the third is an inverse.
    for (const auto matrix : {&Jacobian::revenue, &Jacobian::discount, &Jacobian::phillips_curve}) {
        CHECK(largest(paired.*matrix - alone.*matrix) < 0.015 * largest(alone.*matrix));
    }
}

TEST_CASE("Flexible prices follow cost at once, and have no Phillips curve") {
    Parameters flexible = calvo;
    flexible.adjustment_probability = 1;
    const Jacobian block = jacobian(flexible, quick);
    CHECK(largest(block.cost - MatrixXd::Identity(120, 120)) < 1e-7);
    CHECK(block.phillips_curve.size() == 0);
    CHECK_FALSE(block.diagnostics.warnings.empty());
}

TEST_CASE("A small step in cost moves prices by the sums of the Jacobian's rows") {
    const Parameters parameters = GENERATE(calm, base, fixed, calvo);
    const VectorXd sums =
        staying(jacobian(parameters, Experiment{200}, quick).cost, 120).rowwise().sum();
    CHECK(largest(transition(parameters, {.cost = {1e-5}}, quick).price_level / 1e-5 - sums) <
          1e-3);
}

TEST_CASE("A small path of each input moves prices as its Jacobian says") {
    // With a least cost, the nonlinear path integrates between nodes as the derivatives do.
    const Parameters parameters = GENERATE(fixed, calvo, least_cost);
    const Jacobian block = jacobian(parameters, Experiment{200}, quick);
    constexpr double small = 1e-5;
    const auto slope = [&](const InputPaths& inputs, double size) -> VectorXd {
        return transition(parameters, inputs, quick).price_level / size;
    };
    CHECK(largest(slope({.cost = {0, 0, small, 0}}, small) - block.cost.col(2).head(120)) < 1e-3);
    const std::vector<double> blip{0, 0, 0, 10 * small};
    const VectorXd revenue = block.revenue.col(3).head(120);
    const VectorXd discount = block.discount.col(3).head(120);
    CHECK(largest(slope({.revenue = blip}, blip[3]) - revenue) < 5e-3 * largest(revenue));
    CHECK(largest(slope({.discount = blip}, blip[3]) - discount) < 5e-3 * largest(discount));
}

TEST_CASE("Three firms follow a small step as their Jacobian says") {
    const VectorXd sums = jacobian(three_firms, few_nodes).cost.topRows(24).rowwise().sum();
    const TransitionPath path = transition(three_firms, {.cost = {1e-4}}, few_nodes);
    CHECK(largest(path.price_level.head(24) / 1e-4 - sums) < 3e-3);
}

TEST_CASE("With no shock a transition stays put") {
    const TransitionPath path = transition(GENERATE(calm, fixed, calvo), {}, quick);
    CHECK(largest(path.price_level) < 1e-9);
    CHECK(largest(path.frequency.array() - path.equilibrium.frequency) < 1e-6);
    CHECK(std::abs(paths(path)["mean_absolute_change"].values[7]) < 1e-4);
}

TEST_CASE("A shock beyond the stationary grid makes every firm reprice, and by as much") {
    const double step = GENERATE(1.0, -1.0);
    const TransitionPath path = transition(step > 0 ? calm : fixed, {.cost = {step}}, quick);
    CHECK_THAT(path.frequency[0], near(1, 1e-4));
    CHECK_THAT(path.mean_absolute_change[0], near(1, 0.04));
    CHECK_THAT(path.price_level[119], near(step, 1e-7));
    CHECK(path.diagnostics.warnings.empty());
}

TEST_CASE("Lasting extra drift leads to the equilibrium with that inflation") {
    Parameters parameters = GENERATE(base, calvo);
    std::vector<double> cost(240);
    for (double level = 0; double& month : cost) {
        month = level += 0.005;
    }
    const TransitionPath path = transition(parameters, {.cost = cost}, quick);
    parameters.annual_inflation = 1.025 * std::exp(0.06) - 1;
    const Solution faster = solve(parameters, quick);
    CHECK_THAT(path.frequency[119], near(faster.frequency, 1e-4));
    CHECK_THAT(path.mean_absolute_change[119], near(faster.mean_absolute_change, 1e-3));
    CHECK_THAT(
        path.price_level[119] - cost[119],
        near(std::log(faster.aggregate_markup / path.equilibrium.aggregate_markup), 2e-3, 1e-6));
}

TEST_CASE("Error estimates cover the errors of coarse grids, and do not dwarf them") {
    int covered = 0;
    int useful = 0;
    int count = 0;
    const auto compare = [&](const MatrixXd& found, const MatrixXd& exact, double estimate) {
        ++count;
        covered += largest(found - exact) <= 3 * estimate ? 1 : 0;
        useful += estimate <= 10 * largest(found - exact) ? 1 : 0;
    };
    priceq::RandomStream random(1);
    for (int draw = 0; draw < 12; ++draw) {
        Parameters parameters = base;
        parameters.horizon = 36;
        parameters.max_menu_cost = testing::log_uniform(random, 0.02, 0.3);
        parameters.min_menu_cost = draw % 2 == 0 ? 0 : parameters.max_menu_cost;
        parameters.annual_inflation = random.uniform(0, 0.08);
        const Options rough{.nodes = 70, .certify = false, .estimate_errors = true};
        const Options fine{.nodes = 800, .certify = false};
        const InputPaths step{.cost = {random.uniform(-0.1, 0.1)}};
        const ImpulseResponse response = impulse_response(parameters, rough);
        compare(response.output_response, impulse_response(parameters, fine).output_response,
                response.error["output_response"]);
        const Jacobian block = jacobian(parameters, rough);
        compare(block.cost, jacobian(parameters, fine).cost, block.error["cost"]);
        const TransitionPath path = transition(parameters, step, rough);
        compare(path.price_level, transition(parameters, step, fine).price_level,
                path.error["price_level"]);
    }
    CHECK(covered >= 0.9 * count);
    CHECK(useful >= 0.75 * count);
}

TEST_CASE("The error of a sum counts the months beyond the horizon") {
    const ImpulseResponse brief = impulse_response(base, Experiment{4}, {.estimate_errors = true});
    const double rest = impulse_response(base).cumulative_response - brief.cumulative_response;
    CHECK_THAT(brief.error["cumulative_response"], near(rest, 0.01));
    REQUIRE(brief.diagnostics.warnings.size() == 1);
    CHECK(brief.diagnostics.warnings[0].find("`horizon`") != std::string::npos);
}

TEST_CASE("The pricing block is the same on any number of threads") {
    const Options one{.nodes = 52, .certify = false, .threads = 1};
    const Options three{.nodes = 52, .certify = false, .threads = 3};
    CHECK(jacobian(calm, one).phillips_curve == jacobian(calm, three).phillips_curve);
    CHECK(transition(calm, {.cost = {0.05}}, one).price_level ==
          transition(calm, {.cost = {0.05}}, three).price_level);
}

TEST_CASE("The pricing block refuses bad input, and reports failure") {
    const double nan = std::numeric_limits<double>::quiet_NaN();
    CHECK(refused_parameter([] { return jacobian(base, Experiment{3001}); }) == "horizon");
    CHECK(refused_parameter([] { return transition(base, {.cost = {10}}); }) == "cost");
    CHECK(refused_parameter([&] { return transition(base, {.revenue = {0, nan}}); }) == "revenue");
    CHECK(try_jacobian({}, {.method = Method::grid}).cost.size() == 0);
    CHECK(try_transition({}, {}, {.method = Method::grid}).price_level.size() == 0);
}

TEST_CASE("An experiment sets the horizon, and a response has every model's shape") {
    const ImpulseResponse response = impulse_response(base, {.horizon = 5});
    const priceq::Paths series = paths(response);
    CHECK(series.dates == std::vector<double>{0, 1, 2, 3, 4});
    CHECK(series["output"].values[2] == response.output_response[2]);
    CHECK(impulse_response(base, {}).output_response.size() == base.horizon);
}

}  // namespace pricing_block_test
