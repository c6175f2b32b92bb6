#include <cstdio>
#include <vector>

#include <priceq/study.hpp>

namespace study = priceq::study;

// A monopolist facing the demand 1 - slope * price.
study::NamedValues monopoly(const study::NamedValues& parameters) {
    const double cost = parameters["cost"];
    const double slope = parameters["slope"];
    if (slope * cost >= 1) {
        throw priceq::SolveError(
            {.status = priceq::Status::no_equilibrium, .reason = "Nobody would pay the cost."});
    }
    const double price = (cost + 1 / slope) / 2;
    return {{"price", price}, {"markup", price / cost}};
}

int main() {
    const std::vector<study::Range> box{{"cost", 0.5, 2}, {"slope", 0.1, 1}};

    const study::Sweep draws = study::sweep(monopoly, box, {.draws = 4096});
    std::printf("%.0f%% of the box has an equilibrium\n", 100.0 * draws.solved / 4096);

    const study::Calibration fit =
        study::calibrate(monopoly, box, {{"price", 1.5}, {"markup", 1.25}});
    std::printf("cost %.4f and slope %.4f meet the targets\n", fit.parameters["cost"],
                fit.parameters["slope"]);
}
