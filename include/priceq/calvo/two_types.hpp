/// @file
/// The locally linear equilibrium of a sector with efficient and inefficient firms.
#pragma once

#include <cmath>

#include "priceq/calvo/detail/nonlinear/branch.hpp"
#include "priceq/calvo/detail/nonlinear/two_type_game.hpp"

namespace priceq::calvo {

/// Two types of firm. Type a's marginal cost is one.
struct Types {
    int firms_a = 1;      ///< n_a >= 1.
    int firms_b = 2;      ///< n_b >= 1.
    double cost_b = 1.1;  ///< c_b > 0: type b's marginal cost.
};

/// How one type of firm prices.
struct TypeOutcome {
    double markup = detail::not_a_number();      ///< Price over the firm's own cost.
    double share = detail::not_a_number();       ///< One firm's fraction of the sector's revenue.
    double slope_to_a = detail::not_a_number();  ///< Summed over rivals of type a; 0 if none.
    double slope_to_b = detail::not_a_number();  ///< Summed over rivals of type b; 0 if none.
};

/// The steady state with two types. After a failed solve the numbers are NaN.
struct TwoTypeSolution {
    Parameters parameters{};  ///< With `firms` set to the total.
    Types types{};
    TypeOutcome a{};
    TypeOutcome b{};
    double half_life = detail::not_a_number();  ///< The mean lag of the price level, in years.
    Diagnostics diagnostics{};
};

/// Throws InvalidParameter for the first member outside its range.
inline void validate(const Types& types) {
    using namespace detail;
    require("firms_a", types.firms_a, at_least(1).at_most(firm_limit));
    require("firms_b", types.firms_b, at_least(1).at_most(firm_limit));
    require("cost_b", types.cost_b, above(0));
}

namespace detail {

inline void describe_types(const TwoTypeGame& game, const Eigen::VectorXd& unknowns,
                           TwoTypeSolution& solution) {
    const Eigen::Matrix2d slopes =
        TwoTypeGame::slopes(unknowns).cwiseProduct(game.rivals().cwiseMin(1));
    const auto outcome = [&](int type) -> TypeOutcome {
        return {TwoTypeGame::markup(unknowns, type), game.market(unknowns, 1, type).share({}),
                slopes(type, 0), slopes(type, 1)};
    };
    solution.a = outcome(0);
    solution.b = outcome(1);
    const Eigen::Vector2d shares(game.firms[0] * solution.a.share,
                                 game.firms[1] * solution.b.share);
    const Eigen::Matrix2d lags = (Eigen::Matrix2d::Identity() - slopes).inverse();
    solution.half_life = shares.dot(lags.rowwise().sum()) / game.sector.reset_rate;
}

}  // namespace detail

/// Like `solve_two_types`, but a numerical failure comes back as a status.
[[nodiscard]] inline TwoTypeSolution try_solve_two_types(Parameters parameters,
                                                         const Types& types = {},
                                                         const Options& options = {}) {
    using namespace detail;
    validate(types);
    parameters.firms = types.firms_a + types.firms_b;
    validate_demand_and_rates(parameters);
    validate(options);
    const Solution symmetric = solve_kimball(parameters, options);
    TwoTypeSolution solution{.parameters = parameters, .types = types};
    Diagnostics& diagnostics = solution.diagnostics;
    if (!symmetric.diagnostics.converged()) {
        diagnostics = symmetric.diagnostics;
        return solution;
    }
    const TwoTypeGame game{parameters, {types.firms_a, types.firms_b}, std::log(types.cost_b)};
    const numerics::Branch branch = follow(numerics::with_numerical_jacobian(game),
                                           game.start(symmetric), options, diagnostics);
    // Precision is lost either at once, or where a type's sales vanish, which is an end too.
    const bool stopped =
        branch.status == Status::no_equilibrium || branch.status == Status::not_certified;
    const double cost_gap = branch.parameter * std::abs(std::log(types.cost_b));
    if (stopped && cost_gap * (parameters.within_elasticity + parameters.superelasticity) < 1e-3) {
        fail_without_precision(diagnostics);
    } else if (stopped) {
        fail_without_equilibrium(
            diagnostics,
            message("the one that continues from equal costs ends once `cost_b` "
                    "passes ",
                    rounded(std::pow(types.cost_b, branch.parameter)),
                    ". Under Kimball demand the dearer type may sell nothing beyond that."));
    } else if (branch.status == Status::converged) {
        certify(branch.error, options, diagnostics);
    }
    if (diagnostics.converged()) {
        describe_types(game, branch.unknowns, solution);
    }
    return solution;
}

/// The equilibrium that continues from equal costs; `parameters.firms` is ignored. Its residual is
/// what one more Newton step would change in a slope or in a log margin.
/// @throws InvalidParameter, SolveError
[[nodiscard]] inline TwoTypeSolution solve_two_types(const Parameters& parameters,
                                                     const Types& types = {},
                                                     const Options& options = {}) {
    return detail::converged_or_throw(try_solve_two_types(parameters, types, options));
}

}  // namespace priceq::calvo
