/// @file
/// The month's cost shocks: a log markup y becomes y - g - sigma * e, for each firm independently.
///
/// With K the one-firm transition, expectations are K v K' and distributions move by K' L K.
#pragma once

#include <cmath>
#include <numbers>

#include "priceq/menu_cost/economy.hpp"
#include "priceq/menu_cost/loops.hpp"
#include "priceq/numerics/even_grid.hpp"

namespace priceq::menu_cost::detail {

using numerics::EvenGrid;

/// Entry (i, j) is the normal density of `to[j]` around `from[i]`, up to a factor for each row.
[[nodiscard]] inline MatrixXd normal_weights(const VectorXd& from, const EvenGrid& to, double std) {
    const Eigen::ArrayXd gap = from.array() - from.array().cwiseMax(to.first).cwiseMin(to.last());
    MatrixXd weights(from.size(), to.size);
    for (Index j = 0; j < to.size; ++j) {
        // The floor keeps products of several weights clear of slow subnormal numbers.
        const auto exponent = (gap.square() - (from.array() - to[j]).square()) / (2 * std * std);
        weights.col(j) = (exponent > -100).select(exponent.cwiseMax(-100.0).exp(), 0);
    }
    return weights;
}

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
        : has_rival_(economy.has_rival), threads_(threads) {
        const double sigma = economy.parameters.shock_std;
        const VectorXd centres = from.array() - drift;
        if (to.step > sigma / 3.5) {
            first_ = normal_weights(centres, to, sigma);
            first_.array().colwise() /= first_.rowwise().sum().eval().array();
        } else {
            const double half = sigma / std::numbers::sqrt2;
            const auto midway =
                EvenGrid::with_step(to.first - sigma, to.last() + sigma, sigma / 2, 2, to.size + 8);
            first_ = normal_weights(centres, midway, half);
            second_transposed_ = normal_weights(to.nodes(), midway, half);
            second_ = second_transposed_.transpose();
            first_.array().colwise() /= times(first_, second_.rowwise().sum()).col(0).array();
        }
        first_transposed_ = first_.transpose();
    }

    /// Sets `expected` to K values K', which must be another matrix.
    void expect(const MatrixXd& values, MatrixXd& expected) const {
        if (second_.size() == 0) {
            sandwich(first_, values, first_transposed_, expected);
            return;
        }
        MatrixXd midway;
        sandwich(second_, values, second_transposed_, midway);
        sandwich(first_, midway, first_transposed_, expected);
    }

    /// Sets `next` to K' masses K, which must be another matrix.
    void spread(const MatrixXd& masses, MatrixXd& next) const {
        if (second_.size() == 0) {
            sandwich(first_transposed_, masses, first_, next);
            return;
        }
        MatrixXd midway;
        sandwich(first_transposed_, masses, first_, midway);
        sandwich(second_transposed_, midway, second_, next);
    }

    /// K itself.
    [[nodiscard]] MatrixXd matrix() const {
        return second_.size() == 0 ? first_ : times(first_, second_);
    }

private:
    void sandwich(const MatrixXd& left, const MatrixXd& middle, const MatrixXd& right,
                  MatrixXd& product) const {
        if (!has_rival_) {
            multiply(left, middle, 1, product);
            return;
        }
        MatrixXd half;
        multiply(left, middle, threads_, half);
        multiply(half, right, threads_, product);
    }

    bool has_rival_ = true;
    int threads_ = 1;
    MatrixXd first_;
    MatrixXd first_transposed_;
    MatrixXd second_;
    MatrixXd second_transposed_;
};

}  // namespace priceq::menu_cost::detail
