/// @file
/// The readers of the kinds of file, each in a source file of its own. One whose library was absent
/// from the build refuses every file.
#pragma once

#include <exception>
#include <functional>
#include <string_view>
#include <utility>

#include "support/data/containers/containers.hpp"

namespace support::data {

/// Holds only a little of the file at a time.
void read_delimited_text(Input& file, RowSink& sink);

/// What is to be done with the content of a compressed file.
using ReadExpanded = std::function<void(Input&)>;

void expand_gzip(Input& file, const ReadExpanded& read);

class ZipArchive;

[[nodiscard]] bool is_workbook(const ZipArchive& archive);
/// Reads the first sheet that has the header.
void read_workbook(ZipArchive& archive, RowSink& sink);

enum class StatisticsFormat { stata, spss, sas, sas_transport };

void read_statistics_file(Input& file, StatisticsFormat format, RowSink& sink);

/// @param kind as in "a Stata file".
[[noreturn]] void refuse_without_library(const Input& file, std::string_view kind,
                                         std::string_view debian_package,
                                         std::string_view conda_package);

/// Carries an exception past a C library, through which none may be thrown.
class CallbackGuard {
public:
    /// Says whether this step and all before it succeeded.
    template <class Step>
    bool run(const Step& step) noexcept {
        try {
            if (!failure_) {
                step();
            }
        } catch (...) {
            failure_ = std::current_exception();
        }
        return !failure_;
    }

    void rethrow() {
        if (failure_) {
            std::rethrow_exception(std::exchange(failure_, nullptr));
        }
    }

private:
    std::exception_ptr failure_;
};

}  // namespace support::data
