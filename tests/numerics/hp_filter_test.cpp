#include "priceq/numerics/hp_filter.hpp"

#include "testing.hpp"

namespace hp_filter_test {

using namespace priceq::numerics;
using Eigen::VectorXd;

TEST_CASE("The Hodrick-Prescott trend meets its first-order conditions") {
    priceq::RandomStream random(1);
    VectorXd series(GENERATE(1, 2, 3, 4, 200));
    for (double& value : series) {
        value = random.normal();
    }
    const VectorXd cycle = hp_cycle(series, 1600);
    const VectorXd trend = series - cycle;
    VectorXd penalty = VectorXd::Zero(series.size());
    for (Eigen::Index t = 0; t + 2 < series.size(); ++t) {
        const double bend = trend[t] - 2 * trend[t + 1] + trend[t + 2];
        penalty.segment<3>(t) += 1600 * bend * Eigen::Vector3d(1, -2, 1);
    }
    CHECK((cycle - penalty).norm() < 1e-8);
}

TEST_CASE("The filtered standard deviation is the norm of the filtered response") {
    const double lambda = GENERATE(1.0, 1600.0, 14400.0, 1e7);
    const VectorXd response = (-0.1 * Eigen::ArrayXd::LinSpaced(120, 0, 119)).exp();
    VectorXd padded = VectorXd::Zero(6000);
    padded.segment(3000, 120) = response;
    CHECK_THAT(hp_filtered_std(response, lambda),
               testing::near(hp_cycle(padded, lambda).norm(), 1e-7));
}

}  // namespace hp_filter_test

TEST_CASE("the filter's cycle and its spread scale with the series") {
    using namespace priceq::numerics;
    const Eigen::VectorXd series = Eigen::ArrayXd::LinSpaced(60, 0, 20).sin();
    for (const double unit : {1e-9, 1e12}) {
        CHECK(hp_cycle(unit * series, 1600).isApprox(unit * hp_cycle(series, 1600), 1e-10));
        CHECK_THAT(hp_filtered_std(unit * series, 1600),
                   testing::near(unit * hp_filtered_std(series, 1600), 1e-12));
    }
}
