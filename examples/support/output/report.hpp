/// @file
/// Everything that a command has to say. The program decides how to print and store it.
#pragma once

#include <cstddef>
#include <string>
#include <variant>
#include <vector>

#include "priceq/core/diagnostics.hpp"
#include "priceq/core/error_estimates.hpp"

#include "support/output/figure.hpp"
#include "support/output/value.hpp"

namespace support {

struct Column {
    std::string key{};    ///< The CSV header; there is none if all are empty.
    std::string label{};  ///< The readable header, with the unit; the key if empty.
    std::variant<std::vector<double>, List> cells{};
    int digits = 6;     ///< Significant digits when read by a person. Files get full precision.
    int decimals = -1;  ///< If not negative, this many decimals instead.
};

/// Where a table appears. With `--out`, each is also written as CSV.
enum class Shown {
    as_text,       ///< Printed, and in the HTML page.
    as_csv,        ///< Printed as CSV, for the output of a simulation.
    only_in_file,  ///< A grid too large to read.
};

struct Table {
    std::string name{};  ///< The file is NAME.csv.
    std::string title{};
    std::vector<Column> columns{};
    std::vector<std::string> notes{};  ///< Paragraphs beneath the table.
    Shown shown = Shown::as_text;

    /// Appends a row to a table whose columns were declared without cells.
    void add_row(const List& cells);
    [[nodiscard]] std::size_t rows() const;
};

/// One scalar result.
struct Quantity {
    std::string key{};    ///< In JSON and CSV.
    std::string label{};  ///< In words, with the unit.
    Value value{};
};
using Quantities = std::vector<Quantity>;

/// The quantities under their keys.
[[nodiscard]] Record record_of(const Quantities& quantities);
/// The quantities under their labels.
[[nodiscard]] Table table_of(std::string name, std::string title, const Quantities& quantities);

/// A number for a table, with the error estimated under this name if there is one.
[[nodiscard]] Value with_error(double number, const priceq::ErrorEstimates& errors,
                               std::string_view name);
/// The quantities, each with the error estimated under `prefix` and its key if there is one.
[[nodiscard]] Quantities with_errors(Quantities quantities, const priceq::ErrorEstimates& errors,
                                     const std::string& prefix = "");

struct TextFile {
    std::string name{};
    std::string text{};
};

struct Report {
    Record json{};
    std::vector<Table> tables{};
    std::vector<Figure> figures{};
    std::vector<TextFile> files{};  ///< Anything else that `--out` should write.
    std::vector<std::string> warnings{};
    /// If set, what the report holds is no answer: this goes to standard error, with status 3.
    std::string failure{};

    /// Adds the quantities both to the top of the JSON object and as a table.
    Table& add_summary(std::string name, std::string title, const Quantities& quantities);
    /// Adds a matrix to the JSON object as its rows, and writes NAME.csv as bare numbers, which
    /// NumPy, Julia and MATLAB read as they are.
    template <class Matrix>
    void add_matrix(const std::string& name, const Matrix& matrix) {
        json.set(name, rows_of(matrix));
        Table& table = tables.emplace_back(Table{.name = name, .shown = Shown::only_in_file});
        for (const auto& column : matrix.colwise()) {
            table.columns.push_back({.cells = numbers(column)});
        }
    }
    /// Adds `iterations` and `residual` to the JSON object and beneath the last table, and passes
    /// on the warnings.
    void add_diagnostics(const priceq::Diagnostics& diagnostics);
    /// Adds `error.PREFIX.NAME` to the JSON object and a row to errors.csv, for each estimate.
    void add_errors(const priceq::ErrorEstimates& errors, const std::string& prefix = "");
};

}  // namespace support
