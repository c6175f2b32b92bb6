/// @file
/// Exact derivatives of a solution, without differentiating the iteration that found it.
///
/// Let x solve F(x, p) = 0 in `double`. Give the parameters p their derivatives, as Boost.Math's
/// `autodiff` numbers. One Newton step in that number type,
///
///     x <- x - (dF/dx)^-1 F(x, p)
///
/// then gives x its first derivatives, by the implicit function theorem. Each further step with
/// the same dF/dx makes one more order exact. Nothing here includes Boost's header.
#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <optional>
#include <vector>

#include "priceq/core/number.hpp"
#include "priceq/numerics/detail/matrices/elimination.hpp"

namespace priceq::detail {

/// An autodiff number's value, then its Taylor coefficients. The first of those is of first order.
template <Autodiff Real>
using Coefficients = std::array<double, sizeof(Real) / sizeof(double)>;

template <Autodiff Real>
[[nodiscard]] Coefficients<Real> coefficients_of(const Real& number) {
    static_assert(std::same_as<typename Real::root_type, double>,
                  "The solve is in double, so use autodiff numbers over double.");
    return std::bit_cast<Coefficients<Real>>(number);
}

template <Autodiff Real>
[[nodiscard]] Eigen::VectorXd coefficient_of_each(const std::vector<Real>& numbers,
                                                  std::size_t place) {
    Eigen::VectorXd found(numbers.size());
    for (Eigen::Index i = 0; i < found.size(); ++i) {
        found[i] = coefficients_of(numbers[i])[place];
    }
    return found;
}

/// A root with its derivatives. Its values stay those of the solve, to the last bit.
/// @param root any range of doubles.
/// @param equations F, from and to `std::vector<Real>`, with the parameters captured.
/// @param divide from r to (dF/dx)^-1 r, on `Eigen::VectorXd`: the solver's own factorisation.
template <Autodiff Real, class Range, class Equations, class Divide>
[[nodiscard]] std::vector<Real> implicit_root(const Range& root, const Equations& equations,
                                              const Divide& divide) {
    std::vector<Real> unknowns(root.begin(), root.end());
    for (std::size_t order = 1; order <= Real::order_sum; ++order) {
        const std::vector<Real> errors = equations(unknowns);
        std::vector<Coefficients<Real>> steps(unknowns.size());
        for (std::size_t place = 1; place < std::tuple_size_v<Coefficients<Real>>; ++place) {
            const Eigen::VectorXd step = divide(coefficient_of_each(errors, place));
            for (Eigen::Index i = 0; i < step.size(); ++i) {
                steps[i][place] = step[i];
            }
        }
        for (std::size_t i = 0; i < unknowns.size(); ++i) {
            unknowns[i] -= std::bit_cast<Real>(steps[i]);
        }
    }
    return unknowns;
}

/// dF/dx, by giving each unknown in turn a derivative of its own.
template <Autodiff Real, class Equations>
[[nodiscard]] Eigen::MatrixXd slopes_in_unknowns(const std::vector<Real>& root,
                                                 const Equations& equations) {
    // So large that the parameters' part, which is subtracted, costs no digits in any units.
    constexpr double seed = 0x1p100;
    const Eigen::VectorXd by_parameters = coefficient_of_each<Real>(equations(root), 1);
    Eigen::MatrixXd slopes(root.size(), root.size());
    for (Eigen::Index j = 0; j < slopes.cols(); ++j) {
        std::vector<Real> seeded = root;
        seeded[j] += std::bit_cast<Real>(Coefficients<Real>{0, seed});
        slopes.col(j) = (coefficient_of_each<Real>(equations(seeded), 1) - by_parameters) / seed;
    }
    return slopes;
}

/// The same for a handful of unknowns, where dF/dx comes from the equations too. The derivatives
/// are NaN if it is singular.
template <Autodiff Real, class Range, class Equations>
    requires(!std::floating_point<Range>)
[[nodiscard]] std::vector<Real> implicit_root(const Range& root, const Equations& equations) {
    std::vector<Real> constant(root.begin(), root.end());
    if constexpr (Real::order_sum == 0) {
        return constant;
    } else {
        const Eigen::MatrixXd slopes = slopes_in_unknowns(constant, equations);
        return implicit_root<Real>(root, equations, [&](const Eigen::VectorXd& errors) {
            return Eigen::VectorXd(
                numerics::detail::left_divide<Eigen::MatrixXd>(slopes, errors)
                    .value_or(Eigen::MatrixXd::Constant(errors.size(), 1, not_a_number())));
        });
    }
}

/// The same for one unknown, with an equation from `Real` to `Real`.
template <Autodiff Real, class Equation>
[[nodiscard]] Real implicit_root(double root, const Equation& equation) {
    return implicit_root<Real>(std::array{root}, [&](const std::vector<Real>& unknowns) {
        return std::vector<Real>{equation(unknowns[0])};
    })[0];
}

/// `expm1`, which Boost's autodiff lacks, for every number type.
template <class Real>
[[nodiscard]] Real expm1_of(const Real& x) {
    using std::expm1;
    if constexpr (Autodiff<Real>) {
        return Real(exp(x)).set_root(expm1(plain(x)));
    } else {
        return expm1(x);
    }
}

/// `log1p`, likewise.
template <class Real>
[[nodiscard]] Real log1p_of(const Real& x) {
    using std::log1p;
    if constexpr (Autodiff<Real>) {
        return Real(log(1 + x)).set_root(log1p(plain(x)));
    } else {
        return log1p(x);
    }
}

}  // namespace priceq::detail
