/// @file
/// Repricing where a threshold falls between two nodes.
///
/// Under a fixed or narrow cost G jumps between nodes, and its density is a spike that they miss.
/// But G only ever multiplies smooth things: masses, payoffs and the normal density. Interpolate
/// those by cubics, integrate up to the thresholds, and node i gets the weight
///
///     G_i = integral of l(u) H(D(x_i + u h)) du
///
/// where l is the cubic that is one at that node and zero at the others. The density and the cost
/// paid get the same weights. Sums over nodes then have errors like h^4, however narrow the costs.
/// These are weights of a quadrature, so beside a threshold they pass 0 and 1 by up to 1/24.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>

#include "priceq/core/detail/eigen.hpp"
#include "priceq/menu_cost/detail/game/cost_law.hpp"

namespace priceq::menu_cost::detail {

/// The nodes on either side whose gains a node's weights depend on.
inline constexpr int threshold_reach = 2;
/// D at a node and its neighbours along the firm's own axis, with the rivals' choices held fixed.
using NearbyGains = Eigen::Array<double, 2 * threshold_reach + 1, 1>;

[[nodiscard]] inline bool has_neighbours(Eigen::Index node, Eigen::Index nodes) {
    return node >= threshold_reach && node + threshold_reach < nodes;
}

class ThresholdIntegral {
public:
    /// D is the quartic through the five gains. Positions u count nodes from the middle one.
    ThresholdIntegral(const CostLaw& costs, const NearbyGains& d)
        : costs_(costs),
          quartic_{d[2], (8 * (d[3] - d[1]) - (d[4] - d[0])) / 12,
                   (16 * (d[3] + d[1]) - (d[4] + d[0]) - 30 * d[2]) / 24,
                   ((d[4] - d[0]) - 2 * (d[3] - d[1])) / 12,
                   ((d[4] + d[0]) - 4 * (d[3] + d[1]) + 6 * d[2]) / 24} {
        // Between two nodes D can dip below both, by a quarter of the coefficient of its square.
        const std::size_t lowest = costs.piece_of(d.minCoeff() - std::abs(quartic_[2]) / 2);
        if (costs[lowest].first.density == 0 && lowest == costs.piece_of(d.maxCoeff())) {
            sum_ = costs[lowest].first;
            return;
        }
        for (int cell = -threshold_reach; cell < threshold_reach; ++cell) {
            add_cell(cell, cell + 1);
        }
    }

    [[nodiscard]] const Repricing& repricing() const { return sum_; }

private:
    /// l.
    [[nodiscard]] static double cardinal(double u) {
        const double far = std::abs(u);
        return (1 - far) * (2 - far) * (far < 1 ? (1 + far) / 2 : (3 - far) / 6);
    }
    [[nodiscard]] double gain(double u) const {
        const auto& c = quartic_;
        return c[0] + u * (c[1] + u * (c[2] + u * (c[3] + u * c[4])));
    }
    [[nodiscard]] double slope(double u) const {
        const auto& c = quartic_;
        return c[1] + u * (2 * c[2] + u * (3 * c[3] + u * 4 * c[4]));
    }

    /// The cell that holds the best reset has a threshold on either side, if costs are small.
    void add_cell(double left, double right) {
        if (slope(left) * slope(right) >= 0) {
            add_stretch(left, right);
            return;
        }
        double turn = left;
        for (double step = 0.5; step > 1e-7; step /= 2) {
            turn += slope(turn + step) * slope(left) > 0 ? step : 0;
        }
        add_stretch(left, turn);
        add_stretch(turn, right);
    }

    /// Over positions where D is monotone, from one threshold to the next.
    void add_stretch(double from, double to) {
        if (gain(from) > gain(to)) {
            std::swap(from, to);
        }
        std::size_t piece = costs_.piece_of(gain(from));
        for (const std::size_t last = costs_.piece_of(gain(to)); piece < last; ++piece) {
            const CostPiece& next = costs_[piece + 1];
            const double threshold = position_of(next.start, from, to);
            add_smooth(costs_[piece], from, threshold);
            if (next.atom > 0) {
                sum_.density += next.atom * cardinal(threshold) / std::abs(slope(threshold));
            }
            from = threshold;
        }
        add_smooth(costs_[piece], from, to);
    }

    /// Where D is `cost`, between positions where it is less and more. Newton's method, bracketed.
    [[nodiscard]] double position_of(double cost, double less, double more) const {
        double u = (less + more) / 2;
        for (int iteration = 0; iteration < 60; ++iteration) {
            const double excess = gain(u) - cost;
            const double next = u - excess / slope(u);
            if (std::abs(next - u) < 1e-9) {  // The next step would be this one's square.
                return next;
            }
            (excess < 0 ? less : more) = u;
            u = (next - less) * (next - more) < 0 ? next : (less + more) / 2;
        }
        return u;
    }

    /// By three Gauss points.
    void add_smooth(const CostPiece& piece, double from, double to) {
        constexpr double outer = 0.3872983346207417;  // sqrt(3/20).
        constexpr std::array<std::array<double, 2>, 3> rule{
            {{0.5 - outer, 5.0 / 18}, {0.5, 8.0 / 18}, {0.5 + outer, 5.0 / 18}}};
        for (const auto& [place, share] : rule) {
            const double u = from + place * (to - from);
            const double weight = share * std::abs(to - from) * cardinal(u);
            const Repricing here = piece.at(gain(u));
            sum_.probability += weight * here.probability;
            sum_.density += weight * here.density;
            sum_.cost += weight * here.cost;
        }
    }

    const CostLaw& costs_;
    std::array<double, 5> quartic_;
    Repricing sum_;
};

}  // namespace priceq::menu_cost::detail
