/// @file
/// Finds and judges the stable path of A E[v'] + B v + C v_ + E e = 0.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>

#include "priceq/core/detail/checks.hpp"
#include "priceq/core/number.hpp"
#include "priceq/numerics/detail/matrices/cyclic_reduction.hpp"
#include "priceq/numerics/detail/matrices/equilibrate.hpp"
#include "priceq/numerics/detail/matrices/matrix_sign.hpp"
#include "priceq/numerics/expectations_system.hpp"

namespace priceq::numerics::detail {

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

/// Gives every equation and every variable coefficients of order one. Returns each variable's new
/// unit, or nothing if scaling the equations was enough.
template <int Variables, int Shocks>
[[nodiscard]] std::optional<Eigen::VectorXd> remove_units(
    ExpectationsSystem<Variables, Shocks>& system) {
    constexpr double harmless_ratio = 1e-3;
    auto& [a, b, c, e] = system;
    Eigen::Matrix<double, Variables, Variables> sizes = a.cwiseAbs() + b.cwiseAbs() + c.cwiseAbs();
    const auto scale_row = [&system, &sizes](Eigen::Index row, double factor) {
        system.lead.row(row) *= factor;
        system.current.row(row) *= factor;
        system.lag.row(row) *= factor;
        system.shock.row(row) *= factor;
        sizes.row(row) *= factor;
    };
    for (Eigen::Index row = 0; row < b.rows(); ++row) {
        const double size = sizes.row(row).maxCoeff();
        scale_row(row, size > 0 ? 1 / size : 1);
    }
    const bool uneven = std::any_of(sizes.data(), sizes.data() + sizes.size(),
                                    [](double size) { return size > 0 && size < harmless_ratio; });
    const std::optional<Scales> scales = uneven ? equilibrate(sizes) : std::nullopt;
    if (!scales) {
        return std::nullopt;
    }
    for (Eigen::Index k = 0; k < b.rows(); ++k) {
        scale_row(k, scales->rows[k]);
        a.col(k) *= scales->columns[k];
        b.col(k) *= scales->columns[k];
        c.col(k) *= scales->columns[k];
    }
    return scales->columns;
}

template <int Variables, int Shocks>
void restore_units(const Eigen::VectorXd& units,
                   ExpectationsSolution<Variables, Shocks>& solution) {
    for (Eigen::Index k = 0; k < units.size(); ++k) {
        solution.transition.row(k) *= units[k];
        solution.transition.col(k) /= units[k];
        solution.impact.row(k) *= units[k];
    }
}

/// Whether det(A z^2 + B z + C) is more than rounding at some z. If not, the equations are not
/// independent, and whatever roots appear are rounding's own.
[[nodiscard]] inline bool is_regular(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b,
                                     const Eigen::MatrixXd& c) {
    constexpr double largest_inverse = 1e13;
    const auto invertible_at = [&](double z) {
        const auto inverse = left_divide<Eigen::MatrixXd>(
            (a * z + b) * z + c, Eigen::MatrixXd::Identity(b.rows(), b.rows()));
        return inverse && largest_magnitude(*inverse) < largest_inverse;
    };
    return invertible_at(-0.7391) || invertible_at(1.6180);  // Unlikely to be roots, both.
}

/// The roots safely inside the unit circle. A repeated unit root blurs a count that is taken right
/// beside it, so a second try keeps further off.
[[nodiscard]] inline std::optional<int> count_stable(const Eigen::MatrixXd& left,
                                                     const Eigen::MatrixXd& right, double margin) {
    constexpr double safe_distance = 1e-4;
    for (const double distance : {margin, std::max<double>(margin, safe_distance)}) {
        if (const auto sign = circle_sign(left, right, 1 - distance)) {
            return roots_inside(*sign);
        }
    }
    return std::nullopt;
}

/// Whether rounding cannot have made a unit root explosive. It splits a double root by 1e-8, which
/// the margin covers, but a triple one by 1e-5. So no root may lie just beyond the margin with two
/// others near.
[[nodiscard]] inline bool count_is_firm(const Eigen::MatrixXd& left, const Eigen::MatrixXd& right,
                                        double margin, int not_explosive) {
    constexpr double widest_split = 2e-4;
    const auto outer = circle_sign(left, right, 1 + margin + widest_split);
    if (outer && roots_inside(*outer) == not_explosive) {
        return true;
    }
    const auto inner = circle_sign(left, right, 1 - widest_split);
    return outer && inner && roots_inside(*outer) - roots_inside(*inner) < 3;
}

/// Whether the roots have been counted, or P must speak for itself.
enum class Evidence { none, counted };

/// Accepts P if it solves the equation and splits the roots at the boundary. The polynomial
/// factors as (A z + A P + B)(z I - P), so the other n roots are those of the first factor.
template <int Variables, int Shocks>
[[nodiscard]] bool accept(const ExpectationsSystem<Variables, Shocks>& system,
                          const Eigen::Matrix<double, Variables, Variables>& p,
                          const ExpectationsOptions& options, Evidence evidence,
                          ExpectationsSolution<Variables, Shocks>& solution) {
    // With roots this slow on both sides, rounding may have split a repeated one between them.
    constexpr double slow_periods = 1e4;
    // An inverse this large may be that of rounding errors.
    constexpr double suspect_inverse = 1e6;
    using Square = Eigen::Matrix<double, Variables, Variables>;
    const auto& [a, b, c, e] = system;
    const auto n = static_cast<int>(p.rows());
    const Square present = a * p + b;
    const std::optional<Square> inverse = left_divide<Square>(present, Square::Identity(n, n));
    solution.diagnostics.residual = largest_magnitude(Square(present * p + c)) /
                                    (1 + largest_magnitude(present) * largest_magnitude(p));
    if (!(solution.diagnostics.residual <= options.tolerance) || !inverse) {
        return false;
    }
    const double margin = options.unit_root_margin;
    const double limit = 100 / margin;
    const double forward = periods_to_vanish(Square(Square(*inverse * a) * (1 + margin)), limit);
    if (!is_finite(forward)) {
        return false;
    }
    // If exactly n roots are known to be explosive, those were they, and P has the others.
    if (evidence == Evidence::none) {
        const double stationary = periods_to_vanish(Square(p / (1 - margin)), limit);
        const double backward = is_finite(stationary) || !options.allow_unit_roots
                                    ? stationary
                                    : periods_to_vanish(Square(p / (1 + margin)), limit);
        const double conditioning = largest_magnitude(*inverse) * (1 + largest_magnitude(p));
        if (!is_finite(backward) || std::min<double>(backward, forward) > slow_periods ||
            (conditioning > suspect_inverse && !is_regular(a, b, c))) {
            return false;
        }
        const std::optional<int> stable =
            is_finite(stationary) ? n : count_stable(p, Eigen::MatrixXd::Identity(n, n), margin);
        if (!stable) {
            return false;
        }
        solution.roots = {*stable, n - *stable, n};
    }
    solution.transition = p;
    solution.impact = -(*inverse * e);
    solution.determinacy = Determinacy::unique;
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
[[nodiscard]] inline RootAnalysis analyse_roots(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b,
                                                const Eigen::MatrixXd& c,
                                                const ExpectationsOptions& options) {
    // A sign matrix this large separates roots that rounding could have put on either side.
    constexpr double largest_sign = 1e7;
    constexpr double least_relative_pivot = 1e-12;
    using Matrix = Eigen::MatrixXd;
    if (!is_regular(a, b, c)) {
        return {.reason =
                    "The equations are not independent: one repeats the others, or a variable is "
                    "in none of them."};
    }
    const auto n = static_cast<int>(b.rows());
    const Matrix identity = Matrix::Identity(n, n);
    const Matrix zero = Matrix::Zero(n, n);
    Matrix left(2 * n, 2 * n);  // right (v, v') = left (v_, v)
    Matrix right(2 * n, 2 * n);
    left << zero, identity, -c, -b;
    right << identity, zero, zero, a;
    const std::optional<int> stable = count_stable(left, right, options.unit_root_margin);
    const std::optional<Matrix> sign = circle_sign(left, right, 1 + options.unit_root_margin);
    if (!stable || !sign || roots_inside(*sign) < *stable ||
        largest_magnitude(*sign) > largest_sign ||
        !count_is_firm(left, right, options.unit_root_margin, roots_inside(*sign))) {
        return {.reason =
                    "The roots cannot be counted, because several lie together at the unit circle. "
                    "Enter each variable that has a unit root as its difference."};
    }
    const RootCounts roots{*stable, roots_inside(*sign) - *stable, 2 * n - roots_inside(*sign)};
    const std::string counts = message("Of ", 2 * n, " roots, ", roots.stable, " are stable, ",
                                       roots.unit, " on the unit circle and ", roots.unstable,
                                       " unstable; a unique path needs ", n, " on each side.");
    if (roots.unstable < n) {
        return {Determinacy::many_paths, roots, message("There are many bounded paths. ", counts)};
    }
    if (roots.unstable > n || (roots.unit > 0 && !options.allow_unit_roots)) {
        return {Determinacy::no_stable_path, roots, message("There is no stable path. ", counts)};
    }
    // The stable subspace is where sign + I vanishes, and (v_, P v_) must lie in it for any v_.
    const Matrix vanishing = *sign + Matrix::Identity(2 * n, 2 * n);
    const std::optional<Matrix> solved =
        left_divide<Matrix>(vanishing.rightCols(n), vanishing.leftCols(n),
                            least_relative_pivot * largest_magnitude(*sign));
    if (!solved) {
        return {
            Determinacy::no_stable_path, roots,
            message("There is no stable path from every past: the rank condition fails. ", counts)};
    }
    return {Determinacy::unique, roots, {}, -solved->topRows(n)};
}

/// Tries cyclic reduction, and counts the roots only if that leaves any doubt.
template <int Variables, int Shocks>
[[nodiscard]] ExpectationsSolution<Variables, Shocks> stable_path(
    const ExpectationsSystem<Variables, Shocks>& system, const ExpectationsOptions& options) {
    using Square = Eigen::Matrix<double, Variables, Variables>;
    const auto& [a, b, c, e] = system;
    ExpectationsSolution<Variables, Shocks> solution;
    solution.transition.setConstant(b.rows(), b.rows(), not_a_number());
    solution.impact.setConstant(b.rows(), e.cols(), not_a_number());

    const std::optional<Square> quick = cyclic_reduction(a, b, c, solution.diagnostics.iterations);
    if (quick && accept(system, *quick, options, Evidence::none, solution)) {
        return solution;
    }
    const RootAnalysis analysis = analyse_roots(a, b, c, options);
    solution.determinacy = analysis.determinacy;
    solution.roots = analysis.roots;
    if (analysis.determinacy != Determinacy::unique) {
        const bool counted = analysis.determinacy != Determinacy::unknown;
        fail(solution.diagnostics, counted ? Status::no_equilibrium : Status::not_certified,
             analysis.reason);
    } else if (!accept(system, Square(analysis.transition), options, Evidence::counted, solution) &&
               !(quick && accept(system, *quick, options, Evidence::counted, solution))) {
        fail(solution.diagnostics, Status::not_certified,
             "The stable path is unique, but too ill-conditioned to compute to `tolerance`.");
    }
    return solution;
}

}  // namespace priceq::numerics::detail
