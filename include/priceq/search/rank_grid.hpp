/// @file
/// The ranks at which the estimator evaluates the model, in place of the shops' own.
///
/// Panels halve in width towards each end of [0, 1), so a function with a singularity at or beyond
/// an end is equally smooth on all of them, and a shop's place in its panel is linear in its rank:
/// no logarithm is needed. Fourteen nodes interpolate such a function to about 1e-10.
#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <vector>

#include "priceq/core/eigen.hpp"
#include "priceq/numerics/chebyshev.hpp"

namespace priceq::search::detail {

inline constexpr int panel_nodes = 14;
using PanelVector = Eigen::Matrix<double, panel_nodes, 1>;
using PanelMatrix = Eigen::Matrix<double, panel_nodes, panel_nodes>;

/// The linear maps of one panel, whose local coordinate u runs from -1 to 1.
struct PanelRule {
    PanelRule() {
        const numerics::ChebyshevRule<double> rule(panel_nodes);
        nodes = PanelVector::Map(rule.nodes().data());
        weights = PanelVector::Map(rule.weights().data());
        series = PanelMatrix::Map(rule.series_matrix().data());
        integration = PanelMatrix::Map(rule.integration_matrix().data());
        for (int k = 2; k < panel_nodes; ++k) {
            powers.col(k) = -powers.col(k - 2);
            powers.col(k).tail<panel_nodes - 1>() += 2 * powers.col(k - 1).head<panel_nodes - 1>();
        }
    }

    /// The coefficients of 1, u, u^2, ... in the polynomial through values at the nodes. Going by
    /// way of the series keeps the large entries of `powers` away from all but its tiny terms.
    [[nodiscard]] PanelVector polynomial(const PanelVector& values) const {
        return powers.lazyProduct(PanelVector(series.lazyProduct(values)));
    }

    /// The transpose: weights on the nodes that have the given weighted sums of 1, u, u^2, ...
    [[nodiscard]] PanelVector node_weights(const PanelVector& power_sums) const {
        return series.transpose().lazyProduct(
            PanelVector(powers.transpose().lazyProduct(power_sums)));
    }

    PanelVector nodes;
    PanelVector weights;
    PanelMatrix series;
    PanelMatrix integration;
    PanelMatrix powers = PanelMatrix::Identity();  ///< Column k is T_k in powers of u.
};

[[nodiscard]] inline const PanelRule& panel_rule() {
    static const PanelRule rule;
    return rule;
}

/// Panels that cover the ranks of a year of up to `shops` shops.
class RankGrid {
public:
    explicit RankGrid(Eigen::Index shops) {
        const int depth = static_cast<int>(std::bit_width(static_cast<std::uint64_t>(shops))) + 1;
        // With q1 at least 1e-4, nothing is singular within 2^-15 of rank zero.
        edges_.push_back(0);
        for (int level = 15; level >= 1; --level) {
            edges_.push_back(std::ldexp(1.0, -level));
        }
        for (int level = 2; level <= depth; ++level) {
            edges_.push_back(1 - std::ldexp(1.0, -level));
        }
        below_.resize(panels() * panel_nodes);
        above_.resize(panels() * panel_nodes);
        for (int panel = 0; panel < panels(); ++panel) {
            const PanelVector offsets = half_width(panel) * panel_rule().nodes;
            on_panel(below_, panel) = middle(panel) + offsets.array();
            on_panel(above_, panel) = (1 - middle(panel)) - offsets.array();
        }
        log_above_ = above_.log();
    }

    [[nodiscard]] int panels() const { return static_cast<int>(edges_.size()) - 1; }
    [[nodiscard]] double upper_edge(int panel) const { return edges_[panel + 1]; }
    [[nodiscard]] double middle(int panel) const { return (edges_[panel] + upper_edge(panel)) / 2; }
    [[nodiscard]] double half_width(int panel) const { return upper_edge(panel) - middle(panel); }

    /// x at each node.
    [[nodiscard]] const Eigen::ArrayXd& below() const { return below_; }
    /// s = 1 - x.
    [[nodiscard]] const Eigen::ArrayXd& above() const { return above_; }
    [[nodiscard]] const Eigen::ArrayXd& log_above() const { return log_above_; }

    /// The part of a vector over all nodes that belongs to one panel.
    template <class Values>
    [[nodiscard]] static auto on_panel(Values& values, int panel)
        -> decltype(values.template segment<panel_nodes>(0)) {
        return values.template segment<panel_nodes>(panel * panel_nodes);
    }

    /// At each node, the integral of a function from rank zero.
    [[nodiscard]] Eigen::ArrayXd running_integral(Eigen::ArrayXd values) const {
        const PanelRule& rule = panel_rule();
        double so_far = 0;
        for (int panel = 0; panel < panels(); ++panel) {
            const PanelVector scaled = half_width(panel) * on_panel(values, panel);
            on_panel(values, panel) = so_far + rule.integration.lazyProduct(scaled).array();
            so_far += rule.weights.dot(scaled);
        }
        return values;
    }

private:
    std::vector<double> edges_;
    Eigen::ArrayXd below_;
    Eigen::ArrayXd above_;
    Eigen::ArrayXd log_above_;
};

}  // namespace priceq::search::detail
