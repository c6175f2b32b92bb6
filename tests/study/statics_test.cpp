#include "priceq/study/statics.hpp"

#include <cmath>
#include <vector>

#include "study/toy_model.hpp"
#include "testing.hpp"

TEST_CASE("comparative statics give each line its curve, and a gap its reason") {
    const int threads = GENERATE(1, 3);
    const priceq::study::Statics lines =
        priceq::study::statics(testing::toy_model, {"a", 0, 1},
                               {.points = 5, .by = {"b", {2, 10}}, .execution = {threads}});
    CHECK(lines.varied == std::vector{0.0, 0.25, 0.5, 0.75, 1.0});
    CHECK(lines.curve("sum", 0)[1] == 2.25);
    CHECK(lines.curve("sum", 1)[3] == 10.75);
    CHECK(std::isnan(lines.curve("twice_a", 1)[0]));
    REQUIRE(lines.gaps.size() == 4);
    CHECK(lines.gaps[0].status == priceq::Status::no_equilibrium);
    CHECK(lines.gaps[3].line == 1);
    CHECK(lines.gaps[3].point == 4);
    CHECK(lines.gaps[3].reason.starts_with("Stuck at 10"));
}

TEST_CASE("a line's points are whole for counts, and at equal ratios on request") {
    using priceq::study::points_on;
    using priceq::study::Spacing;
    CHECK(points_on({"firms", 2, 4}, {.points = 9, .integers = true}) ==
          std::vector{2.0, 3.0, 4.0});
    CHECK_THAT(points_on({"x", 1, 1e4}, {.points = 5, .spacing = Spacing::logarithmic})[2],
               testing::near(100, 1e-15));
    CHECK(testing::refused_parameter([] {
              return points_on({"firms", 2, 4.5}, {.integers = true});
          }) == "firms");
    CHECK(testing::refused_parameter([] {
              return points_on({"x", 0, 1}, {.spacing = Spacing::logarithmic});
          }) == "x");
    CHECK(testing::refused_parameter([] {
              return points_on({"x", 0, 1}, {.points = 1});
          }) == "points");
}
