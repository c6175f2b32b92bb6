/// @file
/// Runs independent draws on threads and processes, and hands them over as they finish.
///
/// Workers drop each finished draw in a mailbox. Ten times a second the calling thread empties it,
/// swaps its contents with the other processes and passes everything on. Only that thread talks to
/// other processes, files or the user.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "priceq/core/random.hpp"
#include "priceq/study/detail/shared_errors.hpp"
#include "priceq/study/execution.hpp"

namespace priceq::study::detail {

/// Computes the draw with this index, and sets the names of its results if they have any.
using Work = std::function<Draw(std::int64_t index, std::vector<std::string>& result_names)>;
using Collect = std::function<void(const Block&)>;

class Scheduler {
public:
    /// @param pending the indices still to do, out of `total`; the same in every process.
    Scheduler(std::vector<std::int64_t> pending, std::int64_t total, const Execution& execution,
              Work work, Collect collect)
        : pending_(std::move(pending)),
          progress_{total - std::ssize(pending_), total},
          execution_(execution),
          work_(std::move(work)),
          collect_(std::move(collect)) {
        validate_threads(execution.threads);
    }

    /// Returns when every process has every draw; rethrows the first error after saving the rest.
    void run() {
        [[maybe_unused]] const int workers = thread_count(execution_.threads);
#ifdef _OPENMP
        // The extra thread sleeps between rounds, so a slow draw never holds up a checkpoint.
        const bool alone = workers == 1 && execution_.processes.size == 1;
#pragma omp parallel num_threads(alone ? 1 : workers + 1)
        {
            omp_set_num_threads(1);  // A model's own loops stay on the thread of their draw.
            // If OpenMP grants no thread to spare, the calling one works too.
            const int others = omp_get_num_threads() - 1;
            play_part(omp_get_thread_num(), others, others < workers);
        }
#else
        play_part(0, 0, true);
#endif
        if (error_) {
            std::rethrow_exception(error_);
        }
    }

private:
    using Clock = std::chrono::steady_clock;
    static constexpr std::chrono::milliseconds round_length{100};

    void play_part(int thread, int workers, bool caller_works) {
        if (thread > 0) {
            while (do_next()) {
            }
            const std::scoped_lock lock(mutex_);
            ++idle_workers_;
            worker_finished_.notify_one();
            return;
        }
        for (bool last_round = false; !last_round;) {
            const bool only_waits = !caller_works || work_for_a_round();
            last_round = finish_round(only_waits && wait_for_a_round(workers));
        }
    }

    /// Returns whether no draw is left to start.
    bool work_for_a_round() {
        for (const auto end = Clock::now() + round_length; Clock::now() < end;) {
            if (!do_next()) {
                return true;
            }
        }
        return false;
    }

    /// Returns whether the workers have finished.
    bool wait_for_a_round(int workers) {
        std::unique_lock lock(mutex_);
        return worker_finished_.wait_for(lock, round_length,
                                         [&] { return idle_workers_ == workers; });
    }

    /// Each process takes one index from each group, at a pseudo-random place: a fixed stride
    /// through Sobol points would give a process one half of a range, perhaps the slow half.
    bool do_next() {
        const Processes& processes = execution_.processes;
        const std::uint64_t group = next_group_++;
        const auto size = static_cast<std::uint64_t>(processes.size);
        if (stopping_ || group * size >= pending_.size()) {
            return false;
        }
        const std::uint64_t place =
            group * size + (RandomStream(0, group)() % size + processes.rank) % size;
        if (place < pending_.size()) {
            guarded([&] {
                std::vector<std::string> names;
                Draw draw = work_(pending_[place], names);
                const std::scoped_lock lock(mutex_);
                agree_on_names(mailbox_.result_names, names);
                mailbox_.draws.push_back(std::move(draw));
            });
        }
        return true;
    }

    /// Returns whether every process has nothing left to do.
    bool finish_round(bool idle) {
        Block block;
        {
            const std::scoped_lock lock(mutex_);
            std::swap(block, mailbox_);
        }
        if (execution_.processes.size == 1) {
            guarded([&] { hand_over(block); });
        } else {
            // If the exchange itself throws, the other processes are gone and none is waited for.
            guarded([&] { idle = exchange(block, idle); });
        }
        guarded([&] {
            if (execution_.on_progress && !execution_.on_progress(progress_) && !idle) {
                throw_stopped("The progress callback cancelled the study.");
            }
        });
        return idle;
    }

    bool exchange(const Block& block, bool idle) {
        // A process counts as idle only once it has no draws to send, so that the last round
        // carries nothing but the news of an error in the one before.
        Encoder own;
        own.word(idle && block.draws.empty() ? 1 : 0);
        {
            const std::scoped_lock lock(mutex_);
            own.text(encode_error(error_));
        }
        const std::vector<std::string> posted =
            execution_.processes.all_gather(own.bytes + encode(block));
        bool all_idle = true;
        for (std::size_t rank = 0; rank < posted.size(); ++rank) {
            Decoder in{posted[rank]};
            all_idle = in.word() != 0 && all_idle;
            const std::string_view failure = in.text();
            guarded([&] { hand_over(decode(in.bytes)); });
            if (!failure.empty()) {
                guarded([&] { throw_from_rank(rank, failure); });
            }
        }
        return all_idle;
    }

    void hand_over(const Block& block) {
        if (!block.draws.empty()) {
            collect_(block);
            progress_.done += std::ssize(block.draws);
        }
    }

    /// An exception may not leave a thread, nor leave the other processes waiting.
    template <class Step>
    void guarded(const Step& step) {
        try {
            step();
        } catch (...) {
            const std::scoped_lock lock(mutex_);
            if (!error_) {
                error_ = std::current_exception();
            }
            stopping_ = true;
        }
    }

    std::vector<std::int64_t> pending_;
    Progress progress_;
    const Execution& execution_;
    Work work_;
    Collect collect_;
    std::atomic<std::uint64_t> next_group_{0};
    std::atomic<bool> stopping_{false};
    std::mutex mutex_;  // guards the members below
    std::condition_variable worker_finished_;
    Block mailbox_;
    int idle_workers_ = 0;
    std::exception_ptr error_;
};

/// Runs draws 0 to `count - 1`.
inline void run_all(std::int64_t count, const Execution& execution, Work work, Collect collect) {
    std::vector<std::int64_t> indices(count);
    std::iota(indices.begin(), indices.end(), std::int64_t{0});
    Scheduler(std::move(indices), count, execution, std::move(work), std::move(collect)).run();
}

}  // namespace priceq::study::detail
