/// @file
/// Walks along each good's rows once, and adds its revenue and price changes to its market-months.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "priceq/menu_cost/detail/data/timeline.hpp"
#include "priceq/numerics/statistics.hpp"

namespace priceq::menu_cost::detail {

/// The sold rows of one good in one period.
struct Sale {
    Moment moment{};
    RowIndex row = 0;  ///< The first.
    double price = 0;
    double revenue = 0;
    double quantity = 0;
    bool promotion = false;
};

/// The pairs of one market-month, if some week's price stands for the month.
struct PairCounts {
    std::int64_t pairs = 0;
    std::int64_t changes = 0;
    double absolute_change = 0;

    /// Each is 0/0 where it is undefined.
    [[nodiscard]] double frequency() const {
        return static_cast<double>(changes) / static_cast<double>(pairs);
    }
    [[nodiscard]] double size() const { return absolute_change / static_cast<double>(changes); }
};

struct MonthSums {
    std::array<PairCounts, weeks_in_month> by_week{};
    std::map<int, double> revenue_by_firm{};
};

inline void describe_concentration(const std::map<int, double>& revenue_by_firm,
                                   MarketMonth& month) {
    double first = 0;
    double second = 0;
    for (const auto& [firm, revenue] : revenue_by_firm) {
        month.revenue += revenue;
        month.firms += revenue > 0 ? 1 : 0;
        second = std::clamp(revenue, second, first);
        first = std::max<double>(first, revenue);
    }
    if (month.revenue > 0) {
        double herfindahl = 0;
        for (const auto& [firm, revenue] : revenue_by_firm) {
            herfindahl += square(revenue / month.revenue);
        }
        month.effective_firms = 1 / herfindahl;
        month.top_two_share = (first + second) / month.revenue;
    }
}

/// NaN unless the changes differ by more than rounding.
[[nodiscard]] inline double kurtosis_of(const std::vector<double>& changes) {
    constexpr double variance_of_rounding = 1e-26;
    const double mean = numerics::mean(changes);
    double second = 0;
    double fourth = 0;
    for (const double change : changes) {
        second += square(change - mean);
        fourth += square(square(change - mean));
    }
    const auto count = static_cast<double>(changes.size());
    return second > variance_of_rounding * count ? count * fourth / square(second) : not_a_number();
}

/// The member's values, in the market-months that define it.
[[nodiscard]] inline std::vector<double> defined_values(const std::vector<MarketMonth>& months,
                                                        double MarketMonth::*member) {
    std::vector<double> values;
    for (const MarketMonth& month : months) {
        if (!std::isnan(month.*member)) {
            values.push_back(month.*member);
        }
    }
    return values;
}

/// Whether a row with a price and no quantity gives that price, as a `PriceObservation` does.
enum class ZeroQuantity { not_sold, priced };

class PriceTally {
public:
    PriceTally(const PricePanel& panel, const Goods& goods, const PriceStatisticsOptions& options,
               ZeroQuantity zero_quantity)
        : panel_(panel),
          options_(options),
          timeline_(panel, goods),
          has_quantities_(
              std::ranges::any_of(panel.quantity, [](double sold) { return sold > 0; })),
          zero_quantity_(zero_quantity) {
        for (std::size_t good = 0; good < goods.size(); ++good) {
            const RowIndex row = goods.rows_of(good)[0];
            const std::pair market{entry_or_zero(panel.category, row),
                                   entry_or_zero(panel.market, row)};
            if (market != market_) {
                close_market();
                market_ = market;
            }
            find_sales(goods.rows_of(good));
            add_sales();
        }
        close_market();
    }

    [[nodiscard]] PriceStatistics statistics() && {
        const auto values = [&](double MarketMonth::*member) {
            return defined_values(found_.market_months, member);
        };
        const auto median = [](std::vector<double> sample) {
            return numerics::quantile(sample, 0.5);
        };
        found_.period = timeline_.period();
        found_.frequency = numerics::mean(frequencies_[sampled_week]);
        found_.mean_absolute_change = numerics::mean(values(&MarketMonth::mean_absolute_change));
        found_.kurtosis = kurtosis_of(changes_);
        found_.effective_firms = median(values(&MarketMonth::effective_firms));
        found_.top_two_share = median(values(&MarketMonth::top_two_share));
        for (int week = 0; week < weeks_in_month && found_.period != Period::month; ++week) {
            found_.frequency_by_week[week] = numerics::mean(frequencies_[week]);
        }
        return std::move(found_);
    }

private:
    void find_sales(std::span<const RowIndex> rows) {
        sales_.clear();
        for (const RowIndex row : rows) {
            const double price = panel_.price[row];
            const double quantity = has_quantities_ ? panel_.quantity[row] : 1;
            if (price == 0 || (quantity == 0 && zero_quantity_ == ZeroQuantity::not_sold)) {
                ++found_.rows_not_sold;
                continue;
            }
            sales_.emplace_back() = {
                timeline_.moment_of(row), row,      price,
                price * quantity,         quantity, entry_or_zero(panel_.promotion, row)};
            if (sales_.size() > 1 && sales_.back().moment == sales_.end()[-2].moment) {
                merge(sales_.back(), sales_.end()[-2]);
                sales_.pop_back();
            }
        }
    }

