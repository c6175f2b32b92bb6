/// @file
/// A sink that appends to one file, so that a killed sweep can be finished later.
/// docs/studies.md describes the format.
#pragma once

#include <cerrno>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include "priceq/study/detail/checkpoint_format.hpp"
#include "priceq/study/files.hpp"
#include "priceq/study/sink.hpp"

namespace priceq::study {
/// What to do about a checkpoint that is already there. It is never overwritten.
enum class IfExists {
    resume,  ///< Restore its draws, and add the others.
    refuse,  ///< Throw InvalidParameter.
};

/// Whatever happens to the process or the power, the file holds every block whose `save` returned.
/// From `open` to `close` no other sweep can use it.
class CheckpointFile final : public Sink {
public:
    /// Touches no file until the sweep opens it.
    /// @param path the file.
    /// @param model_settings whatever else changes the results, such as the parameters held fixed.
    /// @param if_exists whether to resume.
    /// @param defaults stand for the settings that a checkpoint lacks, because they were added to
    /// the model after it was made.
    explicit CheckpointFile(std::filesystem::path path, Fingerprint model_settings = {},
                            IfExists if_exists = IfExists::resume, Fingerprint defaults = {})
        : path_(std::move(path)),
          settings_(std::move(model_settings)),
          defaults_(std::move(defaults)),
          if_exists_(if_exists) {}

    /// Restores the stored draws, or starts the file.
    /// @throws InvalidParameter, leaving the file as it is, if it is in use, or other settings or a
    /// later format made it; FileError if it cannot be read or written.
    void open(const Fingerprint& sweep_settings, const BlockReader& restore) override {
        for (const auto& [name, value] : sweep_settings) {
            settings_[name] = value;
        }
        abandon();
        auto lock = std::make_unique<FileLock>(std::filesystem::path(path_).concat(".lock"));
        if (!lock->held()) {
            throw InvalidParameter("checkpoint", "is in use by another sweep. Wait for it to end.");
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
        lock_ = std::move(lock);
    }

    /// Appends a block and forces it to disk. @throws FileError, for example on a full disk.
    void save(const Block& block) override {
        if (!(file_ << detail::as_record(detail::encode(block)) << std::flush) ||
            !force_to_disk(path_)) {
            throw_file_error("write");
        }
    }

    /// Puts the draws in order, so that equal sweeps leave equal files.
    void close(const std::function<void(const BlockReader&)>& replay) override {
        file_.close();
        rewrite(replay);
        lock_.reset();
    }

    /// Lets another sweep have the file.
    void abandon() noexcept override {
        file_.close();
        lock_.reset();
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
        Fingerprint stored = detail::read_header(file, size);
        stored.insert(defaults_.begin(), defaults_.end());
        detail::require_same_settings(stored, settings_);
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

    /// Writes beside the file and renames, so that the old contents last until the new are whole.
    void rewrite(const std::function<void(const BlockReader&)>& replay) const {
        const std::filesystem::path partial = std::filesystem::path(path_).concat(".partial");
        std::ofstream file(partial, std::ios::binary);
        file << detail::checkpoint_signature << detail::checkpoint_format << '\n'
             << detail::as_record(detail::encode(settings_));
        replay([&](const Block& block) { file << detail::as_record(detail::encode(block)); });
        file.close();
        std::error_code error;
        const bool whole = file && force_to_disk(partial);
        if (whole) {
            std::filesystem::rename(partial, path_, error);
        }
        if (!whole || error || !force_to_disk(path_.parent_path())) {
            const int cause = errno;
            std::filesystem::remove(partial, error);
            throw_file_error("write", cause);
        }
    }

    std::filesystem::path path_;
    Fingerprint settings_;
    Fingerprint defaults_;
    IfExists if_exists_;
    std::unique_ptr<FileLock> lock_;
    std::ofstream file_;
};

}  // namespace priceq::study
