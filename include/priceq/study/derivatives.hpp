/// @file
/// Comparative statics at a point: the derivative of each result in each parameter.
///
/// Any model will do. One that has a member `derivatives` is asked, and the others are
/// differenced. priceq/study/autodiff.hpp makes the first kind from a function.
#pragma once

#include <cmath>
#include <concepts>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "priceq/core/detail/checks.hpp"
#include "priceq/numerics/detail/differences.hpp"
#include "priceq/study/named_values.hpp"

namespace priceq::study {

/// A model's results at a point, and their slopes there.
struct Derivatives {
    NamedValues parameters{};  ///< Those differentiated in, with their values.
    NamedValues results{};     ///< At the point.
    /// A row for each result and a column for each parameter; NaN where a result is undefined.
    Eigen::MatrixXd jacobian{};
    /// The estimated absolute error of each difference; empty if the derivatives are exact.
    Eigen::MatrixXd error{};

    /// One derivative, by name. @throws InvalidParameter if either name is unknown.
    [[nodiscard]] double operator()(std::string_view result, std::string_view parameter) const {
        return jacobian(
            static_cast<Eigen::Index>(detail::position_of(result, results.names)),
            static_cast<Eigen::Index>(detail::position_of(parameter, parameters.names)));
    }
};

/// A model that knows its own derivatives. `calibrate` and `derivatives` then use them.
template <class M>
concept OffersDerivatives = Model<M> && requires(const M& model, const NamedValues& parameters) {
    { model.derivatives(parameters) } -> std::convertible_to<Derivatives>;
};

/// A model and its derivatives, as two functions.
struct DifferentiableModel {
    std::function<NamedValues(const NamedValues&)> results{};  ///< The model.
    std::function<Derivatives(const NamedValues&)>
        derivatives{};  ///< Of those results; may be empty.

    /// The results at these parameters.
    [[nodiscard]] NamedValues operator()(const NamedValues& parameters) const {
        return results(parameters);
    }
};

namespace detail {

template <OffersDerivatives M>
[[nodiscard]] bool has_derivatives(const M& model) {
    if constexpr (std::same_as<M, DifferentiableModel>) {
        return model.derivatives != nullptr;
    } else {
        return true;
    }
}

[[nodiscard]] inline Eigen::VectorXd vector_of(const NamedValues& named) {
    return Eigen::VectorXd::Map(named.values.data(), std::ssize(named.values));
}

[[nodiscard]] inline Derivatives differenced(
    const std::function<NamedValues(const NamedValues&)>& model, const NamedValues& point) {
    constexpr double first_relative_step = 0.02;
    Derivatives found{point, model(point)};
    found.jacobian.resize(std::ssize(found.results.values), std::ssize(point.values));
    found.error.resizeLike(found.jacobian);
    for (Eigen::Index j = 0; j < found.jacobian.cols(); ++j) {
        const auto section = [&](double value) -> Eigen::VectorXd {
            NamedValues moved = point;
            moved.values[j] = value;
            try {
                return vector_of(model(moved));
            } catch (const InvalidParameter&) {
                return {};
            } catch (const SolveError&) {
                return {};
            }
        };
        const double at = point.values[j];
        const numerics::detail::Slopes slopes =
            numerics::detail::careful_slopes(section, {at, vector_of(found.results)},
                                             first_relative_step * (at == 0 ? 1 : std::abs(at)));
        found.jacobian.col(j) = slopes.value;
        found.error.col(j) = slopes.error;
    }
    return found;
}

}  // namespace detail

/// The derivatives of a model's results at a point. Without exact ones, each parameter costs about
/// ten solves: differences over shrinking steps, one-sided where the model has no answer.
/// @throws InvalidParameter, and what the model throws at the point itself
template <Model M>
[[nodiscard]] Derivatives derivatives(const M& model, const NamedValues& point) {
    for (const std::string& name : point.names) {
        priceq::detail::require(name, point[name], priceq::detail::any_finite);
    }
    if constexpr (OffersDerivatives<M>) {
        if (detail::has_derivatives(model)) {
            return model.derivatives(point);
        }
    }
    return detail::differenced(std::cref(model), point);
}

}  // namespace priceq::study
