#include "search/commands.hpp"

int main(int argc, char** argv) {
    using namespace search_program;
    return support::run(
        {.name = "priceq-search",
         .title = "Consumer search",
         .question = "What prices, markups and pass-through follow when buyers see few quotes?",
         .source = "Chernoff, Head and Lapham (2024)",
         .overview = overview_command(),
         .commands = {equilibrium_command(), pass_through_command(), simulate_command(),
                      estimate_command(), regress_command(), monte_carlo_command(), sweep_command(),
                      calibrate_command()}},
        argc, argv);
}
