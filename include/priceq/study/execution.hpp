/// @file
/// Where a study's draws run. No choice made here changes a result.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "priceq/core/parallel.hpp"

namespace priceq::study {

namespace detail {
using namespace priceq::detail;
}

/// How far a study has come, over all processes.
struct Progress {
    std::int64_t done = 0;
    std::int64_t total = 0;
};

/// The processes that share a study; by default, this one alone. See study/mpi.hpp.
struct Processes {
    int rank = 0;
    int size = 1;
    /// Called by every process together; returns all their messages in order of rank.
    std::function<std::vector<std::string>(const std::string&)> all_gather{};
};

/// Threads, processes and progress. Every process must make the same call, and gets the whole
/// result.
struct Execution {
    int threads = all_cores;  ///< In each process.
    Processes processes{};
    /// Called about ten times a second on the calling thread. Return false to cancel.
    std::function<bool(const Progress&)> on_progress{};
};

}  // namespace priceq::study
