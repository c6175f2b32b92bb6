#include "support/data/containers/containers.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/data/characters.hpp"
#include "support/data/containers/formats.hpp"
#include "support/data/containers/zip.hpp"
#include "support/input_error.hpp"

namespace support::data {
namespace {

using namespace std::string_view_literals;

/// Before version 13, a Stata file starts with its format's number, its byte order and a one.
bool is_old_stata(std::string_view start) {
    return start.size() > 3 && start[0] >= 104 && start[0] <= 115 &&
           (start[1] == 1 || start[1] == 2) && start[2] == 1;
}

std::optional<StatisticsFormat> statistics_format(std::string_view start) {
    if (start.starts_with("<stata_dta>") || is_old_stata(start)) {
        return StatisticsFormat::stata;
    }
    if (start.starts_with("$FL2") || start.starts_with("$FL3")) {
        return StatisticsFormat::spss;
    }
    if (start.starts_with("\0\0\0\0\0\0\0\0\0\0\0\0\xC2\xEA\x81\x60"sv)) {
        return StatisticsFormat::sas;
    }
    if (start.starts_with("HEADER RECORD*******LIB")) {
        return StatisticsFormat::sas_transport;
    }
    return std::nullopt;
}

[[noreturn]] void refuse_kind(const Input& file, std::string_view kind) {
    throw InputError(fmt::format(
        "'{}' is {}, which cannot be read. Save the table as CSV or .xlsx.", file.name(), kind));
}

void refuse_other_kinds(const Input& file) {
    constexpr std::array<std::pair<std::string_view, std::string_view>, 9> signatures{
        {{"\xD0\xCF\x11\xE0", "an Excel workbook in the old format or with a password"},
         {"BZh91AY&SY", "compressed by bzip2"},
         {"\xFD\x37zXZ", "compressed by xz"},
         {"\x28\xB5\x2F\xFD", "compressed by zstd"},
         {"7z\xBC\xAF", "a 7-Zip archive"},
         {"PAR1\x15", "a Parquet file"},
         {"RDX2\n", "one of R's own files"},
         {"RDX3\n", "one of R's own files"},
         {"X\n\0\0\0"sv, "one of R's own files"}}};
    for (const auto& [signature, kind] : signatures) {
        if (file.start().starts_with(signature)) {
            refuse_kind(file, kind);
        }
    }
}

/// Finder adds a folder of its own to the archives that it makes, and a file to each folder.
bool is_litter(std::string_view name) {
    return name.starts_with("__MACOSX/") || name == ".DS_Store" || name.ends_with("/.DS_Store");
}

std::string only_table_in(const ZipArchive& archive) {
    constexpr std::size_t most_listed = 20;
    std::vector<std::string> names = archive.names();
    std::erase_if(names, is_litter);
    if (names.size() == 1) {
        return names[0];
    }
    std::string listed;
    for (std::size_t place = 0; place < std::min(names.size(), most_listed); ++place) {
        listed += (place == 0 ? ": " : ", ") + shown(names[place]);
    }
    throw InputError(
        fmt::format("'{}' must hold one table, but holds {} files{}{}. Unpack the one wanted.",
                    archive.file().name(), names.size(), listed,
                    names.size() > most_listed ? " and more" : ""));
}

void read_content(Input& file, RowSink& sink, bool was_compressed) {
    // Each layer would multiply the limit on expansion.
    const auto refuse_second_layer = [&] {
        if (was_compressed) {
            throw InputError(fmt::format("'{}' is compressed twice. Unpack it once.", file.name()));
        }
    };
    const ReadExpanded read_expanded = [&](Input& content) {
        read_content(content, sink, true);
        content.skip_rest();  // The checksum comes last.
    };
    const std::string_view start = file.start();
    if (start.starts_with("\x1F\x8B")) {
        refuse_second_layer();
        expand_gzip(file, read_expanded);
    } else if (start.starts_with("PK\x03\x04") || start.starts_with("PK\x05\x06")) {
        ZipArchive archive(file);
        if (is_workbook(archive)) {
            read_workbook(archive, sink);
        } else if (archive.holds("xl/workbook.bin") || archive.holds("META-INF/manifest.xml")) {
            refuse_kind(file, "a binary or OpenDocument workbook");
        } else {
            refuse_second_layer();
            archive.expand(only_table_in(archive), read_expanded);
        }
    } else if (const std::optional<StatisticsFormat> format = statistics_format(start)) {
        read_statistics_file(file, *format, sink);
    } else {
        refuse_other_kinds(file);
        read_delimited_text(file, sink);
    }
}

}  // namespace

void read_rows(Input& file, RowSink& sink) {
    read_content(file, sink, false);
}

void refuse_without_library(const Input& file, std::string_view kind,
                            std::string_view debian_package, std::string_view conda_package) {
    throw InputError(
        fmt::format("'{}' is {}, which this build cannot read. Install {} (in conda, {}) and build "
                    "again, or save the table as CSV.",
                    file.name(), kind, debian_package, conda_package));
}

}  // namespace support::data
