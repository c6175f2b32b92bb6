/// @file
/// Derivatives by differences: quick ones for the steps of a search, and careful ones to report.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <utility>
#include <vector>

#include "priceq/core/detail/eigen.hpp"
#include "priceq/core/number.hpp"
#include "priceq/numerics/box.hpp"

namespace priceq::numerics::detail {

using namespace priceq::detail;

template <class Dense>
[[nodiscard]] bool all_finite(const Dense& values) {
    return std::all_of(values.data(), values.data() + values.size(), is_finite<double>);
}

/// A function of several variables. NaN, or an empty vector, where it is undefined.
using VectorFunction = std::function<Eigen::VectorXd(const Eigen::VectorXd&)>;

/// A function's values along one variable. NaN, or an empty vector, where it is undefined.
using Section = std::function<Eigen::VectorXd(double)>;

/// The section through a point along variable j. It refers to the function.
[[nodiscard]] inline Section section_of(const VectorFunction& function, Eigen::VectorXd point,
                                        Eigen::Index j) {
    return [&function, point = std::move(point), j](double value) mutable {
        point[j] = value;
        return function(point);
    };
}

/// A point on a section, and the interval that differences may not leave.
struct Foothold {
    double at;
    Eigen::VectorXd values;
    double low = -std::numeric_limits<double>::infinity();
    double high = std::numeric_limits<double>::infinity();

