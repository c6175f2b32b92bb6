/// @file
/// Carries an exception from one process to the others, so that all end with its message.
#pragma once

#include <exception>
#include <string>
#include <string_view>
#include <utility>

#include "priceq/study/detail/encoding.hpp"

namespace priceq::study::detail {

[[noreturn]] inline void throw_stopped(std::string reason) {
    throw SolveError({.status = Status::cancelled, .reason = std::move(reason)});
}

/// Its kind, its parameter and its text; empty if there is no error.
[[nodiscard]] inline std::string encode_error(const std::exception_ptr& error) {
    Encoder out;
    const auto write = [&](std::string_view kind, std::string_view name, std::string_view text) {
        out.text(kind);
        out.text(name);
        out.text(text);
    };
    try {
        if (error) {
            std::rethrow_exception(error);
        }
    } catch (const InvalidParameter& invalid) {
        const std::string_view quotes = "`` ";
        write("parameter", invalid.parameter(),
              invalid.what() + invalid.parameter().size() + quotes.size());
    } catch (const FileError& unwritten) {
        write("file", "", unwritten.what());
    } catch (const std::exception& other) {
        write("other", "", other.what());
    } catch (...) {
        write("other", "", "an exception of unknown type.");
    }
    return std::move(out.bytes);
}

/// Throws what another process met: in kind if it is bad input or a file, and else as a stop.
[[noreturn]] inline void throw_from_rank(std::size_t rank, std::string_view bytes) {
    Decoder in{bytes};
    const std::string_view kind = in.text();
    const std::string_view parameter = in.text();
    const std::string text = message(in.text(), " (on rank ", rank, ")");
    if (kind == "parameter") {
        throw InvalidParameter(parameter, text);
    }
    if (kind == "file") {
        throw FileError(text);
    }
    throw_stopped("Another process stopped the study: " + text);
}

}  // namespace priceq::study::detail
