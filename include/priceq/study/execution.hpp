/// @file
/// Where a study's draws run. No choice made here changes a result.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "priceq/core/parallel.hpp"

/// Studies over any model: sweeps, comparative statics, calibration and replications.
namespace priceq::study {

namespace detail {
using namespace priceq::detail;
}

/// How far a study has come, over all processes.
struct Progress {
    std::int64_t done = 0;   ///< Draws finished.
    std::int64_t total = 0;  ///< Draws in all.
};

/// The processes that share a study; by default, this one alone. See study/mpi.hpp.
struct Processes {
    int rank = 0;  ///< This one, counted from zero.
    int size = 1;  ///< How many there are.
    /// Called by every process together; returns all their messages in order of rank.
    std::function<std::vector<std::string>(const std::string&)> all_gather{};
};

/// Threads, processes and progress. Every process must make the same call, and gets the whole
/// result.
struct Execution {
    int threads = all_cores;  ///< In each process.
    Processes processes{};    ///< Who shares the draws.
    /// Called about ten times a second on the calling thread. Return false to cancel.
    std::function<bool(const Progress&)> on_progress{};
};

/// Throws InvalidParameter if the number of threads is outside its range.
inline void validate(const Execution& execution) {
    detail::validate_threads(execution.threads);
}

}  // namespace priceq::study
