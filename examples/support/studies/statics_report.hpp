/// @file
/// The curves of `statics` as JSON, a table and a figure.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "priceq/study/statics.hpp"

#include "support/flags/flags.hpp"
#include "support/output/report.hpp"

namespace support {

/// The flags of `statics` that only its figure reads, as typed.
struct Appearance {
    std::string title{};
    std::string x_label{};
    std::string y_label{};
    std::string legend{};
    bool log_x = false;
    bool log_y = false;
};

/// What was varied and what is shown.
struct Curves {
    std::string varied{};              ///< The flag.
    std::string by{};                  ///< The flag that tells lines apart; may be empty.
    std::vector<std::string> cases{};  ///< Its values as typed; one empty text without it.
    std::vector<std::string> shown{};  ///< Keys.
    std::string against{};             ///< The key on the horizontal axis; may be empty.
    std::map<std::string, std::string> labels{};  ///< Of the keys and of the varied flag.
    priceq::study::Statics results{};

    /// As in "firms = 3, reset-rate = 0.5".
    [[nodiscard]] std::string place(std::size_t line, double value) const;
};

/// The labels in a flag: one for each shown key, or one for all. @throws InputError
[[nodiscard]] std::vector<std::string> labels_in(const std::string& text, const std::string& flag,
                                                 std::size_t keys);

[[nodiscard]] Report statics_report(const Curves& curves, const Appearance& appearance,
                                    const Flags& flags);

}  // namespace support
