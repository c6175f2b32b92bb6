// The Calvo oligopoly under logit demand with an outside good. Only sales are written down here;
// the library finds every elasticity that it needs, at the steady state's own price.
#include <cstdio>
#include <span>

#include <priceq/calvo/primitives.hpp>

namespace calvo = priceq::calvo;

int main() {
    const auto logit = [](std::span<const calvo::Price> prices) -> calvo::Price {
        const auto appeal = [](const calvo::Price& price) { return exp(8 - 5 * price); };
        calvo::Price total = 1;  // The outside good.
        for (const calvo::Price& price : prices) {
            total += appeal(price);
        }
        return appeal(prices[0]) / total;
    };
    for (const int firms : {2, 3, 10}) {
        const calvo::Solution sector = calvo::solve({.firms = firms}, logit);
        std::printf("%2d firms: markup %.4f (one-shot %.4f), prices lag by %.3f years\n", firms,
                    sector.markup, sector.nash_markup, sector.half_life);
    }
}
