/// @file
/// Interpolates and integrates a smooth function from its values at Chebyshev nodes, on one
/// interval or on a row of panels, in any number type.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

#include "priceq/core/detail/checks.hpp"
#include "priceq/core/number.hpp"

namespace priceq::numerics {

/// The zeros of the Chebyshev polynomial T_n on [-1, 1], and the linear maps from values there.
/// The matrices are n by n and stored by columns.
template <RealNumber Real>
class ChebyshevRule {
public:
    /// The rule with n nodes. @param size n, from 2 to 1000.
    explicit ChebyshevRule(int size) : size_(size) {
        priceq::detail::require("size", size, priceq::detail::at_least(2).at_most(1000));
        using std::acos;
        using std::cos;
        const Real pi = 2 * acos(Real(0));  // At -1, an autodiff number would get a NaN slope.
        std::vector<Real> cosines;
        cosines.reserve(4 * size);
        for (int turn = 0; turn < 4 * size; ++turn) {
            cosines.push_back(cos(Real(pi * turn / (2 * size))));
        }
        // T_k at node j, where the nodes ascend.
        const auto basis = [&](int k, int j) {
            return cosines[k * (2 * (size - j) - 1) % (4 * size)];
        };
        for (int j = 0; j < size; ++j) {
            nodes_.push_back(basis(1, j));
            for (int k = 0; k < size; ++k) {
                series_.push_back(basis(k, j) * (k == 0 ? 1 : 2) / size);
            }
            append_integrals(j, basis);
        }
    }

    /// n.
    [[nodiscard]] int size() const { return size_; }
    /// In ascending order.
    [[nodiscard]] const std::vector<Real>& nodes() const { return nodes_; }
    /// From values to their integral over [-1, 1]: Fejer's first rule.
    [[nodiscard]] const std::vector<Real>& weights() const { return weights_; }
    /// From values to the coefficients of T_0 to T_(n-1).
    [[nodiscard]] const std::vector<Real>& series_matrix() const { return series_; }
    /// From values to their integrals between -1 and each node.
    [[nodiscard]] const std::vector<Real>& integration_matrix() const { return integration_; }

private:
    /// Integrates, term by term, the polynomial that is one at node j and zero at the others.
    template <class Basis>
    void append_integrals(int j, const Basis& basis) {
        const auto term = [&](int k) { return k < size_ ? series_[j * size_ + k] : Real(0); };
        integration_.resize((j + 1) * size_, Real(0));
        weights_.push_back(Real(0));
        for (int k = 1; k <= size_; ++k) {
            const Real coefficient = (term(k - 1) * (k == 1 ? 2 : 1) - term(k + 1)) / (2 * k);
            const int at_start = k % 2 == 0 ? 1 : -1;
            weights_[j] += coefficient * (1 - at_start);
            for (int i = 0; i < size_; ++i) {
                integration_[j * size_ + i] += coefficient * (basis(k, i) - at_start);
            }
        }
    }

    int size_;
    std::vector<Real> nodes_;
    std::vector<Real> weights_;
    std::vector<Real> series_;
    std::vector<Real> integration_;
};

/// Adjacent intervals that each carry the same rule. A function is a vector of its values at
/// `nodes()`, panel after panel; a series is a vector of its coefficients in the same layout.
template <RealNumber Real>
class ChebyshevPanels {
public:
    /// The rule on each interval. @param edges at least two, finite and ascending.
    ChebyshevPanels(ChebyshevRule<Real> rule, std::vector<Real> edges)
        : rule_(std::move(rule)), edges_(std::move(edges)) {
        if (edges_.size() < 2 ||
            std::adjacent_find(edges_.begin(), edges_.end(), std::not_fn(std::less<>())) !=
                edges_.end() ||
            !priceq::detail::is_finite(Real(edges_.back() - edges_.front()))) {
            throw InvalidParameter("edges",
                                   "must be two or more finite numbers in ascending order.");
        }
        for (std::size_t panel = 0; panel < count(); ++panel) {
            for (int j = 0; j < rule_.size(); ++j) {
                nodes_.push_back(middle(panel) + half_width(panel) * rule_.nodes()[j]);
                weights_.push_back(half_width(panel) * rule_.weights()[j]);
            }
        }
    }

    /// That of every panel.
    [[nodiscard]] const ChebyshevRule<Real>& rule() const { return rule_; }
    /// One more than the panels.
    [[nodiscard]] const std::vector<Real>& edges() const { return edges_; }
    /// The number of panels.
    [[nodiscard]] std::size_t count() const { return edges_.size() - 1; }
    /// Of all the panels, in ascending order.
    [[nodiscard]] const std::vector<Real>& nodes() const { return nodes_; }
    /// From values to their integral over all the panels.
    [[nodiscard]] const std::vector<Real>& weights() const { return weights_; }

