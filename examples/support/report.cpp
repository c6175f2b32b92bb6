#include "support/report.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

namespace support {

void Table::add_row(const List& cells) {
    for (std::size_t place = 0; place < columns.size(); ++place) {
        if (!std::holds_alternative<List>(columns[place].cells)) {
            columns[place].cells = List{};
        }
        std::get<List>(columns[place].cells).push_back(cells.at(place));
    }
}

std::size_t Table::rows() const {
    const auto size = [](const auto& cells) { return cells.size(); };
    return columns.empty() ? 0 : std::visit(size, columns.front().cells);
}

Record record_of(const Quantities& quantities) {
    Record record;
    for (const Quantity& quantity : quantities) {
        record.set(quantity.key, quantity.value);
    }
    return record;
}

Table table_of(std::string name, std::string title, const Quantities& quantities) {
    Table table{std::move(name), std::move(title), {{"quantity"}, {"value"}, {"key"}}};
    for (const Quantity& quantity : quantities) {
        table.add_row({quantity.label, quantity.value, quantity.key});
    }
    return table;
}

Table& Report::add_summary(std::string name, std::string title, const Quantities& quantities) {
    for (const Quantity& quantity : quantities) {
        json.set(quantity.key, quantity.value);
    }
    return tables.emplace_back(table_of(std::move(name), std::move(title), quantities));
}

void Report::add_diagnostics(const priceq::Diagnostics& diagnostics) {
    json.set("iterations", diagnostics.iterations).set("residual", diagnostics.residual);
    warnings.insert(warnings.end(), diagnostics.warnings.begin(), diagnostics.warnings.end());
    const auto last =
        std::ranges::find(tables.rbegin(), tables.rend(), Shown::as_text, &Table::shown);
    if (last != tables.rend()) {
        last->notes.push_back(fmt::format("Iterations: {}. Residual: {:.1e}.",
                                          diagnostics.iterations, diagnostics.residual));
    }
}

}  // namespace support
