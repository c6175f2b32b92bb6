/// @file
/// How prices answer a permanent rise in one firm's cost, when there are two types (A.27).
///
/// Each rule shifts by some h, and firm f's marginal values by some W. Only W_f matters to its
/// choice, and summing its equations along the discounted path of prices leaves
///
///     h_f = [f is the firm hit] direct_f + sum over rivals k of c_fk h_k
///
/// That path, these shifts and the prices at which all settles are three systems of one shape.
#pragma once

#include <algorithm>
#include <array>

#include "priceq/calvo/detail/two_types/game.hpp"
#include "priceq/calvo/types/two_types.hpp"

namespace priceq::calvo::detail {

class CostShock {
public:
    CostShock(const TwoTypeGame& game, const Eigen::VectorXd& unknowns)
        : game_(game), unknowns_(unknowns), slopes_(game.slopes_on_each(unknowns)) {
        const double delta = patience(game.sector);
        for (int type = 0; type < 2; ++type) {
            const KimballMarket market = game.market(unknowns, 1, type);
            const TypeEnvelope firm = game.envelope(unknowns, 1, type);
            const Eigen::Vector3d reach = spread(delta * slopes_, type, Eigen::Vector3d::UnitX());
            double sales_gained = 0;
            for (int group = 0; group < KimballMarket::groups; ++group) {
                sales_gained +=
                    game.counts(type)[group] * reach[group] * market.elasticity({}, {group});
            }
            direct_[type] = sales_gained / (TwoTypeGame::markup(unknowns, type) * firm.concavity());
            for (int other = 0; other < 2; ++other) {
                echoes_(type, other) = firm.shift_per_rival_shift(other, reach, delta);
            }
        }
    }

    /// h of the firm hit, which is of this type, and of each of its rivals of type a and of type b.
    [[nodiscard]] Eigen::Vector3d shifts(int type) const {
        return spread(echoes_, type, {direct_[type], 0, 0});
    }

    /// Fills in the responses of a firm of this type to its own cost.
    void describe(int type, TypeOutcome& outcome) const {
        const Eigen::Vector3d h = shifts(type);
        const Eigen::Vector3d prices = spread(slopes_, type, h);
        const KimballMarket market = game_.market(unknowns_, 1, type);
        const Eigen::Vector2d rivals = game_.rivals().row(type);
        Eigen::Vector2d weights =
            rivals.cwiseProduct(Eigen::Vector2d(market.share({1}), market.share({2})));
        if (weights.sum() == 0) {
            weights = rivals;  // They are all of one type, whose share has underflowed.
        }
        const double followed = (weights / weights.sum()).dot(prices.tail<2>());
        outcome.own_cost_response = h[0];
        outcome.pass_through = (prices[0] - followed) / (1 - followed);
    }

private:
    /// Solves x_f = source_f + sum over the other firms k of on_each(type of f, type of k) x_k, for
    /// one firm of the given type and for its rivals of type a and of type b.
    [[nodiscard]] Eigen::Vector3d spread(const Eigen::Matrix2d& on_each, int type,
                                         const Eigen::Vector3d& source) const {
        const std::array<int, KimballMarket::groups> types{type, 0, 1};
        const KimballMarket::ByGroup counts = game_.counts(type);
        Eigen::Matrix3d system = Eigen::Matrix3d::Identity();
        for (int f = 0; f < KimballMarket::groups; ++f) {
            for (int k = 0; k < KimballMarket::groups; ++k) {
                const double others = std::max<double>(0, counts[k] - (f == k ? 1 : 0));
                system(f, k) -= others * on_each(types[f], types[k]);
            }
        }
        return system.inverse() * source;
    }

    TwoTypeGame game_;
    Eigen::VectorXd unknowns_;
    Eigen::Matrix2d slopes_;
    Eigen::Vector2d direct_{};  ///< The shift of the firm hit, if no other rule moved.
    Eigen::Matrix2d echoes_{};  ///< c.
};

}  // namespace priceq::calvo::detail
