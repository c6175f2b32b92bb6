/// @file
/// The stationary masses of sellers under a policy.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "priceq/customers/detail/values/economy.hpp"
#include "priceq/numerics/detail/chains/any_number.hpp"

namespace priceq::customers::detail {

template <class Real>
[[nodiscard]] FlatOf<Real> flat(const BasicStateArray<Real>& array) {
    return copied(array.data(), array.size());
}

/// Q under a solution's policy, on its first so many sizes.
template <class Real>
[[nodiscard]] numerics::BasicBlockTridiagonal<Real> seller_generator(const BasicSolution<Real>& s,
                                                                     Index sizes,
                                                                     const Real& failure_rate) {
    return seller_generator(s.productivity_generator, sizes, s.meeting_rate.data(),
                            s.parameters.separation_rate, failure_rate,
                            s.parameters.match_search > 0 ? s.switching_hazard.data() : nullptr);
}

/// The flows of sellers and buyers under one regime's policy.
template <class Real>
struct Flows {
    explicit Flows(const BasicSolution<Real>& s)
        : moves(seller_generator(s, s.price.rows(), s.parameters.failure_rate).transposed()),
          entries(tabulated<Real>(
              s.price.cols(),
              [&](Index k) -> Real { return s.entrant_distribution(k) * s.meeting_rate(k); })),
          entrant_queue(dot(s.entrant_distribution, s.tightness.data())),
          buyers(customer_counts<Real>(s.price.rows(), s.price.cols())) {
        for (Index i = entries.size(); i < buyers.size(); ++i) {
            buyers(i - entries.size()) += s.tightness(i);
        }
    }

    numerics::BasicBlockTridiagonal<Real> moves;  ///< Q'.
    FlatOf<Real> entries;  ///< e = pi eta_1: new sellers per potential entrant.
    Real entrant_queue;    ///< Buyers queuing per potential entrant.
    FlatOf<Real> buyers;   ///< n + theta_{n+1}: a seller's customers and its queue.
};

/// Solves Q' S + S_0 e = 0, and returns the shares of sellers.
/// @param entrants S_0. If unset, it is such that every buyer is either a customer or in a queue.
template <class Real>
FlatOf<Real> add_distribution(BasicSolution<Real>& s, const std::optional<Real>& entrants) {
    const BasicParameters<Real>& p = s.parameters;
    const Flows<Real> flows(s);
    const Index count = flows.entries.size();
    FlatOf<Real> mass = filled<Real>(flows.buyers.size(), 0);
    std::copy_n(flows.entries.data(), count, mass.data());
    mass = numerics::detail::balance(flows.moves, std::move(mass));
    const Real total = sum(mass.data(), mass.size());
    s.potential_entrants =
        entrants.value_or(1 / (flows.entrant_queue + dot(mass, flows.buyers.data())));
    s.sellers = s.potential_entrants * total;
    for (Index i = 0; i < mass.size(); ++i) {
        mass(i) /= total;
    }
    s.distribution.resize(p.max_size, count);
    std::copy_n(mass.data(), mass.size(), s.distribution.data());
    s.share_at_max_size = sum(&mass(mass.size() - count), count);
    s.moments.entry_rate = sum(flows.entries.data(), count) / total;
    s.moments.exit_rate = p.failure_rate + p.separation_rate * sum(mass.data(), count) +
                          dot(copied(mass.data(), count), s.switching_hazard.data());
    return mass;
}

}  // namespace priceq::customers::detail
