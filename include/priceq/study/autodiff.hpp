/// @file
/// Exact derivatives of a model that is written in Boost.Math's `autodiff` numbers.
///
/// This is the only header that includes Boost's, which is slow to compile, so priceq/study.hpp
/// leaves it out.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <boost/math/differentiation/autodiff.hpp>

#include "priceq/study/derivatives.hpp"

namespace priceq::study {

/// A number with its first derivative in one parameter.
using Dual = boost::math::differentiation::autodiff_fvar<double, 1>;

/// Like `NamedValues`, but of numbers that carry a derivative.
struct NamedDuals {
    std::vector<std::string> names{};  ///< In order.
    std::vector<Dual> values{};        ///< One for each name. NaN stands for an undefined result.

    /// An empty list.
    NamedDuals() = default;
    /// As in `{{"markup", solution.markup}}`.
    NamedDuals(std::initializer_list<std::pair<std::string_view, Dual>> entries) {
        for (const auto& [name, value] : entries) {
            add(name, value);
        }
    }

    /// Appends one entry.
    void add(std::string_view name, const Dual& value) {
        names.emplace_back(name);
        values.push_back(value);
    }

    /// The number under a name. @throws InvalidParameter if there is none.
    [[nodiscard]] const Dual& operator[](std::string_view name) const {
        return values[detail::position_of(name, names)];
    }
};

/// Parameters in, results out, under the same names every time.
using DualModel = std::function<NamedDuals(const NamedDuals&)>;

namespace detail {

[[nodiscard]] inline NamedDuals as_constants(const NamedValues& point) {
    NamedDuals constants;
    constants.names = point.names;
    constants.values.assign(point.values.begin(), point.values.end());
    return constants;
}

[[nodiscard]] inline NamedValues without_derivatives(const NamedDuals& numbers) {
    NamedValues plain;
    for (std::size_t place = 0; place < numbers.names.size(); ++place) {
        plain.add(numbers.names[place], numbers.values[place].derivative(0));
    }
    return plain;
}

}  // namespace detail

/// The derivatives at a point, from one call of the model for each parameter.
/// @param wanted if not empty, the other parameters are left out.
[[nodiscard]] inline Derivatives exact_derivatives(const DualModel& model, const NamedValues& point,
                                                   const std::vector<std::string>& wanted = {}) {
    Derivatives found;
    for (const std::string& name : point.names) {
        if (wanted.empty() || std::ranges::count(wanted, name) > 0) {
            found.parameters.add(name, point[name]);
        }
    }
    for (Eigen::Index j = 0; j < std::ssize(found.parameters.names); ++j) {
        NamedDuals seeded = detail::as_constants(point);
        seeded.values[detail::position_of(found.parameters.names[j], point.names)] =
            boost::math::differentiation::make_fvar<double, 1>(found.parameters.values[j]);
        const NamedDuals results = model(seeded);
        if (j == 0) {
            found.results = detail::without_derivatives(results);
            found.jacobian.resize(std::ssize(results.names), std::ssize(found.parameters.names));
        } else if (results.names != found.results.names) {
            throw InvalidParameter("model",
                                   "must return the same names in the same order every time.");
        }
        for (Eigen::Index i = 0; i < found.jacobian.rows(); ++i) {
            found.jacobian(i, j) = std::isfinite(found.results.values[i])
                                       ? results.values[i].derivative(1)
                                       : priceq::detail::not_a_number();
        }
    }
    return found;
}

/// A model for `sweep`, `calibrate` and `derivatives`, which offers exact derivatives.
[[nodiscard]] inline DifferentiableModel differentiable(const DualModel& model) {
    return {[model](const NamedValues& point) {
                return detail::without_derivatives(model(detail::as_constants(point)));
            },
            [model](const NamedValues& point) { return exact_derivatives(model, point); }};
}

}  // namespace priceq::study
