/// @file
/// The economy on a grid, with a candidate equilibrium: what every method works on and hands back.
///
/// Matrices have a row for the firm's own markup and a column for its rival's. Monopolistic
/// competition is the same game with one column, against a rival who never moves.
#pragma once

#include <concepts>
#include <vector>

#include "priceq/menu_cost/detail/game/choice.hpp"
#include "priceq/menu_cost/detail/game/shocks.hpp"
#include "priceq/numerics/anderson.hpp"

namespace priceq::menu_cost::detail {

/// Every state's choice.
class Play {
public:
    Play() = default;
    Play(Index nodes, bool has_rival)
        : nodes_(nodes), has_rival_(has_rival), choices_(has_rival ? nodes * nodes : nodes) {}

    Choice& operator()(Index own, Index rival) { return choices_[own + nodes_ * rival]; }
    const Choice& operator()(Index own, Index rival) const {
        return choices_[own + nodes_ * rival];
    }
    /// The rival's choice in the same sector: the same policy with its arguments swapped.
    [[nodiscard]] const Choice& rival_in(Index own, Index rival) const {
        return has_rival_ ? (*this)(rival, own) : absent_rival_;
    }
    /// Whether a pair of states is a copy of the pair one own state below, as it can be when the
    /// firm leaves both of its markups for sure.
    [[nodiscard]] bool repeats(Index own, Index rival) const {
        return has_rival_ && own > 0 && own < rival &&
               (*this)(own, rival).value == (*this)(own - 1, rival).value &&
               (*this)(own, rival).repricing.probability == 1 &&
               (*this)(rival, own).value == (*this)(rival, own - 1).value &&
               (*this)(own, rival).held == (*this)(own - 1, rival).held;
    }
    /// One number from each state's choice.
    template <std::invocable<const Choice&> Reading>
    [[nodiscard]] MatrixXd read(const Reading& reading) const {
        MatrixXd table(nodes_, has_rival_ ? nodes_ : 1);
        for (Index state = 0; state < table.size(); ++state) {
            table(state) = reading(choices_[state]);
        }
        return table;
    }
    [[nodiscard]] MatrixXd values() const {
        return read([](const Choice& choice) { return choice.value; });
    }
    [[nodiscard]] MatrixXd resets() const {
        return read([](const Choice& choice) { return choice.reset; });
    }
    [[nodiscard]] MatrixXd probabilities() const {
        return read([](const Choice& choice) { return choice.repricing.probability; });
    }
    [[nodiscard]] MatrixXd costs() const {
        return read([](const Choice& choice) { return choice.repricing.cost; });
    }

private:
    Index nodes_ = 0;
    bool has_rival_ = true;
    std::vector<Choice> choices_;
    Choice absent_rival_;
};

/// Under frozen play a month is linear and converges, so this limit is met only if tails overflow.
inline constexpr int most_linear_steps = 1500;

/// Makes a game's L stationary under its play, and M its price index. Returns the error left in L.
template <class Grid>
double make_stationary(Grid& game, double tolerance) {
    const auto month = [&](const VectorXd& point, VectorXd& image) {
        flat(game.distribution) = point.cwiseQuotient(flat(game.mass_scale));
        game.advance_distribution();
        image = flat(game.distribution).cwiseProduct(flat(game.mass_scale));
    };
    VectorXd point = flat(game.distribution).cwiseProduct(flat(game.mass_scale));
    const double nodes = std::sqrt(static_cast<double>(point.size()));
    return nodes * numerics::find_fixed_point(month, point, tolerance / nodes, most_linear_steps);
}

/// A larger weight on a mass would overflow when squared.
inline constexpr double heaviest_mass = 1e100;

/// The part of a state's profit or loss that a firm would bear instead of repricing.
[[nodiscard]] inline double share_borne(const Economy& economy, double stake) {
    return 1 - economy.reprice(stake).probability;
}

struct Game {
    /// A grid this small is swept in less time than it takes to wake a thread.
    static constexpr Index most_serial_nodes = 72;

    Economy economy;
    EvenGrid states;
    EvenGrid resets;   ///< The logit method's reset markups. Empty for the other methods.
    VectorXd actions;  ///< The log markups of the states, then those of the resets.
    int threads;
    Shocks shocks;
    Tables tables;  ///< At every pair of actions.
    /// The size of a value in each state, and of a mass's effect on the moments. Stale Calvo
    /// prices make both span many magnitudes, so errors are judged relative to these.
    MatrixXd value_scale;
    MatrixXd mass_scale;

    double temperature = 0;   ///< tau.
    double aggregate_markup;  ///< M.
    MatrixXd value;           ///< v, up to a constant.
    MatrixXd distribution;    ///< L.
    Play play;
    bool from_splines = false;  ///< Its play is then no best response to its values on this grid.

    /// Starts from the frictionless markup, with no continuation value and no play.
    Game(const Economy& economy_, const EvenGrid& states_, const EvenGrid& resets_, int threads_)
        : economy(economy_),
          states(states_),
          resets(resets_),
          actions(states.size + resets.size),
          threads(economy.has_rival && (states.size > most_serial_nodes || resets.size > 0)
                      ? threads_
                      : 1),
          aggregate_markup(economy.frictionless_markup),
          value(MatrixXd::Zero(states.size, columns())),
          distribution(value),
          play(states.size, economy.has_rival) {
        actions << states.nodes(), resets.nodes();
        shocks = Shocks(economy, actions, states, economy.drift, threads);
        tables = economy.tabulate(actions, actions);
        const Index own = states.nearest(std::log(aggregate_markup));
        distribution(own, economy.has_rival ? own : 0) = 1;
        set_scales();
    }

