#include "priceq/numerics/detail/refinement.hpp"

#include <cmath>
#include <string>
#include <vector>

#include "testing.hpp"

TEST_CASE("a second grid gives the error of a rule whose order is known") {
    const auto trapezoid = [](int cells) {  // x^2 on [0, 1], whose error is exactly h^2 / 6
        return priceq::detail::Headlines{{"area", 1.0 / 3 + 1 / (6.0 * cells * cells)}};
    };
    priceq::Diagnostics diagnostics;
    const priceq::ErrorEstimates error = priceq::detail::estimate_errors(
        trapezoid(10), {{"Raise `cells`.", trapezoid(20), 4.0 / 3}}, diagnostics);
    CHECK_THAT(error["area"], testing::near(1.0 / 600, 1e-10));
    CHECK(diagnostics.warnings.empty());
    CHECK_THROWS_AS(error["volume"], priceq::InvalidParameter);
    CHECK_THROWS_AS(priceq::ErrorEstimates{}["area"], priceq::InvalidParameter);
}

TEST_CASE("truncations add up, and the warning names the largest") {
    const auto path = [](double last) {
        return priceq::detail::Headlines{{"output", std::vector{1.0, last}}};
    };
    priceq::Diagnostics diagnostics;
    const priceq::ErrorEstimates error =
        priceq::detail::estimate_errors(path(0.5),
                                        {{"Raise `nodes`.", path(0.51)},
                                         {"Raise `nodes`.", path(0.48), 1, true},
                                         {"Raise `horizon`.", path(0.55)}},
                                        diagnostics);
    CHECK_THAT(error["output"], testing::near(0.02 + 0.05, 1e-10));
    REQUIRE(diagnostics.warnings.size() == 1);
    CHECK(diagnostics.warnings[0].ends_with("Raise `horizon`."));
}

TEST_CASE("a failed second solve leaves the error unknown, and says so") {
    priceq::Diagnostics diagnostics;
    const priceq::ErrorEstimates error =
        priceq::detail::estimate_errors({{"markup", 1.2}}, {{"Raise `nodes`."}}, diagnostics);
    CHECK(std::isnan(error["markup"]));
    CHECK(diagnostics.warnings.at(0).find("unknown") != std::string::npos);
}
