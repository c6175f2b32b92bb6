/// @file
/// Catch2, version 2 or 3, and the few helpers that every test uses.
#pragma once

#include <cmath>
#include <string>

#if __has_include(<catch2/catch_test_macros.hpp>)
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>
#include <catch2/generators/catch_generators_range.hpp>
#include <catch2/matchers/catch_matchers_floating_point.hpp>
#include <catch2/matchers/catch_matchers_string.hpp>
#else
#include <catch2/catch.hpp>
#endif

#include "priceq/core/errors.hpp"
#include "priceq/core/random.hpp"

namespace testing {

/// For CHECK_THAT: within `absolute + relative * |expected|`.
inline auto near(double expected, double relative, double absolute = 0) {
    return Catch::Matchers::WithinAbs(expected, absolute + relative * std::abs(expected));
}

/// The parameter that a call refuses, or an empty string if it refuses none.
template <class Call>
std::string refused_parameter(const Call& call) {
    try {
        static_cast<void>(call());
    } catch (const priceq::InvalidParameter& error) {
        return error.parameter();
    }
    return {};
}

/// A draw whose logarithm is uniform, for properties that must hold over many magnitudes.
inline double log_uniform(priceq::RandomStream& random, double low, double high) {
    return std::exp(random.uniform(std::log(low), std::log(high)));
}

}  // namespace testing
