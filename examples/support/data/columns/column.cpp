#include "support/data/columns/column.hpp"

#include <utility>

#include <fmt/format.h>

#include "support/data/characters.hpp"
#include "support/data/columns/number_column.hpp"

namespace support::data {

std::string Source::title() const {
    return fmt::format("column {} ({})", place + 1, shown(name));
}

std::string Source::at(std::int64_t line) const {
    return fmt::format("{}, line {}, {}", file, line, title());
}

std::string Source::fault(std::string_view text, std::string_view expected) const {
    return fmt::format(", {}: {} is {}.", title(), text.empty() ? "the cell" : shown(text),
                       is_missing(text) ? "missing" : fmt::format("not {}", expected));
}

std::optional<DecimalMark> MarkVotes::winner() const {
    if (empty() || (point < 9 * comma && comma < 9 * point)) {
        return std::nullopt;
    }
    return point > comma ? DecimalMark::point : DecimalMark::comma;
}

std::unique_ptr<Column> make_column(CellKind kind, std::vector<Source> sources) {
    switch (kind) {
        case CellKind::label:
            return label_column(std::move(sources));
        case CellKind::aside:
            return aside_column(std::move(sources[0]));
        case CellKind::indicator:
            return indicator_column(std::move(sources[0]));
        case CellKind::time:
            return time_column(std::move(sources[0]));
        case CellKind::year:
            return year_column(std::move(sources[0]));
        default:
            return std::make_unique<NumberColumn>(std::move(sources[0]));
    }
}

}  // namespace support::data
