#include "support/data/containers/text_window.hpp"

#include <span>
#include <utility>

#include "support/data/characters.hpp"

namespace support::data {

TextWindow::TextWindow(Input& file) : file_(file) {
    const std::string_view start = file.start();
    // Without a byte-order mark, UTF-16 shows itself by the zero half of each Latin letter.
    const auto zeros_from = [&](std::size_t at) {
        return start.size() >= 4 && start[at] == 0 && start[at + 2] == 0 && start[1 - at] != 0;
    };
    if (start.starts_with("\xFF\xFE") || zeros_from(1)) {
        encoding_ = Encoding::utf16_little;
    } else if (start.starts_with("\xFE\xFF") || zeros_from(0)) {
        encoding_ = Encoding::utf16_big;
    }
    constexpr std::string_view byte_order_mark = "\uFEFF";
    while (ahead().starts_with(byte_order_mark)) {
        advance(byte_order_mark.size());
    }
}

void TextWindow::read_block() {
    // Most files are short, and need no large block.
    const std::size_t block_size = file_.position() == 0 ? 1 << 14 : width;
    text_.erase(0, std::exchange(position_, 0));
    const std::size_t before = text_.size();
    text_.resize(before + block_size);
    text_.resize(before + file_.read(std::span(text_).subspan(before)));
    ended_ = text_.size() < before + block_size;
    if (encoding_ != Encoding::bytes) {
        const std::string block = text_.substr(before);
        text_.resize(before);
        append_utf16(block);
    }
}

void TextWindow::append_utf16(std::string_view block) {
    const std::size_t high = encoding_ == Encoding::utf16_little ? 1 : 0;
    for (std::size_t at = 0; at + 1 < block.size(); at += 2) {
        const char32_t unit = static_cast<unsigned char>(block[at + high]) * 256U +
                              static_cast<unsigned char>(block[at + 1 - high]);
        const char32_t waiting = std::exchange(high_surrogate_, 0);
        if (unit < 0xD800 || unit > 0xDFFF) {
            append_utf8(text_, unit);
        } else if (unit < 0xDC00) {
            high_surrogate_ = unit;
        } else {
            append_utf8(text_, waiting == 0
                                   ? U'\uFFFD'
                                   : 0x10000 + ((waiting - 0xD800) << 10U) + unit - 0xDC00);
        }
    }
}

}  // namespace support::data
