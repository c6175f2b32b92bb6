// Run under ThreadSanitizer by scripts/check-sanitizers.
#include <functional>
#include <future>
#include <vector>

#include "priceq/calvo.hpp"
#include "priceq/customers.hpp"
#include "priceq/menu_cost.hpp"
#include "priceq/sales.hpp"
#include "priceq/search.hpp"
#include "priceq/study.hpp"

#include "testing.hpp"

namespace {

/// Three threads start together, so that they also race to build any table made on first use.
void check_threads_agree(const std::function<double()>& solve) {
    std::vector<std::future<double>> answers(3);
    for (std::future<double>& answer : answers) {
        answer = std::async(std::launch::async, solve);
    }
    const double first = answers[0].get();
    CHECK(answers[1].get() == first);
    CHECK(answers[2].get() == first);
}

}  // namespace

TEST_CASE("every model may be solved from several threads at once") {
    using namespace priceq;
    check_threads_agree([] { return sales::impulse_response({}).output.sum(); });
    check_threads_agree([] { return search::solve({}).firm(0.5).markup; });
    check_threads_agree([] { return customers::solve({}).moments.price_autocorrelation.value(); });
    check_threads_agree([] { return menu_cost::solve({.across_elasticity = 3}).frequency; });
    check_threads_agree([] { return calvo::solve({}).markup; });
}

TEST_CASE("the library's own threads share nothing unguarded") {
    using namespace priceq;
    const search::Accounts accounts =
        search::simulate(search::solve({}), {.sample_size = 2000}).accounts;
    check_threads_agree([&] {
        return search::estimate(accounts, {.bootstrap = 50}).standard_errors->pareto_shape;
    });
    const auto model = [](const study::NamedValues& at) -> study::NamedValues {
        return {{"size", customers::solve({.entry_cost = at["entry_cost"]}).moments.mean_size}};
    };
    CHECK(study::sweep(model, {{"entry_cost", 0.1, 1}}, {.draws = 64, .execution = {.threads = 3}})
              .solved == 64);
    CHECK(menu_cost::solve({}, {.threads = 3}).kind == menu_cost::Kind::price_war);
}
