#include "support/ranks.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <vector>

#include <boost/crc.hpp>
#include <fmt/format.h>

namespace support {
namespace {

// A message's first byte. Those of a finished rank go on with its status and its text.
constexpr char at_work = 'w';
constexpr char finished = 'f';
constexpr char interrupted = 'i';

bool is_at_work(const std::string& message) {
    return message.front() == at_work;
}

std::string checksum_of(const std::string& path) {
    std::ifstream file(path, std::ios::binary);
    boost::crc_32_type crc;
    std::vector<char> buffer(1 << 16);
    while (file.read(buffer.data(), std::ssize(buffer)).gcount() > 0) {
        crc.process_bytes(buffer.data(), file.gcount());
    }
    return fmt::format("a file with the checksum {:08x}", crc.checksum());
}

}  // namespace

priceq::study::Processes Ranks::processes() const {
    priceq::study::Processes watchful = launched_;
    watchful.all_gather = [gather = launched_.all_gather](const std::string& own) {
        std::vector<std::string> messages = gather(at_work + own);
        if (!std::ranges::all_of(messages, is_at_work)) {
            throw RankLeft();
        }
        for (std::string& message : messages) {
            message.erase(0, 1);
        }
        return messages;
    };
    return watchful;
}

Outcome Ranks::finish(const Outcome& own) const {
    if (launched_.size == 1) {
        return own;
    }
    const std::string head{own.interrupted ? interrupted : finished, static_cast<char>(own.status)};
    std::vector<std::string> messages;
    do {
        messages = launched_.all_gather(head + own.message);
    } while (std::ranges::any_of(messages, is_at_work));
    Outcome common;
    for (std::size_t rank = 0; rank < messages.size(); ++rank) {
        const std::string& message = messages[rank];
        if (const auto status = static_cast<ExitStatus>(message[1]); status != success) {
            return {status,
                    message.substr(2) + (rank > 0 ? fmt::format(" (on rank {})", rank) : "")};
        }
        if (message.front() == interrupted) {
            common = {invalid_input, "the ranks were given different commands. Give all the same."};
        }
    }
    return common;
}

priceq::study::Fingerprint settings_to_share(const Flags& flags) {
    priceq::study::Fingerprint settings;
    for (const Flag& flag : flags) {
        const std::string value = flag.current();
        std::error_code error;
        const bool is_file =
            flag.placeholder == "FILE" && std::filesystem::is_regular_file(value, error);
        settings[snake_case(flag.name)] = is_file ? checksum_of(value) : value;
    }
    return settings;
}

}  // namespace support
