/// @file
/// Finds, certifies and describes a calm equilibrium among several firms.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "priceq/menu_cost/detail/evidence/inquiry.hpp"
#include "priceq/menu_cost/detail/methods/grid_method.hpp"
#include "priceq/menu_cost/detail/oligopoly/certificate.hpp"

namespace priceq::menu_cost::detail {

/// Whether sectors have more firms than the duopoly's solvers handle.
[[nodiscard]] inline bool has_several_rivals(const Parameters& parameters) {
    return parameters.market == Market::duopoly && parameters.firms > 2;
}

/// Nodes per axis. The number of states grows like their power n, and these keep it under 2 GB.
struct NodeLimits {
    Index automatic;
    Index most;
    Index audit;

    explicit NodeLimits(const Parameters& parameters)
        : automatic(parameters.firms > 3                     ? 22
                    : parameters.friction == Friction::calvo ? 72
                                                             : 48),
          most(parameters.firms > 3 ? 28 : 90),
          audit(parameters.firms > 3 ? 35 : 112) {}
};

/// @throws InvalidParameter for what only a duopoly's solvers can do.
[[nodiscard]] inline OligopolyEconomy among_several(const Economy& economy,
                                                    const Options& options) {
    if (options.method != Method::automatic && options.method != Method::grid) {
        throw InvalidParameter("method", "must be auto or grid with more than two `firms`.");
    }
    if (options.kind == Kind::price_war) {
        throw InvalidParameter("kind", "asks for a price war, which needs `firms` to be 2.");
    }
    if (options.nodes) {
        require("nodes", *options.nodes,
                at_least(Oligopoly::window)
                    .at_most(static_cast<double>(NodeLimits(economy.parameters).most)),
                "Fewer `firms` allow a wider choice.");
    }
    if (!economy.ces) {
        throw InvalidParameter("firms",
                               "must be 2 with a profit function of your own, which "
                               "knows of one rival only.");
    }
    OligopolyEconomy several(economy, *economy.ces);
    require_room(several, options);
    return several;
}

/// The values, resets and chances of all states, and the masses of all sectors.
class OligopolyUnknowns {
public:
    explicit OligopolyUnknowns(Oligopoly& game)
        : game_(game),
          states_(game.value.size()),
          mass_weights_(mass_weight(game.sectors.size()) * game.mass_scale) {}

    [[nodiscard]] Index size() const { return 3 * states_ + mass_weights_.size() + 1; }

    /// Sweeps are dear here, so it remembers less, trusts less and gives up sooner than a duopoly.
    [[nodiscard]] CalmTuning tuning() const {
        constexpr double longest_duration = 30;
        const double duration =
            std::min<double>(Scales(game_.economy).duration(), longest_duration);
        return {.memory = 10, .nearly_linear_below = 0.03, .patience = patience_for(duration)};
    }

    void read(VectorXd& unknowns) const {
        part(unknowns, 0) = flat(game_.value).cwiseQuotient(flat(game_.value_scale));
        part(unknowns, 1) = flat(game_.play.reset);
        part(unknowns, 2) = probability_weight * flat(game_.play.probability);
        part(unknowns, 3) = game_.distribution.cwiseProduct(mass_weights_);
        unknowns[size() - 1] = std::log(game_.aggregate_markup);
    }

    void write(VectorXd& unknowns) {
        flat(game_.value) = part(unknowns, 0).cwiseProduct(flat(game_.value_scale));
        flat(game_.play.reset) = part(unknowns, 1);
        flat(game_.play.probability) = part(unknowns, 2) / probability_weight;
        game_.distribution = part(unknowns, 3).cwiseQuotient(mass_weights_);
        game_.aggregate_markup = std::exp(unknowns[size() - 1]);
    }

    void sweep(Reach reach) {
        game_.play_month(game_.worth(game_.expect(game_.value)), 1, 0, game_.play, reach);
        game_.value = game_.centred(game_.play.value);
        game_.advance_distribution();
    }

private:
    [[nodiscard]] Eigen::Map<VectorXd> part(VectorXd& unknowns, Index place) const {
        return {unknowns.data() + place * states_, place < 3 ? states_ : mass_weights_.size()};
    }

