/// @file
/// The pricing block's matrices, from the Jacobians of log M.
///
/// With F = I - e J_revenue and D the first difference, the drift is D k and p = k + log M, so
///
///     cost = I + F^-1 J_drift D,   revenue = F^-1 J_revenue,   discount = F^-1 J_discount
///
/// Real marginal cost is k - p = -log M. Solving for the drift that brings a path of it about,
///
///     phillips_curve = -J_drift^-1 F - D
///
/// Since the drift and not the cost is cut off at the end of the span, the cost stays where it has
/// got to. The span exceeds the horizon by the months that the inverses need to forget that end.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "priceq/menu_cost/detail/block/nearest_calvo.hpp"
#include "priceq/menu_cost/detail/block/solved_dynamics.hpp"
#include "priceq/menu_cost/detail/money/news.hpp"
#include "priceq/menu_cost/types/jacobian.hpp"

namespace priceq::menu_cost::detail {

/// The rows of a Jacobian's inverse down to where each repeats the one above, or to the horizon.
class InverseRows {
public:
    /// Nothing if the inverse does not forget: its entries would then depend on the span.
    [[nodiscard]] static std::optional<InverseRows> of(const MatrixXd& news, Index horizon,
                                                       double faded) {
        constexpr int doublings = 3;
        const Index longest = std::max<Index>(news.rows() << doublings, longest_memory / 2);
        for (Index room = news.rows(); room <= longest; room *= 2) {
            const BandFactors factors(Band(news, std::max<Index>(horizon, room) + room + 1));
            const Index memory = factors.memory(faded);
            if (memory <= room) {
                return InverseRows{factors.inverse_rows(std::min<Index>(room, horizon))};
            }
        }
        return std::nullopt;
    }

    /// The same rows of the inverse times another Jacobian, over so many columns.
    [[nodiscard]] MatrixXd times(const MatrixXd& news, Index columns) const {
        return Band(news, rows.cols()).after(rows, columns);
    }

