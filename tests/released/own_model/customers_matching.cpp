// Customer capital with a matching function that is not Cobb-Douglas, and a fixed cost.
#include <cmath>
#include <cstdio>

#include <priceq/customers.hpp>

namespace customers = priceq::customers;

/// Urn-ball matching: each buyer calls on a random seller, who can sign one at a time.
struct UrnBall {
    double speed = 3;  ///< The most customers that a seller can gain in a year.

    [[nodiscard]] double rate(double tightness) const { return -speed * std::expm1(-tightness); }
    [[nodiscard]] double slope(double tightness) const { return speed * std::exp(-tightness); }
    /// Optional: the inverse of the slope, which saves a root search.
    [[nodiscard]] double tightness(double slope) const {
        return slope < speed ? std::log(speed / slope) : 0;
    }
};

int main() {
    const auto cost = [](double n, double z) { return 0.02 + 0.06 * std::pow(n, 1.5) / z; };
    const customers::Primitives own{.cost = cost, .matching = UrnBall{}};
    const customers::Solution market = customers::solve({}, own);
    std::printf("mean size %.3f, mean markup %.3f, pass-through %.3f\n", market.moments.mean_size,
                market.moments.mean_markup,
                customers::impulse_response({}, {}, own).impact_pass_through);
}
