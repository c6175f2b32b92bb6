/// @file
/// Compresses a sample into weights on the grid's nodes.
///
/// Every sum that the estimator needs has the form sum of w_i f(x_i), with f smooth and w_i equal
/// to 1, Y_i or log(Y_i - 1). Replacing f by its interpolant turns that into a weighted sum over
/// nodes, whatever the parameters. So the shops are visited once, and not at every iteration.
#pragma once

#include "priceq/numerics/polynomial_kernels.hpp"
#include "priceq/search/ranking.hpp"

namespace priceq::search::detail {

/// All that the fit needs to know about one year.
struct YearWeights {
    Eigen::VectorXd count{};           ///< For w = 1.
    Eigen::VectorXd scaled_revenue{};  ///< For w = Y.
    Eigen::VectorXd log_excess{};      ///< For w = log(Y - 1).
    double shops = 0;
    double markup_sum = 0;
    double log_excess_sum = 0;
    double log_excess_squares = 0;
};

[[nodiscard]] inline YearWeights year_weights(const YearSample& year, const Ranking& ranking,
                                              const RankGrid& grid) {
    const Eigen::VectorXd zeros = Eigen::VectorXd::Zero(grid.below().size());
    YearWeights weights{zeros, zeros, zeros, static_cast<double>(year.size())};
    // The vectors first collect each panel's sums of w u^k.
    ranking.for_each_stretch(grid, [&](const Stretch& stretch) {
        const auto own = [&](const YearSample::Column& column) {
            return column.segment(stretch.first, stretch.position.size());
        };
        const auto add = [&](Eigen::VectorXd& sums, const StretchArray& weight) {
            RankGrid::on_panel(sums, stretch.panel) +=
                numerics::power_sums<panel_nodes>(as_span(stretch.position), as_span(weight));
        };
        const StretchArray count = ranking.counts(stretch);
        const StretchArray log_excess = count * own(year.log_excess());
        add(weights.count, count);
        add(weights.scaled_revenue, count * own(year.scaled_revenue()));
        add(weights.log_excess, log_excess);
        weights.markup_sum += (count * own(year.markup())).sum();
        weights.log_excess_squares += (log_excess * own(year.log_excess())).sum();
    });
    for (int panel = 0; panel < grid.panels(); ++panel) {
        if (RankGrid::on_panel(weights.count, panel)[0] == 0) {
            continue;
        }
        weights.log_excess_sum += RankGrid::on_panel(weights.log_excess, panel)[0];
        for (Eigen::VectorXd* const sums :
             {&weights.count, &weights.scaled_revenue, &weights.log_excess}) {
            RankGrid::on_panel(*sums, panel) =
                panel_rule().node_weights(RankGrid::on_panel(*sums, panel));
        }
    }
    return weights;
}

}  // namespace priceq::search::detail
