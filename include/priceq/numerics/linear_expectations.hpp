/// @file
/// Solves a linear rational-expectations system
///
///     A E[v'] + B v + C v_ + E e = 0
///
/// for its one stable path v = P v_ + Q e, where v' is next period's vector and v_ last period's.
/// With n variables, det(A z^2 + B z + C) has 2n roots, counting those at zero and at infinity.
/// The path exists and is unique when exactly n lie inside the unit circle and can be reached from
/// any past (Blanchard and Kahn, 1980).
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "priceq/core/detail/checks.hpp"
#include "priceq/core/number.hpp"
#include "priceq/numerics/detail/matrices/cyclic_reduction.hpp"
#include "priceq/numerics/detail/matrices/matrix_sign.hpp"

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
    double tolerance = 1e-10;        ///< On the residual, relative to the size of its terms.
    double unit_root_margin = 1e-9;  ///< A root this near the unit circle counts as on it.
};

/// How many stable paths a system has.
enum class Determinacy { unknown, unique, many_paths, no_stable_path };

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
    int stable = 0;    ///< Inside the unit circle; a unique path needs n.
    int unit = 0;      ///< On it.
    int unstable = 0;  ///< Outside it, or infinite.
};

/// The matrices are NaN unless the path is unique and the diagnostics say `converged`.
template <int Variables = Eigen::Dynamic, int Shocks = Eigen::Dynamic>
struct ExpectationsSolution {
    Eigen::Matrix<double, Variables, Variables> transition{};  ///< P.
    Eigen::Matrix<double, Variables, Shocks> impact{};         ///< Q.
    Determinacy determinacy = Determinacy::unknown;
    RootCounts roots{};
    Diagnostics diagnostics{};  ///< `no_equilibrium` for many paths or none.
};

namespace detail {

template <int Variables, int Shocks>
void validate_system(const ExpectationsSystem<Variables, Shocks>& system,
                     const ExpectationsOptions& options) {
    const Eigen::Index size = system.current.rows();
    const auto check = [&](std::string_view name, const auto& matrix, Eigen::Index columns) {
        if (size < 1 || matrix.rows() != size || matrix.cols() != columns || !matrix.allFinite()) {
            throw InvalidParameter(name, message("must be a ", size, " x ", columns,
                                                 " matrix of finite numbers, and not empty."));
        }
    };
    check("current", system.current, size);
    check("lead", system.lead, size);
    check("lag", system.lag, size);
    check("shock", system.shock, system.shock.cols());
    require("tolerance", options.tolerance, above(0).below(1));
    require("unit_root_margin", options.unit_root_margin, at_least(1e-14).below(1));
}

/// Gives each equation coefficients of order one, so that the residual weighs them alike.
template <int Variables, int Shocks>
void scale_equations(ExpectationsSystem<Variables, Shocks>& system) {
    auto& [a, b, c, e] = system;
    for (Eigen::Index row = 0; row < b.rows(); ++row) {
        const double size =
            (a.row(row).cwiseAbs() + b.row(row).cwiseAbs() + c.row(row).cwiseAbs()).maxCoeff();
        const double factor = size > 0 ? 1 / size : 1;
        a.row(row) *= factor;
        b.row(row) *= factor;
        c.row(row) *= factor;
        e.row(row) *= factor;
    }
}

/// Accepts P if it solves the equation and splits the roots at the unit circle. The polynomial
/// factors as (A z + A P + B)(z I - P), so the other n roots are those of the first factor.
template <int Variables, int Shocks>
[[nodiscard]] bool accept(const ExpectationsSystem<Variables, Shocks>& system,
                          const Eigen::Matrix<double, Variables, Variables>& p, double tolerance,
                          double periods, ExpectationsSolution<Variables, Shocks>& solution) {
    using Square = Eigen::Matrix<double, Variables, Variables>;
    const auto& [a, b, c, e] = system;
    const Square present = a * p + b;
    const std::optional<Square> inverse =
        left_divide<Square>(present, Square::Identity(b.rows(), b.rows()));
    solution.diagnostics.residual = largest_magnitude(Square(present * p + c)) /
                                    (1 + largest_magnitude(present) * largest_magnitude(p));
    if (!(solution.diagnostics.residual <= tolerance) || !inverse || !powers_vanish(p, periods) ||
        !powers_vanish(Square(*inverse * a), periods)) {
        return false;
    }
    solution.transition = p;
    solution.impact = -(*inverse * e);
    solution.determinacy = Determinacy::unique;
    solution.roots = {.stable = static_cast<int>(p.rows()), .unstable = static_cast<int>(p.rows())};
    solution.diagnostics.status = Status::converged;
    return true;
}

struct RootAnalysis {
    Determinacy determinacy = Determinacy::unknown;
    RootCounts roots{};
    std::string reason{};
    Eigen::MatrixXd transition{};  // if unique
};

/// The slower route, which needs no inverse of B and counts the roots whatever they are.
template <class Matrix>
[[nodiscard]] RootAnalysis analyse_roots(const Matrix& a, const Matrix& b, const Matrix& c,
                                         double margin) {
    const auto n = static_cast<int>(b.rows());
    const Matrix identity = Matrix::Identity(n, n);
    const Matrix zero = Matrix::Zero(n, n);
    Matrix left(2 * n, 2 * n);  // right (v, v') = left (v_, v)
    Matrix right(2 * n, 2 * n);
    left << zero, identity, -c, -b;
    right << identity, zero, zero, a;
    const std::optional<Matrix> inner = circle_sign(left, right, 1 - margin);
    const std::optional<Matrix> outer = circle_sign(left, right, 1 + margin);
    if (!inner || !outer || roots_inside(*outer) < roots_inside(*inner)) {
        return {.reason =
                    "The roots cannot be counted: an equation repeats the others, a variable "
                    "is in none of them, or there is a repeated unit root."};
    }
    const RootCounts roots{roots_inside(*inner), roots_inside(*outer) - roots_inside(*inner),
                           2 * n - roots_inside(*outer)};
    const std::string counts = message("Of ", 2 * n, " roots, ", roots.stable, " are stable, ",
                                       roots.unit, " on the unit circle and ", roots.unstable,
                                       " unstable; a unique path needs ", n, " on each side.");
    if (roots.unstable < n) {
        return {Determinacy::many_paths, roots, message("There are many bounded paths. ", counts)};
    }
    if (roots.stable < n) {
        return {Determinacy::no_stable_path, roots, message("There is no stable path. ", counts)};
    }
    // The stable subspace is where sign + I vanishes, and (v_, P v_) must lie in it for any v_.
    const Matrix vanishing = *inner + Matrix::Identity(2 * n, 2 * n);
    const std::optional<Matrix> solved = left_divide<Matrix>(
        vanishing.rightCols(n), vanishing.leftCols(n), 1e-12 * largest_magnitude(*inner));
    if (!solved) {
        return {
            Determinacy::no_stable_path, roots,
            message("There is no stable path from every past: the rank condition fails. ", counts)};
    }
    return {Determinacy::unique, roots, {}, -solved->topRows(n)};
}

}  // namespace detail

