#include <fmt/format.h>

#include "support/output/formats.hpp"

namespace support {
namespace {

constexpr std::string_view page_style =
    "body{font:16px/1.5 sans-serif;color:#222;max-width:72rem;margin:2rem auto;padding:0 1rem}"
    "section{margin-bottom:4rem}h2{border-bottom:2px solid #0072b2}h3{margin:2rem 0 .5rem}"
    "p{max-width:48rem}.table{overflow-x:auto}.note{font-size:.9rem;color:#555;margin:.4rem 0}"
    "table{border-collapse:collapse;font-size:.9rem;font-variant-numeric:tabular-nums}"
    "th,td{padding:.15rem .6rem;text-align:right}th{border-bottom:1px solid #888}"
    "tr:nth-child(even){background:#f3f5f7}.text{text-align:left}img{max-width:100%}";

std::string escaped_html(std::string_view text) {
    std::string html;
    for (const char letter : text) {
        const bool special = std::string_view("&<>\"'").find(letter) != std::string_view::npos;
        html += special ? fmt::format("&#{};", static_cast<int>(letter)) : std::string(1, letter);
    }
    return html;
}

std::string table_html(const Table& table) {
    const std::vector<ReadableColumn> columns = readable_columns(table);
    std::string html =
        fmt::format("<h3>{}</h3>\n<div class=\"table\"><table>\n", escaped_html(table.title));
    for (std::size_t row = 0; row <= table.rows(); ++row) {
        html += "<tr>";
        for (const ReadableColumn& column : columns) {
            html += fmt::format("<{0}{1}>{2}</{0}>", row == 0 ? "th" : "td",
                                column.is_text ? " class=\"text\"" : "",
                                escaped_html(column.lines.at(row)));
        }
        html += "</tr>\n";
    }
    html += "</table></div>\n";
    for (const std::string& note : table.notes) {
        html += fmt::format("<p class=\"note\">{}</p>\n", escaped_html(note));
    }
    return html;
}

}  // namespace

// scripts/replicate joins the models' pages by the lines that open and close the section.
std::string to_html(const Program& program, const Report& report,
                    const std::vector<const Figure*>& drawn) {
    std::string html = fmt::format(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
        "<meta name=\"viewport\" content=\"width=device-width\">\n<title>{0}</title>\n"
        "<style>{1}</style>\n<section id=\"{0}\">\n<h2>{2}</h2>\n<p>{3} After {4}.</p>\n",
        program.name, page_style, escaped_html(program.title), escaped_html(program.question),
        escaped_html(program.source));
    if (!report.failure.empty()) {
        html += fmt::format("<p><b>No answer: {}</b></p>\n", escaped_html(report.failure));
    }
    for (const std::string& warning : report.warnings) {
        html += fmt::format("<p class=\"note\">Warning: {}</p>\n", escaped_html(warning));
    }
    for (const Table& table : report.tables) {
        html += table.shown == Shown::as_text ? table_html(table) : "";
    }
    for (const Figure* const figure : drawn) {
        html += fmt::format("<p style=\"max-width:none\"><img src=\"{}.svg\" alt=\"{}\"></p>\n",
                            escaped_html(figure->name), escaped_html(figure->title));
    }
    return html + "</section>\n</html>\n";
}

}  // namespace support
