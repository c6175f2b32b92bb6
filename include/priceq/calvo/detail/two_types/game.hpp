/// @file
/// The envelope equations when a sector holds two types of firm, which differ in marginal cost.
///
/// Firms of one type are interchangeable, so a firm's value has three first derivatives and eight
/// second ones, however many firms there are. Units are those of local/local_game.hpp.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "priceq/calvo/detail/nonlinear/branch.hpp"
#include "priceq/calvo/detail/nonlinear/kimball.hpp"
#include "priceq/calvo/solution.hpp"

namespace priceq::calvo::detail {

/// One firm's envelope equations. Group 0 is the firm itself, and groups 1 and 2 are its rivals of
/// each type.
class TypeEnvelope {
public:
    /// @param slopes the slope of a rule of the row's type on one price of the column's type.
    TypeEnvelope(const KimballMarket& market, int type, const KimballMarket::ByGroup& counts,
                 double lerner, const Eigen::Matrix2d& slopes, double delta)
        : type_(type), counts_(counts), slopes_(slopes) {
        Eigen::MatrixXd matrix = Eigen::MatrixXd::Identity(size, size);
        Eigen::VectorXd profit = Eigen::VectorXd::Zero(size);
        const auto e = [&](Firm a) { return market.elasticity(self, a); };
        const auto is = [](Firm a, Firm c) { return a == c ? 1.0 : 0.0; };
        for (int group = 0; group < 3; ++group) {
            const Firm a{group};
            if (!exists(a)) {
                continue;
            }
            profit[place(a)] = is(a, self) + lerner * e(a);
            for_each_other(a, a, [&](Firm k, double count) {
                matrix(place(a), place(k)) -= delta * count * b(k, a);
            });
        }
        for (const auto& pair : pairs) {
            const Firm a = pair[0];
            const Firm c = pair[1];
            if (!exists(a) || !exists(c)) {
                continue;
            }
            const int row = place(a, c);
            profit[row] = is(a, self) * e(c) + is(c, self) * e(a) +
                          lerner * (market.elasticity(self, a, c) + e(a) * (e(c) - is(a, c)));
            matrix(row, row) += delta * (1 - is(a, c));
            for_each_other(a, c, [&](Firm k, double count) {
                matrix(row, place(k, k)) -= delta * count * b(k, a) * b(k, c);
                matrix(row, place(k, c)) -= delta * count * b(k, a);
                matrix(row, place(a, k)) -= delta * count * b(k, c);
            });
        }
        value_ = Eigen::PartialPivLU<Eigen::MatrixXd>(matrix).solve(profit);
    }

    /// V_i.
    [[nodiscard]] double marginal_value() const { return value_[place(self)]; }
    /// V_ii.
    [[nodiscard]] double concavity() const { return value_[place(self, self)]; }
    /// The best slope on all rivals of a type together.
    [[nodiscard]] double best_slope(int type) const {
        return -counts_[1 + type] * value_[place(self, {1 + type})] / concavity();
    }
    /// How a rule shifts with one rival's of this type, given how long each price stays moved.
    /// @param reach the discounted response of one price in each group to the firm's own.
    [[nodiscard]] double shift_per_rival_shift(int type, const Eigen::Vector3d& reach,
                                               double delta) const {
        const Firm k{1 + type};
        double stake = 0;
        if (exists(k)) {
            for_each_other(k, k, [&](Firm a, double count) {
                stake +=
                    count * reach[a.group] * (value_[place(k, a)] + b(k, a) * value_[place(k, k)]);
            });
        }
        return -delta * stake / concavity();
    }

private:
    static constexpr int size = 11;
    static constexpr Firm self{};
    /// A pair of firms for each distinct second derivative.
    static constexpr std::array<std::array<Firm, 2>, 8> pairs{{{{{0, 0}, {0, 0}}},
                                                               {{{0, 0}, {1, 0}}},
                                                               {{{0, 0}, {2, 0}}},
                                                               {{{1, 0}, {2, 0}}},
                                                               {{{1, 0}, {1, 0}}},
                                                               {{{1, 0}, {1, 1}}},
                                                               {{{2, 0}, {2, 0}}},
                                                               {{{2, 0}, {2, 1}}}}};

    [[nodiscard]] static int place(Firm a) { return a.group; }
    [[nodiscard]] static int place(Firm a, Firm c) {
        if (a.group == 0 || a.group != c.group) {
            return 3 + a.group + c.group;
        }
        return 5 + 2 * a.group + (a == c ? 0 : 1);
    }