    Oligopoly& game_;
    Index states_;
    VectorXd mass_weights_;
};

[[nodiscard]] inline bool solve_calm(Oligopoly& game, double tolerance, Monitor& monitor,
                                     Searches searches) {
    return iterate_calm(OligopolyUnknowns(game), searches, tolerance, monitor);
}

[[nodiscard]] inline EdgeMass edge_mass(const Oligopoly& game) {
    return {game.economy,       game.states,           inside(game.states),
            game.firm_masses(), game.play.probability, game.play.reset};
}

/// The matrices of a `Solution`, which have room for one rival.
inline void describe_grids(const Oligopoly& game, const MatrixXd& masses, Solution& solution) {
    const Index nodes = game.states.size;
    const auto with_rivals_together = [&](const MatrixXd& table) {
        MatrixXd slice(nodes, nodes);
        for (Index rival = 0; rival < nodes; ++rival) {
            slice.col(rival) = table.col(game.sectors.state(Sectors::filled(rival), 0) / nodes);
        }
        return slice;
    };
    solution.log_markups = game.states.nodes();
    solution.reset_log_markup = with_rivals_together(game.play.reset);
    solution.repricing_probability =
        with_rivals_together(game.play.probability).cwiseMax(0.0).cwiseMin(1.0);
    solution.value = with_rivals_together(game.value).array() + solution.firm_value -
                     mean_of(game.value, masses);
    solution.distribution.setZero(nodes, nodes);
    for (Index column = 0; column < masses.cols(); ++column) {
        for (int rival = 0; rival < game.firms() - 1; ++rival) {
            solution.distribution.col(game.sectors.lineup(column)[rival]) +=
                masses.col(column) / (game.firms() - 1);
        }
    }
}

/// Fills in everything but the certificate and the diagnostics.
inline void describe(const Oligopoly& game, Solution& solution) {
    const MatrixXd masses = game.firm_masses();
    const VectorXd after = game.reprice(game.play, game.distribution);
    const MatrixXd firms_after = game.sectors.firm_masses(after);
    solution.aggregate_markup = game.price_index(after);
    solution.frictionless_markup = game.economy.frictionless_markup;
    describe_markups(game.states.nodes(), firms_after.rowwise().sum(), solution);

    ChangeSums changes;
    for (Index state = 0; state < masses.size(); ++state) {
        changes.add(game.play.reset(state) - game.states[state % masses.rows()],
                    masses(state) * game.play.probability(state));
    }
    correct_at_zero(game.economy, game.states, game.play.reset, masses, changes);
    describe_changes(changes, solution);
    solution.temperature = 0;

    const double profit = game.profit_scale() * mean_of(game.profit, firms_after);
    solution.menu_cost_paid = mean_of(game.play.cost, masses);
    solution.firm_value = (profit - solution.menu_cost_paid) / (1 - game.economy.discount_factor);
    describe_grids(game, masses, solution);
}

class OligopolySearch : public Inquiry<Oligopoly> {
public:
    OligopolySearch(const OligopolyEconomy& economy, const Options& options)
        : Inquiry(economy, options, NodeLimits(economy.parameters).audit), several_(economy) {}

    /// After a successful run: the game around which to linearise, and its refinements.
    void prepare_response(SolvedGame& solved) {
        solved.oligopoly = game_;
        solved.refinements = std::move(refinements_);
    }

private:
    void search() override {
        constexpr double longest_step = 1.5;  // In shocks. Beyond it a shock can miss every node.
        const EvenGrid states = choose_states();
        if (!(states.step <= longest_step * economy_.parameters.shock_std)) {
            monitor_.give_up(Status::not_certified,
                             "Markups range over too many times `shock_std` for this many `firms` "
                             "and `nodes`. Raise `nodes`, or make prices less sticky.");
        }
        std::optional<Oligopoly> game = solve_on(states);
        if (!game) {
            monitor_.give_up(Status::iteration_limit,
                             "No calm equilibrium was found, and price wars are solved only for "
                             "two `firms`. A higher `across_elasticity` makes for a calm one.");
        }
        record(std::move(*game), Method::grid);
        const auto extend = [&](const EvenGrid& finer, const Scrutiny& scrutiny) {
            return carry_over(*game_, finer, Reach::nearby, scrutiny.play_tolerance,
                              options_.threads);
        };
        if (!passes(extend)) {
            reject(" Raise `nodes`.");
        }
    }

    void refine() override {
        constexpr double finer = 1.25;  // Which doubles the states already.
        refine_calm(*game_, finer);
    }

    /// A duopoly with the same frictionless markup takes milliseconds, and finds out how wide and
    /// how fine a grid must be.
    [[nodiscard]] EvenGrid choose_states() const {
        const double eta = several_.demand.within_elasticity;
        const double theta = several_.demand.across_elasticity;
        const CesProfit demand{eta, std::lerp(eta, theta, 2.0 / economy_.parameters.firms)};
        Economy pilot = economy_;
        const Economy duopoly = make_economy(economy_.parameters, demand, UniformMenuCost{});
        pilot.tabulate = duopoly.tabulate;
        pilot.profit_scale = duopoly.profit_scale;
        pilot.aggregate_markup = duopoly.aggregate_markup;
        const Options options{.min_log_markup = options_.min_log_markup,
                              .max_log_markup = options_.max_log_markup,
                              .tolerance = survey_tolerance,
                              .threads = options_.threads};
        Monitor monitor(options);
        const std::optional<Game> game =
            economy_.calvo() ? std::nullopt : GridMethod(pilot, options, monitor).solve();
        const Domain domain = game ? Domain{game->states.first, game->states.last()}
                                   : calm_domain(economy_).overridden(options_);
        const double step =
            game ? game->states.step * (1 + 1e-3) : coarsest_step * economy_.parameters.shock_std;
        return options_.nodes ? EvenGrid::with_size(domain.low, domain.high, *options_.nodes)
                              : EvenGrid::with_step(domain.low, domain.high, step, fewest_nodes,
                                                    NodeLimits(economy_.parameters).automatic);
    }

    /// Where a grid with a fraction of the states can take the first sweeps, it does.
    [[nodiscard]] std::optional<Oligopoly> solve_on(const EvenGrid& states) {
        constexpr double coarser = 1.75;
        const EvenGrid coarse = EvenGrid::with_step(
            states.first, states.last(), coarser * states.step, fewest_nodes, states.size);
        if (coarse.step <= economy_.parameters.shock_std && coarse.size < states.size) {
            Oligopoly survey(several_, coarse, options_.threads);
            if (solve_calm(survey, survey_tolerance, monitor_, Searches::never)) {
                return solve_calm_from(survey, states, options_.tolerance, options_.threads,
                                       monitor_);
            }
        }
        Oligopoly game(several_, states, options_.threads);
        if (solve_calm(game, options_.tolerance, monitor_, Searches::at_the_end)) {
            return game;
        }
        return std::nullopt;
    }

    const OligopolyEconomy& several_;
};

}  // namespace priceq::menu_cost::detail
