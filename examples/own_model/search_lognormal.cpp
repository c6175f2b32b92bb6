// Consumer search with distributions that the paper lacks: lognormal productivity, and buyers who
// see one price plus a Poisson number more.
#include <cmath>
#include <cstdio>

#include <boost/math/distributions/lognormal.hpp>

#include <priceq/search.hpp>

namespace search = priceq::search;

struct Lognormal {
    boost::math::lognormal draws;

    double density(double z) const { return pdf(draws, z); }
    double survival(double z) const { return cdf(complement(draws, z)); }
    double upper_quantile(double share) const { return quantile(complement(draws, share)); }
};

struct PoissonQuotes {
    double extra;  // The mean number of quotes after the first.

    double probability(int quotes) const {
        return std::exp(-extra) * std::pow(extra, quotes - 1) / std::tgamma(quotes);
    }
    double demand(search::Rank rank) const {
        return (1 + extra * rank.below) * std::exp(-extra * rank.above);
    }
    double demand_slope(search::Rank rank) const {
        return extra * (2 + extra * rank.below) * std::exp(-extra * rank.above);
    }
};

void show(const char* name, const search::Solution& market) {
    std::printf("%-20s mean markup %.4f, long-run pass-through of cost %.4f\n", name,
                search::markup_summary(market).mean,
                search::pass_through(market).long_run.common_cost.transaction);
}

int main() {
    const Lognormal productivity{{0.3, 0.4}};
    show("lognormal", search::solve({}, {.productivity = productivity}));
    show("lognormal, Poisson",
         search::solve({}, {.quotes = PoissonQuotes{1.7}, .productivity = productivity}));
}
