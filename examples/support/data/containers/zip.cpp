#include "support/data/containers/zip.hpp"

#ifdef PRICEQ_HAS_LIBARCHIVE

#include <cstdio>
#include <memory>
#include <new>
#include <optional>

#include <archive.h>
#include <archive_entry.h>
#include <fmt/format.h>
#include <locale.h>

#include "support/data/characters.hpp"
#include "support/input_error.hpp"

namespace support::data {
namespace {

/// libarchive gives files' names in the thread's locale, and fails on those that it cannot spell.
class Utf8Locale {
public:
    Utf8Locale() = default;
    Utf8Locale(const Utf8Locale&) = delete;
    Utf8Locale& operator=(const Utf8Locale&) = delete;
    ~Utf8Locale() {
        if (utf8_ != locale_t{}) {
            uselocale(before_);
            freelocale(utf8_);
        }
    }

private:
    locale_t utf8_ = newlocale(LC_CTYPE_MASK, "C.UTF-8", locale_t{});
    locale_t before_ = uselocale(utf8_);  // A null locale changes nothing.
};

/// One pass over an archive's files.
class ZipReader {
public:
    explicit ZipReader(Input& file) : file_(file) {
        if (!archive_) {
            throw std::bad_alloc();
        }
        file.seek(0, SEEK_SET);
        // The reader that streams would not miss a directory that has been cut off.
        archive_read_support_format_zip_seekable(archive_.get());
        archive_read_set_format_option(archive_.get(), "zip", "mac-ext", nullptr);
        archive_read_set_callback_data(archive_.get(), this);
        archive_read_set_read_callback(archive_.get(), read_block);
        archive_read_set_seek_callback(archive_.get(), seek);
        archive_read_set_skip_callback(archive_.get(), skip);
        check(archive_read_open1(archive_.get()) == ARCHIVE_OK);
    }

    /// Moves to the next file, and gives its name.
    std::optional<std::string> next_file() {
        for (archive_entry* entry = nullptr;;) {
            const int status = archive_read_next_header(archive_.get(), &entry);
            if (status == ARCHIVE_EOF) {
                return std::nullopt;
            }
            check(status >= ARCHIVE_WARN);
            if (archive_entry_is_encrypted(entry) != 0) {
                throw InputError(
                    fmt::format("'{}' needs a password. Unpack it first.", file_.name()));
            }
            if (archive_entry_filetype(entry) != AE_IFDIR) {
                const char* const name = archive_entry_pathname(entry);
                return as_utf8(name != nullptr ? name : "?");
            }
        }
    }

    std::size_t read(std::span<char> buffer) {
        const la_ssize_t count = archive_read_data(
            archive_.get(), buffer.data(), std::min(buffer.size(), ExpansionGuard::largest_step));
        check(count >= 0);
        return static_cast<std::size_t>(count);
    }

private:
    void check(bool succeeded) {
        callbacks_.rethrow();
        if (succeeded) {
            return;
        }
        const char* const error = archive_error_string(archive_.get());
        const std::string_view cause = error != nullptr ? error : "it is no whole zip archive";
        if (cause.starts_with("Unsupported")) {
            throw InputError(
                fmt::format("'{}' cannot be read ({}). Unpack it first.", file_.name(), cause));
        }
        file_.refuse_damaged(cause.starts_with("Unrecognized") ? "its directory is missing"
                                                               : cause);
    }

    static la_ssize_t read_block(archive* /*archive*/, void* context, const void** block) {
        auto& self = *static_cast<ZipReader*>(context);
        la_ssize_t count = ARCHIVE_FATAL;
        self.callbacks_.run([&] { count = static_cast<la_ssize_t>(self.file_.read(self.block_)); });
        *block = self.block_.data();
        return count;
    }

    static la_int64_t seek(archive* /*archive*/, void* context, la_int64_t offset, int whence) {
        const std::int64_t position = static_cast<ZipReader*>(context)->file_.seek(offset, whence);
        return position < 0 ? ARCHIVE_FATAL : position;
    }

    static la_int64_t skip(archive* /*archive*/, void* context, la_int64_t count) {
        return static_cast<ZipReader*>(context)->file_.seek(count, SEEK_CUR) < 0 ? 0 : count;
    }

    Input& file_;
    Utf8Locale locale_;
    CallbackGuard callbacks_;
    std::vector<char> block_ = std::vector<char>(1 << 16);
    std::unique_ptr<archive, int (*)(archive*)> archive_{archive_read_new(), archive_read_free};
};

}  // namespace

ZipArchive::ZipArchive(Input& file) : file_(file) {
    file.allow_seeking();
    ZipReader reader(file);
    while (std::optional<std::string> name = reader.next_file()) {
        names_.push_back(std::move(*name));
    }
}

void ZipArchive::expand(std::string_view name, const ReadExpanded& read) {
    ZipReader reader(file_);
    for (std::optional<std::string> found; found != name;) {
        if (!(found = reader.next_file())) {
            file_.refuse_damaged(fmt::format("its part {} is missing", shown(name)));
        }
    }
    Input content(
        [&](std::span<char> buffer) {
            const std::int64_t before = file_.position();
            const std::size_t count = reader.read(buffer);
            guard_.count_compressed(static_cast<std::size_t>(file_.position() - before));
            guard_.count_expanded(count);
            return count;
        },
        file_.name());
    read(content);
}

}  // namespace support::data

#else

support::data::ZipArchive::ZipArchive(Input& file) : file_(file) {
    refuse_without_library(file, "a zip archive or an Excel workbook", "libarchive-dev",
                           "libarchive");
}

void support::data::ZipArchive::expand(std::string_view /*name*/, const ReadExpanded& /*read*/) {}

#endif
