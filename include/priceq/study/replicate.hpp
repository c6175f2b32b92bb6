/// @file
/// Bootstraps and Monte Carlo runs: many replications of one computation.
#pragma once

#include <concepts>
#include <cstdint>
#include <string>
#include <vector>

#include "priceq/core/detail/eigen.hpp"
#include "priceq/study/agreement.hpp"
#include "priceq/study/detail/scheduler.hpp"

namespace priceq::study {

/// The most replications that one call may make.
inline constexpr std::int64_t replication_limit = 10'000'000;

/// Statistics from a replication's index. Called from several threads at once; take random
/// numbers from `RandomStream(seed, index)`.
template <class R>
concept Replication = requires(const R& replication, std::int64_t index) {
    { replication(index) } -> std::convertible_to<Eigen::VectorXd>;
};

/// Runs replications 0 to `replications - 1` and returns one row for each. An exception in any of
/// them ends the run, so a replication that may fail should return NaN or a flag instead.
/// @throws InvalidParameter; SolveError if cancelled
template <Replication R>
[[nodiscard]] Eigen::MatrixXd replicate(std::int64_t replications, const R& replication,
                                        const Execution& execution = {}) {
    agree(execution.processes, [&] {
        detail::require("replications", replications,
                        detail::at_least(1).at_most(replication_limit));
        validate(execution);
        return Fingerprint{{"replications", detail::message(replications)}};
    });
    const auto work = [&](std::int64_t index, std::vector<std::string>& /*names*/) {
        const Eigen::VectorXd row = replication(index);
        return Draw{index, Status::converged, {row.data(), row.data() + row.size()}};
    };
    Eigen::MatrixXd rows;
    const auto collect = [&](const Block& block) {
        for (const Draw& draw : block.draws) {
            if (rows.rows() == 0) {
                rows.resize(replications, std::ssize(draw.results));
            }
            if (std::ssize(draw.results) != rows.cols()) {
                throw InvalidParameter("replication", "must return the same length every time.");
            }
            rows.row(draw.index) = Eigen::RowVectorXd::Map(draw.results.data(), rows.cols());
        }
    };
    detail::run_all(replications, execution, work, collect);
    return rows;
}

}  // namespace priceq::study
