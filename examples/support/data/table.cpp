#include "support/data/table.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include <fmt/format.h>

#include "support/data/characters.hpp"
#include "support/input_error.hpp"

namespace support::data {
namespace {

constexpr std::int64_t rows_surveyed = 1000;
constexpr std::int64_t rows_between_reports = 1 << 16;

constexpr std::array<std::string_view, 8> summary_words{
    "total", "totals", "subtotal", "grand_total", "sum", "average", "mean", "median"};

/// This runs on every row, so it looks at two letters only.
bool may_name_a_summary(std::string_view text) {
    const auto begins_alike = [&](std::string_view word) {
        return word[0] == (text[0] | ' ') && word[1] == (text[1] | ' ');
    };
    return text.size() >= 3 && text.size() <= 11 && text[0] >= 'A' &&
           std::ranges::any_of(summary_words, begins_alike);
}

bool names_a_summary(std::string_view text) {
    return may_name_a_summary(text) &&
           std::ranges::find(summary_words, folded(text)) != summary_words.end();
}

/// R's write.table starts each row with its number, and gives that column no name. The number is
/// in quotes, unless spaces separate the cells and so nothing else could have shifted them.
bool starts_with_row_name(const Row& row, const Header& header) {
    return row.filled() == header.names.size() + 1 &&
           (row.cells[0].form == Cell::Form::quoted || row.delimiter == ' ') &&
           row.cells[0].text.find_first_not_of("0123456789") == std::string_view::npos;
}

}  // namespace

Table::Table(const Input& file, const std::vector<WantedColumn>& wanted, const DataFormat& format,
             ReadingProgress on_progress)
    : file_(file),
      wanted_(wanted),
      format_(format),
      on_progress_(std::move(on_progress)),
      search_(file.name(), wanted) {}

bool Table::accept_header(const Row& row) {
    header_ = search_.consider(row);
    if (!header_) {
        return false;
    }
    needed_.resize(header_->names.size());
    for (std::size_t index = 0; index < wanted_.size(); ++index) {
        std::vector<Source> sources;
        for (const std::size_t place : header_->matches[index].places) {
            sources.push_back({file_.name(), place, header_->names[place], row.delimiter == ','});
            needed_[place] = true;
        }
        if (!sources.empty()) {
            found_.push_back({index, make_column(wanted_[index].kind, std::move(sources))});
        }
    }
    return true;
}

bool Table::needs(std::size_t place) const {
    return place < needed_.size() && needed_[place];
}

void Table::warn(std::string warning) {
    if (std::ranges::find(warnings_, warning) == warnings_.end()) {
        warnings_.push_back(std::move(warning));
    }
}

void Table::add(Row& row) {
    if (++rows_read_ > data_row_limit) {
        throw InputError(fmt::format("{}, line {}: a file may hold at most {} rows.", file_.name(),
                                     row.line, data_row_limit));
    }
    if (rows_read_ % rows_between_reports == 0 && on_progress_ && file_.size()) {
        constexpr std::int64_t megabyte = 1'000'000;
        on_progress_({file_.position() / megabyte, *file_.size() / megabyte + 1});
    }
    if (row.delimiter != 0 && !fits_header(row)) {
        return;
    }
    if (lines_.size() == lines_.capacity()) {
        make_room();
    }
    for (const Found& found : found_) {
        found.column->add(row);
    }
    if (row.cells.size() < header_->named || may_name_a_summary(row.cells[0].text)) {
        note_doubts(row);
    }
    lines_.push_back(row.line);
    for (std::size_t place = 0; rows_read_ <= rows_surveyed && place < row.cells.size(); ++place) {
        surveyed_.add(read_number(row.cells[place].text).spelling, row.delimiter == ',');
    }
}

/// If a row of text is too long its cells have shifted, so the ones needed might parse and still
/// be wrong. Between spaces, where no cell can be empty, the same goes for a row that is too short.
bool Table::fits_header(Row& row) {
    row_names_ = rows_read_ == 1 ? starts_with_row_name(row, *header_) : row_names_;
    if (row_names_) {
        row.cells.erase(row.cells.begin());
    }
    const std::size_t names = header_->names.size();
    const bool too_long = row.cells.size() > names && row.filled() > names;
    if (!too_long && (row.delimiter != ' ' || row.cells.size() >= names)) {
        return true;
    }
    faults_.note(row.line, [&] {
        return fmt::format(" has {} cells, but the header has {}. {}", row.filled(), names,
                           too_long ? "Quote any cell that holds the delimiter."
                                    : "Write NA for any cell that is missing.");
    });
    return false;
}

/// Columns double while they are short. Then the share of the file that has been read tells how
/// long they will get, which saves copying them. Memory that is never written to costs nothing.
void Table::make_room() {
    constexpr std::size_t enough_to_tell = 1 << 19;
    constexpr double margin = 1.2;
    const std::size_t rows = lines_.size();
    double growth = 2;
    if (rows >= enough_to_tell && file_.size()) {
        const double share =
            static_cast<double>(file_.position()) / static_cast<double>(*file_.size());
        growth = std::max(margin / std::max(share, 1e-3), 1.5);
    }
    const auto room = static_cast<std::size_t>(
        std::clamp<double>(growth * static_cast<double>(rows), 1024, data_row_limit));
    lines_.reserve(room);
    for (const Found& found : found_) {
        found.column->reserve(room);
    }
}

void Table::note_doubts(const Row& row) {
    const auto note = [&](std::vector<Doubt>& doubts, std::string_view what) {
        doubts.push_back(
            {lines_.size(), fmt::format("{}, line {}: {}", file_.name(), row.line, what)});
    };
    if (row.delimiter != 0 && row.cells.size() < header_->named &&
        short_rows_.size() < most_doubts) {
        note(short_rows_,
             "this row, and perhaps others, has fewer cells than the header. Its cells were read "
             "from the left.");
    }
    if (!row.cells.empty() && summary_rows_.size() < most_doubts &&
        names_a_summary(row.cells[0].text)) {
        note(summary_rows_,
             fmt::format("{} may start a summary of other rows. Delete any such rows.",
                         shown(row.cells[0].text)));
    }
}

/// The columns wanted speak for the file; the others only if those are silent.
MarkVotes Table::votes_in_file() const {
    MarkVotes votes;
    for (const Found& found : found_) {
        votes.point += found.column->votes().point;
        votes.comma += found.column->votes().comma;
    }
    return votes.empty() ? surveyed_ : votes;
}

/// Times and indicators are judged as whole columns, so they wait until the other columns have
/// dropped rows such as footnotes.
void Table::settle(Settlement& settlement) {
    for (const CellKind kind : {CellKind::label, CellKind::number, CellKind::year, CellKind::time,
                                CellKind::indicator, CellKind::aside}) {
        for (const Found& found : found_) {
            if (wanted_[found.index].kind == kind) {
                found.column->settle(settlement);
            }
        }
    }
    drop_total(settlement.rows);
    for (const std::vector<Doubt>* doubts : {&short_rows_, &summary_rows_}) {
        const auto first = std::ranges::find_if(
            *doubts, [&](const Doubt& doubt) { return settlement.rows.keeps(doubt.row); });
        if (first != doubts->end()) {
            warn(first->warning);
        }
    }
}

/// A spreadsheet's row of totals would pass for one enormous observation.
void Table::drop_total(KeptRows& rows) const {
    std::size_t count = rows.size();
    while (count > 0 && !rows.keeps(count - 1)) {
        --count;
    }
    const auto is_sum = [&](const Found& found) {
        return found.column->sums_those_above(count - 1);
    };
    if (count > 5 && std::ranges::count_if(found_, is_sum) >= 2) {
        rows.drop(count - 1, [] { return " holds the totals of the rows above."; });
    }
}

DataFile Table::finish() {
    if (!header_) {
        search_.refuse();
    }
    KeptRows rows(std::move(lines_), faults_);
    std::vector<std::string> of_columns;
    Settlement settlement{format_, votes_in_file(), rows, of_columns};
    settle(settlement);
    if (rows.count() == 0) {
        throw InputError(fmt::format("{}: no observations can be read below the header.{}",
                                     file_.name(), faults_.listed()));
    }
    DataFile file{.columns = std::vector<DataColumn>(wanted_.size()), .rows_read = rows_read_};
    for (Found& found : found_) {
        file.columns[found.index] = std::exchange(found.column, {})->release(settlement);
        file.columns[found.index].name = header_->matches[found.index].name;
    }
    file.lines = rows.release_lines();
    file.rows_dropped = rows_read_ - std::ssize(file.lines);
    for (std::string& warning : of_columns) {
        warn(std::move(warning));
    }
    if (file.rows_dropped > 0) {
        warn(fmt::format("{}: dropped {} of {} rows.{}", file_.name(), file.rows_dropped,
                         rows_read_, faults_.listed()));
    }
    file.warnings = std::move(warnings_);
    return file;
}

}  // namespace support::data
