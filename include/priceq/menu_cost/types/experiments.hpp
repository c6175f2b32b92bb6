/// @file
/// What the experiments on stationary policies return.
#pragma once

#include "priceq/core/detail/eigen.hpp"

namespace priceq::menu_cost {

/// What a firm does in one state.
struct Decision {
    double reset_log_markup = 0;       ///< y*; its mean where the firm randomises.
    double repricing_probability = 0;  ///< G.
};

/// The three parts of a month's extra inflation, as log changes.
struct InflationMargins {
    double intensive = 0;   ///< From larger desired changes, at the old chances of repricing.
    double extensive = 0;   ///< From new chances, at the old desired changes.
    double covariance = 0;  ///< From the two together.

    /// The extra inflation.
    [[nodiscard]] double total() const { return intensive + extensive + covariance; }
};

/// The margins in the whole economy, and what three kinds of sector add to them. A markup is low
/// if it was below the median before the shock.
struct ShockMargins {
    InflationMargins all{};        ///< The sum of the other three.
    InflationMargins both_low{};   ///< From sectors where both markups are low.
    InflationMargins one_low{};    ///< From those with one low markup and one high.
    InflationMargins both_high{};  ///< From those where both are high.
};

/// A histogram of x - y*, the distance of a log markup from its reset before firms decide.
struct MarkupGaps {
    Eigen::VectorXd gap{};        ///< The centres of the bins. One is zero.
    Eigen::VectorXd firms{};      ///< The share of all firms in each bin.
    Eigen::VectorXd repricing{};  ///< The share of all firms that are in it and reprice.
};

}  // namespace priceq::menu_cost
