/// @file
/// Builds chains for dy = -reversion y dt + volatility dW in any number type, and checks nothing.
#pragma once

#include <cmath>
#include <utility>

#include "priceq/numerics/detail/matrices/flat_arrays.hpp"

namespace priceq::numerics::detail {

template <class Real>
struct Chain {
    ArrayOf<Real> states;
    MatrixOf<Real> generator;
    ArrayOf<Real> stationary;
};

/// Sets the diagonal so that each row sums to zero.
template <class Real>
void balance_rows(MatrixOf<Real>& rates) {
    ArrayOf<Real> leaving = filled<Real>(rates.rows(), 0);
    for (Eigen::Index to = 0; to < rates.cols(); ++to) {
        rates(to, to) = 0;
        for (Eigen::Index from = 0; from < rates.rows(); ++from) {
            leaving(from) += rates(from, to);
        }
    }
    for (Eigen::Index from = 0; from < rates.rows(); ++from) {
        rates(from, from) = -leaving(from);
    }
}

/// The elimination of Grassmann, Taksar and Heyman. It never reads the diagonal.
template <class Real>
[[nodiscard]] ArrayOf<Real> stationary_law(MatrixOf<Real> rates) {
    const Eigen::Index count = rates.rows();
    for (Eigen::Index last = count - 1; last > 0; --last) {
        Real leaving = 0;
        for (Eigen::Index to = 0; to < last; ++to) {
            leaving += rates(last, to);
        }
        for (Eigen::Index from = 0; from < last; ++from) {
            rates(from, last) /= leaving;
        }
        for (Eigen::Index to = 0; to < last; ++to) {
            for (Eigen::Index from = 0; from < last; ++from) {
                rates(from, to) += rates(from, last) * rates(last, to);
            }
        }
    }
    ArrayOf<Real> law = filled<Real>(count, 0);
    law(0) = 1;
    for (Eigen::Index k = 1; k < count; ++k) {
        for (Eigen::Index from = 0; from < k; ++from) {
            law(k) += law(from) * rates(from, k);
        }
        const Real total = 1 + law(k);
        for (Eigen::Index state = 0; state <= k; ++state) {
            law(state) /= total;
        }
    }
    return law;
}

template <class Real>
[[nodiscard]] ArrayOf<Real> centred_grid(int count, const Real& half_width) {
    const Real half_step = count > 1 ? Real(half_width / (count - 1)) : Real(0);
    return tabulated<Real>(count, [&](Eigen::Index k) -> Real {
        return half_step * static_cast<double>(2 * k + 1 - count);
    });
}

/// The middle `count` states of Rouwenhorst's chain, without `trimmed` more at each end.
template <class Real>
[[nodiscard]] Chain<Real> rouwenhorst_chain(int count, const Real& reversion,
                                            const Real& volatility, int trimmed = 0) {
    using std::sqrt;
    const int last = count - 1 + 2 * trimmed;
    MatrixOf<Real> rates = zero_matrix<Real>(count);
    ArrayOf<Real> binomial = filled<Real>(count, std::ldexp(1.0, 1 - count));
    for (int k = 0, place = trimmed; k + 1 < count; ++k, ++place) {
        rates(k, k + 1) = reversion * (last - place) / 2;
        rates(k + 1, k) = reversion * (place + 1) / 2;
        binomial(k + 1) = binomial(k) * (last - place) / (place + 1);
    }
    balance_rows(rates);
    Real half_width = volatility * sqrt(last / (2 * reversion));
    if (trimmed > 0) {
        half_width = half_width * (count - 1) / last;
        const Real kept = sum(binomial.data(), count);
        for (int k = 0; k < count; ++k) {
            binomial(k) /= kept;
        }
    }
    return {centred_grid(count, half_width), std::move(rates), std::move(binomial)};
}

/// The standard normal probability above x.
template <class Real>
[[nodiscard]] Real upper_tail(const Real& x) {
    using std::erfc, std::sqrt;
    return erfc(Real(x / sqrt(Real(2)))) / 2;
}

/// The probabilities of an Euler step, divided by its length, on three standard deviations.
template <class Real>
[[nodiscard]] Chain<Real> tauchen_chain(int count, const Real& reversion, const Real& volatility,
                                        const Real& step) {
    using std::sqrt;
    const ArrayOf<Real> y =
        centred_grid<Real>(count, 3 * volatility / sqrt(reversion * (2 - reversion * step)));
    const Real deviation = volatility * sqrt(step);
    MatrixOf<Real> rates = zero_matrix<Real>(count);
    for (int k = 0; k < count && count > 1; ++k) {
        const Real mean = (1 - reversion * step) * y(k);
        const auto edge_above = [&](int j) -> Real {
            return ((y(j) + y(j + 1)) / 2 - mean) / deviation;
        };
        rates(k, 0) = upper_tail<Real>(-edge_above(0)) / step;
        for (int j = 1; j + 1 < count; ++j) {
            const Real low = edge_above(j - 1);
            const Real high = edge_above(j);
            // From the nearer tail, so that the difference cannot cancel.
            const int side = low + high > 0 ? 1 : -1;
            rates(k, j) =
                side * (upper_tail<Real>(side * low) - upper_tail<Real>(side * high)) / step;
        }
        rates(k, count - 1) = upper_tail(edge_above(count - 2)) / step;
    }
    balance_rows(rates);
    return {y, rates, stationary_law(rates)};
}

}  // namespace priceq::numerics::detail
