/// @file
/// Follows sellers through the equilibrium's jump process.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

#include "priceq/core/random.hpp"
#include "priceq/customers/detail/entries.hpp"
#include "priceq/customers/detail/outcomes/moments.hpp"
#include "priceq/customers/panel.hpp"

namespace priceq::customers::detail {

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
          entrants_(Flows<double>(s).entries) {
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
    const CrossSection<double> all(solution, shares, {});
    Survivors<double> pairs{none, none, none, none};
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

/// The solution as a panel sees it: a crossing takes no time, so no date shows its payment.
[[nodiscard]] inline Solution without_crossings(Solution s) {
    for (Index i = 0; i < s.price.size(); ++i) {
        if (const double payment = std::exchange(s.crossing_payment(i), 0); payment != 0) {
            s.markup(i) *= 1 - payment / s.price(i);
            s.price(i) -= payment;
        }
    }
    return s;
}

PRICEQ_DETAIL_ENTRY Panel draw_panel(const Solution& market, const SimulationOptions& options) {
    constexpr double jump_limit = 1e9;     // About half a minute.
    constexpr int places_per_block = 256;  // Enough to hide the cost of handing out a block.
    const Solution solution = without_crossings(market);
    const JumpProcess process(solution);
    const double jumps = process.mean_rate(solution.distribution) * options.sellers * options.years;
    if (!(jumps <= jump_limit)) {
        throw InvalidParameter(
            "sellers", message("is ", options.sellers, ", which takes about ", rounded(jumps, 2),
                               " jumps; the limit is 1e9. Use fewer, or fewer `years`."));
    }
    const int dates = options.years * options.dates_per_year + 1;
    std::vector<Place> places(static_cast<std::size_t>(options.sellers) * dates);
    parallel_blocks(options.sellers, places_per_block, options.threads,
                    [&](std::ptrdiff_t first, std::ptrdiff_t count) {
                        for (std::ptrdiff_t place = first; place < first + count; ++place) {
                            process.follow(RandomStream(options.seed, place),
                                           1.0 / options.dates_per_year, dates,
                                           &places[place * dates]);
                        }
                    });

    Panel panel{.moments = sample_moments(solution, places, options)};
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

}  // namespace priceq::customers::detail
