#include <nlohmann/json.hpp>

#include "support/output/formats.hpp"

namespace support {
namespace {

using Json = nlohmann::ordered_json;

struct JsonConverter {
    Json operator()(std::monostate /*none*/) const { return nullptr; }

    template <class Plain>
    Json operator()(const Plain& value) const {
        return value;
    }

    Json operator()(const List& list) const {
        Json array = Json::array();
        for (const Value& value : list) {
            array.push_back(std::visit(*this, value.content));
        }
        return array;
    }

    Json operator()(const Record& record) const {
        Json object = Json::object();
        for (std::size_t place = 0; place < record.keys.size(); ++place) {
            object[record.keys[place]] = std::visit(*this, record.values[place].content);
        }
        return object;
    }
};

}  // namespace

std::string to_json(const Record& record) {
    // A file's name need not be valid UTF-8.
    return JsonConverter{}(record).dump(-1, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace support
