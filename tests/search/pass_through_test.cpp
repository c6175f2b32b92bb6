#include <cmath>
#include <functional>

#include "search/markets.hpp"

namespace search_test {

using Solver = std::function<Solution(const Parameters&)>;

/// The elasticity of a figure to a factor that starts at one, by a central difference.
double elasticity(const std::function<double(double)>& figure) {
    constexpr double step = 1e-5;
    return std::log(figure(std::exp(step)) / figure(std::exp(-step))) / (2 * step);
}

double rank_of(const Solution& market, double productivity) {
    const auto gap = [&](double rank) { return market.firm(rank).productivity - productivity; };
    return priceq::numerics::find_root(gap, 0.0, 0.9999).value;
}

enum class Shock { common_cost, reservation_price, fixed_cost };

template <class Figure>
Figure to(const search::ByShock<Figure>& figures, Shock shock) {
    return shock == Shock::common_cost         ? figures.common_cost
           : shock == Shock::reservation_price ? figures.reservation_price
                                               : figures.fixed_cost;
}

/// The market after a shock. In the short run the fixed cost adjusts to keep the cutoff in place.
Solution shocked(const Solver& solve, const Solution& before, Shock shock, bool long_run,
                 double factor) {
    Parameters after = before.parameters;
    double& fixed = after.fixed_cost ? *after.fixed_cost : *after.fixed_cost_ratio;
    (shock == Shock::common_cost         ? after.common_cost
     : shock == Shock::reservation_price ? after.reservation_price
                                         : fixed) *= factor;
    if (!long_run) {
        after.fixed_cost = after.fixed_cost_ratio = std::nullopt;
        after.cutoff_markup =
            after.reservation_price * before.cutoff_productivity / after.common_cost;
    }
    return solve(after);
}

void check_against_differences(const Solver& solve, const Parameters& parameters) {
    const Solution before = solve(parameters);
    const search::PassThrough response = search::pass_through(before, {0.05, 0.5, 0.99});
    const bool identical = parameters.productivity == Productivity::identical;
    const auto close_to = [](double expected) { return near(expected, 1e-7, 1e-8); };
    for (const Shock shock : {Shock::common_cost, Shock::reservation_price, Shock::fixed_cost}) {
        for (const bool long_run : {false, true}) {
            CAPTURE(shock, long_run);
            const auto of = [&](const std::function<double(const Solution&)>& figure) {
                return elasticity([&](double factor) {
                    return figure(shocked(solve, before, shock, long_run, factor));
                });
            };
            const search::Averages means =
                to(long_run ? response.long_run : response.short_run, shock);
            CHECK_THAT(of([](const Solution& at) { return at.mean_price.posted; }),
                       close_to(means.posted));
            CHECK_THAT(of([](const Solution& at) { return at.mean_price.transaction; }),
                       close_to(means.transaction));
            if (long_run && !identical) {
                CHECK_THAT(of([](const Solution& at) { return at.cutoff_productivity; }),
                           close_to(to(*response.cutoff_elasticity, shock)));
            }
            for (const search::FirmPassThrough& firm : response.firms) {
                const double z = before.firm(firm.rank).productivity;
                const auto price = [&](const Solution& at) {
                    return at.firm(identical ? firm.rank : rank_of(at, z)).price;
                };
                CHECK_THAT(of(price),
                           close_to(to(long_run ? firm.long_run : firm.short_run, shock)));
            }
        }
    }
    for (const search::FirmPassThrough& firm : response.firms) {
        REQUIRE(firm.own_cost.has_value() == !identical);
        const double z = before.firm(firm.rank).productivity;
        const auto price = [&](double factor) {
            return before.firm(rank_of(before, z / factor)).price;
        };
        CHECK((identical || close_to(*firm.own_cost).match(elasticity(price))));
    }
}

TEST_CASE("Every pass-through matches a finite difference of the re-solved equilibrium") {
    const Parameters fixed_cost =
        GENERATE(Parameters{.fixed_cost_ratio = 0.06}, Parameters{.fixed_cost = 0.5});
    for (const Productivity family : families) {
        CAPTURE(to_string(family), fixed_cost.fixed_cost.has_value());
        Parameters parameters = fixed_cost;
        parameters.productivity = family;
        check_against_differences([](const Parameters& at) { return search::solve(at); },
                                  parameters);
    }
    check_against_differences([](const Parameters& at) { return search::solve(at, Lognormal{}); },
                              fixed_cost);
}

TEST_CASE("Pass-through sums to one over the shocks, since money has no natural unit") {
    priceq::RandomStream random(4);
    for (int draw = 0; draw < 200; ++draw) {
        const Parameters parameters = random_market(random);
        const search::PassThrough response =
            search::pass_through(search::solve(parameters), {random.uniform()});
        const search::FirmPassThrough& firm = response.firms[0];
        const auto& [cost, price, fixed] = firm.long_run;
        CHECK_THAT(firm.short_run.common_cost + firm.short_run.reservation_price, near(1, 1e-13));
        CHECK_THAT(cost + price + fixed, near(1, 0, 1e-13 * (1 + std::abs(price))));
        if (parameters.productivity == Productivity::pareto) {
            CHECK_THAT(cost, near(*firm.own_cost, 1e-12, 1e-12));
            CHECK_THAT(response.long_run.common_cost.posted, near(0, 0, 1e-12));
        }
    }
}

}  // namespace search_test
