/// @file
/// The bytes that carry draws and settings between processes and into checkpoints.
#pragma once

#include <bit>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "priceq/core/errors.hpp"
#include "priceq/study/sink.hpp"

namespace priceq::study::detail {

using namespace priceq::detail;

/// Keeps the first names seen, and insists on the same ones afterwards.
inline void agree_on_names(std::vector<std::string>& known, const std::vector<std::string>& seen) {
    if (known.empty()) {
        known = seen;
    } else if (!seen.empty() && seen != known) {
        throw InvalidParameter("model", "must return the same names in the same order every time.");
    }
}

/// Writes little-endian 64-bit words, and text after its length.
struct Encoder {
    std::string bytes{};

    void word(std::uint64_t value) {
        for (int shift = 0; shift < 64; shift += 8) {
            bytes.push_back(static_cast<char>(value >> shift));
        }
    }
    void text(std::string_view value) {
        word(value.size());
        bytes += value;
    }
};

/// Reads what an Encoder wrote.
struct Decoder {
    std::string_view bytes;

    std::string_view take(std::uint64_t count) {
        if (count > bytes.size()) {
            throw FileError("A stored block of draws ends early.");
        }
        const std::string_view taken = bytes.substr(0, count);
        bytes.remove_prefix(count);
        return taken;
    }
    std::uint64_t word() {
        std::uint64_t value = 0;
        int shift = 0;
        for (const char byte : take(8)) {
            value |= std::uint64_t{static_cast<unsigned char>(byte)} << shift;
            shift += 8;
        }
        return value;
    }
    std::string_view text() { return take(word()); }
};

[[nodiscard]] inline std::string encode(const Block& block) {
    Encoder out;
    out.word(block.result_names.size());
    for (const std::string& name : block.result_names) {
        out.text(name);
    }
    for (const Draw& draw : block.draws) {
        out.word(static_cast<std::uint64_t>(draw.index));
        out.word(static_cast<std::uint64_t>(draw.status));
        out.word(draw.results.size());
        for (const double result : draw.results) {
            out.word(std::bit_cast<std::uint64_t>(result));
        }
        out.text(draw.reason);
    }
    return std::move(out.bytes);
}

[[nodiscard]] inline Block decode(std::string_view bytes) {
    Decoder in{bytes};
    Block block;
    for (std::uint64_t left = in.word(); left > 0; --left) {
        block.result_names.emplace_back(in.text());
    }
    while (!in.bytes.empty()) {
        Draw& draw = block.draws.emplace_back();
        draw.index = static_cast<std::int64_t>(in.word());
        draw.status = static_cast<Status>(in.word());
        for (std::uint64_t left = in.word(); left > 0; --left) {
            draw.results.push_back(std::bit_cast<double>(in.word()));
        }
        draw.reason = in.text();
    }
    return block;
}

[[nodiscard]] inline std::string encode(const Fingerprint& settings) {
    Encoder out;
    for (const auto& [name, value] : settings) {
        out.text(name);
        out.text(value);
    }
    return std::move(out.bytes);
}

[[nodiscard]] inline Fingerprint decode_settings(std::string_view bytes) {
    Fingerprint settings;
    for (Decoder in{bytes}; !in.bytes.empty();) {
        const std::string name(in.text());
        settings[name] = in.text();
    }
    return settings;
}

}  // namespace priceq::study::detail
