/// @file
/// Counts a solve's iterations across its grids and methods, and ends it when told to.
#pragma once

#include <algorithm>
#include <limits>
#include <string>
#include <utility>

#include "priceq/core/errors.hpp"
#include "priceq/menu_cost/parameters.hpp"

namespace priceq::menu_cost::detail {

/// One start of the logit method has led nowhere, which leaves its others worth trying.
struct DeadEnd : SolveError {
    using SolveError::SolveError;
};

/// A solve that must end throws SolveError from wherever it is, and the `try_` function at the
/// top turns that back into a status.
class Monitor {
public:
    explicit Monitor(const Options& options) : options_(options) {}

    /// Records one iteration.
    void record(double residual) {
        diagnostics.residual = residual;
        if (diagnostics.iterations == options_.max_iterations) {
            give_up(Status::iteration_limit,
                    "The equilibrium was not found within `max_iterations`. Raise it.");
        }
        ++diagnostics.iterations;
        poll();
    }

    /// Gives the caller a chance to cancel.
    void poll() {
        if (cancelled(options_.on_progress, diagnostics)) {
            throw SolveError(diagnostics);
        }
    }

    /// Starts the counts afresh, for another solve.
    void renew() {
        diagnostics = {};
        effort_ = 0;
    }

    /// Counts multiplications, since one iteration of the logit method can cost thousands of times
    /// another. The budget is the same on every machine, and grows with `max_iterations`.
    void spend(double effort) {
        effort_ += effort;
        if (effort_ > effort_per_iteration * std::max<int>(options_.max_iterations, 10'000)) {
            turn_back(
                "The logit method spent the work that it is allowed. A larger `max_iterations` "
                "allows more.");
        }
    }

    void renew_budget() { effort_ = 0; }

    /// Ends one start of the logit method.
    [[noreturn]] void turn_back(std::string reason) const {
        Diagnostics so_far = diagnostics;
        fail(so_far, is_finite(so_far.residual) ? Status::iteration_limit : Status::non_finite,
             std::move(reason));
        throw DeadEnd(so_far);
    }

    [[noreturn]] void give_up(Status status, std::string reason) {
        fail(diagnostics, status, std::move(reason));
        throw SolveError(diagnostics);
    }

    Diagnostics diagnostics;

private:
    static constexpr double effort_per_iteration = 1e7;

    const Options& options_;
    double effort_ = 0;
};

/// Tells an iteration that cycles or diverges from one that is slow.
class StallWatch {
public:
    /// @param patience the steps within which the residual must halve.
    explicit StallWatch(double patience) : patience_(patience) {}

    [[nodiscard]] bool stalled(double residual) {
        if (residual < milestone_ / 2) {
            milestone_ = residual;
            idle_ = 0;
        }
        return !is_finite(residual) || ++idle_ >= patience_;
    }

private:
    double patience_;
    double milestone_ = std::numeric_limits<double>::infinity();
    int idle_ = 0;
};

}  // namespace priceq::menu_cost::detail
