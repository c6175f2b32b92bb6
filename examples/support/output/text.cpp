#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "support/output/formats.hpp"

namespace support {
namespace {

std::string readable(double number, const Column& column) {
    if (!std::isfinite(number)) {
        return std::isnan(number) ? "-" : number > 0 ? "infinity" : "-infinity";
    }
    if (column.decimals >= 0) {
        const bool rounds_to_zero = std::abs(number) < 0.5 * std::pow(10.0, -column.decimals);
        return fmt::format("{:.{}f}", rounds_to_zero ? 0.0 : number, column.decimals);
    }
    return fmt::format("{:.{}g}", number + 0.0, column.digits);
}

/// The number up to the first digit that its error changes, and then the error.
std::string readable(double number, double error, const Column& column) {
    if (!std::isfinite(number) || !std::isfinite(error)) {
        return readable(number, column) + (std::isfinite(number) ? " +/- ?" : "");
    }
    const auto place = [](double value) { return static_cast<int>(std::floor(std::log10(value))); };
    const int first = number == 0 ? 0 : place(std::abs(number));
    const int last_shown = column.decimals >= 0 ? -column.decimals : first - column.digits + 1;
    if (error == 0) {
        return readable(number, column) + " +/- 0";
    }
    const int last = std::max(place(error), last_shown);
    constexpr int plain_places = 5;  // Beyond them, zeros are easier counted by an exponent.
    if (std::abs(first) > plain_places) {
        return fmt::format("{:.{}e} +/- {:.0e}", number, std::max(first - last, 0), error);
    }
    const double unit = std::pow(10.0, last);
    const auto cut = [&](double value) {
        return readable(std::round(value / unit) * unit, {.decimals = std::max(-last, 0)});
    };
    const bool tiny = place(error) < std::max(last, -plain_places);
    return cut(number) + " +/- " + (tiny ? fmt::format("{:.0e}", error) : cut(error));
}

std::string readable(const Value& value, const Column& column) {
    if (const auto* const number = std::get_if<double>(&value.content)) {
        return value.error ? readable(*number, *value.error, column) : readable(*number, column);
    }
    if (const auto* const count = std::get_if<std::int64_t>(&value.content)) {
        return std::to_string(*count);
    }
    if (const auto* const truth = std::get_if<bool>(&value.content)) {
        return *truth ? "yes" : "no";
    }
    const auto* const text = std::get_if<std::string>(&value.content);
    return text != nullptr ? *text : "-";
}

bool holds_only_text(const Column& column) {
    const auto* const cells = std::get_if<List>(&column.cells);
    return cells != nullptr && std::ranges::all_of(*cells, [](const Value& cell) {
               return std::holds_alternative<std::string>(cell.content);
           });
}

/// Pads every line to the longest.
void align(ReadableColumn& column) {
    const std::size_t width = std::ranges::max(column.lines, {}, &std::string::size).size();
    for (std::string& line : column.lines) {
        line = column.is_text ? fmt::format("{:<{}}", line, width)
                              : fmt::format("{:>{}}", line, width);
    }
}

}  // namespace

std::string wrapped(std::string_view text, std::size_t width) {
    std::string lines;
    std::size_t used = 0;
    for (const std::string_view word : split(text, ' ')) {
        if (used > 0) {
            const bool fits = used + 1 + word.size() <= width;
            lines += fits ? ' ' : '\n';
            used = fits ? used + 1 : 0;
        }
        lines += word;
        used += word.size();
    }
    return lines;
}

std::vector<ReadableColumn> readable_columns(const Table& table) {
    std::vector<ReadableColumn> columns;
    for (const Column& column : table.columns) {
        ReadableColumn& shown = columns.emplace_back();
        shown.is_text = holds_only_text(column);
        shown.lines.push_back(column.label.empty() ? column.key : column.label);
        std::visit(
            [&](const auto& cells) {
                for (const auto& cell : cells) {
                    shown.lines.push_back(readable(cell, column));
                }
            },
            column.cells);
    }
    return columns;
}

std::string to_text(const Table& table) {
    std::vector<ReadableColumn> columns = readable_columns(table);
    std::ranges::for_each(columns, align);
    std::string text = wrapped(table.title, line_width) + "\n";
    for (std::size_t row = 0; !columns.empty() && row <= table.rows(); ++row) {
        for (const ReadableColumn& column : columns) {
            text += "  " + column.lines.at(row);
        }
        text.erase(text.find_last_not_of(' ') + 1);
        text += '\n';
    }
    for (const std::string& note : table.notes) {
        text += wrapped(note, line_width) + "\n";
    }
    return text;
}

}  // namespace support
