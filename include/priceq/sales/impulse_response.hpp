/// @file
/// How the economy moves, month by month, after a monetary surprise.
#pragma once

#include <cmath>
#include <numeric>

#include "priceq/numerics/linear_expectations.hpp"
#include "priceq/sales/detail/money/monetary_equations.hpp"
#include "priceq/sales/steady_state.hpp"

namespace priceq::sales {

/// Percent deviations from the steady state, month 0 first; nothing is annualised. After a failure
/// the paths are empty.
struct ImpulseResponse {
    Solution steady_state{};
    Eigen::VectorXd output{};
    Eigen::VectorXd inflation{};
    Eigen::VectorXd price_level{};
    Eigen::VectorXd money{};
    Eigen::VectorXd nominal_rate{};
    Eigen::VectorXd real_wage{};
    Eigen::VectorXd real_marginal_cost{};  ///< With two sectors, that of the sale sector.
    Eigen::VectorXd markup_ratio{};        ///< Empty in the standard model, like the next two.
    Eigen::VectorXd quantity_ratio{};
    Eigen::VectorXd sale_frequency{};  ///< In percentage points.
    Diagnostics diagnostics{};         ///< Of the linear system.
};

namespace detail {

using Dynamics = numerics::ExpectationsSolution<unknown_count, 1>;

inline void require_sales(const Solution& shop) {
    if (shop.regime == Regime::two_price) {
        return;
    }
    if (!shop.loyal_share_min) {
        throw InvalidParameter(
            "bargain_elasticity",
            message("is ", shop.parameters.bargain_elasticity, " but shops hold sales only above ",
                    rounded(shop.bargain_elasticity_threshold, 8),
                    ". Raise it; only the standard model needs no sales."));
    }
    throw InvalidParameter(
        "loyal_share",
        message("is ", shop.parameters.loyal_share, " but shops hold sales only between ",
                rounded(*shop.loyal_share_min, 8), " and ", rounded(*shop.loyal_share_max, 8),
                ". Change it; only the standard model needs no sales."));
}

[[nodiscard]] inline Dynamics solve_dynamics(const std::array<Term, unknown_count>& terms,
                                             Policy policy) {
    numerics::ExpectationsSystem<unknown_count, 1> system;
    for (int row = 0; row < unknown_count; ++row) {
        if (!terms[row].allFinite()) {
            return {.diagnostics = {
                        .status = Status::non_finite,
                        .reason =
                            "A coefficient of the model overflows. Use less extreme parameters."}};
        }
        system.lag.row(row) = terms[row].head<unknown_count>();
        system.current.row(row) = terms[row].segment<unknown_count>(unknown_count);
        system.lead.row(row) = terms[row].segment<unknown_count>(2 * unknown_count);
        system.shock[row] = terms[row][3 * unknown_count];
    }
    Dynamics dynamics = numerics::try_solve_expectations(
        system, {.unit_root_margin = 1e-9, .allow_unit_roots = false});
    if (dynamics.diagnostics.status == Status::no_equilibrium) {
        dynamics.diagnostics.reason +=
            policy == Policy::taylor
                ? " Raise `taylor_inflation`: the interest rate must outpace inflation."
                : " Try the other `policy`.";
    }
    return dynamics;
}

/// The unknowns from month -1 to month `horizon`, a row for each.
using Path = Eigen::Matrix<double, Eigen::Dynamic, unknown_count>;

[[nodiscard]] inline Path path_after_shock(const Dynamics& dynamics,
                                           const MonetaryParameters& economy) {
    Path path(economy.horizon + 2, unknown_count);
    path.row(0).setZero();
    Eigen::Matrix<double, unknown_count, 1> state = dynamics.impact * economy.shock_size;
    for (Eigen::Index row = 1; row < path.rows(); ++row) {
        path.row(row) = state;
        state = dynamics.transition * state;
    }
    return path;
}

[[nodiscard]] inline Eigen::VectorXd along(const Path& path, const Term& term) {
    Eigen::VectorXd values = Eigen::VectorXd::Zero(path.rows() - 2);
    for (int place = 0; place < 3 * unknown_count; ++place) {
        if (term[place] != 0) {
            values += term[place] *
                      path.col(place % unknown_count).segment(place / unknown_count, values.size());
        }
    }
    return values;
}

[[nodiscard]] inline Eigen::VectorXd running_sum(Eigen::VectorXd values) {
    std::partial_sum(values.begin(), values.end(), values.begin());
    return values;
}

/// Lemma 4, with the sign of the quantity ratio corrected.
inline void describe_sales(const Eigen::VectorXd& markup_ratio, ImpulseResponse& response) {
    const Solution& shop = response.steady_state;
    const double b = shop.parameters.bargain_elasticity - 1;
    const double j = b / std::expm1(-b * std::log(shop.markup_ratio));
    const double normal_elasticity = shop.normal_markup / (shop.normal_markup - 1);
    response.markup_ratio = markup_ratio;
    response.quantity_ratio = -normal_elasticity * markup_ratio;
    response.sale_frequency = -(1 - shop.sale_frequency) * j * markup_ratio;
}

}  // namespace detail

/// Like `impulse_response`, but a failure or the lack of a unique path comes back as a status.
[[nodiscard]] inline ImpulseResponse try_impulse_response(const Parameters& parameters,
                                                          const MonetaryParameters& economy = {},
                                                          const Options& options = {}) {
    using namespace detail;
    ImpulseResponse response{.steady_state = try_solve(parameters, options)};
    validate(economy);
    if (!response.steady_state.diagnostics.converged()) {
        response.diagnostics = response.steady_state.diagnostics;
        return response;
    }
    if (economy.model != Model::standard) {
        require_sales(response.steady_state);
    }
    const SaleSector sector = sale_sector(response.steady_state, economy);
    const Variables variables(sector, economy);
    const Dynamics dynamics = solve_dynamics(equations(variables, sector, economy), economy.policy);
    response.diagnostics = dynamics.diagnostics;
    if (!response.diagnostics.converged()) {
        return response;
    }
    const Path path = path_after_shock(dynamics, economy);
    if (!(largest_magnitude(path) < 1e200)) {
        throw InvalidParameter("shock_size",
                               "is so large that the responses overflow. They are linear in it, so "
                               "use 1 and rescale.");
    }
    response.output = along(path, variables.output);
    response.inflation = along(path, variables.inflation);
    response.price_level = running_sum(response.inflation);
    response.money = running_sum(along(path, variables.money_growth));
    response.nominal_rate = along(path, variables.interest_rate);
    response.real_wage = along(path, variables.real_wage);
    response.real_marginal_cost = along(path, variables.marginal_cost);
    if (economy.model != Model::standard) {
        describe_sales(along(path, variables.markup_ratio), response);
    }
    return response;
}

/// The unique bounded path after a surprise in month 0. The models with sales need parameters at
/// which shops hold them.
/// @throws InvalidParameter, SolveError
[[nodiscard]] inline ImpulseResponse impulse_response(const Parameters& parameters,
                                                      const MonetaryParameters& economy = {},
                                                      const Options& options = {}) {
    return detail::converged_or_throw(try_impulse_response(parameters, economy, options));
}

}  // namespace priceq::sales
