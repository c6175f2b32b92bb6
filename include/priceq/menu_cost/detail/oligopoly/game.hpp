/// @file
/// The game among several firms on a grid, with a candidate calm equilibrium.
///
/// The sector markup averages n terms. Otherwise the equations are the duopoly's, with F a mean
/// over all that the rivals may do.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <utility>
#include <vector>

#include "priceq/menu_cost/detail/game/best_response.hpp"
#include "priceq/menu_cost/detail/game/domain.hpp"
#include "priceq/menu_cost/detail/oligopoly/rivals.hpp"

namespace priceq::menu_cost::detail {

/// The economy, with the CES demand that extends it to any number of firms.
struct OligopolyEconomy : Economy {
    CesProfit demand{};

    OligopolyEconomy(Economy economy, const CesProfit& demand_)
        : Economy(std::move(economy)), demand(demand_) {
        const double elasticity =
            std::lerp(demand.within_elasticity, demand.across_elasticity, 1.0 / parameters.firms);
        frictionless_markup = elasticity / (elasticity - 1);
        lumps_tails = !calvo();
    }
};

/// What the firm in each state does, and what that is worth to it.
struct Strategy {
    MatrixXd reset;        ///< y*.
    MatrixXd probability;  ///< G.
    MatrixXd cost;         ///< The menu cost that it expects to pay.
    MatrixXd value;        ///< v, under the W to which it last responded.
};

struct Oligopoly {
    static constexpr int window = fewest_nodes;  ///< The rows whose payoffs are summed at once.

    OligopolyEconomy economy;
    EvenGrid states;
    Sectors sectors;
    int threads;
    MatrixXd transition;   ///< K.
    MatrixXd profit;       ///< Before R and the demand shifter.
    VectorXd index_term;   ///< Of each sector.
    MatrixXd value_scale;  ///< As in the duopoly: errors are judged relative to these two.
    VectorXd mass_scale;
    int central_state;  ///< Every firm at the frictionless markup. Values are relative to it.

    double aggregate_markup;  ///< M.
    MatrixXd value;           ///< v, up to a constant.
    VectorXd distribution;    ///< L, over sectors.
    Strategy play;

    /// Starts from flexible prices, with no continuation value.
    Oligopoly(const OligopolyEconomy& economy_, const EvenGrid& states_, int threads_)
        : economy(economy_),
          states(states_),
          sectors(economy.parameters.firms, states.size),
          threads(threads_),
          transition(transition_to(states, economy.drift)),
          central_state(sectors.state(
              Sectors::filled(states.nearest(std::log(economy.frictionless_markup))), 0)),
          aggregate_markup(economy.frictionless_markup),
          value(MatrixXd::Zero(states.size, sectors.columns())),
          play{value.array() + std::log(aggregate_markup), value.array() + 1, value, value} {
        tabulate();
        MatrixXd masses = value;
        masses(central_state) = 1;
        distribution = sectors.sector_masses(masses);
    }

    [[nodiscard]] int firms() const { return sectors.firms(); }
    [[nodiscard]] double profit_scale() const { return economy.profit_scale(aggregate_markup); }
    [[nodiscard]] MatrixXd transition_to(const EvenGrid& next, double drift) const {
        return Shocks(economy, states.nodes(), next, drift, 1).matrix();
    }
    [[nodiscard]] MatrixXd centred(const MatrixXd& values) const {
        return values.array() - values(central_state);
    }

    void centre(MatrixXd& values) const { values.array() -= double{values(central_state)}; }
    [[nodiscard]] MatrixXd firm_masses() const { return sectors.firm_masses(distribution); }
    [[nodiscard]] const MatrixXd& probabilities() const { return play.probability; }
    [[nodiscard]] const MatrixXd& reset_table() const { return play.reset; }

