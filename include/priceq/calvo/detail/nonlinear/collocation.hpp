/// @file
/// The untruncated game of two or three firms, on a Chebyshev grid of prices.
///
/// The Bellman equation writes the value as profit plus values just after a reset:
///
///     V(x, u, v) = Pi(x, u, v) + c (A(u, v) + W(x, u) + W(x, v)),    c = lambda/(rho + n lambda)
///
/// A(u, v) is the value after the firm's own reset against prices u and v. W(x, u) is that of a
/// firm at x with one rival at u, after the other has reset. So the unknowns A, W and the rule g
/// have one dimension fewer than V, and every equation interpolates along one axis only. With two
/// firms the second argument drops out.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "priceq/calvo/detail/nonlinear/branch.hpp"
#include "priceq/calvo/detail/nonlinear/kimball.hpp"
#include "priceq/numerics/chebyshev_grid.hpp"

namespace priceq::calvo::detail {

/// Log prices relative to the steady state run from `low` to `high` times `unit`. Values are
/// measured in the same unit.
struct PriceBox {
    double unit;
    double low;
    double high;
};

/// The equilibrium conditions at the nodes. The unknowns are L eps, then g, A and W. The parameter
/// scales delta.
class CollocationGame {
public:
    using Index = Eigen::Index;

    CollocationGame(const Parameters& parameters, const PriceBox& box, int points)
        : parameters_(parameters),
          box_(box),
          grid_(points, box.low, box.high),
          rivals_(parameters.firms - 1),
          lines_(rivals_ == 2 ? points : 1),
          states_(rivals_ == 2 ? points * (points + 1) / 2 : points),
          eps_(demand_elasticity(parameters)) {}

    [[nodiscard]] Index size() const { return 1 + 2 * states_ + grid_.size() * lines_; }
    [[nodiscard]] double lerner(const Eigen::VectorXd& unknowns) const {
        return unknowns[0] / eps_;
    }

    /// The linear rule of the one-shot game.
    [[nodiscard]] Eigen::VectorXd one_shot_guess() const {
        const LocalGame<double> local(parameters_);
        Eigen::VectorXd guess = Eigen::VectorXd::Zero(size());
        guess[0] = 1;
        for_each_state([&](Index u, Index v) {
            guess[rule(u, v)] = local.nash_slope() * (node(u) + node(rivals_ == 2 ? v : u)) / 2;
        });
        return guess;
    }

    /// The solution of a game on another grid, interpolated to this one.
    [[nodiscard]] Eigen::VectorXd interpolate(const CollocationGame& other,
                                              const Eigen::VectorXd& solution) const {
        const Eigen::MatrixXd along = other.grid_.interpolation(grid_.nodes());
        const Eigen::MatrixXd across = rivals_ == 2 ? along : Eigen::MatrixXd::Ones(1, 1);
        Eigen::VectorXd unknowns(size());
        unknowns[0] = solution[0];
        for (const Place place :
             {&CollocationGame::rule, &CollocationGame::after_own, &CollocationGame::after_rival}) {
            const Eigen::MatrixXd values =
                along * other.table(solution, place) * across.transpose();
            for (Index v = 0; v < lines_; ++v) {
                for (Index u = 0; u < grid_.size(); ++u) {
                    unknowns[(this->*place)(u, v)] = values(u, v);
                }
            }
        }
        return unknowns;
    }

    /// The reset price over the steady state's, when every rival is dearer by the fraction `gap`.
    [[nodiscard]] double reset(const Eigen::VectorXd& unknowns, double gap) const {
        return std::exp(box_.unit * common_rule(unknowns, std::log1p(gap) / box_.unit, 0));
    }

    [[nodiscard]] double slope(const Eigen::VectorXd& unknowns) const {
        return rivals_ * common_rule(unknowns, 0, 1);
    }

    /// Whether every reset stays in the box and beats each other price of the grid.
    [[nodiscard]] bool resets_are_optimal(const Eigen::VectorXd& unknowns) const {
        const Eigen::MatrixXd waiting = table(unknowns, &CollocationGame::after_rival);
        // A node beside the reset price may tie with it, up to the error of the solve.
        constexpr double tie = 1e-8;
        bool optimal = true;
        for_each_state([&](Index u, Index v) {
            const Eigen::VectorXd future = weight(1) * future_line(waiting, u, v);
            const auto profit_at = [&](double x) {
                return profit(market(x, u, v), 0, x, lerner(unknowns)).level;
            };
            const double g = unknowns[rule(u, v)];
            const double best = profit_at(g) + grid_.weights(g).col(0).dot(future);
            optimal = optimal && g >= box_.low && g <= box_.high;
            for (Index k = 0; k < grid_.size(); ++k) {
                optimal = optimal && !(profit_at(node(k)) + future[k] > best + tie);
            }
        });
        return optimal;
    }

