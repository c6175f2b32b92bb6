#include "support/data/containers/workbook/sheet.hpp"

#include <algorithm>
#include <charconv>
#include <deque>
#include <map>
#include <optional>

#include <fmt/format.h>

#include "support/data/cells/decimal.hpp"
#include "support/data/characters.hpp"
#include "support/data/containers/workbook/xml.hpp"

namespace support::data {
namespace {

constexpr std::size_t sheet_column_limit = 16'384;  // XFD
constexpr std::size_t cell_size_limit = 1 << 20;    // Excel's own is 32,767 characters.

std::optional<std::uint32_t> index_in(std::string_view text, int base = 10) {
    std::uint32_t index = 0;
    const char* const end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data(), end, index, base);
    return error == std::errc() && stop == end ? std::optional(index) : std::nullopt;
}

/// Gathers a cell's value, or the runs of a rich text without their phonetic readings.
class CellText {
public:
    explicit CellText(const Input& document) : document_(document) {}

    void open(std::string_view name) {
        if (name == "c" || name == "si") {
            text_.clear();
        }
        phonetic_ = phonetic_ || name == "rPh";
        gathering_ = !phonetic_ && (name == "t" || name == "v");
    }
    void close(std::string_view name) {
        phonetic_ = phonetic_ && name != "rPh";
        gathering_ = false;
    }
    void add(std::string_view piece) {
        text_ += gathering_ ? piece : "";
        if (text_.size() > cell_size_limit) {
            document_.refuse_damaged("a cell is longer than Excel allows");
        }
    }

    /// Without outer spaces, and with control characters in place of escapes like `_x000D_`.
    [[nodiscard]] std::string cleaned() const {
        constexpr std::size_t escape_size = 7;
        std::string plain;
        for (std::string_view rest = text_; !rest.empty();) {
            const bool shaped =
                rest.starts_with("_x00") && rest.size() >= escape_size && rest[6] == '_';
            const std::optional<std::uint32_t> code =
                shaped ? index_in(rest.substr(2, 4), 16) : std::nullopt;
            code ? append_utf8(plain, *code) : plain.push_back(rest[0]);
            rest.remove_prefix(code ? escape_size : 1);
        }
        return std::string(stripped(plain));
    }

private:
    const Input& document_;
    std::string text_;
    bool gathering_ = false;
    bool phonetic_ = false;
};

struct SharedStrings final : XmlHandler {
    CellText current;
    std::vector<std::string> strings;

    explicit SharedStrings(const Input& document) : current(document) {}

    void open(std::string_view name, const XmlAttributes& /*attributes*/) override {
        current.open(name);
    }
    void text(std::string_view piece) override { current.add(piece); }
    void close(std::string_view name) override {
        current.close(name);
        if (name == "si") {
            strings.push_back(current.cleaned());
        }
    }
};

/// The formats that the standard numbers, with those for East Asia.
bool is_built_in_date(std::uint32_t format) {
    return (format >= 14 && format <= 17) || format == 22 || (format >= 27 && format <= 31) ||
           (format >= 34 && format <= 36) || (format >= 50 && format <= 58);
}

struct DateStyles final : XmlHandler {
    std::map<std::uint32_t, bool> own_formats;
    std::vector<bool> dates;
    bool in_cell_styles = false;

    void open(std::string_view name, const XmlAttributes& attributes) override {
        const std::uint32_t format = index_in(attributes["numFmtId"]).value_or(0);
        if (name == "numFmt") {
            own_formats[format] = shows_date(attributes["formatCode"]);
        } else if (name == "xf" && in_cell_styles) {
            dates.push_back(own_formats.contains(format) ? own_formats[format]
                                                         : is_built_in_date(format));
        }
        in_cell_styles = in_cell_styles || name == "cellXfs";
    }
    void close(std::string_view name) override {
        in_cell_styles = in_cell_styles && name != "cellXfs";
    }
};

class SheetReader final : public XmlHandler {
public:
    SheetReader(const Input& document, const WorkbookParts& parts, RowSink& sink)
        : document_(document), parts_(parts), sink_(sink), value_(document) {}

    [[nodiscard]] bool has_header() const { return has_header_; }
    [[nodiscard]] bool finished() const override {
        return !has_header_ && rows_offered_ >= title_line_limit;
    }

    void open(std::string_view name, const XmlAttributes& attributes) override {
        value_.open(name);
        if (name == "row") {
            row_.line =
                std::max<std::int64_t>(index_in(attributes["r"]).value_or(0), row_.line + 1);
            row_.cells.clear();
            texts_.clear();
            next_place_ = 0;
        } else if (name == "c") {
            place_ = place_of(attributes["r"]);
            next_place_ = place_ + 1;
            type_ = attributes["t"];
            style_ = index_in(attributes["s"]).value_or(0);
        }
    }

