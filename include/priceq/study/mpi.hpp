/// @file
/// Spreads a study over the ranks of an MPI communicator. The only header that needs MPI.
#pragma once

#include <cstddef>
#include <numeric>
#include <string>
#include <vector>

#include <mpi.h>

#include "priceq/study/execution.hpp"

namespace priceq::study {

/// The value for `Execution::processes`. Start MPI first, with `MPI_THREAD_FUNNELED` or more: only
/// the thread that calls the study communicates.
[[nodiscard]] inline Processes mpi_processes(MPI_Comm communicator = MPI_COMM_WORLD) {
    Processes processes;
    MPI_Comm_rank(communicator, &processes.rank);
    MPI_Comm_size(communicator, &processes.size);
    processes.all_gather = [communicator, size = processes.size](const std::string& own) {
        const auto own_length = static_cast<int>(own.size());
        std::vector<int> lengths(size);
        MPI_Allgather(&own_length, 1, MPI_INT, lengths.data(), 1, MPI_INT, communicator);
        std::vector<int> starts(size);
        std::exclusive_scan(lengths.begin(), lengths.end(), starts.begin(), 0);
        std::string joined(static_cast<std::size_t>(starts.back()) + lengths.back(), '\0');
        MPI_Allgatherv(own.data(), own_length, MPI_BYTE, joined.data(), lengths.data(),
                       starts.data(), MPI_BYTE, communicator);
        std::vector<std::string> messages(size);
        for (int rank = 0; rank < size; ++rank) {
            messages[rank] = joined.substr(starts[rank], lengths[rank]);
        }
        return messages;
    };
    return processes;
}

}  // namespace priceq::study
