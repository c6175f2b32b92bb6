/// @file
/// The law of the menu cost as a table, from which the solvers read where it jumps or bends.
///
/// Between two knots the cost is uniform, and a knot may hold an atom. That is exact for the
/// built-in laws. A user's own is traced by bisection, so it need not say where its ends are.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <vector>

namespace priceq::menu_cost::detail {

/// What a firm does about a gain from repricing, before it has drawn its cost.
struct Repricing {
    double probability = 0;  ///< G.
    double density = 0;      ///< dG / d(gain).
    double cost = 0;         ///< The menu cost that it expects to pay.

    /// v. In this form a ruinous price that is never kept cannot swamp it in rounding.
    [[nodiscard]] double value(double keep, double reset) const {
        return (1 - probability) * keep + probability * reset - cost;
    }
};

/// The gains from one knot up to the next.
struct CostPiece {
    double start = 0;
    double atom = 0;  ///< The chance that the cost is exactly `start`.
    Repricing first{};

    [[nodiscard]] Repricing at(double gain) const {
        const double mass = first.density * (gain - start);
        return {first.probability + mass, first.density, first.cost + mass * (start + gain) / 2};
    }
};

class CostLaw {
public:
    /// A law that so far holds only the chance of a free change.
    explicit CostLaw(double free_chance = 0) : pieces_{{.first = {.probability = free_chance}}} {}

    /// Spreads a mass evenly over costs that are no lower than any so far.
    void append(double low, double high, double mass) {
        if (!(mass > 0)) {
            return;
        }
        const bool atom = high - low <= narrowest * high;
        if (!atom) {
            if (low > pieces_.back().start) {
                pieces_.push_back({low, 0, pieces_.back().first});
            }
            pieces_.back().first.density = mass / (high - low);
        }
        const Repricing before = pieces_.back().first;
        const double middle = (low + high) / 2;
        pieces_.push_back({atom ? middle : high,
                           atom ? mass : 0,
                           {before.probability + mass, 0, before.cost + mass * middle}});
    }

    /// Appends the distribution function H between two costs, in pieces on which it is straight.
    void trace(const std::function<double(double)>& chance, double low, double high) {
        const double bottom = chance(low);
        const double mass = chance(high) - bottom;
        // Two uneven points, since a symmetric law would meet its chord halfway.
        const auto bends_at = [&](double share) {
            return std::abs(chance(std::lerp(low, high, share)) - bottom - share * mass) > straight;
        };
        if (mass > straight && high - low > narrowest * high && (bends_at(0.5) || bends_at(0.29))) {
            trace(chance, low, (low + high) / 2);
            trace(chance, (low + high) / 2, high);
        } else {
            append(low, high, mass);
        }
    }

    [[nodiscard]] const CostPiece& operator[](std::size_t piece) const { return pieces_[piece]; }
    /// The piece that holds a gain. The first also takes those that rounding has made negative.
    [[nodiscard]] std::size_t piece_of(double gain) const {
        const auto later = [](double value, const CostPiece& piece) { return value < piece.start; };
        const auto next = std::upper_bound(pieces_.begin() + 1, pieces_.end(), gain, later);
        return static_cast<std::size_t>(next - pieces_.begin()) - 1;
    }

    [[nodiscard]] double free_chance() const { return pieces_[0].first.probability; }

    /// Whether the costs, or some of them, lie so close together that nodes would miss them.
    [[nodiscard]] bool narrow() const {
        constexpr double densest = 2.5;  // The uniform law from zero has 1, the exponential 2.
        const double costly = 1 - free_chance();
        const double mean = pieces_.back().first.cost / costly;
        return 2 * mean * highest_density() > densest * costly ||
               std::ranges::any_of(pieces_, [](const CostPiece& piece) { return piece.atom > 0; });
    }

    /// Whether it is narrow, or its density jumps anywhere but at the largest cost.
    [[nodiscard]] bool abrupt() const {
        const double jump = highest_density() / 4;
        const double top = 1 - 1e-3 * (1 - free_chance());
        const auto jumps = [&](const CostPiece& one, const CostPiece& next) {
            return next.first.probability < top &&
                   std::abs(next.first.density - one.first.density) > jump;
        };
        return narrow() || std::ranges::adjacent_find(pieces_, jumps) != pieces_.end();
    }

private:
    /// A piece narrower than this share of its cost is an atom: its density would be rounding.
    static constexpr double narrowest = 1e-6;
    static constexpr double straight = 1e-5;  ///< The largest gap between H and its table.

    [[nodiscard]] double highest_density() const {
        double highest = 0;
        for (const CostPiece& piece : pieces_) {
            highest = std::max<double>(highest, piece.first.density);
        }
        return highest;
    }

    std::vector<CostPiece> pieces_;
};

}  // namespace priceq::menu_cost::detail
