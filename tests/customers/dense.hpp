/// @file
/// The model's matrices written out in full: the slow, obvious twin of the block solvers.
#pragma once

#include <cmath>

#include "priceq/customers.hpp"

#include "testing.hpp"

namespace customers_tests {

using namespace priceq::customers;
using Eigen::Index;
using priceq::Status;
using testing::near;
using testing::refused_parameter;
using Vector = Eigen::ArrayXd;
using Matrix = Eigen::MatrixXd;
using priceq::numerics::detail::filled;
using priceq::numerics::detail::tabulated;
using priceq::numerics::detail::times;

/// Small enough for dense matrices, with sellers at the cap and markets that are shut.
inline const Parameters small{.cost_curvature = 1.6,
                              .productivity_volatility = 0.15,
                              .productivity_states = 5,
                              .max_size = 8};

template <class Array>
double largest_gap(const Array& left, const Array& right) {
    return priceq::detail::largest_magnitude(left - right);
}

template <class Term>
double total(Index count, const Term& term) {
    double sum = 0;
    for (Index i = 0; i < count; ++i) {
        sum += term(i);
    }
    return sum;
}

/// The customers of the seller in a flat state.
inline double size_of(const Solution& s, Index state) {
    const Index size = state / s.price.cols() + 1;
    return static_cast<double>(size);
}

/// The entry one size up, or zero at the cap.
inline double next_size(const StateArray& array, Index state) {
    return state + array.cols() < array.size() ? array(state + array.cols()) : 0;
}

inline double power_cost(const Solution& s, Index state) {
    return s.parameters.cost_scale * std::pow(size_of(s, state), s.parameters.cost_curvature) /
           s.productivity(state % s.price.cols());
}

/// shift I + scale Q.
inline Matrix dense_generator(const Solution& s, double shift = 0, double scale = 1) {
    const Index count = s.price.cols();
    const Index size = s.price.size();
    Matrix q = Matrix::Zero(size, size);
    for (Index i = 0; i < size; ++i) {
        const double up = next_size(s.meeting_rate, i);
        const double down = size_of(s, i) * s.parameters.separation_rate;
        for (Index k = 0; k < count; ++k) {
            q(i, i - i % count + k) = scale * s.productivity_generator(i % count, k);
        }
        q(i, i) += shift - scale * (s.parameters.failure_rate + up + down);
        if (i + count < size) {
            q(i, i + count) = scale * up;
        }
        if (i >= count) {
            q(i, i - count) = scale * down;
        }
    }
    return q;
}

/// Textbook elimination, for diagonally dominant systems.
inline Vector solve_dense(Matrix a, Vector b) {
    const Index size = b.size();
    for (Index pivot = 0; pivot < size; ++pivot) {
        for (Index row = 0; row < size; ++row) {
            const double factor = row == pivot ? 0 : a(row, pivot) / a(pivot, pivot);
            for (Index column = pivot; column < size; ++column) {
                a(row, column) -= factor * a(pivot, column);
            }
            b(row) -= factor * b(pivot);
        }
    }
    return tabulated(size, [&](Index i) { return b(i) / a(i, i); });
}

/// The largest error in the equation of a customer's value, given the flow from switching regime.
template <class RegimeFlow>
double buyer_equation_error(const Solution& s, const RegimeFlow& regime_flow) {
    const Parameters& p = s.parameters;
    const StateArray& x = s.promised_utility;
    const Index count = x.cols();
    return priceq::detail::largest_magnitude(tabulated(x.size(), [&](Index i) {
        double flow = p.utility - s.price(i) + regime_flow(i) +
                      (p.failure_rate + p.separation_rate) * (s.buyer_value - x(i)) +
                      next_size(s.meeting_rate, i) * (next_size(x, i) - x(i));
        flow += i >= count ? (size_of(s, i) - 1) * p.separation_rate * (x(i - count) - x(i)) : 0;
        flow += total(count, [&](Index k) {
            return s.productivity_generator(i % count, k) * x(i / count, k);
        });
        return flow - p.discount_rate * x(i);
    }));
}

}  // namespace customers_tests
