/// @file
/// Who responds to money among several firms: the cheapest and the dearest, and the two margins.
#pragma once

#include <algorithm>
#include <cmath>

#include "priceq/menu_cost/detail/money/margins.hpp"
#include "priceq/menu_cost/detail/oligopoly/game.hpp"

namespace priceq::menu_cost::detail {

/// Sums over firms, from whose changes the margins follow.
class OligopolyMargins {
public:
    enum Sum {
        inflation,           ///< G d, where d = y* - x.
        resets,              ///< y*, weighted by the stationary G.
        desired,             ///< d.
        displacement,        ///< x.
        cheapest_frequency,  ///< G, for the cheapest firm of a sector; ties share the title.
        cheapest_absolute,   ///< G |d|.
        dearest_frequency,
        dearest_absolute,
        count,
    };

    explicit OligopolyMargins(const Oligopoly& game)
        : game_(game), levels_(sums(game.play, game.distribution)) {
        const MatrixXd masses = game.sectors.firm_masses(game.distribution);
        frequency_ = masses.cwiseProduct(game.play.probability).sum();
        for (Index index = 0; index < game.sectors.size(); ++index) {
            const Sector& sector = game.sectors[index];
            for (int firm = 0; firm < game.firms(); ++firm) {
                selection_ += game.distribution[index] / game.firms() *
                              (game.play.probability(sector.state[firm]) - frequency_) *
                              slope_of_desired_change(sector, firm);
            }
        }
    }

    [[nodiscard]] VectorXd sums(const Strategy& strategy, const VectorXd& masses) const {
        const int firms = game_.firms();
        Eigen::Matrix<double, count, 1> total = Eigen::Matrix<double, count, 1>::Zero();
        for (Index index = 0; index < masses.size(); ++index) {
            const Sector& sector = game_.sectors[index];
            const auto title = [&](int firm, int holder) {
                const int node = sector.node[holder];
                const auto ties =
                    std::count(sector.node.begin(), sector.node.begin() + firms, node);
                return sector.node[firm] == node ? masses[index] / static_cast<double>(ties) : 0;
            };
            for (int firm = 0; firm < firms; ++firm) {
                const int state = sector.state[firm];
                const double mass = masses[index] / firms;
                const double markup = game_.states[sector.node[firm]];
                const double change = strategy.reset(state) - markup;
                const double chance = strategy.probability(state);
                total[inflation] += mass * chance * change;
                total[resets] += mass * game_.play.probability(state) * strategy.reset(state);
                total[desired] += mass * change;
                total[displacement] += mass * markup;
                const Eigen::Vector2d moved(chance, chance * std::abs(change));
                total.segment<2>(cheapest_frequency) += title(firm, 0) * moved;
                total.segment<2>(dearest_frequency) += title(firm, firms - 1) * moved;
            }
        }
        return total;
    }

    /// Given the change in the sums that policies cause, and the change in the masses.
    [[nodiscard]] MarginChanges measure(const VectorXd& by_policy,
                                        const VectorXd& mass_change) const {
        const VectorXd by_mass = sums(game_.play, mass_change);
        const VectorXd total = by_policy + by_mass;
        const auto size_change = [&](Sum absolute, Sum frequency) {
            return (total[absolute] - levels_[absolute] / levels_[frequency] * total[frequency]) /
                   levels_[frequency];
        };
        return {.inflation = total[inflation],
                .intensive = by_policy[resets] + frequency_ * by_mass[desired] +
                             selection_ * by_mass[displacement],
                .cheaper_frequency = total[cheapest_frequency],
                .dearer_frequency = total[dearest_frequency],
                .cheaper_size = size_change(cheapest_absolute, cheapest_frequency),
                .dearer_size = size_change(dearest_absolute, dearest_frequency)};
    }

private:
    /// The derivative of y* - x as all markups rise together.
    [[nodiscard]] double slope_of_desired_change(const Sector& sector, int firm) const {
        if (sector.node[0] == 0 || sector.node[game_.firms() - 1] == game_.states.size - 1) {
            return -1;
        }
        const auto reset_after = [&](int shift) {
            Sectors::Nodes nodes = sector.node;
            for (int& node : nodes) {
                node += shift;
            }
            return game_.play.reset(game_.sectors.state(nodes, firm));
        };
        return (reset_after(1) - reset_after(-1)) / (2 * game_.states.step) - 1;
    }

    const Oligopoly& game_;
    VectorXd levels_;
    double frequency_ = 0;
    double selection_ = 0;  ///< The covariance of G with the slope of d.
};

}  // namespace priceq::menu_cost::detail
