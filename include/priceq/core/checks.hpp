/// @file
/// Range checks for your own parameters, in the words of the library's messages:
///
///     using namespace priceq::checks;
///     require("share", share, above(0).at_most(1));
#pragma once

#include "priceq/core/detail/checks.hpp"

/// `require` throws InvalidParameter unless a value lies in a range. A range starts from `above` or
/// `at_least`, and may go on with `.below` or `.at_most`.
namespace priceq::checks {

using detail::above;
using detail::at_least;
using detail::require;

}  // namespace priceq::checks
