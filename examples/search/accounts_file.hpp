/// @file
/// A file of shops' accounts, as `estimate` and `regress` read it.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "search/commands.hpp"
#include "support/data/data_file.hpp"

namespace search_program {

struct AccountsSource {
    std::string file{};
    std::string revenue_column = "revenue";
    std::string cost_column = "cost";
    std::string fixed_cost_column = "fixed_cost";
    std::string profit_column{};
    std::string year_column{};
    std::string firm_column{};
    support::DataFormat format{};
};

support::Flags source_flags(AccountsSource& source);
support::Flag keep_outliers_flag(bool& keep);

support::Record dropped_json(const search::DroppedRows& dropped);
std::string dropped_note(std::int64_t rows_read, const search::DroppedRows& dropped);

class AccountsFile {
public:
    AccountsFile(const AccountsSource& source, const support::Context& context);

    /// The result of `analysis(accounts)`, which also counts the rows that could not be read. Its
    /// options must have been checked: a refusal is put down to the file.
    template <class Analysis>
    [[nodiscard]] auto analyse(const Analysis& analysis) {
        try {
            auto result = analysis(accounts_);
            warn_of_invalid_rows(result.rows_dropped);
            result.rows_read = file_.rows_read;
            result.rows_dropped.invalid += file_.rows_dropped;
            return result;
        } catch (const priceq::InvalidParameter& error) {
            refuse(error);
        }
    }

    [[nodiscard]] const std::vector<std::string>& warnings() const { return file_.warnings; }

private:
    void warn_of_invalid_rows(const search::DroppedRows& dropped);
    [[noreturn]] void refuse(const priceq::InvalidParameter& error) const;

    std::string path_;
    support::DataFile file_;
    search::Accounts accounts_;
};

}  // namespace search_program
