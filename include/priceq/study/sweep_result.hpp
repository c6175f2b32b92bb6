/// @file
/// The draws of a sweep, column by column.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "priceq/core/number.hpp"
#include "priceq/study/named_values.hpp"
#include "priceq/study/range.hpp"
#include "priceq/study/sink.hpp"

namespace priceq::study {

/// The draws that ended without an answer in one way.
struct Failure {
    Status status = Status::not_run;
    std::int64_t count = 0;
    std::int64_t first_draw = 0;
    std::string reason{};  ///< What the model said at `first_draw`.
};

/// Every draw's parameters, status and results.
struct Sweep {
    std::vector<Range> ranges{};
    std::vector<std::string> result_names{};        ///< Empty if no draw was solved.
    std::vector<std::vector<double>> parameters{};  ///< [range][draw]
    std::vector<std::vector<double>> results{};     ///< [result][draw]; NaN unless solved.
    std::vector<Status> status{};                   ///< [draw]
    std::int64_t solved = 0;
    std::int64_t no_equilibrium = 0;
    std::int64_t failed = 0;          ///< Neither of the above.
    std::vector<Failure> failures{};  ///< By status, `no_equilibrium` included.

    /// The parameters of one draw, as the model received them.
    [[nodiscard]] NamedValues parameters_of(std::int64_t draw) const {
        NamedValues point;
        for (std::size_t place = 0; place < ranges.size(); ++place) {
            point.add(ranges[place].name, parameters[place][draw]);
        }
        return point;
    }

    /// One result over all draws. @throws InvalidParameter if there is no such result.
    [[nodiscard]] const std::vector<double>& result(std::string_view name) const {
        return results[detail::position_of(name, result_names)];
    }
};

namespace detail {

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

inline void record(Sweep& sweep, const Block& block) {
    agree_on_names(sweep.result_names, block.result_names);
    while (sweep.results.size() < sweep.result_names.size()) {
        sweep.results.emplace_back(sweep.status.size(), not_a_number());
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

}  // namespace detail
}  // namespace priceq::study
