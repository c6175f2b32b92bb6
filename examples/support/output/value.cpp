#include "support/output/value.hpp"

#include <algorithm>

namespace support {

Record::Record() = default;

Record::Record(std::initializer_list<Entry> entries) {
    for (const auto& [key, value] : entries) {
        set(key, value);
    }
}

Record& Record::set(std::string key, Value value) {
    const auto found = std::find(keys.begin(), keys.end(), key);
    if (found == keys.end()) {
        keys.push_back(std::move(key));
        values.push_back(std::move(value));
    } else {
        values[found - keys.begin()] = std::move(value);
    }
    return *this;
}

Record& Record::set_nested(std::string_view path, Value value) {
    const std::size_t dot = path.find('.');
    const std::string key(path.substr(0, dot));
    if (dot == std::string_view::npos) {
        return set(key, std::move(value));
    }
    const auto place = static_cast<std::size_t>(std::ranges::find(keys, key) - keys.begin());
    if (place == keys.size() || !std::holds_alternative<Record>(values[place].content)) {
        set(key, Record{});
    }
    std::get<Record>(values[place].content).set_nested(path.substr(dot + 1), std::move(value));
    return *this;
}

}  // namespace support
