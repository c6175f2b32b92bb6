/// @file
/// A window that slides along a text file.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "support/data/containers/input.hpp"

namespace support::data {

/// UTF-16 arrives as UTF-8; other bytes arrive as they are, without a byte-order mark.
class TextWindow {
public:
    /// In bytes. No row may be as long.
    static constexpr std::size_t width = 1 << 20;

    explicit TextWindow(Input& file);

    /// The next `width` bytes, or all that are left. Valid until the next call.
    [[nodiscard]] std::string_view ahead() {
        while (text_.size() - position_ < width && !ended_) {
            read_block();
        }
        return std::string_view(text_).substr(position_, width);
    }
    void advance(std::size_t length) { position_ += length; }

private:
    enum class Encoding { bytes, utf16_little, utf16_big };

    void read_block();
    void append_utf16(std::string_view block);

    Input& file_;
    Encoding encoding_ = Encoding::bytes;
    char32_t high_surrogate_ = 0;  ///< The first half of a character, if one is waiting.
    std::string text_;
    std::size_t position_ = 0;
    bool ended_ = false;
};

}  // namespace support::data
