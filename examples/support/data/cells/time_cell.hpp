/// @file
/// Reads one cell as a date, a month or a week.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace support {

/// How a column spells time. The comments say which number stands for a time once it is read.
enum class TimeFormat {
    automatic,
    weeks,   ///< The number itself.
    months,  ///< The number itself.
    ymd,     ///< Days since 1 January 1970, as for the four other formats of dates.
    dmy,
    mdy,
    yyyymm,  ///< 100 times the year, plus the month.
    yyyyww,  ///< 100 times the year, plus the week.
    excel,
    stata,
};

[[nodiscard]] std::string_view to_string(TimeFormat format);
[[nodiscard]] bool holds_dates(TimeFormat format);

namespace data {

// The days from which programs count, in days since 1 January 1970.
inline constexpr int excel_epoch = -25'569;       ///< 30 December 1899.
inline constexpr int excel_1904_epoch = -24'107;  ///< 1 January 1904, in old workbooks from Macs.
inline constexpr int stata_epoch = -3'653;        ///< 1 January 1960, for SAS too.
inline constexpr int spss_epoch = -141'428;       ///< 14 October 1582.

/// The text before a time of day such as `T14:30:00Z` or ` 2:30 PM`; all of it if there is none.
[[nodiscard]] std::string_view without_time_of_day(std::string_view text);

/// The time that text other than a number spells in this format, from 1900 to 2100.
[[nodiscard]] std::optional<int> read_time(std::string_view text, TimeFormat format);

/// The time that a number stands for in this format.
[[nodiscard]] std::optional<int> read_time(double number, TimeFormat format);

/// Whether the text is like `Mar-19`, which may be a month of 2019 or a day of some year.
[[nodiscard]] bool may_lack_year(std::string_view text);

/// As in 2019-03-17, given days since 1970 and perhaps a fraction; empty outside years 1 to 9999.
[[nodiscard]] std::string date_text(double days);

[[nodiscard]] int calendar_year(int days);

}  // namespace data
}  // namespace support