    [[nodiscard]] Index rows() const { return states.size; }
    [[nodiscard]] Index columns() const { return economy.has_rival ? states.size : 1; }
    [[nodiscard]] double profit_scale() const { return economy.profit_scale(aggregate_markup); }
    [[nodiscard]] const MatrixXd& firm_masses() const { return distribution; }
    [[nodiscard]] MatrixXd probabilities() const { return play.probabilities(); }
    [[nodiscard]] MatrixXd reset_table() const { return play.resets(); }
    /// Whether a state differs from its mirror image, in which the two firms swap places.
    [[nodiscard]] bool has_mirror(Index own, Index rival) const {
        return economy.has_rival && own != rival;
    }

    /// Calls `body(rival, end)` for each column, on several threads. The states above row `end`,
    /// with their mirror images, are all the states; each such pair is a game of its own.
    template <std::invocable<Index, Index> Body>
    void for_each_column(const Body& body) const {
        for_each_index(columns(), threads, [&](Index turn) {
            const Index rival = columns() - 1 - turn;  // The longest first.
            body(rival, economy.has_rival ? rival + 1 : rows());
        });
    }

    /// Values less their mean. The level affects no choice and would converge only at the rate
    /// beta.
    void centre(MatrixXd& values) const { values.array() -= mean_of(values, level_weights_); }

    /// Sets `worth` to W: this month's profit and the discounted value of the next.
    void find_worth(const MatrixXd& next_value, MatrixXd& worth) const {
        shocks.expect(next_value, worth);
        worth = profit_scale() * tables.profit + economy.discount_factor * worth;
    }
    [[nodiscard]] MatrixXd worth() const {
        MatrixXd worth;
        find_worth(value, worth);
        return worth;
    }

    /// Sets `after` to the masses on pairs of actions once the firms in `before` have repriced.
    /// `before` must be symmetric.
    void reprice(const MatrixXd& before, MatrixXd& after) const {
        after.setZero(tables.profit.rows(), tables.profit.cols());
        for (Index j = 0; j < columns(); ++j) {
            for (Index i = 0; i < (economy.has_rival ? j + 1 : rows()); ++i) {
                const Choice& own = play(i, j);
                const Choice& rival = play.rival_in(i, j);
                const double share = economy.has_rival && i == j ? 0.5 : 1;
                add_outcomes(share * before(i, j), own, own.chance, rival, rival.chance, after);
            }
        }
        for (Index j = 0; economy.has_rival && j < after.cols(); ++j) {
            for (Index i = 0; i <= j; ++i) {
                after(i, j) = after(j, i) = after(i, j) + after(j, i);
            }
        }
    }
    [[nodiscard]] MatrixXd after_repricing() const {
        MatrixXd after;
        reprice(distribution, after);
        return after;
    }

    /// Sets `expected` to each state's mean of a table over actions, when the firm follows `own`
    /// and its rival follows `play`.
    void expect_outcome(const Play& own, const MatrixXd& table, MatrixXd& expected) const {
        expected.resize(rows(), columns());
        for_each_index(columns(), threads, [&](Index j) {
            for (Index i = 0; i < rows(); ++i) {
                expected(i, j) = mean_outcome(table, own(i, j), play.rival_in(i, j));
            }
        });
    }

    /// M, given the masses after repricing.
    [[nodiscard]] double price_index(const MatrixXd& after) const {
        return economy.aggregate_markup(mean_of(tables.index_term, after));
    }

    /// Moves L one month on, and M with it.
    void advance_distribution() {
        MatrixXd after;
        distribution /= distribution.sum();
        reprice(distribution, after);
        aggregate_markup = price_index(after);
        shocks.spread(after, distribution);
    }
    double settle(double tolerance) { return make_stationary(*this, tolerance); }

    /// Under Calvo M scales every value and changes no choice, so it can be found last.
    void adopt_price_index(double tolerance) {
        constexpr double above_rounding = 1e-13;
        const double before = profit_scale();
        aggregate_markup = price_index(after_repricing());
        set_scales();  // At the true M the far tail of L can weigh much more.
        settle(std::max<double>(tolerance / 100, above_rounding));
        value *= profit_scale() / before;
    }

    /// Takes M from a game on another grid, and L as the shocks would carry it over.
    void inherit_distribution(const Game& old) {
        aggregate_markup = old.aggregate_markup;
        set_scales();
        Shocks(economy, old.actions, states, economy.drift, threads)
            .spread(old.after_repricing(), distribution);
    }

    /// W at this game's actions, with another game's continuation values.
    [[nodiscard]] MatrixXd inherited_worth(const Game& old) const {
        MatrixXd worth;
        Shocks(economy, actions, old.states, economy.drift, threads).expect(old.value, worth);
        return profit_scale() * tables.profit + economy.discount_factor * worth;
    }

private:
    void set_scales() {
        const Index typical = states.nearest(std::log(aggregate_markup));
        const double typical_index_term =
            tables.index_term(typical, economy.has_rival ? typical : 0);
        const double revenue = economy.parameters.firm_revenue;
        const double scale = profit_scale();
        value_scale = mass_scale = level_weights_ = value;
        for (Index j = 0; j < columns(); ++j) {
            for (Index i = 0; i < rows(); ++i) {
                const double stake = scale * std::abs(tables.profit(i, j));
                const double stays = share_borne(economy, stake);
                const double weight = std::max<double>(
                    std::abs(tables.index_term(i, j) / typical_index_term), stake / revenue);
                value_scale(i, j) = revenue + stays * stake;
                mass_scale(i, j) =
                    stays * weight > 1 ? std::min<double>(stays * weight, heaviest_mass) : 1;
                level_weights_(i, j) = square(revenue / value_scale(i, j));
            }
        }
        level_weights_ /= level_weights_.sum();
    }

    MatrixXd level_weights_;
};

}  // namespace priceq::menu_cost::detail
