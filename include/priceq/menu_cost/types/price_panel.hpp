/// @file
/// Prices as a scanner or a survey records them. A good is a product in a market.
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "priceq/core/detail/message.hpp"
#include "priceq/core/errors.hpp"

namespace priceq::menu_cost {

/// One good in one week. Markets, firms and products are any numbers that tell them apart.
struct PriceObservation {
    int market = 0;          ///< Where it is sold.
    int firm = 0;            ///< Who makes it.
    int product = 0;         ///< What it is.
    int week = 1;            ///< Weeks 1 to 4 are the first month.
    double price = 1;        ///< Above zero.
    double quantity = 0;     ///< At least zero.
    bool promotion = false;  ///< Whether the price is a temporary one.
};

/// What the times of a `PricePanel` count.
enum class Calendar {
    weeks,           ///< Weeks that count on: 1 to 4 are a month, 5 to 8 the next.
    months,          ///< Months that count on.
    weeks_of_year,   ///< 1 to 53 within `year`, which has 13 months. Week 53 joins the last.
    months_of_year,  ///< 1 to 12 within `year`.
    dates,           ///< Days since 1 January 1970, as `std::chrono::sys_days` counts them.
};

/// The span in which a good has one price. For dates it follows from the median gap between a
/// good's dates.
enum class Period {
    day,    ///< Gaps under 4 days. The month's price is that of the 15th.
    week,   ///< Gaps under 25 days. The month's price is that of its third week, or days 15 to 21.
    month,  ///< Longer gaps, or none.
};

/// The enumerator's name.
[[nodiscard]] constexpr std::string_view to_string(Period period) {
    return std::array{"day", "week", "month"}[static_cast<std::size_t>(period)];
}

/// Rows of prices in any order, column by column. `product`, `time` and `price` are needed; each
/// other column is as long or empty. Labels are any numbers that tell things apart.
///
/// A row with zero price or quantity was not sold, and gives no price. Sold rows of one good and
/// period merge into a unit value, revenue over quantity, which is promoted if any of them is.
struct PricePanel {
    std::vector<int> product{};           ///< What is sold.
    std::vector<int> time{};              ///< When, by `calendar`.
    std::vector<double> price{};          ///< Of one unit; at least zero.
    Calendar calendar = Calendar::weeks;  ///< What `time` counts.
    std::vector<int> market{};            ///< If empty, there is one market.
    std::vector<int> category{};          ///< Each divides every market. If empty, there is one.
    std::vector<int> firm{};              ///< If empty, concentration is unknown.
    /// Units sold. If empty or all zero, rows weigh the same and concentration is unknown.
    std::vector<double> quantity{};
    std::vector<bool> promotion{};  ///< If empty, nothing is promoted.
    /// Needed if `time` counts within it. Otherwise it only keeps rows of two years from merging.
    std::vector<int> year{};
};

/// An observation cannot be used. `parameter()` names its member.
class InvalidObservation : public InvalidParameter {
public:
    /// The message is the member's name, the index and the complaint.
    InvalidObservation(std::size_t index, std::string_view member, std::string complaint)
        : InvalidParameter(member,
                           priceq::detail::message("of observation ", index, " ", complaint)),
          index_(index),
          complaint_(std::move(complaint)) {}

    /// Its place among the observations, from zero.
    [[nodiscard]] std::size_t index() const { return index_; }
    /// What is wrong, to follow the member's name.
    [[nodiscard]] const std::string& complaint() const { return complaint_; }

private:
    std::size_t index_;
    std::string complaint_;
};

}  // namespace priceq::menu_cost
