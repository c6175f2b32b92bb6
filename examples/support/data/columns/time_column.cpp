// Times and years. One format must read the whole column, and what stays ambiguous is refused.
#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/data/characters.hpp"
#include "support/data/columns/distinct_cells.hpp"
#include "support/data/columns/number_column.hpp"
#include "support/input_error.hpp"

namespace support::data {
namespace {

/// The formats that a column may reveal by itself. The first three are of dates.
constexpr std::array evident_formats{TimeFormat::ymd, TimeFormat::dmy, TimeFormat::mdy,
                                     TimeFormat::yyyymm, TimeFormat::yyyyww};

/// One of the distinct cells.
struct TimeCell {
    std::string_view text{};
    std::optional<double> number{};
    std::int64_t line = 0;  ///< The first that holds it.
    std::int64_t rows = 0;

    [[nodiscard]] std::optional<int> read(TimeFormat format) const {
        return number ? read_time(*number, format) : read_time(text, format);
    }
    [[nodiscard]] bool fits(TimeFormat format) const { return read(format).has_value(); }
    [[nodiscard]] bool is_date() const {
        return fits(TimeFormat::ymd) || fits(TimeFormat::dmy) || fits(TimeFormat::mdy);
    }
    /// Excel's and Stata's counts of recent days both lie in this range.
    [[nodiscard]] bool may_count_days() const { return number >= 10'000.0 && number <= 60'000.0; }
};

/// The cells of the rows kept that some format reads, and what can be told from them.
class TimeEvidence {
public:
    TimeEvidence(const std::vector<TimeCell>& cells, const Source& source) : source_(source) {
        for (const TimeCell& cell : cells) {
            const auto fits = [&](TimeFormat format) { return cell.fits(format); };
            if (cell.rows > 0 && (cell.number || std::ranges::any_of(evident_formats, fits))) {
                cells_.push_back(cell);
            }
        }
    }

    [[nodiscard]] TimeFormat format_of_times(TimeFormat given) const {
        if (given != TimeFormat::automatic) {
            check_given(given);
        }
        const TimeFormat format = given == TimeFormat::automatic ? evident_format() : given;
        for (const TimeCell& cell : cells_) {
            if (!holds_dates(format) && cell.number && !cell.fits(TimeFormat::weeks)) {
                const bool weekly = format == TimeFormat::weeks || format == TimeFormat::yyyyww;
                refuse(cell, fmt::format("must be a whole number of {}, up to a billion.",
                                         weekly ? "weeks" : "months"));
            }
        }
        return format;
    }

    /// A format of dates, or `automatic` if the cells are to be taken as they are.
    [[nodiscard]] TimeFormat format_of_years(TimeFormat given) const {
        if (given != TimeFormat::automatic) {
            check_given(given);
            return given;
        }
        if (const std::vector<TimeFormat> formats = complete_formats();
            !formats.empty() && holds_dates(formats[0])) {
            return formats[0];  // Where both dmy and mdy fit, they agree on the year.
        }
        refuse_day_counts();
        if (2 * rows_with(&TimeCell::is_date) > all_rows()) {
            refuse_mixture();
        }
        return TimeFormat::automatic;
    }

private:
    template <class Test>
    [[nodiscard]] std::int64_t rows_with(const Test& test) const {
        std::int64_t rows = 0;
        for (const TimeCell& cell : cells_) {
            rows += std::invoke(test, cell) ? cell.rows : 0;
        }
        return rows;
    }
    [[nodiscard]] std::int64_t all_rows() const { return rows_with(&TimeCell::rows); }
    [[nodiscard]] std::int64_t rows_read_by(TimeFormat format) const {
        return rows_with([&](const TimeCell& cell) { return cell.fits(format); });
    }
    [[nodiscard]] const TimeCell& first_unread_by(TimeFormat format) const {
        return *std::ranges::find_if(cells_,
                                     [&](const TimeCell& cell) { return !cell.fits(format); });
    }

