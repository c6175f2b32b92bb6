#include <cmath>

#include "priceq/calvo/templates.hpp"
#include "priceq/study/autodiff.hpp"

#include "calvo/draws.hpp"
#include "testing.hpp"

namespace {

namespace calvo = priceq::calvo;
namespace study = priceq::study;
using testing::near;

study::DifferentiableModel sector_of(int firms) {
    return study::differentiable([firms](const study::NamedDuals& at) -> study::NamedDuals {
        const auto sector = calvo::solve<study::Dual>(
            {firms, at["eta"], at["omega"], at["theta"], at["lambda"], at["rho"], at["a"]});
        return {{"markup", sector.markup},
                {"slope", sector.slope},
                {"halving_time", sector.halving_time},
                {"naive_slope", sector.naive_slope},
                {"gamma", sector.rival_cost_response},
                {"pass_through", sector.pass_through}};
    });
}

}  // namespace

TEST_CASE("exact derivatives match differences, at the edges of the parameters' ranges too") {
    for (int draw = 0; draw < 60; ++draw) {
        calvo::Parameters sector = testing::draw_sector(draw, draw % 4 == 0 ? 1e6 : 10, 30);
        sector.returns_to_scale = draw % 2 == 0 ? 1 : 0.9;
        const calvo::Solution solution = calvo::try_solve(sector);
        if (!solution.diagnostics.converged()) {
            continue;
        }
        CAPTURE(draw);
        const study::NamedValues point{
            {"eta", sector.within_elasticity}, {"omega", sector.across_elasticity},
            {"theta", sector.superelasticity}, {"lambda", sector.reset_rate},
            {"rho", sector.discount_rate},     {"a", sector.returns_to_scale}};
        const study::DifferentiableModel model = sector_of(sector.firms);
        const study::Derivatives exact = study::derivatives(model, point);
        const study::Derivatives rough = study::derivatives(model.results, point);
        CHECK_THAT(exact.results["pass_through"], near(solution.pass_through, 1e-14));
        const Eigen::ArrayXXd allowed =
            1e-6 * exact.jacobian.array().abs() + 10 * rough.error.array() + 1e-11;
        CHECK(((exact.jacobian - rough.jacobian).array().abs() <= allowed).all());
        // Only the ratio of the two rates matters to the markup.
        CHECK_THAT(sector.reset_rate * exact("markup", "lambda"),
                   near(-sector.discount_rate * exact("markup", "rho"), 1e-10, 1e-16));
    }
}

TEST_CASE("second derivatives are exact too, and a failure carries no numbers") {
    namespace autodiff = boost::math::differentiation;
    using Real = autodiff::autodiff_fvar<double, 2>;
    const auto slope_at = [](double eta) {
        return calvo::solve<Real>({.within_elasticity = autodiff::make_fvar<double, 2>(eta)}).slope;
    };
    CHECK_THAT(slope_at(8).derivative(1), near(0.00317880850514, 1e-7));
    CHECK_THAT(
        slope_at(8).derivative(2),
        near((slope_at(8.0001).derivative(1) - slope_at(7.9999).derivative(1)) / 2e-4, 1e-8));
    const auto none = calvo::try_solve<Real>({3, 4, 0.5, 100});
    CHECK(none.diagnostics.status == priceq::Status::no_equilibrium);
    CHECK(std::isnan(none.markup.derivative(0)));
}
