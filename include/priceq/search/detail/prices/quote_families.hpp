/// @file
/// The quote distributions that parameters can describe.
#pragma once

#include <array>
#include <vector>

#include "priceq/search/primitives.hpp"

namespace priceq::search::detail {

/// The paper's choice: free shares for one and two quotes, then a geometric tail.
template <RealNumber Real>
struct GeometricQuotes {
    explicit GeometricQuotes(const BasicParameters<Real>& parameters)
        : q1(parameters.one_quote_share),
          q2(parameters.two_quote_share),
          nu(parameters.quote_decay),
          q3(rest(q1, q2) * (1 - nu)) {}

    [[nodiscard]] Real probability(int quotes) const {
        if (quotes <= 3) {
            return std::array{q1, q2, q3}.at(quotes - 1);
        }
        return nu * probability(quotes - 1);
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

    /// 1 - q1 - q2. Rounding can take it below zero, and lifting it must keep its derivatives.
    [[nodiscard]] static Real rest(const Real& q1, const Real& q2) {
        const Real left = 1 - q1 - q2;
        return left < 0 ? Real(left - plain(left)) : left;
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

/// The buyers that the parameters describe.
template <RealNumber Real>
[[nodiscard]] Buyers<Real> given_buyers(const BasicParameters<Real>& parameters) {
    validate_quotes(parameters);
    return parameters.quote_probabilities.empty()
               ? buyers_from<Real>(GeometricQuotes<Real>(parameters))
               : buyers_from<Real>(ListedQuotes<Real>(parameters.quote_probabilities));
}

}  // namespace priceq::search::detail
