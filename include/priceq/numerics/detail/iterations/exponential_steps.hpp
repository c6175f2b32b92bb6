/// @file
/// The two ways to apply exp(t Q): uniformisation, and implicit steps for a stiff generator.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "priceq/numerics/block_resolvent.hpp"

namespace priceq::numerics::detail {

/// Poisson probabilities from zero until the tail is below rounding. Needs `mean` under 700.
[[nodiscard]] inline std::vector<double> poisson_weights(double mean) {
    constexpr double negligible = 1e-17;
    std::vector<double> weights{std::exp(-mean)};
    for (double count = 1; count <= mean || weights.back() > negligible; ++count) {
        weights.push_back(weights.back() * mean / count);
    }
    return weights;
}

inline void uniformise(const BlockTridiagonal& generator, double time, double rate,
                       std::vector<Eigen::ArrayXd>& vectors) {
    constexpr double jumps_per_stage = 500;  // More, and the first weight would underflow.
    const int stages = 1 + static_cast<int>(rate * time / jumps_per_stage);
    const std::vector<double> weights = poisson_weights(rate * time / stages);
    const BlockProduct jump(generator, 1 / rate, 1);
    for (Eigen::ArrayXd& vector : vectors) {
        for (int stage = 0; stage < stages; ++stage) {
            vector = jump.polynomial(weights, vector);
        }
    }
}

/// Takes equal steps t with the series exp(t Q) = Z sum_j L_j(x) (I - Z)^j, where L_j is Laguerre's
/// polynomial and Z = (I - t Q / x)^-1. One factorisation serves all, and fast modes die out.
inline void step_implicitly(const BlockTridiagonal& generator, double time, int steps,
                            std::vector<Eigen::ArrayXd>& vectors) {
    constexpr double x = 4;
    constexpr int terms = 16;
    const double shift = x * steps / time;
    const BlockElimination<> resolvent(generator, shift);
    for (Eigen::ArrayXd& sum : vectors) {
        for (int step = 0; step < steps; ++step) {
            Eigen::ArrayXd term = std::exchange(sum, filled(generator.size(), 0));
            double previous = 0;
            double laguerre = 1;
            for (int j = 0; j < terms; ++j) {
                Eigen::ArrayXd solved = term;
                resolvent.solve_in_place(solved.data());
                add_multiple(sum, shift * laguerre, solved);
                add_multiple(term, -shift, solved);
                const double next = ((2 * j + 1 - x) * laguerre - j * previous) / (j + 1);
                previous = std::exchange(laguerre, next);
            }
        }
    }
}

/// Whether two results for one starting vector differ negligibly, beside the largest entry.
[[nodiscard]] inline bool agree(const Eigen::ArrayXd& start, const Eigen::ArrayXd& coarse,
                                const Eigen::ArrayXd& fine) {
    constexpr double tolerance = 1e-11;
    double scale = 0;
    for (Eigen::Index i = 0; i < start.size(); ++i) {
        scale = std::max<double>({scale, std::abs(start(i)), std::abs(fine(i))});
    }
    for (Eigen::Index i = 0; i < start.size(); ++i) {
        if (!(std::abs(fine(i) - coarse(i)) <= tolerance * scale)) {
            return false;
        }
    }
    return true;
}

/// A generator is stiff if its fastest rate times the time exceeds this.
inline constexpr double stiff_jumps = 5000;

}  // namespace priceq::numerics::detail