    /// The series that interpolates the values.
    [[nodiscard]] std::vector<Real> series(const std::vector<Real>& values) const {
        return on_each_panel(rule_.series_matrix(), values);
    }

    /// At each node, `start` plus the integral of the values from the first edge.
    [[nodiscard]] std::vector<Real> running_integral(const std::vector<Real>& values,
                                                     Real start = 0) const {
        std::vector<Real> integral = on_each_panel(rule_.integration_matrix(), values);
        const std::size_t size = rule_.size();
        for (std::size_t panel = 0; panel < count(); ++panel) {
            Real whole_panel = 0;
            for (std::size_t node = panel * size; node < (panel + 1) * size; ++node) {
                integral[node] = start + half_width(panel) * integral[node];
                whole_panel += weights_[node] * values[node];
            }
            start += whole_panel;
        }
        return integral;
    }

    /// A series at any point, by Clenshaw's recurrence. The end panels extrapolate.
    [[nodiscard]] Real evaluate(const std::vector<Real>& series, const Real& point) const {
        require_one_for_each_node("series", series);
        const auto inner = edges_.begin() + 1;
        const std::size_t panel = std::upper_bound(inner, edges_.end() - 1, point) - inner;
        const Real* const terms = series.data() + panel * rule_.size();
        const Real twice = 2 * (point - middle(panel)) / half_width(panel);
        Real next = 0;
        Real after_next = 0;
        for (int k = rule_.size() - 1; k > 0; --k) {
            after_next = std::exchange(next, Real(twice * next + (terms[k] - after_next)));
        }
        return twice * next / 2 + (terms[0] - after_next);
    }

    /// A cautious estimate of the error in a panel's integral: the size of the last two terms.
    [[nodiscard]] Real integration_error(const std::vector<Real>& values, std::size_t panel) const {
        using std::abs;
        require_one_for_each_node("values", values);
        priceq::detail::require("panel", panel,
                                priceq::detail::at_least(0).below(static_cast<double>(count())));
        const std::size_t size = rule_.size();
        Real last = 0;
        Real before_last = 0;
        for (std::size_t j = 0; j < size; ++j) {
            last += rule_.series_matrix()[j * size + size - 1] * values[panel * size + j];
            before_last += rule_.series_matrix()[j * size + size - 2] * values[panel * size + j];
        }
        return half_width(panel) * (abs(last) + abs(before_last));
    }

    /// The same panels, with each one that `split` marks cut in two.
    [[nodiscard]] ChebyshevPanels bisected(const std::vector<bool>& split) const {
        if (split.size() != count()) {
            throw InvalidParameter("split", "must hold one mark for each panel.");
        }
        std::vector<Real> edges{edges_.front()};
        for (std::size_t panel = 0; panel < count(); ++panel) {
            const Real cut = middle(panel);
            if (split[panel] && edges_[panel] < cut && cut < edges_[panel + 1]) {
                edges.push_back(cut);
            }
            edges.push_back(edges_[panel + 1]);
        }
        return {rule_, std::move(edges)};
    }

private:
    void require_one_for_each_node(const char* name, const std::vector<Real>& numbers) const {
        if (numbers.size() != nodes_.size()) {
            throw InvalidParameter(name, "must hold one number for each node.");
        }
    }

    [[nodiscard]] Real middle(std::size_t panel) const {
        return (edges_[panel] + edges_[panel + 1]) / 2;
    }
    [[nodiscard]] Real half_width(std::size_t panel) const {
        return (edges_[panel + 1] - edges_[panel]) / 2;
    }

    [[nodiscard]] std::vector<Real> on_each_panel(const std::vector<Real>& matrix,
                                                  const std::vector<Real>& values) const {
        require_one_for_each_node("values", values);
        const std::size_t size = rule_.size();
        std::vector<Real> result(values.size(), Real(0));
        for (std::size_t first = 0; first < values.size(); first += size) {
            for (std::size_t j = 0; j < size; ++j) {
                const Real& value = values[first + j];
                for (std::size_t i = 0; i < size; ++i) {
                    result[first + i] += matrix[j * size + i] * value;
                }
            }
        }
        return result;
    }

    ChebyshevRule<Real> rule_;
    std::vector<Real> edges_;
    std::vector<Real> nodes_;
    std::vector<Real> weights_;
};

}  // namespace priceq::numerics
