/// @file
/// Taylor series that treat a firm's rivals alike, in a size that does not grow with their number.
///
/// A symmetric polynomial in the rivals' price gaps is a polynomial in their power means
/// M_k = mean(y^k). To follow one rival's reset, its gap y joins as a further variable, and the
/// mean over rivals turns y^k back into M_k.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <vector>

#include "priceq/core/detail/eigen.hpp"
#include "priceq/numerics/taylor_series.hpp"

namespace priceq::calvo::detail {

/// The two bases, and the maps between them.
class PowerMeans {
public:
    PowerMeans(int rivals, int order)
        : rivals_(rivals),
          count_(std::min<int>(rivals, order)),
          firm_(weights(false), order),
          pair_(weights(rivals > 1), order) {
        const std::vector<Eigen::VectorXd> means = all_means();
        for (Eigen::Index from = 0; from < pair_.size(); ++from) {
            numerics::TaylorBasis::Exponents exponents = pair_.exponents(from);
            const int power = rivals > 1 ? exponents.back() : 0;
            exponents.resize(firm_.variables());
            const Eigen::VectorXd mean = firm_.product(
                Eigen::VectorXd::Unit(firm_.size(), firm_.index(exponents)), means[power]);
            for (Eigen::Index to = 0; to < firm_.size(); ++to) {
                if (mean[to] != 0) {
                    averaging_.push_back({from, to, mean[to]});
                }
            }
        }
        for (Eigen::Index k = 0; k < firm_.size(); ++k) {
            numerics::TaylorBasis::Exponents exponents = firm_.exponents(k);
            exponents.resize(pair_.variables());
            places_.push_back(pair_.index(exponents));
        }
    }

    [[nodiscard]] double rivals() const { return rivals_; }
    /// K: how many power means are variables.
    [[nodiscard]] std::size_t count() const { return count_; }
    /// Series in the firm's own gap x and M_1, ..., M_K, in that order.
    [[nodiscard]] const numerics::TaylorBasis& firm() const { return firm_; }
    /// Series in those and, last, one rival's gap y. With a single rival, M_1 serves as y.
    [[nodiscard]] const numerics::TaylorBasis& pair() const { return pair_; }
    [[nodiscard]] Eigen::VectorXd rival_gap() const {
        return pair_.variable(pair_.variables() - 1);
    }
    /// Where a monomial of `firm` stands in `pair`.
    [[nodiscard]] Eigen::Index place(Eigen::Index monomial) const { return places_[monomial]; }

    /// A series of `firm` as one of `pair`.
    [[nodiscard]] Eigen::VectorXd widen(const Eigen::VectorXd& series) const {
        Eigen::VectorXd result = Eigen::VectorXd::Zero(pair_.size());
        for (Eigen::Index k = 0; k < firm_.size(); ++k) {
            result[places_[k]] = series[k];
        }
        return result;
    }

    /// The mean over rivals of a series of `pair`.
    [[nodiscard]] Eigen::VectorXd average(const Eigen::Ref<const Eigen::VectorXd>& series) const {
        Eigen::VectorXd result = Eigen::VectorXd::Zero(firm_.size());
        for (const auto& [from, to, weight] : averaging_) {
            result[to] += weight * series[from];
        }
        return result;
    }

private:
    struct Entry {
        Eigen::Index from;
        Eigen::Index to;
        double weight;
    };

    [[nodiscard]] std::vector<int> weights(bool with_rival) const {
        std::vector<int> degrees(count_ + (with_rival ? 2 : 1), 1);
        std::iota(degrees.begin() + 1, degrees.begin() + 1 + count_, 1);
        return degrees;
    }

    /// M_0 to M_order. Those past the number of rivals follow from Newton's identities.
    [[nodiscard]] std::vector<Eigen::VectorXd> all_means() const {
        std::vector<Eigen::VectorXd> means{firm_.constant(1)};
        std::vector<Eigen::VectorXd> elementary{firm_.constant(1)};  // With alternating signs.
        for (int k = 1; k <= firm_.order(); ++k) {
            Eigen::VectorXd sum = firm_.constant(0);
            for (int i = 1; i < k && i <= count_; ++i) {
                sum += firm_.product(elementary[i], means[k - i]);
            }
            if (k <= count_) {
                means.push_back(firm_.variable(k));
                elementary.emplace_back(-rivals_ / k * (sum + means[k]));
            } else {
                means.emplace_back(-sum);
            }
        }
        return means;
    }

    double rivals_;
    int count_;
    numerics::TaylorBasis firm_;
    numerics::TaylorBasis pair_;
    std::vector<Entry> averaging_{};
    std::vector<Eigen::Index> places_{};
};

}  // namespace priceq::calvo::detail
