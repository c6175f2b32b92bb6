/// @file
/// The files of `--out`. Each appears whole or not at all; failures throw priceq::FileError.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "priceq/study/files.hpp"

#include "support/program.hpp"

namespace support {

/// Makes the folder before any work, so that a long run does not end with nowhere to go. No other
/// run can write there while the lock lives. @throws InputError if another run is doing so.
[[nodiscard]] std::unique_ptr<priceq::study::FileLock> claim_folder(
    const std::filesystem::path& folder);

/// Writes the tables, figures, other files and report.html. Returns a warning for each figure that
/// could not be drawn.
[[nodiscard]] std::vector<std::string> write_folder(const std::filesystem::path& folder,
                                                    const Program& program, const Report& report);

}  // namespace support
