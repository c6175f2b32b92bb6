/// @file
/// The path of log M that firms expect after a surprise in money growth, and that then comes true.
///
/// There are two ways to it. One writes the path as a sum of a few decaying exponentials, whose
/// weights are fitted so that it is the path that results. That iterates nothing backwards, which
/// in a price war would explode. The other uses the Jacobians, and so needs calm play. It serves
/// more than two firms, and the waves of price changes that no such sum matches.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>
#include <vector>

#include "priceq/menu_cost/detail/money/news.hpp"
#include "priceq/menu_cost/detail/money/pair_dynamics.hpp"
#include "priceq/menu_cost/response.hpp"

namespace priceq::menu_cost::detail {

/// What firms do about a unit surprise in money growth.
struct Foresight {
    VectorXd log_markup;                       ///< The change in log M, until it has died out.
    MatrixXd effects;                          ///< Of each thing that they foresee.
    std::function<VectorXd(Index)> strengths;  ///< Of those effects, in a month of the path.
    /// The relative gap between the expected path of log M and the one that results, times the
    /// strength with which it feeds back. That is weak: M only scales profits.
    double error = 0;
    int iterations = 0;
};

/// 1, z, z^2, ...
[[nodiscard]] inline VectorXd powers(double rate, Index count) {
    VectorXd path = VectorXd::Zero(count);
    double power = 1;
    for (Index month = 0; month < count && power > 1e-100; ++month, power *= rate) {
        path[month] = power;
    }
    return path;
}

/// The months until faster money growth is over, or until well past the longest horizon.
[[nodiscard]] inline Index money_lasts(double persistence) {
    const double months = std::log(1e-10) / std::log(std::max<double>(persistence, 0.1));
    return static_cast<Index>(std::min<double>(months, 2.0 * response_horizon_limit));
}

/// @throws SolveError
[[nodiscard]] inline Foresight foresee_by_jacobians(const Dynamics& dynamics) {
    const double persistence = dynamics.economy.parameters.money_persistence;
    const std::vector<MatrixXd> news{dynamics.news(dynamics.by_drift()),
                                     dynamics.news(dynamics.by_revenue())};
    const std::vector<MatrixXd> fake = fake_news(dynamics, news);
    const Index leads = news[1].cols();
    const Index span = money_lasts(persistence) + 2 * fake[1].rows() + leads;
    const VectorXd by_money = Band(fake[0], span).times(powers(persistence, span));
    const Band feedback(feedback_news(dynamics, fake[1]), span);
    const VectorXd path = BandFactors(feedback).solve(by_money);

    MatrixXd effects(news[0].rows(), 1 + leads);
    effects.col(0) = news[0] * (persistence * powers(persistence, news[0].cols()));
    effects.rightCols(leads) = dynamics.markup_feedback() * news[1];
    const auto strengths = [=](Index month) {
        const Index known = std::min<Index>(leads, span - month);
        VectorXd ahead = VectorXd::Zero(1 + leads);
        ahead[0] = std::pow(persistence, static_cast<double>(month));
        ahead.segment(1, known) = path.segment(month, known);
        return ahead;
    };
    const double error = (feedback.times(path) - by_money).norm() / (by_money.norm() + 1e-100);
    return {path, std::move(effects), strengths, error, static_cast<int>(leads)};
}

/// The x that minimises |A x - b|, by modified Gram-Schmidt on [A b].
[[nodiscard]] inline VectorXd fit_columns(MatrixXd columns, VectorXd target) {
    const Index size = columns.cols();
    MatrixXd triangle = MatrixXd::Zero(size, size);
    VectorXd weights(size);
    for (Index k = 0; k < size; ++k) {
        triangle(k, k) = columns.col(k).norm();
        columns.col(k) /= triangle(k, k);
        for (Index later = k + 1; later < size; ++later) {
            triangle(k, later) = columns.col(k).dot(columns.col(later));
            columns.col(later) -= triangle(k, later) * columns.col(k);
        }
        weights[k] = columns.col(k).dot(target);
        target -= weights[k] * columns.col(k);
    }
    for (Index k = size - 1; k >= 0; --k) {
        weights[k] /= triangle(k, k);
        weights.head(k) -= weights[k] * triangle.col(k).head(k);
    }
    return weights;
}

/// Rates of decay that can together match the path of log M, down to its slowest part.
[[nodiscard]] inline std::vector<double> markup_rates(const Dynamics& dynamics, Kind kind) {
    constexpr int calm_rates = 7;
    std::vector<double> rates{0.2, 0.4, 0.6, 0.8};
    if (kind == Kind::calm) {
        const double frequency = dynamics.policy.probability.reshaped().dot(dynamics.distribution);
        // Selection makes menu-cost prices catch up faster than their frequency suggests.
        const double slowest = frequency / (dynamics.economy.calvo() ? 2 : 0.75);
        rates.resize(calm_rates);
        for (int k = 0; k < calm_rates; ++k) {
            rates[k] = 1 - std::pow(std::min<double>(slowest, 0.2), k / (calm_rates - 1.0));
        }
    }
    const double persistence = dynamics.economy.parameters.money_persistence;
    if (1 - persistence < 0.9 * (1 - rates.back())) {
        rates.push_back(persistence);
    }
    return rates;
}

/// Column k is the path of log M that follows if effect k decays at rate k.
[[nodiscard]] inline MatrixXd paths_caused(const MatrixXd& delayed, const VectorXd& rates,
                                           Index months) {
    MatrixXd paths = MatrixXd::Zero(months, delayed.cols());
    paths.topRows(delayed.rows()) = delayed;
    for (Index month = 1; month < months; ++month) {
        const auto before = paths.row(month - 1).array();
        paths.row(month).array() +=
            (before.abs() < 1e-100).select(0, before) * rates.transpose().array();
    }
    return paths;
}

/// Chooses the weights of the exponentials in log M, which are all columns but the first, money's.
/// Returns the error.
inline double fit_weights(const MatrixXd& paths, const VectorXd& rates, VectorXd& weights) {
    const Index parts = paths.cols() - 1;
    MatrixXd surprises(paths.rows(), parts);  // Each part's own path, less the one that it causes.
    double feedback = 0;                      // The largest ratio of the second to that gap.
    for (Index k = 0; k < parts; ++k) {
        surprises.col(k) = powers(rates[1 + k], paths.rows()) - paths.col(1 + k);
        feedback = std::max<double>(feedback, paths.col(1 + k).norm() / surprises.col(k).norm());
    }
    weights.setOnes(1 + parts);
    weights.tail(parts) = fit_columns(surprises, paths.col(0));
    constexpr double no_response = 1e-4;
    return feedback * (paths.col(0) - surprises * weights.tail(parts)).norm() /
           ((paths * weights).norm() + no_response);
}

/// @throws SolveError
[[nodiscard]] inline Foresight foresee_by_exponentials(PairDynamics& dynamics, Kind kind) {
    constexpr Index quiet_months = 40;  // Fitted too, so that the exponentials must end with M.
    const double persistence = dynamics.economy.parameters.money_persistence;
    const std::vector<double> parts = markup_rates(dynamics, kind);
    Foresight foresight;
    std::vector<MatrixXd> worth_changes = dynamics.decaying(
        persistence * dynamics.by_drift().worth_change, {persistence}, foresight.iterations);
    for (MatrixXd& change :
         dynamics.decaying(dynamics.markup_feedback() * dynamics.by_revenue().worth_change, parts,
                           foresight.iterations)) {
        worth_changes.push_back(std::move(change));
    }
    foresight.effects = dynamics.effects_of(worth_changes);

    MatrixXd with_arrival = foresight.effects;
    with_arrival.col(0) += arrival_effect(dynamics);
    const MatrixXd delayed = delayed_effects(dynamics, with_arrival);
    VectorXd rates(delayed.cols());
    rates << persistence, VectorXd::Map(parts.data(), std::ssize(parts));
    const Index fitted = delayed.rows() + quiet_months;
    const MatrixXd paths = paths_caused(delayed, rates, fitted + money_lasts(persistence));
    VectorXd weights;
    foresight.error = fit_weights(paths.topRows(fitted), rates, weights);
    foresight.log_markup = paths * weights;
    foresight.strengths = [=](Index month) -> VectorXd {
        return weights.array() * rates.array().pow(static_cast<double>(month));
    };
    return foresight;
}

/// The exponentials, which are quicker, unless they fit badly and the Jacobians do better.
/// @throws SolveError
[[nodiscard]] inline Foresight foresee(PairDynamics& dynamics, Kind kind) {
    constexpr double good_fit = 2e-4;
    Foresight fitted = foresee_by_exponentials(dynamics, kind);
    if (kind != Kind::calm || fitted.error <= good_fit) {
        return fitted;
    }
    try {
        Foresight exact = foresee_by_jacobians(dynamics);
        return exact.error < fitted.error ? std::move(exact) : std::move(fitted);
    } catch (const SolveError&) {
        return fitted;  // Its error is for the caller to judge.
    }
}

}  // namespace priceq::menu_cost::detail
