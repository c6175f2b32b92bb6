/// @file
/// The estimator's slow twin, which applies each rule in turn and visits every shop at every step.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "priceq/search/detail/estimator/revenue_curve.hpp"

#include "search/markets.hpp"

namespace search_test {

using search::Accounts;
using search::Estimate;

/// Shops of all sizes over three years, with noise and with amounts rounded into ties.
inline Accounts untidy_accounts(int size, std::uint64_t seed) {
    Accounts accounts =
        search::simulate(search::solve({}), {.sample_size = size, .seed = seed}).accounts;
    priceq::RandomStream random(seed, 1ULL << 40);
    for (int shop = 0; shop < size; ++shop) {
        const double scale = std::exp2(std::round(3 * random.normal()));
        const double noise = std::exp(0.1 * random.normal());
        accounts.revenue[shop] = scale * std::round(10 * accounts.revenue[shop] * noise);
        accounts.cost[shop] *= scale * 10 * noise * (shop % 97 == 0 ? 0.1 : 1);
        accounts.fixed_cost[shop] *= scale * (shop % 2 == 0 ? 10 : 10 + random.uniform());
        accounts.year.push_back(2000 + shop % 7 % 3);
    }
    return accounts;
}

struct PlainShop {
    double scaled_revenue;
    double markup;
    double fixed_cost;
    double rank = 0;
};
using PlainYear = std::vector<PlainShop>;

inline std::vector<PlainYear> plainly_valid(const Accounts& accounts) {
    std::vector<PlainYear> years(3);
    for (std::size_t row = 0; row < accounts.revenue.size(); ++row) {
        const double revenue = accounts.revenue[row];
        const double fixed_cost = accounts.fixed_cost[row];
        if (revenue - accounts.cost[row] - fixed_cost > 1e-12 * revenue) {
            years.at(static_cast<int>(accounts.year[row]) - 2000)
                .push_back({revenue / fixed_cost, revenue / accounts.cost[row], fixed_cost});
        }
    }
    return years;
}

inline void plainly_trim(PlainYear& year) {
    const auto threshold = [&](double PlainShop::*amount) {
        PlainYear sorted = year;
        std::ranges::sort(sorted, {}, amount);
        return sorted[(98 * year.size() + 99) / 100 - 1].*amount * (1 + 1e-11);
    };
    const double fixed_cost = threshold(&PlainShop::fixed_cost);
    const double revenue = threshold(&PlainShop::scaled_revenue);
    std::erase_if(year, [&](const PlainShop& shop) {
        return shop.scaled_revenue > revenue || shop.fixed_cost > fixed_cost || shop.markup > 10;
    });
}

inline void plainly_rank(PlainYear& year) {
    std::ranges::stable_sort(year, {}, &PlainShop::scaled_revenue);
    for (PlainShop& shop : year) {
        const auto above = std::ranges::upper_bound(year, shop.scaled_revenue * (1 + 1e-11), {},
                                                    &PlainShop::scaled_revenue);
        shop.rank =
            (static_cast<double>(above - year.begin()) - 0.5) / static_cast<double>(year.size());
    }
}

inline std::vector<PlainYear> plainly_cleaned(const Accounts& accounts, bool rank_first) {
    std::vector<PlainYear> years = plainly_valid(accounts);
    for (PlainYear& year : years) {
        plainly_rank(year);
        plainly_trim(year);
        if (!rank_first) {
            plainly_rank(year);
        }
    }
    return years;
}

/// The residuals shop by shop, from the equilibrium solver.
inline Eigen::VectorXd plain_residuals(const std::vector<PlainYear>& years,
                                       const Eigen::VectorXd& variables) {
    const double q1 = variables[0];
    const Solution market = search::solve({.one_quote_share = q1,
                                           .two_quote_share = variables[1] * (1 - q1),
                                           .quote_decay = variables[2],
                                           .pareto_shape = variables[3],
                                           .cutoff_markup = 2});
    const double mu = market.market_tightness;
    std::vector<double> residuals;
    for (const PlainYear& year : years) {
        double ratios = 0;
        double markups = 0;
        for (const PlainShop& shop : year) {
            const search::Firm firm = market.firm(shop.rank);
            ratios += shop.scaled_revenue / (firm.relative_cost * firm.quantity / mu);
            markups += shop.markup;
            residuals.push_back(std::log((shop.scaled_revenue - 1) / (2 * firm.revenue / mu - q1)));
        }
        std::for_each(residuals.end() - std::ssize(year), residuals.end(),
                      [&](double& residual) { residual -= std::log(ratios / markups); });
    }
    return Eigen::VectorXd::Map(residuals.data(), std::ssize(residuals));
}

inline Eigen::VectorXd plain_fit(const std::vector<PlainYear>& years) {
    const auto residuals = [&](const Eigen::VectorXd& at) { return plain_residuals(years, at); };
    Eigen::VectorXd point =
        priceq::numerics::least_squares(residuals, search::detail::estimation_start(),
                                        search::detail::estimation_box())
            .point;
    point[1] *= 1 - point[0];
    return point;
}

}  // namespace search_test
