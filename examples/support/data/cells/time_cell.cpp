#include "support/data/cells/time_cell.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <span>
#include <vector>

#include <fmt/format.h>

#include "support/data/cells/decimal.hpp"
#include "support/data/characters.hpp"

namespace support {

std::string_view to_string(TimeFormat format) {
    constexpr std::array names{"automatic", "weeks",  "months", "ymd",   "dmy",
                               "mdy",       "yyyymm", "yyyyww", "excel", "stata"};
    return names.at(static_cast<std::size_t>(format));
}

bool holds_dates(TimeFormat format) {
    using enum TimeFormat;
    return format == ymd || format == dmy || format == mdy || format == excel || format == stata;
}

namespace data {
namespace {

constexpr int first_year = 1900;
constexpr int last_year = 2100;

constexpr std::array<std::string_view, 12> month_names{
    "january", "february", "march",     "april",   "may",      "june",
    "july",    "august",   "september", "october", "november", "december"};
constexpr std::array<std::string_view, 7> weekday_names{
    "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"};

std::chrono::year_month_day civil_date(int days) {
    return std::chrono::sys_days(std::chrono::days(days));
}

std::optional<int> day_number(int year, int month, int day) {
    if (year < first_year || year > last_year || month > 12 || day > 31) {
        return std::nullopt;
    }
    const std::chrono::year_month_day date = std::chrono::year(year) / month / day;
    return date.ok() ? std::optional<int>(std::chrono::sys_days(date).time_since_epoch().count())
                     : std::nullopt;
}

std::optional<int> within_year(int year, int part, int parts) {
    const bool exists = year >= first_year && year <= last_year && part >= 1 && part <= parts;
    return exists ? std::optional(100 * year + part) : std::nullopt;
}

std::optional<int> counted_from(int epoch, double days) {
    const int day = epoch + static_cast<int>(std::floor(days));
    const bool exists = day >= day_number(first_year, 1, 1) && day <= day_number(last_year, 12, 31);
    return exists ? std::optional(day) : std::nullopt;
}

/// The place, from 1, of the name that a word of three letters or more begins; zero if none.
int place_of_name(std::string_view word, std::span<const std::string_view> names) {
    const auto found =
        std::ranges::find_if(names, [&](std::string_view name) { return name.starts_with(word); });
    return word.size() < 3 || found == names.end() ? 0
                                                   : static_cast<int>(found - names.begin()) + 1;
}

/// The runs of digits and of letters in a cell. `shape` has a character for each: `y` for four
/// digits, `n` for one or two, `b` for a month's name, and `m` or `w` for that letter.
struct DateFields {
    std::string shape{};
    std::vector<int> values{};
    std::string marks{};  ///< What stood between them, without spaces.

    explicit DateFields(std::string_view cell) {
        const std::string text = in_lower_case(as_utf8(cell));
        for (std::string_view rest = text; !(rest = stripped(rest)).empty();) {
            const std::size_t length = rest.find_first_not_of(
                is_digit(rest[0]) ? "0123456789" : "abcdefghijklmnopqrstuvwxyz");
            if (length == 0) {
                marks += rest[0];
                rest.remove_prefix(1);
                continue;
            }
            const std::string_view run = rest.substr(0, length);
            is_digit(run[0]) ? add_number(run) : add_word(run);
            rest.remove_prefix(run.size());
        }
        if (marks.find_first_not_of("-/.,") != std::string::npos) {
            shape.clear();
        }
    }

    [[nodiscard]] bool is_one_of(std::initializer_list<std::string_view> shapes) const {
        return std::ranges::find(shapes, shape) != shapes.end();
    }

    /// The last field as a year. Two digits stand for 1969 to 2068, as in POSIX.
    [[nodiscard]] int closing_year() const {
        const int year = values.back();
        return shape.back() == 'y' ? year
               : last_digits_ != 2 ? 0
                                   : year + (year < 69 ? 2000 : 1900);
    }

private:
    void add_number(std::string_view digits) {
        last_digits_ = digits.size();
        shape += digits.size() == 4 ? 'y' : digits.size() <= 2 ? 'n' : '?';
        values.push_back(static_cast<int>(read_short_decimal(digits.substr(0, 4))->digits));
    }

