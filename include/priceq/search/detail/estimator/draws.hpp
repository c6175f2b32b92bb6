/// @file
/// Tables of repeated estimates, with a row for each draw and a column for each estimated name.
#pragma once

#include <cmath>
#include <vector>

#include "priceq/search/estimate_result.hpp"

namespace priceq::search::detail {

/// The figures `figure(0)` to `figure(4)`.
template <class Function>
[[nodiscard]] auto by_parameter(const Function& figure) -> ByParameter<decltype(figure(0))> {
    return {figure(0), figure(1), figure(2), figure(3), figure(4)};
}

/// One column of a study's results, without the replications that failed.
[[nodiscard]] inline std::vector<double> converged_draws(const Eigen::MatrixXd& draws, int column) {
    std::vector<double> values(&draws(0, column), &draws(0, column) + draws.rows());
    std::erase_if(values, [](double value) { return std::isnan(value); });
    return values;
}

/// The row of a draw that gave no estimate.
[[nodiscard]] inline Eigen::VectorXd failed_draw() {
    return Eigen::VectorXd::Constant(estimated_names.size(), not_a_number());
}

}  // namespace priceq::search::detail
