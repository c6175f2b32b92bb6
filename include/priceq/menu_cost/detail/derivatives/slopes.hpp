/// @file
/// How choices react to payoffs, and how two rivals' reactions feed back within a month.
///
/// In a pair of states the payoffs of the actions in use solve F1 = A1 p(F2) and F2 = A2 p(F1),
/// where A1 and A2 are blocks of W. Newton's method and every derivative rest on its Jacobian.
#pragma once

#include "priceq/menu_cost/detail/game/choice.hpp"
#include "priceq/numerics/detail/kernels/local_interpolation.hpp"

namespace priceq::menu_cost::detail {

/// S = dp/dF = diag(spread) + shift * pull' + swing * gain'. The first two terms move the reset,
/// and the last moves the chance of repricing.
struct Slope {
    SmallVector spread;
    SmallVector shift;
    SmallVector pull;
    SmallVector swing;  ///< dp/dD.
    SmallVector gain;   ///< dD/dF.

    void apply(const SmallVector& payoff_change, SmallVector& chance_change) const {
        chance_change.assign(pull.dot(payoff_change), shift);
        chance_change.add(gain.dot(payoff_change), swing);
        for (int slot = 0; slot < spread.size(); slot += 4) {
            chance_change.quad(slot) += spread.quad(slot) * payoff_change.quad(slot);
        }
    }
};

/// Sets `lottery` to the logit weights q of the resets in use, and returns their mean payoff.
/// Each is lowered by `floor`, so that a reset fades out of use instead of dropping out.
inline double logit_weights(const SmallVector& payoffs, double best, double temperature,
                            double floor, SmallVector& lottery) {
    const int size = payoffs.size();
    lottery.set_size(size);
    for (int slot = 0; slot < size; slot += 4) {
        const Eigen::Array4d exponent = (payoffs.quad(slot) - best) * (1 / temperature);
        lottery.quad(slot) = (exponent.cwiseMax(-50.0).cwiseMin(0.0).exp() - floor).cwiseMax(0.0);
    }
    lottery[0] = 0;
    for (int padding = size; padding % 4 != 0; ++padding) {
        lottery[padding] = 0;
    }
    lottery.assign(1 / lottery.sum(), lottery);
    return lottery.dot(payoffs);
}

/// The slope of a logit choice, given its lottery and the payoffs of its actions.
inline void logit_slope(const Choice& choice, const SmallVector& lottery,
                        const SmallVector& payoffs, Slope& slope) {
    const double coolness = 1 / choice.temperature;
    const double mean = lottery.dot(payoffs);
    slope.spread.assign(choice.repricing.probability * coolness, lottery);
    slope.shift.assign(-1, slope.spread);
    slope.pull.assign(1, lottery);
    slope.swing.assign(choice.repricing.density, lottery);
    slope.gain.assign(1, lottery);
    for (int slot = 0; slot < lottery.size(); slot += 4) {
        slope.gain.quad(slot) *= 1 + (payoffs.quad(slot) - mean) * coolness;
    }
    slope.swing[0] = -choice.repricing.density;
    slope.gain[0] = -1;
}

/// The slope of a choice that is held: only its gain moves.
inline void held_slope(const Choice& choice, Slope& slope) {
    const double repricing = choice.repricing.probability;
    slope.spread.set_zero(choice.size());
    slope.shift = slope.pull = slope.swing = slope.spread;
    slope.gain.assign(repricing > 0 ? 1 / repricing : 0, choice.chance);
    slope.gain[0] = -1;
}

/// The slope of a single reset, which moves by the change in F' over -F''.
inline void peak_slope(const Choice& choice, double position, const SmallVector& payoffs,
                       Slope& slope) {
    using Weights = numerics::detail::StencilWeights;
    const Index first = choice.action[1];
    const numerics::detail::Stencil place{
        first, position - static_cast<double>(first + numerics::detail::stencil_margin)};
    const double curvature =
        (place.curvature_weights() * Eigen::Map<const Weights>(&payoffs[1])).sum();
    slope.spread.set_zero(choice.size());
    slope.pull.set_zero(choice.size());
    slope.gain.set_zero(choice.size());
    Eigen::Map<Weights>(&slope.pull[1]) = place.slope_weights();
    Eigen::Map<Weights>(&slope.gain[1]) = place.weights();
    slope.gain[0] = -1;
    slope.shift.assign(curvature < 0 ? -choice.repricing.probability / curvature : 0, slope.pull);
    slope.swing.assign(choice.repricing.density, slope.gain);
}

/// Sets `reaction` to B = scale * A S: how a firm's payoffs move with its rival's.
inline void find_reaction(const MatrixXd& worth, const Choice& own, const Choice& rival,
                          const Slope& rival_slope, double scale,
                          numerics::detail::SmallMatrix& reaction) {
    const int rows = own.size();
    reaction.columns = rival.size();
    for (int other = 0; other < rival.size(); ++other) {
        const double* const column = &worth(0, rival.action[other]);
        SmallVector& block = reaction.column[other];
        block.set_size(rows);
        for (int slot = 0; slot < rows; ++slot) {
            block[slot] = column[own.action[slot]];
        }
    }
    SmallVector shifted;
    SmallVector swung;
    reaction.multiply(rival_slope.shift, shifted);
    reaction.multiply(rival_slope.swing, swung);
    for (int other = 0; other < reaction.columns; ++other) {
        const double spread = scale * rival_slope.spread[other];
        const double pull = scale * rival_slope.pull[other];
        const double gain = scale * rival_slope.gain[other];
        for (int slot = 0; slot < rows; slot += 4) {
            auto entries = reaction.column[other].quad(slot);
            entries = spread * entries + pull * shifted.quad(slot) + gain * swung.quad(slot);
        }
    }
}

/// The linear system dF1 = b1 + B1 dF2, dF2 = b2 + B2 dF1 of a pair of states.
class Feedback {
public:
    /// Factors I - B1 B2, or I - B1 if the two firms are one choice, which they share in a state
    /// on the diagonal. Returns the determinant's sign. Each B is multiplied by `scale`.
    int factor(const MatrixXd& worth, const Choice& first, const Slope& first_slope,
               const Choice& second, const Slope& second_slope, double scale = 1) {
        symmetric_ = &first == &second;
        find_reaction(worth, first, second, second_slope, scale, first_reaction_);
        if (!symmetric_) {
            find_reaction(worth, second, first, first_slope, -scale, minus_second_reaction_);
        }
        system_.matrix.columns = first.size();
        for (int slot = 0; slot < first.size(); ++slot) {
            SmallVector& column = system_.matrix.column[slot];
            if (symmetric_) {
                column.assign(-1, first_reaction_.column[slot]);
            } else {
                first_reaction_.multiply(minus_second_reaction_.column[slot], column);
            }
            column[slot] += 1;
        }
        return system_.factor();
    }

    /// Replaces b1 and b2 by dF1 and dF2.
    void solve(SmallVector& first, SmallVector& second) const {
        if (symmetric_) {
            system_.solve(first);
            second.assign(1, first);
            return;
        }
        SmallVector indirect;
        first_reaction_.multiply(second, indirect);
        first.add(1, indirect);
        system_.solve(first);
        minus_second_reaction_.multiply(first, indirect);
        second.add(-1, indirect);
    }

    /// Replaces weights on dF1 and dF2 by the weights on b1 and b2 that give the same sum.
    void solve_transposed(SmallVector& first, SmallVector& second) const {
        if (symmetric_) {
            first.add(1, second);
            second.set_zero(first.size());
            system_.solve_transposed(first);
            return;
        }
        SmallVector indirect;
        minus_second_reaction_.multiply_transposed(second, indirect);
        first.add(-1, indirect);
        system_.solve_transposed(first);
        first_reaction_.multiply_transposed(first, indirect);
        second.add(1, indirect);
    }

private:
    numerics::detail::SmallMatrix first_reaction_;
    numerics::detail::SmallMatrix minus_second_reaction_;
    numerics::detail::SmallSystem system_;
    bool symmetric_ = false;
};

}  // namespace priceq::menu_cost::detail
