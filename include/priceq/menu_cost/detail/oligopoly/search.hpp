/// @file
/// Finds, certifies and describes a calm equilibrium among several firms.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <optional>

#include "priceq/menu_cost/detail/game/moments.hpp"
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

/// Backward induction, best responses and the distribution advance together, as in the duopoly's
/// grid method. Says whether they converged before the residual stopped halving.
[[nodiscard]] inline bool iterate_calm(Oligopoly& game, double tolerance, Monitor& monitor) {
    const Index states = game.value.size();
    const Index sectors = game.sectors.size();
    const VectorXd mass_weights = std::sqrt(static_cast<double>(sectors)) / 20 * game.mass_scale;
    const auto read = [&](VectorXd& unknowns) {
        unknowns << game.value.reshaped().cwiseQuotient(game.value_scale.reshaped()),
            game.play.reset.reshaped(), game.play.probability.reshaped() / 8,
            game.distribution.cwiseProduct(mass_weights), std::log(game.aggregate_markup);
    };
    const Index last = 3 * states + sectors;
    VectorXd point(last + 1);
    VectorXd image(last + 1);
    numerics::Anderson anderson(point.size(), 10);
    read(point);
    const double patience = 3 * (std::min<double>(Scales(game.economy).duration(), 30) + 4);
    double milestone = std::numeric_limits<double>::infinity();
    for (int idle = 0; idle < patience; ++idle) {
        game.play_month(game.worth(game.expect(game.value)), 1, 0, game.play);
        game.value = game.centred(game.play.value);
        game.advance_distribution();
        read(image);
        const double residual = largest_magnitude(image - point);
        monitor.record(residual);
        if (!(residual > tolerance)) {
            return residual <= tolerance;
        }
        if (residual < milestone / 2) {
            milestone = residual;
            idle = 0;
        }
        if (residual > 0.03) {  // Too far from the answer for past steps to be a guide.
            anderson.restart();
        }
        anderson.advance(point, image);
        game.value.reshaped() = point.head(states).cwiseProduct(game.value_scale.reshaped());
        game.play.reset.reshaped() = point.segment(states, states);
        game.play.probability.reshaped() = 8 * point.segment(2 * states, states);
        game.distribution = point.segment(3 * states, sectors).cwiseQuotient(mass_weights);
        game.aggregate_markup =
            std::exp(std::clamp(point[last], image[last] - 0.1, image[last] + 0.1));
    }
    return false;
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
                     game.value.cwiseProduct(masses).sum();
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
    const MatrixXd masses = game.sectors.firm_masses(game.distribution);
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

    const double profit = game.profit_scale() * firms_after.cwiseProduct(game.profit).sum();
    solution.menu_cost_paid = game.play.cost.cwiseProduct(masses).sum();
    solution.firm_value = (profit - solution.menu_cost_paid) / (1 - game.economy.discount_factor);
    describe_grids(game, masses, solution);
}

class OligopolySearch {
public:
    OligopolySearch(const OligopolyEconomy& economy, const Options& options)
        : economy_(economy), options_(options), limits_(economy.parameters), monitor_(options) {}

    /// The equilibrium, or the reason why there is none to report.
    [[nodiscard]] Solution run() {
        Solution solution{.parameters = economy_.parameters, .method = Method::grid};
        try {
            solve();
            describe(*game_, solution);
            if (!is_finite(solution.aggregate_markup + solution.firm_value + solution.kurtosis)) {
                monitor_.give_up(Status::non_finite, "This equilibrium's moments are not finite.");
            }
            warn_of_edges();
            if (options_.certify) {
                audit(solution);
            }
            solution.diagnostics = monitor_.diagnostics;
            solution.diagnostics.status = Status::converged;
            return solution;
        } catch (const SolveError& error) {
            return {.parameters = economy_.parameters,
                    .method = Method::grid,
                    .exploitability = solution.exploitability,
                    .max_exploitability = solution.max_exploitability,
                    .diagnostics = error.diagnostics()};
        }
    }

