/// @file
/// Puts finished draws into a sweep, and takes them out again.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "priceq/study/detail/encoding.hpp"
#include "priceq/study/sweep_result.hpp"

namespace priceq::study::detail {

/// Keeps the lowest draw's reason, so that the order of arrival leaves no trace.
inline void record_failure(Sweep& sweep, const Draw& draw) {
    ++(draw.status == Status::no_equilibrium ? sweep.no_equilibrium : sweep.failed);
    auto failure = std::ranges::lower_bound(sweep.failures, draw.status, {}, &Failure::status);
    if (failure == sweep.failures.end() || failure->status != draw.status) {
        failure = sweep.failures.insert(failure, {draw.status, 0, draw.index, draw.reason});
    }
    ++failure->count;
    if (draw.index < failure->first_draw) {
        failure->first_draw = draw.index;
        failure->reason = draw.reason;
    }
}

[[nodiscard]] inline bool holds_all(const std::vector<std::string>& names,
                                    const std::vector<std::string>& wanted) {
    return std::ranges::all_of(
        wanted, [&](const std::string& name) { return std::ranges::count(names, name) > 0; });
}

/// Gives the sweep these results, in this order. Draws solved so far lack the new ones.
inline void widen(Sweep& sweep, const std::vector<std::string>& names) {
    if (!holds_all(names, sweep.result_names)) {
        throw InvalidParameter("sink", message("holds the results ", listed(sweep.result_names),
                                               ", but the model gives ", listed(names), "."));
    }
    std::vector<std::vector<double>> results;
    for (const std::string& name : names) {
        if (holds_all(sweep.result_names, {name})) {
            results.push_back(std::move(sweep.results[position_of(name, sweep.result_names)]));
            continue;
        }
        results.emplace_back(sweep.status.size(), not_a_number());
        if (sweep.solved > 0) {
            sweep.added_results.push_back(name);
        }
    }
    sweep.result_names = names;
    sweep.results = std::move(results);
}

/// Blocks come in order of age, and a later one may have more results: a later model made it.
inline void record(Sweep& sweep, const Block& block) {
    if (!block.result_names.empty() && block.result_names != sweep.result_names) {
        widen(sweep, block.result_names);
    }
    for (const Draw& draw : block.draws) {
        const bool solved = draw.status == Status::converged;
        if (draw.index < 0 || draw.index >= std::ssize(sweep.status) ||
            (solved && draw.results.size() != sweep.results.size())) {
            throw InvalidParameter("sink", "holds draws that do not belong to this sweep.");
        }
        if (sweep.status[draw.index] != Status::not_run) {
            continue;
        }
        sweep.status[draw.index] = draw.status;
        if (!solved) {
            record_failure(sweep, draw);
            continue;
        }
        ++sweep.solved;
        for (std::size_t place = 0; place < draw.results.size(); ++place) {
            sweep.results[place][draw.index] = draw.results[place];
        }
    }
}

[[nodiscard]] inline Draw recorded_draw(const Sweep& sweep, std::int64_t index) {
    Draw draw{index, sweep.status[index]};
    if (draw.status == Status::converged) {
        for (const std::vector<double>& result : sweep.results) {
            draw.results.push_back(result[index]);
        }
    }
    const auto failure = std::ranges::find(sweep.failures, index, &Failure::first_draw);
    if (failure != sweep.failures.end()) {
        draw.reason = failure->reason;
    }
    return draw;
}

/// The inverse of `record`: the finished draws in order, in blocks of a fixed size.
inline void replay(const Sweep& sweep, const BlockReader& reader) {
    constexpr std::size_t block_size = 4096;
    Block block{sweep.result_names};
    for (std::int64_t index = 0; index < std::ssize(sweep.status); ++index) {
        if (sweep.status[index] != Status::not_run) {
            block.draws.push_back(recorded_draw(sweep, index));
        }
        if (block.draws.size() == block_size) {
            reader(block);
            block.draws.clear();
        }
    }
    if (!block.draws.empty()) {
        reader(block);
    }
}

}  // namespace priceq::study::detail
