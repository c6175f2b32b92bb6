/// @file
/// Bad input that only an executable can receive: a malformed flag, a faulty file.
#pragma once

#include <stdexcept>

namespace support {

/// Ends the program with status 2. The message is printed as it is, so it may quote a user's text.
class InputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

}  // namespace support
