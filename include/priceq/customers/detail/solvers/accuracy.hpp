/// @file
/// Estimates what the productivity grid and the size cap cost, from solves that change each.
///
/// A second Rouwenhorst chain could err as much as the first, and hide the error. So the grid is
/// compared with a much finer smooth one, which stands for the diffusion. Second moments of prices
/// are compared with that finer chain uncorrected too, to see how fast their spikes grow.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "priceq/customers/detail/solvers/grid.hpp"
#include "priceq/numerics/detail/refinement.hpp"

namespace priceq::customers::detail {

/// A solve, as the estimates see it.
struct Trial {
    Headlines results{};              ///< Empty after a failure.
    std::vector<Solution> regimes{};  ///< The economies behind them.
    Status status = Status::not_run;
};

using TrialSolver = std::function<Trial(const Parameters&, const Primitives&, const Options&)>;

inline void add_headlines(const Solution& s, const std::string& prefix, Headlines& results) {
    const auto add = [&](const char* name, std::optional<double> value) {
        results.emplace_back(prefix + name, value.value_or(not_a_number()));
    };
    add("buyer_value", s.buyer_value);
    add("search_gain", s.search_gain);
    if (s.parameters.endogenous_utility) {
        add("utility", s.parameters.utility);
    }
    add("discriminating_price", s.discriminating_price);
    add("sellers", s.sellers);
    add("potential_entrants", s.potential_entrants);
    add("active_buyers", s.active_buyers);
    add("welfare", s.welfare);
    if (s.parameters.match_search > 0) {
        add("switching_rate", s.switching_rate);
    }
    add("moments.entry_rate", s.moments.entry_rate);
    add("moments.exit_rate", s.moments.exit_rate);
    add("moments.mean_size", s.moments.mean_size);
    add("moments.size_sd", s.moments.size_sd);
    add("moments.mean_price", s.moments.mean_price);
    add("moments.price_dispersion", s.moments.price_dispersion);
    add("moments.mean_markup", s.moments.mean_markup);
    add("moments.price_sales_slope", s.moments.price_sales_slope);
    add("moments.price_autocorrelation", s.moments.price_autocorrelation);
    add("moments.sales_growth_sd", s.moments.sales_growth_sd);
}

/// The steps M of the Rouwenhorst chain behind a grid, which errs like 1 / M. Tauchen's error comes
/// mostly from its time step, and no finer grid shares it.
[[nodiscard]] inline double chain_steps(const Parameters& p) {
    const int trimmed =
        p.discretization == Discretization::smooth ? trimmed_states(p.productivity_states) : 0;
    return p.discretization == Discretization::tauchen ? 0
                                                       : p.productivity_states - 1 + 2 * trimmed;
}

class Accuracy {
public:
    /// @param has_spreads whether the results include second moments of prices.
    Accuracy(Parameters parameters, const Primitives& primitives, Options options,
             TrialSolver solve, bool has_spreads)
        : parameters_(std::move(parameters)),
          primitives_(primitives),
          options_(std::move(options)),
          solve_(std::move(solve)),
          has_spreads_(has_spreads) {
        // Ample for a gap that is itself wanted to one digit.
        const double tolerance = parameters_.match_search > 0 ? 1e-7 : 1e-11;
        options_.tolerance = std::max<double>(options_.tolerance, tolerance);
        options_.method = Method::policy_iteration;
        options_.auto_max_size = false;
        options_.warm_start = nullptr;
    }

    /// The errors of a converged solve. Adds warnings, or records a cancellation.
    [[nodiscard]] ErrorEstimates measure(const Trial& first, Diagnostics& diagnostics) {
        parameters_.max_size = first.regimes.front().parameters.max_size;
        parameters_.productivity_states = first.regimes.front().parameters.productivity_states;
        // A user's own chain, or a single state, is the model and no approximation to one.
        if (!primitives_.productivity && parameters_.productivity_states > 1) {
            change_grid(first);
        }
        change_cap(first);
        if (cancelled_) {
            fail(diagnostics, Status::cancelled, "The progress callback cancelled the solve.");
            return {};
        }
        ErrorEstimates errors = estimate_errors(first.results, solves_, diagnostics);
        for (std::size_t place = 0; place < errors.entries.size(); ++place) {
            double& error = errors.entries[place].size;
            error = std::max<double>(error, unseen_error(first.results[place]));
        }
        return errors;
    }

private:
    /// The second grid leaves out about this share of the sellers, in its tails and largest sizes.
    static constexpr double unseen_share = 1e-9;
    /// The second grid errs too, at times in the same direction as the first.
    static constexpr double safety_factor = 1.5;

