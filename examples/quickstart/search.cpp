#include <cstdio>

#include <priceq/search.hpp>

int main() {
    namespace search = priceq::search;

    const search::Solution market = search::solve({.one_quote_share = 0.2});
    std::printf("the median shop charges %.3f times its unit cost\n", market.firm(0.5).markup);
    std::printf("a 1%% rise in all costs raises the price paid by %.3f%% at first\n",
                search::pass_through(market).short_run.common_cost.transaction);

    const search::Accounts accounts = search::simulate(market, {.sample_size = 5000}).accounts;
    const search::Estimate fit =
        search::estimate(accounts, {.bootstrap = 1000, .rank_before_trimming = true});
    std::printf("5000 shops' accounts put the one-quote share at %.3f (standard error %.3f)\n",
                fit.estimates.one_quote_share, fit.standard_errors->one_quote_share);
}
