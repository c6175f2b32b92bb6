/// @file
/// A number of about 31 digits, kept as the sum of two doubles (Dekker, 1971).
///
/// It lets a solver repeat a calculation whose terms cancel. Boost.Multiprecision would serve, but
/// would triple the time to compile every program that includes such a solver.
#pragma once

#include <cmath>
#include <compare>
#include <limits>

namespace priceq::numerics::detail {

/// Has the range of a double. An overflow gives NaN.
class DoubleDouble {
public:
    constexpr DoubleDouble(double value = 0) : high_(value) {}
    explicit constexpr operator double() const { return high_; }

    friend constexpr auto operator<=>(const DoubleDouble&, const DoubleDouble&) = default;

    friend DoubleDouble operator-(const DoubleDouble& x) { return {-x.high_, -x.low_}; }
    friend DoubleDouble operator-(const DoubleDouble& x, const DoubleDouble& y) { return x + -y; }

    // Out of line, since long formulas would otherwise take seconds to compile.
    [[gnu::noinline]] friend DoubleDouble operator+(DoubleDouble x, DoubleDouble y) {
        const DoubleDouble highs = exact_sum(x.high_, y.high_);
        const DoubleDouble lows = exact_sum(x.low_, y.low_);
        const DoubleDouble most = exact_sum(highs.high_, highs.low_ + lows.high_);
        return exact_sum(most.high_, most.low_ + lows.low_);
    }
    [[gnu::noinline]] friend DoubleDouble operator*(DoubleDouble x, DoubleDouble y) {
        const double product = x.high_ * y.high_;
        const double lost = std::fma(x.high_, y.high_, -product);
        return exact_sum(product, lost + (x.high_ * y.low_ + x.low_ * y.high_));
    }
    [[gnu::noinline]] friend DoubleDouble operator/(DoubleDouble x, DoubleDouble y) {
        const double quotient = x.high_ / y.high_;
        return exact_sum(quotient, (x - quotient * y).high_ / y.high_);
    }

    DoubleDouble& operator+=(const DoubleDouble& y) { return *this = *this + y; }
    DoubleDouble& operator-=(const DoubleDouble& y) { return *this = *this - y; }
    DoubleDouble& operator*=(const DoubleDouble& y) { return *this = *this * y; }

    friend bool isfinite(const DoubleDouble& x) { return std::isfinite(x.high_); }
    friend DoubleDouble abs(const DoubleDouble& x) { return x.high_ < 0 ? -x : x; }
    /// One Newton step doubles the digits of the root in double precision.
    friend DoubleDouble sqrt(const DoubleDouble& x) {
        const DoubleDouble root = std::sqrt(x.high_);
        return x == 0 ? x : root + (x - root * root) / (2 * root);
    }

private:
    constexpr DoubleDouble(double high, double low) : high_(high), low_(low) {}

    /// The rounded sum, and what rounding took from it.
    static DoubleDouble exact_sum(double a, double b) {
        const double sum = a + b;
        const double b_kept = sum - a;
        return {sum, (a - (sum - b_kept)) + (b - b_kept)};
    }

    double high_;
    double low_ = 0;
};

}  // namespace priceq::numerics::detail

/// Its limits are a double's, but for the precision.
template <>
struct std::numeric_limits<priceq::numerics::detail::DoubleDouble> : std::numeric_limits<double> {
    static constexpr int digits = 104;
    static constexpr int digits10 = 31;
    static constexpr double epsilon() { return 0x1p-103; }
};
