// The files of Stata, SPSS and SAS, through ReadStat.
#include "support/data/containers/formats.hpp"

#ifdef PRICEQ_HAS_READSTAT

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <memory>
#include <new>
#include <string>
#include <vector>

#include <fmt/format.h>
#include <readstat.h>

#include "support/data/cells/decimal.hpp"
#include "support/data/characters.hpp"

namespace support::data {
namespace {

/// What a variable's display format says of its numbers.
struct StoredTime {
    enum class Unit { none, day, month, week, other };

    Unit unit = Unit::none;
    int epoch = stata_epoch;
    double ticks_per_day = 1;

    /// As a text file would spell it.
    [[nodiscard]] std::string text(double number) const {
        if (unit == Unit::day) {
            return date_text(epoch + number / ticks_per_day);
        }
        // Stata gives every year 52 weeks.
        const double parts = unit == Unit::month ? 12 : 52;
        const double years = std::floor(number / parts);
        return unit == Unit::other
                   ? fmt::format("period {}", number)
                   : fmt::format("{}{}{}", 1960 + years, unit == Unit::month ? 'm' : 'w',
                                 number - parts * years + 1);
    }
};

constexpr double seconds_per_day = 86'400;

StoredTime stata_time(std::string format) {
    using enum StoredTime::Unit;
    std::erase(format, '-');  // It aligns to the left.
    if (format.starts_with("%td") || format.starts_with("%d")) {
        return {day};
    }
    if (format.starts_with("%tc")) {
        return {day, stata_epoch, 1000 * seconds_per_day};
    }
    if (format.starts_with("%tm") || format.starts_with("%tw")) {
        return {format[2] == 'm' ? month : week};
    }
    // Quarters, half-years and business days must not pass for weeks or months.
    const bool coarse =
        format.starts_with("%tq") || format.starts_with("%th") || format.starts_with("%tb");
    return {coarse ? other : none};
}

StoredTime stored_time(StatisticsFormat program, const char* display_format) {
    const std::string format = in_lower_case(display_format != nullptr ? display_format : "");
    const auto begins_with = [&](std::initializer_list<std::string_view> names) {
        return std::ranges::any_of(names,
                                   [&](std::string_view name) { return format.starts_with(name); });
    };
    if (program == StatisticsFormat::stata) {
        return stata_time(format);
    }
    if (program == StatisticsFormat::spss) {
        const bool dated = begins_with(
            {"date", "adate", "edate", "jdate", "sdate", "ymdhms", "moyr", "qyr", "wkyr"});
        return dated ? StoredTime{StoredTime::Unit::day, spss_epoch, seconds_per_day}
                     : StoredTime{};
    }
    if (begins_with({"datetime", "dateampm", "dtdate", "mdyampm", "nldatm", "e8601dt", "b8601dt",
                     "is8601dt", "e8601dn", "b8601dn", "e8601dz", "b8601dz"})) {
        return {StoredTime::Unit::day, stata_epoch, seconds_per_day};
    }
    const bool dated = begins_with({"date", "yymm", "yymon", "yyq", "mmddyy", "mmyy", "ddmmyy",
                                    "monyy", "year", "weekdat", "worddat", "nldate", "eurdf",
                                    "julian", "e8601da", "b8601da", "is8601da"});
    return {dated ? StoredTime::Unit::day : StoredTime::Unit::none};
}

/// Stata stores 2.62 as the float 2.6199999. This gives back the shortest decimal of that float, so
/// that the file reads as its export to text does.
double decimal_behind(float stored) {
    const double in_cents = std::round(100.0 * stored) / 100;
    constexpr double cents_are_distinct_below = 1e5;
    if (stored == std::floor(stored) ||
        (static_cast<float>(in_cents) == stored && std::abs(in_cents) < cents_are_distinct_below)) {
        return in_cents;
    }
    return read_decimal(fmt::format("{}", stored)).value_or(stored);
}

class StatisticsReader {
public:
    StatisticsReader(Input& file, StatisticsFormat format, RowSink& sink)
        : file_(file), format_(format), sink_(sink) {}

    void read() {
        file_.allow_seeking();
        check_ending();
        const std::unique_ptr<readstat_parser_t, void (*)(readstat_parser_t*)> parser(
            readstat_parser_init(), readstat_parser_free);
        if (!parser) {
            throw std::bad_alloc();
        }
        attach_file(parser.get());
        attach_handlers(parser.get());
        constexpr std::array parse{readstat_parse_dta, readstat_parse_sav, readstat_parse_sas7bdat,
                                   readstat_parse_xport};
        const readstat_error_t error =
            parse.at(static_cast<std::size_t>(format_))(parser.get(), "", this);
        callbacks_.rethrow();
        if (lacks_columns_) {
            return;
        }
        if (error != READSTAT_OK) {
            file_.refuse_damaged(readstat_error_message(error));
        }
        if (row_.line < rows_promised_) {
            file_.refuse_damaged(
                fmt::format("it has {} of its {} rows", row_.line, rows_promised_));
        }
        if (!header_offered_) {
            offer_header();
        }
    }

private:
    struct Variable {
        std::string name{};
        StoredTime time{};
        bool needed = false;
        std::string text{};  ///< Of the cell at hand.
        double time_in_text = std::nan("");
    };

