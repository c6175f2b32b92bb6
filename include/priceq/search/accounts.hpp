/// @file
/// Shops' accounts, and the cleaning and sorting that turn them into the estimator's sample.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "priceq/core/detail/eigen.hpp"
#include "priceq/core/detail/huge_pages.hpp"
#include "priceq/numerics/radix_sort.hpp"
#include "priceq/search/detail/estimator/spans.hpp"
#include "priceq/search/parameters.hpp"

namespace priceq::search {

/// The most rows of accounts, and the most shops that may be simulated.
inline constexpr int row_limit = 10'000'000;

/// The most distinct years in a set of accounts.
inline constexpr int year_limit = 1000;

/// One entry for each shop and year, all in the same currency. NaN marks a missing amount.
/// Give either `fixed_cost` or `profit`; the other is revenue less cost less the one given.
struct Accounts {
    std::vector<double> revenue{};     ///< R.
    std::vector<double> cost{};        ///< C: the variable cost.
    std::vector<double> fixed_cost{};  ///< F.
    std::vector<double> profit{};
    std::vector<double> year{};  ///< Shops are ranked within each year. If empty, there is one.
};

/// The rows that an estimate leaves out.
struct DroppedRows {
    /// With an amount that is missing, not finite or not positive, profit included.
    std::int64_t invalid = 0;
    /// In a year's top 2% by R / F or by F, or with R / C above 10.
    std::int64_t outliers = 0;
    std::vector<std::int64_t> first_invalid{};  ///< The indices of up to five invalid rows.
};

namespace detail {

/// One year's shops. After `clean` they ascend in Y = R / F, which rises with rank.
class YearSample {
public:
    YearSample(std::optional<double> year, Eigen::Index capacity)
        : year_(year), columns_(capacity, 3) {
        prefer_huge_pages(std::span(columns_.data(), columns_.size()));
    }

    void add(double scaled_revenue, double markup, double fixed_cost) {
        columns_(size_, 0) = scaled_revenue;
        columns_(size_, 1) = markup;
        columns_(size_++, 2) = fixed_cost;
    }

    /// Sorts the shops, and returns how many outliers it dropped.
    Eigen::Index clean(bool keep_outliers) {
        const Eigen::Index before = size_;
        if (size_ == 0) {
            return 0;
        }
        const Eigen::Index last_kept = (98 * size_ + 99) / 100 - 1;
        if (!keep_outliers) {
            mark_high_fixed_costs(size_ - 1 - last_kept);
        }
        numerics::radix_sort(column(0), column(1));
        if (!keep_outliers) {
            drop_outliers(columns_(last_kept, 0));
        }
        std::ranges::transform(column(0), column(2).begin(), [](double y) { return y - 1; });
        take_logarithms(column(2));
        for (Eigen::Index shop = size_ - 2; shop >= 0; --shop) {
            if (columns_(shop, 0) == columns_(shop + 1, 0)) {
                tied_.push_back(static_cast<int>(shop));
            }
        }
        return before - size_;
    }

    [[nodiscard]] std::optional<double> year() const { return year_; }
    [[nodiscard]] Eigen::Index size() const { return size_; }
    /// Y.
    [[nodiscard]] Numbers scaled_revenue() const { return {&columns_(0, 0), length()}; }
    /// R / C.
    [[nodiscard]] Numbers markup() const { return {&columns_(0, 1), length()}; }
    /// log(Y - 1), the amount that the estimator fits. It takes the fixed costs' place.
    [[nodiscard]] Numbers log_excess() const { return {&columns_(0, 2), length()}; }
    /// The shops whose Y equals the next one's, last first.
    [[nodiscard]] const std::vector<int>& tied() const { return tied_; }

private:
    static constexpr double highest_markup = 10;

    [[nodiscard]] std::span<double> column(int index) { return {&columns_(0, index), length()}; }
    [[nodiscard]] std::size_t length() const { return static_cast<std::size_t>(size_); }

    /// Marks them with an impossible markup, so that the sort need carry only that column.
    void mark_high_fixed_costs(Eigen::Index most) {
        const std::span<double> markups = column(1);
        const std::span<const double> fixed_costs = column(2);
        const double threshold = numerics::nth_largest(fixed_costs, most);
        for (std::size_t shop = 0; shop < markups.size(); ++shop) {
            markups[shop] += fixed_costs[shop] > threshold ? 2 * highest_markup : 0;
        }
    }

    void drop_outliers(double highest_scaled_revenue) {
        const std::span<double> revenues = column(0);
        const std::span<double> markups = column(1);
        std::size_t kept = 0;
        for (std::size_t shop = 0;
             shop < revenues.size() && revenues[shop] <= highest_scaled_revenue; ++shop) {
            const double markup = markups[shop];
            revenues[kept] = revenues[shop];
            markups[kept] = markup;
            kept += markup <= highest_markup ? 1 : 0;
        }
        size_ = static_cast<Eigen::Index>(kept);
    }