/// Like `solve_expectations`, but many paths, none or a numerical failure come back as a status.
template <int Variables = Eigen::Dynamic, int Shocks = Eigen::Dynamic>
[[nodiscard]] ExpectationsSolution<Variables, Shocks> try_solve_expectations(
    ExpectationsSystem<Variables, Shocks> system, const ExpectationsOptions& options = {}) {
    using Square = Eigen::Matrix<double, Variables, Variables>;
    detail::validate_system(system, options);
    detail::scale_equations(system);
    const auto& [a, b, c, e] = system;
    ExpectationsSolution<Variables, Shocks> solution;
    solution.transition.setConstant(b.rows(), b.rows(), detail::not_a_number());
    solution.impact.setConstant(b.rows(), e.cols(), detail::not_a_number());

    const double periods = 1 / options.unit_root_margin;
    const std::optional<Square> quick =
        detail::cyclic_reduction(a, b, c, solution.diagnostics.iterations);
    if (quick && detail::accept(system, *quick, options.tolerance, periods / 2, solution)) {
        return solution;
    }
    const detail::RootAnalysis analysis =
        detail::analyse_roots<Eigen::MatrixXd>(a, b, c, options.unit_root_margin);
    solution.determinacy = analysis.determinacy;
    solution.roots = analysis.roots;
    if (analysis.determinacy != Determinacy::unique) {
        const bool counted = analysis.determinacy != Determinacy::unknown;
        detail::fail(solution.diagnostics, counted ? Status::no_equilibrium : Status::not_certified,
                     analysis.reason);
    } else if (!detail::accept(system, Square(analysis.transition), options.tolerance,
                               100 * periods, solution)) {
        detail::fail(solution.diagnostics, Status::not_certified,
                     "The stable path is unique, but too ill-conditioned to compute. Rescale the "
                     "variables.");
    }
    return solution;
}

/// The unique stable path. One of many is never returned.
/// @throws InvalidParameter, SolveError
template <int Variables = Eigen::Dynamic, int Shocks = Eigen::Dynamic>
[[nodiscard]] ExpectationsSolution<Variables, Shocks> solve_expectations(
    const ExpectationsSystem<Variables, Shocks>& system, const ExpectationsOptions& options = {}) {
    return detail::converged_or_throw(try_solve_expectations(system, options));
}

}  // namespace priceq::numerics
