/// @file
/// Polynomials of small fixed degree, and the first root in (0, 1) with no root overlooked.
///
/// A scan for sign changes misses two roots that lie close together. The Bernstein coefficients
/// on an interval change sign at least as often as the polynomial does (Descartes' rule), so
/// halving the interval isolates the first root, or proves that there is none.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numeric>
#include <type_traits>

#include "priceq/core/number.hpp"
#include "priceq/numerics/roots.hpp"

namespace priceq::numerics {

/// A polynomial in one variable. Degrees are tracked by the compiler, so nothing is allocated.
template <RealNumber Real, int Degree>
struct Polynomial {
    std::array<Real, Degree + 1> coefficients{};  ///< From the constant upward.

    /// The value at a point.
    [[nodiscard]] Real operator()(const Real& point) const {
        Real value = coefficients[Degree];
        for (int power = Degree - 1; power >= 0; --power) {
            value = value * point + coefficients[power];
        }
        return value;
    }

    /// The first derivative.
    [[nodiscard]] Polynomial<Real, Degree - 1> derivative() const {
        Polynomial<Real, Degree - 1> result;
        for (int power = 1; power <= Degree; ++power) {
            result.coefficients[power - 1] = power * coefficients[power];
        }
        return result;
    }

    /// A multiple.
    [[nodiscard]] friend Polynomial operator*(const Real& factor, Polynomial right) {
        for (Real& coefficient : right.coefficients) {
            coefficient *= factor;
        }
        return right;
    }
    /// The negative.
    [[nodiscard]] friend Polynomial operator-(const Polynomial& right) { return Real(-1) * right; }
    /// A constant plus a polynomial.
    [[nodiscard]] friend Polynomial operator+(const Real& constant, Polynomial right) {
        right.coefficients[0] += constant;
        return right;
    }
    /// A constant less a polynomial.
    [[nodiscard]] friend Polynomial operator-(const Real& constant, const Polynomial& right) {
        return constant + -right;
    }
};

/// The sum.
template <RealNumber Real, int Left, int Right>
[[nodiscard]] inline Polynomial<Real, std::max<int>(Left, Right)> operator+(
    const Polynomial<Real, Left>& left, const Polynomial<Real, Right>& right) {
    if constexpr (Left < Right) {
        return right + left;
    } else {
        Polynomial<Real, Left> sum = left;
        for (int power = 0; power <= Right; ++power) {
            sum.coefficients[power] += right.coefficients[power];
        }
        return sum;
    }
}

/// The difference.
template <RealNumber Real, int Left, int Right>
[[nodiscard]] inline Polynomial<Real, std::max<int>(Left, Right)> operator-(
    const Polynomial<Real, Left>& left, const Polynomial<Real, Right>& right) {
    return left + -right;
}

/// The product.
template <RealNumber Real, int Left, int Right>
[[nodiscard]] inline Polynomial<Real, Left + Right> operator*(
    const Polynomial<Real, Left>& left, const Polynomial<Real, Right>& right) {
    Polynomial<Real, Left + Right> product;
#pragma GCC unroll 16
    for (int i = 0; i <= Left; ++i) {
#pragma GCC unroll 16
        for (int j = 0; j <= Right; ++j) {
            product.coefficients[i + j] += left.coefficients[i] * right.coefficients[j];
        }
    }
    return product;
}

namespace detail {

/// A polynomial's Bernstein coefficients on [low, high].
template <RealNumber Real, int Degree>
struct BernsteinPiece {
    static_assert(Degree <= 56,
                  "Above this degree a double cannot hold the binomial coefficients.");

    std::array<Real, Degree + 1> coefficients{};
    Real low = 0;
    Real high = 1;

    explicit BernsteinPiece(const Polynomial<Real, Degree>& polynomial) {
        std::int64_t binomial = 1;
        for (int power = 0; power <= Degree; ++power) {
            coefficients[power] =
                polynomial.coefficients[power] * Real(1 / Real(static_cast<double>(binomial)));
            binomial = binomial * (Degree - power) / (power + 1);
        }
        // Unrolled, the sums stay in registers. As vectors they would stall on overlapping stores.
#pragma GCC unroll 16
        for (int pass = 1; pass <= Degree; ++pass) {
#pragma GCC unroll 16
            for (int k = Degree; k >= pass; --k) {
                coefficients[k] += coefficients[k - 1];
            }
        }
    }

