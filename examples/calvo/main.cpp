#include "calvo/commands.hpp"

int main(int argc, char** argv) {
    using namespace calvo_program;
    return support::run(
        {.name = "priceq-calvo",
         .title = "Calvo oligopoly",
         .question = "How does concentration change the stickiness of prices?",
         .source = "Wang and Werning (2022)",
         .overview = overview_command(),
         .commands = {equilibrium_command(), sufficient_statistic_command(), calibrate_command(),
                      price_level_command(), two_types_command(), phillips_curve_command(),
                      jacobian_command(), higher_order_command(), exact_command(), sweep_command(),
                      fit_command()}},
        argc, argv);
}
