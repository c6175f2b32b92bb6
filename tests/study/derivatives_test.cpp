#include "priceq/study/derivatives.hpp"

#include <cmath>
#include <vector>

#include "priceq/numerics/detail/implicit_root.hpp"
#include "priceq/study/autodiff.hpp"

#include "testing.hpp"

namespace {

namespace autodiff = boost::math::differentiation;
namespace study = priceq::study;
using priceq::detail::implicit_root;

bool within(double got, double want, double tolerance) {
    return std::abs(got - want) <= tolerance * std::abs(want);
}

}  // namespace

TEST_CASE("a root has exact derivatives of every order asked for, in any units") {
    using Real = autodiff::autodiff_fvar<double, 3>;
    for (const double p : {1e-9, 2.0, 1e12}) {
        const Real parameter = autodiff::make_fvar<double, 3>(p);
        const Real root =
            implicit_root<Real>(std::sqrt(p), [&](const Real& x) { return x * x - parameter; });
        CHECK(root.derivative(0) == std::sqrt(p));
        CHECK(within(root.derivative(1), 0.5 * std::pow(p, -0.5), 1e-14));
        CHECK(within(root.derivative(3), 0.375 * std::pow(p, -2.5), 1e-13));
    }
}

TEST_CASE("a system's root has cross derivatives, and none where it is singular") {
    using Real = autodiff::autodiff_fvar<double, 1, 1>;
    const Real product = autodiff::make_fvar<double, 1>(8);
    const Real ratio = autodiff::make_fvar<double, 0, 1>(2);
    const std::vector<Real> root =
        implicit_root<Real>(std::vector<double>{4, 2}, [&](const std::vector<Real>& x) {
            return std::vector<Real>{x[0] * x[1] - product, x[0] - ratio * x[1]};
        });
    CHECK(within(root[0].derivative(1, 0), 0.25, 1e-14));
    CHECK(within(root[1].derivative(0, 1), -0.5, 1e-14));
    CHECK(within(root[0].derivative(1, 1), 0.0625, 1e-14));

    const Real flat = implicit_root<Real>(0.0, [&](const Real& x) { return x * x + ratio - 2; });
    CHECK(std::isnan(flat.derivative(0, 1)));
}

TEST_CASE("expm1 and log1p keep their digits and their slopes") {
    const study::Dual tiny = autodiff::make_fvar<double, 1>(1e-20);
    for (const study::Dual& y : {priceq::detail::expm1_of(tiny), priceq::detail::log1p_of(tiny)}) {
        CHECK(y.derivative(0) == 1e-20);
        CHECK(y.derivative(1) == 1);
    }
}

TEST_CASE("differences agree with exact derivatives in any units, within their stated error") {
    for (const double unit : {1e-9, 1.0, 1e12}) {
        const study::DifferentiableModel model =
            study::differentiable([unit](const study::NamedDuals& p) -> study::NamedDuals {
                return {{"size", pow(p["cost"] / unit, 0.25) * p["scale"]},
                        {"decay", unit * exp(-30 * p["cost"] / unit)},
                        {"undefined", log(-p["scale"])}};
            });
        const study::NamedValues point{{"cost", 0.3 * unit}, {"scale", 2}};
        const study::Derivatives exact = study::derivatives(model, point);
        const study::Derivatives rough = study::derivatives(model.results, point);
        CHECK(within(exact("size", "scale"), std::pow(0.3, 0.25), 1e-14));
        CHECK(exact.error.size() == 0);
        CHECK(within(rough("size", "cost"), exact("size", "cost"), 1e-9));
        CHECK(within(rough("decay", "cost"), exact("decay", "cost"), 1e-9));
        CHECK(std::abs(rough.jacobian(1, 0) - exact.jacobian(1, 0)) <= rough.error(1, 0));
        CHECK(rough("decay", "scale") == 0);
        CHECK(std::isnan(exact("undefined", "cost")));
        CHECK(std::isnan(rough("undefined", "cost")));
    }
}

TEST_CASE("differences are one-sided at the edge of a model's domain") {
    const auto model = [](const study::NamedValues& p) -> study::NamedValues {
        priceq::detail::require("share", p["share"], priceq::detail::at_least(0).at_most(1));
        return {{"growth", std::exp(p["share"])}};
    };
    for (const double share : {0.0, 0.999, 1.0}) {
        const double slope = study::derivatives(model, {{"share", share}})("growth", "share");
        CHECK(within(slope, std::exp(share), 1e-7));
    }
    CHECK_THROWS_AS(study::derivatives(model, {{"share", 2}}), priceq::InvalidParameter);
}
