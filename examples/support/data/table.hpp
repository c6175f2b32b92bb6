/// @file
/// Takes the rows of any kind of file, and keeps the columns wanted.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "support/data/columns/column.hpp"
#include "support/data/containers/containers.hpp"
#include "support/data/data_file.hpp"
#include "support/data/header.hpp"

namespace support::data {

class Table final : public RowSink {
public:
    /// @param file tells how far the reading has come, and must outlive the table.
    Table(const Input& file, const std::vector<WantedColumn>& wanted, const DataFormat& format,
          ReadingProgress on_progress);

    [[nodiscard]] Delimiter delimiter() const override { return format_.delimiter; }
    bool accept_header(const Row& row) override;
    [[nodiscard]] bool needs(std::size_t place) const override;
    void add(Row& row) override;
    void warn(std::string warning) override;

    /// @throws InputError if no header was found or no row can be read
    [[nodiscard]] DataFile finish();

private:
    struct Found {
        std::size_t index = 0;  ///< Among the columns wanted.
        std::unique_ptr<Column> column{};
    };

    /// A row that can be read but may not be an observation.
    struct Doubt {
        std::size_t row = 0;
        std::string warning{};
    };
    /// Of each kind. Only the first that is not dropped is shown.
    static constexpr std::size_t most_doubts = 1000;

    [[nodiscard]] bool fits_header(Row& row);
    void make_room();
    void note_doubts(const Row& row);
    [[nodiscard]] MarkVotes votes_in_file() const;
    void settle(Settlement& settlement);
    void drop_total(KeptRows& rows) const;

    const Input& file_;
    std::vector<WantedColumn> wanted_;
    DataFormat format_;
    ReadingProgress on_progress_;
    HeaderSearch search_;
    std::optional<Header> header_;
    std::vector<Found> found_;
    std::vector<bool> needed_;  ///< For each place in the header.
    std::vector<std::int64_t> lines_;
    std::int64_t rows_read_ = 0;
    bool row_names_ = false;
    std::vector<Doubt> short_rows_;
    std::vector<Doubt> summary_rows_;
    MarkVotes surveyed_;  ///< From every cell of the first rows.
    Faults faults_;
    std::vector<std::string> warnings_;
};

}  // namespace support::data
