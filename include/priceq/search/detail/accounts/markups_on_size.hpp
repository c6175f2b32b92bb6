/// @file
/// Turns accounts into the rows of the regression of markups on revenue's rank.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "priceq/core/detail/compiled.hpp"
#include "priceq/numerics/regression.hpp"
#include "priceq/search/detail/accounts/valid_shops.hpp"
#include "priceq/search/detail/entries.hpp"
#include "priceq/search/estimate_result.hpp"

namespace priceq::search::detail {

/// Adds one year's cleaned shops, in ascending order of revenue.
inline void add_ranked_by_revenue(const Accounts& accounts, const ValidShops& valid,
                                  const std::vector<int>& kept, int period,
                                  numerics::Regression& rows) {
    std::vector<double> revenues;
    revenues.reserve(kept.size());
    for (const int shop : kept) {
        revenues.push_back(accounts.revenue[valid.rows()[shop]]);
    }
    const std::vector<int> origins = sort_with_origins(revenues);
    const std::vector<int> places = shared_places(revenues);
    const YearSample& shops = valid.shops();
    for (std::size_t place = 0; place < kept.size(); ++place) {
        const int shop = kept[origins[place]];
        const double rank = (places[place] + 0.5) / static_cast<double>(kept.size());
        rows.outcome.push_back(shops.markup()[shop]);
        rows.regressors[0].values.push_back(rank);
        rows.regressors[1].values.push_back(rank * rank);
        rows.groups.push_back(shops.firm.empty() ? 0 : shops.firm[shop]);
        rows.periods.push_back(period);
    }
}

PRICEQ_DETAIL_ENTRY MarkupRegression fit_markups_on_size(const Accounts& accounts,
                                                         bool keep_outliers) {
    numerics::Regression rows{.regressors = {{"revenue_rank"}, {"revenue_rank_squared"}}};
    std::int64_t valid_rows = 0;
    int years = 0;
    for_each_year(accounts, [&](std::optional<double> year, const Accounts& year_rows) {
        const ValidShops valid(year, year_rows);
        valid_rows += std::ssize(valid.rows());
        if (const std::vector<int> kept = valid.kept(!keep_outliers); !kept.empty()) {
            add_ranked_by_revenue(year_rows, valid, kept, years++, rows);
        }
    });
    if (!accounts.firm.empty()) {
        rows.clusters = rows.groups;
    }
    // Firm effects lie within the clusters, so they cost no degrees of freedom.
    rows.counted_parameters = std::ssize(rows.regressors) + years;
    const DroppedRows dropped = dropped_rows(accounts, valid_rows, std::ssize(rows.outcome));
    const numerics::RegressionFit fit = numerics::regress(std::move(rows));
    if (!fit.defined()) {
        throw InvalidParameter(
            "accounts",
            message("do not define the regression, after dropping ", dropped.invalid,
                    " invalid rows and ", dropped.outliers, " outliers. ", fit.why_undefined));
    }
    return {.rows_read = std::ssize(accounts.revenue),
            .rows_dropped = dropped,
            .observations = fit.observations,
            .clusters = fit.clusters,
            .r_squared = fit.r_squared,
            .coefficients = {fit.coefficients[0], fit.coefficients[1]},
            .standard_errors = {fit.standard_errors[0], fit.standard_errors[1]},
            .turning_point = -fit.coefficients[0] / (2 * fit.coefficients[1])};
}

}  // namespace priceq::search::detail
