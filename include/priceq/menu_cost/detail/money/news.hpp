/// @file
/// How log M responds to each input, by the "fake news" algorithm (Auclert, Bardoczy, Rognlie and
/// Straub, 2021).
///
/// One backward pass finds how play responds to news of a change s months ahead, and one pass of
/// the price index finds what that does to M some months later. Sums along diagonals then give the
/// Jacobians J with M held fixed in profits. But M scales profits as revenue does, with an
/// elasticity e, so the path that is both expected and realised solves
///
///     (I - e J_revenue) log M = J_drift drift + J_revenue revenue + J_discount discount
///
/// Calm play makes both passes die out. In a price war the first explodes.
#pragma once

#include <vector>

#include "priceq/menu_cost/detail/money/dynamics.hpp"
#include "priceq/numerics/detail/matrices/band.hpp"

namespace priceq::menu_cost::detail {

using numerics::detail::Band;
using numerics::detail::BandFactors;

/// The effect of a month's drift on its arrival, before any policy changes.
[[nodiscard]] inline VectorXd arrival_effect(const Dynamics& dynamics) {
    VectorXd effect = VectorXd::Zero(dynamics.outcomes.size() + sums::count);
    effect.head(dynamics.outcomes.size()) = dynamics.reprice(dynamics.shift());
    return effect;
}

/// The "fake news" matrices of the drift and of other inputs, given each one's `Dynamics::news`.
/// The drift's gains a first column, since it is foreseen a month before it arrives.
/// @throws SolveError
[[nodiscard]] inline std::vector<MatrixXd> fake_news(const Dynamics& dynamics,
                                                     const std::vector<MatrixXd>& news) {
    Index columns = 1;
    for (const MatrixXd& effects : news) {
        columns += effects.cols();
    }
    MatrixXd all(news[0].rows(), columns);
    all.col(0) = arrival_effect(dynamics);
    for (Index next = 1; const MatrixXd& effects : news) {
        all.middleCols(next, effects.cols()) = effects;
        next += effects.cols();
    }
    const MatrixXd delayed = delayed_effects(dynamics, all);
    if (delayed.rows() >= longest_memory) {
        refuse_long_memory();
    }
    std::vector<MatrixXd> matrices;
    for (Index next = 0; const MatrixXd& effects : news) {
        matrices.emplace_back(delayed.middleCols(next, effects.cols() + (next == 0 ? 1 : 0)));
        next += matrices.back().cols();
    }
    return matrices;
}

/// The "fake news" matrix of I - e J_revenue, from that of revenue.
[[nodiscard]] inline MatrixXd feedback_news(const Dynamics& dynamics, const MatrixXd& revenue) {
    MatrixXd news = -dynamics.markup_feedback() * revenue;
    news(0, 0) += 1;
    return news;
}

}  // namespace priceq::menu_cost::detail
