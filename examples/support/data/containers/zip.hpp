/// @file
/// A zip archive, which is also what an Excel workbook is.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "support/data/containers/formats.hpp"

namespace support::data {

class ZipArchive {
public:
    /// @throws InputError if the archive's directory, which comes last, is damaged or absent
    explicit ZipArchive(Input& file);

    [[nodiscard]] const Input& file() const { return file_; }
    /// Of its files, without its folders.
    [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
    [[nodiscard]] bool holds(std::string_view name) const {
        return std::ranges::find(names_, name) != names_.end();
    }

    /// The file's checksum is compared when `read` reaches its end.
    void expand(std::string_view name, const ReadExpanded& read);

private:
    Input& file_;
    std::vector<std::string> names_;
    ExpansionGuard guard_{file_};  ///< Over all the files that are read.
};

}  // namespace support::data
