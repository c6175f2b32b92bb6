/// @file
/// Parallel loops whose results do not depend on the number of threads.
///
/// Each index must write only its own output. To sum, keep one partial sum per block and add
/// them in order afterwards. Without OpenMP the loops run on the calling thread.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <exception>
#include <mutex>

#ifdef _OPENMP
#include <omp.h>
#endif

#include "priceq/core/detail/checks.hpp"

namespace priceq {

/// The value of a `threads` option that uses every core.
inline constexpr int all_cores = 0;

/// The most threads that may be asked for.
inline constexpr int thread_limit = 1024;

namespace detail {

inline void validate_threads(int threads) {
    require("threads", threads, at_least(0).at_most(thread_limit), "Zero uses every core.");
}

/// How many threads a loop will get: one inside another parallel loop, or without OpenMP.
[[nodiscard]] inline int thread_count([[maybe_unused]] int threads) {
#ifdef _OPENMP
    if (omp_in_parallel() == 0) {
        return threads == all_cores ? std::min<int>(omp_get_max_threads(), thread_limit) : threads;
    }
#endif
    return 1;
}

}  // namespace detail

/// Calls `body(index)` for each index in [0, count). If some calls throw, the exception of the
/// lowest index is rethrown, as in a serial loop.
template <std::invocable<std::ptrdiff_t> Body>
void parallel_for(std::ptrdiff_t count, int threads, const Body& body) {
    const auto team =
        static_cast<int>(std::min<std::ptrdiff_t>(detail::thread_count(threads), count));
    std::mutex guard;
    std::exception_ptr error;
    std::ptrdiff_t error_index = count;
    // One loop serves every team size: a second copy could be compiled to round differently.
#ifdef _OPENMP
#pragma omp parallel for schedule(dynamic) num_threads(team > 1 ? team : 1) if (team > 1)
#else
    static_cast<void>(team);
#endif
    for (std::ptrdiff_t index = 0; index < count; ++index) {
        try {
            body(index);
        } catch (...) {
            const std::scoped_lock lock(guard);
            if (index < error_index) {
                error_index = index;
                error = std::current_exception();
            }
        }
    }
    if (error) {
        std::rethrow_exception(error);
    }
}

/// Calls `body(first, size)` on consecutive blocks that cover [0, count). Their boundaries depend
/// on `block_size` alone, because Eigen rounds a block's vectorised part and its tail differently.
template <std::invocable<std::ptrdiff_t, std::ptrdiff_t> Body>
void parallel_blocks(std::ptrdiff_t count, std::ptrdiff_t block_size, int threads,
                     const Body& body) {
    parallel_for((count + block_size - 1) / block_size, threads, [&](std::ptrdiff_t block) {
        const std::ptrdiff_t first = block * block_size;
        body(first, std::min<std::ptrdiff_t>(block_size, count - first));
    });
}

}  // namespace priceq