    /// After a successful run.
    [[nodiscard]] std::shared_ptr<const Oligopoly> game() const { return game_; }

private:
    /// A duopoly with the same frictionless markup takes milliseconds, and finds out how wide and
    /// how fine a grid must be.
    [[nodiscard]] EvenGrid choose_states() const {
        const Scales scales(economy_);
        if (scales.loss <= 0 || !is_finite(scales.loss + scales.duration())) {
            throw SolveError({.status = Status::non_finite,
                              .reason = "Profits or shocks are too extreme for a grid."});
        }
        const CesProfit& demand = economy_.demand;
        const CesProfit pilot_demand{demand.within_elasticity,
                                     std::lerp(demand.within_elasticity, demand.across_elasticity,
                                               2.0 / economy_.parameters.firms)};
        Economy pilot = make_economy(economy_.parameters, pilot_demand, UniformMenuCost{});
        pilot.cost_scale = economy_.cost_scale;
        pilot.reprice = economy_.reprice;
        pilot.costs = economy_.costs;
        pilot.integrates_thresholds = economy_.integrates_thresholds;
        const Options options{.min_log_markup = options_.min_log_markup,
                              .max_log_markup = options_.max_log_markup,
                              .tolerance = 1e-5,
                              .threads = options_.threads};
        Monitor monitor(options);
        const std::optional<Game> game =
            economy_.calvo() ? std::nullopt : GridMethod(pilot, options, monitor).solve();
        const Domain domain = game ? Domain{game->states.first, game->states.last()}
                                   : calm_domain(economy_).overridden(options_);
        const double step = game ? game->states.step * 1.001 : 0.75 * scales.sigma;
        return options_.nodes ? EvenGrid::with_size(domain.low, domain.high, *options_.nodes)
                              : EvenGrid::with_step(domain.low, domain.high, step,
                                                    Oligopoly::window, limits_.automatic);
    }

    void solve() {
        const EvenGrid states = choose_states();
        if (!(states.step <= 1.5 * economy_.parameters.shock_std)) {
            monitor_.give_up(Status::not_certified,
                             "Markups range over too many times `shock_std` for this many `firms` "
                             "and `nodes`. Raise `nodes`, or make prices less sticky.");
        }
        game_ = std::make_shared<Oligopoly>(economy_, states, options_.threads);
        if (!iterate_calm(*game_, options_.tolerance, monitor_)) {
            monitor_.give_up(Status::iteration_limit,
                             "No calm equilibrium was found, and price wars are solved only for "
                             "two `firms`. A higher `across_elasticity` makes for a calm one.");
        }
    }

    /// The duopoly's audit grid where that fits. Otherwise it gives up width before fineness.
    [[nodiscard]] EvenGrid audit_grid() const {
        const EvenGrid& states = game_->states;
        const EvenGrid wanted = audit_states(economy_, states);
        if (wanted.size <= limits_.audit) {
            return wanted;
        }
        const double margin = economy_.parameters.shock_std;
        return EvenGrid::with_step(states.first - margin, states.last() + margin, wanted.step,
                                   Oligopoly::window, limits_.audit);
    }

    void audit(Solution& solution) {
        Oligopoly finer = carry_over(*game_, audit_grid(), 1e-5);
        const Certificate certificate = certify(finer, monitor_);
        solution.exploitability = certificate.exploitability;
        solution.max_exploitability = certificate.max_exploitability;
        if (!(certificate.exploitability <= options_.exploitability_limit)) {
            monitor_.give_up(Status::not_certified,
                             message("The iteration converged, but its answer's exploitability, ",
                                     rounded(certificate.exploitability, 2),
                                     ", is not within `exploitability_limit`. Raise `nodes`."));
        }
        const MatrixXd masses = finer.sectors.firm_masses(finer.distribution);
        warn_of_coarseness(finer.play.probability.cwiseProduct(masses).sum(), solution.frequency,
                           monitor_.diagnostics);
    }

    void warn_of_edges() {
        const Oligopoly& game = *game_;
        const MatrixXd masses = game.sectors.firm_masses(game.distribution);
        const MatrixXd moving = masses.cwiseProduct(game.play.probability);
        const VectorXd cut_off = (masses - 0.9 * moving).rowwise().sum();
        const double margin = 3.001 * game.states.step;
        const auto reset = game.play.reset.array();
        warn_of_edge("min_log_markup",
                     cut_off[0] + (reset < game.states.first + margin).select(moving, 0).sum(),
                     monitor_.diagnostics);
        warn_of_edge("max_log_markup",
                     cut_off[cut_off.size() - 1] +
                         (reset > game.states.last() - margin).select(moving, 0).sum(),
                     monitor_.diagnostics);
    }

    OligopolyEconomy economy_;
    const Options& options_;
    NodeLimits limits_;
    Monitor monitor_;
    std::shared_ptr<Oligopoly> game_;
};

}  // namespace priceq::menu_cost::detail
