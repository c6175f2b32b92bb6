#include <cstdio>

#include <priceq/sales.hpp>

int main() {
    namespace sales = priceq::sales;

    // Which customers make shops take 25% off, 8% of the time, and sell five times as much?
    const sales::Parameters customers =
        sales::calibrate({.markup_ratio = 0.75, .quantity_ratio = 5, .sale_frequency = 0.08})
            .parameters;
    const sales::Solution shop = sales::solve(customers);
    std::printf("%.1f%% are loyal; markups are %.3f, and %.3f on sale\n",
                100 * customers.loyal_share, shop.normal_markup, shop.sale_markup);

    // Do those sales blunt a 1% rise in money?
    const auto with_sales = sales::impulse_response(customers);
    const auto standard = sales::impulse_response(customers, {.model = sales::Model::standard});
    std::printf("output peaks at %.3f%% with sales and %.3f%% without\n",
                with_sales.output.maxCoeff(), standard.output.maxCoeff());
}
