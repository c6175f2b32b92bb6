/// @file
/// The states of a sector of several firms, each stored once however its firms are ordered.
///
/// A table has a row for the firm's own node and a column for each sorted list of its rivals'
/// nodes. A mass, or anything else that treats all firms alike, has one entry for each sector.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "priceq/menu_cost/detail/game/shocks.hpp"

namespace priceq::menu_cost::detail {

/// A sorted list of nodes, one for each firm.
struct Sector {
    std::array<int, firm_limit> node{};
    std::array<int, firm_limit> state{};  ///< Each firm's place in a table.

    /// Firms on the same node are in the same state, and the first acts for all of them.
    [[nodiscard]] bool repeats(int firm) const { return firm > 0 && node[firm] == node[firm - 1]; }
};

class Sectors {
public:
    using Nodes = std::array<int, firm_limit>;

    Sectors(int firms, Index nodes) : firms_(firms), nodes_(static_cast<int>(nodes)) {
        for_each_list(firms - 1, [&](Nodes rivals) {
            if (std::is_sorted(rivals.begin(), rivals.begin() + firms - 1)) {
                lineups_.push_back(rivals);
            }
        });
        column_start_.resize(position(filled(nodes_ - 1), firms - 1) + 1);
        for (std::size_t column = 0; column < lineups_.size(); ++column) {
            Nodes rivals = lineups_[column];
            do {
                column_start_[position(rivals, firms - 1)] = nodes_ * static_cast<int>(column);
            } while (std::next_permutation(rivals.begin(), rivals.begin() + firms - 1));
        }
        for (const Nodes& rivals : lineups_) {
            Sector sector;
            std::copy_n(rivals.begin(), firm_limit - 1, sector.node.begin() + 1);
            for (; sector.node[0] <= rivals[0]; ++sector.node[0]) {
                for (int firm = 0; firm < firms; ++firm) {
                    sector.state[firm] = state(sector.node, firm);
                }
                sectors_.push_back(sector);
            }
        }
    }

    [[nodiscard]] static Nodes filled(Index node) {
        Nodes nodes;
        nodes.fill(static_cast<int>(node));
        return nodes;
    }

    [[nodiscard]] int firms() const { return firms_; }
    [[nodiscard]] int nodes() const { return nodes_; }
    [[nodiscard]] Index size() const { return std::ssize(sectors_); }
    [[nodiscard]] Index columns() const { return std::ssize(lineups_); }
    [[nodiscard]] const Sector& operator[](Index sector) const { return sectors_[sector]; }
    /// The rivals' nodes in a column.
    [[nodiscard]] const Nodes& lineup(Index column) const { return lineups_[column]; }
    /// Where a column starts in a table, by its rivals' nodes in any order, read as the digits of
    /// a number in base `nodes`.
    [[nodiscard]] const int* column_starts() const { return column_start_.data(); }

    /// A firm's place in a table, given every firm's node in any order.
    [[nodiscard]] int state(Nodes nodes, int firm) const {
        std::swap(nodes[firm], nodes[firms_ - 1]);
        return nodes[firms_ - 1] + column_start_[position(nodes, firms_ - 1)];
    }

    /// A table in which every firm of a sector has the sector's number.
    [[nodiscard]] MatrixXd as_table(const VectorXd& by_sector) const {
        MatrixXd table(nodes_, columns());
        for (Index sector = 0; sector < size(); ++sector) {
            for (int firm = 0; firm < firms_; ++firm) {
                table(sectors_[sector].state[firm]) = by_sector[sector];
            }
        }
        return table;
    }
    /// The inverse of `as_table`.
    [[nodiscard]] VectorXd by_sector(const MatrixXd& table) const {
        return VectorXd::NullaryExpr(
            size(), [&](Index sector) { return table(sectors_[sector].state[0]); });
    }

    /// The masses of firms in each state, from the masses of sectors.
    [[nodiscard]] MatrixXd firm_masses(const VectorXd& masses) const {
        MatrixXd table = MatrixXd::Zero(nodes_, columns());
        for (Index sector = 0; sector < size(); ++sector) {
            for (int firm = 0; firm < firms_; ++firm) {
                table(sectors_[sector].state[firm]) += masses[sector] / firms_;
            }
        }
        return table;
    }
    /// The masses of sectors, however each is spread over the states of its firms.
    [[nodiscard]] VectorXd sector_masses(const MatrixXd& table) const {
        return VectorXd::NullaryExpr(size(), [&](Index index) {
            const Sector& sector = sectors_[index];
            double mass = 0;
            for (int firm = 0; firm < firms_; ++firm) {
                mass += sector.repeats(firm) ? 0 : table(sector.state[firm]);
            }
            return mass;
        });
    }

