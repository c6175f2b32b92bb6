#include "support/value.hpp"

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

}  // namespace support
