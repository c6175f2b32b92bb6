/// @file
/// The exceptions that the library throws.
#pragma once

#include <cmath>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

#include "priceq/core/detail/message.hpp"
#include "priceq/core/diagnostics.hpp"

namespace priceq {

/// An input lies outside its valid range. Both `solve` and `try_solve` throw it.
class InvalidParameter : public std::invalid_argument {
public:
    /// Blames a parameter. The complaint continues a sentence that starts with the parameter's
    /// name.
    InvalidParameter(std::string_view parameter, std::string_view complaint)
        : std::invalid_argument(detail::message("`", parameter, "` ", complaint)),
          parameter_(parameter) {}

    /// The member of `Parameters` or `Options` that is at fault.
    [[nodiscard]] const std::string& parameter() const { return parameter_; }

private:
    std::string parameter_;
};

/// A solve ended without an answer. `try_solve` returns the same diagnostics instead.
class SolveError : public std::runtime_error {
public:
    /// Its message is the reason, with the status and the residual.
    explicit SolveError(Diagnostics diagnostics)
        : std::runtime_error(describe(diagnostics)), diagnostics_(std::move(diagnostics)) {}

    /// The status, residual and reason of the failed solve.
    [[nodiscard]] const Diagnostics& diagnostics() const { return diagnostics_; }

private:
    static std::string describe(const Diagnostics& diagnostics) {
        if (diagnostics.status == Status::no_equilibrium) {
            return diagnostics.reason;
        }
        const std::string residual = std::isnan(diagnostics.residual)
                                         ? "undefined"
                                         : detail::rounded(diagnostics.residual, 3);
        return detail::message(diagnostics.reason, " (status ", to_string(diagnostics.status),
                               ", iterations ", diagnostics.iterations, ", residual ", residual,
                               ")");
    }

    Diagnostics diagnostics_;
};

/// A file could not be written, or a stored one could not be read back.
class FileError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

namespace detail {

/// Turns the result of a `try_` function into that of its throwing twin.
template <class Result>
[[nodiscard]] Result converged_or_throw(Result result) {
    if (!result.diagnostics.converged()) {
        throw SolveError(std::move(result.diagnostics));
    }
    return result;
}

}  // namespace detail
}  // namespace priceq
