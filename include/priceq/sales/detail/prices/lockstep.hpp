/// @file
/// Steady states in groups, whose lanes step together through the tangent method. A lane that then
/// fails the usual check, or that needs the method's other branch, is solved again alone.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "priceq/sales/detail/prices/lanes.hpp"
#include "priceq/sales/detail/prices/steady.hpp"

namespace priceq::sales::detail {

/// A few steps suffice over most of the domain, and a straggler must not hold up its group.
inline constexpr int most_batch_steps = 5;
/// Just above the rounding of the conditions, so that a lane is as exact as a single solve.
inline constexpr double batch_tolerance = 1e-13;

/// One parameter of each economy. Spare lanes repeat the last.
template <int Width>
[[nodiscard]] Lanes<Width> gather(std::span<const Parameters> group, double Parameters::*member) {
    Lanes<Width> lanes;
    for (std::size_t lane = 0; lane < group.size(); ++lane) {
        lanes.data()[lane] = group[lane].*member;
    }
    std::fill(lanes.data() + group.size(), lanes.data() + Width, group.back().*member);
    return lanes;
}

/// The tangent method on every lane.
template <class Lanes>
struct LockstepTangent {
    PricePair<Lanes> pair;
    Unknowns<Lanes> misses;  // The next step, relative to each unknown.
    int steps = 0;

    LockstepTangent(const Demand<Lanes>& demand, const RisingStretch<Lanes>& stretch) {
        const DirectConditions<Lanes> conditions{demand};
        Unknowns<Lanes> at = conditions.start(stretch.centre + stretch.half_width);
        for (;; ++steps) {
            pair = conditions.pair(at);
            const Unknowns<Lanes> step = conditions.step(at, pair);
            if (steps == most_batch_steps ||
                (step.normal.abs() + step.sale.abs() < batch_tolerance).all()) {
                misses = {step.normal.abs() / (1 + at.normal.abs()),
                          step.sale.abs() / (1 + at.sale.abs())};
                return;
            }
            at.normal += step.normal;
            at.sale += step.sale;
        }
    }
};

/// Appends the solutions of up to `Width` valid parameters.
template <int Width>
void solve_lanes(std::span<const Parameters> group, std::vector<Solution>& solutions) {
    using Lanes = detail::Lanes<Width>;
    const Demand<Lanes> demand{gather<Width>(group, &Parameters::loyal_elasticity),
                               gather<Width>(group, &Parameters::bargain_elasticity)};
    const Lanes lambda = gather<Width>(group, &Parameters::loyal_share);
    const RisingStretch<Lanes> stretch(demand);
    const auto [pair, misses, steps] = LockstepTangent<Lanes>(demand, stretch);
    const Lanes l = bargain_index(demand, pair, lambda);
    const TwoPrices<Lanes> prices = two_prices(demand, pair, lambda, l);
    const Lanes threshold = demand.threshold();
    const Lanes least_share = 1 / (1 + pair.z_sale);
    const Lanes most_share = 1 / (1 + pair.z_normal);

    for (Eigen::Index lane = 0; lane < std::ssize(group); ++lane) {
        const bool settled =
            misses.normal[lane] < batch_tolerance && misses.sale[lane] < batch_tolerance;
        if (!settled || is_narrow(stretch.centre[lane], stretch.half_width[lane])) {
            solutions.push_back(steady_state(group[lane], {}));
            continue;
        }
        Solution& solution = solutions.emplace_back();
        solution.parameters = group[lane];
        solution.bargain_elasticity_threshold = threshold[lane];
        solution.loyal_share_min = least_share[lane];
        solution.loyal_share_max = most_share[lane];
        solution.diagnostics.status = Status::converged;
        solution.diagnostics.iterations = steps;
        solution.diagnostics.residual = std::max<double>(misses.normal[lane], misses.sale[lane]);
        if (lambda[lane] < 1 && l[lane] > 0 && l[lane] < pair.depth[lane]) {
            describe_two_prices(
                prices, [lane](const Lanes& lanes) { return lanes[lane]; }, solution);
        } else {
            describe_one_price({demand.eps[lane], demand.eta[lane]}, solution);
        }
    }
}

template <int Width>
std::vector<Solution> solve_in_lockstep(std::span<const Parameters> batch) {
    std::vector<Solution> solutions;
    solutions.reserve(batch.size());
    for (std::size_t first = 0; first < batch.size(); first += Width) {
        solve_lanes<Width>(batch.subspan(first, std::min<std::size_t>(Width, batch.size() - first)),
                           solutions);
    }
    return solutions;
}

}  // namespace priceq::sales::detail
