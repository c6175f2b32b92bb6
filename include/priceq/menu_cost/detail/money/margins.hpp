/// @file
/// Who responds to money, and how: the cheaper and the dearer firm, and the two margins of
/// inflation (sections 5.1 and 5.2 of the paper).
#pragma once

#include <algorithm>
#include <cmath>

#include "priceq/menu_cost/detail/money/linear_response.hpp"

namespace priceq::menu_cost::detail {

/// A month's first-order changes, for a unit surprise.
struct MarginChanges {
    double inflation = 0;
    double intensive = 0;
    double cheaper_frequency = 0;
    double dearer_frequency = 0;
    double cheaper_size = 0;
    double dearer_size = 0;
};

class Margins {
public:
    explicit Margins(const Game& game)
        : game_(game),
          probability_(game.play.probabilities()),
          desired_(game.play.resets().colwise() - game.states.nodes()),
          absolute_(MatrixXd::Zero(game.rows(), game.columns())),
          cheaper_(absolute_),
          frequency_(mean(probability_)) {
        for (Index j = 0; j < game.columns(); ++j) {
            for (Index i = 0; i < game.rows(); ++i) {
                for_each_reset(game, game.play(i, j), [&](double reset, double probability) {
                    absolute_(i, j) += probability * std::abs(reset - game.states[i]);
                });
                cheaper_(i, j) = i < j ? 1 : i == j ? 0.5 : 0;
            }
        }
        if (!game.economy.has_rival) {
            cheaper_ = mass_above(game.distribution);
        }
        selection_ = mean((probability_.array() - frequency_) * slope_of_desired_change().array());
        cheaper_frequency_ = mean(cheaper_.cwiseProduct(probability_));
        cheaper_absolute_ = mean(cheaper_.cwiseProduct(absolute_));
        total_absolute_ = mean(absolute_);
    }

    [[nodiscard]] MarginChanges measure(const MatrixXd& mass_change,
                                        const PolicyChange& policy) const {
        // Each firm's own desired change moves with its policy, and with the markups of its sector.
        const double resets = mean(policy.reset);
        const double displacement = mass_change.rowwise().sum().dot(game_.states.nodes());
        const auto desired = mass_change.cwiseProduct(desired_);
        MarginChanges changes{
            .inflation = resets + mean(policy.probability.cwiseProduct(desired_)) +
                         desired.cwiseProduct(probability_).sum(),
            .intensive = resets + frequency_ * desired.sum() + displacement * selection_};

        // Without a rival, a firm is paired with another at random, so its rank moves with L.
        MatrixXd cheaper_change = cheaper_.cwiseProduct(mass_change);
        if (!game_.economy.has_rival) {
            cheaper_change += mass_above(mass_change).cwiseProduct(game_.distribution);
        }
        const auto among_cheaper = [&](const MatrixXd& level, const MatrixXd& change) {
            return cheaper_change.cwiseProduct(level).sum() + mean(cheaper_.cwiseProduct(change));
        };
        const auto among_all = [&](const MatrixXd& level, const MatrixXd& change) {
            return mass_change.cwiseProduct(level).sum() + mean(change);
        };
        const double cheaper = among_cheaper(probability_, policy.probability);
        const double dearer = among_all(probability_, policy.probability) - cheaper;
        const double cheaper_absolute = among_cheaper(absolute_, policy.absolute);
        const double dearer_absolute = among_all(absolute_, policy.absolute) - cheaper_absolute;
        changes.cheaper_frequency = 2 * cheaper;  // Each group is half of all firms.
        changes.dearer_frequency = 2 * dearer;
        changes.cheaper_size =
            ratio_change(cheaper_absolute_, cheaper_frequency_, cheaper_absolute, cheaper);
        changes.dearer_size =
            ratio_change(total_absolute_ - cheaper_absolute_, frequency_ - cheaper_frequency_,
                         dearer_absolute, dearer);
        return changes;
    }

private:
    template <class Table>
    [[nodiscard]] double mean(const Table& table) const {
        return (game_.distribution.array() * table.array()).sum();
    }

    [[nodiscard]] static double ratio_change(double top, double bottom, double top_change,
                                             double bottom_change) {
        return (top_change - top / bottom * bottom_change) / bottom;
    }

    /// The mass at higher markups than each node's, with half of its own.
    [[nodiscard]] static MatrixXd mass_above(const MatrixXd& masses) {
        MatrixXd above = masses;
        double sum = 0;
        for (Index node = masses.size() - 1; node >= 0; --node) {
            above(node) = sum + masses(node) / 2;
            sum += masses(node);
        }
        return above;
    }

    /// The derivative of y* - x1 as both markups rise together.
    [[nodiscard]] MatrixXd slope_of_desired_change() const {
        MatrixXd slope = MatrixXd::Constant(game_.rows(), game_.columns(), -1);
        for (Index j = 1; j + 1 < game_.columns(); ++j) {
            for (Index i = 1; i + 1 < game_.rows(); ++i) {
                slope(i, j) =
                    (desired_(i + 1, j + 1) - desired_(i - 1, j - 1)) / (2 * game_.states.step);
            }
        }
        return slope;
    }

    const Game& game_;
    MatrixXd probability_;  ///< G.
    MatrixXd desired_;      ///< d = y* - x1.
    MatrixXd absolute_;     ///< G E|d|.
    MatrixXd cheaper_;      ///< The chance that the firm is the cheaper of its pair.
    double frequency_;
    double selection_ = 0;  ///< The covariance of G with the slope of d.
    double cheaper_frequency_ = 0;
    double cheaper_absolute_ = 0;
    double total_absolute_ = 0;
};

}  // namespace priceq::menu_cost::detail
