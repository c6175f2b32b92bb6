/// @file
/// A figure, described apart from the program that draws it.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace support {

enum class Style { line, dashed, points, line_and_points, steps, bars, band };

/// One curve. A NaN leaves a gap.
struct Series {
    std::string label{};  ///< For the legend; empty to leave it out.
    std::vector<double> x{};
    std::vector<double> y{};
    Style style = Style::line;
    std::optional<int> colour{};   ///< A place in the palette; by default, the series' own.
    std::vector<double> y_high{};  ///< The top of a band.
};

/// Coloured cells on a grid, drawn beneath the series.
struct Surface {
    std::string label{};  ///< Of the colour scale.
    std::vector<double> x{};
    std::vector<double> y{};
    std::vector<double> z{};  ///< z[i + x.size() * j] belongs to (x[i], y[j]), as Eigen stores it.
    /// If given, z holds places in this list, and the scale shows the names.
    std::vector<std::string> categories{};
};

struct Limits {
    double low = 0;
    double high = 1;
};

/// One pair of axes. Labels name the unit.
struct Panel {
    std::string title{};
    std::string x_label{};
    std::string y_label{};
    std::vector<Series> series{};
    std::optional<Surface> surface{};
    bool log_x = false;
    bool log_y = false;
    std::optional<Limits> x_limits{};
    std::optional<Limits> y_limits{};
};

struct Figure {
    std::string name{};  ///< The file is NAME.svg.
    std::string title{};
    std::vector<Panel> panels{};
    int columns = 2;  ///< The most panels in a row.
};

}  // namespace support