    /// The expectation of a table on `next`, when each firm moves there by the transition K.
    [[nodiscard]] MatrixXd expect(const MatrixXd& transition, const Sectors& next,
                                  const MatrixXd& values, int threads) const {
        MatrixXd own_moved;
        multiply(transition, values, threads, own_moved);
        MatrixXd tensor(nodes_, std::ssize(next.column_start_));
        for (Index rivals = 0; rivals < tensor.cols(); ++rivals) {
            tensor.col(rivals) = own_moved.col(next.column_start_[rivals] / next.nodes_);
        }
        move_rivals(transition, tensor, threads);
        MatrixXd expected(nodes_, columns());
        for (Index column = 0; column < columns(); ++column) {
            expected.col(column) = tensor.col(position(lineups_[column], firms_ - 1));
        }
        return expected;
    }

    /// The masses on `next`, when each firm moves there by the transition K.
    [[nodiscard]] VectorXd spread(const MatrixXd& transition, const Sectors& next,
                                  const VectorXd& masses, int threads) const {
        MatrixXd tensor = MatrixXd::Zero(nodes_, std::ssize(column_start_));
        for (Index sector = 0; sector < size(); ++sector) {
            tensor(position(sectors_[sector].node, firms_)) = masses[sector];
        }
        const MatrixXd forwards = transition.transpose();
        move_rivals(forwards, tensor, threads);
        MatrixXd folded = MatrixXd::Zero(nodes_, next.columns());
        for (Index rivals = 0; rivals < tensor.cols(); ++rivals) {
            folded.col(next.column_start_[rivals] / next.nodes_) += tensor.col(rivals);
        }
        multiply(forwards, folded, threads, tensor);
        return next.sector_masses(tensor);
    }

private:
    [[nodiscard]] Index position(const Nodes& nodes, int count) const {
        Index sum = 0;
        for (int digit = count - 1; digit >= 0; --digit) {
            sum = sum * nodes_ + nodes[digit];
        }
        return sum;
    }

    template <class Visit>
    void for_each_list(int count, const Visit& visit) const {
        const Index lists = position(filled(nodes_ - 1), count) + 1;
        for (Index list = 0; list < lists; ++list) {
            Nodes nodes{};
            for (Index digit = 0, rest = list; digit < count; ++digit, rest /= nodes_) {
                nodes[digit] = static_cast<int>(rest % nodes_);
            }
            visit(nodes);
        }
    }

    /// Applies a matrix along each rival's axis of a table that has a column for every order.
    void move_rivals(const MatrixXd& matrix, MatrixXd& tensor, int threads) const {
        const Index own_nodes = tensor.rows();
        const MatrixXd transposed = matrix.transpose();
        Index inner = own_nodes;  // The entries before the next along this axis.
        for (int axis = 1; axis < firms_; ++axis, inner *= matrix.rows()) {
            const Index slabs = tensor.size() / (inner * matrix.cols());
            MatrixXd moved(own_nodes, inner * matrix.rows() * slabs / own_nodes);
            const Index pieces = (inner + piece_rows - 1) / piece_rows;
            for_each_index(slabs * pieces, threads, [&](Index task) {
                const Index slab = task / pieces;
                const Index first = task % pieces * piece_rows;
                const Index rows = std::min<Index>(piece_rows, inner - first);
                const Eigen::Map<const MatrixXd> from(tensor.data() + slab * inner * matrix.cols(),
                                                      inner, matrix.cols());
                Eigen::Map<MatrixXd> to(moved.data() + slab * inner * matrix.rows(), inner,
                                        matrix.rows());
                to.middleRows(first, rows).noalias() = from.middleRows(first, rows) * transposed;
            });
            tensor.swap(moved);
        }
    }

    static constexpr Index piece_rows = 192;

    int firms_;
    int nodes_;
    std::vector<Nodes> lineups_;
    std::vector<int> column_start_;
    std::vector<Sector> sectors_;
};

}  // namespace priceq::menu_cost::detail
