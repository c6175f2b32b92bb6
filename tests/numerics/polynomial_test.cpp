#include "priceq/numerics/polynomial.hpp"

#include <cmath>

#include "priceq/numerics/root_search.hpp"

#include "testing.hpp"

namespace {

namespace numerics = priceq::numerics;
using priceq::Status;
using testing::near;

numerics::Polynomial<double, 1> zero_at(double root) {
    return {{-root, 1}};
}

}  // namespace

TEST_CASE("the first root is found whatever the guess, even in a close pair") {
    const auto polynomial = zero_at(0.9) * zero_at(0.40001) * zero_at(0.4) * zero_at(-2);
    for (const double guess : {-1.0, 0.1, 0.40001, 0.9}) {
        CHECK_THAT(numerics::first_root(polynomial, guess).value, near(0.4, 1e-10));
    }
    CHECK_THAT(numerics::first_root(zero_at(1e-30) * zero_at(3), 0.5).value, near(1e-30, 1e-14));
}

TEST_CASE("roots at the ends hide none inside, and count for none, in any units") {
    priceq::RandomStream random(1);
    for (int draw = 0; draw < 1000; ++draw) {
        const double unit = testing::log_uniform(random, 1e-9, 1e12) * (draw % 2 == 0 ? 1 : -1);
        const double root = random.uniform(0.01, 0.99);
        const auto finds = [&](const auto& polynomial) {
            return numerics::first_root(unit * polynomial, random.uniform()).value;
        };
        CAPTURE(draw);
        REQUIRE_THAT(finds(zero_at(0) * zero_at(root)), near(root, 1e-12));
        REQUIRE_THAT(finds(zero_at(0) * zero_at(0) * zero_at(root) * zero_at(1)),
                     near(root, 1e-12));
        REQUIRE(std::isnan(finds(zero_at(0) * zero_at(-root) * zero_at(1))));
    }
}

TEST_CASE("a polynomial that nearly touches zero has no root") {
    CHECK(numerics::first_root(1e-12 + zero_at(0.3) * zero_at(0.3), 0.3).status ==
          Status::no_bracket);
    CHECK(numerics::first_root(zero_at(NAN) * zero_at(0.5), 0.3).status == Status::non_finite);
}

TEST_CASE("a search from one side finds a root beside the edge of the domain") {
    const auto steep = [](double x) { return std::sqrt(10 - x) - 1e-3; };
    CHECK_THAT(numerics::find_root_from(steep, 0.0, 1).value, near(10 - 1e-6, 1e-15));
    CHECK_THAT(numerics::find_root_from([](double x) { return x + 77; }, 0.0, -1).value,
               near(-77, 1e-15));
    CHECK(numerics::find_root_from([](double x) { return std::sqrt(10 - x) + 1; }, 0.0, 1).status ==
          Status::no_bracket);
}

TEST_CASE("the first root does not depend on the polynomial's units") {
    priceq::RandomStream random(11);
    for (int draw = 0; draw < 200; ++draw) {
        const double first = testing::log_uniform(random, 1e-9, 0.5);
        const double unit = testing::log_uniform(random, 1e-250, 1e250);
        const auto polynomial = unit * zero_at(first) * zero_at(random.uniform(0.6, 2)) *
                                zero_at(-testing::log_uniform(random, 1e-9, 1e12));
        CHECK_THAT(numerics::first_root(polynomial, random.uniform(0, 1)).value,
                   near(first, 1e-13));
    }
}

TEST_CASE("a close pair of roots is found at a degree whose binomials overflow an int") {
    numerics::Polynomial<double, 38> positive;
    positive.coefficients.fill(1);
    CHECK_THAT(numerics::first_root(positive * zero_at(0.61) * zero_at(0.6), 0.9).value,
               near(0.6, 1e-12));
}