    /// The evident formats that read every cell.
    [[nodiscard]] std::vector<TimeFormat> complete_formats() const {
        std::vector<TimeFormat> formats;
        for (const TimeFormat format : evident_formats) {
            if (!cells_.empty() && rows_read_by(format) == all_rows()) {
                formats.push_back(format);
            }
        }
        return formats;
    }

    [[nodiscard]] bool spans_years() const {
        std::set<int> years;
        for (const TimeCell& cell : cells_) {
            years.insert(*cell.read(TimeFormat::yyyymm) / 100);
        }
        return years.size() > 1;
    }

    [[nodiscard]] TimeFormat evident_format() const {
        if (cells_.empty()) {
            return TimeFormat::weeks;  // Every row will be dropped, whichever is named.
        }
        const std::vector<TimeFormat> formats = complete_formats();
        if (formats.empty()) {
            return format_of_counts();
        }
        if (formats[0] == TimeFormat::yyyymm &&
            std::ranges::all_of(cells_, may_lack_year, &TimeCell::text)) {
            refuse(cells_[0],
                   "may be a month and a year, or a day without its year. If it is the first, add "
                   "--time-format yyyymm.");
        }
        // Weekly data that run over two years would pass week 12.
        if (formats.size() > 1 && (formats[0] != TimeFormat::yyyymm || !spans_years())) {
            refuse(cells_[0],
                   fmt::format("is ambiguous, since {0} and {1} both read the whole column. Say "
                               "which with --time-format {0} or --time-format {1}.",
                               to_string(formats[0]), to_string(formats[1])));
        }
        return formats[0];
    }

    /// Plain numbers say nothing of their unit, but the column's name may.
    [[nodiscard]] TimeFormat format_of_counts() const {
        if (!std::ranges::all_of(cells_,
                                 [](const TimeCell& cell) { return cell.number.has_value(); })) {
            refuse_mixture();
        }
        refuse_day_counts();
        const std::string name = folded(source_.name);
        if (name.find("week") == name.npos && name.find("month") == name.npos) {
            refuse(cells_[0],
                   "is a number whose unit the column's name does not give. Say what it counts "
                   "with --time-format weeks, months, excel or stata.");
        }
        return name.find("week") != name.npos ? TimeFormat::weeks : TimeFormat::months;
    }

    /// A typed format may leave out stray cells, but not many that another format would read.
    void check_given(TimeFormat given) const {
        const std::vector<TimeFormat> formats = complete_formats();
        if (!formats.empty() && 10 * rows_read_by(given) < 9 * all_rows()) {
            refuse(first_unread_by(given),
                   fmt::format("does not fit --time-format {}, but {} reads the whole column.",
                               to_string(given), to_string(formats[0])));
        }
    }

    void refuse_day_counts() const {
        if (!cells_.empty() && std::ranges::all_of(cells_, &TimeCell::may_count_days)) {
            refuse(cells_[0],
                   "looks like a count of days. Say from when with --time-format excel (30 "
                   "December 1899) or --time-format stata (1 January 1960).");
        }
    }

    [[noreturn]] void refuse_mixture() const {
        const TimeFormat best = std::ranges::max(
            evident_formats, {}, [&](TimeFormat format) { return rows_read_by(format); });
        const TimeCell& other =
            *std::ranges::find_if(cells_, [&](const TimeCell& cell) { return cell.fits(best); });
        refuse(first_unread_by(best),
               fmt::format("is not spelled like {} on line {}, so no one format reads the column. "
                           "Correct the file, or name a format with --time-format, which drops the "
                           "rows that do not fit.",
                           shown(other.text), other.line));
    }

    [[noreturn]] void refuse(const TimeCell& cell, std::string_view complaint) const {
        throw InputError(
            fmt::format("{}: {} {}", source_.at(cell.line), shown(cell.text), complaint));
    }

    const Source& source_;
    std::vector<TimeCell> cells_;
};

/// What columns of times and of years share.
class CalendarColumn : public Column {
public:
    explicit CalendarColumn(Source source) : cells_(std::move(source)) {}

    void reserve(std::size_t rows) final { cells_.reserve(rows); }

