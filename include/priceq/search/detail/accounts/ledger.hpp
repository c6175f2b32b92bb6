/// @file
/// The accounts year by year, and the rule that tells a valid row.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <string_view>
#include <vector>

#include "priceq/search/accounts.hpp"
#include "priceq/search/detail/accounts/spans.hpp"

namespace priceq::search::detail {

/// A derived amount below this share of revenue is rounding, as in 0.4 - 0.1 - 0.3.
inline constexpr double rounding_residue = 1e-12;
/// The Y of an invalid row, which therefore sorts last.
inline constexpr double invalid_ratio = std::numeric_limits<double>::infinity();

/// All bits if the condition holds, and else none.
[[nodiscard]] constexpr std::uint64_t mask(bool condition) {
    return condition ? UINT64_MAX : 0;
}

/// `where ? chosen : other`, in a form that a compiler does not turn back into a branch.
[[nodiscard]] inline double blend(std::uint64_t where, double chosen, double other) {
    return std::bit_cast<double>((std::bit_cast<std::uint64_t>(chosen) & where) |
                                 (std::bit_cast<std::uint64_t>(other) & ~where));
}

/// What is kept of a row.
struct Ratios {
    double scaled_revenue;  ///< Y = R / F, or `invalid_ratio`.
    double markup;          ///< R / C.
    double fixed_cost;      ///< F, or zero if the row is invalid.

    [[nodiscard]] bool valid() const { return scaled_revenue < invalid_ratio; }
};

/// A view of the three amounts.
struct Ledger {
    explicit Ledger(const Accounts& accounts)
        : profit_given(accounts.fixed_cost.empty()),
          revenue(accounts.revenue),
          cost(accounts.cost),
          given(profit_given ? accounts.profit : accounts.fixed_cost) {}

    [[nodiscard]] std::size_t size() const { return revenue.size(); }

    /// Free of branches, so that loops over rows vectorise.
    [[nodiscard]] Ratios operator[](std::size_t row) const {
        const double rest = (revenue[row] - cost[row]) - given[row];
        const double fixed_cost = blend(mask(profit_given), rest, given[row]);
        const double scaled_revenue = revenue[row] / fixed_cost;
        const double markup = revenue[row] / cost[row];
        const std::uint64_t valid = mask(cost[row] > 0) & mask(given[row] > 0) &
                                    mask(rest > rounding_residue * revenue[row]) &
                                    mask(scaled_revenue > 1) &
                                    mask(scaled_revenue + markup < invalid_ratio);  // No overflow.
        return {blend(valid, scaled_revenue, invalid_ratio), markup, blend(valid, fixed_cost, 0)};
    }

    bool profit_given;
    Numbers revenue;
    Numbers cost;
    Numbers given;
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
    require_rows("firm", accounts.firm.size(), true);
}

/// Whether a row has its year and its firm, where the accounts have such columns.
[[nodiscard]] inline bool is_labelled(const Accounts& accounts, std::size_t row) {
    return (accounts.year.empty() || std::isfinite(accounts.year[row])) &&
           (accounts.firm.empty() || accounts.firm[row] >= 0);
}

/// The labelled rows of each year. Without years, the key is zero.
[[nodiscard]] inline std::map<double, Accounts> split_by_year(const Accounts& accounts) {
    const Ledger ledger(accounts);
    std::map<double, Accounts> years;
    auto current = years.end();
    for (std::size_t row = 0; row < ledger.size(); ++row) {
        if (!is_labelled(accounts, row)) {
            continue;
        }
        const double year = accounts.year.empty() ? 0 : accounts.year[row];
        if (current == years.end() || current->first != year) {
            current = years.try_emplace(year).first;
        }
        if (years.size() > year_limit) {
            throw InvalidParameter("year", message("takes more than ", year_limit,
                                                   " different values. Check that it is a year."));
        }
        Accounts& part = current->second;
        part.revenue.push_back(ledger.revenue[row]);
        part.cost.push_back(ledger.cost[row]);
        (ledger.profit_given ? part.profit : part.fixed_cost).push_back(ledger.given[row]);
        if (!accounts.firm.empty()) {
            part.firm.push_back(accounts.firm[row]);
        }
    }
    return years;
}

inline void require_one_row_each(const Accounts& year_rows, std::optional<double> year,
                                 const std::vector<std::string>& names) {
    const Ledger ledger(year_rows);
    std::vector<int> firms;
    for (std::size_t row = 0; row < year_rows.firm.size(); ++row) {
        if (ledger[row].valid()) {
            firms.push_back(year_rows.firm[row]);
        }
    }
    std::sort(firms.begin(), firms.end());
    if (const auto twice = std::adjacent_find(firms.begin(), firms.end()); twice != firms.end()) {
        throw InvalidParameter("firm",
                               message("has two valid rows for the firm ",
                                       *twice < std::ssize(names) ? names[*twice] : message(*twice),
                                       year ? message(" in ", *year, ". Keep one of them.")
                                            : ". Keep one of them, or give `year`."));
    }
}

/// Checks the accounts, and calls `visit(year, its accounts)` on each year in ascending order.
template <class Visit>
void for_each_year(const Accounts& accounts, const Visit& visit) {
    validate_accounts(accounts);
    if (accounts.year.empty() && accounts.firm.empty()) {
        visit(std::nullopt, accounts);
        return;
    }
    for (auto& [key, year_rows] : split_by_year(accounts)) {
        const auto year = accounts.year.empty() ? std::nullopt : std::optional(key);
        require_one_row_each(year_rows, year, accounts.firm_names);
        visit(year, year_rows);
        year_rows = {};
    }
}

/// The rows left out, from the numbers that were valid and that were kept.
[[nodiscard]] inline DroppedRows dropped_rows(const Accounts& accounts, std::int64_t valid,
                                              std::int64_t kept) {
    constexpr std::int64_t most_shown = 5;
    const Ledger ledger(accounts);
    DroppedRows dropped{std::ssize(accounts.revenue) - valid, valid - kept};
    const std::int64_t shown = std::min<std::int64_t>(dropped.invalid, most_shown);
    for (std::size_t row = 0; row < ledger.size() && std::ssize(dropped.first_invalid) < shown;
         ++row) {
        if (!is_labelled(accounts, row) || !ledger[row].valid()) {
            dropped.first_invalid.push_back(static_cast<std::int64_t>(row));
        }
    }
    return dropped;
}

}  // namespace priceq::search::detail