    /// Next month's expected values, by the markups charged in this one.
    [[nodiscard]] MatrixXd expect(const MatrixXd& values) const {
        return sectors.expect(transition, sectors, values, threads);
    }
    /// Next month's masses, from those after repricing.
    [[nodiscard]] VectorXd spread(const VectorXd& after) const {
        return sectors.spread(transition, sectors, after, threads);
    }
    /// W, given next month's expected values.
    [[nodiscard]] MatrixXd worth(const MatrixXd& expected) const {
        return profit_scale() * profit + economy.discount_factor * expected;
    }
    /// M, given the masses after repricing.
    [[nodiscard]] double price_index(const VectorXd& after) const {
        return economy.aggregate_markup(after.dot(index_term));
    }

    [[nodiscard]] Move move(const Strategy& strategy, const Sector& sector, int firm) const {
        const int state = sector.state[firm];
        return {states, sector.node[firm], strategy.reset(state), strategy.probability(state)};
    }
    [[nodiscard]] Moves moves(const Strategy& strategy, const Sector& sector) const {
        Moves all;
        for (int firm = 0; firm < firms(); ++firm) {
            all[firm] = move(strategy, sector, firm);
        }
        return all;
    }

    /// Calls `body(sector)` on several threads. Given W, each sector is a game of its own.
    template <std::invocable<const Sector&> Body>
    void for_each_sector(const Body& body) const {
        constexpr Index sectors_per_task = 256;
        parallel_blocks(sectors.size(), sectors_per_task, threads, [&](Index first, Index size) {
            for (Index sector = first; sector < first + size; ++sector) {
                body(sectors[sector]);
            }
        });
    }

    /// The rows around a reset, in which a search follows its peak.
    [[nodiscard]] Rows rows_near(double reset) const {
        return {std::clamp<Index>(states.nearest(reset) - window / 2, 0, states.size - window),
                window};
    }

    /// The rows in which a search for the best response to `play` is global.
    [[nodiscard]] Rows contested(const MatrixXd& worth) const {
        const Index margin = stencil_margin + 1;
        Index low = states.nearest(play.reset.minCoeff()) - margin;
        Index high = states.nearest(play.reset.maxCoeff()) + margin;
        for (Index column = 0; column < sectors.columns(); ++column) {
            for (Index node = 0; node < states.size; ++node) {
                if (play.probability(node, column) != 1) {
                    low = std::min<Index>(low, node);
                    high = std::max<Index>(high, node);
                }
            }
        }
        std::vector<char> in_use(sectors.columns());
        for (Index column = 0; column < sectors.columns(); ++column) {
            const Sectors::Nodes& rivals = sectors.lineup(column);
            in_use[column] = static_cast<char>(rivals[0] >= low && rivals[firms() - 2] <= high);
        }
        return contested_rows(worth, states.size, window, in_use);
    }

    /// Sets one firm's entry of `own` to its best response, among some rows, to the others' moves.
    void respond(const MatrixXd& worth, const Sector& sector, const Moves& others, int firm,
                 Rows searched, Strategy& own) const {
        const Rivals rivals(sectors, others, firm);
        const int state = sector.state[firm];
        const auto [first, count] = searched;
        Eigen::Matrix<double, duopoly_node_limit, 1> payoffs;
        for (Index next = 0; next < count; next += window) {
            const Index row = std::min<Index>(next, count - window);
            payoffs.segment<window>(row) = rivals.mean<window>(worth, first + row);
        }
        const numerics::detail::Peak peak = numerics::detail::highest_peak(payoffs.head(count));
        const Index kept_row = sector.node[firm] - first;
        const double kept = kept_row >= 0 && kept_row < count
                                ? payoffs[kept_row]
                                : rivals.mean<1>(worth, sector.node[firm])[0];
        Repricing repricing = economy.reprice(peak.height - kept);
        if (economy.integrates_thresholds && has_neighbours(sector.node[firm], states.size)) {
            const NearbyGains gains = peak.height - rivals.mean<NearbyGains::RowsAtCompileTime>(
                                                        worth, sector.node[firm] - threshold_reach);
            repricing = ThresholdIntegral(economy.costs, gains).repricing();
        }
        own.reset(state) = states[first] + states.step * peak.place.position();
        own.probability(state) = repricing.probability;
        own.cost(state) = repricing.cost;
        own.value(state) = repricing.value(kept, peak.height);
    }

