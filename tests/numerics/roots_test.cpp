#include "priceq/numerics/roots.hpp"

#include <cmath>

#include "priceq/numerics/root_search.hpp"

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

TEST_CASE("a flat root is found at zero or elsewhere, and a tiny one keeps its digits") {
    using priceq::numerics::find_root;
    for (const double unit : {1e-9, 1.0, 1e12}) {
        for (const double root : {0.0, 1e-30, -1e-7, 0.7}) {
            for (const int power : {1, 3, 5}) {
                const auto flat = [&](double x) { return std::pow(x / unit - root, power); };
                CAPTURE(unit, root, power);
                CHECK_THAT(find_root(flat, -unit, 2 * unit).value / unit,
                           testing::near(root, 1e-14, 1e-60));
            }
        }
    }
    CHECK(testing::refused_parameter([] {
              return find_root([](double x) { return x; }, -1.0, 2.0, 0);
          }) == "max_evaluations");
}

TEST_CASE("a walk leaves its start even if the first step is lost in rounding") {
    const auto root =
        priceq::numerics::find_root_from([](double x) { return x - 2e12; }, 1e12, 1e-9);
    CHECK_THAT(root.value, testing::near(2e12, 1e-15));
}
