// Firms with one fixed menu cost: their Phillips curve, and their answer to a large shock.
#include <cstdio>

#include <priceq/menu_cost/jacobian.hpp>
#include <priceq/menu_cost/transition.hpp>

int main() {
    namespace menu_cost = priceq::menu_cost;
    const menu_cost::Parameters firms{.market = menu_cost::Market::monopolistic,
                                      .within_elasticity = 4.5,
                                      .max_menu_cost = 0.03,
                                      .shock_std = 0.04,
                                      .min_menu_cost = 0.03};
    const menu_cost::Jacobian block = menu_cost::jacobian(firms);
    std::printf("%.0f%% of prices change each month, yet inflation moves as if %.0f%% did\n",
                100 * block.equilibrium.frequency,
                100 * block.calvo_equivalent.adjustment_probability);

    const menu_cost::TransitionPath path = menu_cost::transition(firms, {.cost = {0.1}});
    std::printf(
        "%.0f%% of a small rise in cost passes through at once, and %.0f%% of a large one\n",
        100 * block.cost.row(0).sum(), 100 * path.price_level[0] / 0.1);
}