    /// The errors of the steady state, the first-order conditions and the Bellman equations.
    Eigen::VectorXd operator()(const Eigen::VectorXd& unknowns, double fraction,
                               Eigen::MatrixXd* jacobian) const {
        const bool stable =
            lerner(unknowns) > 0 && lerner(unknowns) < 1 && std::abs(slope(unknowns)) < 1;
        if (!stable) {
            return inadmissible(size());
        }
        if (jacobian != nullptr) {
            jacobian->setZero(size(), size());
        }
        Assembly assembly{unknowns, Eigen::VectorXd::Zero(size()), jacobian};
        const Eigen::VectorXd centre = grid_.weights(0).col(0);
        for (Index v = 0; v < lines_; ++v) {
            for (Index u = 0; u < grid_.size(); ++u) {
                assembly.add(0, rule(u, v), centre[u] * (rivals_ == 2 ? centre[v] : 1));
            }
        }
        for_each_state([&](Index u, Index v) { add_state(assembly, u, v, weight(fraction)); });
        return assembly.residual;
    }

private:
    using Place = Index (CollocationGame::*)(Index, Index) const;

    /// Builds the residual and the Jacobian together, term by term.
    struct Assembly {
        const Eigen::VectorXd& unknowns;
        Eigen::VectorXd residual;
        Eigen::MatrixXd* jacobian;

        void add_derivative(Index row, Index column, double derivative) const {
            if (jacobian != nullptr) {
                (*jacobian)(row, column) += derivative;
            }
        }
        void add(Index row, Index column, double coefficient) {
            residual[row] += coefficient * unknowns[column];
            add_derivative(row, column, coefficient);
        }
    };

    /// A term of an equation, with its derivatives in the reset price and in L eps.
    struct Term {
        double level;
        double by_reset;
        double by_margin;
    };

    // Where each function's value at a pair of nodes stands among the unknowns.
    [[nodiscard]] Index rule(Index u, Index v) const {
        const auto [low, high] = std::minmax(u, v);
        return 1 + (rivals_ == 2 ? high * (high + 1) / 2 + low : u);
    }
    [[nodiscard]] Index after_own(Index u, Index v) const { return states_ + rule(u, v); }
    [[nodiscard]] Index after_rival(Index u, Index v) const {
        return 1 + 2 * states_ + u + grid_.size() * v;
    }

    [[nodiscard]] double node(Index k) const { return grid_.nodes()[k]; }

    /// c, at a fraction of the firms' patience.
    [[nodiscard]] double weight(double fraction) const {
        const double delta = fraction * patience(parameters_);
        return delta / (1 + rivals_ * delta);
    }

    /// Visits each set of rivals' prices once.
    template <std::invocable<Index, Index> Visit>
    void for_each_state(const Visit& visit) const {
        for (Index v = 0; v < lines_; ++v) {
            for (Index u = v; u < grid_.size(); ++u) {
                visit(u, v);
            }
        }
    }

    [[nodiscard]] Eigen::MatrixXd table(const Eigen::VectorXd& unknowns, Place place) const {
        return Eigen::MatrixXd::NullaryExpr(
            grid_.size(), lines_, [&](Index u, Index v) { return unknowns[(this->*place)(u, v)]; });
    }

    /// W(x, u) + W(x, v) at the nodes x.
    [[nodiscard]] Eigen::VectorXd future_line(const Eigen::MatrixXd& waiting, Index u,
                                              Index v) const {
        return rivals_ == 2 ? Eigen::VectorXd(waiting.col(u) + waiting.col(v)) : waiting.col(0);
    }

    /// The rule, or its derivative in one rival's price, when all rivals are at one point.
    [[nodiscard]] double common_rule(const Eigen::VectorXd& unknowns, double point,
                                     int derivative) const {
        const Eigen::MatrixXd weights = grid_.weights(point);
        const Eigen::VectorXd line =
            table(unknowns, &CollocationGame::rule).transpose() * weights.col(derivative);
        return rivals_ == 2 ? line.dot(weights.col(0)) : line[0];
    }

