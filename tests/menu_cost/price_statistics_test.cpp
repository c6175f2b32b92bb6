#include "priceq/menu_cost/price_statistics.hpp"

#include "testing.hpp"

namespace price_statistics_test {

using namespace priceq::menu_cost;
using testing::near;

/// Two goods of two firms in one market for three months, and one good in another market.
std::vector<PriceObservation> shelf() {
    return {{1, 1, 1, 3, 1, 30}, {1, 1, 1, 7, 2, 5},  {1, 1, 1, 11, 2, 10},
            {1, 2, 2, 3, 1, 10}, {1, 2, 2, 7, 1, 10}, {1, 2, 2, 11, 0.5, 40, true},
            {2, 1, 1, 3, 4, 1},  {2, 1, 1, 4, 9, 1},  {2, 1, 1, 7, 1, 1},
            {2, 1, 1, 15, 3, 1}};
}

TEST_CASE("Price statistics average over market-months, from third weeks a month apart") {
    const PriceStatistics found = price_statistics(shelf());
    CHECK(found.pairs == 4);
    CHECK(found.changes == 2);
    CHECK_THAT(found.frequency, near((0.5 + 0 + 1) / 3, 1e-14));
    CHECK_THAT(found.mean_absolute_change, near(1.5 * std::log(2), 1e-14));
    CHECK_THAT(found.kurtosis, near(1, 1e-14));
    // The six market-months have 1.6, 2, 2, 1, 1 and 1 effective firms.
    CHECK_THAT(found.effective_firms, near(1.3, 1e-14));
}

TEST_CASE("Options decide which prices and changes count") {
    const PriceStatistics promoted = price_statistics(shelf(), {.include_promotions = true});
    CHECK((promoted.pairs == 5 && promoted.changes == 3));
    CHECK(price_statistics(shelf(), {.min_change = 1}).changes == 1);
}

TEST_CASE("Price statistics do not depend on the order of the observations") {
    std::vector<PriceObservation> reversed = shelf();
    std::ranges::reverse(reversed);
    CHECK(price_statistics(reversed).frequency == price_statistics(shelf()).frequency);
    CHECK(price_statistics(reversed).effective_firms == price_statistics(shelf()).effective_firms);
}

TEST_CASE("Concentration sums a firm's products and weeks, and what is undefined is NaN") {
    const std::vector<PriceObservation> month{
        {1, 1, 1, 1, 1, 1}, {1, 2, 2, 1, 1, 2}, {1, 2, 3, 2, 1, 3}, {1, 3, 4, 4, 2, 2}};
    const PriceStatistics found = price_statistics(month);
    CHECK_THAT(found.top_two_share, near(0.9, 1e-14));
    CHECK_THAT(found.effective_firms, near(1 / 0.42, 1e-14));
    CHECK((std::isnan(found.frequency) && std::isnan(found.kurtosis)));
    CHECK(std::isnan(price_statistics({}).effective_firms));
}

TEST_CASE("An unusable observation is named, with its member") {
    const auto fault = [](const PriceObservation& extra) {
        std::vector<PriceObservation> observations = shelf();
        observations.push_back(extra);
        try {
            static_cast<void>(price_statistics(observations));
        } catch (const InvalidObservation& error) {
            return error.parameter() + std::to_string(error.index());
        }
        return std::string();
    };
    CHECK(fault({.price = 0}) == "price10");
    CHECK(fault({.price = NAN}) == "price10");
    CHECK(fault({.quantity = -1}) == "quantity10");
    CHECK(fault(shelf()[1]) == "week10");
}

}  // namespace price_statistics_test