    /// What those sellers could change. If all others have one size, they are its whole variance.
    [[nodiscard]] static double unseen_error(const Headline& result) {
        const double size = result.magnitude();
        const double of_spread = std::sqrt(size * size + unseen_share) - size;
        // A response is a ratio less one, and keeps the ratio's rounding however small it is.
        constexpr double of_ratio = 1e-12;
        return unseen_share * size + (result.name.starts_with("response.") ? of_ratio : 0) +
               (result.name.ends_with("size_sd") ? of_spread : 0);
    }

    [[nodiscard]] Trial attempt(const Parameters& parameters, const Primitives& primitives) {
        Trial trial = cancelled_ ? Trial{} : solve_(parameters, primitives, options_);
        cancelled_ = cancelled_ || trial.status == Status::cancelled;
        return trial;
    }

    /// A smooth grid of several times the states, on the sizes that sellers reach. If that would
    /// pass the limits and gain little, it has half the states instead.
    [[nodiscard]] Parameters other_grid(const Trial& first) const {
        // Paths, and search on the match, cost more for each state and err less than spreads do.
        const int factor = parameters_.match_search > 0 ? 2 : has_spreads_ ? 4 : 3;
        const int steps =
            std::max<int>(parameters_.productivity_states, Parameters{}.productivity_states) - 1;
        constexpr Index spare_sizes = 2;
        const auto regimes = static_cast<int>(first.regimes.size());
        Index sizes = 1;
        for (const Solution& regime : first.regimes) {
            sizes = std::max<Index>(sizes, populated_sizes(regime.distribution, unseen_share));
        }
        Parameters other = parameters_;
        other.discretization = Discretization::smooth;
        other.max_size = static_cast<int>(std::min<Index>(sizes + spare_sizes, other.max_size));
        int& states = other.productivity_states;
        states = std::min<int>(factor * steps + 1, productivity_state_limit / regimes);
        while (max_size_limit(states * regimes) < other.max_size) {
            --states;
        }
        if (chain_steps(other) < 2 * chain_steps(parameters_)) {
            states = (parameters_.productivity_states + 1) / 2;
            other.discretization = parameters_.discretization;
        }
        return other;
    }

    void change_grid(const Trial& first) {
        const Parameters other = other_grid(first);
        const double own_steps = chain_steps(parameters_);
        const double steps = chain_steps(other);
        const bool corrected = parameters_.discretization == Discretization::smooth;
        Trial second = attempt(other, primitives_);
        // Against a coarser grid the gap counts in full, for the rate of convergence is not sure.
        solves_.push_back({corrected ? "Raise `productivity_states`."
                                     : "Set `discretization` to smooth and raise "
                                       "`productivity_states`.",
                           second.results,
                           steps > own_steps ? safety_factor * steps / (steps - own_steps) : 1});
        const bool differs = !primitives_.matching.recruit && parameters_.match_search == 0;
        if (has_spreads_ && differs && !corrected && !second.regimes.empty()) {
            const Solution& fine = second.regimes.front();
            Primitives uncorrected = primitives_;
            uncorrected.productivity = {fine.productivity, fine.productivity_generator,
                                        fine.entrant_distribution};
            options_.warm_start = &fine;
            solves_.push_back(
                {"Prices spike where a market shuts, and more `productivity_states` alone make the "
                 "spikes taller. Set `discretization` to smooth as well.",
                 attempt(other, uncorrected).results, 1, true});
            options_.warm_start = nullptr;
        }
    }

    /// Doubles the cap until nearly all who were at it have room. At the limit, halves it instead.
    void change_cap(const Trial& first) {
        // Fewer sellers at the cap change no result by more than the solver's tolerance.
        constexpr double harmless_share = 1e-16;
        constexpr double share_left = 1e-3;
        const double share = share_at_cap(first.regimes);
        if (share < harmless_share) {
            return;
        }
        Parameters other = parameters_;
        const int limit =
            max_size_limit(other.productivity_states * static_cast<int>(first.regimes.size()));
        Trial second;
        do {
            other.max_size =
                other.max_size == limit ? limit / 2 : std::min<int>(2 * other.max_size, limit);
            second = attempt(other, primitives_);
        } while (other.max_size > parameters_.max_size && other.max_size < limit &&
                 share_at_cap(second.regimes) > share_left * share);
        solves_.push_back({"Raise `max_size`, or set it to auto.", std::move(second.results)});
    }

    Parameters parameters_;
    const Primitives& primitives_;
    Options options_;
    TrialSolver solve_;
    bool has_spreads_;
    bool cancelled_ = false;
    std::vector<SecondSolve> solves_;
};

}  // namespace priceq::customers::detail
