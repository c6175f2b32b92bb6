/// @file
/// A solution's policy between its states.
#pragma once

#include <algorithm>
#include <cmath>

#include "priceq/menu_cost/solution.hpp"
#include "priceq/menu_cost/types/experiments.hpp"
#include "priceq/numerics/even_grid.hpp"

namespace priceq::menu_cost::detail {

/// @throws InvalidParameter
[[nodiscard]] inline numerics::EvenGrid grid_of(const Solution& solution) {
    if (solution.lotteries.empty()) {
        throw InvalidParameter("solution", "must be a converged solution for one or two firms.");
    }
    const Eigen::VectorXd& states = solution.log_markups;
    return numerics::EvenGrid::with_size(states[0], states[states.size() - 1], states.size());
}

/// The part of each node's mass that lies below the median, which splits one node.
[[nodiscard]] inline Eigen::VectorXd share_below_median(const Eigen::VectorXd& masses) {
    Eigen::VectorXd shares(masses.size());
    double left = masses.sum() / 2;
    for (Eigen::Index node = 0; node < masses.size(); ++node) {
        shares[node] = left <= 0 ? 0 : left >= masses[node] ? 1 : left / masses[node];
        left -= masses[node];
    }
    return shares;
}

class InterpolatedPolicy {
public:
    explicit InterpolatedPolicy(const Solution& solution)
        : solution_(solution), states_(grid_of(solution)) {}

    [[nodiscard]] Decision at(double own, double rival) const {
        return {read(solution_.reset_log_markup, own, rival),
                read(solution_.repricing_probability, own, rival)};
    }

private:
    template <std::invocable<Eigen::Index> Values>
    [[nodiscard]] double between(double log_markup, const Values& values) const {
        const double place =
            states_.position(std::clamp(log_markup, states_.first, states_.last()));
        const auto below =
            std::min<Eigen::Index>(static_cast<Eigen::Index>(place), states_.size - 2);
        return std::lerp(values(below), values(below + 1), place - static_cast<double>(below));
    }

    [[nodiscard]] double read(const Eigen::MatrixXd& table, double own, double rival) const {
        const auto column = [&](Eigen::Index j) {
            return between(own, [&](Eigen::Index i) { return table(i, j); });
        };
        return table.cols() > 1 ? between(rival, column) : column(0);
    }

    const Solution& solution_;
    numerics::EvenGrid states_;
};

}  // namespace priceq::menu_cost::detail
