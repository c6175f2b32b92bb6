/// @file
/// What a simulation takes and returns.
#pragma once

#include <cstdint>

#include "priceq/core/detail/eigen.hpp"

namespace priceq::menu_cost {

/// The settings of `simulate`.
struct SimulationOptions {
    int months = 120;        ///< At most ten million.
    std::uint64_t seed = 1;  ///< The same seed gives the same history.
};

/// A sector's history. Each row is a month, and each column a firm.
struct Simulation {
    Eigen::MatrixXd markup{};            ///< After repricing.
    Eigen::MatrixXd log_price_change{};  ///< Zero in a month when the price stays.
};

/// The density of log price changes, given a change.
struct PriceChangeDistribution {
    Eigen::VectorXd log_price_change{};  ///< Evenly spaced.
    Eigen::VectorXd density{};           ///< At each of those.
};

}  // namespace priceq::menu_cost
