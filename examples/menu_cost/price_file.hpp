/// @file
/// A file of prices under its own column names, for every command that reads one.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "priceq/menu_cost/price_statistics.hpp"

#include "support/data/data_file.hpp"
#include "support/program.hpp"

namespace menu_cost_program {

/// A column's name is empty unless the user gave it.
struct PriceFileSettings {
    std::string path{};
    std::string product{};
    std::string time{};
    std::string price{};
    std::string revenue{};
    std::string market{};
    std::string firm{};
    std::string quantity{};
    std::string promotion{};
    std::string bundle{};
    std::string year{};
    std::string category{};
    support::DataFormat format{};
    priceq::menu_cost::PriceStatisticsOptions options{};
};
void validate(const PriceFileSettings& settings);

/// All but those for the path and the category.
support::Flags price_file_flags(PriceFileSettings& settings);

/// What a command wants of a file. Concentration takes categories, and needs firms and quantities.
enum class PriceUse { statistics, concentration };

class PriceFile {
public:
    /// @throws support::InputError
    PriceFile(const PriceFileSettings& settings, PriceUse use, const support::Context& context);

    /// Calls `analysis(panel, options)`, and restates a faulty row in terms of lines and flags.
    template <class Analysis>
    [[nodiscard]] auto analyse(const Analysis& analysis) const {
        try {
            return analysis(panel_, settings_.options);
        } catch (const priceq::menu_cost::InvalidObservation& error) {
            refuse(error);
        }
    }
    [[nodiscard]] priceq::menu_cost::PriceStatistics statistics() const;

    /// The reader's, and those that the statistics give cause for.
    [[nodiscard]] std::vector<std::string> warnings(
        const priceq::menu_cost::PriceStatistics& found) const;
    /// What became of the rows, and how time was read.
    [[nodiscard]] support::Quantities account(
        const priceq::menu_cost::PriceStatistics& found) const;
    /// The statistics, and then the account.
    [[nodiscard]] support::Quantities summary(
        const priceq::menu_cost::PriceStatistics& found) const;
    /// The text of a market or category in the panel; empty if the file has no such column.
    [[nodiscard]] std::string market_label(int code) const;
    [[nodiscard]] std::string category_label(int code) const;

private:
    /// In the order in which the reader is asked for them.
    enum Role { product, time, price, market, firm, quantity, promotion, bundle, year, category };

    [[nodiscard]] static std::vector<support::WantedColumn> wanted(
        const PriceFileSettings& settings, PriceUse use);
    void take_times();
    void take_years();
    void take_amounts(PriceUse use);
    void note_absent_columns();
    [[noreturn]] void refuse(std::size_t row, Role role, std::string_view complaint) const;
    [[noreturn]] void refuse(const priceq::menu_cost::InvalidObservation& error) const;

    PriceFileSettings settings_;
    std::string name_;  ///< The path, in UTF-8.
    support::DataFile file_;
    priceq::menu_cost::PricePanel panel_;
    bool time_may_restart_ = false;  ///< Whether weeks or months seem to count within years.
};

}  // namespace menu_cost_program
