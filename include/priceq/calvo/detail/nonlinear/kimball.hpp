/// @file
/// Kimball demand, in the form of Klenow and Willis, at unequal prices.
///
/// Firms come in up to three groups that share a price. A firm's relative quantity is
/// q = (1 - theta t)^(eta/theta), where t = log(p/k), and k makes the sum of Y(q) zero.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include <boost/math/quadrature/gauss.hpp>

#include "priceq/calvo/parameters.hpp"

namespace priceq::calvo::detail {

/// One firm's part in the Kimball aggregator.
struct KimballCurve {
    /// Below this theta t, log1p(-theta t) is -theta t to the last bit.
    static constexpr double straight_below = 1e-17;
    /// A smaller theta is CES at every price that a double holds.
    static constexpr double ces_below = 1e-100;
    /// The exponential of a larger number is near overflow.
    static constexpr double largest_log_quantity = 700;
    /// The integrand of Y flattens away from zero, so each panel is this much wider than the last.
    static constexpr double panel_growth = 1.5;

    double eta;
    double theta;

    /// log q, or minus infinity past the price at which sales cease.
    [[nodiscard]] double log_quantity(double t) const {
        const double bend = theta * t;
        return std::abs(bend) < straight_below
                   ? -eta * t
                   : eta * std::log1p(std::max<double>(-bend, -1)) / theta;
    }

    /// z = -d log q / dt.
    [[nodiscard]] double elasticity(double t) const { return eta / (1 - theta * t); }

    /// Y(q): the integral of p/k over quantity from 1 to q.
    [[nodiscard]] double utility(double log_q) const {
        if (theta < ces_below) {
            return std::expm1(log_q * (1 - 1 / eta)) / (1 - 1 / eta);
        }
        const auto spending = [this](double u) {
            return std::exp(u - std::expm1(theta * u / eta) / theta);
        };
        const double end = std::clamp(log_q, -largest_log_quantity, largest_log_quantity);
        double width = std::copysign(std::min<double>(1, eta / theta), end);
        double sum = 0;
        for (double from = 0; std::abs(from) < std::abs(end); width *= panel_growth) {
            const double to = std::abs(from + width) < std::abs(end) ? from + width : end;
            sum += (to - from) / 2 *
                   boost::math::quadrature::gauss<double, 10>::integrate(
                       [&](double x) { return spending((from + to + x * (to - from)) / 2); });
            from = to;
        }
        return sum;
    }
};

/// A firm, known by its group and by its place in the group.
struct Firm {
    int group = 0;
    int member = 0;

    bool operator==(const Firm&) const = default;
};

/// Sales and their elasticities at given prices. All are NaN if some firm sells nothing.
class KimballMarket {
public:
    static constexpr int groups = 3;
    using ByGroup = std::array<double, groups>;

    /// @param counts the firms in each group. An empty group should repeat another's price.
    KimballMarket(const Parameters& parameters, const ByGroup& log_prices, const ByGroup& counts)
        : omega_(parameters.across_elasticity) {
        const KimballCurve curve{parameters.within_elasticity, parameters.superelasticity};
        const double log_k = clearing_price(curve, log_prices, counts);
        ByGroup log_q{};
        double firms = 0;
        double spending = 0;
        double response = 0;
        for (int a = 0; a < groups; ++a) {
            const double t = log_prices[a] - log_k;
            log_q[a] = curve.theta * t < 1 ? curve.log_quantity(t) : not_a_number();
            z_[a] = curve.elasticity(t);
            t_[a] = curve.theta * z_[a] / curve.eta;
            s_[a] = std::exp(log_prices[a] + log_q[a]);
            firms += counts[a];
            spending += counts[a] * s_[a];
            response += counts[a] * s_[a] * z_[a];
        }
        const double log_price_index = std::log(spending / firms);
        for (int a = 0; a < groups; ++a) {
            w_[a] = s_[a] * z_[a] / response;
            s_[a] /= spending;
            sales_[a] = std::exp(log_q[a] - omega_ * log_price_index);
            mean_bend_ += counts[a] * w_[a] * (t_[a] - z_[a]);
        }
    }

    /// d: one at equal prices of one.
    [[nodiscard]] double sales(Firm i) const { return sales_[i.group]; }
    /// s: one firm's share of the sector's revenue.
    [[nodiscard]] double share(Firm i) const { return s_[i.group]; }

    /// e_a: the derivative of i's log sales in a's log price.
    [[nodiscard]] double elasticity(Firm i, Firm a) const {
        return -z_[i.group] * relative(i, a) - omega_ * s_[a.group];
    }

    /// e_ac: the derivative of e_a in c's log price.
    [[nodiscard]] double elasticity(Firm i, Firm a, Firm c) const {
        const double same = a == c ? 1 : 0;
        const double share_change = same - z_[a.group] * relative(a, c) - s_[c.group];
        const double weight_change = same + (t_[a.group] - z_[a.group]) * relative(a, c) -
                                     w_[c.group] * (1 + t_[c.group] - z_[c.group] - mean_bend_);
        return z_[i.group] *
                   (w_[a.group] * weight_change - t_[i.group] * relative(i, a) * relative(i, c)) -
               omega_ * s_[a.group] * share_change;
    }

private:
    /// u_ac: the derivative of log(p_a/k) in c's log price.
    [[nodiscard]] double relative(Firm a, Firm c) const { return (a == c ? 1 : 0) - w_[c.group]; }

    /// log k, which lies between the lowest price and the highest. Far from it the aggregator is
    /// an exponential, down which Newton's method crawls, so slow steps give way to bisection.
    [[nodiscard]] static double clearing_price(const KimballCurve& curve, const ByGroup& log_prices,
                                               const ByGroup& counts) {
        constexpr int most_steps = 200;
        // Relative to the distance over which demand bends. Its square is lost in rounding.
        constexpr double last_step = 1e-9;
        double low = *std::min_element(log_prices.begin(), log_prices.end());
        double high = *std::max_element(log_prices.begin(), log_prices.end());
        double log_k = std::inner_product(counts.begin(), counts.end(), log_prices.begin(), 0.0) /
                       std::accumulate(counts.begin(), counts.end(), 0.0);
        double previous = high - low;
        for (int iteration = 0; iteration < most_steps && std::isfinite(log_k); ++iteration) {
            double utility = 0;
            double derivative = 0;
            for (int a = 0; a < groups; ++a) {
                const double t = log_prices[a] - log_k;
                const double log_q = curve.log_quantity(t);
                if (counts[a] > 0) {
                    utility += counts[a] * curve.utility(log_q);
                }
                if (curve.theta * t < 1) {
                    derivative += counts[a] * std::exp(t + log_q) * curve.elasticity(t);
                }
            }
            (utility < 0 ? low : high) = log_k;
            const double next =
                std::isfinite(derivative) ? log_k - utility / derivative : not_a_number();
            const double step = std::abs(next - log_k);
            if (step * (curve.eta + curve.theta) < last_step) {
                return next;
            }
            const bool brisk = next > low && next < high && step <= previous / 2;
            previous = brisk ? step : high - low;
            log_k = brisk ? next : (low + high) / 2;
        }
        return not_a_number();
    }

    double omega_;
    ByGroup sales_{};
    ByGroup s_{};  ///< Shares of revenue.
    ByGroup w_{};  ///< Weights in log k.
    ByGroup z_{};  ///< Elasticities at a given k.
    ByGroup t_{};  ///< Their own elasticities.
    double mean_bend_ = 0;
};

}  // namespace priceq::calvo::detail
