/// @file
/// The paper's method, in any number type: backward induction with the expected value and the
/// policies as cubic splines.
///
/// Profits are not splined. They are tabulated on a grid several times as fine as the splines'
/// nodes, which also carries the distribution. Resets are held as positions on that fine grid.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <utility>

#include "priceq/menu_cost/detail/game/best_response.hpp"
#include "priceq/menu_cost/detail/game/domain.hpp"
#include "priceq/menu_cost/detail/game/monitor.hpp"
#include "priceq/numerics/detail/kernels/spline_weights.hpp"

namespace priceq::menu_cost::detail {

struct SplineGrids {
    EvenGrid nodes;
    Index refinement;  ///< Fine steps between two nodes.
    EvenGrid fine;

    SplineGrids(const Economy& economy, const Options& options)
        : nodes(choose_nodes(economy, options)) {
        const double fine_per_sigma = economy.calvo() ? 1.5 : 3;  // Calvo values have no kink.
        const double wanted = std::ceil(nodes.step / economy.parameters.shock_std * fine_per_sigma);
        refinement = std::clamp<Index>(static_cast<Index>(std::min<double>(wanted, 1e6)), 1,
                                       node_limit(economy) / nodes.size);
        fine = EvenGrid::with_size(nodes.first, nodes.last(), (nodes.size - 1) * refinement + 1);
    }

private:
    /// The paper's nodes, or more where long tails or small shocks would leave them too sparse.
    [[nodiscard]] static EvenGrid choose_nodes(const Economy& economy, const Options& options) {
        constexpr int papers_nodes = 25;
        const double sigma = economy.parameters.shock_std;
        const Domain calm = calm_domain(economy);
        const auto [low, high] =
            Domain{calm.low - sigma, calm.high + 2 * sigma}.overridden(options);
        if (options.nodes || options.min_log_markup || options.max_log_markup) {
            return EvenGrid::with_size(low, high, options.nodes.value_or(papers_nodes));
        }
        return EvenGrid::with_step(low, high, economy.has_rival ? sigma : sigma / 2, papers_nodes,
                                   node_limit(economy) / 2);
    }
};

/// The local quintic of local_interpolation.hpp, or a derivative of it, in any number type.
template <RealNumber Real>
struct LocalWeights {
    Index first;
    Eigen::Matrix<Real, stencil_size, 1> weights;

    LocalWeights(const Real& position, Index size, int derivative = 0)
        : first(Stencil::at(static_cast<double>(position), size).first) {
        constexpr double denominator = 360;  // Of every entry of the basis, which it makes exact.
        const Real t = std::clamp<Real>(position - Real(first + stencil_margin), 0, 1);
        for (int node = 0; node < stencil_size; ++node) {
            Real sum = 0;
            for (int power = 5; power >= derivative; --power) {
                const int factor = derivative == 0   ? 1
                                   : derivative == 1 ? power
                                                     : power * (power - 1);
                sum = sum * t + factor * std::round(denominator *
                                                    numerics::detail::quintic_basis[power][node]);
            }
            weights[node] = sum / denominator;
        }
    }

    [[nodiscard]] Real of(const VectorOf<Real>& values) const {
        return weights.dot(values.template segment<stencil_size>(first));
    }
};

/// The position and the height of the highest peak. It is found in `double`, and then polished.
template <RealNumber Real>
[[nodiscard]] std::pair<Real, Real> polished_peak(const VectorOf<Real>& payoffs) {
    using std::abs;
    constexpr double near_enough = 1e-3;  // A longer step means a peak at the end of the grid.
    const auto at = [&](const Real& position, int derivative) {
        return LocalWeights<Real>(position, payoffs.size(), derivative).of(payoffs);
    };
    Real position =
        numerics::detail::highest_peak(payoffs.template cast<double>()).place.position();
    for (int digits = std::numeric_limits<double>::digits / 2;
         digits < std::numeric_limits<Real>::digits; digits *= 2) {  // Newton's steps double them.
        const Real step = -at(position, 1) / at(position, 2);
        position += abs(step) < near_enough ? step : Real(0);
    }
    return {position, at(position, 0)};
}

/// What backward induction needs to know of an economy.
template <RealNumber Real>
struct SplineProblem {
    Real shock_std;
    Real drift;
    Real discount_factor;
    Real frictionless_markup;
    MatrixOf<Real> profit;  ///< On the fine grid. It has one column if there is no rival.
    std::function<Real(const Real&)> profit_scale;  ///< Given M.
    /// The chance of repricing and the cost expected, given the gain.
    std::function<std::pair<Real, Real>(const Real&)> reprice;
};

template <RealNumber Real>
struct SplinePolicy {
    MatrixOf<Real> value;  ///< v, up to a constant.
    MatrixOf<Real> reset;  ///< y*, as a position on the fine grid.
    MatrixOf<Real> probability;
};

template <RealNumber Real>
class SplineInduction {
public:
    using Matrix = MatrixOf<Real>;

    /// @param value_scale the size of a value at each fine node, against which its error counts.
    SplineInduction(const SplineGrids& grids, SplineProblem<Real> problem, MatrixXd value_scale)
        : grids_(grids),
          problem_(std::move(problem)),
          value_scale_(std::move(value_scale)),
          has_rival_(problem_.profit.cols() > 1) {
        const double centre = std::log(static_cast<double>(problem_.frictionless_markup));
        const Index columns = has_rival_ ? grids.nodes.size : 1;
        const auto filled = [&](double entry) -> Matrix {
            return Matrix::Constant(grids.nodes.size, columns, entry);
        };
        policy_ = {filled(0), filled(grids.fine.position(centre)), filled(1)};
        central_node_ = grids.nodes.nearest(centre);
        ahead_ = splines_at(positions(grids.fine.size) / Real(grids.refinement)) * expectation();
    }

