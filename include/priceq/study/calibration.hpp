/// @file
/// The inputs and the result of a calibration to moments.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

#include "priceq/core/detail/eigen.hpp"
#include "priceq/core/diagnostics.hpp"
#include "priceq/numerics/box.hpp"
#include "priceq/study/sweep.hpp"

namespace priceq::study {

/// Settings of `calibrate`.
struct CalibrationOptions {
    SweepOptions search{};     ///< The first stage. Its `execution` serves the second too.
    int starts = 8;            ///< How many of the best draws are refined.
    double tolerance = 1e-9;   ///< Of each least-squares search.
    int max_iterations = 500;  ///< Of each least-squares search.
    /// A direction is unidentified if it moves the targets this much less than the best one does.
    double identification_tolerance = 1e-6;
};

/// How well one target is met.
struct MomentFit {
    std::string name{};         ///< The model's result.
    double target = 0;          ///< What was asked for.
    double value = 0;           ///< What the model gives.
    double relative_error = 0;  ///< value / target - 1.
};

/// The best fit found. After a failure only `evaluations` and `diagnostics` are filled in.
struct Calibration {
    NamedValues parameters{};      ///< In the order of the ranges.
    NamedValues moments{};         ///< Every result of the model there, targeted or not.
    std::vector<MomentFit> fit{};  ///< In the order of the targets.
    double distance = detail::not_a_number();      ///< The sum of squared relative errors.
    std::vector<numerics::Bound> active_bounds{};  ///< In the order of the ranges.
    /// (parameter, target): the parameter's change per unit of relative change in the target.
    /// Parameters on a bound stay there; of several equally good changes this is the shortest.
    Eigen::MatrixXd sensitivity{};
    /// Changes of the parameters that leave every target alone, to first order. Each is in the
    /// parameters' own units, and has length one when they are measured in widths of their ranges.
    std::vector<NamedValues> unidentified_directions{};
    std::int64_t evaluations = 0;  ///< Solves of the model.
    Diagnostics diagnostics{};     ///< Of the winning search.
};

/// Throws InvalidParameter for the first option outside its range.
inline void validate(const CalibrationOptions& options) {
    using namespace detail;
    validate(options.search);
    require("starts", options.starts, at_least(1).at_most(10'000));
    require("tolerance", options.tolerance, above(0).below(1));
    require("max_iterations", options.max_iterations, at_least(1).at_most(1e6));
    require("identification_tolerance", options.identification_tolerance, above(0).below(1));
}

/// Throws InvalidParameter unless each target is named once, finite and not zero.
inline void validate_targets(const NamedValues& targets) {
    using namespace detail;
    if (targets.names.empty()) {
        throw InvalidParameter("targets", "is empty. Name at least one moment.");
    }
    for (const std::string& name : targets.names) {
        if (targets[name] == 0 || !is_finite(targets[name])) {
            throw InvalidParameter(name,
                                   message("has the target ", targets[name],
                                           ", but relative errors need a finite, nonzero one."));
        }
        if (std::ranges::count(targets.names, name) > 1) {
            throw InvalidParameter(name, "has two targets. Remove one.");
        }
    }
}

}  // namespace priceq::study
