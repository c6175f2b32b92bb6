/// @file
/// The bytes of a file, of a pipe, or of what a compressed file expands to.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <iosfwd>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace support::data {

class Input {
public:
    /// Puts some bytes in the buffer and says how many; zero only at the end.
    using Read = std::function<std::size_t(std::span<char>)>;

    Input(std::istream& stream, std::string name);
    Input(Read read, std::string name);
    Input(const Input&) = delete;
    Input& operator=(const Input&) = delete;

    /// For messages, in UTF-8.
    [[nodiscard]] const std::string& name() const { return name_; }
    /// The first few thousand bytes, which tell the kind of file.
    [[nodiscard]] std::string_view start() const;
    /// Unknown for a pipe or an expansion, until `allow_seeking`.
    [[nodiscard]] std::optional<std::int64_t> size() const { return size_; }
    [[nodiscard]] std::int64_t position() const { return position_; }

    /// Fills the buffer unless the bytes end first, and says how far.
    /// @throws InputError if they cannot be read
    std::size_t read(std::span<char> buffer);

    /// Reads on to the end, where a compressed file finds out whether it is whole.
    void skip_rest();

    /// Takes all the bytes into memory, unless they are on disk. Call it before any `read`.
    void allow_seeking();
    /// As `lseek`: the new position, or -1 if it would lie outside the file.
    std::int64_t seek(std::int64_t offset, int whence);

    [[noreturn]] void refuse_damaged(std::string_view cause) const;

private:
    [[nodiscard]] std::size_t fill(std::span<char> buffer);
    /// Says whether there may be more.
    bool hold_more(std::size_t count);

    std::string name_;
    Read read_;
    std::istream* seekable_ = nullptr;
    std::string held_;  ///< The first bytes, or all of them. `read_` gives what follows.
    std::optional<std::int64_t> size_;
    std::int64_t position_ = 0;
};

/// Refuses a compressed file as soon as it has expanded further than any real table does.
class ExpansionGuard {
public:
    /// No file is refused for expanding to this many bytes.
    static constexpr std::int64_t always_allowed = 64'000'000;
    /// Tables expand 3 to 30 times, and deflate can reach 1,032.
    static constexpr std::int64_t largest_ratio = 200;
    static constexpr std::int64_t largest_size = 20'000'000'000;
    /// No more is expanded between two checks.
    static constexpr std::size_t largest_step = 1 << 20;

    explicit ExpansionGuard(const Input& file) : file_(file) {}

    void count_compressed(std::size_t bytes) { compressed_ += static_cast<std::int64_t>(bytes); }
    /// @throws InputError
    void count_expanded(std::size_t bytes);

private:
    const Input& file_;
    std::int64_t compressed_ = 0;
    std::int64_t expanded_ = 0;
};

}  // namespace support::data
