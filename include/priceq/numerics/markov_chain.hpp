/// @file
/// Finite Markov chains in continuous time that stand in for dy = -reversion y dt + volatility dW.
#pragma once

#include <cmath>
#include <limits>
#include <numbers>

#include "priceq/numerics/detail/matrices/flat_arrays.hpp"

namespace priceq::numerics {

/// A chain on a grid.
struct MarkovChain {
    Eigen::ArrayXd states{};      ///< The value of y in each state.
    Eigen::MatrixXd generator{};  ///< Jump rates from row to column; rows sum to zero.
    Eigen::ArrayXd stationary{};  ///< The long-run probability of each state.
};

/// The generator with these jump rates. The diagonal of `rates` is ignored.
[[nodiscard]] inline Eigen::MatrixXd generator_from_rates(Eigen::MatrixXd rates) {
    for (Eigen::Index from = 0; from < rates.rows(); ++from) {
        double leaving = 0;
        for (Eigen::Index to = 0; to < rates.cols(); ++to) {
            leaving += to == from ? 0 : rates(from, to);
        }
        rates(from, from) = -leaving;
    }
    return rates;
}

/// The stationary law, by the elimination of Grassmann, Taksar and Heyman (1985). It never
/// subtracts, so the rarest states keep their relative accuracy. The result is NaN unless every
/// state can reach the first.
[[nodiscard]] inline Eigen::ArrayXd stationary_distribution(Eigen::MatrixXd generator) {
    const Eigen::Index count = generator.rows();
    for (Eigen::Index last = count - 1; last > 0; --last) {
        double leaving = 0;
        for (Eigen::Index to = 0; to < last; ++to) {
            leaving += generator(last, to);
        }
        for (Eigen::Index from = 0; from < last; ++from) {
            generator(from, last) /= leaving;
        }
        for (Eigen::Index to = 0; to < last; ++to) {
            for (Eigen::Index from = 0; from < last; ++from) {
                generator(from, to) += generator(from, last) * generator(last, to);
            }
        }
    }
    Eigen::ArrayXd law = detail::filled(count, 0);
    law(0) = 1;
    for (Eigen::Index k = 1; k < count; ++k) {
        for (Eigen::Index from = 0; from < k; ++from) {
            law(k) += law(from) * generator(from, k);
        }
        law /= 1 + law(k);
    }
    return law;
}

namespace detail {

[[nodiscard]] inline Eigen::ArrayXd centred_grid(int count, double half_width) {
    const double half_step = count > 1 ? half_width / (count - 1) : 0;
    return tabulated(
        count, [&](Eigen::Index k) { return half_step * static_cast<double>(2 * k + 1 - count); });
}

/// The standard normal probability of (low, high), from the nearer tail so that it cannot cancel.
[[nodiscard]] inline double normal_probability(double low, double high) {
    const auto upper_tail = [](double x) { return std::erfc(x / std::numbers::sqrt2) / 2; };
    return low + high > 0 ? upper_tail(low) - upper_tail(high)
                          : upper_tail(-high) - upper_tail(-low);
}

}  // namespace detail

/// Rouwenhorst's chain in continuous time: it jumps to neighbours only, and has exactly the
/// diffusion's variance and autocorrelation. Needs 1 to 1,000 states and positive rates.
[[nodiscard]] inline MarkovChain rouwenhorst(int count, double reversion, double volatility) {
    const int last = count - 1;
    Eigen::MatrixXd rates = Eigen::MatrixXd::Zero(count, count);
    Eigen::ArrayXd binomial = detail::filled(count, std::ldexp(1.0, -last));
    for (int k = 0; k < last; ++k) {
        rates(k, k + 1) = reversion * (last - k) / 2;
        rates(k + 1, k) = reversion * (k + 1) / 2;
        binomial(k + 1) = binomial(k) * (last - k) / (k + 1);
    }
    return {detail::centred_grid(count, volatility * std::sqrt(last / (2 * reversion))),
            generator_from_rates(rates), binomial};
}

/// Tauchen's chain on three standard deviations either side: the probabilities of an Euler step
/// of length `step`, divided by it. On a fixed grid a short step freezes the chain. Needs
/// `count >= 1` and `0 < reversion * step <= 1`.
[[nodiscard]] inline MarkovChain tauchen(int count, double reversion, double volatility,
                                         double step) {
    constexpr double infinity = std::numeric_limits<double>::infinity();
    const Eigen::ArrayXd y =
        detail::centred_grid(count, 3 * volatility / std::sqrt(reversion * (2 - reversion * step)));
    const double deviation = volatility * std::sqrt(step);
    Eigen::MatrixXd rates(count, count);
    for (int k = 0; k < count; ++k) {
        const double mean = (1 - reversion * step) * y(k);
        double low = -infinity;
        for (int j = 0; j < count; ++j) {
            const double high =
                j + 1 < count ? ((y(j) + y(j + 1)) / 2 - mean) / deviation : infinity;
            rates(k, j) = detail::normal_probability(low, high) / step;
            low = high;
        }
    }
    return {y, generator_from_rates(rates), stationary_distribution(rates)};
}

}  // namespace priceq::numerics