    /// ReadStat stops at the last row, or takes the end of the file for it.
    void check_ending() {
        constexpr std::string_view closing_tag = "</stata_dta>";
        constexpr int transport_record_size = 80;
        std::string ending(closing_tag.size(), ' ');
        file_.seek(-std::ssize(ending), SEEK_END);
        file_.read(ending);
        file_.seek(0, SEEK_SET);
        if ((file_.start().starts_with("<stata_dta>") && ending != closing_tag) ||
            (format_ == StatisticsFormat::sas_transport &&
             *file_.size() % transport_record_size != 0)) {
            file_.refuse_damaged("it ends too soon");
        }
    }

    static StatisticsReader& self(void* context) {
        return *static_cast<StatisticsReader*>(context);
    }

    void attach_file(readstat_parser_t* parser) {
        readstat_set_io_ctx(parser, this);
        readstat_set_open_handler(parser, [](const char*, void*) { return 0; });
        readstat_set_close_handler(parser, [](void*) { return 0; });
        readstat_set_update_handler(
            parser, [](long, readstat_progress_handler, void*, void*) { return READSTAT_OK; });
        readstat_set_seek_handler(
            parser,
            [](readstat_off_t offset, readstat_io_flags_t whence, void* context) -> readstat_off_t {
                return self(context).file_.seek(offset, whence == READSTAT_SEEK_SET   ? SEEK_SET
                                                        : whence == READSTAT_SEEK_CUR ? SEEK_CUR
                                                                                      : SEEK_END);
            });
        readstat_set_read_handler(parser, [](void* buffer, std::size_t size, void* context) {
            ssize_t count = -1;
            self(context).callbacks_.run([&] {
                count = static_cast<ssize_t>(
                    self(context).file_.read({static_cast<char*>(buffer), size}));
            });
            return count;
        });
    }

    template <class Step>
    int handle(const Step& step) {
        return callbacks_.run(step) && !lacks_columns_ ? READSTAT_HANDLER_OK
                                                       : READSTAT_HANDLER_ABORT;
    }

    void attach_handlers(readstat_parser_t* parser) {
        readstat_set_metadata_handler(
            parser, [](readstat_metadata_t* metadata, void* context) -> int {
                self(context).rows_promised_ = readstat_get_row_count(metadata);
                return READSTAT_HANDLER_OK;
            });
        readstat_set_variable_handler(
            parser, [](int, readstat_variable_t* variable, const char*, void* context) {
                return self(context).handle([&] { self(context).add_variable(variable); });
            });
        readstat_set_value_handler(
            parser, [](int, readstat_variable_t* variable, readstat_value_t value, void* context) {
                return self(context).handle([&] { self(context).add_value(variable, value); });
            });
    }

    void add_variable(readstat_variable_t* variable) {
        const char* const name = readstat_variable_get_name(variable);
        variables_.push_back({name != nullptr ? name : "",
                              stored_time(format_, readstat_variable_get_format(variable))});
    }

    void offer_header() {
        header_offered_ = true;
        for (const Variable& variable : variables_) {
            row_.cells.push_back({variable.name});
        }
        lacks_columns_ = !sink_.accept_header(row_);
        for (std::size_t place = 0; place < variables_.size(); ++place) {
            variables_[place].needed = sink_.needs(place);
            row_.cells[place] = {};
        }
    }

    void add_value(readstat_variable_t* variable, const readstat_value_t& value) {
        if (!header_offered_) {
            offer_header();
        }
        const auto place = static_cast<std::size_t>(readstat_variable_get_index(variable));
        if (lacks_columns_ || place >= variables_.size()) {
            return;
        }
        if (variables_[place].needed) {
            const bool missing = readstat_value_is_missing(value, variable) != 0;
            row_.cells[place] = missing ? Cell{} : cell_of(value, variables_[place]);
        }
        if (place + 1 == variables_.size()) {
            ++row_.line;
            sink_.add(row_);
        }
    }

    static Cell cell_of(const readstat_value_t& value, Variable& variable) {
        if (readstat_value_type_class(value) == READSTAT_TYPE_CLASS_STRING) {
            const char* const text = readstat_string_value(value);
            variable.text = stripped(text != nullptr ? text : "");
            return {variable.text};
        }
        const double number = readstat_double_value(value);
        if (!std::isfinite(number)) {
            return {};
        }
        if (variable.time.unit != StoredTime::Unit::none) {
            if (std::exchange(variable.time_in_text, number) != number) {
                variable.text = variable.time.text(number);
            }
            return {variable.text};
        }
        const bool narrow = readstat_value_type(value) == READSTAT_TYPE_FLOAT;
        return Cell::of_number(narrow ? decimal_behind(static_cast<float>(number)) : number);
    }

    Input& file_;
    StatisticsFormat format_;
    RowSink& sink_;
    CallbackGuard callbacks_;
    std::vector<Variable> variables_;
    Row row_{.line = 0};     ///< Observations count from 1.
    int rows_promised_ = 0;  ///< Negative if the file does not say.
    bool header_offered_ = false;
    bool lacks_columns_ = false;
};

}  // namespace

void read_statistics_file(Input& file, StatisticsFormat format, RowSink& sink) {
    StatisticsReader(file, format, sink).read();
}

}  // namespace support::data

#else

void support::data::read_statistics_file(Input& file, StatisticsFormat /*format*/,
                                         RowSink& /*sink*/) {
    refuse_without_library(file, "a file of Stata, SPSS or SAS", "libreadstat-dev", "readstat");
}

#endif
