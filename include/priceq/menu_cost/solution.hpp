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
struct Solution {
    Parameters parameters{};            ///< The economy that was solved.
    Method method = Method::automatic;  ///< The method that found the answer.
    Kind kind = Kind::calm;             ///< Calm, or a price war.

    double average_markup = detail::not_a_number();       ///< Across firms, after repricing.
    double aggregate_markup = detail::not_a_number();     ///< M: the price index over the wage.
    double frictionless_markup = detail::not_a_number();  ///< With flexible prices.
    double output = detail::not_a_number();               ///< C = 1 / M.
    double output_without_dispersion = detail::not_a_number();  ///< 1 / average_markup.
    double frictionless_output = detail::not_a_number();        ///< 1 / frictionless_markup.
    /// The output lost to the level of markups: frictionless_output - output_without_dispersion.
    double output_lost_to_level = detail::not_a_number();
    /// The rest: output_without_dispersion - output. It is negative under CES demand.
    double output_lost_to_dispersion = detail::not_a_number();

    double frequency = detail::not_a_number();             ///< Share of prices changed in a month.
    double mean_absolute_change = detail::not_a_number();  ///< Of the log price, given a change.
    double share_of_increases = detail::not_a_number();    ///< Among price changes.
    double kurtosis = detail::not_a_number();              ///< Of log price changes.
    double log_markup_std = detail::not_a_number();        ///< Across firms, after repricing.
    double menu_cost_paid = detail::not_a_number();        ///< Per firm and month.
    double firm_value = detail::not_a_number();            ///< Mean present value, net of costs.

    /// The share of its value that a firm could gain, on average, by leaving the policy for good
    /// while its rival keeps to it. Zero in an exact equilibrium.
    double exploitability = detail::not_a_number();
    /// The largest such gain among the likeliest states, which hold 99.9% of sectors.
    double max_exploitability = detail::not_a_number();
    /// The share of price changes that are randomised between distant prices.
    double mixed_share = detail::not_a_number();
    double temperature = detail::not_a_number();  ///< tau: the logit method's last smoothing.

    /// The states: log markups at last month's prices. In the matrices below, the row is the firm's
    /// own state and the column is its rival's. Under monopolistic competition there is one column.
    /// With more firms, policies and values have all rivals in the column's state, and the
    /// distribution is that of a firm and any one rival.
    Eigen::VectorXd log_markups{};
    Eigen::MatrixXd reset_log_markup{};       ///< y*; its mean where the firm randomises.
    Eigen::MatrixXd repricing_probability{};  ///< G.
    Eigen::MatrixXd value{};                  ///< v, before the menu cost is drawn.
    Eigen::MatrixXd distribution{};           ///< L: the stationary mass at each node.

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
