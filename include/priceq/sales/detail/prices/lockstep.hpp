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

inline constexpr int most_batch_steps = 5;
inline constexpr double batch_tolerance = 1e-13;

/// Appends the solutions of up to `Width` valid parameters.
template <int Width>
void solve_lanes(std::span<const Parameters> group, std::vector<Solution>& solutions) {
    using Lanes = detail::Lanes<Width>;
    Lanes eps;
    Lanes eta;
    Lanes lambda;
    Lanes centre;
    Lanes half_width;
    for (std::size_t lane = 0; lane < Width; ++lane) {
        const Parameters& parameters = group[std::min<std::size_t>(lane, group.size() - 1)];
        const RisingStretch<double> stretch(
            {parameters.loyal_elasticity, parameters.bargain_elasticity});
        const auto place = static_cast<Eigen::Index>(lane);
        eps[place] = parameters.loyal_elasticity;
        eta[place] = parameters.bargain_elasticity;
        lambda[place] = parameters.loyal_share;
        centre[place] = stretch.centre;
        half_width[place] = stretch.half_width;
    }
    const Demand<Lanes> demand{eps, eta};
    const DirectConditions<Lanes> conditions{demand};
    Unknowns<Lanes> at = conditions.start(centre + half_width);
    PricePair<Lanes> pair = conditions.pair(at);
    Unknowns<Lanes> step = conditions.step(at, pair);
    int steps = 0;
    for (;
         steps < most_batch_steps && !(step.normal.abs() + step.sale.abs() < batch_tolerance).all();
         ++steps) {
        at = {at.normal + step.normal, at.sale + step.sale};
        pair = conditions.pair(at);
        step = conditions.step(at, pair);
    }
    const Lanes l = bargain_index(demand, pair, lambda);
    const TwoPrices<Lanes> prices = two_prices(demand, pair, lambda, l);
    const Lanes threshold = demand.threshold();

    for (Eigen::Index lane = 0; lane < std::ssize(group); ++lane) {
        const auto pick = [lane](const Lanes& lanes) { return lanes[lane]; };
        const double residual = relative_size<double>({pick(step.normal), pick(step.sale)},
                                                      {pick(at.normal), pick(at.sale)});
        if (is_narrow(pick(centre), pick(half_width)) || !(residual < batch_tolerance)) {
            solutions.push_back(steady_state(group[lane], {}));
            continue;
        }
        Solution& solution = solutions.emplace_back();
        solution.parameters = group[lane];
        solution.bargain_elasticity_threshold = threshold[lane];
        solution.loyal_share_min = 1 / (1 + pair.z_sale[lane]);
        solution.loyal_share_max = 1 / (1 + pair.z_normal[lane]);
        solution.diagnostics.status = Status::converged;
        solution.diagnostics.iterations = steps;
        solution.diagnostics.residual = residual;
        if (l[lane] > 0 && l[lane] < pair.depth[lane]) {
            describe_two_prices(prices, pick, solution);
        } else {
            describe_one_price({eps[lane], eta[lane]}, solution);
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
