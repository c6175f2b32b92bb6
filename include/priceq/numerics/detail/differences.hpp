/// @file
/// Derivatives by differences: quick ones for the steps of a search, and careful ones to report.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <vector>

#include "priceq/core/detail/eigen.hpp"
#include "priceq/core/number.hpp"

namespace priceq::numerics::detail {

using namespace priceq::detail;

/// A function's values along one variable. NaN, or an empty vector, where it is undefined.
using Section = std::function<Eigen::VectorXd(double)>;

/// A point on a section, and the interval that differences may not leave.
struct Foothold {
    double at;
    Eigen::VectorXd values;
    double low = -std::numeric_limits<double>::infinity();
    double high = std::numeric_limits<double>::infinity();

    /// The change in the values over a step. NaN if that leaves the interval or the domain.
    [[nodiscard]] Eigen::VectorXd change(const Section& section, double step) const {
        Eigen::VectorXd there;
        if (at + step >= low && at + step <= high) {
            there = section(at + step);
        }
        if (there.size() != values.size()) {
            return Eigen::VectorXd::Constant(values.size(), not_a_number());
        }
        return there - values;
    }

    /// Whether a change is finite in every value that is.
    [[nodiscard]] bool is_defined(const Eigen::VectorXd& change) const {
        for (Eigen::Index i = 0; i < change.size(); ++i) {
            if (is_finite(values[i]) && !is_finite(change[i])) {
                return false;
            }
        }
        return true;
    }
};

/// A difference quotient with an error like step^2: central, or one-sided next to an end.
[[nodiscard]] inline Eigen::VectorXd second_order_slope(const Section& section,
                                                        const Foothold& from, double step) {
    const Eigen::VectorXd up = from.change(section, step);
    const Eigen::VectorXd down = from.change(section, -step);
    if (from.is_defined(up) == from.is_defined(down)) {
        return (up - down) / (2 * step);
    }
    const double inward = from.is_defined(up) ? step : -step;
    return (4 * from.change(section, inward / 2) - (inward > 0 ? up : down)) / inward;
}

/// The limit of one value's difference quotients, over steps that shrink.
class SlopeLimit {
public:
    static constexpr double shrinkage = 4;

    /// @param rounding what the value's last digit contributes to this quotient.
    void add(double quotient, double rounding) {
        if (settled_) {
            return;
        }
        constexpr double gain = shrinkage * shrinkage;
        const double gap = std::abs(quotient - last_);
        // Two quotients can agree by chance, so the gap before counts too.
        const double doubt = std::max<double>(gap, last_gap_ / gain) + rounding;
        // A staircase is flat on a small enough step, which says nothing of its slope.
        const bool flat = std::abs(quotient) <= rounding_margin * rounding;
        const bool agrees = doubt < agreement * std::abs(quotient);
        const bool better = agrees == agreed_ ? !(doubt >= error) : agrees;
        if (is_finite(doubt) && better && (!flat || !is_finite(error))) {
            slope = quotient + (quotient - last_) / (gain - 1);  // Richardson's extrapolation
            error = doubt;
            agreed_ = agrees;
        }
        settled_ = is_finite(error) &&
                   (flat || error < accuracy * std::abs(slope) || (agreed_ && doubt > error));
        last_gap_ = is_finite(gap) ? gap : 0;
        last_ = quotient;
    }

    [[nodiscard]] bool settled() const { return settled_; }

    double slope = not_a_number();
    double error = not_a_number();

private:
    /// Quotients this close are near their limit, and not on steps too long for the function.
    static constexpr double agreement = 0.01;
    /// After extrapolation, a gap this small leaves about ten digits.
    static constexpr double accuracy = 1e-5;
    static constexpr double rounding_margin = 100;

    double last_ = not_a_number();
    double last_gap_ = 0;
    bool agreed_ = false;
    bool settled_ = false;
};

/// Slopes, and their estimated absolute errors. NaN where a value has none.
struct Slopes {
    Eigen::VectorXd value;
    Eigen::VectorXd error;
};

/// Shortens the step until each value's quotient settles, so that the answer depends neither on
/// units nor on the first step. A noisy value keeps the long step at which it was steadiest.
[[nodiscard]] inline Slopes careful_slopes(const Section& section, const Foothold& from,
                                           double first_step) {
    constexpr int most_steps = 30;  // They span eighteen orders of magnitude.
    constexpr double epsilon = std::numeric_limits<double>::epsilon();
    const Eigen::Index size = from.values.size();
    std::vector<SlopeLimit> limits(size);
    bool settled = false;
    double step = first_step;
    for (int taken = 0; !settled && taken < most_steps && from.at + step != from.at; ++taken) {
        const Eigen::VectorXd quotients = second_order_slope(section, from, step);
        settled = true;
        for (Eigen::Index i = 0; i < size; ++i) {
            const double rounding = std::abs(from.values[i]) + std::abs(quotients[i] * from.at);
            limits[i].add(quotients[i], epsilon * rounding / step);
            settled = settled && (limits[i].settled() || !is_finite(from.values[i]));
        }
        step /= SlopeLimit::shrinkage;
    }
    Slopes slopes{Eigen::VectorXd(size), Eigen::VectorXd(size)};
    for (Eigen::Index i = 0; i < size; ++i) {
        slopes.value[i] = limits[i].slope;
        slopes.error[i] = limits[i].error;
    }
    return slopes;
}

}  // namespace priceq::numerics::detail
