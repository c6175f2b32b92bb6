/// @file
/// The ranks at which the estimator evaluates the model, in place of the shops' own.
///
/// Panels halve in width towards each end of [0, 1), so a function with a singularity at or beyond
/// an end is equally smooth on all of them, and a shop's place in its panel is linear in its rank:
/// no logarithm is needed. Fourteen nodes interpolate such a function to about 1e-10.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <vector>

#include "priceq/numerics/chebyshev.hpp"
#include "priceq/search/detail/accounts/spans.hpp"

namespace priceq::search::detail {

inline constexpr std::size_t panel_nodes = 14;
/// The relative error of a sum over shops that is taken on the nodes.
inline constexpr double interpolation_error = 1e-10;
using PanelVector = std::array<double, panel_nodes>;

/// A value at each node of the grid, panel after panel.
using NodeValues = std::vector<double>;

[[nodiscard]] inline PanelVector on_panel(const NodeValues& values, int panel) {
    PanelVector part{};
    std::copy_n(&values[panel * panel_nodes], panel_nodes, part.begin());
    return part;
}

/// A linear map on one panel. Its columns are padded to a whole number of vector registers.
struct PanelMap {
    using Column = Eigen::Array<double, 16, 1>;

    [[nodiscard]] Column padded(const PanelVector& values) const {
        Column result = Column::Zero();
        for (std::size_t j = 0; j < panel_nodes; ++j) {
            result += values[j] * columns[j];
        }
        return result;
    }

    [[nodiscard]] PanelVector operator()(const PanelVector& values) const {
        PanelVector result{};
        std::copy_n(padded(values).data(), panel_nodes, result.begin());
        return result;
    }

    std::vector<Column> columns = std::vector<Column>(panel_nodes, Column::Zero());
};

/// The linear maps of one panel, whose local coordinate u runs from -1 to 1.
class PanelRule {
public:
    PanelRule() {
        constexpr int size = panel_nodes;
        const numerics::ChebyshevRule<double> rule(size);
        nodes = on_panel(rule.nodes(), 0);
        for (int j = 0; j < size; ++j) {
            integration.columns[j][size] = rule.weights()[j];
            for (int i = 0; i < size; ++i) {
                integration.columns[j][i] = rule.integration_matrix()[j * size + i];
                series_.columns[j][i] = series_transposed_.columns[i][j] =
                    rule.series_matrix()[j * size + i];
                // The coefficient of u^i in T_j = 2 u T_(j-1) - T_(j-2).
                const double raised = i > 0 && j > 0 ? powers_.columns[j - 1][i - 1] : 0;
                powers_.columns[j][i] = powers_transposed_.columns[i][j] =
                    j < 2 ? (i == j ? 1 : 0) : 2 * raised - powers_.columns[j - 2][i];
            }
        }
    }

    /// The coefficients of 1, u, u^2, ... in the polynomial through values at the nodes. Going by
    /// way of the Chebyshev series keeps large factors away from all but its tiny terms.
    [[nodiscard]] PanelVector polynomial(const PanelVector& values) const {
        return powers_(series_(values));
    }

    /// The transpose: weights on the nodes that have the given weighted sums of 1, u, u^2, ...
    [[nodiscard]] PanelVector node_weights(const PanelVector& power_sums) const {
        return series_transposed_(powers_transposed_(power_sums));
    }

    PanelVector nodes{};
    PanelMap integration;  ///< From -1 to each node and, in the first padded place, to 1.

private:
    PanelMap series_, series_transposed_, powers_, powers_transposed_;
};

[[nodiscard]] inline const PanelRule& panel_rule() {
    static const PanelRule rule;
    return rule;
}

/// Panels that cover the ranks of a year of up to `shops` shops.
class RankGrid {
public:
    explicit RankGrid(std::size_t shops) {
        const int depth = static_cast<int>(std::bit_width(shops)) + 1;
        // With q1 at least 1e-4, nothing is singular within 2^-15 of rank zero.
        constexpr int depth_at_zero = 15;
        edges_.push_back(0);
        for (int level = depth_at_zero; level >= 1; --level) {
            edges_.push_back(std::ldexp(1.0, -level));
        }
        for (int level = 2; level <= depth; ++level) {
            edges_.push_back(1 - std::ldexp(1.0, -level));
        }
        for (int panel = 0; panel < panels(); ++panel) {
            for (const double u : panel_rule().nodes) {
                below_.push_back(middle(panel) + half_width(panel) * u);
                above_.push_back((1 - middle(panel)) - half_width(panel) * u);
            }
        }
        take_logarithms(log_above_ = above_);
    }

    [[nodiscard]] std::size_t nodes() const { return below_.size(); }
    [[nodiscard]] int panels() const { return static_cast<int>(edges_.size()) - 1; }
    [[nodiscard]] double upper_edge(int panel) const { return edges_[panel + 1]; }
    [[nodiscard]] double middle(int panel) const { return (edges_[panel] + upper_edge(panel)) / 2; }
    [[nodiscard]] double half_width(int panel) const { return upper_edge(panel) - middle(panel); }

    /// x at each node.
    [[nodiscard]] const NodeValues& below() const { return below_; }
    /// s = 1 - x.
    [[nodiscard]] const NodeValues& above() const { return above_; }
    [[nodiscard]] const NodeValues& log_above() const { return log_above_; }

    /// Replaces a function by its integral from rank zero.
    void integrate(NodeValues& values) const {
        const PanelMap& integration = panel_rule().integration;
        double so_far = 0;
        for (int panel = 0; panel < panels(); ++panel) {
            const PanelMap::Column local = integration.padded(on_panel(values, panel));
            const double scale = half_width(panel);
            for (std::size_t j = 0; j < panel_nodes; ++j) {
                values[panel * panel_nodes + j] = so_far + scale * local.data()[j];
            }
            so_far += scale * local.data()[panel_nodes];
        }
    }

private:
    std::vector<double> edges_;
    NodeValues below_;
    NodeValues above_;
    NodeValues log_above_;
};

}  // namespace priceq::search::detail
