/// @file
/// Solves a model at Sobol points in a box of parameters.
#pragma once

#include <cstdint>
#include <exception>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "priceq/numerics/sobol.hpp"
#include "priceq/study/detail/scheduler.hpp"
#include "priceq/study/sweep_result.hpp"

namespace priceq::study {

/// The most draws in a sweep. Each keeps 8 bytes in memory for every parameter and result.
inline constexpr std::int64_t draw_limit = std::int64_t{1} << 24;

/// Settings of a sweep. Draw i depends on i, `scramble` and `seed` alone.
struct SweepOptions {
    std::int64_t draws = 1024;
    bool scramble = false;   ///< Randomise the points, keeping them evenly spread.
    std::uint64_t seed = 1;  ///< Of the scrambling.
    Execution execution{};
    Sink* sink = nullptr;  ///< Keeps finished draws and restores earlier ones; see CheckpointFile.
};

/// Throws InvalidParameter for the first option outside its range.
inline void validate(const SweepOptions& options) {
    detail::require("draws", options.draws, detail::at_least(1).at_most(draw_limit));
    detail::validate_threads(options.execution.threads);
}

namespace detail {

[[nodiscard]] inline Sweep planned_sweep(const std::vector<Range>& ranges,
                                         const SweepOptions& options) {
    const numerics::SobolPoints points(
        ranges.size(), options.scramble ? std::optional(options.seed) : std::nullopt);
    Sweep sweep{.ranges = ranges, .status = std::vector(options.draws, Status::not_run)};
    for (std::size_t place = 0; place < ranges.size(); ++place) {
        std::vector<double>& values = sweep.parameters.emplace_back(options.draws);
        for (std::uint32_t draw = 0; draw < values.size(); ++draw) {
            values[draw] = ranges[place].at(points.coordinate(draw, place));
        }
    }
    return sweep;
}

[[nodiscard]] inline Fingerprint fingerprint_of(const std::vector<Range>& ranges,
                                                const SweepOptions& options) {
    std::string box;
    for (const Range& range : ranges) {
        box += message(box.empty() ? "" : ",", range.name, "=", range.low, ":", range.high);
    }
    return {{"vary", box},
            {"draws", message(options.draws)},
            {"scramble", options.scramble ? message("with seed ", options.seed) : "off"}};
}

/// The first process tells the others what it restored, or that it could not.
inline void share_restored(Sweep& sweep, const Processes& processes, bool failed) {
    const std::string finished = "f";
    const std::string stopped = "s";  // Both are shorter than any block.
    if (processes.rank == 0) {
        if (!failed) {
            replay(sweep, [&](const Block& block) { processes.all_gather(encode(block)); });
        }
        processes.all_gather(failed ? stopped : finished);
        return;
    }
    for (std::string bytes; (bytes = processes.all_gather({}).front()) != finished;) {
        if (bytes == stopped) {
            throw_stopped("Another process stopped the study.");
        }
        record(sweep, decode(bytes));
    }
}

inline void restore(Sweep& sweep, Sink* sink, const SweepOptions& options) {
    std::exception_ptr error;
    try {
        if (sink != nullptr) {
            sink->open(fingerprint_of(sweep.ranges, options),
                       [&](const Block& block) { record(sweep, block); });
        }
    } catch (...) {
        error = std::current_exception();
    }
    if (options.execution.processes.size > 1) {
        share_restored(sweep, options.execution.processes, error != nullptr);
    }
    if (error) {
        std::rethrow_exception(error);
    }
}

[[nodiscard]] inline std::vector<std::int64_t> pending_draws(const Sweep& sweep) {
    std::vector<std::int64_t> pending;
    for (std::int64_t draw = 0; draw < std::ssize(sweep.status); ++draw) {
        if (sweep.status[draw] == Status::not_run) {
            pending.push_back(draw);
        }
    }
    return pending;
}

/// The model's results at a point, or its reason for having none.
template <Model M>
[[nodiscard]] Draw evaluate(const M& model, const NamedValues& point, std::int64_t index,
                            std::vector<std::string>& result_names) {
    try {
        NamedValues results = model(point);
        result_names = std::move(results.names);
        return {index, Status::converged, std::move(results.values)};
    } catch (const SolveError& error) {
        return {index, error.diagnostics().status, {}, error.what()};
    } catch (const InvalidParameter& error) {
        return {index, Status::invalid_parameter, {}, error.what()};
    }
}

}  // namespace detail

/// Evaluates the model at `options.draws` points of the box. A draw without an answer is counted
/// and left out; any exception but SolveError and InvalidParameter ends the sweep.
/// @throws InvalidParameter; SolveError if cancelled; whatever the sink throws
template <Model M>
[[nodiscard]] Sweep sweep(const M& model, const std::vector<Range>& ranges,
                          const SweepOptions& options = {}) {
    validate(ranges);
    validate(options);
    Sink* const sink = options.execution.processes.rank == 0 ? options.sink : nullptr;
    Sweep draws = detail::planned_sweep(ranges, options);
    detail::restore(draws, sink, options);
    const auto work = [&](std::int64_t index, std::vector<std::string>& result_names) {
        return detail::evaluate(model, draws.parameters_of(index), index, result_names);
    };
    const auto collect = [&](const Block& block) {
        detail::record(draws, block);
        if (sink != nullptr) {
            sink->save(block);
        }
    };
    detail::Scheduler(detail::pending_draws(draws), options.draws, options.execution, work, collect)
        .run();
    if (sink != nullptr) {
        sink->close([&](const BlockReader& reader) { detail::replay(draws, reader); });
    }
    return draws;
}

}  // namespace priceq::study