    std::optional<double> year_;
    Eigen::MatrixXd columns_;
    Eigen::Index size_ = 0;
    std::vector<int> tied_;
};

/// The cleaned years, in ascending order. None is empty.
struct Sample {
    std::vector<YearSample> years{};
    DroppedRows dropped{};

    [[nodiscard]] std::int64_t size() const {
        std::int64_t shops = 0;
        for (const YearSample& year : years) {
            shops += year.size();
        }
        return shops;
    }
};

inline void validate_accounts(const Accounts& accounts) {
    const std::size_t rows = accounts.revenue.size();
    require("revenue", rows, at_least(1).at_most(row_limit), "That is its number of rows.");
    if (accounts.fixed_cost.empty() == accounts.profit.empty()) {
        throw InvalidParameter("fixed_cost", "or `profit` must be given, and not both.");
    }
    const auto require_rows = [rows](std::string_view name, std::size_t size, bool optional) {
        if (size != rows && (!optional || size > 0)) {
            throw InvalidParameter(name,
                                   message("has ", size, " rows but `revenue` has ", rows, "."));
        }
    };
    require_rows("cost", accounts.cost.size(), false);
    require_rows("fixed_cost", accounts.fixed_cost.size(), true);
    require_rows("profit", accounts.profit.size(), true);
    require_rows("year", accounts.year.size(), true);
}

/// An empty sample for each year, with room for its rows. Without years, the key is zero.
[[nodiscard]] inline std::map<double, YearSample> empty_years(const Accounts& accounts) {
    std::map<double, Eigen::Index> rows;
    for (const double year : accounts.year) {
        if (std::isfinite(year) && ++rows[year] == 1 && rows.size() > year_limit) {
            throw InvalidParameter("year", message("takes more than ", year_limit,
                                                   " different values. Check that it is a year."));
        }
    }
    std::map<double, YearSample> years;
    for (const auto& [year, count] : rows) {
        years.try_emplace(year, year, count);
    }
    if (accounts.year.empty()) {
        years.try_emplace(0.0, std::nullopt, std::ssize(accounts.revenue));
    }
    return years;
}

/// Adds each valid row to its year, and counts the others.
inline void add_valid_rows(const Accounts& accounts, std::map<double, YearSample>& years,
                           DroppedRows& dropped) {
    constexpr double infinity = std::numeric_limits<double>::infinity();
    const bool profit_given = accounts.fixed_cost.empty();
    const std::span<const double> given = profit_given ? accounts.profit : accounts.fixed_cost;
    auto current = years.begin();
    for (std::size_t row = 0; row < given.size(); ++row) {
        const double revenue = accounts.revenue[row];
        const double cost = accounts.cost[row];
        const double rest = (revenue - cost) - given[row];
        const double fixed_cost = profit_given ? rest : given[row];
        const double year = accounts.year.empty() ? 0 : accounts.year[row];
        const double scaled_revenue = revenue / fixed_cost;
        const double markup = revenue / cost;
        // The ratios can fail alone only by rounding or overflow.
        if (cost > 0 && given[row] > 0 && rest > 0 && scaled_revenue > 1 &&
            scaled_revenue + markup < infinity && std::isfinite(year)) {
            current = current->first == year ? current : years.find(year);
            current->second.add(scaled_revenue, markup, fixed_cost);
        } else if (++dropped.invalid <= 5) {
            dropped.first_invalid.push_back(static_cast<std::int64_t>(row));
        }
    }
}

/// Four parameters and a level need ten shops, and at least as many different ones as unknowns.
inline void require_enough(const Sample& sample) {
    if (sample.size() < 10) {
        throw InvalidParameter(
            "accounts",
            message("leave ", sample.size(), " observations after dropping ",
                    sample.dropped.invalid, " invalid rows and ", sample.dropped.outliers,
                    " outliers, but an estimate needs 10. Revenue, cost, fixed cost "
                    "and profit must all be positive."));
    }
    std::int64_t contrasts = 0;
    for (const YearSample& year : sample.years) {
        contrasts += year.size() - std::ssize(year.tied()) - 1;
    }
    if (contrasts < 4) {
        throw InvalidParameter("accounts",
                               "have too few observations that differ, within a year, "
                               "in revenue over fixed cost.");
    }
}

[[nodiscard]] inline Sample clean_sample(const Accounts& accounts, bool keep_outliers) {
    validate_accounts(accounts);
    Sample sample;
    std::map<double, YearSample> years = empty_years(accounts);
    add_valid_rows(accounts, years, sample.dropped);
    for (auto& [year, shops] : years) {
        sample.dropped.outliers += shops.clean(keep_outliers);
        if (shops.size() > 0) {
            sample.years.push_back(std::move(shops));
        }
    }
    require_enough(sample);
    return sample;
}

}  // namespace detail
}  // namespace priceq::search
