#include <algorithm>
#include <cmath>

#include "sales/commands.hpp"

namespace sales_program {

using support::numbers;
using support::Style;

support::Figure profit_figure(const sales::Solution& shop) {
    const double eps = shop.parameters.loyal_elasticity;
    const double eta = shop.parameters.bargain_elasticity;
    const double normal = shop.normal_markup;
    // Loyal customers' part of the units sold at the normal price.
    const double loyal = shop.regime == sales::Regime::two_price ? *shop.loyal_share_max
                                                                 : shop.parameters.loyal_share;
    // With sales the other part can underflow, so it is scaled back from the sale price.
    const double log_bargain = shop.regime == sales::Regime::two_price
                                   ? std::log(loyal * (1 / *shop.loyal_share_min - 1)) +
                                         (eta - eps) * std::log(shop.markup_ratio)
                                   : std::log1p(-loyal);
    const auto profit = [&](double markup) {
        const double log_price = std::log(markup / normal);
        const double units =
            loyal * std::exp(-eps * log_price) + std::exp(log_bargain - eta * log_price);
        return (markup - 1) * units / (normal - 1);
    };
    // Even in the log of the margin, which resolves a narrow peak just above cost.
    const Eigen::ArrayXd markups =
        1 + Eigen::ArrayXd::LinSpaced(400, std::log((shop.sale_markup - 1) / 4),
                                      std::log(2 * (normal - 1)))
                .exp();
    const Eigen::ArrayXd profits = markups.unaryExpr(profit);
    return {"profit",
            "A shop's profit at each price",
            {{.x_label = "Price over marginal cost",
              .y_label = "Profit, relative to that at the normal price",
              .series = {{"Profit", numbers(markups), numbers(profits)},
                         {"Prices charged",
                          {shop.sale_markup, normal},
                          {profit(shop.sale_markup), 1},
                          Style::points}},
              .y_limits = support::Limits{profits.minCoeff(), 1.03 * profits.maxCoeff()}}}};
}

support::Figure region_figure(const sales::Solution& shop) {
    const auto& [eps, eta, lambda] = shop.parameters;
    const double threshold = shop.bargain_elasticity_threshold;
    const double span = std::max<double>(2 * threshold, 1.5 * eta - threshold);
    support::Series region{.label = "Shops hold sales", .style = Style::band};
    // The region opens like a square root, so the points crowd towards its tip.
    for (const double root : Eigen::ArrayXd::LinSpaced(200, 1e-3, 1)) {
        const sales::Solution edge =
            sales::try_solve({eps, threshold + span * root * root, lambda});
        if (edge.loyal_share_min) {
            region.x.push_back(edge.parameters.bargain_elasticity);
            region.y.push_back(*edge.loyal_share_min);
            region.y_high.push_back(*edge.loyal_share_max);
        }
    }
    return {"region",
            "Where shops hold sales, at this loyal elasticity",
            {{.x_label = "Bargain hunters' elasticity (eta)",
              .y_label = "Loyal customers (lambda, fraction)",
              .series = {region, {"These parameters", {eta}, {lambda}, Style::points}},
              .x_limits = support::Limits{eps, threshold + span},
              .y_limits = support::Limits{0, 1}}}};
}

}  // namespace sales_program
