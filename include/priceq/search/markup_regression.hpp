/// @file
/// Do larger shops have higher markups? The paper's Table 5.
///
/// The accounts are cleaned as for `estimate`, and x is a shop's rank by revenue within its year:
///
///     R / C = b1 x + b2 x^2 + year effect + firm effect + error
///
/// The model predicts a U, with b1 < 0 < b2. Standard errors are clustered by firm. Accounts that
/// name no firms have no firm effects, and each of their rows is a cluster.
#pragma once

#include "priceq/search/detail/entries.hpp"
#include "priceq/search/estimate_result.hpp"
#ifndef PRICEQ_COMPILED
#include "priceq/search/detail/accounts/markups_on_size.hpp"
#endif

namespace priceq::search {

/// Fits the equation above by least squares.
/// @throws InvalidParameter, also if the observations do not define the fit
[[nodiscard]] inline MarkupRegression regress_markups(const Accounts& accounts,
                                                      const MarkupRegressionOptions& options = {}) {
    return detail::fit_markups_on_size(accounts, options.keep_outliers);
}

}  // namespace priceq::search