    [[nodiscard]] bool exists(Firm a) const { return a.member < counts_[a.group]; }
    [[nodiscard]] int type_of(Firm a) const { return a.group == 0 ? type_ : a.group - 1; }
    /// b_ka.
    [[nodiscard]] double b(Firm k, Firm a) const { return slopes_(type_of(k), type_of(a)); }

    /// Visits one firm of each group that is neither a nor c, with the number of such firms.
    template <std::invocable<Firm, double> Visit>
    void for_each_other(Firm a, Firm c, const Visit& visit) const {
        for (int group = 0; group < 3; ++group) {
            const int named = (a.group == group ? 1 : 0) + (c.group == group && c != a ? 1 : 0);
            if (counts_[group] > named) {
                visit(Firm{group, named}, counts_[group] - named);
            }
        }
    }

    int type_;
    KimballMarket::ByGroup counts_;
    Eigen::Matrix2d slopes_;
    Eigen::VectorXd value_{};
};

/// The equilibrium conditions. The unknowns are the two types' log margins, log(markup - 1), and
/// the four summed slopes. The parameter scales the log of type b's cost.
struct TwoTypeGame {
    static constexpr int size = 6;

    Parameters sector;
    std::array<int, 2> firms;
    double log_cost;

    /// The unknowns when costs are equal.
    [[nodiscard]] Eigen::VectorXd start(const Solution& symmetric) const {
        Eigen::VectorXd unknowns = Eigen::VectorXd::Constant(size, std::log(symmetric.markup - 1));
        unknowns.tail(4) = rivals().reshaped() * symmetric.slope / (sector.firms - 1);
        return unknowns;
    }

    /// How many rivals of the column's type a firm of the row's type has.
    [[nodiscard]] Eigen::Matrix2d rivals() const {
        return Eigen::RowVector2d(firms[0], firms[1]).replicate<2, 1>() -
               Eigen::Matrix2d::Identity();
    }

    [[nodiscard]] static double markup(const Eigen::VectorXd& unknowns, int type) {
        return 1 + std::exp(unknowns[type]);
    }
    [[nodiscard]] static Eigen::Matrix2d slopes(const Eigen::VectorXd& unknowns) {
        return Eigen::Map<const Eigen::Matrix2d>(unknowns.data() + 2);
    }

    /// The groups that a firm of one type sees.
    [[nodiscard]] KimballMarket::ByGroup counts(int type) const {
        return {1, rivals()(type, 0), rivals()(type, 1)};
    }

    [[nodiscard]] KimballMarket market(const Eigen::VectorXd& unknowns, double fraction,
                                       int type) const {
        const double gap =
            std::log(markup(unknowns, 1) / markup(unknowns, 0)) + fraction * log_cost;
        return {sector, {type * gap, 0, gap}, counts(type)};
    }

    /// The slope of a rule of the row's type on one price of the column's type.
    [[nodiscard]] Eigen::Matrix2d slopes_on_each(const Eigen::VectorXd& unknowns) const {
        return slopes(unknowns).cwiseQuotient(rivals().cwiseMax(1));
    }

    [[nodiscard]] TypeEnvelope envelope(const Eigen::VectorXd& unknowns, double fraction,
                                        int type) const {
        const double lerner = 1 / (1 + std::exp(-unknowns[type]));
        return {market(unknowns, fraction, type),
                type,
                counts(type),
                lerner,
                slopes_on_each(unknowns),
                patience(sector)};
    }

    Eigen::VectorXd operator()(const Eigen::VectorXd& unknowns, double fraction) const {
        const Eigen::Matrix2d summed = slopes(unknowns);
        const Eigen::Matrix2d reversion = Eigen::Matrix2d::Identity() - summed;
        const bool stable = reversion.trace() > 0 && reversion.determinant() > 0;
        if (!stable) {
            return inadmissible(size);
        }
        Eigen::VectorXd residual(size);
        for (int type = 0; type < 2; ++type) {
            const TypeEnvelope firm = envelope(unknowns, fraction, type);
            if (!(firm.concavity() < 0)) {
                return inadmissible(size);
            }
            residual[type] = firm.marginal_value();
            for (int other = 0; other < 2; ++other) {
                residual[2 + type + 2 * other] = summed(type, other) - firm.best_slope(other);
            }
        }
        return residual;
    }
};

}  // namespace priceq::calvo::detail
