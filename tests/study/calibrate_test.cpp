#include <atomic>
#include <cmath>
#include <utility>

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

TEST_CASE("a sensitivity is the model's derivative, whatever the ranges and the units") {
    for (const double unit : {1e-9, 1.0, 1e12}) {
        const auto model = [unit](const study::NamedValues& at) -> study::NamedValues {
            return {{"size", std::pow(at["cost"] / unit, 0.25)}, {"twice_a", 2 * at["a"]}};
        };
        for (const auto& [low, high] :
             {std::pair{1e-8, 0.01}, {1e-8, 10.0}, {1e-8, 1e5}, {0.9999999e-4, 1.0000002e-4}}) {
            CAPTURE(unit, low, high);
            const study::Calibration fit =
                study::calibrate(model, {{"cost", low * unit, high * unit}, {"a", 0, 1}},
                                 {{"size", 0.1}, {"twice_a", 0.8}}, {.search = {.draws = 64}});
            CHECK_THAT(fit.parameters["cost"], near(1e-4 * unit, 1e-7));
            CHECK_THAT(fit.sensitivity(0, 0), near(4e-4 * unit, 1e-6));
            CHECK_THAT(fit.sensitivity(1, 1), near(0.4, 1e-6));
            CHECK(fit.diagnostics.warnings.empty());
        }
    }
}

TEST_CASE("calibration fits shares counted in a simulation, alone or beside a smooth moment") {
    const double firms = GENERATE(1e3, 2e4, 1e7);
    const auto simulate = [firms](const study::NamedValues& at) -> study::NamedValues {
        const auto share_above = [&](double profit) {
            return std::round(firms / (1 + std::exp((profit - at["mean"]) / at["spread"]))) / firms;
        };
        return {{"above_zero", share_above(0)},
                {"above_one", share_above(1)},
                {"sum", at["mean"] + at["spread"]}};
    };
    // The targets fall between the steps, so that no point meets them exactly.
    const double spread = 1 / std::log(6.0);
    const double mean = spread * std::log(1.5);
    for (const study::NamedValues& targets :
         {study::NamedValues{{"above_zero", 0.6 + 0.3 / firms}, {"above_one", 0.2}},
          study::NamedValues{{"above_zero", 0.6 + 0.3 / firms}, {"sum", mean + spread}}}) {
        CAPTURE(firms, targets.names[1]);
        const study::Calibration fit =
            study::calibrate(simulate, {{"mean", -2, 2}, {"spread", 0.1, 3}}, targets);
        CHECK_THAT(fit.parameters["mean"], near(mean, 0.01));
        CHECK_THAT(fit.parameters["spread"], near(spread, 0.01));
        CHECK(fit.unidentified_directions.empty());
        CHECK((firms > 1e6 || fit.diagnostics.warnings.size() == 1));
    }
}

TEST_CASE("calibration fails where no parameter moves a target") {
    const auto constant = [](const study::NamedValues&) -> study::NamedValues {
        return {{"one", 1}};
    };
    CHECK_FALSE(study::try_calibrate(constant, toy_box, {{"one", 2}}).diagnostics.converged());
}

TEST_CASE("calibration uses exact derivatives, and differences where they are missing") {
    std::atomic<int> asked = 0;
    const auto slopes = [&](const study::NamedValues& at) {
        ++asked;
        return study::Derivatives{
            at, {{"sum", 0}, {"twice_a", 0}}, Eigen::MatrixXd{{1, 1}, {2, 0}}};
    };
    const study::NamedValues targets{{"sum", 3.3}, {"twice_a", 0.8}};
    const auto exact =
        study::calibrate(study::DifferentiableModel{toy_model, slopes}, toy_box, targets);
    const auto lacking = study::calibrate(
        study::DifferentiableModel{toy_model,
                                   [](const study::NamedValues&) { return study::Derivatives{}; }},
        toy_box, targets);
    CHECK(asked > 0);
    CHECK(exact.evaluations < lacking.evaluations);
    CHECK_THAT(exact.sensitivity(1, 0), near(3.3, 1e-14));
    CHECK_THAT(lacking.parameters["b"], near(exact.parameters["b"], 1e-8));
}
