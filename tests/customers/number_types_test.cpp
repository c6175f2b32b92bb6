#include <array>
#include <cmath>

#include <boost/multiprecision/cpp_bin_float.hpp>

#include "priceq/customers/templates.hpp"
#include "priceq/study/autodiff.hpp"

#include "customers/dense.hpp"

namespace customers_tests {
namespace {

using priceq::study::Dual;
using Wide = boost::multiprecision::cpp_bin_float_50;

/// Markets shut at sizes that sellers reach.
template <class Real>
BasicParameters<Real> small_in() {
    return {.cost_curvature = 1.6,
            .productivity_volatility = 0.15,
            .productivity_states = 5,
            .max_size = 8};
}

template <class Real>
std::array<Real BasicParameters<Real>::*, 12> real_members() {
    using P = BasicParameters<Real>;
    return {&P::discount_rate,
            &P::utility,
            &P::matching_elasticity,
            &P::failure_rate,
            &P::separation_rate,
            &P::entry_cost,
            &P::search_cost,
            &P::cost_scale,
            &P::cost_curvature,
            &P::productivity_reversion,
            &P::productivity_volatility,
            &P::tauchen_step};
}

template <class Real>
std::array<Real, 9> results_of(const BasicSolution<Real>& s) {
    return {s.buyer_value,
            s.welfare,
            s.sellers,
            s.price(2, 3),
            s.moments.size_sd,
            s.moments.mean_markup,
            *s.moments.price_sales_slope,
            *s.moments.price_autocorrelation,
            *s.moments.sales_growth_sd};
}

}  // namespace

TEST_CASE("empty braces choose the plain overloads") {
    CHECK(solve({}, {}).diagnostics.converged());
    CHECK(try_solve_regimes(small, {}, {}).diagnostics.converged());
    CHECK(impulse_response(small, {}, {}).diagnostics.converged());
}

TEST_CASE("both methods in long double agree with double, and better with each other") {
    const auto expected = results_of(solve(small));
    const auto newton = results_of(solve(small_in<long double>()));
    const double tolerance = 1e3 * static_cast<double>(std::numeric_limits<long double>::epsilon());
    const auto paper = results_of(solve(
        small_in<long double>(), {.method = Method::value_iteration, .tolerance = tolerance}));
    for (std::size_t i = 0; i < expected.size(); ++i) {
        CHECK_THAT(static_cast<double>(newton[i]), near(expected[i], 1e-10));
        CHECK(std::abs(paper[i] / newton[i] - 1) < 1e3 * tolerance);
    }
}

TEST_CASE("in fifty digits, both methods give the closed form and agree on a small grid") {
    const Options paper{.method = Method::value_iteration, .tolerance = 1e-30};
    const BasicParameters<Wide> lone{
        .matching_elasticity = 0.5, .productivity_states = 1, .max_size = 1};
    const auto closed_form_error = [&](const Wide& gain) {
        const Wide rate = lone.discount_rate + lone.failure_rate + lone.separation_rate;
        const Wide margin = lone.utility + lone.search_cost - lone.cost_scale - gain;
        return static_cast<double>(abs(margin * margin - 4 * lone.entry_cost * gain * rate * rate));
    };
    CHECK(closed_form_error(solve(lone, paper).search_gain) < 1e-28);
    CHECK(closed_form_error(solve(lone).search_gain) < 1e-47);

    // Fast failure makes each sweep contract fast.
    const BasicParameters<Wide> p{.failure_rate = 2, .productivity_states = 2, .max_size = 2};
    const BasicSolution<Wide> slow = solve(p, paper);
    const BasicSolution<Wide> fast = solve(p, {.tolerance = 1e-45});
    CHECK(static_cast<double>(abs(slow.price(1, 1) - fast.price(1, 1))) < 1e-27);
    CHECK(static_cast<double>(abs(fast.moments.entry_rate - fast.moments.exit_rate)) < 1e-47);
    const Wide persistence = exp(-p.productivity_reversion);
    CHECK(static_cast<double>(abs(*fast.productivity_chain.autocorrelation - persistence)) < 1e-47);
    const BasicSolution<Wide> implied = solve(
        BasicParameters<Wide>{.productivity_states = 2, .max_size = 3, .endogenous_utility = true});
    CHECK(static_cast<double>(abs(implied.parameters.utility * implied.active_buyers - 1)) < 1e-45);
}

TEST_CASE("exact derivatives in every parameter match differences in long double") {
    const Discretization chain =
        GENERATE(Discretization::rouwenhorst, Discretization::tauchen, Discretization::smooth);
    const bool endogenous = GENERATE(false, true);
    const auto economy = [&]<class Real>(BasicParameters<Real> p) {
        p.discretization = chain;
        p.endogenous_utility = endogenous;
        return p;
    };
    for (std::size_t place = 0; place < real_members<Dual>().size(); ++place) {
        BasicParameters<Dual> seeded = economy(small_in<Dual>());
        seeded.*real_members<Dual>()[place] +=
            boost::math::differentiation::make_fvar<double, 1>(0);
        const auto exact = results_of(solve(seeded));
        const long double step = 1e-7L;
        const auto moved = [&](long double change) {
            BasicParameters<long double> p = economy(small_in<long double>());
            p.*real_members<long double>()[place] += change;
            return results_of(solve(p));
        };
        const auto above = moved(step);
        const auto below = moved(-step);
        for (std::size_t i = 0; i < exact.size(); ++i) {
            CAPTURE(chain, endogenous, place, i);
            CHECK_THAT(exact[i].derivative(1),
                       near(static_cast<double>((above[i] - below[i]) / (2 * step)), 1e-6, 1e-8));
        }
    }
}

TEST_CASE("other number types fail and refuse as double does") {
    using P = BasicParameters<long double>;
    CHECK(try_solve(P{.cost_scale = 9}).diagnostics.status == Status::no_equilibrium);
    CHECK(refused_parameter([] { return solve(P{.utility = -1}); }) == "utility");
    CHECK(refused_parameter([] { return solve(P{.match_search = 1}); }) == "match_search");
    CHECK(try_solve(small_in<long double>(), {.tolerance = 1e-40}).diagnostics.status ==
          Status::iteration_limit);
}

}  // namespace customers_tests
