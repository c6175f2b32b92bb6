#include "support/output/report.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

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

Value with_error(double number, const priceq::ErrorEstimates& errors, std::string_view name) {
    return with_errors({{std::string(name), "", number}}, errors).front().value;
}

Quantities with_errors(Quantities quantities, const priceq::ErrorEstimates& errors,
                       const std::string& prefix) {
    for (Quantity& quantity : quantities) {
        const auto found =
            std::ranges::find(errors.entries, prefix + quantity.key, &priceq::ErrorEstimate::name);
        if (found != errors.entries.end()) {
            quantity.value.error = found->size;
        }
    }
    return quantities;
}

void Report::add_errors(const priceq::ErrorEstimates& errors, const std::string& prefix) {
    if (errors.empty()) {
        return;
    }
    auto table = std::ranges::find(tables, "errors", &Table::name);
    if (table == tables.end()) {
        // It goes first, so that it does not become the last table, to which callers add notes.
        table = tables.insert(
            tables.begin(),
            {"errors", "Estimated absolute errors", {{"key"}, {"error"}}, {}, Shown::only_in_file});
    }
    for (const priceq::ErrorEstimate& error : errors.entries) {
        json.set_nested("error." + prefix + error.name, error.size);
        table->add_row({prefix + error.name, error.size});
    }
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