    void merge(const Sale& sale, Sale& into) {
        const auto require_same = [&](std::string_view member, const std::vector<int>& column) {
            if (entry_or_zero(column, sale.row) != entry_or_zero(column, into.row)) {
                throw InvalidObservation(sale.row, member,
                                         "differs from that of another row for the same product, "
                                         "market and period, so the two cannot merge.");
            }
        };
        require_same("year", panel_.year);
        require_same("firm", panel_.firm);
        ++found_.rows_merged;
        into.revenue += sale.revenue;
        into.quantity += sale.quantity;
        into.promotion = into.promotion || sale.promotion;
        // Equal prices must stay equal, which rounding in the quotient would not let them.
        into.price = into.price == sale.price ? into.price : into.revenue / into.quantity;
    }

    void add_sales() {
        std::array<const Sale*, weeks_in_month> last_sampled{};
        auto month = months_.end();
        double* revenue = nullptr;  // Of the last sale's firm and month.
        int firm = 0;
        for (const Sale& sale : sales_) {
            if (month == months_.end() || month->first != sale.moment.month) {
                month = months_.try_emplace(month == months_.end() ? month : std::next(month),
                                            sale.moment.month);
                revenue = nullptr;
            }
            if (has_quantities_ && !panel_.firm.empty()) {
                if (revenue == nullptr || firm != panel_.firm[sale.row]) {
                    firm = panel_.firm[sale.row];
                    revenue = &month->second.revenue_by_firm[firm];
                }
                *revenue += sale.revenue;
            }
            const int week = timeline_.week_sampled_at(sale.moment);
            if (week < weeks_in_month && (!sale.promotion || options_.include_promotions)) {
                const Sale* const last = std::exchange(last_sampled[week], &sale);
                if (last != nullptr && last->moment.month + 1 == sale.moment.month) {
                    add_pair(last->price, sale.price, week, month->second.by_week[week]);
                }
            }
        }
    }

    void add_pair(double before, double after, int week, PairCounts& counts) {
        ++counts.pairs;
        const double change = after == before ? 0 : std::log(after) - std::log(before);
        if (std::abs(change) > options_.min_change) {
            ++counts.changes;
            counts.absolute_change += std::abs(change);
            if (week == sampled_week) {
                changes_.push_back(change);
            }
        }
    }

    void close_market() {
        for (const auto& [number, sums] : months_) {
            const PairCounts& sampled = sums.by_week[sampled_week];
            MarketMonth month{.category = market_.first,
                              .market = market_.second,
                              .month = number,
                              .pairs = sampled.pairs,
                              .changes = sampled.changes,
                              .frequency = sampled.frequency(),
                              .mean_absolute_change = sampled.size()};
            describe_concentration(sums.revenue_by_firm, month);
            found_.market_months.push_back(month);
            found_.pairs += month.pairs;
            found_.changes += month.changes;
            for (int week = 0; week < weeks_in_month; ++week) {
                if (sums.by_week[week].pairs > 0) {
                    frequencies_[week].push_back(sums.by_week[week].frequency());
                }
            }
        }
        months_.clear();
    }

    const PricePanel& panel_;
    PriceStatisticsOptions options_;
    Timeline timeline_;
    bool has_quantities_;
    ZeroQuantity zero_quantity_;
    std::vector<Sale> sales_;          ///< Of the good at hand.
    std::pair<int, int> market_;       ///< Its category and market.
    std::map<int, MonthSums> months_;  ///< Of that market.
    std::array<std::vector<double>, weeks_in_month> frequencies_;
    std::vector<double> changes_;
    PriceStatistics found_;
};

[[nodiscard]] inline PricePanel panel_of(std::span<const PriceObservation> observations) {
    PricePanel panel;
    for (const PriceObservation& observation : observations) {
        panel.product.push_back(observation.product);
        panel.time.push_back(observation.week);
        panel.price.push_back(observation.price);
        panel.market.push_back(observation.market);
        panel.firm.push_back(observation.firm);
        panel.quantity.push_back(observation.quantity);
        panel.promotion.push_back(observation.promotion);
    }
    return panel;
}

inline void require_one_price_a_week(const PricePanel& panel, const Goods& goods) {
    for (std::size_t good = 0; good < goods.size(); ++good) {
        const std::span<const RowIndex> rows = goods.rows_of(good);
        const auto twin =
            std::ranges::adjacent_find(rows, {}, [&](RowIndex row) { return panel.time[row]; });
        if (twin != rows.end()) {
            throw InvalidObservation(twin[1], "week",
                                     message("is ", panel.time[*twin],
                                             ", which this product already has in this market. A "
                                             "good needs one price a week."));
        }
    }
}

}  // namespace priceq::menu_cost::detail
