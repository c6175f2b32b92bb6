/// @file
/// Chooses parameters to match moments: a Sobol search over a box, then bounded least squares from
/// the best draws. It minimises
///
///     distance = sum over targets of (moment / target - 1)^2
///
/// with the model's exact derivatives if it offers them, and otherwise with differences. Moments
/// may be simulated, if every solve uses the same random numbers.
#pragma once

#include <functional>
#include <vector>

#include "priceq/study/agreement.hpp"
#include "priceq/study/calibration.hpp"
#include "priceq/study/derivatives.hpp"
#include "priceq/study/detail/moment_search.hpp"
#include "priceq/study/detail/sensitivity.hpp"

namespace priceq::study {

/// Like `calibrate`, but a search that found nothing or did not converge comes back as a status.
template <Model M>
[[nodiscard]] Calibration try_calibrate(const M& model, const std::vector<Range>& ranges,
                                        const NamedValues& targets,
                                        const CalibrationOptions& options = {}) {
    using namespace detail;
    agree(options.search.execution.processes, [&] {
        validate_targets(targets);
        validate(options);
        return fingerprint_of(targets, options);
    });
    MomentProblem problem{{std::cref(model)}, ranges, targets, options.search.draws};
    if constexpr (OffersDerivatives<M>) {
        if (has_derivatives(model)) {
            problem.model.derivatives = [&](const NamedValues& at) {
                return model.derivatives(at);
            };
        }
    }
    const Sweep search = sweep(problem.model.results, ranges, options.search);
    const std::vector<Eigen::VectorXd> starts = best_draws(search, targets, options.starts);
    Calibration result;
    if (starts.empty()) {
        explain_empty_search(search, result.diagnostics);
    } else if (const CheckedFit best = best_fit(problem, starts, options);
               best.diagnostics.converged()) {
        result.diagnostics = best.diagnostics;
        describe_fit(problem, best.unit, result);
        describe_identification(problem, best.slopes, best.rough, options.identification_tolerance,
                                result);
        warn_about_fit(result);
    } else {
        result.diagnostics = best.diagnostics;
    }
    result.evaluations = problem.solves;
    return result;
}

/// Minimises the sum of squared relative errors of the targeted results over the box. Converging
/// means reaching a minimum; read `distance` to see whether the targets are met.
/// @throws InvalidParameter, SolveError
template <Model M>
[[nodiscard]] Calibration calibrate(const M& model, const std::vector<Range>& ranges,
                                    const NamedValues& targets,
                                    const CalibrationOptions& options = {}) {
    return detail::converged_or_throw(try_calibrate(model, ranges, targets, options));
}

}  // namespace priceq::study
