#include <cstdio>

#include <priceq/sales.hpp>

int main() {
    const priceq::sales::Solution shop = priceq::sales::solve({.loyal_share = 0.9});
    std::printf("sales are %.1f%% off, %.1f%% of the time\n", 100 * (1 - shop.markup_ratio),
                100 * shop.sale_frequency);
}