    /// Iterates to the tolerance. `settle(accuracy)` must return the M of the present policy.
    /// @throws SolveError
    void solve(double tolerance, Monitor& monitor, const std::function<Real(double)>& settle) {
        using std::abs;
        constexpr int months = 40;  // Between updates of M, which cost more than that many.
        constexpr int patience = 15;
        constexpr double looser_markup = 100;  // M moves values by a hundredth of its own change.
        Real markup = problem_.frictionless_markup;
        for (StallWatch watch(patience);;) {
            double residual = 0;
            for (int month = 0; month < months; ++month) {
                residual = step_back(markup);
                monitor.record(residual);
            }
            if (is_finite(residual)) {
                const Real before = std::exchange(markup, settle(std::max(residual, tolerance)));
                if (residual <= tolerance && abs(markup - before) <= looser_markup * tolerance) {
                    return;
                }
            }
            if (watch.stalled(residual)) {
                monitor.give_up(Status::iteration_limit,
                                "Backward induction on splines cycles instead of converging. Set "
                                "`method` to auto, or change `nodes`, `min_log_markup` and "
                                "`max_log_markup`.");
            }
        }
    }

    /// The splines at the nodes of another grid.
    [[nodiscard]] SplinePolicy<Real> on(const EvenGrid& grid) const {
        const Real offset = Real(grid.first) - grids_.fine.first;
        const Matrix splines =
            splines_at((positions(grid.size).array() * Real(grid.step) + offset) / node_step());
        return {on_both_axes(splines, policy_.value), on_both_axes(splines, policy_.reset),
                on_both_axes(splines, policy_.probability)};
    }

private:
    [[nodiscard]] static VectorOf<Real> positions(Index count) {
        return VectorOf<Real>::LinSpaced(count, 0, Real(count - 1));
    }
    [[nodiscard]] Real node_step() const {
        return Real(grids_.fine.step) * Real(grids_.refinement);
    }
    [[nodiscard]] Matrix splines_at(const VectorOf<Real>& places) const {
        return numerics::detail::spline_weights(grids_.nodes.size, places);
    }

    /// A: takes a spline's node values to their expectations.
    [[nodiscard]] Matrix expectation() const {
        using std::exp;
        constexpr int points = 100;  // As in the paper.
        constexpr int widest = 6;    // Shocks. The mass beyond is 2e-9.
        Matrix sum = Matrix::Zero(grids_.nodes.size, grids_.nodes.size);
        Real mass = 0;
        for (int point = 0; point < points; ++point) {
            const Real shock = widest * (Real(2 * point) / (points - 1) - 1);
            const Real fall = (problem_.drift + problem_.shock_std * shock) / node_step();
            const Real density = exp(-shock * shock / 2);
            sum += density * splines_at(positions(grids_.nodes.size).array() - fall);
            mass += density;
        }
        return sum / mass;
    }

    /// F at every fine node, for the firm in state (i, j).
    [[nodiscard]] VectorOf<Real> payoffs(const Matrix& worth, Index i, Index j) const {
        if (!has_rival_) {
            return worth.col(0);
        }
        const Real chance = policy_.probability(j, i);
        const LocalWeights<Real> reset(policy_.reset(j, i), grids_.fine.size);
        VectorOf<Real> sum = (1 - chance) * worth.col(j * grids_.refinement);
        for (int node = 0; node < stencil_size; ++node) {
            sum += Real(chance * reset.weights[node]) * worth.col(reset.first + node);
        }
        return sum;
    }

    /// One month of backward induction at the nodes. Returns the largest change that it called for.
    double step_back(const Real& markup) {
        constexpr double policy_step = 0.3;  // Full steps overshoot.
        const Matrix worth = problem_.profit_scale(markup) * problem_.profit +
                             problem_.discount_factor * on_both_axes(ahead_, policy_.value);
        SplinePolicy<Real> best = policy_;
        Matrix scale = policy_.value;
        VectorOf<Real> own;
        std::pair<Real, Real> peak;
        for (Index j = 0; j < scale.cols(); ++j) {
            for (Index i = 0; i < scale.rows(); ++i) {
                if (has_rival_ || i == 0) {
                    own = payoffs(worth, i, j);
                    peak = polished_peak(own);
                }
                const auto& [reset, height] = peak;
                const Real keep = own[i * grids_.refinement];
                const auto [chance, cost] = problem_.reprice(height - keep);
                best.value(i, j) = (1 - chance) * keep + chance * height - cost;
                best.reset(i, j) = reset;
                best.probability(i, j) = chance;
                scale(i, j) = value_scale_(i * grids_.refinement, j * grids_.refinement);
            }
        }
        best.value.array() -= Real(best.value(central_node_, has_rival_ ? central_node_ : 0));
        const Matrix reset_step = best.reset - policy_.reset;
        const Matrix probability_step = best.probability - policy_.probability;
        const Real residual = largest_magnitude((best.value - policy_.value).cwiseQuotient(scale)) +
                              grids_.fine.step * largest_magnitude(reset_step) +
                              largest_magnitude(probability_step);
        policy_.value = best.value;
        policy_.reset += Real(policy_step) * reset_step;
        policy_.probability += Real(policy_step) * probability_step;
        return static_cast<double>(residual);
    }

    SplineGrids grids_;
    SplineProblem<Real> problem_;
    MatrixXd value_scale_;
    bool has_rival_;
    Index central_node_ = 0;
    Matrix ahead_;  ///< Takes node values to their expectations from each fine node.
    SplinePolicy<Real> policy_;
};

}  // namespace priceq::menu_cost::detail
