/// @file
/// The settings and the result of an estimate from shops' accounts.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "priceq/search/accounts.hpp"
#include "priceq/study/execution.hpp"

namespace priceq::search {

/// The most bootstrap draws, and the most Monte Carlo replications.
inline constexpr int draw_limit = 1'000'000;

/// The estimated quantities, in the order of `ByParameter`.
inline constexpr std::array<std::string_view, 5> estimated_names{
    "one_quote_share", "two_quote_share", "quote_decay", "pareto_shape", "log_scaled_cost"};

/// A figure for each estimated quantity.
template <class Figure>
struct ByParameter {
    Figure one_quote_share{};  ///< q1.
    Figure two_quote_share{};  ///< q2.
    Figure quote_decay{};      ///< nu.
    Figure pareto_shape{};     ///< gamma.
    Figure log_scaled_cost{};  ///< log alpha: the plain mean over years.

    /// The figure for `estimated_names[index]`.
    [[nodiscard]] const Figure& operator[](std::size_t index) const {
        return *std::array{&one_quote_share, &two_quote_share, &quote_decay, &pareto_shape,
                           &log_scaled_cost}
                    .at(index);
    }
};

/// Settings of `estimate`.
struct EstimateOptions {
    /// Trimming the top 2%, as the paper does, biases the estimates. Keep clean data whole.
    bool keep_outliers = false;
    int bootstrap = 0;  ///< Resamples for standard errors: none, or at least two.
    std::uint64_t seed = 1;
    double confidence = 0.95;  ///< The coverage of the percentile intervals.
    int fitted_shops = 0;      ///< How many shops to report beside their fitted values, at most.
    double tolerance = 1e-7;   ///< As in `numerics::LeastSquaresOptions`.
    int max_iterations = 1000;
    ProgressCallback on_progress{};  ///< Follows the fit to the whole sample.
    study::Execution execution{};    ///< The threads, processes and progress of the bootstrap.
};

/// Throws InvalidParameter for the first option outside its range.
inline void validate(const EstimateOptions& options) {
    using namespace detail;
    if (options.bootstrap != 0) {
        require("bootstrap", options.bootstrap, at_least(2).at_most(draw_limit),
                "Zero skips the bootstrap.");
    }
    require("confidence", options.confidence, above(0).below(1));
    require("fitted_shops", options.fitted_shops, at_least(0).at_most(row_limit));
    require("tolerance", options.tolerance, above(0).below(1));
    require("max_iterations", options.max_iterations, at_least(1).at_most(1e6));
    validate_threads(options.execution.threads);
}

/// A percentile interval.
struct ConfidenceInterval {
    double low = 0;
    double high = 0;
};

/// One year of the sample.
struct YearEstimate {
    std::optional<double> year{};  ///< Unset if the accounts have no years.
    std::int64_t observations = 0;
    double log_scaled_cost = 0;  ///< log alpha_t.
};

/// A shop beside the model's shop of the same rank and year.
struct FittedShop {
    std::optional<double> year{};
    double rank = 0;
    double scaled_revenue = 0;  ///< Y: revenue over fixed cost.
    double fitted_scaled_revenue = 0;
    double markup = 0;  ///< Revenue over variable cost.
    double fitted_markup = 0;
};

/// Search and productivity as the accounts reveal them. After a failed fit the numbers are NaN.
struct Estimate {
    std::int64_t rows_read = 0;
    DroppedRows rows_dropped{};
    std::int64_t observations = 0;
    ByParameter<double> estimates{};
    /// Standard deviations over the bootstrap's draws. Unset without one.
    std::optional<ByParameter<double>> standard_errors{};
    std::optional<ByParameter<ConfidenceInterval>> intervals{};  ///< Likewise.
    int bootstrap_not_converged = 0;                             ///< Draws left out of those two.
    double cutoff_markup = detail::not_a_number();  ///< m, from the plain mean of the years' alpha.
    double sum_squared_residuals = detail::not_a_number();
    /// Of log(Y - 1). It flatters, because Y is fitted on its own rank.
    double r_squared = detail::not_a_number();
    /// Between shops' observed and fitted markups: a test that the fit is not built to pass.
    double markup_correlation = detail::not_a_number();
    /// The largest slope of the sum of squares in a variable that is not at a bound.
    double gradient = detail::not_a_number();
    /// Of the Jacobian in those variables, with its columns scaled to unit length.
    double condition_number = detail::not_a_number();
    std::vector<std::string> at_bound{};  ///< The names of estimates within 1e-6 of a limit.
    std::vector<YearEstimate> years{};    ///< In ascending order.
    std::vector<FittedShop> shops{};      ///< Evenly spaced through each year's ranks.
    Diagnostics diagnostics{};

    /// The estimated market, ready for `solve`. Prices are in units of the reservation price.
    [[nodiscard]] Parameters parameters() const {
        return {.one_quote_share = estimates.one_quote_share,
                .two_quote_share = estimates.two_quote_share,
                .quote_decay = estimates.quote_decay,
                .pareto_shape = estimates.pareto_shape,
                .cutoff_markup = cutoff_markup};
    }
};

namespace detail {

/// The figures `figure(0)` to `figure(4)`.
template <class Function>
[[nodiscard]] auto by_parameter(const Function& figure) -> ByParameter<decltype(figure(0))> {
    return {figure(0), figure(1), figure(2), figure(3), figure(4)};
}

/// One column of a study's results, without the replications that failed.
[[nodiscard]] inline std::vector<double> converged_draws(const Eigen::MatrixXd& draws, int column) {
    std::vector<double> values(&draws(0, column), &draws(0, column) + draws.rows());
    std::erase_if(values, [](double value) { return std::isnan(value); });
    return values;
}

}  // namespace detail
}  // namespace priceq::search
