/// @file
/// The steps of a sweep: plan its points, restore those already solved, and evaluate the others.
#pragma once

#include <cstdint>
#include <exception>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "priceq/numerics/sobol.hpp"
#include "priceq/study/agreement.hpp"
#include "priceq/study/detail/recording.hpp"

namespace priceq::study::detail {

[[nodiscard]] inline Sweep planned_sweep(const std::vector<Range>& ranges, std::int64_t draws,
                                         std::optional<std::uint64_t> scrambling) {
    const numerics::SobolPoints points(ranges.size(), scrambling);
    Sweep sweep{.ranges = ranges, .status = std::vector(draws, Status::not_run)};
    for (std::size_t place = 0; place < ranges.size(); ++place) {
        std::vector<double>& values = sweep.parameters.emplace_back(draws);
        for (std::uint32_t draw = 0; draw < values.size(); ++draw) {
            values[draw] = ranges[place].at(points.coordinate(draw, place));
        }
    }
    return sweep;
}

[[nodiscard]] inline Fingerprint fingerprint_of(const std::vector<Range>& ranges,
                                                std::int64_t draws,
                                                std::optional<std::uint64_t> scrambling) {
    std::string box;
    for (const Range& range : ranges) {
        box += message(box.empty() ? "" : ",", range.name, "=", range.low, ":", range.high);
    }
    return {{"vary", box},
            {"draws", message(draws)},
            {"scramble", scrambling ? message("with seed ", *scrambling) : "off"}};
}

/// The first process tells the others what it restored. An empty message ends the blocks.
inline void share_restored(Sweep& sweep, const Processes& processes) {
    if (processes.rank == 0) {
        replay(sweep, [&](const Block& block) { processes.all_gather(encode(block)); });
        processes.all_gather({});
        return;
    }
    for (std::string bytes; !(bytes = processes.all_gather({}).front()).empty();) {
        record(sweep, decode(bytes));
    }
}

struct AbandonOnException {
    Sink* sink;
    int exceptions_before = std::uncaught_exceptions();

    ~AbandonOnException() {
        if (sink != nullptr && std::uncaught_exceptions() > exceptions_before) {
            sink->abandon();
        }
    }
};

/// Runs a step on the first process's sink. If it fails there, it fails everywhere.
template <class Step>
void with_sink(Sink* sink, const Processes& processes, const Step& step) {
    agree(processes, [&] {
        if (sink != nullptr) {
            step(*sink);
        }
        return Fingerprint{};
    });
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

}  // namespace priceq::study::detail
