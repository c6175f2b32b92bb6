/// @file
/// Exploitability: what a firm could gain by leaving a policy for good while its rival keeps to it.
///
/// The policy is carried over to a finer, wider grid and frozen. The deviating firm then solves its
/// own dynamic programme there by policy iteration, with no smoothing and no limit on its resets.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "priceq/menu_cost/detail/game/best_response.hpp"
#include "priceq/menu_cost/detail/game/domain.hpp"

namespace priceq::menu_cost::detail {

struct Certificate {
    double exploitability = not_a_number();
    double max_exploitability = not_a_number();
};

/// The grid on which a solution is judged.
[[nodiscard]] inline EvenGrid audit_states(const Economy& economy, const EvenGrid& states) {
    const double sigma = economy.parameters.shock_std;
    const double step = std::min<double>(states.step / 1.6, sigma / (economy.calvo() ? 2 : 4));
    return EvenGrid::with_step(states.first - 4 * sigma, states.last() + 4 * sigma, step, 16,
                               2 * node_limit(economy));
}

/// Present values against a frozen rival. They are held less their level, which is restored last.
class Valuation {
public:
    explicit Valuation(const Game& game) : game_(game), value_(game.value) {}

    /// Finds the value of following `own` for ever, and says whether it converged.
    bool follow(const Play& own, double tolerance) {
        MatrixXd flow;
        game_.expect_outcome(own, game_.tables.profit, flow);
        flow = game_.profit_scale() * flow - own.costs();
        const auto month = [&](const VectorXd& point, VectorXd& image) {
            value_.reshaped() = point.cwiseProduct(game_.value_scale.reshaped());
            game_.shocks.expect(value_, worth_);
            game_.expect_outcome(own, worth_, updated_);
            updated_ = flow + game_.economy.discount_factor * updated_;
            accept_update();
            image = value_.reshaped().cwiseQuotient(game_.value_scale.reshaped());
        };
        VectorXd point = value_.reshaped().cwiseQuotient(game_.value_scale.reshaped());
        return numerics::find_fixed_point(month, point, tolerance, 1500) <= tolerance;
    }

    /// Sets `own` to the best responses under the present values. Returns how far they move them.
    double improve(Play& own) {
        game_.find_worth(value_, worth_);
        for_each_index(game_.columns(), game_.threads, [&](Index j) {
            Responder responder(game_, worth_);
            for (Index i = 0; i < game_.rows(); ++i) {
                responder.respond(i, game_.play.rival_in(i, j), own(i, j));
            }
        });
        const MatrixXd before = value_;
        updated_ = own.values();
        accept_update();
        return largest_magnitude((value_ - before).cwiseQuotient(game_.value_scale));
    }

    [[nodiscard]] MatrixXd with_level() const {
        const double beta = game_.economy.discount_factor;
        return updated_.array() + beta / (1 - beta) * monthly_rise_;
    }

private:
    void accept_update() {
        monthly_rise_ = (updated_ - value_).cwiseProduct(game_.distribution).sum();
        value_ = updated_;
        game_.centre(value_);
    }

    const Game& game_;
    MatrixXd value_;
    MatrixXd updated_;
    MatrixXd worth_;
    double monthly_rise_ = 0;
};

/// The largest gain among the likeliest states that together hold 99.9% of the mass.
[[nodiscard]] inline double largest_likely_gain(const MatrixXd& gain,
                                                const MatrixXd& distribution) {
    std::vector<double> masses(distribution.data(), distribution.data() + distribution.size());
    std::sort(masses.begin(), masses.end(), std::greater<>());
    double held = 0;
    double least = 0;
    for (std::size_t rank = 0; rank < masses.size() && held < 0.999; ++rank) {
        least = masses[rank];
        held += least;
    }
    return (distribution.array() >= least).select(gain, gain.minCoeff()).maxCoeff();
}

/// Judges the play of a game whose grid comes from `audit_states`. NaN if the values diverge.
[[nodiscard]] inline Certificate certify(Game& audit) {
    constexpr double tolerance = 1e-8;
    Valuation valuation(audit);
    if (!(audit.settle(1e-6) <= 1e-6) || !valuation.follow(audit.play, tolerance)) {
        return {};
    }
    const MatrixXd following = valuation.with_level();
    Play deviation(audit.rows(), audit.economy.has_rival);
    for (int round = 0; round < 40; ++round) {
        const double change = valuation.improve(deviation);
        if (change <= tolerance) {
            const MatrixXd gain = (valuation.with_level() - following) /
                                  std::abs(following.cwiseProduct(audit.distribution).sum());
            return {gain.cwiseProduct(audit.distribution).sum(),
                    largest_likely_gain(gain, audit.distribution)};
        }
        // A policy that is about to change need not be valued exactly.
        if (!valuation.follow(deviation, std::max<double>(change / 300, tolerance / 3))) {
            break;
        }
    }
    return {};
}

}  // namespace priceq::menu_cost::detail
