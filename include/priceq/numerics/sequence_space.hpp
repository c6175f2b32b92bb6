/// @file
/// Firms alone, as matrices that another model can use.
///
/// A sequence-space Jacobian (Auclert, Bardóczy, Rognlie and Straub, 2021) has in entry (t, s) the
/// derivative of an output in period t with respect to an input in period s, which firms learn in
/// period 0 before they decide. To first order, whole paths then obey
///
///     inflation = phillips_curve * real marginal cost
#pragma once

#include "priceq/core/detail/eigen.hpp"
#include "priceq/core/diagnostics.hpp"
#include "priceq/core/number.hpp"

namespace priceq::numerics {

/// What every model's `jacobian` returns, so that your economy can swap one for another. A matrix
/// is empty if the model lacks that input, and all are empty after a failure.
struct PricingBlock {
    double period = priceq::detail::not_a_number();  ///< The length of a period, in years.
    /// Inflation per period against log real marginal cost.
    Eigen::MatrixXd phillips_curve{};

    /// Calvo oligopoly: inflation per period against log aggregate demand.
    Eigen::MatrixXd demand{};
    /// Calvo oligopoly: inflation per period against the nominal interest rate per period.
    Eigen::MatrixXd interest_rate{};

    /// Menu costs: the log price level against log nominal marginal cost.
    Eigen::MatrixXd cost{};
    /// Menu costs: the log price level against log revenue, relative to menu costs.
    Eigen::MatrixXd revenue{};
    /// Menu costs: the log price level against the log discount factor from s to s + 1.
    Eigen::MatrixXd discount{};

    Diagnostics diagnostics{};  ///< How the solve ended.
};

}  // namespace priceq::numerics
