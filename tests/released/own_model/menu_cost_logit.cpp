// Duopolists with nested logit demand and exponential menu costs, in place of CES and uniform ones.
#include <cmath>
#include <cstdio>

#include <priceq/menu_cost/impulse_response.hpp>

struct NestedLogit {
    double within = 8;  // Buyers' sensitivity to the price gap between rivals,
    double across = 3;  // and to that between sectors.

    double sector_price(double own, double rival) const {
        return -std::log((std::exp(-within * own) + std::exp(-within * rival)) / 2) / within;
    }
    double profit(double own, double rival) const {
        return (own - 1) * std::exp((within - across) * sector_price(own, rival) - within * own);
    }
    double demand_shifter(double aggregate) const { return std::exp(across * aggregate); }
    double index_term(double own, double rival) const {
        return std::exp(-across * sector_price(own, rival));
    }
    double aggregate_markup(double mean_term) const { return -std::log(mean_term) / across; }
};

struct ExponentialCost {
    double mean = 0.1;

    double probability(double gain) const { return 1 - std::exp(-gain / mean); }
    double density(double gain) const { return std::exp(-gain / mean) / mean; }
    double cost_paid(double gain) const { return mean - (mean + gain) * std::exp(-gain / mean); }
};

int main() {
    const auto response = priceq::menu_cost::impulse_response({}, NestedLogit{}, ExponentialCost{});
    const priceq::menu_cost::Solution& duopoly = response.equilibrium;
    std::printf("markup %.4f (flexible %.4f), frequency %.4f, output std %.4f%%\n",
                duopoly.average_markup, duopoly.frictionless_markup, duopoly.frequency,
                response.output_std);
}
