#include "support/studies/statics_report.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>

#include "support/flags/messages.hpp"
#include "support/input_error.hpp"

namespace support {
namespace {

constexpr std::size_t gaps_explained = 5;  // Beneath the table. The JSON and the CSV have all.

/// A number if it is one, and null without `--by`.
Value case_value(const std::string& typed) {
    try {
        return typed.empty() ? Value() : Value(parse_number(typed));
    } catch (const InputError&) {
        return typed;
    }
}

Record statics_json(const Curves& curves, const std::vector<std::string>& reasons) {
    const priceq::study::Statics& results = curves.results;
    List lines;
    for (std::size_t line = 0; line < curves.cases.size(); ++line) {
        for (const std::string& key : curves.shown) {
            Record curve{{"by", case_value(curves.cases[line])},
                         {"key", key},
                         {"values", results.curve(key, line)}};
            if (!curves.against.empty()) {
                curve.set("against", results.curve(curves.against, line));
            }
            lines.emplace_back(std::move(curve));
        }
    }
    List gaps;
    for (const priceq::study::Gap& gap : results.gaps) {
        gaps.emplace_back(Record{{"by", case_value(curves.cases[gap.line])},
                                 {"varied", results.varied[gap.point]},
                                 {"status", to_string(gap.status)},
                                 {"reason", reasons[gaps.size()]}});
    }
    return {{"varied", results.varied}, {"curves", lines}, {"gaps", gaps}};
}

/// A row for each point of each line.
Table statics_table(const Curves& curves) {
    const priceq::study::Statics& results = curves.results;
    std::vector<std::string> keys = curves.shown;
    if (!curves.against.empty() && std::ranges::count(keys, curves.against) == 0) {
        keys.insert(keys.begin(), curves.against);
    }
    Table table{"statics", "Results along --" + curves.varied, {{curves.by}, {curves.varied}}};
    for (const std::string& key : keys) {
        table.columns.push_back({key == curves.varied || key == curves.by ? "result_" + key : key});
    }
    for (std::size_t line = 0; line < curves.cases.size(); ++line) {
        for (std::size_t point = 0; point < results.varied.size(); ++point) {
            List row{case_value(curves.cases[line]), results.varied[point]};
            for (const std::string& key : keys) {
                row.emplace_back(results.curve(key, line)[point]);
            }
            table.add_row(row);
        }
    }
    if (curves.by.empty()) {
        table.columns.erase(table.columns.begin());
    }
    return table;
}

void add_gaps(Report& report, const Curves& curves, const std::vector<std::string>& reasons) {
    Table table{.name = "gaps",
                .columns = {{"point"}, {"status"}, {"reason"}},
                .shown = Shown::only_in_file};
    for (const priceq::study::Gap& gap : curves.results.gaps) {
        const std::string place = curves.place(gap.line, curves.results.varied[gap.point]);
        const std::string& reason = reasons[table.rows()];
        if (table.rows() < gaps_explained) {
            report.tables.back().notes.push_back(fmt::format("Gap at {}: {}", place, reason));
        }
        table.add_row({place, to_string(gap.status), reason});
    }
    if (!reasons.empty()) {
        report.warnings.push_back(fmt::format(
            "{} of {} points have no answer, and are gaps. --json and --out give every reason.",
            reasons.size(), report.tables.back().rows()));
    }
    report.tables.push_back(std::move(table));
}

/// A line needs two neighbours, so a point between gaps would go unseen without a mark.
bool has_lone_point(const std::vector<double>& values) {
    const auto known = [&](std::size_t place) {
        return place < values.size() && std::isfinite(values[place]);
    };
    for (std::size_t place = 0; place < values.size(); ++place) {
        if (known(place) && !known(place - 1) && !known(place + 1)) {
            return true;
        }
    }
    return false;
}

/// The curves of one key. With `--by` its cases differ in colour, and a panel's keys in style.
void add_series(Panel& panel, const Curves& curves, const std::string& key,
                const std::string& name) {
    constexpr std::array styles{Style::line, Style::dashed, Style::line_and_points};
    const Style style = styles[panel.series.size() / curves.cases.size() % styles.size()];
    for (std::size_t line = 0; line < curves.cases.size(); ++line) {
        const std::vector<double>& values = curves.results.curve(key, line);
        Series series{name,
                      curves.against.empty() ? curves.results.varied
                                             : curves.results.curve(curves.against, line),
                      values, has_lone_point(values) ? Style::line_and_points : style};
        if (!curves.by.empty()) {
            series.label += (name.empty() ? "" : ", ") + curves.by + " " + curves.cases[line];
            series.colour = static_cast<int>(line);
        }
        panel.series.push_back(std::move(series));
    }
}

/// Keys share a panel if they share the label of its vertical axis.
Figure statics_figure(const Curves& curves, const Appearance& appearance) {
    const std::size_t keys = curves.shown.size();
    const std::vector<std::string> axes = labels_in(appearance.y_label, "y-label", keys);
    const std::vector<std::string> names = labels_in(appearance.legend, "legend", keys);
    const auto given_or_of = [&](const std::string& given, const std::string& key) {
        return given.empty() ? curves.labels.at(key) : given;
    };
    const std::string x_label = given_or_of(
        appearance.x_label, curves.against.empty() ? "--" + curves.varied : curves.against);
    Figure figure{"statics", appearance.title};
    for (std::size_t place = 0; place < keys; ++place) {
        const std::string& key = curves.shown[place];
        const std::string y_label = given_or_of(axes[place], key);
        auto panel = std::ranges::find(figure.panels, y_label, &Panel::y_label);
        if (panel == figure.panels.end()) {
            panel = figure.panels.insert(panel, {.x_label = x_label,
                                                 .y_label = y_label,
                                                 .log_x = appearance.log_x,
                                                 .log_y = appearance.log_y});
        }
        const bool shares = !axes[place].empty() && std::ranges::count(axes, axes[place]) > 1;
        add_series(*panel, curves, key, shares ? given_or_of(names[place], key) : "");
    }
    return figure;
}

}  // namespace

std::string Curves::place(std::size_t line, double value) const {
    return fmt::format("{}{} = {:g}", by.empty() ? "" : by + " = " + cases[line] + ", ", varied,
                       value);
}

std::vector<std::string> labels_in(const std::string& text, const std::string& flag,
                                   std::size_t keys) {
    // An axis's label often holds a comma, so only a legend may be cut at commas.
    const bool by_commas = flag == "legend" && keys > 1 && text.find(';') == std::string::npos;
    const std::vector<std::string_view> labels = split(text, by_commas ? ',' : ';');
    if (labels.size() == 1) {
        return std::vector(keys, text);
    }
    if (labels.size() != keys) {
        throw InputError(
            fmt::format("--{} has {} labels, but --show has {} keys.", flag, labels.size(), keys));
    }
    return {labels.begin(), labels.end()};
}

Report statics_report(const Curves& curves, const Appearance& appearance, const Flags& flags) {
    std::vector<std::string> reasons;
    reasons.reserve(curves.results.gaps.size());
    for (const priceq::study::Gap& gap : curves.results.gaps) {
        reasons.push_back(naming_flags(gap.reason, flags));
    }
    Report report{statics_json(curves, reasons),
                  {statics_table(curves)},
                  {statics_figure(curves, appearance)}};
    add_gaps(report, curves, reasons);
    return report;
}

}  // namespace support
