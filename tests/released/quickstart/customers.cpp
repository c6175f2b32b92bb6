#include <cstdio>

#include <priceq/customers/equilibrium.hpp>

int main() {
    const priceq::customers::Solution market = priceq::customers::solve({.entry_cost = 0.45});
    std::printf("entry %.1f%% a year, mean markup %.3f\n", 100 * market.moments.entry_rate,
                market.moments.mean_markup);
    for (const int size : {1, 2, 5}) {
        std::printf("size %d charges %.4f\n", size, market.price(size - 1, 12));
    }
}
