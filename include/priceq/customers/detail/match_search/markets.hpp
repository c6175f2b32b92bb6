/// @file
/// Clears the markets when customers search too.
///
/// A recruiter i has a stake D_i in one more customer. A pool j of searchers must make good a loss
/// o_j, and each of them gains R_j a year from search. A recruiter who courts that pool draws
///
///     theta_ij = (gamma (D_i - o_j) / R_j)^(1 / (1 - gamma))
///
/// searchers and earns P = (1 - gamma) theta^gamma (D_i - o_j). Each courts a pool that pays it
/// best, and every searcher stands in some queue. Higher stakes court higher losses, so one guess
/// of the lowest pool's R fixes all pairs, in a walk up both sides.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "priceq/customers/detail/names.hpp"

namespace priceq::customers::detail {

/// The recruiters with their stakes, or the pools with their losses.
struct Side {
    Flat value;
    Flat mass;
    /// Smaller masses would be lost in the rounding of a walk. They take the markets as given.
    double least_mass = 1e-16;
};

/// The markets at rest. Where nobody meets, all is zero.
struct Clearing {
    Flat profit, tightness, meeting_rate;  ///< For each recruiter: P, and its mean theta and eta.
    Flat gain, finding_rate;               ///< For each pool: R and mu.
};

class Markets {
public:
    Markets(const Side& recruiters, const Side& pools, double gamma)
        : all_recruiters_(recruiters),
          all_pools_(pools),
          gamma_(gamma),
          recruiters_(ranked(recruiters)),
          pools_(ranked(pools)),
          steps_(recruiters_.size() + pools_.size()) {
        while (!pools_.empty() &&
               (recruiters_.empty() || pools_.back().value >= recruiters_.back().value)) {
            pools_.pop_back();
        }
    }

    [[nodiscard]] Clearing clear() {
        const Flat by_recruiter = filled(all_recruiters_.mass.size(), 0);
        const Flat by_pool = filled(all_pools_.mass.size(), 0);
        Clearing result{by_recruiter, by_recruiter, by_recruiter, by_pool, by_pool};
        const std::vector<Pair> pairs = all_pairs();
        record(pairs, result);
        place_other_pools(pairs, result);
        place_other_recruiters(pairs, result);
        return result;
    }

private:
    struct Member {
        double value, mass;
        Index place;  ///< In its side.
    };

    /// Recruiters of one rank who court the pool of another.
    struct Pair {
        std::size_t recruiter, pool;
        double mass, tightness;
    };

    struct Step {
        std::size_t recruiter = 0;
        bool new_recruiter = false;
        double growth = 0;
    };

    /// What a paired member would offer to one that is left out: its margin times a weight.
    struct Offer {
        double value, weight;
        Index place;
    };

    [[nodiscard]] static std::vector<Member> ranked(const Side& side) {
        std::vector<Member> members;
        for (Index i = 0; i < side.mass.size(); ++i) {
            if (side.mass(i) >= side.least_mass) {
                members.push_back({side.value(i), side.mass(i), i});
            }
        }
        std::ranges::stable_sort(members, {}, &Member::value);
        return members;
    }

    [[nodiscard]] double margin(std::size_t recruiter, std::size_t pool) const {
        return recruiters_[recruiter].value - pools_[pool].value;
    }

    /// How the queue changes on the step to the pair (i, j). The walks of a bisection mostly take
    /// the same steps, so the last one at each distance is remembered.
    double growth(std::size_t i, std::size_t j, bool new_recruiter) {
        Step& step = steps_[i + j];
        if (step.recruiter != i || step.new_recruiter != new_recruiter || step.growth == 0) {
            step = {i, new_recruiter,
                    new_recruiter ? std::pow(margin(i, j) / margin(i - 1, j), 1 / (1 - gamma_))
                                  : std::pow(margin(i, j - 1) / margin(i, j), 1 / gamma_)};
        }
        return step.growth;
    }

    /// Pairs off both sides from a first pair with this queue, until one side runs out. A queue
    /// fixes R, and the next pool's R leaves the recruiter at hand indifferent.
    /// @return whether it was the recruiters who ran out, so that the queue was too short.
    bool walk(std::size_t i, std::size_t j, double theta, std::vector<Pair>& pairs) {
        pairs.clear();
        double recruiters = recruiters_[i].mass;
        double searchers = pools_[j].mass;
        for (;;) {
            if (recruiters * theta < searchers) {
                pairs.push_back({i, j, recruiters, theta});
                searchers -= recruiters * theta;
                if (++i == recruiters_.size()) {
                    return true;
                }
                recruiters = recruiters_[i].mass;
                theta *= growth(i, j, true);
            } else {
                pairs.push_back({i, j, searchers / theta, theta});
                recruiters -= searchers / theta;
                if (++j == pools_.size() || margin(i, j) <= 0) {
                    return false;
                }
                searchers = pools_[j].mass;
                theta *= growth(i, j, false);
            }
        }
    }

