#include <cmath>

#include "priceq/core/eigen.hpp"

#include "sales/commands.hpp"

namespace sales_program {

using support::numbers;
using support::Style;

support::Figure profit_figure(const sales::Solution& shop) {
    const double eps = shop.parameters.loyal_elasticity;
    const double eta = shop.parameters.bargain_elasticity;
    const double normal = shop.normal_markup;
    // Bargain hunters' purchases over loyal customers', at the normal price.
    const double z = 1 / (shop.regime == sales::Regime::two_price ? *shop.loyal_share_max
                                                                  : shop.parameters.loyal_share) -
                     1;
    const double loyal_part = 1 / (1 + z);
    const auto profit = [&](double markup) {
        const double demand = loyal_part * std::pow(markup / normal, -eps) +
                              (1 - loyal_part) * std::pow(markup / normal, -eta);
        return (markup - 1) * demand / (normal - 1);
    };
    const Eigen::ArrayXd markups = Eigen::ArrayXd::LinSpaced(400, 1, 2 * normal - 1);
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
              .y_limits = support::Limits{0.8, 1.02}}}};
}

}  // namespace sales_program