    MatrixXd rows;
};

/// Multiplies both sides of the Phillips curve's equation by 1 - z L, where L is the lag and z the
/// rate at which old shocks die out. That changes no solution, but shortens the tails that are cut
/// off, and under Calvo it ends them.
inline void shorten_tails(MatrixXd& by_drift, MatrixXd& feedback, double negligible) {
    constexpr Index fewest_rows = 8;
    const Index rows = by_drift.rows();
    const auto before = by_drift.row(rows / 2 - 1);
    const double rate =
        std::clamp(by_drift.row(rows / 2).dot(before) / (before.squaredNorm() + 1e-300), 0.0, 1.0);
    Index kept = fewest_rows;
    for (MatrixXd* news : {&by_drift, &feedback}) {
        news->bottomRows(rows - 1) -= rate * news->topRows(rows - 1).eval();
        for (Index row = kept; row < rows; ++row) {
            kept = largest_magnitude(news->row(row)) > negligible ? row + 1 : kept;
        }
    }
    by_drift.conservativeResize(kept, Eigen::NoChange);
    feedback.conservativeResize(kept, Eigen::NoChange);
}

/// The first rows of -J_drift^-1 F, or nothing if they depend on where the tails were cut off. They
/// do if the weights on the future grow about as fast as old shocks die out.
[[nodiscard]] inline std::optional<MatrixXd> phillips_rows(const Dynamics& dynamics,
                                                           MatrixXd by_drift, MatrixXd feedback) {
    constexpr double largest_cut = 1e-3;
    const Index months = dynamics.economy.parameters.horizon;
    const double negligible = dynamics.faded / 10;
    shorten_tails(by_drift, feedback, negligible);
    const std::optional<InverseRows> inverse = InverseRows::of(by_drift, months, dynamics.faded);
    if (!inverse || !inverse->rows.allFinite()) {
        return std::nullopt;
    }
    const auto weights = inverse->rows.row(0).head(by_drift.rows());
    if (negligible * largest_magnitude(weights) >
        largest_cut * largest_magnitude(weights.head(2))) {
        return std::nullopt;
    }
    return -inverse->times(feedback, months);
}

/// Left empty, with a warning, where inflation is no function of real marginal cost.
inline void find_phillips_curve(const Dynamics& dynamics, const MatrixXd& by_drift,
                                const MatrixXd& feedback, Jacobian& block) {
    constexpr double flexible = 1e-6;  // If the drift moves M by less, all is rounding.
    std::vector<std::string>& warnings = block.diagnostics.warnings;
    if (largest_magnitude(by_drift) < flexible) {
        warnings.emplace_back(
            "Prices are flexible, so the Phillips curve is vertical and has no "
            "matrix.");
        return;
    }
    const std::optional<MatrixXd> rows = phillips_rows(dynamics, by_drift, feedback);
    if (!rows) {
        warnings.emplace_back(
            "There is no Phillips curve here: its entries would not settle as the "
            "horizon grows. The other matrices hold. An `annual_inflation` nearer "
            "to zero may restore it.");
        return;
    }
    block.phillips_curve = numerics::detail::continue_rows(*rows);
    block.phillips_curve.diagonal().array() -= 1;
    block.phillips_curve.diagonal(-1).array() += 1;
    block.calvo_equivalent = nearest_calvo(block.phillips_curve, dynamics.economy.discount_factor);
}

/// Fills in the matrices. @throws SolveError
inline void find_matrices(const Dynamics& dynamics, Jacobian& block) {
    using numerics::detail::continue_rows;
    const Index months = dynamics.economy.parameters.horizon;
    const std::vector<MatrixXd> fake = fake_news(
        dynamics, {dynamics.news(dynamics.by_drift()), dynamics.news(dynamics.by_revenue()),
                   dynamics.news(dynamics.by_discount())});
    const MatrixXd feedback = feedback_news(dynamics, fake[1]);
    const std::optional<InverseRows> inverse = InverseRows::of(feedback, months, dynamics.faded);
    if (!inverse) {
        refuse_long_memory();
    }
    const MatrixXd by_drift = inverse->times(fake[0], months + 1);
    block.cost = continue_rows(by_drift.leftCols(months) - by_drift.rightCols(months));
    block.cost.diagonal().array() += 1;
    block.revenue = continue_rows(inverse->times(fake[1], months));
    block.discount = continue_rows(inverse->times(fake[2], months));
    block.diagnostics.iterations = static_cast<int>(fake[0].cols());
    block.diagnostics.residual = std::max<double>(largest_magnitude(fake[0].rightCols<1>()),
                                                  largest_magnitude(fake[0].bottomRows<1>()));
    find_phillips_curve(dynamics, fake[0], feedback, block);
}

/// Trend inflation can make firms weigh the distant future more than the present.
inline void warn_of_growth(Jacobian& block) {
    constexpr double large_growth = 10;
    const MatrixXd& curve = block.phillips_curve;
    const double growth = curve.size() > 0 ? std::abs(curve(0, curve.cols() - 1) / curve(0, 0)) : 0;
    if (growth > large_growth) {
        block.diagnostics.warnings.push_back(
            message("The Phillips curve weighs the last month ", rounded(growth, 3),
                    " times as much as the first, so no textbook curve is near it: lasting "
                    "inflation raises markups here. "
                    "Build your model on the matrix for cost, which stays bounded."));
    }
}

[[nodiscard]] inline Headlines headlines_of(const Jacobian& block) {
    static constexpr Index distinct_rows = 120;  // Later rows all but repeat these.
    constexpr double no_effect = 1e-5;           // Symmetry can make a whole matrix zero.
    constexpr double perfect_fit = 1e-2;
    const auto top = [](const MatrixXd& matrix) -> VectorXd {
        return matrix.topRows(std::min<Index>(matrix.rows(), distinct_rows)).reshaped();
    };
    const CalvoEquivalent& calvo = block.calvo_equivalent;
    return {{"cost", top(block.cost)},
            {"revenue", top(block.revenue), no_effect},
            {"discount", top(block.discount), no_effect},
            {"phillips_curve", top(block.phillips_curve)},
            {"calvo_equivalent.adjustment_probability", calvo.adjustment_probability},
            {"calvo_equivalent.slope", calvo.slope},
            {"calvo_equivalent.distance", calvo.distance, perfect_fit}};
}

PRICEQ_DETAIL_ENTRY Jacobian find_jacobian(const SolvedGame& solved) {
    Jacobian block;
    block.period = 1.0 / 12;
    block.equilibrium = solved.equilibrium;
    block.diagnostics = if_calm(solved);
    if (!block.diagnostics.converged()) {
        return block;
    }
    try {
        find_matrices(*dynamics_of(solved), block);
        warn_of_growth(block);
        if (!solved.refinements.empty()) {
            const auto solves = second_solves(solved, [](const Refinement& refined) {
                Jacobian other;
                find_matrices(*dynamics_of(refined), other);
                return headlines_of(other);
            });
            block.error = estimate_errors(headlines_of(block), solves, block.diagnostics);
        }
    } catch (const SolveError& error) {
        adopt_failure(error, block.diagnostics);
    }
    return block;
}

}  // namespace priceq::menu_cost::detail
