/// @file
/// The settings and results of all that is estimated from shops' accounts.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "priceq/core/detail/eigen.hpp"
#include "priceq/search/accounts.hpp"
#include "priceq/study/execution.hpp"

namespace priceq::search {

/// The most bootstrap draws, and the most Monte Carlo replications.
inline constexpr int draw_limit = 1'000'000;

/// The fewest observations from which the parameters are estimated.
inline constexpr int fewest_shops = 10;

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
    /// Skips the paper's trimming of each year's top 2%. Keep clean data whole.
    bool keep_outliers = false;
    int bootstrap = 0;          ///< Resamples for standard errors: none, or at least two.
    std::uint64_t seed = 1;     ///< Of the resamples.
    double confidence = 0.95;   ///< The coverage of the intervals.
    int fitted_shops = 0;       ///< How many shops to report beside their fitted values, at most.
    double tolerance = 1e-7;    ///< As in `numerics::LeastSquaresOptions`.
    int max_iterations = 1000;  ///< Of each fit.
    ProgressCallback on_progress{};  ///< Follows the fit to the whole sample.
    study::Execution execution{};    ///< The threads, processes and progress of the bootstrap.
    /// Ranks shops among all valid rows before dropping the outliers, in the sample and in each
    /// resample. The paper's order biases the estimates; with this one, intervals cover the truth.
    bool rank_before_trimming = false;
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

/// Percentiles of the resamples or, with `rank_before_trimming`, the estimate less and plus a
/// normal quantile times its standard error.
struct ConfidenceInterval {
    double low = 0;   ///< The lower end.
    double high = 0;  ///< The upper end.
};

/// One year of the sample.
struct YearEstimate {
    std::optional<double> year{};   ///< Unset if the accounts have no years.
    std::int64_t observations = 0;  ///< After cleaning.
    double log_scaled_cost = 0;     ///< log alpha_t.
};

/// A shop beside the model's shop of the same rank and year.
struct FittedShop {
    std::optional<double> year{};      ///< Unset if the accounts have no years.
    double rank = 0;                   ///< x, within that year.
    double scaled_revenue = 0;         ///< Y: revenue over fixed cost.
    double fitted_scaled_revenue = 0;  ///< The model's Y.
    double markup = 0;                 ///< Revenue over variable cost.
    double fitted_markup = 0;          ///< The model's markup.
};

/// Search and productivity as the accounts reveal them. After a failed fit the numbers are NaN.
struct Estimate {
    std::int64_t rows_read = 0;       ///< Of the accounts.
    DroppedRows rows_dropped{};       ///< By cleaning.
    std::int64_t observations = 0;    ///< The rows that remain.
    ByParameter<double> estimates{};  ///< At the least sum of squares.
    /// Standard deviations over the bootstrap's draws. Unset without one.
    std::optional<ByParameter<double>> standard_errors{};
    std::optional<ByParameter<ConfidenceInterval>> intervals{};  ///< Likewise.
    int bootstrap_not_converged = 0;                             ///< Draws left out of those two.
    double cutoff_markup = detail::not_a_number();  ///< m, from the plain mean of the years' alpha.
    double sum_squared_residuals = detail::not_a_number();  ///< Of log(Y - 1).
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
    Diagnostics diagnostics{};            ///< Of the fit to the whole sample.
    /// Among the observations. Unset if the accounts name no firms.
    std::optional<std::int64_t> distinct_firms{};

    /// The estimated market, ready for `solve`. Prices are in units of the reservation price.
    [[nodiscard]] Parameters parameters() const {
        return {.one_quote_share = estimates.one_quote_share,
                .two_quote_share = estimates.two_quote_share,
                .quote_decay = estimates.quote_decay,
                .pareto_shape = estimates.pareto_shape,
                .cutoff_markup = cutoff_markup};
    }
};

/// Settings of `monte_carlo`.
struct MonteCarloOptions {
    int sample_size = 10'000;      ///< Shops in each replication: 10 to a million.
    int replications = 1000;       ///< At least two.
    std::uint64_t seed = 1;        ///< Of the samples.
    study::Execution execution{};  ///< Threads, processes and progress.
};

/// Throws InvalidParameter for the first option outside its range.
inline void validate(const MonteCarloOptions& options) {
    using namespace detail;
    require("sample_size", options.sample_size, at_least(fewest_shops).at_most(1e6));
    require("replications", options.replications, at_least(2).at_most(draw_limit));
    validate_threads(options.execution.threads);
}

/// The estimates of one quantity, over the replications that converged.
struct SamplingDistribution {
    double truth = detail::not_a_number();               ///< The value in the simulated market.
    double mean = detail::not_a_number();                ///< Of the estimates.
    double bias = detail::not_a_number();                ///< The mean less the truth.
    double standard_deviation = detail::not_a_number();  ///< With divisor n - 1.
    double rmse = detail::not_a_number();                ///< The root-mean-square error.
    double min = detail::not_a_number();                 ///< The lowest estimate.
    double max = detail::not_a_number();                 ///< The highest.
};

/// The outcome of many estimates from simulated samples.
struct MonteCarlo {
    int replications = 0;                            ///< As asked for.
    int not_converged = 0;                           ///< Those left out of `parameters`.
    ByParameter<SamplingDistribution> parameters{};  ///< The spread of each estimate.
    /// A row for each replication and a column for each of `estimated_names`; NaN if it failed.
    Eigen::MatrixXd estimates{};
    Diagnostics diagnostics{};  ///< Of the true market, with the study's warnings.
};

/// Settings of `regress_markups`.
struct MarkupRegressionOptions {
    bool keep_outliers = false;  ///< As in `EstimateOptions`.
};

/// A figure for each term of the regression of markups.
struct RankTerms {
    double revenue_rank = 0;          ///< For x.
    double revenue_rank_squared = 0;  ///< For x^2.
};

/// Markups as a parabola in the rank of revenue.
struct MarkupRegression {
    std::int64_t rows_read = 0;     ///< Of the accounts.
    DroppedRows rows_dropped{};     ///< By cleaning.
    std::int64_t observations = 0;  ///< The rows that remain.
    std::int64_t clusters = 0;      ///< Firms or, if the accounts name none, rows.
    /// The share of the markups' variation within firms that ranks and years explain.
    double r_squared = detail::not_a_number();
    RankTerms coefficients{};     ///< b1 and b2.
    RankTerms standard_errors{};  ///< Clustered.
    /// -b1 / (2 b2): the rank with the lowest markup, if b2 is positive. It may lie outside [0, 1].
    double turning_point = detail::not_a_number();
};

}  // namespace priceq::search
