/// @file
/// The kernel of the game among several firms: a mean over everything that the rivals may do.
///
/// A rival keeps its node or resets between nodes, which is nine weighted nodes in all. Two rivals
/// therefore stand on 81 columns of a table, and three on 729.
#pragma once

#include <array>

#include "priceq/menu_cost/detail/oligopoly/sectors.hpp"
#include "priceq/numerics/detail/kernels/local_interpolation.hpp"

namespace priceq::menu_cost::detail {

using numerics::detail::stencil_size;
using numerics::detail::StencilWeights;

/// One firm's choice, as weights on nodes.
struct Move {
    StencilWeights resetting;  ///< On the nodes from `first` on.
    double keeping;            ///< On `node`.
    int node;
    int first;

    Move() = default;
    Move(const EvenGrid& grid, int node_, double reset, double probability)
        : keeping(1 - probability), node(node_) {
        const auto place = numerics::detail::Stencil::at(grid.position(reset), grid.size);
        resetting = probability * place.weights();
        first = static_cast<int>(place.first);
    }
};
using Moves = std::array<Move, firm_limit>;

/// The joint choice of all firms in a sector but one.
class Rivals {
public:
    Rivals(const Sectors& sectors, const Moves& moves, int own)
        : column_starts_(sectors.column_starts()), nearest_(moves[own == 0 ? 1 : 0]) {
        offset_[0] = 0;
        weight_[0] = 1;
        int stride = sectors.nodes();
        for (int firm = own == 0 ? 2 : 1; firm < sectors.firms(); ++firm) {
            if (firm != own) {
                include(moves[firm], stride);
                stride *= sectors.nodes();
            }
        }
    }

    /// The mean of `Rows` neighbouring rows of a table, from row `first` on.
    template <int Rows>
    [[nodiscard]] Eigen::Array<double, Rows, 1> mean(const MatrixXd& table, Index first) const {
        using Block = Eigen::Array<double, Rows, 1>;
        const double* const row = table.data() + first;
        Block sum = Block::Zero();
        for (int outcome = 0; outcome < count_; ++outcome) {
            // Each outcome's sum is a chain of its own, so that several are in flight at once.
            const int* const starts = column_starts_ + offset_[outcome];
            Block part = nearest_.keeping * Eigen::Map<const Block>(row + starts[nearest_.node]);
            for (int k = 0; k < stencil_size; ++k) {
                part += nearest_.resetting[k] *
                        Eigen::Map<const Block>(row + starts[nearest_.first + k]);
            }
            sum += weight_[outcome] * part;
        }
        return sum;
    }

    /// The mean of a table when the remaining firm makes this move.
    [[nodiscard]] double mean(const MatrixXd& table, const Move& own) const {
        const double kept = own.keeping == 0 ? 0 : own.keeping * mean<1>(table, own.node)[0];
        return kept + (own.resetting * mean<stencil_size>(table, own.first)).sum();
    }

    /// Adds a mass to the entries of a table, in the proportions in which `mean` reads them.
    void add(double mass, const Move& own, MatrixXd& table) const {
        const auto add_to_column = [&](int start, double share) {
            table(start + own.node) += share * own.keeping;
            Eigen::Map<StencilWeights>(table.data() + start + own.first) += share * own.resetting;
        };
        for (int outcome = 0; outcome < count_; ++outcome) {
            const int* const starts = column_starts_ + offset_[outcome];
            const double share = mass * weight_[outcome];
            add_to_column(starts[nearest_.node], share * nearest_.keeping);
            for (int k = 0; k < stencil_size; ++k) {
                add_to_column(starts[nearest_.first + k], share * nearest_.resetting[k]);
            }
        }
    }

private:
    /// Branches each outcome so far on one more rival's move.
    void include(const Move& move, int stride) {
        const int branches = stencil_size + (move.keeping == 0 ? 0 : 1);
        for (int outcome = count_ - 1; outcome >= 0; --outcome) {
            const int offset = offset_[outcome];
            const double weight = weight_[outcome];
            const int first = outcome * branches;
            for (int k = 0; k < stencil_size; ++k) {
                offset_[first + k] = offset + stride * (move.first + k);
                weight_[first + k] = weight * move.resetting[k];
            }
            if (branches > stencil_size) {
                offset_[first + stencil_size] = offset + stride * move.node;
                weight_[first + stencil_size] = weight * move.keeping;
            }
        }
        count_ *= branches;
    }

    static_assert(firm_limit == 4, "The outcomes below are those of two rivals at most.");
    static constexpr int capacity = (stencil_size + 1) * (stencil_size + 1);

    const int* column_starts_;
    const Move& nearest_;  ///< The first rival. The outcomes are those of the others.
    int count_ = 1;
    std::array<int, capacity> offset_;
    std::array<double, capacity> weight_;
};

}  // namespace priceq::menu_cost::detail
