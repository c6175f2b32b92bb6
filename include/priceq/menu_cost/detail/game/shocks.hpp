/// @file
/// The month's cost shocks: a log markup y becomes y - g - sigma * e, for each firm independently.
///
/// With K the one-firm transition, expectations are K v K' and distributions move by K' L K.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

#include "priceq/menu_cost/detail/game/economy.hpp"
#include "priceq/menu_cost/detail/game/loops.hpp"
#include "priceq/numerics/even_grid.hpp"

namespace priceq::menu_cost::detail {

using numerics::EvenGrid;

/// Entry (i, j) is the normal density of `to[j]` around `from[i]`, up to a factor for each row.
[[nodiscard]] inline MatrixXd normal_weights(const VectorXd& from, const EvenGrid& to, double std) {
    const Eigen::ArrayXd gap = from.array() - from.array().cwiseMax(to.first).cwiseMin(to.last());
    MatrixXd weights(from.size(), to.size);
    for (Index j = 0; j < to.size; ++j) {
        constexpr double least = -100;  // Keeps products clear of slow subnormal numbers.
        const auto exponent = (gap.square() - (from.array() - to[j]).square()) / (2 * std * std);
        auto column = weights.col(j).array();
        column = exponent.cwiseMax(least).exp();  // Inside `select` it would not be vectorised.
        column = (column > 2 * std::exp(least)).select(column, 0);
    }
    return weights;
}

/// The same with rows that sum to one, and each end's weight that of all nodes from there outwards.
[[nodiscard]] inline MatrixXd lumped_weights(const VectorXd& from, const EvenGrid& to, double std) {
    constexpr double reach = 7;  // Standard deviations. The mass beyond is 1e-12.
    const auto beyond = static_cast<Index>(
        std::min<double>(std::ceil(reach * std / to.step), 4 * static_cast<double>(to.size)));
    MatrixXd weights = normal_weights(from, {to[-beyond], to.step, to.size + 2 * beyond}, std);
    for (Index node = 0; node < beyond; ++node) {
        weights.col(beyond) += weights.col(node);
        weights.col(beyond + to.size - 1) += weights.col(beyond + to.size + node);
    }
    weights = weights.middleCols(beyond, to.size).eval();
    const VectorXd sums = times(weights, MatrixXd::Ones(to.size, 1));
    weights.array().colwise() /= sums.array();
    return weights;
}

/// A matrix whose entries vanish far from its diagonal, with its transpose.
class Transition {
public:
    Transition() = default;
    explicit Transition(MatrixXd matrix) : sides_{std::move(matrix), MatrixXd()} {
        sides_[1] = sides_[0].transpose();
        for (const int side : {0, 1}) {
            for (const auto& column : sides_[side].colwise()) {
                Index first = 0;
                Index end = column.size();
                while (first < end && column[first] == 0) {
                    ++first;
                }
                while (first < end && column[end - 1] == 0) {
                    --end;
                }
                bands_[side].emplace_back(first, end - first);
            }
        }
    }

    [[nodiscard]] const MatrixXd& matrix() const { return sides_[0]; }

    /// With A this matrix or its transpose, sets `product` to A X A', or to A X if X is a column.
    void apply(bool transposed, const MatrixXd& middle, int threads, MatrixXd& product) const {
        const int left = transposed ? 1 : 0;
        const MatrixXd& right = sides_[1 - left];
        if (middle.cols() > 1) {
            multiply(times(sides_[left], middle, threads), right, threads, product);
            return;
        }
        product.resize(right.cols(), 1);
        for (Index row = 0; row < right.cols(); ++row) {
            const auto [first, size] = bands_[1 - left][row];
            product(row) =
                right.col(row).segment(first, size).dot(middle.col(0).segment(first, size));
        }
    }

private:
    std::array<MatrixXd, 2> sides_;
    /// For each column, where its nonzero entries start and how many they are.
    std::array<std::vector<std::pair<Index, Index>>, 2> bands_;
};

/// K, from the markups that firms charge to next month's states.
///
/// On a fine grid it is kept as the product of two half shocks that meet on a coarse one. Two
/// nodes per sigma there reproduce the normal density to eight digits, and the rank of K then
/// does not grow with the number of states.
class Shocks {
public:
    Shocks() = default;
    Shocks(const Economy& economy, const VectorXd& from, const EvenGrid& to, double drift,
           int threads)
        : threads_(threads) {
        const double sigma = economy.parameters.shock_std;
        const double half = sigma / std::numbers::sqrt2;
        const auto arrivals = economy.lumps_tails ? lumped_weights : normal_weights;
        const double margin = economy.lumps_tails ? 4 : 1;  // In shocks, for the first half.
        const EvenGrid midway =
            EvenGrid::with_step(to.first - margin * sigma, to.last() + margin * sigma, sigma / 2, 2,
                                to.size + 8 * static_cast<Index>(margin));
        in_halves_ = to.step <= sigma / fine_nodes_per_sigma &&
                     (!economy.lumps_tails || 2 * to.size > 3 * midway.size);
        MatrixXd first = in_halves_ ? normal_weights(from.array() - drift, midway, half)
                                    : arrivals(from.array() - drift, to, sigma);
        MatrixXd arriving = MatrixXd::Ones(first.cols(), 1);
        if (in_halves_) {
            second_ =
                Transition(economy.lumps_tails
                               ? lumped_weights(midway.nodes(), to, half)
                               : MatrixXd(normal_weights(to.nodes(), midway, half).transpose()));
            arriving = second_.matrix().rowwise().sum();
        }
        first.array().colwise() /= times(first, arriving).col(0).array();
        first_ = Transition(std::move(first));
    }

    /// Sets `expected` to K values K', which must be another matrix.
    void expect(const MatrixXd& values, MatrixXd& expected) const {
        MatrixXd midway;
        if (in_halves_) {
            second_.apply(false, values, threads_, midway);
        }
        first_.apply(false, in_halves_ ? midway : values, threads_, expected);
    }

    /// Sets `next` to K' masses K, which must be another matrix.
    void spread(const MatrixXd& masses, MatrixXd& next) const {
        MatrixXd midway;
        first_.apply(true, masses, threads_, in_halves_ ? midway : next);
        if (in_halves_) {
            second_.apply(true, midway, threads_, next);
        }
    }

    /// K itself.
    [[nodiscard]] MatrixXd matrix() const {
        return in_halves_ ? times(first_.matrix(), second_.matrix()) : first_.matrix();
    }

private:
    /// From here two halves are the cheaper, unless lumping leaves the midway grid nearly as large.
    static constexpr double fine_nodes_per_sigma = 3.5;

    int threads_ = 1;
    bool in_halves_ = false;
    Transition first_;
    Transition second_;
};

}  // namespace priceq::menu_cost::detail