    void text(std::string_view piece) override { value_.add(piece); }

    void close(std::string_view name) override {
        value_.close(name);
        if (name == "c") {
            close_cell();
        } else if (name == "row" && row_.filled() > 0) {
            close_row();
        }
    }

private:
    /// From a reference such as AB12. A cell without one follows the last.
    [[nodiscard]] std::size_t place_of(std::string_view reference) const {
        std::size_t number = 0;
        for (const char letter : reference) {
            if (letter >= 'A' && letter <= 'Z') {
                number = std::min(26 * number + (letter - 'A' + 1), sheet_column_limit + 1);
            }
        }
        const std::size_t place = number > 0 ? number - 1 : next_place_;
        if (place >= sheet_column_limit) {
            document_.refuse_damaged(
                fmt::format("row {} has more columns than Excel allows", row_.line));
        }
        return place;
    }

    /// Only cells beneath the header are kept, so a note beside the table is no row.
    void close_cell() {
        std::string value = value_.cleaned();
        if (!value.empty() && (!has_header_ || place_ < width_)) {
            row_.cells.resize(std::max(row_.cells.size(), place_ + 1));
            row_.cells[place_] = cell_of(std::move(value));
        }
    }

    Cell cell_of(std::string value) {
        if (type_ == "s") {
            const std::optional<std::uint32_t> index = index_in(value);
            if (!index || *index >= parts_.strings.size()) {
                document_.refuse_damaged(fmt::format("a text in row {} is missing", row_.line));
            }
            return {parts_.strings[*index]};
        }
        if (type_ == "b") {
            return {value == "0" || value == "false" ? "FALSE" : "TRUE"};
        }
        if (const std::optional<double> number = read_decimal(value);
            number && (type_.empty() || type_ == "n")) {
            if (style_ >= parts_.date_styles.size() || !parts_.date_styles[style_]) {
                return Cell::of_number(*number);
            }
            // Excel counts a 29 February 1900, so its days before that are one later.
            const bool before_leap_day =
                parts_.epoch == excel_epoch && *number >= 1 && *number < 60;
            value = date_text(parts_.epoch + *number + (before_leap_day ? 1 : 0));
        }
        return {texts_.emplace_back(std::move(value))};
    }

    void close_row() {
        row_.line = std::max<std::int64_t>(row_.line, 1);
        if (has_header_) {
            sink_.add(row_);
        } else {
            ++rows_offered_;
            width_ = row_.filled();
            has_header_ = sink_.accept_header(row_);
        }
        row_.cells.clear();
    }

    const Input& document_;
    const WorkbookParts& parts_;
    RowSink& sink_;
    Row row_{.line = 0};
    std::deque<std::string> texts_;  ///< Of the row's cells. A deque never moves them.
    bool has_header_ = false;
    std::size_t width_ = 0;  ///< Of the header.
    int rows_offered_ = 0;
    // The cell at hand.
    CellText value_;
    std::size_t place_ = 0;
    std::size_t next_place_ = 0;
    std::string type_;
    std::size_t style_ = 0;
};

}  // namespace

bool shows_date(std::string_view format) {
    std::string codes;
    for (std::size_t at = 0; at < format.size(); ++at) {
        const char letter = format[at];
        if (letter == '"' || letter == '[') {
            at = std::min(format.find(letter == '"' ? '"' : ']', at + 1), format.size());
        } else if (letter == '\\' || letter == '_' || letter == '*') {
            ++at;  // The next character is shown, or sets a width, or fills the cell.
        } else {
            codes += letter;
        }
    }
    codes = in_lower_case(codes);
    // One or two m's may be minutes, and a placeholder for digits shows that letters are a unit.
    const bool dated = codes.find_first_of("dy") != codes.npos || codes.find("mmm") != codes.npos;
    return dated && codes.find('#') == codes.npos && !codes.starts_with('0') &&
           !codes.starts_with("standard");
}

std::vector<std::string> read_shared_strings(Input& document) {
    SharedStrings handler(document);
    read_xml(document, handler);
    return std::move(handler.strings);
}

std::vector<bool> read_date_styles(Input& document) {
    DateStyles handler;
    read_xml(document, handler);
    return std::move(handler.dates);
}

bool read_sheet(Input& document, const WorkbookParts& parts, RowSink& sink) {
    SheetReader reader(document, parts, sink);
    read_xml(document, reader);
    return reader.has_header();
}

}  // namespace support::data
