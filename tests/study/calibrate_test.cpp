#include <cmath>

#include "study/toy_model.hpp"
#include "testing.hpp"

namespace study = priceq::study;
using testing::near;
using testing::toy_box;
using testing::toy_model;

TEST_CASE("calibration meets feasible targets and reports the exact sensitivities") {
    const study::Calibration fit =
        study::calibrate(toy_model, toy_box, {{"sum", 3.3}, {"twice_a", 0.8}});
    CHECK(fit.distance < 1e-18);
    CHECK_THAT(fit.parameters["a"], near(0.4, 1e-8));
    CHECK_THAT(fit.parameters["b"], near(2.9, 1e-8));
    // a = twice_a / 2 and b = sum - twice_a / 2.
    CHECK_THAT(fit.sensitivity(0, 0), near(0, 0, 1e-8));
    CHECK_THAT(fit.sensitivity(0, 1), near(0.4, 1e-8));
    CHECK_THAT(fit.sensitivity(1, 0), near(3.3, 1e-8));
    CHECK_THAT(fit.sensitivity(1, 1), near(-0.4, 1e-8));
    CHECK(fit.unidentified_directions.empty());
    CHECK(fit.diagnostics.warnings.empty());
}

TEST_CASE("calibration names the direction that the targets do not identify") {
    const study::Calibration fit = study::calibrate(toy_model, toy_box, {{"sum", 3.3}});
    REQUIRE(fit.unidentified_directions.size() == 1);
    const study::NamedValues& direction = fit.unidentified_directions.front();
    CHECK_THAT(direction["a"], near(-direction["b"], 1e-8));
    CHECK_FALSE(fit.diagnostics.warnings.empty());
}

TEST_CASE("more targets than parameters can still leave a direction unidentified") {
    const auto model = [](const study::NamedValues& at) -> study::NamedValues {
        const double product = at["a"] * at["b"];
        return {{"p", product}, {"q", product * product}, {"r", std::exp(product)}};
    };
    const auto fit =
        study::calibrate(model, toy_box, {{"p", 1.5}, {"q", 2.25}, {"r", std::exp(1.5)}});
    CHECK(fit.distance < 1e-16);
    CHECK(fit.unidentified_directions.size() == 1);
}

TEST_CASE("calibration reports the bound that keeps it from the targets") {
    const study::Calibration fit =
        study::calibrate(toy_model, toy_box, {{"sum", 6}, {"twice_a", 0.8}});
    CHECK(fit.active_bounds ==
          std::vector{priceq::numerics::Bound::none, priceq::numerics::Bound::upper});
    CHECK(fit.parameters["b"] == 4);
    // The least-squares value of a with b held at 4.
    CHECK_THAT(fit.parameters["a"], near((2.0 / 36 + 2.5) / (1.0 / 36 + 6.25), 1e-7));
    CHECK(fit.fit[0].relative_error < -0.2);
}

TEST_CASE("calibration refuses bad targets, and says when nothing was solved") {
    const auto refused = [](const study::NamedValues& targets) {
        return testing::refused_parameter(
            [&] { return study::calibrate(toy_model, toy_box, targets); });
    };
    CHECK(refused({{"product", 1}}) == "product");
    CHECK(refused({{"sum", 0}}) == "sum");
    const auto fit = study::try_calibrate(toy_model, {{"a", 0, 0.1}, {"b", 2, 4}}, {{"sum", 3}});
    CHECK(fit.diagnostics.status == priceq::Status::no_equilibrium);
}
