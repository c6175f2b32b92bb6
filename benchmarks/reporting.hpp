/// @file
/// What a benchmark tells the driver besides its time.
#pragma once

#include <string>

#include <benchmark/benchmark.h>

namespace reporting {

/// The peer must report the same number under the same name.
inline void answer(benchmark::State& state, const std::string& name, double value) {
    state.counters["answer:" + name] = value;
}

/// For a loop whose every pass does this many solves or draws. The time shown is for one.
inline void items(benchmark::State& state, double count) {
    state.counters["items"] = count;
}

}  // namespace reporting
