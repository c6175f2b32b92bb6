/// @file
/// Many sectors, simulated twice with the same firm-level draws: with money shocks and without.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

#include "priceq/core/random.hpp"
#include "priceq/menu_cost/detail/forecasts/forecast_game.hpp"

namespace priceq::menu_cost::detail {

/// A log markup as Lagrange weights on the four nodes around it. The chance to reprice is about
/// quadratic in the markup, so straight lines between nodes would overstate it.
struct CubicPlace {
    Index first = 0;
    Eigen::Array4d weights;

    [[gnu::always_inline]] CubicPlace(const EvenGrid& grid, double inverse_step,
                                      double log_markup) {
        const auto last = static_cast<double>(grid.size - 1);
        const double position =
            std::min<double>(std::max<double>((log_markup - grid.first) * inverse_step, 0), last);
        first = std::clamp<Index>(static_cast<Index>(position) - 1, 0, grid.size - 4);
        const double t = position - static_cast<double>(first);
        weights = (t - Eigen::Array4d(1, 0, 0, 0)) * (t - Eigen::Array4d(2, 2, 1, 1)) *
                  (t - Eigen::Array4d(3, 3, 3, 2)) * Eigen::Array4d(-1.0 / 6, 0.5, -0.5, 1.0 / 6);
    }

    /// A table's value when this is the own markup. A table of one column ignores the rival.
    [[nodiscard, gnu::always_inline]] double read(const MatrixXd& table,
                                                  const CubicPlace& rival) const {
        const auto column = [&](Index j) {
            return Eigen::Map<const Eigen::Array4d>(table.data() + first + j * table.rows());
        };
        if (table.cols() == 1) {
            return (weights * column(0)).sum();
        }
        const Index j = rival.first;
        return (weights * ((rival.weights[0] * column(j) + rival.weights[1] * column(j + 1)) +
                           (rival.weights[2] * column(j + 2) + rival.weights[3] * column(j + 3))))
            .sum();
    }
};

/// A sector has two firms in either market. Monopolistic ones ignore each other.
class Panel {
public:
    Panel(const Game& game, Index sectors, std::uint64_t seed, int threads)
        : game_(game),
          threads_(threads),
          inverse_step_(1 / game.states.step),
          sectors_(sectors),
          sums_((sectors + block_size - 1) / block_size) {
        // Every firm starts at the stationary mean, and the burn-in spreads them out.
        const VectorXd masses = game.distribution.rowwise().sum();
        for (VectorXd& log_markups : log_markups_) {
            log_markups.setConstant(2 * sectors, masses.dot(game.actions));
        }
        for (std::size_t block = 0; block < sums_.size(); ++block) {
            streams_.emplace_back(seed, 1 + block);
        }
        log_aggregate_.fill(std::log(game.aggregate_markup));
    }

    /// Plays a month with this g_t - g. Returns log M with money shocks, and without.
    std::array<double, 2> advance(const ForecastGame& forecast_game, double money) {
        const std::array<double, 2> growth{money, 0};
        for (const int twin : {0, 1}) {
            forecast_game.interpolate(growth[twin], log_aggregate_[twin], policies_[twin]);
        }
        parallel_blocks(sectors_, block_size, threads_, [&](Index first, Index size) {
            const Index block = first / block_size;
            const Draws draws = draw(streams_[block], 2 * size);
            for (const int twin : {0, 1}) {
                double* const log_markups = log_markups_[twin].data() + 2 * first;
                reprice(policies_[twin], game_.economy.drift + growth[twin], draws, log_markups);
                sums_[block][twin] = sum_of_index_terms(log_markups, draws.firms);
            }
        });
        for (const int twin : {0, 1}) {
            double sum = 0;
            for (const std::array<double, 2>& block : sums_) {
                sum += block[twin];
            }
            log_aggregate_[twin] =
                std::log(game_.economy.aggregate_markup(sum / static_cast<double>(sectors_)));
        }
        return log_aggregate_;
    }

private:
    static constexpr Index block_size = 256;  ///< The sectors that share a stream of draws.

    struct Draws {
        Index firms;
        std::array<double, 2 * block_size> cost_shock;
        std::array<double, 2 * block_size> menu_cost_rank;
    };

    [[nodiscard]] Draws draw(RandomStream& stream, Index firms) const {
        RandomStream random = stream;  // Neighbouring streams share a cache line.
        Draws draws;
        draws.firms = firms;
        for (Index firm = 0; firm < firms; ++firm) {
            draws.cost_shock[firm] = game_.economy.parameters.shock_std * random.normal();
            draws.menu_cost_rank[firm] = random.uniform();
        }
        stream = random;
        return draws;
    }

    [[nodiscard, gnu::always_inline]] CubicPlace place(double log_markup) const {
        return {game_.states, inverse_step_, log_markup};
    }

    /// Lists who reprices before any of them moves: that keeps an unpredictable branch out of the
    /// loop over all firms, and has rivals decide at once.
    void reprice(const Policy& policy, double drift, const Draws& draws,
                 double* log_markups) const {
        std::array<Index, 2 * block_size> movers;
        Index count = 0;
        for (Index firm = 0; firm < draws.firms; firm += 2) {
            const CubicPlace one = place(log_markups[firm] -= drift + draws.cost_shock[firm]);
            const CubicPlace other =
                place(log_markups[firm + 1] -= drift + draws.cost_shock[firm + 1]);
            movers[count] = firm;
            count += draws.menu_cost_rank[firm] < one.read(policy.probability, other) ? 1 : 0;
            movers[count] = firm + 1;
            count += draws.menu_cost_rank[firm + 1] < other.read(policy.probability, one) ? 1 : 0;
        }
        std::array<double, 2 * block_size> resets;
        for (Index mover = 0; mover < count; ++mover) {
            const Index firm = movers[mover];
            resets[mover] =
                place(log_markups[firm]).read(policy.reset, place(log_markups[firm ^ 1]));
        }
        for (Index mover = 0; mover < count; ++mover) {
            log_markups[movers[mover]] = resets[mover];
        }
    }

    [[nodiscard]] double sum_of_index_terms(const double* log_markups, Index firms) const {
        const MatrixXd& terms = game_.tables.index_term;
        double sum = 0;
        for (Index firm = 0; firm < firms; firm += 2) {
            const CubicPlace one = place(log_markups[firm]);
            const CubicPlace other = place(log_markups[firm + 1]);
            const double term = one.read(terms, other);
            sum += game_.economy.has_rival ? term : (term + other.read(terms, one)) / 2;
        }
        return sum;
    }

    const Game& game_;
    int threads_;
    double inverse_step_;
    Index sectors_;
    std::vector<std::array<double, 2>> sums_;
    std::vector<RandomStream> streams_;
    std::array<VectorXd, 2> log_markups_;
    std::array<Policy, 2> policies_;
    std::array<double, 2> log_aggregate_{};
};

}  // namespace priceq::menu_cost::detail
