/// @file
/// Linear equations between truncated Taylor series.
#pragma once

#include <utility>
#include <vector>

#include "priceq/numerics/taylor_series.hpp"

// Eigen's other modules must follow its core.
#include <Eigen/LU>

namespace priceq::numerics::detail {

/// Solves linear equations between series, in which no degree depends on a higher one.
class DegreeSolver {
public:
    DegreeSolver(const TaylorBasis& basis, Eigen::MatrixXd matrix) : matrix_(std::move(matrix)) {
        for (int degree = 0; degree <= basis.order(); ++degree) {
            const Eigen::Index first = basis.size_below(degree);
            const Eigen::Index size = basis.size_below(degree + 1) - first;
            blocks_.emplace_back(matrix_.block(first, first, size, size));
        }
    }

    /// The series that the matrix takes to this one.
    [[nodiscard]] Eigen::VectorXd solve(Eigen::VectorXd series) const {
        Eigen::Index first = 0;
        for (const auto& block : blocks_) {
            const Eigen::VectorXd part = block.solve(series.segment(first, block.rows()));
            const Eigen::Index rest = series.size() - first - part.size();
            series.segment(first, part.size()) = part;
            series.tail(rest).noalias() -=
                matrix_.block(first + part.size(), first, rest, part.size()) * part;
            first += part.size();
        }
        return series;
    }

private:
    Eigen::MatrixXd matrix_;
    std::vector<Eigen::PartialPivLU<Eigen::MatrixXd>> blocks_{};
};

}  // namespace priceq::numerics::detail
