/// @file
/// A panel of sellers drawn from the equilibrium's jump process, with no time step.
///
/// The sellers start from the stationary distribution, and an entrant replaces each one that
/// exits. So every date has the same number of sellers, and the stationary distribution.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

#include "priceq/core/parallel.hpp"
#include "priceq/core/random.hpp"
#include "priceq/customers/detail/outcomes/outcomes.hpp"

namespace priceq::customers {

/// The most rows in a panel: sellers times dates.
inline constexpr int panel_row_limit = 5'000'000;

/// The shape of a panel.
struct SimulationOptions {
    int sellers = 10'000;    ///< Alive at each date.
    int years = 10;          ///< The dates run from zero to this.
    int dates_per_year = 1;  ///< 4 gives quarterly data.
    std::uint64_t seed = 1;
    int threads = all_cores;
};

/// One seller at one date.
struct Observation {
    int id = 0;               ///< Numbered from one, and never reused.
    int size = 0;             ///< Customers.
    double time = 0;          ///< In years.
    double productivity = 0;  ///< z.
    double price = 0;         ///< Per customer and year.
    double sales = 0;         ///< Size times price.
};

/// Simulated data.
struct Panel {
    std::vector<Observation> observations{};  ///< Ordered by id, then time.
    /// The sample's moments. Entry and exit also count sellers who live between two dates only.
    Moments moments{};
};

/// Throws InvalidParameter for the first option outside its range.
inline void validate(const SimulationOptions& options) {
    using namespace detail;
    require("years", options.years, at_least(1).at_most(1e4));
    require("dates_per_year", options.dates_per_year, at_least(1).at_most(366));
    const int most = panel_row_limit / (options.years * options.dates_per_year + 1);
    require("sellers", options.sellers, at_least(1).at_most(most),
            "A panel holds up to five million rows; fewer `years` leave room for more sellers.");
    validate_threads(options.threads);
}

namespace detail {

/// Draws indices in proportion to their weights.
class Lottery {
public:
    explicit Lottery(const Flat& weights) : cumulative_(weights.size()) {
        std::partial_sum(weights.data(), weights.data() + weights.size(), cumulative_.begin());
    }

    [[nodiscard]] Index draw(RandomStream& random) const {
        const double ticket = random.uniform() * cumulative_.back();
        return std::lower_bound(cumulative_.begin(), cumulative_.end(), ticket) -
               cumulative_.begin();
    }

private:
    std::vector<double> cumulative_;
};

/// Where one place in the panel stands.
struct Place {
    int state = 0;  ///< The flat index of its seller's size and productivity.
    int exits = 0;  ///< How many sellers have left it so far.
};

class JumpProcess {
public:
    explicit JumpProcess(const Solution& s)
        : moves_(seller_generator(s, s.price.rows(), s.parameters.failure_rate)),
          own_rate_(moves_.whole_diagonal()),
          failure_rate_(s.parameters.failure_rate),
          incumbents_(flat(s.distribution)),
          entrants_(Flows(s).entries) {
        const Index count = moves_.block_size();
        for (Index k = 0; k < count; ++k) {
            switches_.emplace_back(
                tabulated(count, [&](Index to) { return to == k ? 0 : moves_.shared(k, to); }));
        }
    }

    /// Jumps per seller and year, with these shares of sellers in each state.
    [[nodiscard]] double mean_rate(const StateArray& shares) const {
        return -dot(own_rate_, shares.data());
    }

    /// Records one place at `dates` dates, `interval` years apart.
    void follow(RandomStream random, double interval, Index dates, Place* record) const {
        Place place{.state = static_cast<int>(incumbents_.draw(random))};
        double next_jump = random.exponential() / -own_rate_(place.state);
        for (Index date = 0; date < dates; ++date) {
            while (next_jump < static_cast<double>(date) * interval) {
                jump(random, place);
                next_jump += random.exponential() / -own_rate_(place.state);
            }
            record[date] = place;
        }
    }

private:
    void jump(RandomStream& random, Place& place) const {
        const auto count = static_cast<int>(moves_.block_size());
        const int k = place.state % count;
        const double gain = moves_.upper(place.state);
        const double loss = gain + moves_.lower(place.state);
        const double change = loss - moves_.shared(k, k);
        const double ticket = random.uniform() * (change + failure_rate_);
        if (ticket < gain) {
            place.state += count;
        } else if (ticket < loss && place.state >= count) {
            place.state -= count;
        } else if (ticket >= loss && ticket < change) {
            place.state += static_cast<int>(switches_[k].draw(random)) - k;
        } else {
            place = {static_cast<int>(entrants_.draw(random)), place.exits + 1};
        }
    }

