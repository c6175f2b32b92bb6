/// @file
/// Who responds to money, and how: the cheaper and the dearer firm, and the two margins of
/// inflation (sections 5.1 and 5.2 of the paper).
#pragma once

#include "priceq/core/detail/eigen.hpp"

namespace priceq::menu_cost::detail {

/// Means over firms, from whose changes the margins follow.
namespace sums {
enum Sum : int {
    inflation,          ///< G d, where d = y* - x.
    resets,             ///< y*, weighted by the stationary G.
    desired,            ///< d.
    displacement,       ///< x.
    cheaper_frequency,  ///< G, for the cheapest firm of a sector; ties share the title.
    cheaper_absolute,   ///< G |d|, for the same firm.
    dearer_frequency,
    dearer_absolute,
    count,
};
}  // namespace sums
using MarginSums = Eigen::Matrix<double, sums::count, 1>;

/// A month's first-order changes, for a unit surprise.
struct MarginChanges {
    double inflation = 0;
    double intensive = 0;
    double cheaper_frequency = 0;
    double dearer_frequency = 0;
    double cheaper_size = 0;
    double dearer_size = 0;
};

/// The stationary levels against which changes are measured.
struct Margins {
    MarginSums levels = MarginSums::Zero();
    double frequency = 0;
    double selection = 0;  ///< The covariance of G with the slope of d, as all markups rise.

    /// Given the change in the sums that policies cause, and the change that the masses cause.
    [[nodiscard]] MarginChanges measure(const MarginSums& by_policy,
                                        const MarginSums& by_mass) const {
        using namespace sums;
        const MarginSums total = by_policy + by_mass;
        const auto size_change = [&](Sum absolute, Sum chance) {
            return (total[absolute] - levels[absolute] / levels[chance] * total[chance]) /
                   levels[chance];
        };
        // Each firm's own desired change moves with its policy, and with the markups of its sector.
        return {.inflation = total[inflation],
                .intensive = by_policy[resets] + frequency * by_mass[desired] +
                             selection * by_mass[displacement],
                .cheaper_frequency = total[cheaper_frequency],
                .dearer_frequency = total[dearer_frequency],
                .cheaper_size = size_change(cheaper_absolute, cheaper_frequency),
                .dearer_size = size_change(dearer_absolute, dearer_frequency)};
    }
};

}  // namespace priceq::menu_cost::detail
