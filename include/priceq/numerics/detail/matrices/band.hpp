/// @file
/// Sequence-space Jacobians as banded matrices.
///
/// Old shocks and distant news have no effect, so a Jacobian is zero far from its diagonal, and far
/// from its first row each row repeats the one above, a period later. Work on the first rows alone
/// therefore grows only in proportion to the horizon.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "priceq/core/detail/eigen.hpp"

namespace priceq::numerics::detail {

/// A square matrix that is stored only near its diagonal.
class Band {
public:
    using Index = Eigen::Index;

    /// The Jacobian over `span` periods, by sums along the diagonals of a "fake news" matrix. That
    /// has in entry (t, s) the effect, t periods later, of acting once on news s periods ahead.
    Band(const Eigen::MatrixXd& news, Index span)
        : above_(news.cols() - 1), entries_(above_ + news.rows(), span) {
        Eigen::VectorXd sums = Eigen::VectorXd::Zero(entries_.rows());
        for (Index column = 0; column < span; ++column) {
            if (column <= above_) {
                sums.segment(above_ - column, news.rows()) += news.col(column);
            }
            entries_.col(column) = sums;
        }
    }

    [[nodiscard]] Index span() const { return entries_.cols(); }
    /// The first row stored in a column, and the one after the last.
    [[nodiscard]] Index first(Index column) const { return std::max<Index>(column - above_, 0); }
    [[nodiscard]] Index end(Index column) const {
        return std::min<Index>(column - above_ + entries_.rows(), span());
    }
    [[nodiscard]] Eigen::Map<const Eigen::VectorXd> part(Index column, Index from, Index to) const {
        return {entries_.col(column).data() + above_ + from - column, to - from};
    }
    [[nodiscard]] Eigen::Map<Eigen::VectorXd> part(Index column, Index from, Index to) {
        return {entries_.col(column).data() + above_ + from - column, to - from};
    }
    [[nodiscard]] double diagonal(Index column) const { return entries_(above_, column); }

    /// This matrix times a path.
    [[nodiscard]] Eigen::VectorXd times(const Eigen::VectorXd& path) const {
        Eigen::VectorXd product = Eigen::VectorXd::Zero(span());
        for (Index j = 0; j < span(); ++j) {
            product.segment(first(j), end(j) - first(j)) += path[j] * part(j, first(j), end(j));
        }
        return product;
    }

    /// The first `columns` columns of `rows` times this matrix.
    [[nodiscard]] Eigen::MatrixXd after(const Eigen::MatrixXd& rows, Index columns) const {
        Eigen::MatrixXd product(rows.rows(), columns);
        for (Index j = 0; j < columns; ++j) {
            product.col(j).noalias() =
                rows.middleCols(first(j), end(j) - first(j)) * part(j, first(j), end(j));
        }
        return product;
    }

private:
    Index above_;
    Eigen::MatrixXd entries_;
};

/// The factors L U of a band. Rows are not exchanged, so each leading block is the factorisation
/// over a shorter span. If one of those is singular, the results are not finite.
class BandFactors {
public:
    using Index = Eigen::Index;

    explicit BandFactors(Band band) : factors_(std::move(band)) {
        Band& lu = factors_;
        for (Index j = 0; j < lu.span(); ++j) {
            for (Index k = lu.first(j); k < j; ++k) {
                const double upper = lu.part(j, k, k + 1)[0];
                lu.part(j, k + 1, lu.end(k)) -= upper * lu.part(k, k + 1, lu.end(k));
            }
            lu.part(j, j + 1, lu.end(j)) /= lu.diagonal(j);
        }
    }

    /// The inverse times a path.
    [[nodiscard]] Eigen::VectorXd solve(Eigen::VectorXd path) const {
        const Band& lu = factors_;
        for (Index j = 0; j < lu.span(); ++j) {
            path.segment(j + 1, lu.end(j) - j - 1) -= path[j] * lu.part(j, j + 1, lu.end(j));
        }
        for (Index j = lu.span() - 1; j >= 0; --j) {
            path[j] /= lu.diagonal(j);
            path.segment(lu.first(j), j - lu.first(j)) -= path[j] * lu.part(j, lu.first(j), j);
        }
        return path;
    }

    /// The first rows of the inverse.
    [[nodiscard]] Eigen::MatrixXd inverse_rows(Index count) const {
        const Band& lu = factors_;
        Eigen::MatrixXd rows = Eigen::MatrixXd::Identity(count, lu.span());
        for (Index j = 0; j < lu.span(); ++j) {
            rows.col(j).noalias() -=
                rows.middleCols(lu.first(j), j - lu.first(j)) * lu.part(j, lu.first(j), j);
            // The floor keeps a long tail clear of slow subnormal numbers.
            const auto entries = rows.col(j).array() / lu.diagonal(j);
            rows.col(j) = (entries.abs() < 1e-150).select(0, entries);
        }
        for (Index j = lu.span() - 2; j >= 0; --j) {
            rows.col(j).noalias() -=
                rows.middleCols(j + 1, lu.end(j) - j - 1) * lu.part(j, j + 1, lu.end(j));
        }
        return rows;
    }

    /// The periods after which the inverse's first column stays below this share of its peak.
    [[nodiscard]] Index memory(double share) const {
        const Eigen::VectorXd column = solve(Eigen::VectorXd::Unit(factors_.span(), 0));
        const double negligible = share * priceq::detail::largest_magnitude(column);
        Index periods = column.size();
        while (periods > 1 && std::abs(column[periods - 1]) < negligible) {
            --periods;
        }
        return periods;
    }

private:
    Band factors_;
};

/// The square matrix with these first rows, in which each later row repeats the one above.
[[nodiscard]] inline Eigen::MatrixXd continue_rows(const Eigen::MatrixXd& rows) {
    const Eigen::Index size = rows.cols();
    const Eigen::Index later = size - rows.rows();
    Eigen::MatrixXd square(size, size);
    square.topRows(rows.rows()) = rows;
    square.col(0).tail(later).setZero();
    for (Eigen::Index j = 1; j < size; ++j) {
        square.col(j).tail(later) = square.col(j - 1).segment(rows.rows() - 1, later);
    }
    return square;
}

}  // namespace priceq::numerics::detail