    void add_word(std::string_view word) {
        const bool ordinal =
            shape.ends_with('n') && (word == "st" || word == "nd" || word == "rd" || word == "th");
        if (ordinal || (shape.empty() && place_of_name(word, weekday_names) > 0)) {
            return;
        }
        values.push_back(place_of_name(word, month_names));
        shape += values.back() > 0 ? 'b' : word == "m" || word == "w" ? word[0] : '?';
    }

    std::size_t last_digits_ = 0;
};

std::optional<int> read_month(const DateFields& fields) {
    // With a dot or a comma between them, two runs of digits are a decimal number.
    const bool dashed = fields.marks == "-" || fields.marks == "/";
    if (fields.is_one_of({"ymn", "yb"}) || (fields.shape == "yn" && dashed)) {
        return within_year(fields.values.front(), fields.values.back(), 12);
    }
    if (fields.is_one_of({"by", "bn"}) || (fields.shape == "ny" && dashed)) {
        return within_year(fields.closing_year(), fields.values.front(), 12);
    }
    return std::nullopt;
}

}  // namespace

std::string_view without_time_of_day(std::string_view text) {
    const std::size_t colon = text.find(':');
    if (colon == text.npos || colon == 0 || colon + 1 == text.size() ||
        !is_digit(text[colon + 1])) {
        return text;
    }
    // SAS writes 17MAR2019:14:30:00.
    if (colon >= 7 && std::ranges::all_of(text.substr(colon - 4, 4), is_digit)) {
        return text.substr(0, colon);
    }
    const std::size_t gap = text.find_last_not_of("0123456789", colon - 1);
    const bool hour_follows = gap != text.npos && (colon - gap == 2 || colon - gap == 3);
    return hour_follows && (text[gap] == ' ' || text[gap] == 'T') ? stripped(text.substr(0, gap))
                                                                  : text;
}

std::optional<int> read_time(std::string_view text, TimeFormat format) {
    const DateFields fields(text);
    const std::vector<int>& value = fields.values;
    if (format == TimeFormat::ymd && fields.is_one_of({"ynn", "ybn"})) {
        return day_number(value[0], value[1], value[2]);
    }
    if (format == TimeFormat::dmy && fields.is_one_of({"nny", "nnn", "nby", "nbn"})) {
        return day_number(fields.closing_year(), value[1], value[0]);
    }
    if (format == TimeFormat::mdy && fields.is_one_of({"nny", "nnn", "bny", "bnn"})) {
        return day_number(fields.closing_year(), value[0], value[1]);
    }
    if (format == TimeFormat::yyyyww && fields.shape == "ywn") {
        return within_year(value[0], value[2], 53);
    }
    return format == TimeFormat::yyyymm ? read_month(fields) : std::nullopt;
}

std::optional<int> read_time(double number, TimeFormat format) {
    constexpr double largest = 1e9;
    if (!(std::abs(number) <= largest)) {
        return std::nullopt;
    }
    if (format == TimeFormat::excel || format == TimeFormat::stata) {
        return counted_from(format == TimeFormat::excel ? excel_epoch : stata_epoch, number);
    }
    const int whole = static_cast<int>(number);
    if (whole != number) {
        return std::nullopt;
    }
    switch (format) {
        case TimeFormat::weeks:
        case TimeFormat::months:
            return whole;
        case TimeFormat::ymd:
            return day_number(whole / 10'000, whole / 100 % 100, whole % 100);
        case TimeFormat::yyyymm:
            return within_year(whole / 100, whole % 100, 12);
        case TimeFormat::yyyyww:
            return within_year(whole / 100, whole % 100, 53);
        default:
            return std::nullopt;
    }
}

bool may_lack_year(std::string_view text) {
    return DateFields(text).shape == "bn";
}

std::string date_text(double days) {
    constexpr double year_one = -719'162;
    constexpr double year_ten_thousand = 2'932'897;
    // Sums of fractions of a day may end a hair before midnight.
    constexpr double half_a_millisecond = 0.5 / 86'400'000;
    const double day = std::floor(days + half_a_millisecond);
    const bool in_calendar = day >= year_one && day < year_ten_thousand;
    if (!in_calendar) {
        return {};
    }
    const std::chrono::year_month_day date = civil_date(static_cast<int>(day));
    return fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()),
                       static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
}

int calendar_year(int days) {
    return static_cast<int>(civil_date(days).year());
}

}  // namespace data
}  // namespace support
