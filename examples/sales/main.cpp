#include "sales/commands.hpp"

int main(int argc, char** argv) {
    using namespace sales_program;
    return support::run(
        {.name = "priceq-sales",
         .title = "Temporary sales",
         .question = "When do shops hold sales, and does that blunt monetary policy?",
         .source = "Guimaraes and Sheedy (2011)",
         .overview = overview_command(),
         .commands = {equilibrium_command(), calibrate_command(), irf_command(), jacobian_command(),
                      sweep_command()}},
        argc, argv);
}
