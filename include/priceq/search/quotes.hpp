/// @file
/// How many prices buyers see, and the demand that this gives a shop of each rank.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <functional>
#include <vector>

#include "priceq/search/parameters.hpp"

namespace priceq::search {

/// A shop's place among the active shops. The two shares sum to one, and each is accurate to its
/// last digit even when it is tiny: never recover one by subtracting the other.
template <RealNumber Real>
struct BasicRank {
    Real below = 0;  ///< x: the share of shops that are less productive, and so dearer.
    Real above = 1;  ///< s = 1 - x.
};

/// A rank in double precision.
using Rank = BasicRank<double>;

/// The number of prices that a buyer sees. `probability(k)` is q(k), for k from 1. `demand(rank)`
/// is A(x), the sum of k q(k) x^(k - 1), and `demand_slope(rank)` is its derivative in x.
template <class Quotes, class Real = double>
concept QuoteDistribution =
    std::copy_constructible<Quotes> && requires(const Quotes& quotes, BasicRank<Real> rank) {
        { quotes.probability(1) } -> std::convertible_to<Real>;
        { quotes.demand(rank) } -> std::convertible_to<Real>;
        { quotes.demand_slope(rank) } -> std::convertible_to<Real>;
    };

namespace detail {

/// The paper's choice: free shares for one and two quotes, then a geometric tail.
template <RealNumber Real>
struct GeometricQuotes {
    explicit GeometricQuotes(const BasicParameters<Real>& parameters)
        : q1(parameters.one_quote_share),
          q2(parameters.two_quote_share),
          nu(parameters.quote_decay),
          q3(std::max<Real>(0, 1 - q1 - q2) * (1 - nu)) {}

    [[nodiscard]] Real probability(int quotes) const {
        using std::pow;
        return quotes == 1 ? q1 : quotes == 2 ? q2 : Real(q3 * pow(nu, quotes - 3));
    }
    [[nodiscard]] Real demand(const BasicRank<Real>& rank) const {
        const Real& x = rank.below;
        const Real d = (1 - nu) + nu * rank.above;
        return q1 + 2 * q2 * x + q3 * x * x * (1 + 2 * d) / (d * d);
    }
    [[nodiscard]] Real demand_slope(const BasicRank<Real>& rank) const {
        const Real d = (1 - nu) + nu * rank.above;
        return 2 * q2 + 2 * q3 * rank.below * (1 + d + d * d) / (d * d * d);
    }

    Real q1, q2, nu, q3;
};

/// A finite list of probabilities, scaled to sum to one.
template <RealNumber Real>
class ListedQuotes {
public:
    explicit ListedQuotes(const std::vector<Real>& listed) : q_(listed) {
        const Real sum = total(listed);
        for (Real& probability : q_) {
            probability /= sum;
        }
    }

    [[nodiscard]] Real probability(int quotes) const {
        return quotes <= std::ssize(q_) ? q_[quotes - 1] : Real(0);
    }
    [[nodiscard]] Real demand(const BasicRank<Real>& rank) const {
        Real sum = 0;
        for (auto k = static_cast<int>(q_.size()); k >= 1; --k) {
            sum = sum * rank.below + k * q_[k - 1];
        }
        return sum;
    }
    [[nodiscard]] Real demand_slope(const BasicRank<Real>& rank) const {
        Real sum = 0;
        for (auto k = static_cast<int>(q_.size()); k >= 2; --k) {
            sum = sum * rank.below + k * (k - 1) * q_[k - 1];
        }
        return sum;
    }

private:
    std::vector<Real> q_;
};

/// A(x) and A'(x).
template <RealNumber Real>
struct Demand {
    Real level;
    Real slope;
};

/// Any quote distribution behind one type, so that the solver is compiled once.
template <RealNumber Real>
struct Buyers {
    Real q1;
    Real three_or_fewer;
    std::function<Demand<Real>(const BasicRank<Real>&)> demand;
};

template <RealNumber Real, QuoteDistribution<Real> Quotes>
[[nodiscard]] Buyers<Real> buyers_from(const Quotes& quotes) {
    const Real q1 = quotes.probability(1);
    require("quotes", q1, above(0).below(1), "That is its probability of one quote.");
    return {q1, q1 + quotes.probability(2) + quotes.probability(3),
            [quotes](const BasicRank<Real>& rank) {
                return Demand<Real>{quotes.demand(rank), quotes.demand_slope(rank)};
            }};
}

/// The buyers that the parameters describe.
template <RealNumber Real>
[[nodiscard]] Buyers<Real> given_buyers(const BasicParameters<Real>& parameters) {
    validate_quotes(parameters);
    return parameters.quote_probabilities.empty()
               ? buyers_from<Real>(GeometricQuotes<Real>(parameters))
               : buyers_from<Real>(ListedQuotes<Real>(parameters.quote_probabilities));
}

}  // namespace detail
}  // namespace priceq::search
