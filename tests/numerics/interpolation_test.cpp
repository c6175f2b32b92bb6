#include <cmath>

#include "priceq/numerics/cubic_spline.hpp"
#include "priceq/numerics/detail/kernels/peak_steps.hpp"

#include "testing.hpp"

namespace interpolation_test {

using namespace priceq::numerics;
using namespace priceq::numerics::detail;
using Eigen::VectorXd;
using testing::near;

TEST_CASE("A not-a-knot spline is exact for a cubic, and flat beyond its ends") {
    const auto cubic = [](double x) { return 1 + x * (2 - x * (3 + x)); };
    const EvenGrid grid = EvenGrid::with_size(-1, 2, GENERATE(4, 5, 6, 25));
    const VectorXd points = VectorXd::LinSpaced(41, -1.5, 2.5);
    const VectorXd values = spline_matrix(grid, points).lazyProduct(grid.nodes().unaryExpr(cubic));
    CHECK(values.isApprox(points.cwiseMax(-1.0).cwiseMin(2.0).unaryExpr(cubic), 1e-12));
}

TEST_CASE("Local interpolation is exact for a quintic and its derivatives") {
    const VectorXd values = VectorXd::LinSpaced(12, 0, 11).array().pow(5);
    const double x = GENERATE(3.0, 4.3, 7.99, 8.0);
    const Stencil place = Stencil::at(x, values.size());
    const StencilWeights around = values.segment<stencil_size>(place.first);
    CHECK_THAT((place.weights() * around).sum(), near(std::pow(x, 5), 1e-11));
    CHECK_THAT((place.slope_weights() * around).sum(), near(5 * std::pow(x, 4), 1e-11));
    CHECK_THAT((place.curvature_weights() * around).sum(), near(20 * std::pow(x, 3), 1e-10));
}

TEST_CASE("Newton steps taken together equal those taken one at a time") {
    const int count = GENERATE(1, 4, 7, PeakSteps::capacity);
    const auto wave = [](int place) -> StencilWeights {
        return (0.4 * StencilWeights::LinSpaced(-3, 4) + 0.45 * place - 0.2).cos();
    };
    PeakSteps steps;
    for (int place = 0; place < count; ++place) {
        steps.set(place, wave(place), place / 32.0);
    }
    steps.take(count);
    for (int place = 0; place < count; ++place) {
        const Stencil from{0, place / 32.0};
        const double level = (from.weights() * wave(place)).sum();
        const double slope = (from.slope_weights() * wave(place)).sum();
        const double curvature = (from.curvature_weights() * wave(place)).sum();
        const double step = -slope / curvature;
        CHECK_THAT(steps.step(place), near(step, 1e-9));
        CHECK_THAT(steps.height(place), near(level + slope * step / 2, 1e-9));
        CHECK(steps.trusted(place) == (curvature < 0 && std::abs(step) < 0.5));
    }
}

TEST_CASE("The highest peak is the one that a dense scan finds") {
    priceq::RandomStream random(5);
    for (int draw = 0; draw < 200; ++draw) {
        const Eigen::ArrayXd nodes = Eigen::ArrayXd::LinSpaced(40, 0, 39);
        // Peaks of nearly equal height, so that the best node is often beside the wrong one.
        const VectorXd values = (random.uniform(0.3, 0.9) * nodes + random.uniform(0, 7)).sin() +
                                random.uniform(-1e-3, 1e-3) * nodes;
        double scanned = -2;
        for (int point = 3000; point <= 36000; point += 5) {
            const Stencil place = Stencil::at(point / 1000.0, values.size());
            scanned = std::fmax(
                scanned, place.weights().matrix().dot(values.segment<stencil_size>(place.first)));
        }
        CHECK_THAT(highest_peak(values).height, near(scanned, 0, 5e-6));
    }
}

TEST_CASE("A rising curve peaks at the last position allowed") {
    CHECK(highest_peak(VectorXd::LinSpaced(10, 0, 1)).place.position() == 6);
    CHECK(std::isnan(highest_peak(VectorXd::Constant(10, std::nan(""))).height));
}

}  // namespace interpolation_test
