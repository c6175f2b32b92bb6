/// @file
/// Finished draws, as a study hands them to its sink.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "priceq/core/diagnostics.hpp"
#include "priceq/core/errors.hpp"

namespace priceq::study {

/// One evaluation of a model.
struct Draw {
    std::int64_t index = 0;           ///< Its place in the study.
    Status status = Status::not_run;  ///< How it ended.
    std::vector<double> results{};    ///< Empty unless the draw converged.
    std::string reason{};             ///< Why it did not.
};

/// The draws finished in some stretch of time, in no particular order.
struct Block {
    std::vector<std::string> result_names{};  ///< Empty if no draw in the block converged.
    std::vector<Draw> draws{};                ///< Those without an answer too.
};

}  // namespace priceq::study