    [[nodiscard]] int sign_changes() const {
        int changes = 0;
#pragma GCC unroll 16
        for (int k = 0; k < Degree; ++k) {
            changes += static_cast<int>((coefficients[k] < 0) != (coefficients[k + 1] < 0));
        }
        return changes;
    }

    /// Becomes its own right half and returns the left, by de Casteljau's scheme.
    BernsteinPiece split() {
        BernsteinPiece left = *this;
        for (int pass = 1; pass <= Degree; ++pass) {
            for (int k = 0; k <= Degree - pass; ++k) {
                coefficients[k] = (coefficients[k] + coefficients[k + 1]) / 2;
            }
            left.coefficients[pass] = coefficients[0];
        }
        left.high = low = (low + high) / 2;
        return left;
    }
};

/// Narrows a piece to one that holds the first sign change alone; false if it holds none.
template <RealNumber Real, int Degree>
[[nodiscard]] bool isolate_first_root(BernsteinPiece<Real, Degree>& piece, int halvings_left) {
    for (; halvings_left > 0 && piece.sign_changes() > 1; --halvings_left) {
        BernsteinPiece<Real, Degree> left = piece.split();
        if (isolate_first_root(left, halvings_left - 1)) {
            piece = left;
            return true;
        }
    }
    return piece.sign_changes() % 2 == 1;
}

/// Divides out roots at 0 and, up to rounding, at 1, which would pass for sign changes inside.
template <RealNumber Real, int Degree>
[[nodiscard]] Polynomial<Real, Degree> without_roots_at_ends(Polynomial<Real, Degree> polynomial) {
    using std::abs;
    auto& c = polynomial.coefficients;
    for (int removed = 0; removed < Degree; ++removed) {
        Real at_one = 0;
        Real size = 0;
        for (const Real& coefficient : c) {
            at_one += coefficient;
            size += abs(coefficient);
        }
        if (c[0] == 0) {
            std::rotate(c.begin(), c.begin() + 1, c.end());
        } else if (abs(at_one) < std::numeric_limits<Real>::epsilon() * size) {
            const auto top =
                std::find_if(c.rbegin(), c.rend(), [](const Real& x) { return x != 0; });
            *top = 0;
            std::partial_sum(c.begin(), top.base() - 1, c.begin());  // The quotient by 1 - x.
        } else {
            break;
        }
    }
    return polynomial;
}

}  // namespace detail

/// The smallest point of (0, 1) at which a polynomial changes sign, by Newton's method inside a
/// bracket that holds no other. The status is `no_bracket` if there is none.
/// @param guess only saves time; any value will do.
template <RealNumber Real, int Degree>
[[nodiscard]] Root<Real> first_root(const Polynomial<Real, Degree>& given,
                                    const std::type_identity_t<Real>& guess,
                                    int max_evaluations = 200) {
    using std::abs;
    using std::sqrt;
    const Polynomial<Real, Degree> polynomial = detail::without_roots_at_ends(given);
    detail::BernsteinPiece<Real, Degree> piece(polynomial);
    if (!priceq::detail::is_finite(piece.coefficients[Degree])) {
        return {.status = Status::non_finite};
    }
    if (piece.sign_changes() != 1 &&
        !detail::isolate_first_root(piece, std::numeric_limits<Real>::digits)) {
        return {.status = Status::no_bracket};
    }
    auto& [coefficients, low, high] = piece;
    const Polynomial<Real, Degree - 1> derivative = polynomial.derivative();
    const Real epsilon = std::numeric_limits<Real>::epsilon();
    const Real last_step = sqrt(epsilon) / 32;
    Real point = guess > low && guess < high ? guess : Real((low + high) / 2);
    for (int evaluations = 1; evaluations <= max_evaluations; ++evaluations) {
        const Real value = polynomial(point);
        const Real step = value / derivative(point);
        ((value < 0) == (coefficients[0] < 0) ? low : high) = point;
        const Real next = point - step;
        // Newton's error squares, so a step this short leaves only rounding.
        if (abs(step) <= last_step * point) {
            return {.value = next, .status = Status::converged, .evaluations = evaluations};
        }
        if (high - low <= epsilon * high) {
            return {.value = point, .status = Status::converged, .evaluations = evaluations};
        }
        point = next > low && next < high ? next : Real((low + high) / 2);
    }
    return {.status = Status::iteration_limit, .evaluations = max_evaluations};
}

}  // namespace priceq::numerics
