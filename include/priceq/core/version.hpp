/// @file
/// Which release these headers are.
#pragma once

#include <string_view>

/// Five models of how firms set prices, and the tools that they share.
namespace priceq {

/// Major, minor and patch numbers. CMake reads the package's version from this line.
inline constexpr std::string_view version = "0.2.0";

}  // namespace priceq
