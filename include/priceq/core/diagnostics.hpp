/// @file
/// How a solve ended, in the same words for every solver.
#pragma once

#include <functional>
#include <limits>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "priceq/core/detail/arithmetic.hpp"

namespace priceq {

/// The outcome of a solve. Only `converged` comes with an answer.
// Checkpoints store these by number, so new values go last.
enum class Status {
    not_run,            ///< No solve has filled in this result.
    converged,          ///< The result is an answer.
    no_equilibrium,     ///< The parameters are valid, but the model has no solution there.
    iteration_limit,    ///< The work allowed was spent, or the iteration stopped making progress.
    no_bracket,         ///< No sign change was found around a root.
    non_finite,         ///< An overflow or a NaN appeared.
    not_certified,      ///< The iteration ended, but its answer failed the check of accuracy.
    cancelled,          ///< The progress callback returned false.
    invalid_parameter,  ///< In a study: the model refused this draw's parameters.
};

/// The status as it is spelt in the source, for logs and files.
[[nodiscard]] constexpr std::string_view to_string(Status status) {
    switch (status) {
        case Status::not_run:
            return "not_run";
        case Status::converged:
            return "converged";
        case Status::no_equilibrium:
            return "no_equilibrium";
        case Status::iteration_limit:
            return "iteration_limit";
        case Status::no_bracket:
            return "no_bracket";
        case Status::non_finite:
            return "non_finite";
        case Status::not_certified:
            return "not_certified";
        case Status::cancelled:
            return "cancelled";
        case Status::invalid_parameter:
            return "invalid_parameter";
    }
    return "unknown";
}

/// The evidence that comes with every solution.
struct Diagnostics {
    Status status = Status::not_run;  ///< How the solve ended.
    int iterations = 0;               ///< The steps of its main loop.
    /// Largest equation error, recomputed at the returned answer.
    double residual = std::numeric_limits<double>::quiet_NaN();
    std::vector<std::string> warnings{};  ///< For example, a binding grid edge.
    std::string reason{};                 ///< After a failure: what went wrong and what to try.

    /// Whether the solution beside these diagnostics is an answer.
    [[nodiscard]] bool converged() const { return status == Status::converged; }
};

/// Called as a solver iterates, on the calling thread. Return false to cancel.
using ProgressCallback = std::function<bool(const Diagnostics&)>;

namespace detail {

inline void fail(Diagnostics& diagnostics, Status status, std::string reason) {
    diagnostics.status = status;
    diagnostics.reason = std::move(reason);
}

/// Reports progress, and records a cancellation if the callback asks for one.
[[nodiscard]] inline bool cancelled(const ProgressCallback& on_progress, Diagnostics& diagnostics) {
    if (!on_progress || on_progress(diagnostics)) {
        return false;
    }
    fail(diagnostics, Status::cancelled, "The progress callback cancelled the solve.");
    return true;
}

}  // namespace detail
}  // namespace priceq
