/// @file
/// Lets the processes of a study read their input together, so that none is left waiting.
#pragma once

#include <concepts>
#include <exception>
#include <string>
#include <vector>

#include "priceq/core/version.hpp"
#include "priceq/study/detail/shared_errors.hpp"
#include "priceq/study/execution.hpp"
#include "priceq/study/sink.hpp"

namespace priceq::study {
namespace detail {

/// Refuses, by its name, the first setting in which a process differs from the first process.
inline void compare_settings(Fingerprint first, Fingerprint other, std::size_t rank) {
    Fingerprint all = first;
    all.insert(other.begin(), other.end());
    for (const auto& [name, value] : all) {
        if (first[name] != other[name]) {
            throw InvalidParameter(
                name, message("is '", first[name], "' on rank 0 but '", other[name], "' on rank ",
                              rank, ". Give every rank the same program, settings and files."));
        }
    }
}

}  // namespace detail

/// Runs `read_input` in every process, and compares the settings that it returns and the versions
/// of priceq. Every process must call it. If one throws, or two differ, all throw.
///
/// Each study does this for its own options. Call it first for what your model holds fixed.
/// @throws InvalidParameter, naming a setting that differs; whatever `read_input` throws
template <std::invocable Read>
void agree(const Processes& processes, const Read& read_input) {
    Fingerprint settings;
    std::exception_ptr error;
    try {
        settings = read_input();
    } catch (...) {
        error = std::current_exception();
    }
    std::vector<std::string> posted;
    if (processes.size > 1) {
        settings.emplace("priceq_version", version);
        detail::Encoder own;
        own.text(detail::encode_error(error));
        posted = processes.all_gather(own.bytes + detail::encode(settings));
    }
    if (error) {
        std::rethrow_exception(error);
    }
    std::vector<Fingerprint> all;
    for (const std::string& bytes : posted) {
        detail::Decoder in{bytes};
        if (const std::string_view failure = in.text(); !failure.empty()) {
            detail::throw_from_rank(all.size(), failure);
        }
        all.push_back(detail::decode_settings(in.bytes));
    }
    for (std::size_t rank = 1; rank < all.size(); ++rank) {
        detail::compare_settings(all.front(), all[rank], rank);
    }
}

}  // namespace priceq::study
