/// @file
/// A linear rational-expectations system, and what its solution reports. The equations are in
/// priceq/numerics/linear_expectations.hpp.
#pragma once

#include <string_view>

#include "priceq/core/detail/eigen.hpp"
#include "priceq/core/diagnostics.hpp"

namespace priceq::numerics {

/// The matrices, one row per equation. Fixed sizes make a small system several times faster.
template <int Variables = Eigen::Dynamic, int Shocks = Eigen::Dynamic>
struct ExpectationsSystem {
    Eigen::Matrix<double, Variables, Variables> lead{};     ///< A.
    Eigen::Matrix<double, Variables, Variables> current{};  ///< B; may be singular.
    Eigen::Matrix<double, Variables, Variables> lag{};      ///< C.
    Eigen::Matrix<double, Variables, Shocks> shock{};       ///< E.
};

/// Numerical settings of `solve_expectations`.
struct ExpectationsOptions {
    double tolerance = 1e-10;  ///< On the residual, relative to the size of its terms.
    /// A root this near the unit circle counts as on it. Rounding splits a double root by 1e-8.
    double unit_root_margin = 1e-6;
    /// Whether a path may follow a root on the circle, as a random walk does. If not, the answer is
    /// a stationary path or none.
    bool allow_unit_roots = true;
};

/// How many stable paths a system has.
enum class Determinacy {
    unknown,         ///< The equations are not independent, or rounding hides the answer.
    unique,          ///< Exactly one.
    many_paths,      ///< Too few roots are explosive.
    no_stable_path,  ///< Too many are, or the others cannot be reached from every past.
};

/// The determinacy as it is spelt in the source.
[[nodiscard]] constexpr std::string_view to_string(Determinacy determinacy) {
    switch (determinacy) {
        case Determinacy::unique:
            return "unique";
        case Determinacy::many_paths:
            return "many_paths";
        case Determinacy::no_stable_path:
            return "no_stable_path";
        default:
            return "unknown";
    }
}

/// Where the 2n roots lie. All are zero if the determinacy is unknown.
struct RootCounts {
    int stable = 0;    ///< Inside the unit circle.
    int unit = 0;      ///< On it.
    int unstable = 0;  ///< Outside it, or infinite; a unique path needs n.
};

/// The matrices are NaN unless the path is unique and the diagnostics say `converged`.
template <int Variables = Eigen::Dynamic, int Shocks = Eigen::Dynamic>
struct ExpectationsSolution {
    Eigen::Matrix<double, Variables, Variables> transition{};  ///< P.
    Eigen::Matrix<double, Variables, Shocks> impact{};         ///< Q.
    Determinacy determinacy = Determinacy::unknown;            ///< How many stable paths there are.
    RootCounts roots{};                                        ///< The evidence for that.
    Diagnostics diagnostics{};  ///< `no_equilibrium` for many paths or none.
};

}  // namespace priceq::numerics