    /// The change in the values on moving to a point. NaN outside the interval or the domain.
    [[nodiscard]] Eigen::VectorXd change(const Section& section, double to) const {
        Eigen::VectorXd there;
        if (to >= low && to <= high) {
            there = section(to);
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

/// Central differences, for variables of order one or larger.
[[nodiscard]] inline Eigen::MatrixXd central_jacobian(const VectorFunction& function,
                                                      const Eigen::VectorXd& point) {
    constexpr double relative_step = 1e-7;
    Eigen::MatrixXd jacobian;
    for (Eigen::Index j = 0; j < point.size(); ++j) {
        const Section section = section_of(function, point, j);
        const double step = relative_step * std::max<double>(1, std::abs(point[j]));
        const Eigen::VectorXd change = section(point[j] + step) - section(point[j] - step);
        jacobian.resize(change.size(), point.size());
        jacobian.col(j) = change / (2 * step);
    }
    return jacobian;
}

/// One variable's forward difference, whose step can be mended once its effect is seen.
class ForwardDifference {
public:
    /// A variable at zero has no size to take a share of. Its step is a guess, which is shortened
    /// if it moves the values too far.
    ForwardDifference(Section section, Foothold from, double relative_step)
        : section_(std::move(section)), from_(std::move(from)), relative_step_(relative_step) {
        constexpr double too_far = 100;
        size_ = from_.at != 0 ? std::abs(from_.at) : std::min<double>(from_.high - from_.low, 1);
        last_ = take(relative_step * size_);
        const double aim = relative_step * from_.values.norm();
        for (int tries = 0; from_.at == 0 && aim > 0 && tries < most_tries && last_.step > 0 &&
                            !(last_.change() <= too_far * aim);
             ++tries) {
            last_ = take(last_.step * std::max<double>(relative_step, aim / last_.change()));
        }
    }

    /// Lengthens a step whose effect is lost in the values' own error.
    /// @param sizes of the terms that make up each value.
    void make_visible(const Eigen::VectorXd& sizes) {
        constexpr double epsilon = std::numeric_limits<double>::epsilon();
        constexpr double longest = 1e8;  // times the variable, or one
        const double aim = relative_step_ * sizes.norm() / 10;
        const double noise = 4 * std::max<double>(epsilon, square(relative_step_));
        for (int tries = 0; tries < most_tries && last_.change() < aim / 10; ++tries) {
            const double growth = aim / std::max<double>(last_.change(), noise * sizes.norm() / 4);
            const double step = std::min<double>(std::max<double>(growth, 10) * last_.step,
                                                 longest * std::max<double>(size_, 1));
            Quotient longer = take(step);
            if (!(longer.step > 2 * last_.step) || !all_finite(longer.slopes)) {
                return;
            }
            // A slope that moves by more than that error has met curvature, and the shorter step
            // was the better one. A value that had not moved at all may go in steps, though.
            for (Eigen::Index i = 0; i < sizes.size(); ++i) {
                const double shorter = last_.slopes[i];
                const bool agrees =
                    std::abs(longer.slopes[i] - shorter) * last_.step <= noise * sizes[i];
                if (!agrees && (shorter != 0 || longer.step > size_)) {
                    longer.slopes[i] = shorter;
                }
            }
            last_ = std::move(longer);
        }
    }

    [[nodiscard]] const Eigen::VectorXd& slopes() const { return last_.slopes; }

private:
    static constexpr int most_tries = 8;

    struct Quotient {
        double step = 0;  // Its length.
        Eigen::VectorXd slopes{};

        [[nodiscard]] double change() const { return step * slopes.norm(); }
    };

    /// Forwards, or backwards where the interval ends or the values are undefined.
    [[nodiscard]] Quotient take(double length) const {
        const double up = std::min<double>(length, from_.high - from_.at);
        const double down = std::min<double>(length, from_.at - from_.low);
        Quotient quotient{0, Eigen::VectorXd::Zero(from_.values.size())};
        for (const double step : {up >= down ? up : -down, up >= down ? -down : up}) {
            const double to = std::clamp(from_.at + step, from_.low, from_.high);
            if (to != from_.at) {
                quotient = {std::abs(to - from_.at), from_.change(section_, to) / (to - from_.at)};
                if (all_finite(quotient.slopes)) {
                    break;
                }
            }
        }
        return quotient;
    }

    Section section_;
    Foothold from_;
    double relative_step_;
    double size_ = 0;
    Quotient last_;
};

/// Forward differences inside a box, whatever the units: one call for each variable, and a few more
/// for one that is small beside its effect's rounding. NaN where no neighbour is defined.
/// @param relative_step about the square root of the values' own relative error.
[[nodiscard]] inline Eigen::MatrixXd forward_jacobian(const VectorFunction& function,
                                                      const Eigen::VectorXd& point,
                                                      const Eigen::VectorXd& values, const Box& box,
                                                      double relative_step) {
    std::vector<ForwardDifference> differences;
    differences.reserve(point.size());
    Eigen::VectorXd sizes = values.cwiseAbs();
    for (Eigen::Index j = 0; j < point.size(); ++j) {
        differences.emplace_back(section_of(function, point, j),
                                 Foothold{point[j], values, box.lower[j], box.upper[j]},
                                 relative_step);
        sizes = sizes.cwiseMax((differences[j].slopes() * point[j]).cwiseAbs());
    }
    Eigen::MatrixXd jacobian(values.size(), point.size());
    for (Eigen::Index j = 0; j < point.size(); ++j) {
        differences[j].make_visible(sizes);
        jacobian.col(j) = differences[j].slopes();
    }
    return jacobian;
}

/// Difference quotients with errors like step^2, and how far each value moved.
struct SecondOrderDifference {
    Eigen::VectorXd slopes;
    Eigen::VectorXd movement;

    /// Central, or one-sided next to an end.
    SecondOrderDifference(const Section& section, const Foothold& from, double step) {
        const Eigen::VectorXd up = from.change(section, from.at + step);
        const Eigen::VectorXd down = from.change(section, from.at - step);
        if (from.is_defined(up) == from.is_defined(down)) {
            slopes = (up - down) / (2 * step);
            movement = up.cwiseAbs() + down.cwiseAbs();
            return;
        }
        const double inward = from.is_defined(up) ? step : -step;
        const Eigen::VectorXd& whole = inward > 0 ? up : down;
        slopes = (4 * from.change(section, from.at + inward / 2) - whole) / inward;
        movement = whole.cwiseAbs();
    }
};

/// The limit of one value's difference quotients, over steps that shrink.
class SlopeLimit {
public:
    static constexpr double shrinkage = 4;

    /// @param rounding what the value's last digit contributes to this quotient.
    /// @param movement of the value, over the step.
    void add(double quotient, double rounding, double movement) {
        if (settled_) {
            return;
        }
        constexpr double gain = shrinkage * shrinkage;
        const double gap = std::abs(quotient - last_);
        // Two quotients can agree by chance, so the gap before counts too.
        const double doubt = std::max<double>(gap, last_gap_ / gain) + rounding;
        // A staircase is flat on a small enough step, which says nothing of its slope.
        const bool flat = movement <= rounding_margin * rounding;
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
        const auto [quotients, movement] = SecondOrderDifference(section, from, step);
        settled = true;
        for (Eigen::Index i = 0; i < size; ++i) {
            const double rounding = std::abs(from.values[i]) + std::abs(quotients[i] * from.at);
            limits[i].add(quotients[i], epsilon * rounding / step, movement[i] / step);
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
