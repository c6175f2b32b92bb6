/// @file
/// One line of progress on standard error: on a terminal only, and after a second of work.
#pragma once

#include <chrono>
#include <cstdint>
#include <mutex>
#include <string>

#include "priceq/core/diagnostics.hpp"
#include "priceq/study/execution.hpp"

namespace support {

/// "[#####.....] 50% 512/1024, 1:05 left", given the draws finished in the last `seconds`.
[[nodiscard]] std::string progress_line(const priceq::study::Progress& progress,
                                        std::int64_t finished, double seconds);

class ProgressBar {
public:
    explicit ProgressBar(bool wanted);
    ProgressBar(const ProgressBar&) = delete;
    ProgressBar& operator=(const ProgressBar&) = delete;
    /// Erases the line.
    ~ProgressBar();

    /// A study knows its length, so it gets a bar and the time remaining.
    void show(const priceq::study::Progress& progress);
    /// A solver does not, so it gets its residual.
    void show(const priceq::Diagnostics& diagnostics);

private:
    using Clock = std::chrono::steady_clock;

    [[nodiscard]] bool is_due() const;
    void draw(const std::string& line);

    bool enabled_;
    bool drawn_ = false;
    std::mutex mutex_;
    Clock::time_point start_ = Clock::now();
    Clock::time_point next_draw_ = start_ + std::chrono::seconds(1);
    // The rate is measured from here, so that draws restored from a checkpoint do not count.
    priceq::study::Progress first_seen_{};
    Clock::time_point first_seen_at_{};
};

}  // namespace support
