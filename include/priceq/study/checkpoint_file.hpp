/// @file
/// A sink that appends to one file, so that a killed sweep can be finished later. This is the only
/// place where the library opens files. docs/studies.md describes the format.
#pragma once

#include <cerrno>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include <boost/crc.hpp>

#include "priceq/study/sink.hpp"

namespace priceq::study {
namespace detail {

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

}  // namespace detail

/// What to do about a checkpoint that is already there. It is never overwritten.
enum class IfExists { resume, refuse };

/// Whatever happens to the process, the file holds every block whose `save` returned.
class CheckpointFile final : public Sink {
public:
    /// @param model_settings whatever else changes the results, such as the parameters held fixed.
    explicit CheckpointFile(std::filesystem::path path, Fingerprint model_settings = {},
                            IfExists if_exists = IfExists::resume)
        : path_(std::move(path)), settings_(std::move(model_settings)), if_exists_(if_exists) {}

    /// @throws InvalidParameter, leaving the file as it is, if other settings or a later format
    /// made it; FileError if it cannot be read or written.
    void open(const Fingerprint& sweep_settings, const BlockReader& restore) override {
        for (const auto& [name, value] : sweep_settings) {
            settings_[name] = value;
        }
        std::error_code error;
        if (std::filesystem::exists(path_, error)) {
            if (if_exists_ == IfExists::refuse) {
                throw InvalidParameter("resume",
                                       "was not asked for, but an earlier run left its checkpoint "
                                       "here. Resume that run, or start afresh elsewhere.");
            }
            std::filesystem::resize_file(path_, read_whole_records(restore), error);
        } else {
            rewrite([](const BlockReader& /*reader*/) {});
        }
        file_.open(path_, std::ios::binary | std::ios::app);
        if (error || !file_) {
            throw_file_error("write");
        }
    }

    /// @throws FileError, for example on a full disk.
    void save(const Block& block) override {
        if (!(file_ << detail::as_record(detail::encode(block)) << std::flush)) {
            throw_file_error("write");
        }
    }

    /// Puts the draws in order, so that equal sweeps leave equal files.
    void close(const std::function<void(const BlockReader&)>& replay) override {
        file_.close();
        rewrite(replay);
    }

private:
    [[noreturn]] void throw_file_error(std::string_view action, int cause = errno) const {
        throw FileError(detail::message("cannot ", action, " '", path_.string(),
                                        "': ", std::generic_category().message(cause),
                                        ". The draws already stored are kept."));
    }

    /// Returns the size of the part worth keeping.
    [[nodiscard]] std::uintmax_t read_whole_records(const BlockReader& restore) const {
        std::error_code error;
        const std::uintmax_t size = std::filesystem::file_size(path_, error);
        std::ifstream file(path_, std::ios::binary);
        if (error || !file) {
            throw_file_error("read", error ? error.value() : errno);
        }
        check_header(file, size);
        auto kept = static_cast<std::uintmax_t>(file.tellg());
        while (const std::optional<std::string> payload = detail::read_record(file, size)) {
            restore(detail::decode(*payload));
            kept = static_cast<std::uintmax_t>(file.tellg());
        }
        if (file.bad()) {
            throw_file_error("read");
        }
        return kept;
    }

    void check_header(std::ifstream& file, std::uintmax_t size) const {
        std::string line(64, '\0');
        file.getline(line.data(), std::ssize(line));
        line.resize(line.find('\0'));
        const bool signed_by_us = line.starts_with(detail::checkpoint_signature);
        const std::string format =
            signed_by_us ? line.substr(detail::checkpoint_signature.size()) : "";
        if (signed_by_us && format != detail::checkpoint_format) {
            throw InvalidParameter("checkpoint", detail::message("has format ", format,
                                                                 ", which needs a later priceq."));
        }
        const std::optional<std::string> stored = detail::read_record(file, size);
        if (!signed_by_us || !stored) {
            throw InvalidParameter("checkpoint",
                                   "is damaged, or is some other file. Move it away.");
        }
        // Only stored names are compared, so a setting added by a later release is no obstacle.
        for (detail::Decoder in{*stored}; !in.bytes.empty();) {
            const std::string name(in.text());
            const std::string_view then = in.text();
            if (!settings_.contains(name) && !then.empty()) {
                throw InvalidParameter(
                    "checkpoint",
                    detail::message("was made by another model or command, which has the setting '",
                                    name, "'. Start afresh elsewhere."));
            }
            const std::string now = settings_.contains(name) ? settings_.at(name) : "";
            if (then != now) {
                throw InvalidParameter(
                    name, detail::message("is '", now, "' but the checkpoint was made with '", then,
                                          "'. Repeat its settings, or start afresh elsewhere."));
            }
        }
    }

    /// Writes beside the file and renames, so that the old contents last until the new are whole.
    void rewrite(const std::function<void(const BlockReader&)>& replay) const {
        detail::Encoder settings;
        for (const auto& [name, value] : settings_) {
            settings.text(name);
            settings.text(value);
        }
        const std::filesystem::path partial = std::filesystem::path(path_).concat(".partial");
        std::ofstream file(partial, std::ios::binary);
        file << detail::checkpoint_signature << detail::checkpoint_format << '\n'
             << detail::as_record(settings.bytes);
        replay([&](const Block& block) { file << detail::as_record(detail::encode(block)); });
        file.close();
        std::error_code error;
        if (file) {
            std::filesystem::rename(partial, path_, error);
        }
        if (!file || error) {
            const int cause = errno;
            std::filesystem::remove(partial, error);
            throw_file_error("write", cause);
        }
    }

    std::filesystem::path path_;
    Fingerprint settings_;
    IfExists if_exists_;
    std::ofstream file_;
};

}  // namespace priceq::study
