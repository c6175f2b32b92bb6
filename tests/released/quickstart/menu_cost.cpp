#include <cstdio>

#include <priceq/menu_cost/equilibrium.hpp>

int main() {
    const priceq::menu_cost::Solution duopoly = priceq::menu_cost::solve({.across_elasticity = 3});
    std::printf("the markup is %.3f, against %.3f with flexible prices\n", duopoly.average_markup,
                duopoly.frictionless_markup);
    std::printf("%.1f%% of prices change each month, by %.1f%% on average\n",
                100 * duopoly.frequency, 100 * duopoly.mean_absolute_change);
}
