#include "priceq/numerics/roots.hpp"

#include <cmath>

#include "testing.hpp"

TEST_CASE("a bracketed root is found to rounding, and each failure has its status") {
    using priceq::Status;
    using priceq::numerics::find_root;
    const auto parabola = [](double x) { return x * x - 2; };
    CHECK_THAT(find_root(parabola, 0.0, 5.0).value, testing::near(std::sqrt(2), 1e-15));
    CHECK(find_root(parabola, 2.0, 5.0).status == Status::no_bracket);
    CHECK(find_root(parabola, 0.0, 5.0, 3).status == Status::iteration_limit);
    const auto with_hole = [](double x) { return x * std::sqrt(x * x - 1); };
    CHECK(find_root(with_hole, -2.0, 3.0).status == Status::non_finite);
}
