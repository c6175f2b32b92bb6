/// @file
/// Reads and writes the records of a checkpoint. docs/studies.md describes the format.
#pragma once

#include <cstdint>
#include <fstream>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include <boost/crc.hpp>

#include "priceq/study/detail/encoding.hpp"

namespace priceq::study::detail {

inline constexpr std::string_view checkpoint_signature = "priceq sweep checkpoint, format ";
inline constexpr std::string_view checkpoint_format = "1";

[[nodiscard]] inline std::uint64_t checksum(std::string_view bytes) {
    boost::crc_32_type crc;
    crc.process_bytes(bytes.data(), bytes.size());
    return crc.checksum();
}

/// A record is its payload's checksum and length, then the payload.
[[nodiscard]] inline std::string as_record(std::string_view payload) {
    Encoder out;
    out.word(checksum(payload));
    out.text(payload);
    return std::move(out.bytes);
}

/// Empty at the end of the file, and at a record that was cut short or damaged.
[[nodiscard]] inline std::optional<std::string> read_record(std::ifstream& file,
                                                            std::uintmax_t file_size) {
    std::string head(16, '\0');
    if (!file.read(head.data(), std::ssize(head))) {
        return std::nullopt;
    }
    Decoder in{head};
    const std::uint64_t expected = in.word();
    const std::uint64_t length = in.word();
    if (length == 0 || length > file_size) {
        return std::nullopt;
    }
    std::string payload(length, '\0');
    const bool whole =
        file.read(payload.data(), std::ssize(payload)) && checksum(payload) == expected;
    return whole ? std::optional(std::move(payload)) : std::nullopt;
}

/// The settings that a checkpoint was made with.
[[nodiscard]] inline Fingerprint read_header(std::ifstream& file, std::uintmax_t size) {
    std::string line(64, '\0');
    file.getline(line.data(), std::ssize(line));
    line.resize(line.find('\0'));
    const bool signed_by_us = line.starts_with(checkpoint_signature);
    const std::string format = signed_by_us ? line.substr(checkpoint_signature.size()) : "";
    if (signed_by_us && format != checkpoint_format) {
        throw InvalidParameter("checkpoint",
                               message("has format ", format, ", which needs a later priceq."));
    }
    const std::optional<std::string> stored = read_record(file, size);
    if (!signed_by_us || !stored) {
        throw InvalidParameter("checkpoint", "is damaged, or is some other file. Move it away.");
    }
    return decode_settings(*stored);
}

/// Only stored names are compared, so a setting added by a later release is no obstacle.
inline void require_same_settings(const Fingerprint& stored, const Fingerprint& settings) {
    for (const auto& [name, then] : stored) {
        if (!settings.contains(name) && !then.empty()) {
            throw InvalidParameter(
                "checkpoint",
                message("was made by another model or command, which has the setting '", name,
                        "'. Start afresh elsewhere."));
        }
        const std::string now = settings.contains(name) ? settings.at(name) : "";
        if (then != now) {
            throw InvalidParameter(
                name, message("is '", now, "' but the checkpoint was made with '", then,
                              "'. Repeat its settings, or start afresh elsewhere."));
        }
    }
}

}  // namespace priceq::study::detail