    /// In each sector firms respond in turn, until none changes its mind or the rounds run out.
    void play_month(const MatrixXd& worth, int rounds, double tolerance, Strategy& strategy,
                    Reach reach = Reach::nearby) const {
        const Rows all_resets = reach == Reach::global ? contested(worth) : Rows{};
        for_each_sector([&](const Sector& sector) {
            Moves all = moves(strategy, sector);
            double change = Interval::unbounded;
            for (int round = 0; round < rounds && change > tolerance; ++round) {
                change = 0;
                for (int firm = 0; firm < firms(); ++firm) {
                    if (!sector.repeats(firm)) {
                        const int state = sector.state[firm];
                        const double reset = strategy.reset(state);
                        const double probability = strategy.probability(state);
                        respond(worth, sector, all, firm,
                                reach == Reach::global ? all_resets : rows_near(reset), strategy);
                        change += std::abs(strategy.reset(state) - reset) +
                                  std::abs(strategy.probability(state) - probability);
                    }
                    all[firm] = move(strategy, sector, firm);
                }
            }
        });
    }

    /// Each state's mean of a table after repricing, when the firm follows `own` and its rivals
    /// follow `play`. If all firms have the same mean, it is found for the first alone.
    [[nodiscard]] MatrixXd expect_outcome(const Strategy& own, const MatrixXd& table,
                                          bool first_alone = false) const {
        MatrixXd expected(table.rows(), table.cols());
        for_each_sector([&](const Sector& sector) {
            const Moves all = moves(play, sector);
            for (int firm = 0; firm < (first_alone ? 1 : firms()); ++firm) {
                if (!sector.repeats(firm)) {
                    expected(sector.state[firm]) =
                        Rivals(sectors, all, firm)
                            .mean(table, &own == &play ? all[firm] : move(own, sector, firm));
                }
            }
        });
        return expected;
    }

    /// The masses of sectors once their firms have repriced.
    [[nodiscard]] VectorXd reprice(const Strategy& strategy, const VectorXd& before) const {
        MatrixXd after = MatrixXd::Zero(value.rows(), value.cols());
        for (Index sector = 0; sector < sectors.size(); ++sector) {
            constexpr double all_but_empty = 1e-17;  // As most of a wide grid is.
            if (std::abs(before[sector]) * mass_scale[sector] > all_but_empty) {
                const Moves all = moves(strategy, sectors[sector]);
                Rivals(sectors, all, 0).add(before[sector], all[0], after);
            }
        }
        return sectors.sector_masses(after);
    }

    /// Moves L one month on, and M with it.
    void advance_distribution() {
        const VectorXd after = reprice(play, distribution);
        aggregate_markup = price_index(after / after.sum());
        distribution = spread(after / after.sum());
    }

private:
    void tabulate() {
        const double power = 1 - economy.demand.within_elasticity;
        const Eigen::ArrayXd appeal = (power * states.nodes().array()).exp();
        const Eigen::ArrayXd margin = 1 - (-states.nodes().array()).exp();
        MatrixXd terms(value.rows(), value.cols());
        profit.resizeLike(terms);
        for (Index column = 0; column < sectors.columns(); ++column) {
            Eigen::ArrayXd mean_appeal = appeal / firms();
            for (int rival = 0; rival < firms() - 1; ++rival) {
                mean_appeal += appeal[sectors.lineup(column)[rival]] / firms();
            }
            terms.col(column) =
                ((1 - economy.demand.across_elasticity) / power * mean_appeal.log()).exp();
            profit.col(column) = terms.col(column).array() * appeal / mean_appeal * margin;
        }
        index_term = sectors.by_sector(terms);
        value_scale = profit_scale() * profit.cwiseAbs();
        for (double& stake : flat(value_scale)) {
            stake = economy.parameters.firm_revenue + share_borne(economy, stake) * stake;
        }
        mass_scale = (index_term / terms(central_state)).cwiseMax(1.0).cwiseMin(heaviest_mass);
    }
};

}  // namespace priceq::menu_cost::detail
