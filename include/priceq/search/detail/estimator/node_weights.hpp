/// @file
/// Compresses a sample into weights on the grid's nodes.
///
/// Every sum that the estimator needs has the form sum of w_i f(x_i), with f smooth and w_i equal
/// to 1, Y_i or log(Y_i - 1). Replacing f by its interpolant turns that into a weighted sum over
/// nodes, whatever the parameters. So the shops are visited once, and not at every iteration.
#pragma once

#include <algorithm>
#include <cstddef>

#include "priceq/numerics/detail/kernels/polynomial_kernels.hpp"
#include "priceq/search/detail/estimator/ranking.hpp"

namespace priceq::search::detail {

/// All that the fit needs to know about one year.
struct YearWeights {
    NodeValues count{};           ///< For w = 1.
    NodeValues scaled_revenue{};  ///< For w = Y.
    NodeValues log_excess{};      ///< For w = log(Y - 1).
    double shops = 0;
    double markup_sum = 0;
    double log_excess_sum = 0;
    double log_excess_squares = 0;
};

inline void add_power_sums(const Stretch& stretch, const StretchArray& weights, NodeValues& sums) {
    const PanelVector added = numerics::detail::power_sums<panel_nodes>(
        stretch.used(stretch.positions), stretch.used(weights));
    for (std::size_t k = 0; k < panel_nodes; ++k) {
        sums[stretch.panel * panel_nodes + k] += added[k];
    }
}

[[nodiscard]] inline YearWeights year_weights(const YearSample& year, const Ranking& ranking,
                                              const RankGrid& grid) {
    const NodeValues zeros(grid.nodes(), 0.0);
    YearWeights weights{zeros, zeros, zeros};
    StretchArray count{};
    StretchArray revenue{};
    StretchArray excess{};
    // The three vectors first collect each panel's sums of w u^k.
    ranking.for_each_stretch(grid, [&](const Stretch& stretch) {
        const Numbers scaled_revenue = stretch.part_of(year.scaled_revenue());
        const Numbers log_excess = stretch.used(stretch.log_excess);
        ranking.copy_counts(stretch, count);
        for (std::size_t shop = 0; shop < stretch.size; ++shop) {
            revenue[shop] = count[shop] * scaled_revenue[shop];
            excess[shop] = count[shop] * log_excess[shop];
        }
        add_power_sums(stretch, count, weights.count);
        add_power_sums(stretch, revenue, weights.scaled_revenue);
        add_power_sums(stretch, excess, weights.log_excess);
        weights.markup_sum += dot(stretch.part_of(year.markup()), count);
        weights.log_excess_squares += dot(log_excess, excess);
    });
    for (int panel = 0; panel < grid.panels(); ++panel) {
        weights.shops += weights.count[panel * panel_nodes];
        weights.log_excess_sum += weights.log_excess[panel * panel_nodes];
        for (NodeValues* const sums :
             {&weights.count, &weights.scaled_revenue, &weights.log_excess}) {
            std::ranges::copy(panel_rule().node_weights(on_panel(*sums, panel)),
                              &(*sums)[panel * panel_nodes]);
        }
    }
    return weights;
}

}  // namespace priceq::search::detail
