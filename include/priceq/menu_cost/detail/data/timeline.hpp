/// @file
/// Divides time into months and their periods, and says which periods may stand for a month.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <span>

#include "priceq/menu_cost/detail/data/goods.hpp"

namespace priceq::menu_cost::detail {

inline constexpr int weeks_in_month = 4;
/// The paper samples the third week of each month.
inline constexpr int sampled_week = 2;

/// A period, as its month and its place in it, from zero.
struct Moment {
    int month = 0;
    int part = 0;

    bool operator==(const Moment&) const = default;
};

/// By the lower median of the gaps between each good's successive distinct dates.
[[nodiscard]] inline Period period_of_dates(const PricePanel& panel, const Goods& goods) {
    constexpr int daily_below = 4;    // A weekend leaves a gap of three days.
    constexpr int weekly_below = 25;  // February leaves one of 28.
    std::int64_t gaps = 0;
    std::int64_t daily = 0;
    std::int64_t at_most_weekly = 0;
    for (std::size_t good = 0; good < goods.size(); ++good) {
        const std::span<const RowIndex> rows = goods.rows_of(good);
        for (std::size_t place = 1; place < rows.size(); ++place) {
            if (const int gap = panel.time[rows[place]] - panel.time[rows[place - 1]]; gap > 0) {
                ++gaps;
                daily += gap < daily_below ? 1 : 0;
                at_most_weekly += gap < weekly_below ? 1 : 0;
            }
        }
    }
    if (gaps == 0 || 2 * at_most_weekly < gaps) {
        return Period::month;
    }
    return 2 * daily < gaps ? Period::week : Period::day;
}

class Timeline {
public:
    Timeline(const PricePanel& panel, const Goods& goods) : panel_(panel) {
        if (panel.calendar == Calendar::dates) {
            period_ = period_of_dates(panel, goods);
        } else if (panel.calendar == Calendar::months ||
                   panel.calendar == Calendar::months_of_year) {
            period_ = Period::month;
        }
    }

    [[nodiscard]] Period period() const { return period_; }

    [[nodiscard]] Moment moment_of(RowIndex row) const {
        const int time = panel_.time[row];
        switch (panel_.calendar) {
            case Calendar::weeks: {
                const std::int64_t before = std::int64_t{time} - 1;
                // The shift and the mask round down for negative weeks too.
                return {static_cast<int>(before >> 2), static_cast<int>(before & 3)};
            }
            case Calendar::weeks_of_year: {
                constexpr int months_in_year = 13;
                const int month = std::min((time - 1) / weeks_in_month, months_in_year - 1);
                return {months_in_year * panel_.year[row] + month,
                        time - 1 - weeks_in_month * month};
            }
            case Calendar::months_of_year:
                return {12 * panel_.year[row] + time - 1};
            case Calendar::dates:
                return moment_of_date(time);
            default:
                return {time};
        }
    }

    /// The week, from 0 to 3, whose price is this period's; `weeks_in_month` if there is none.
    [[nodiscard]] int week_sampled_at(Moment moment) const {
        if (period_ == Period::day) {
            return moment.part % 7 == 0 ? moment.part / 7 : weeks_in_month;
        }
        return period_ == Period::week ? moment.part : sampled_week;
    }

private:
    [[nodiscard]] Moment moment_of_date(int days) const {
        const std::chrono::year_month_day date(std::chrono::sys_days{std::chrono::days{days}});
        const auto month = static_cast<int>(static_cast<unsigned>(date.month())) - 1;
        const auto day = static_cast<int>(static_cast<unsigned>(date.day())) - 1;
        return {12 * static_cast<int>(date.year()) + month, period_ == Period::day    ? day
                                                            : period_ == Period::week ? day / 7
                                                                                      : 0};
    }

    const PricePanel& panel_;
    Period period_ = Period::week;
};

}  // namespace priceq::menu_cost::detail
