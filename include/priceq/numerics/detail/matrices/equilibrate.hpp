/// @file
/// Scales for the rows and columns of a matrix that undo its units (Olschowka and Neumaier, 1996).
///
/// Dividing rows and then columns by their largest entries is not enough: one variable in trillions
/// dwarfs every equation that holds it, and an equation without it then hides that. Instead, match
/// rows to columns so that the product of the matched entries is largest. The prices of that
/// assignment problem are exponents that make those entries about one, and no other larger.
#pragma once

#include <cmath>
#include <limits>
#include <optional>
#include <vector>

#include "priceq/core/detail/eigen.hpp"

namespace priceq::numerics::detail {

/// Powers of two, so that scaling costs no digits.
struct Scales {
    Eigen::VectorXd rows;
    Eigen::VectorXd columns;
};

/// The Hungarian method, on costs that are minus the exponents of the entries.
class Assignment {
public:
    explicit Assignment(const Eigen::MatrixXd& sizes)
        : sizes_(sizes),
          size_(static_cast<int>(sizes.rows())),
          row_price_(size_),
          column_price_(size_ + 1),
          row_of_(size_ + 1, none) {}

    /// Matches one more row, along the cheapest chain of swaps. False if there is none.
    [[nodiscard]] bool add_row(int row) {
        std::vector<double> distance(size_, infinity);
        std::vector<int> previous(size_, none);
        std::vector<bool> reached(size_ + 1);
        int column = size_;  // A spare, from which the chain starts.
        row_of_[column] = row;
        while (row_of_[column] != none) {
            reached[column] = true;
            int nearest = none;
            for (int j = 0; j < size_; ++j) {
                if (!reached[j] && reduced_cost(row_of_[column], j) < distance[j]) {
                    distance[j] = reduced_cost(row_of_[column], j);
                    previous[j] = column;
                }
                if (!reached[j] && (nearest == none || distance[j] < distance[nearest])) {
                    nearest = j;
                }
            }
            const double gap = distance[nearest];
            if (gap == infinity) {
                return false;
            }
            for (int j = 0; j <= size_; ++j) {
                if (reached[j]) {
                    row_price_[row_of_[j]] += gap;
                    column_price_[j] -= gap;
                } else {
                    distance[j] -= gap;
                }
            }
            column = nearest;
        }
        for (; column != size_; column = previous[column]) {
            row_of_[column] = row_of_[previous[column]];
        }
        return true;
    }

    [[nodiscard]] Scales scales() const {
        Scales found{Eigen::VectorXd(size_), Eigen::VectorXd(size_)};
        for (int k = 0; k < size_; ++k) {
            found.rows[k] = std::exp2(row_price_[k]);
            found.columns[k] = std::exp2(column_price_[k]);
        }
        return found;
    }

private:
    static constexpr int none = -1;
    static constexpr double infinity = std::numeric_limits<double>::infinity();

    [[nodiscard]] double reduced_cost(int row, int column) const {
        return -std::logb(sizes_(row, column)) - row_price_[row] - column_price_[column];
    }

    const Eigen::MatrixXd& sizes_;
    int size_;
    std::vector<double> row_price_;
    std::vector<double> column_price_;
    std::vector<int> row_of_;
};

/// The scales for a square matrix of absolute values. Empty if its zeros alone make it singular.
[[nodiscard]] inline std::optional<Scales> equilibrate(const Eigen::MatrixXd& sizes) {
    Assignment assignment(sizes);
    for (int row = 0; row < sizes.rows(); ++row) {
        if (!assignment.add_row(row)) {
            return std::nullopt;
        }
    }
    return assignment.scales();
}

}  // namespace priceq::numerics::detail
