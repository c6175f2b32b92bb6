/// @file
/// What a calibration takes and returns.
#pragma once

#include <optional>

#include "priceq/menu_cost/solution.hpp"

namespace priceq::menu_cost {

/// Three moments. The defaults are the paper's.
struct Targets {
    double target_markup = 1.3;      ///< `average_markup`, above 1.
    double target_frequency = 0.13;  ///< `frequency`, in (0, 1).
    double target_size = 0.1;        ///< `mean_absolute_change`, above 0.
    /// Where the search for `within_elasticity` starts. It matters under Calvo, where two
    /// elasticities can give the same moments. If unset, the search starts near the lower one.
    std::optional<double> starting_elasticity{};
};

/// The outcome of a calibration. The parameters found are `equilibrium.parameters`.
struct Calibration {
    Solution equilibrium{};  ///< The one that meets the targets; NaN after a failure.
    /// After a failure: the certified equilibrium that came nearest, if any was found.
    std::optional<Solution> nearest{};
    /// The iterations count equilibria tried. The residual is the largest miss of a target, as a
    /// share of it; for the markup, as a share of its excess over one.
    Diagnostics diagnostics{};
};

/// Throws InvalidParameter for the first target outside its range.
inline void validate(const Targets& targets) {
    using namespace detail;
    require("target_markup", targets.target_markup, above(1).at_most(100));
    require("target_frequency", targets.target_frequency, above(0).below(1));
    require("target_size", targets.target_size, above(0).at_most(10));
    require("starting_elasticity", targets.starting_elasticity.value_or(2), above(1));
}

}  // namespace priceq::menu_cost
