#include "support/data/containers/input.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <istream>
#include <utility>

#include <fmt/format.h>

#include "support/data/characters.hpp"
#include "support/input_error.hpp"

namespace support::data {
namespace {

constexpr std::size_t start_size = 4096;
constexpr std::size_t held_limit = 2'000'000'000;

}  // namespace

Input::Input(std::istream& stream, std::string name) : name_(std::move(name)) {
    if (stream.tellg() == 0 && stream.seekg(0, std::ios::end) && stream.tellg() > 0) {
        size_ = stream.tellg();
        seekable_ = &stream.seekg(0);
    }
    stream.clear();
    read_ = [this, &stream](std::span<char> buffer) {
        if (!stream.read(buffer.data(), std::ssize(buffer)) && !stream.eof()) {
            throw InputError(fmt::format("cannot read '{}': {}.", name_, std::strerror(errno)));
        }
        return static_cast<std::size_t>(stream.gcount());
    };
    hold_more(start_size);
}

Input::Input(Read read, std::string name) : name_(std::move(name)), read_(std::move(read)) {
    hold_more(start_size);
}

std::string_view Input::start() const {
    return std::string_view(held_).substr(0, start_size);
}

std::size_t Input::fill(std::span<char> buffer) {
    std::size_t filled = 0;
    for (std::size_t more = 1; more > 0 && filled < buffer.size(); filled += more) {
        more = read_(buffer.subspan(filled));
    }
    return filled;
}

bool Input::hold_more(std::size_t count) {
    const std::size_t before = held_.size();
    held_.resize(before + count);
    held_.resize(before + fill(std::span(held_).subspan(before)));
    return held_.size() == before + count;
}

std::size_t Input::read(std::span<char> buffer) {
    std::size_t count = 0;
    if (position_ < std::ssize(held_)) {
        count = held_.copy(buffer.data(), buffer.size(), position_);
    }
    count += fill(buffer.subspan(count));
    position_ += static_cast<std::int64_t>(count);
    return count;
}

void Input::skip_rest() {
    std::string block(1 << 16, '\0');
    while (read(block) > 0) {
    }
}

void Input::allow_seeking() {
    constexpr std::size_t block_size = 1 << 20;
    while (!size_ && hold_more(block_size)) {
        if (held_.size() > held_limit) {
            throw InputError(fmt::format(
                "'{}' must be held in memory when it comes compressed or through a pipe, and then "
                "may have at most {} bytes. Save it as a file of its own.",
                name_, held_limit));
        }
    }
    size_ = size_.value_or(std::ssize(held_));
}

std::int64_t Input::seek(std::int64_t offset, int whence) {
    const std::int64_t origin = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? position_ : *size_;
    if (offset < -origin || offset > *size_ - origin) {
        return -1;
    }
    position_ = origin + offset;
    if (seekable_ != nullptr) {
        seekable_->clear();
        seekable_->seekg(std::max<std::int64_t>(position_, std::ssize(held_)));
    }
    return position_;
}

void Input::refuse_damaged(std::string_view cause) const {
    cause = stripped(cause);
    cause.remove_suffix(cause.ends_with('.') ? 1 : 0);
    throw InputError(fmt::format("'{}' is damaged or cut off ({}). Get or save it again.", name_,
                                 as_utf8(cause)));
}

void ExpansionGuard::count_expanded(std::size_t bytes) {
    expanded_ += static_cast<std::int64_t>(bytes);
    if (expanded_ > std::clamp(largest_ratio * compressed_, always_allowed, largest_size)) {
        throw InputError(fmt::format(
            "'{}' expands past the limit for a compressed file, which is {} times its size and "
            "{} GB at most. If it really is a table, unpack it first.",
            file_.name(), largest_ratio, largest_size / 1'000'000'000));
    }
}

}  // namespace support::data
