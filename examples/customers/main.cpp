#include "customers/commands.hpp"

int main(int argc, char** argv) {
    using namespace customers_program;
    return support::run({.name = "priceq-customers",
                         .title = "Customer capital",
                         .question = "How do firms price while they build a customer base?",
                         .source = "Roldan-Blanco and Gilbukh (2021)",
                         .overview = overview_command(),
                         .commands = {equilibrium_command(), regimes_command(), irf_command(),
                                      simulate_command(), sweep_command(), calibrate_command()}},
                        argc, argv);
}
