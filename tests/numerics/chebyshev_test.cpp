#include "priceq/numerics/chebyshev.hpp"

#include <cmath>
#include <numeric>
#include <vector>

#include "testing.hpp"

namespace chebyshev_test {

using priceq::numerics::ChebyshevPanels;
using priceq::numerics::ChebyshevRule;
using testing::near;

template <class Function>
std::vector<double> at_nodes(const ChebyshevPanels<double>& panels, const Function& function) {
    std::vector<double> values;
    for (const double node : panels.nodes()) {
        values.push_back(function(node));
    }
    return values;
}

TEST_CASE("Chebyshev panels interpolate and integrate a smooth function to rounding") {
    const ChebyshevPanels<double> panels(ChebyshevRule<double>(16), {-1, 0, 0.25, 2});
    const std::vector<double> values = at_nodes(panels, [](double x) { return std::exp(x); });
    const std::vector<double> integral = panels.series(panels.running_integral(values, 3));
    for (const double x : {-1.0, -0.3, 0.0, 0.1, 1.7, 2.0}) {
        CHECK_THAT(panels.evaluate(panels.series(values), x), near(std::exp(x), 1e-14));
        CHECK_THAT(panels.evaluate(integral, x), near(3 + std::exp(x) - std::exp(-1), 1e-14));
    }
    CHECK_THAT(std::inner_product(values.begin(), values.end(), panels.weights().begin(), 0.0),
               near(std::exp(2) - std::exp(-1), 1e-14));
}

TEST_CASE("The error estimate finds a kink, and bisection there removes it") {
    const auto kinked = [](double x) { return std::abs(x - 1.5); };
    const ChebyshevPanels<double> coarse(ChebyshevRule<double>(9), {0, 1, 2});
    CHECK(coarse.integration_error(at_nodes(coarse, kinked), 0) < 1e-14);
    CHECK(coarse.integration_error(at_nodes(coarse, kinked), 1) > 1e-3);
    const ChebyshevPanels<double> fine = coarse.bisected({false, true});
    CHECK(fine.edges() == std::vector{0.0, 1.0, 1.5, 2.0});
    CHECK(fine.integration_error(at_nodes(fine, kinked), 1) < 1e-14);
}

TEST_CASE("Chebyshev panels refuse edges that do not ascend") {
    const auto repeated = [] { return ChebyshevPanels<double>(ChebyshevRule<double>(4), {0, 0}); };
    CHECK(testing::refused_parameter(repeated) == "edges");
}

TEST_CASE("Chebyshev panels refuse infinite edges, and vectors of the wrong length") {
    const ChebyshevRule<double> rule(4);
    CHECK(testing::refused_parameter([&] {
              return ChebyshevPanels<double>(rule, {0, HUGE_VAL});
          }) == "edges");
    const ChebyshevPanels<double> panels(rule, {0, 1, 2});
    CHECK(testing::refused_parameter([&] { return panels.evaluate({1, 2}, 0.5); }) == "series");
    CHECK(testing::refused_parameter([&] { return panels.integration_error(panels.nodes(), 2); }) ==
          "panel");
    CHECK(testing::refused_parameter([&] { return panels.bisected({true}); }) == "split");
}

TEST_CASE("Chebyshev panels give the same integral in any units") {
    const double unit = GENERATE(1e-9, 1e-3, 1e12);
    const ChebyshevPanels<double> panels(ChebyshevRule<double>(16), {0, unit, 2 * unit});
    const std::vector<double> values =
        at_nodes(panels, [&](double x) { return std::exp(x / unit); });
    CHECK_THAT(panels.evaluate(panels.series(panels.running_integral(values)), 1.5 * unit),
               near(unit * std::expm1(1.5), 1e-14));
    CHECK(panels.integration_error(values, 1) < 1e-13 * unit);
}

}  // namespace chebyshev_test
