#include <boost/multiprecision/cpp_bin_float.hpp>

#include "priceq/search/templates.hpp"

#include "search/markets.hpp"

namespace search_test {

TEST_CASE("The equilibrium keeps its digits in long double and in multiprecision") {
    using Wide = boost::multiprecision::cpp_bin_float_quad;
    const auto wide = search::solve<Wide>(
        {.quote_probabilities = {0.25, 0.75}, .pareto_shape = 2, .cutoff_markup = 2});
    // At rank 3/4, I = 1 - (1/4)^(3/2) = 7/8 and A = 11/8.
    CHECK(abs(wide.firm(0.75).price - Wide(1) / 2) < 1e-31);
    CHECK(abs(search::pass_through(wide).long_run.common_cost.posted) < 1e-30);

    const auto tailed = search::solve<Wide>({.productivity = Productivity::bounded_pareto});
    const auto extended =
        search::solve<long double>({.productivity = Productivity::bounded_pareto});
    const Solution plain = search::solve({.productivity = Productivity::bounded_pareto});
    CHECK(abs(extended.mean_price.posted / tailed.mean_price.posted - 1) < 1e-17);
    CHECK(abs(plain.mean_price.posted / tailed.mean_price.posted - 1) < 1e-14);
}

}  // namespace search_test
