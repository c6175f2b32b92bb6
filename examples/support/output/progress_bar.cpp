#include "support/output/progress_bar.hpp"

#include <cmath>
#include <cstdio>

#include <fmt/format.h>
#include <unistd.h>

namespace support {
namespace {

constexpr const char* erase_line = "\r\033[K";

std::string clock_time(double seconds) {
    const std::int64_t whole = std::llround(seconds);
    return whole < 3600 ? fmt::format("{}:{:02}", whole / 60, whole % 60)
                        : fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

}  // namespace

std::string progress_line(const priceq::study::Progress& progress, std::int64_t finished,
                          double seconds) {
    constexpr int width = 30;
    const auto [done, total] = progress;
    std::string line = fmt::format("[{:.<{}}] {}% {}/{}", std::string(width * done / total, '#'),
                                   width, 100 * done / total, done, total);
    if (finished > 0) {
        const double left = static_cast<double>(total - done) / static_cast<double>(finished);
        line += fmt::format(", {} left", clock_time(seconds * left));
    }
    return line;
}

ProgressBar::ProgressBar(bool wanted) : enabled_(wanted && isatty(STDERR_FILENO) != 0) {}

ProgressBar::~ProgressBar() {
    if (drawn_) {
        std::fputs(erase_line, stderr);
    }
}

void ProgressBar::show(const priceq::study::Progress& progress) {
    const std::scoped_lock lock(mutex_);
    if (progress.total != first_seen_.total || progress.done < first_seen_.done) {
        first_seen_ = progress;
        first_seen_at_ = Clock::now();
    }
    if (is_due() && progress.total > 0) {
        const std::chrono::duration<double> elapsed = Clock::now() - first_seen_at_;
        draw(progress_line(progress, progress.done - first_seen_.done, elapsed.count()));
    }
}

void ProgressBar::show(const priceq::Diagnostics& diagnostics) {
    const std::scoped_lock lock(mutex_);
    if (is_due()) {
        const std::chrono::duration<double> elapsed = Clock::now() - start_;
        draw(fmt::format("solving for {}: iteration {}, residual {:.1e}",
                         clock_time(elapsed.count()), diagnostics.iterations,
                         diagnostics.residual));
    }
}

bool ProgressBar::is_due() const {
    return enabled_ && Clock::now() >= next_draw_;
}

void ProgressBar::draw(const std::string& line) {
    std::fputs((erase_line + line).c_str(), stderr);
    drawn_ = true;
    next_draw_ = Clock::now() + std::chrono::milliseconds(90);
}

}  // namespace support
