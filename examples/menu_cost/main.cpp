#include "menu_cost/commands.hpp"
#include "menu_cost/extensions.hpp"
#include "menu_cost/pricing_block.hpp"

int main(int argc, char** argv) {
    using namespace menu_cost_program;
    return support::run({.name = "priceq-menu-cost",
                         .title = "Menu costs under duopoly",
                         .question = "How do rivals price when changing a price costs something?",
                         .source = "Mongey (2017)",
                         .overview = overview_command(),
                         .commands = {equilibrium_command(), irf_command(), jacobian_command(),
                                      transition_command(), margins_command(), two_firms_command(),
                                      krusell_smith_command(), static_game_command(),
                                      calibrate_command(), price_stats_command(),
                                      concentration_command(), map_command(), sweep_command()}},
                        argc, argv);
}
