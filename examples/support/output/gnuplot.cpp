#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/output/formats.hpp"

namespace support {
namespace {

// Okabe and Ito's colours and then four of Paul Tol's, which all survive colour blindness.
constexpr std::array<std::string_view, 12> palette{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                                   "#e69f00", "#56b4e9", "#000000", "#999999",
                                                   "#882255", "#999933", "#332288", "#117733"};

/// Inside single quotes gnuplot expands neither backticks nor macros.
std::string gnuplot_text(std::string_view text) {
    std::string literal = "'";
    for (const char letter : text) {
        const bool is_control = static_cast<unsigned char>(letter) < ' ';
        literal.append(letter == '\'' ? 2 : 1, is_control ? ' ' : letter);
    }
    return literal + "'";
}

std::string datum(double value) {
    return std::isfinite(value) ? fmt::format("{:.9g}", value) : "NaN";
}

std::string series_data(const Series& series) {
    std::string data;
    for (std::size_t place = 0; place < series.x.size(); ++place) {
        data += fmt::format("{} {} {}\n", datum(series.x[place]), datum(series.y.at(place)),
                            series.style == Style::band ? datum(series.y_high.at(place)) : "");
    }
    return data;
}

/// The boundary below a node: halfway to its neighbour, on the axis's own scale.
double cell_edge(const std::vector<double>& nodes, std::size_t node, bool logarithmic) {
    if (nodes.size() == 1) {
        return nodes[0] * (node == 0 ? 0.5 : 1.5);
    }
    const std::size_t right = std::clamp<std::size_t>(node, 1, nodes.size() - 1);
    const double weight = 0.5 + static_cast<double>(node) - static_cast<double>(right);
    return logarithmic ? nodes[right - 1] * std::pow(nodes[right] / nodes[right - 1], weight)
                       : std::lerp(nodes[right - 1], nodes[right], weight);
}

std::string surface_data(const Panel& panel) {
    const Surface& surface = *panel.surface;
    std::string data;
    for (std::size_t j = 0; j < surface.y.size(); ++j) {
        for (std::size_t i = 0; i < surface.x.size(); ++i) {
            if (const double z = surface.z.at(i + surface.x.size() * j); std::isfinite(z)) {
                data += fmt::format(
                    "{:.6g} {:.6g} {:.6g} {:.6g} {:.6g}\n", cell_edge(surface.x, i, panel.log_x),
                    cell_edge(surface.x, i + 1, panel.log_x), cell_edge(surface.y, j, panel.log_y),
                    cell_edge(surface.y, j + 1, panel.log_y), z);
            }
        }
    }
    return data;
}

std::string colour_scale(const Surface& surface) {
    const std::string label = fmt::format("set cblabel {} offset 1\n", gnuplot_text(surface.label));
    if (surface.categories.empty()) {
        return label +
               "set palette defined (0 '#440154', 1 '#3b528b', 2 '#21918c', 3 '#5ec962', "
               "4 '#fde725')\n";
    }
    std::vector<std::string> colours;
    std::vector<std::string> names;
    for (std::size_t place = 0; place < surface.categories.size(); ++place) {
        colours.push_back(
            fmt::format("{0} '{2}', {1} '{2}'", place, place + 1, palette[place % palette.size()]));
        names.push_back(fmt::format("{} {}", gnuplot_text(surface.categories[place]), place));
    }
    return fmt::format(
        "{}set palette defined ({})\nset cbrange [-0.5:{}-0.5]\nset cbtics scale 0 ({})\n"
        "set rmargin 16\n",
        label, fmt::join(colours, ", "), names.size(), fmt::join(names, ", "));
}

std::string_view drawing_style(Style style) {
    switch (style) {
        case Style::dashed:
            return "using 1:2 with lines linewidth 2 dashtype 2";
        case Style::points:
            return "using 1:2 with points pointtype 7 pointsize 0.5";
        case Style::line_and_points:
            return "using 1:2 with linespoints linewidth 2 pointtype 7 pointsize 0.5";
        case Style::steps:
            return "using 1:2 with steps linewidth 2";
        case Style::bars:
            return "using 1:2 with boxes fillstyle transparent solid 0.6 noborder";
        case Style::band:
            return "using 1:2:3 with filledcurves fillstyle transparent solid 0.25 noborder";
        default:
            return "using 1:2 with lines linewidth 2";
    }
}

/// The smallest of 1, 2 or 5 times a power of ten that leaves at most seven steps.
double tic_step(const Limits& limits) {
    const double least = std::abs(limits.high - limits.low) / 7;
    const double power = std::pow(10.0, std::floor(std::log10(least)));
    return power * (least > 5 * power ? 10 : least > 2 * power ? 5 : 2);
}

std::string axis(char name, const std::string& label, bool logarithmic,
                 const std::optional<Limits>& limits, bool tight) {
    std::string script = fmt::format("set {}label {}\n", name, gnuplot_text(label));
    script += logarithmic ? fmt::format("set logscale {}\n", name) : "";
    if (limits) {
        // gnuplot's own choice of up to eleven tics crowds a small panel.
        script += logarithmic ? "" : fmt::format("set {}tics {:g}\n", name, tic_step(*limits));
        return script + fmt::format("set {}range [{}:{}]\n", name, limits->low, limits->high);
    }
    return script + (tight ? fmt::format("set autoscale {}fix\n", name) : "");
}

std::string panel_script(const Panel& panel, std::size_t number) {
    const bool has_surface = panel.surface.has_value();
    const bool has_marks = std::ranges::any_of(panel.series, [](const Series& series) {
        return series.style == Style::points || series.style == Style::bars;
    });
    std::string script = fmt::format(
        "\nreset\nset border 3 linecolor '#555555'\nset tics nomirror out scale 0.6\n"
        "set grid linetype 1 linecolor '#e6e6e6'\nset key below Left reverse samplen 2 width 1 "
        "height 0.8\n"
        "set format '%g'\nset rmargin {}\nset title {}\n{}{}",
        has_surface ? -1 : 4, gnuplot_text(panel.title),
        axis('x', panel.x_label, panel.log_x, panel.x_limits, has_surface || !has_marks),
        axis('y', panel.y_label, panel.log_y, panel.y_limits, has_surface));
    std::vector<std::string> plots;
    if (has_surface) {
        script += fmt::format("{}$cells{} << END\n{}END\n", colour_scale(*panel.surface), number,
                              surface_data(panel));
        plots.push_back(
            fmt::format("$cells{} using 1:3:1:2:3:4:5 with boxxyerror fillstyle solid linecolor "
                        "palette notitle",
                        number));
    }
    for (std::size_t place = 0; place < panel.series.size(); ++place) {
        const Series& series = panel.series[place];
        script += fmt::format("$series{}_{} << END\n{}END\n", number, place, series_data(series));
        plots.push_back(fmt::format(
            "$series{}_{} {} linecolor '{}' title {}", number, place, drawing_style(series.style),
            palette[series.colour.value_or(place) % palette.size()], gnuplot_text(series.label)));
    }
    return fmt::format("{}plot {}\n", script, fmt::join(plots, ", \\\n     "));
}

}  // namespace

std::string to_gnuplot(const Figure& figure) {
    const auto count = static_cast<int>(figure.panels.size());
    const int columns = std::max<int>(1, std::min<int>(figure.columns, count));
    const int rows = (count + columns - 1) / columns;
    const int panel_width = columns == 1 ? 760 : columns == 2 ? 560 : 420;
    const int panel_height = columns == 1 ? 480 : columns == 2 ? 420 : 360;
    std::string script = fmt::format(
        "# To draw it again: gnuplot -d {0}.gp > {0}.svg\nset encoding utf8\n"
        "set terminal svg size {1},{2} font 'Arial,13' noenhanced background 'white'\n"
        "set multiplot layout {3},{4} title {5} font ',16'\n",
        figure.name, columns * panel_width, rows * panel_height + 30, rows, columns,
        gnuplot_text(figure.title));
    for (std::size_t number = 0; number < figure.panels.size(); ++number) {
        script += panel_script(figure.panels[number], number);
    }
    return script + "unset multiplot\n";
}

}  // namespace support
