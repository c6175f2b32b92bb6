// zlib is called directly, because libarchive does not check a gzip file against its checksum.
#include "support/data/containers/formats.hpp"

#ifdef PRICEQ_HAS_ZLIB

#include <algorithm>
#include <new>
#include <vector>

#include <zlib.h>

namespace support::data {
namespace {

class Gunzip {
public:
    explicit Gunzip(Input& file) : file_(file), guard_(file) {
        constexpr int with_gzip_header = MAX_WBITS + 16;
        if (inflateInit2(&stream_, with_gzip_header) != Z_OK) {
            throw std::bad_alloc();
        }
    }
    Gunzip(const Gunzip&) = delete;
    Gunzip& operator=(const Gunzip&) = delete;
    ~Gunzip() { inflateEnd(&stream_); }

    std::size_t read(std::span<char> buffer) {
        stream_.next_out = reinterpret_cast<Bytef*>(buffer.data());
        stream_.avail_out =
            static_cast<uInt>(std::min(buffer.size(), ExpansionGuard::largest_step));
        const uInt room = stream_.avail_out;
        while (stream_.avail_out == room && has_input()) {
            inflate_some();
        }
        guard_.count_expanded(room - stream_.avail_out);
        return room - stream_.avail_out;
    }

private:
    bool has_input() {
        if (stream_.avail_in == 0) {
            stream_.next_in = reinterpret_cast<Bytef*>(block_.data());
            stream_.avail_in = static_cast<uInt>(file_.read(block_));
            guard_.count_compressed(stream_.avail_in);
        }
        if (stream_.avail_in == 0 && !between_members_) {
            file_.refuse_damaged("it ends too soon");
        }
        return stream_.avail_in > 0;
    }

    /// A file may be several gzip files in a row, and may be padded with zeros.
    void inflate_some() {
        if (between_members_ && *stream_.next_in == 0) {
            ++stream_.next_in;
            --stream_.avail_in;
            return;
        }
        const int status = inflate(&stream_, Z_NO_FLUSH);
        if (status != Z_OK && status != Z_STREAM_END) {
            file_.refuse_damaged(stream_.msg != nullptr ? stream_.msg : zError(status));
        }
        between_members_ = status == Z_STREAM_END;
        if (between_members_) {
            inflateReset(&stream_);
        }
    }

    Input& file_;
    ExpansionGuard guard_;
    std::vector<char> block_ = std::vector<char>(1 << 16);
    z_stream stream_{};
    bool between_members_ = false;
};

}  // namespace

void expand_gzip(Input& file, const ReadExpanded& read) {
    Gunzip gunzip(file);
    Input content([&](std::span<char> buffer) { return gunzip.read(buffer); }, file.name());
    read(content);
}

}  // namespace support::data

#else

void support::data::expand_gzip(Input& file, const ReadExpanded& /*read*/) {
    refuse_without_library(file, "a gzip file", "zlib1g-dev", "zlib");
}

#endif
