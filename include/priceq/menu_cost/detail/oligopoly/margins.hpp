/// @file
/// Who responds to money among several firms: the cheapest and the dearest, and the two margins.
#pragma once

#include <algorithm>
#include <cmath>

#include "priceq/menu_cost/detail/money/margins.hpp"
#include "priceq/menu_cost/detail/oligopoly/game.hpp"

namespace priceq::menu_cost::detail {

class OligopolyMargins {
public:
    explicit OligopolyMargins(const Oligopoly& game) : game_(game) {
        margins_.levels = sums_under(game.play, game.distribution);
        const MatrixXd masses = game.sectors.firm_masses(game.distribution);
        margins_.frequency = masses.cwiseProduct(game.play.probability).sum();
        for (Index index = 0; index < game.sectors.size(); ++index) {
            const Sector& sector = game.sectors[index];
            for (int firm = 0; firm < game.firms(); ++firm) {
                margins_.selection +=
                    game.distribution[index] / game.firms() *
                    (game.play.probability(sector.state[firm]) - margins_.frequency) *
                    slope_of_desired_change(sector, firm);
            }
        }
    }

    [[nodiscard]] const Margins& margins() const { return margins_; }

    [[nodiscard]] MarginSums sums_under(const Strategy& strategy, const VectorXd& masses) const {
        using namespace sums;
        const int firms = game_.firms();
        MarginSums total = MarginSums::Zero();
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
                total.segment<2>(cheaper_frequency) += title(firm, 0) * moved;
                total.segment<2>(dearer_frequency) += title(firm, firms - 1) * moved;
            }
        }
        return total;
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
    Margins margins_;
};

}  // namespace priceq::menu_cost::detail
