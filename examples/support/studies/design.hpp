/// @file
/// What `sweep` and `calibrate` share: the box, its draws and their checkpoint.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "priceq/study/sweep.hpp"

#include "support/studies/studies.hpp"

namespace support {

/// The name under which `scalar_results` counts a draw's warnings.
inline constexpr const char* warnings_result = "warnings";

/// Each flag as it would be typed, under its name in snake_case.
[[nodiscard]] priceq::study::Fingerprint settings_of(const Flags& flags);

struct Design {
    StudiedModel model{};
    std::string vary{};
    priceq::study::SweepOptions options{};
    bool resume = false;
    /// Taken before any flag is read. A checkpoint older than a flag was made at its default.
    priceq::study::Fingerprint defaults = settings_of(model.flags);

    [[nodiscard]] Flags flags();

    /// Refuses an unknown parameter, an empty range, or a box with an invalid corner.
    [[nodiscard]] std::vector<priceq::study::Range> checked_ranges(const Context& context) const;

    /// The checkpoint in the `--out` folder; null without one. `own` are the command's further
    /// settings, which a resumed run must repeat too.
    [[nodiscard]] std::unique_ptr<priceq::study::Sink> checkpoint(const Context& context,
                                                                  const Flags& own) const;
};

[[nodiscard]] std::filesystem::path checkpoint_path(const Context& context);

/// The range `low:high` of the flag with this name.
[[nodiscard]] priceq::study::Range parse_range(const std::string& name, const std::string& text);

/// The two sides of each `name=value` in a comma-separated list; the names in snake_case.
[[nodiscard]] std::vector<std::pair<std::string, std::string>> assignments(
    const std::string& text, const std::string& flag_name, const std::string& form);

}  // namespace support
