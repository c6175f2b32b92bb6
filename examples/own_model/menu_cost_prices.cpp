#include <iostream>

#include "priceq/menu_cost/price_statistics.hpp"

int main() {
    namespace menu_cost = priceq::menu_cost;
    const menu_cost::PricePanel panel{.product = {1, 1, 1, 2, 2, 2},
                                      .time = {1, 2, 3, 1, 2, 3},
                                      .price = {1.99, 1.99, 2.19, 0.5, 0.5, 0.5},
                                      .calendar = menu_cost::Calendar::months};
    std::cout << "frequency " << menu_cost::price_statistics(panel).frequency << '\n';
}
