/// @file
/// Solves a model at Sobol points in a box of parameters.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "priceq/study/detail/scheduler.hpp"
#include "priceq/study/detail/sweep_steps.hpp"
#include "priceq/study/sweep_result.hpp"

namespace priceq::study {

/// The most draws in a sweep. Each keeps 8 bytes in memory for every parameter and result.
inline constexpr std::int64_t draw_limit = std::int64_t{1} << 24;

/// Settings of a sweep. Draw i depends on i, `scramble` and `seed` alone.
struct SweepOptions {
    std::int64_t draws = 1024;  ///< Sobol points.
    bool scramble = false;      ///< Randomise the points, keeping them evenly spread.
    std::uint64_t seed = 1;     ///< Of the scrambling.
    Execution execution{};      ///< Threads, processes and progress.
    Sink* sink = nullptr;  ///< Keeps finished draws and restores earlier ones; see CheckpointFile.
};

/// Throws InvalidParameter for the first option outside its range.
inline void validate(const SweepOptions& options) {
    detail::require("draws", options.draws, detail::at_least(1).at_most(draw_limit));
    validate(options.execution);
}

/// Evaluates the model at `options.draws` points of the box. A draw without an answer is counted
/// and left out; any exception but SolveError and InvalidParameter ends the sweep.
/// @throws InvalidParameter; SolveError if cancelled; whatever the sink throws
template <Model M>
[[nodiscard]] Sweep sweep(const M& model, const std::vector<Range>& ranges,
                          const SweepOptions& options = {}) {
    const Processes& processes = options.execution.processes;
    const auto scrambling = options.scramble ? std::optional(options.seed) : std::nullopt;
    const Fingerprint settings = detail::fingerprint_of(ranges, options.draws, scrambling);
    Sweep draws;
    agree(processes, [&] {
        validate(ranges);
        validate(options);
        draws = detail::planned_sweep(ranges, options.draws, scrambling);
        return Fingerprint(settings);
    });
    Sink* const sink = processes.rank == 0 ? options.sink : nullptr;
    const detail::AbandonOnException guard{sink};
    detail::with_sink(sink, processes, [&](Sink& store) {
        store.open(settings, [&](const Block& block) { detail::record(draws, block); });
    });
    if (processes.size > 1) {
        detail::share_restored(draws, processes);
    }
    std::vector<std::string> names;
    const auto work = [&](std::int64_t index, std::vector<std::string>& result_names) {
        return detail::evaluate(model, draws.parameters_of(index), index, result_names);
    };
    const auto collect = [&](const Block& block) {
        detail::agree_on_names(names, block.result_names);
        detail::record(draws, block);
        if (sink != nullptr) {
            sink->save(block);
        }
    };
    detail::Scheduler(detail::pending_draws(draws), options.draws, options.execution, work, collect)
        .run();
    detail::with_sink(sink, processes, [&](Sink& store) {
        store.close([&](const BlockReader& reader) { detail::replay(draws, reader); });
    });
    return draws;
}

}  // namespace priceq::study
