/// @file
/// Ends all the MPI ranks of a run together, wherever one of them fails.
///
/// A rank that has finished, well or badly, keeps answering the others' gathers with its outcome.
/// A rank still at work finds that answer at its next gather, and stops too.
#pragma once

#include <stdexcept>
#include <string>
#include <utility>

#include "priceq/study/execution.hpp"
#include "priceq/study/sink.hpp"

#include "support/flags/flags.hpp"

namespace support {

enum ExitStatus { success = 0, cannot_write_file = 1, invalid_input = 2, no_convergence = 3 };

struct Outcome {
    ExitStatus status = success;
    std::string message{};
    bool interrupted = false;  ///< By another rank, which knows the cause.
};

/// Thrown by a gather in which another rank no longer takes part.
struct RankLeft : std::runtime_error {
    RankLeft() : std::runtime_error("another rank has ended.") {}
};

class Ranks {
public:
    explicit Ranks(priceq::study::Processes launched) : launched_(std::move(launched)) {}

    /// For studies. Their gathers may throw RankLeft.
    [[nodiscard]] priceq::study::Processes processes() const;

    /// Waits for the others, and returns the failure of the lowest rank that has one.
    [[nodiscard]] Outcome finish(const Outcome& own) const;

private:
    priceq::study::Processes launched_;
};

/// What all ranks must have in common. A file counts by its contents, since its path may differ.
[[nodiscard]] priceq::study::Fingerprint settings_to_share(const Flags& flags);

}  // namespace support
