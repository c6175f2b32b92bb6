/// @file
/// One Newton step toward the peak of each of many local interpolants.
///
/// A single step ends in sums across a vector register, which are slow. Here each register holds
/// one node of four interpolants, so that no such sums are needed.
#pragma once

#include <array>
#include <cmath>

#include "priceq/numerics/detail/kernels/local_interpolation.hpp"

namespace priceq::numerics::detail {

/// Call `set` for places 0, 1, ..., then `take`, and read the results by place.
class PeakSteps {
public:
    static constexpr int capacity = 32;

    /// The interpolant of these values, to be climbed from a fraction of their middle cell.
    void set(int place, const StencilWeights& values, double fraction) {
        Group& group = groups_[place / lanes];
        for (int node = 0; node < stencil_size; ++node) {
            group.values[node][place % lanes] = values[node];
        }
        group.fraction[place % lanes] = fraction;
    }

    /// Takes the steps of the first `count` places.
    void take(int count) {
        for (int place = count; place % lanes != 0; ++place) {
            set(place, StencilWeights::Zero(), 0);
        }
        for (int first = 0; first < count; first += lanes) {
            take(groups_[first / lanes]);
        }
    }

    /// Whether the step leads to a maximum, within half a node.
    [[nodiscard]] bool trusted(int place) const {
        return groups_[place / lanes].curvature[place % lanes] < 0 && std::abs(step(place)) < 0.5;
    }
    /// In nodes.
    [[nodiscard]] double step(int place) const {
        return groups_[place / lanes].step[place % lanes];
    }
    /// The top of the parabola that the step follows.
    [[nodiscard]] double height(int place) const {
        return groups_[place / lanes].height[place % lanes];
    }

private:
    static constexpr int lanes = 4;
    using Lanes = Eigen::Array<double, lanes, 1>;

    struct Group {
        std::array<Lanes, stencil_size> values;
        Lanes fraction;
        Lanes curvature;
        Lanes step;
        Lanes height;
    };

    /// Horner's rule, for the quintic and its first two derivatives.
    static void take(Group& group) {
        Lanes level = Lanes::Zero();
        Lanes slope = level;
        Lanes curvature = level;
#pragma GCC unroll 6
        for (int power = 5; power >= 0; --power) {
            Lanes coefficient = Lanes::Zero();
#pragma GCC unroll 8
            for (int node = 0; node < stencil_size; ++node) {
                if (quintic_basis[power][node] != 0) {
                    coefficient += quintic_basis[power][node] * group.values[node];
                }
            }
            curvature = group.fraction * curvature + 2 * slope;
            slope = group.fraction * slope + level;
            level = group.fraction * level + coefficient;
        }
        group.curvature = curvature;
        group.step = -slope / curvature;
        group.height = level + slope * group.step / 2;
    }

    std::array<Group, capacity / lanes> groups_;
};

}  // namespace priceq::numerics::detail