    void add(const Row& row) final {
        constexpr std::size_t shortest_with_clock = 11;  // 1/1/19 0:00
        Cell cell = cells_.source().cell_in(row);
        if (cell.text.size() >= shortest_with_clock) {
            cell.text = without_time_of_day(cell.text);
        }
        cells_.add(cell);
    }

protected:
    /// The distinct cells, with numbers read by the same rules as in any other column.
    [[nodiscard]] std::vector<TimeCell> distinct(const Settlement& settlement) const {
        const std::vector<std::string>& texts = cells_.texts();
        const std::vector<std::int64_t> lines = cells_.first_lines(settlement.rows);
        const std::vector<std::int64_t> counts = cells_.counts(settlement.rows);
        NumberColumn numbers(cells_.source());
        for (std::size_t code = 0; code < texts.size(); ++code) {
            const Cell cell = cells_.stored_as_number()[code]
                                  ? Cell::of_number(*read_decimal(texts[code]))
                                  : Cell{texts[code]};
            numbers.add(counts[code] > 0 ? cell : Cell{}, lines[code]);
        }
        numbers.choose_mark(settlement);
        std::vector<TimeCell> cells;
        cells.reserve(texts.size());
        for (std::size_t code = 0; code < texts.size(); ++code) {
            cells.push_back({texts[code], numbers.number(code), lines[code], counts[code]});
        }
        return cells;
    }

    DistinctCells cells_;
};

class TimeColumn final : public CalendarColumn {
public:
    using CalendarColumn::CalendarColumn;

    void settle(Settlement& settlement) override {
        const std::vector<TimeCell> cells = distinct(settlement);
        format_ =
            TimeEvidence(cells, cells_.source()).format_of_times(settlement.format.time_format);
        std::vector<bool> readable;
        for (const TimeCell& cell : cells) {
            const std::optional<int> time = cell.read(format_);
            readable.push_back(time.has_value());
            times_.push_back(time.value_or(0));
        }
        const bool typed = settlement.format.time_format != TimeFormat::automatic;
        cells_.drop_unless(readable,
                           typed ? fmt::format("a time in the format {}", to_string(format_))
                                 : "a time in any format that --time-format lists",
                           settlement.rows);
    }

    DataColumn release(Settlement& settlement) override {
        DataColumn column{.times = cells_.release(settlement.rows), .time_format = format_};
        for (int& time : column.times) {
            time = times_[time];
        }
        return column;
    }

private:
    TimeFormat format_ = TimeFormat::automatic;
    std::vector<int> times_;  ///< For each distinct cell.
};

class YearColumn final : public CalendarColumn {
public:
    using CalendarColumn::CalendarColumn;

    void settle(Settlement& settlement) override {
        const std::vector<TimeCell> cells = distinct(settlement);
        const TimeFormat format =
            TimeEvidence(cells, cells_.source()).format_of_years(settlement.format.time_format);
        std::vector<bool> readable;
        for (const TimeCell& cell : cells) {
            const std::optional<int> day = cell.read(format);
            readable.push_back(holds_dates(format) ? day.has_value() : cell.number.has_value());
            years_.push_back(day ? calendar_year(*day) : cell.number.value_or(0));
        }
        cells_.drop_unless(readable,
                           holds_dates(format)
                               ? fmt::format("a date in the format {}", to_string(format))
                               : "a number",
                           settlement.rows);
    }

    DataColumn release(Settlement& settlement) override {
        DataColumn column;
        column.numbers.reserve(settlement.rows.count());
        for (const int code : cells_.release(settlement.rows)) {
            column.numbers.push_back(years_[code]);
        }
        return column;
    }

private:
    std::vector<double> years_;  ///< For each distinct cell.
};

}  // namespace

std::unique_ptr<Column> time_column(Source source) {
    return std::make_unique<TimeColumn>(std::move(source));
}

std::unique_ptr<Column> year_column(Source source) {
    return std::make_unique<YearColumn>(std::move(source));
}

}  // namespace support::data
