/// @file
/// Counts a solve's iterations across its grids and methods, and ends it when told to.
#pragma once

#include <string>
#include <utility>

#include "priceq/core/errors.hpp"
#include "priceq/menu_cost/parameters.hpp"

namespace priceq::menu_cost::detail {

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
        if (cancelled(options_.on_progress, diagnostics)) {
            throw SolveError(diagnostics);
        }
    }

    [[noreturn]] void give_up(Status status, std::string reason) {
        fail(diagnostics, status, std::move(reason));
        throw SolveError(diagnostics);
    }

    Diagnostics diagnostics;

private:
    const Options& options_;
};

}  // namespace priceq::menu_cost::detail