    numerics::BlockTridiagonal moves_;
    Flat own_rate_;  ///< The diagonal of Q.
    double failure_rate_;
    Lottery incumbents_;
    Lottery entrants_;
    std::vector<Lottery> switches_;
};

[[nodiscard]] inline Moments sample_moments(const Solution& solution,
                                            const std::vector<Place>& places,
                                            const SimulationOptions& options) {
    const Flat none = filled(solution.price.size(), 0);
    Flat shares = none;
    for (const Place& place : places) {
        ++shares(place.state);
    }
    shares /= static_cast<double>(places.size());
    const CrossSection all(solution, shares);
    Survivors pairs{none, none, none, none};
    double exits = 0;
    const std::size_t dates = places.size() / options.sellers;
    for (std::size_t first = 0; first < places.size(); first += dates) {
        exits += places[first + dates - 1].exits;
        for (std::size_t row = first + options.dates_per_year; row < first + dates; ++row) {
            const Place before = places[row - options.dates_per_year];
            const Place after = places[row];
            if (before.exits == after.exits) {
                ++pairs.before(before.state);
                ++pairs.after(after.state);
                pairs.price(after.state) += all.price.deviation(before.state);
                pairs.sales(after.state) += all.sales.deviation(before.state);
            }
        }
    }
    Moments moments;
    moments.entry_rate = moments.exit_rate = exits / options.sellers / options.years;
    all.describe(moments);
    describe_changes(pairs, all, moments);
    return moments;
}

}  // namespace detail

/// Simulates the sellers of a solved economy. The panel depends on the seed, not on the threads.
/// @throws InvalidParameter
[[nodiscard]] inline Panel simulate(const Solution& solution,
                                    const SimulationOptions& options = {}) {
    validate(options);
    if (!solution.diagnostics.converged()) {
        throw InvalidParameter("solution", "did not converge, so there is nothing to simulate.");
    }
    const detail::JumpProcess process(solution);
    const double jumps = process.mean_rate(solution.distribution) * options.sellers * options.years;
    if (!(jumps <= 1e9)) {
        throw InvalidParameter(
            "sellers", detail::message("is ", options.sellers, ", which takes about ",
                                       detail::rounded(jumps, 2),
                                       " jumps; the limit is 1e9. Use fewer, or fewer `years`."));
    }
    const int dates = options.years * options.dates_per_year + 1;
    std::vector<detail::Place> places(static_cast<std::size_t>(options.sellers) * dates);
    parallel_blocks(
        options.sellers, 256, options.threads, [&](std::ptrdiff_t first, std::ptrdiff_t count) {
            for (std::ptrdiff_t place = first; place < first + count; ++place) {
                process.follow(RandomStream(options.seed, place), 1.0 / options.dates_per_year,
                               dates, &places[place * dates]);
            }
        });

    Panel panel{.moments = detail::sample_moments(solution, places, options)};
    panel.observations.reserve(places.size());
    const auto count = static_cast<int>(solution.productivity.size());
    int id = 0;
    for (std::size_t row = 0; row < places.size(); ++row) {
        const auto date = static_cast<double>(row % dates);
        const int size = places[row].state / count + 1;
        const int k = places[row].state % count;
        const double price = solution.price(size - 1, k);
        id += date == 0 || places[row].exits != places[row - 1].exits ? 1 : 0;
        panel.observations.push_back({id, size, date / options.dates_per_year,
                                      solution.productivity(k), price, size * price});
    }
    return panel;
}

}  // namespace priceq::customers