    /// Firm 0 charges x, and firms 1 and 2 are at nodes u and v.
    [[nodiscard]] KimballMarket market(double x, Index u, Index v) const {
        return {parameters_,
                {box_.unit * x, box_.unit * node(u), box_.unit * node(rivals_ == 2 ? v : u)},
                {1, 1, rivals_ - 1.0}};
    }

    /// The profit of a firm whose price is x, when firm 0 is the one resetting.
    [[nodiscard]] Term profit(const KimballMarket& prices, int firm, double x,
                              double lerner) const {
        const double sales = prices.sales({firm});
        const double gap = std::expm1(box_.unit * x);
        const double own_price = firm == 0 ? 1 + gap : 0;
        return {(sales * (gap + lerner) - lerner) / box_.unit,
                sales * (own_price + (gap + lerner) * prices.elasticity({firm}, {0})),
                (sales - 1) / (box_.unit * eps_)};
    }

    /// The derivative of firm 0's profit in its own price x.
    [[nodiscard]] Term marginal_profit(const KimballMarket& prices, double x, double lerner) const {
        const double sales = prices.sales({0});
        const double gap = std::expm1(box_.unit * x);
        const double e_i = prices.elasticity({0}, {0});
        const double e_ii = prices.elasticity({0}, {0}, {0});
        return {
            sales * (1 + gap + (gap + lerner) * e_i),
            box_.unit * sales * ((1 + gap) * (1 + 2 * e_i) + (gap + lerner) * (e_ii + e_i * e_i)),
            sales * e_i / eps_};
    }

    /// The equations of the state in which one firm resets and the others are at nodes u and v.
    void add_state(Assembly& assembly, Index u, Index v, double c) const {
        const Index reset = rule(u, v);
        const double g = assembly.unknowns[reset];
        const double margin = lerner(assembly.unknowns);
        const KimballMarket prices = market(g, u, v);
        const Eigen::MatrixXd weights = c * grid_.weights(g);
        // Adds c times a function, or its derivative, at g along the line of unknowns `place`, and
        // returns the derivative of that in g.
        const auto add_line = [&](Index row, int derivative, const auto& place) {
            double by_reset = 0;
            for (Index k = 0; k < grid_.size(); ++k) {
                assembly.add(row, place(k), weights(k, derivative));
                by_reset += weights(k, derivative + 1) * assembly.unknowns[place(k)];
            }
            return by_reset;
        };
        const auto add_future = [&](Index row, int derivative) {
            return add_line(row, derivative, [&](Index k) { return after_rival(k, v); }) +
                   (rivals_ == 2
                        ? add_line(row, derivative, [&](Index k) { return after_rival(k, u); })
                        : 0);
        };
        const auto add_profit = [&](Index row, const Term& term, double future_by_reset) {
            assembly.residual[row] += term.level;
            assembly.add_derivative(row, reset, term.by_reset + future_by_reset);
            assembly.add_derivative(row, 0, term.by_margin);
        };
        // Taking one value from every flow shifts all values alike, and admits rho = 0.
        const auto add_value = [&](Index row, const Term& flow, double future_by_reset) {
            add_profit(row, flow, future_by_reset);
            assembly.add(row, row, c - 1);
            assembly.add(row, after_own(grid_.size() / 2, lines_ / 2), -1);
        };
        // W(own, other) = Pi + c (A(g, other) + W(own, g) + W(own, other)).
        const auto add_bystander = [&](int firm, Index own, Index other) {
            const Index row = after_rival(own, other);
            double by_reset = add_line(row, 0, [&](Index k) { return after_own(k, other); });
            if (rivals_ == 2) {
                by_reset += add_line(row, 0, [&](Index k) { return after_rival(own, k); });
            }
            add_value(row, profit(prices, firm, node(own), margin), by_reset);
        };

        const Term marginal = marginal_profit(prices, g, margin);
        const double future_concavity = add_future(reset, 1);
        add_profit(reset, marginal, future_concavity);
        if (marginal.by_reset + future_concavity >= 0) {
            assembly.residual[reset] = not_a_number();  // A minimum is no best response.
        }
        add_value(after_own(u, v), profit(prices, 0, g, margin), add_future(after_own(u, v), 0));
        add_bystander(1, u, v);
        if (rivals_ == 2 && u != v) {
            add_bystander(2, v, u);
        }
    }

    Parameters parameters_;
    PriceBox box_;
    numerics::ChebyshevGrid grid_;
    int rivals_;
    Index lines_;   ///< Nodes of a function's second argument: one if it has none.
    Index states_;  ///< Unordered sets of rivals' nodes.
    double eps_;
};

}  // namespace priceq::calvo::detail
