#include <cstdio>

#include <priceq/calvo/equilibrium.hpp>

int main() {
    for (const int firms : {2, 3, 10, 1'000'000}) {
        const priceq::calvo::Solution sector = priceq::calvo::solve({.firms = firms});
        std::printf("%7d firms: markup %.4f, prices lag by %.3f years\n", firms, sector.markup,
                    sector.half_life);
    }
}