    /// Bisects the first queue to rounding, and keeps the pairs on which the walks from both ends
    /// agree. They part where a recruiter and a pool run out together.
    [[nodiscard]] std::vector<Pair> segment(std::size_t i, std::size_t j) {
        double low = 1e-150;  // Their product stays in range.
        double high = 1e150;
        std::vector<Pair> from_low, from_high, trial;
        walk(i, j, low, from_low);
        walk(i, j, high, from_high);
        for (double middle = 1; low < middle && middle < high; middle = std::sqrt(low * high)) {
            const bool too_short = walk(i, j, middle, trial);
            (too_short ? low : high) = middle;
            trial.swap(too_short ? from_low : from_high);
        }
        const auto same = [](const Pair& left, const Pair& right) {
            return left.recruiter == right.recruiter && left.pool == right.pool;
        };
        from_low.erase(std::ranges::mismatch(from_low, from_high, same).in1, from_low.end());
        return from_low;
    }

    [[nodiscard]] std::vector<Pair> all_pairs() {
        std::vector<Pair> pairs;
        for (std::size_t i = 0, j = 0; i < recruiters_.size() && j < pools_.size(); ++i) {
            if (margin(i, j) > 0) {
                const std::vector<Pair> more = segment(i, j);
                pairs.insert(pairs.end(), more.begin(), more.end());
                i = pairs.back().recruiter;
                j = pairs.back().pool + 1;
            }
        }
        return pairs;
    }

    void record(const std::vector<Pair>& pairs, Clearing& result) const {
        for (const Pair& pair : pairs) {
            const Member& recruiter = recruiters_[pair.recruiter];
            const Member& pool = pools_[pair.pool];
            const double eta = std::pow(pair.tightness, gamma_);
            const double yield = eta * (recruiter.value - pool.value);
            result.profit(recruiter.place) = (1 - gamma_) * yield;
            result.gain(pool.place) = gamma_ * yield / pair.tightness;
            result.tightness(recruiter.place) += pair.tightness * pair.mass / recruiter.mass;
            result.meeting_rate(recruiter.place) += eta * pair.mass / recruiter.mass;
            result.finding_rate(pool.place) += eta * pair.mass / pool.mass;
        }
    }

    /// The best offer to a member of this value, if any has a margin above zero.
    /// @param sign 1 if the offers come from recruiters, and -1 if from pools.
    [[nodiscard]] static const Offer* highest(const std::vector<Offer>& offers, double value,
                                              double sign) {
        const Offer* best = nullptr;
        double height = 0;
        for (const Offer& offer : offers) {
            if (const double own = offer.weight * sign * (offer.value - value); own > height) {
                height = own;
                best = &offer;
            }
        }
        return best;
    }

    /// A pool without a pair gets the highest R at which a paired recruiter would court it.
    void place_other_pools(const std::vector<Pair>& pairs, Clearing& result) const {
        std::vector<Offer> bidders;
        for (const Pair& pair : pairs) {
            const Member& i = recruiters_[pair.recruiter];
            if (bidders.empty() || bidders.back().place != i.place) {
                bidders.push_back({i.value, std::pow(result.profit(i.place), gamma_ - 1), i.place});
            }
        }
        for (Index j = 0; j < result.gain.size(); ++j) {
            const double loss = all_pools_.value(j);
            if (const Offer* best = result.gain(j) > 0 ? nullptr : highest(bidders, loss, 1)) {
                const double eta = result.profit(best->place) / (1 - gamma_) / (best->value - loss);
                result.finding_rate(j) = std::pow(eta, 1 - 1 / gamma_);
                result.gain(j) = gamma_ * (best->value - loss) * result.finding_rate(j);
            }
        }
    }

    /// A recruiter without a pair takes its best paired pool.
    void place_other_recruiters(const std::vector<Pair>& pairs, Clearing& result) const {
        std::vector<Offer> offers;
        for (const Pair& pair : pairs) {
            const Member& j = pools_[pair.pool];
            if (offers.empty() || offers.back().place != j.place) {
                offers.push_back({j.value, std::pow(result.gain(j.place), -gamma_), j.place});
            }
        }
        for (Index i = 0; i < result.profit.size(); ++i) {
            const double stake = all_recruiters_.value(i);
            if (const Offer* best = result.profit(i) > 0 ? nullptr : highest(offers, stake, -1)) {
                const double offer = gamma_ * (stake - best->value) / result.gain(best->place);
                result.meeting_rate(i) = std::pow(offer, gamma_ / (1 - gamma_));
                result.tightness(i) = offer * result.meeting_rate(i);
                result.profit(i) = (1 - gamma_) * result.meeting_rate(i) * (stake - best->value);
            }
        }
    }

    const Side& all_recruiters_;
    const Side& all_pools_;
    double gamma_;
    std::vector<Member> recruiters_, pools_;  ///< Those with mass, in ascending order.
    std::vector<Step> steps_;
};

}  // namespace priceq::customers::detail
