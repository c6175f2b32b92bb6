/// @file
/// Builds and fits Mongey's equation 13 for one outcome and one way of grouping the cells.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include "priceq/menu_cost/types/concentration.hpp"
#include "priceq/numerics/statistics.hpp"

namespace priceq::menu_cost::detail {

/// The relative error that sums over a cell's rows may leave.
inline constexpr double cell_rounding = 1e-12;

/// One cell's variables, or their means in a group.
struct CellValues {
    double outcome = 0;
    double effective_firms = 0;
    double log_revenue = 0;
};

struct GroupedCell {
    CellValues own{};
    CellValues mean{};  ///< In its group.
    int cluster = 0;

    /// Zero if the group's values differ only by rounding, which must not pass for variation.
    [[nodiscard]] double deviation(double CellValues::*member) const {
        const double difference = own.*member - mean.*member;
        return std::abs(difference) > cell_rounding * std::max(std::abs(mean.*member), 1.0)
                   ? difference
                   : 0;
    }
};

class FlexibilitySample {
public:
    /// A group is the cells that share a month and the member `within`. Lone cells are left out.
    FlexibilitySample(const std::vector<MarketMonth>& cells, double MarketMonth::*outcome,
                      int MarketMonth::*within) {
        std::map<std::pair<int, int>, std::vector<GroupedCell>> groups;
        std::map<std::pair<int, int>, int> clusters;
        for (const MarketMonth& cell : cells) {
            if (cell.revenue > 0 && !std::isnan(cell.*outcome)) {
                const auto cluster = clusters.try_emplace({cell.category, cell.market},
                                                          static_cast<int>(clusters.size()));
                groups[{cell.*within, cell.month}].push_back(
                    {.own = {100 * cell.*outcome, cell.effective_firms, std::log(cell.revenue)},
                     .cluster = cluster.first->second});
            }
        }
        for (const auto& [key, group] : groups) {
            if (group.size() > 1) {
                add_group(group);
            }
        }
    }

    [[nodiscard]] ConcentrationFit fit() const {
        const numerics::Regression equation = regression();
        ConcentrationFit found{numerics::regress(equation)};
        if (found.defined()) {
            found.curve = curve(equation.regressors, found.coefficients);
        }
        return found;
    }

private:
    void add_group(const std::vector<GroupedCell>& group) {
        ++groups_;
        const auto count = static_cast<double>(group.size());
        CellValues sum;
        for (const GroupedCell& cell : group) {
            sum.outcome += cell.own.outcome;
            sum.effective_firms += cell.own.effective_firms;
            sum.log_revenue += cell.own.log_revenue;
        }
        total_outcome_ += sum.outcome;
        const CellValues mean{sum.outcome / count, sum.effective_firms / count,
                              sum.log_revenue / count};
        for (const GroupedCell& cell : group) {
            cells_.push_back({cell.own, mean, cell.cluster});
        }
    }

    [[nodiscard]] numerics::Regression regression() const {
        constexpr int slopes = 3;
        numerics::Regression equation{.regressors = {{"constant"},
                                                     {"effective_firms"},
                                                     {"effective_firms_squared"},
                                                     {"log_revenue"}},
                                      .counted_parameters = slopes + groups_};
        for (const GroupedCell& cell : cells_) {
            const double firms = cell.deviation(&CellValues::effective_firms);
            equation.outcome.push_back(cell.deviation(&CellValues::outcome));
            equation.regressors[0].values.push_back(1);
            equation.regressors[1].values.push_back(firms);
            equation.regressors[2].values.push_back(square(firms));
            equation.regressors[3].values.push_back(cell.deviation(&CellValues::log_revenue));
            equation.clusters.push_back(cell.cluster);
        }
        return equation;
    }

    [[nodiscard]] std::vector<FittedBin> curve(const std::vector<numerics::Regressor>& regressors,
                                               const std::vector<double>& coefficients) const {
        struct Bin {
            std::vector<double> firms{};
            std::vector<double> fitted{};
        };
        std::map<double, Bin> bins;
        for (std::size_t row = 0; row < cells_.size(); ++row) {
            double fitted = total_outcome_ / static_cast<double>(cells_.size());
            for (std::size_t term = 0; term < regressors.size(); ++term) {
                fitted += coefficients[term] * regressors[term].values[row];
            }
            // Five equal firms may come out as 4.999999999999999.
            Bin& bin = bins[std::floor(cells_[row].own.effective_firms * (1 + cell_rounding))];
            bin.firms.push_back(cells_[row].own.effective_firms);
            bin.fitted.push_back(fitted);
        }
        std::vector<FittedBin> points;
        points.reserve(bins.size());
        for (auto& [whole_firms, bin] : bins) {
            points.push_back({.cells = std::ssize(bin.fitted),
                              .effective_firms = numerics::mean(bin.firms),
                              .lower_quartile = numerics::quantile(bin.fitted, 0.25),
                              .median = numerics::quantile(bin.fitted, 0.5),
                              .upper_quartile = numerics::quantile(bin.fitted, 0.75)});
        }
        return points;
    }

    std::vector<GroupedCell> cells_;
    int groups_ = 0;
    double total_outcome_ = 0;
};

[[nodiscard]] inline FlexibilityFits fit_flexibility(const std::vector<MarketMonth>& cells,
                                                     int MarketMonth::*within) {
    return {.frequency = FlexibilitySample(cells, &MarketMonth::frequency, within).fit(),
            .size = FlexibilitySample(cells, &MarketMonth::mean_absolute_change, within).fit()};
}

}  // namespace priceq::menu_cost::detail
