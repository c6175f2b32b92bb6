/// @file
/// A response over time, in the same shape for every model.
///
/// Each model's `ImpulseResponse` keeps its paper's layout and units. `paths(response)` turns any
/// of them into `Paths`, so that one piece of code can print, draw or compare them all.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "priceq/core/detail/named.hpp"

namespace priceq {

/// What the dates of a path count.
enum class TimeUnit {
    months,  ///< In the sales and menu-cost models.
    years,   ///< In the customer and Calvo models.
};

/// The unit as it is spelt in the source.
[[nodiscard]] constexpr std::string_view to_string(TimeUnit unit) {
    return unit == TimeUnit::months ? "months" : "years";
}

/// One variable over time, as a deviation from its stationary value.
struct Path {
    std::string name{};            ///< Such as "output" or "inflation".
    std::string unit{};            ///< Such as "percent" or "percentage points a month".
    std::vector<double> values{};  ///< One for each date.
};

/// Several variables over the same dates.
struct Paths {
    std::vector<double> dates{};            ///< The shock arrives at zero.
    TimeUnit time_unit = TimeUnit::months;  ///< Of the dates.
    std::vector<Path> series{};             ///< One for each variable.

    /// The series of this name. @throws InvalidParameter, listing the names, if there is none.
    [[nodiscard]] const Path& operator[](std::string_view name) const {
        return detail::named(name, series);
    }
};

}  // namespace priceq
