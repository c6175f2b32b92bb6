/// @file
/// A model with known results, a region without an equilibrium and one where its solver fails.
#pragma once

#include <vector>

#include "priceq/study.hpp"

namespace testing {

inline const std::vector<priceq::study::Range> toy_box{{"a", 0, 1}, {"b", 2, 4}};

inline priceq::study::NamedValues toy_model(const priceq::study::NamedValues& at) {
    if (at["a"] < 0.125) {
        throw priceq::SolveError({.status = priceq::Status::no_equilibrium, .reason = "Too low."});
    }
    if (at["a"] >= 0.9375) {
        throw priceq::SolveError({.status = priceq::Status::iteration_limit,
                                  .reason = priceq::detail::message("Stuck at ", at["b"])});
    }
    return {{"sum", at["a"] + at["b"]}, {"twice_a", 2 * at["a"]}};
}

/// All that a sweep holds, in a form in which NaN equals NaN.
inline std::string bytes_of(const priceq::study::Sweep& sweep) {
    std::string bytes;
    priceq::study::detail::replay(sweep, [&](const priceq::study::Block& block) {
        bytes += priceq::study::detail::encode(block);
    });
    return bytes;
}

}  // namespace testing
