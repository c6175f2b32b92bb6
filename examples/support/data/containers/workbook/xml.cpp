#include "support/data/containers/workbook/xml.hpp"

#include "support/data/containers/formats.hpp"

namespace support::data {
namespace {

std::string_view local_name(std::string_view name) {
    return name.substr(name.find(':') + 1);  // Without a colon this starts at zero.
}

}  // namespace

std::string_view XmlAttributes::operator[](std::string_view name) const {
    for (const char** pair = pairs_; *pair != nullptr; pair += 2) {
        if (local_name(pair[0]) == name) {
            return pair[1];
        }
    }
    return {};
}

}  // namespace support::data

#ifdef PRICEQ_HAS_EXPAT

#include <memory>
#include <new>
#include <vector>

#include <expat.h>

namespace support::data {
namespace {

struct XmlReading {
    const Input& document;
    XmlHandler& handler;
    XML_Parser parser;
    CallbackGuard callbacks{};

    template <class Step>
    static void handle(void* context, const Step& step) {
        auto& self = *static_cast<XmlReading*>(context);
        if (self.handler.finished() || !self.callbacks.run([&] { step(self); })) {
            XML_StopParser(self.parser, XML_FALSE);
        }
    }

    void attach() {
        XML_SetUserData(parser, this);
        XML_SetStartElementHandler(parser, [](void* context, const char* name, const char** pairs) {
            handle(context, [&](XmlReading& self) {
                self.handler.open(local_name(name), XmlAttributes(pairs));
            });
        });
        XML_SetEndElementHandler(parser, [](void* context, const char* name) {
            handle(context, [&](XmlReading& self) { self.handler.close(local_name(name)); });
        });
        XML_SetCharacterDataHandler(parser, [](void* context, const char* text, int length) {
            handle(context, [&](XmlReading& self) {
                self.handler.text({text, static_cast<std::size_t>(length)});
            });
        });
        // No workbook has one, and its entities could expand without limit.
        XML_SetStartDoctypeDeclHandler(
            parser, [](void* context, const char*, const char*, const char*, int) {
                handle(context, [](XmlReading& self) {
                    self.document.refuse_damaged("its XML declares a document type");
                });
            });
    }
};

}  // namespace

void read_xml(Input& document, XmlHandler& handler) {
    const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser(XML_ParserCreate(nullptr),
                                                                         XML_ParserFree);
    if (!parser) {
        throw std::bad_alloc();
    }
    XmlReading reading{document, handler, parser.get()};
    reading.attach();
    std::vector<char> block(1 << 18);
    for (bool last = false; !last && !handler.finished();) {
        const std::size_t size = document.read(block);
        last = size < block.size();
        const XML_Status status =
            XML_Parse(parser.get(), block.data(), static_cast<int>(size), last ? 1 : 0);
        reading.callbacks.rethrow();
        if (status != XML_STATUS_OK && !handler.finished()) {
            document.refuse_damaged(XML_ErrorString(XML_GetErrorCode(parser.get())));
        }
    }
}

}  // namespace support::data

#else

void support::data::read_xml(Input& document, XmlHandler& /*handler*/) {
    refuse_without_library(document, "an Excel workbook", "libexpat1-dev", "expat");
}

#endif
