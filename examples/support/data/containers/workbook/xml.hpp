/// @file
/// Reads XML as a stream of events, through expat. Names come without their namespace's prefix.
#pragma once

#include <string_view>

#include "support/data/containers/input.hpp"

namespace support::data {

class XmlAttributes {
public:
    /// @param pairs names and values in turn, and then a null.
    explicit XmlAttributes(const char** pairs) : pairs_(pairs) {}

    /// Empty if there is none of this name.
    [[nodiscard]] std::string_view operator[](std::string_view name) const;

private:
    const char** pairs_;
};

class XmlHandler {
public:
    virtual ~XmlHandler() = default;

    virtual void open(std::string_view name, const XmlAttributes& attributes) = 0;
    virtual void close(std::string_view /*name*/) {}
    /// One run of text may come in several pieces.
    virtual void text(std::string_view /*piece*/) {}
    /// Whether the rest of the document is of no interest.
    [[nodiscard]] virtual bool finished() const { return false; }
};

/// @throws InputError if the document is malformed, or whatever the handler throws
void read_xml(Input& document, XmlHandler& handler);

}  // namespace support::data
