/// @file
/// Comparative statics: a model's results along a line of one parameter, for each value of another.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <string>
#include <string_view>
#include <vector>

#include "priceq/study/sweep.hpp"

namespace priceq::study {

/// The most points on a line, and the most lines.
inline constexpr int statics_limit = 10'000;

/// How points are spread between the ends of a range, which are both among them.
enum class Spacing {
    even,         ///< At equal distances.
    logarithmic,  ///< At equal ratios. The range must be positive.
};

/// A second parameter, with one line for each of its values.
struct Cases {
    std::string name{};            ///< As the model reads it.
    std::vector<double> values{};  ///< Empty for a single line without a second parameter.
};

/// Settings of comparative statics.
struct StaticsOptions {
    int points = 21;                  ///< On each line.
    Spacing spacing = Spacing::even;  ///< Of the points.
    bool integers = false;            ///< Round the points, and drop those that repeat.
    Cases by{};                       ///< The lines.
    Execution execution{};            ///< Threads, processes and progress.
};

/// A point without an answer.
struct Gap {
    std::size_t line = 0;             ///< Its place in `by.values`.
    std::size_t point = 0;            ///< Its place in `varied`.
    Status status = Status::not_run;  ///< How the solve ended.
    std::string reason{};             ///< What the model said.
};

/// The results along each line.
struct Statics {
    std::vector<double> varied{};             ///< The points.
    std::vector<std::string> result_names{};  ///< Empty if no point was solved.
    /// `[result][line][point]`; NaN at a gap.
    std::vector<std::vector<std::vector<double>>> results{};
    std::vector<Gap> gaps{};  ///< By line, and then by point.

    /// One result along one line. @throws InvalidParameter if there is no such result.
    [[nodiscard]] const std::vector<double>& curve(std::string_view name,
                                                   std::size_t line = 0) const {
        return results[detail::position_of(name, result_names)].at(line);
    }
};

/// The values that `statics` gives the varied parameter. @throws InvalidParameter
[[nodiscard]] inline std::vector<double> points_on(const Range& range,
                                                   const StaticsOptions& options) {
    validate(std::vector{range});
    detail::require("points", options.points, detail::at_least(2).at_most(statics_limit));
    if (options.integers && (std::trunc(range.low) != range.low ||  //
                             std::trunc(range.high) != range.high)) {
        throw InvalidParameter(range.name, "is a count, so its range must end at whole numbers.");
    }
    if (options.spacing == Spacing::logarithmic) {
        detail::require(range.name, range.low, detail::above(0), "Its spacing is logarithmic.");
    }
    std::vector<double> points{range.low};
    for (int point = 1; point + 1 < options.points; ++point) {
        const double fraction = static_cast<double>(point) / (options.points - 1);
        const double value = options.spacing == Spacing::even
                                 ? range.at(fraction)
                                 : range.low * std::pow(range.high / range.low, fraction);
        points.push_back(options.integers ? std::round(value) : value);
    }
    points.push_back(range.high);
    points.erase(std::unique(points.begin(), points.end()), points.end());
    return points;
}

namespace detail {

/// Draws are numbered along each line in turn.
inline void record(Statics& statics, std::size_t lines, const Block& block) {
    const std::size_t points = statics.varied.size();
    agree_on_names(statics.result_names, block.result_names);
    statics.results.resize(statics.result_names.size(),
                           std::vector(lines, std::vector(points, not_a_number())));
    for (const Draw& draw : block.draws) {
        const std::size_t line = draw.index / points;
        const std::size_t point = draw.index % points;
        if (draw.status != Status::converged) {
            statics.gaps.push_back({line, point, draw.status, draw.reason});
        }
        for (std::size_t result = 0; result < draw.results.size(); ++result) {
            statics.results[result][line][point] = draw.results[result];
        }
    }
}

}  // namespace detail

/// Evaluates the model along the range. A point at which it throws SolveError or InvalidParameter
/// is a gap; any other exception ends the study.
/// @throws InvalidParameter; SolveError if cancelled
template <Model M>
[[nodiscard]] Statics statics(const M& model, const Range& range,
                              const StaticsOptions& options = {}) {
    const Cases& by = options.by;
    Statics curves;
    agree(options.execution.processes, [&] {
        curves.varied = points_on(range, options);
        detail::require("by", by.values.size(), detail::at_least(0).at_most(statics_limit));
        validate(options.execution);
        return Fingerprint{{"vary", range.name + detail::listed(curves.varied)},
                           {"by", by.name + detail::listed(by.values)}};
    });
    const std::size_t points = curves.varied.size();
    const std::size_t lines = std::max<std::size_t>(by.values.size(), 1);
    const auto work = [&](std::int64_t index, std::vector<std::string>& result_names) {
        NamedValues at{{range.name, curves.varied[index % points]}};
        if (!by.values.empty()) {
            at.add(by.name, by.values[index / points]);
        }
        return detail::evaluate(model, at, index, result_names);
    };
    detail::run_all(static_cast<std::int64_t>(points * lines), options.execution, work,
                    [&](const Block& block) { detail::record(curves, lines, block); });
    std::ranges::sort(curves.gaps, {},
                      [](const Gap& gap) { return std::pair(gap.line, gap.point); });
    return curves;
}

}  // namespace priceq::study
