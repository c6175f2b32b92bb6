/// @file
/// Finite Markov chains in continuous time that stand in for dy = -reversion y dt + volatility dW.
#pragma once

#include <cmath>
#include <string_view>
#include <utility>

#include "priceq/core/detail/checks.hpp"
#include "priceq/core/number.hpp"
#include "priceq/numerics/detail/chains/diffusion_chains.hpp"

namespace priceq::numerics {

/// A chain on a grid.
struct MarkovChain {
    Eigen::ArrayXd states{};      ///< The value of y in each state.
    Eigen::MatrixXd generator{};  ///< Jump rates from row to column; rows sum to zero.
    Eigen::ArrayXd stationary{};  ///< The long-run probability of each state.
};

namespace detail {

inline void require_rates(std::string_view name, const Eigen::MatrixXd& rates) {
    if (rates.rows() == 0 || rates.rows() != rates.cols()) {
        throw InvalidParameter(name, "must be square, with at least one state.");
    }
    for (Eigen::Index to = 0; to < rates.cols(); ++to) {
        for (Eigen::Index from = 0; from < rates.rows(); ++from) {
            priceq::detail::require(name, from == to ? 0 : rates(from, to),
                                    priceq::detail::at_least(0),
                                    "That holds for each entry off the diagonal.");
        }
    }
}

[[nodiscard]] inline MarkovChain finite_chain(Chain<double> chain) {
    if (!std::isfinite(chain.states(0) + sum(chain.generator.data(), chain.generator.size()))) {
        throw InvalidParameter("reversion", "and `volatility` overflow the states or the rates.");
    }
    return {std::move(chain.states), std::move(chain.generator), std::move(chain.stationary)};
}

}  // namespace detail

/// The generator with these jump rates. The diagonal of `rates` is ignored.
/// @throws InvalidParameter unless the matrix is square, and its rates finite and at least zero.
[[nodiscard]] inline Eigen::MatrixXd generator_from_rates(Eigen::MatrixXd rates) {
    detail::require_rates("rates", rates);
    detail::balance_rows(rates);
    return rates;
}

/// The stationary law, by the elimination of Grassmann, Taksar and Heyman (1985). It never
/// subtracts, so the rarest states keep their relative accuracy. The result is NaN unless every
/// state can reach the first.
/// @throws InvalidParameter unless the matrix is square, and its rates finite and at least zero.
[[nodiscard]] inline Eigen::ArrayXd stationary_distribution(Eigen::MatrixXd generator) {
    detail::require_rates("generator", generator);
    return detail::stationary_law(std::move(generator));
}

/// Rouwenhorst's chain in continuous time: it jumps to neighbours only, and has exactly the
/// diffusion's variance and autocorrelation.
/// @throws InvalidParameter unless there are 1 to 1,000 states, the reversion is above zero and the
/// volatility at least zero.
[[nodiscard]] inline MarkovChain rouwenhorst(int count, double reversion, double volatility) {
    using namespace priceq::detail;
    require("count", count, at_least(1).at_most(1000));
    require("reversion", reversion, above(0));
    require("volatility", volatility, at_least(0));
    return detail::finite_chain(detail::rouwenhorst_chain(count, reversion, volatility));
}

/// Tauchen's chain on three standard deviations either side: the probabilities of an Euler step
/// of length `step`, divided by it. If that step's shock is small beside the gap between states,
/// the chain freezes.
/// @throws InvalidParameter unless there are 1 to 5,000 states, `0 < reversion * step <= 1`, the
/// volatility is above zero, and the middle state spreads at least half as fast as the diffusion.
[[nodiscard]] inline MarkovChain tauchen(int count, double reversion, double volatility,
                                         double step) {
    using namespace priceq::detail;
    require("count", count, at_least(1).at_most(5000));
    require("reversion", reversion, above(0));
    require("volatility", volatility, above(0));
    require("step", step, above(0).at_most(1 / reversion), "A longer step overshoots the mean.");
    MarkovChain chain =
        detail::finite_chain(detail::tauchen_chain(count, reversion, volatility, step));
    const int middle = count / 2;
    double spread = 0;
    for (int to = 0; to < count; ++to) {
        const double jump = (chain.states(to) - chain.states(middle)) / volatility;
        spread += chain.generator(middle, to) * square(jump);
    }
    if (count > 1 && spread < 0.5) {
        throw InvalidParameter(
            "count", message("is ", count, ", at which the chain freezes: it spreads at ",
                             rounded(spread, 2),
                             " times the diffusion's rate. Take more states or a longer `step`, "
                             "or use Rouwenhorst's chain."));
    }
    return chain;
}

}  // namespace priceq::numerics
