/// @file
/// The stationary equilibrium with sticky prices, as a solver returns it.
#pragma once

#include <memory>
#include <vector>

#include "priceq/core/detail/eigen.hpp"
#include "priceq/core/error_estimates.hpp"
#include "priceq/menu_cost/parameters.hpp"

namespace priceq::menu_cost {

namespace detail {
struct Game;
}

/// One markup that a firm may draw when it reprices in one state.
struct LotteryOutcome {
    Eigen::Index state = 0;        ///< The firm's own, as a place in `Solution::log_markups`.
    Eigen::Index rival_state = 0;  ///< Its rival's; zero under monopolistic competition.
    double reset_log_markup = 0;   ///< The log markup that it moves to.
    double probability = 0;        ///< Given that it reprices.
};

/// Moments, policies and the evidence for them. After a failed solve the numbers are NaN and the
/// grids are empty, except that a failed certificate leaves the exploitability that it measured.
template <class Real>
struct BasicSolution {
    /// A number for each state of a firm.
    using Vector = Eigen::Matrix<Real, Eigen::Dynamic, 1>;
    /// A number for each state of a firm and of its rival.
    using Matrix = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic>;

    BasicParameters<Real> parameters{};  ///< The economy that was solved.
    Method method = Method::automatic;   ///< The method that found the answer.
    Kind kind = Kind::calm;              ///< Calm, or a price war.

    Real average_markup = not_a_number<Real>();             ///< Across firms, after repricing.
    Real aggregate_markup = not_a_number<Real>();           ///< M: the price index over the wage.
    Real frictionless_markup = not_a_number<Real>();        ///< With flexible prices.
    Real output = not_a_number<Real>();                     ///< C = 1 / M.
    Real output_without_dispersion = not_a_number<Real>();  ///< 1 / average_markup.
    Real frictionless_output = not_a_number<Real>();        ///< 1 / frictionless_markup.
    /// The output lost to the level of markups: frictionless_output - output_without_dispersion.
    Real output_lost_to_level = not_a_number<Real>();
    /// The rest: output_without_dispersion - output. It is negative under CES demand.
    Real output_lost_to_dispersion = not_a_number<Real>();

    Real frequency = not_a_number<Real>();             ///< Share of prices changed in a month.
    Real mean_absolute_change = not_a_number<Real>();  ///< Of the log price, given a change.
    Real share_of_increases = not_a_number<Real>();    ///< Among price changes.
    Real kurtosis = not_a_number<Real>();              ///< Of log price changes.
    Real log_markup_std = not_a_number<Real>();        ///< Across firms, after repricing.
    Real menu_cost_paid = not_a_number<Real>();        ///< Per firm and month.
    Real firm_value = not_a_number<Real>();  ///< Mean present value. May be minus infinity.

    /// The share of its value that a firm could gain, on average, by leaving the policy for good
    /// while its rival keeps to it. Zero in an exact equilibrium. The solve fails unless a bound
    /// on it from above is within `exploitability_limit`.
    Real exploitability = not_a_number<Real>();
    /// The largest such gain among the likeliest states, which hold 99.9% of sectors.
    Real max_exploitability = not_a_number<Real>();
    /// The share of price changes that are randomised between distant prices.
    Real mixed_share = not_a_number<Real>();
    Real temperature = not_a_number<Real>();  ///< tau: the logit method's last smoothing.

    /// The states: log markups at last month's prices. In the matrices below, the row is the firm's
    /// own state and the column is its rival's. Under monopolistic competition there is one column.
    /// With more firms, policies and values have all rivals in the column's state, and the
    /// distribution is that of a firm and any one rival.
    Vector log_markups{};
    Matrix reset_log_markup{};       ///< y*; its mean where the firm randomises.
    Matrix repricing_probability{};  ///< G.
    Matrix value{};                  ///< v, before the menu cost is drawn.
    Matrix distribution{};           ///< L: the stationary mass at each node.

    Diagnostics diagnostics{};  ///< How the solve ended, and any warnings.
    /// The solver's own record, which `simulate` and `price_change_distribution` read.
    std::shared_ptr<const detail::Game> game{};
    ErrorEstimates error{};  ///< Of the moments above, if the options asked for them.
    /// Where a firm that reprices moves to, state by state, for one or two firms. The probabilities
    /// of each state sum to one. In a price war these are the equilibrium, and their means are not.
    /// A state in which the firm never reprices has the mean as its one outcome.
    std::vector<LotteryOutcome> lotteries{};
};

}  // namespace priceq::menu_cost
