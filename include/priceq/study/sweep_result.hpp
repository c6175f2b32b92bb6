/// @file
/// The draws of a sweep, column by column.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "priceq/core/number.hpp"
#include "priceq/study/named_values.hpp"
#include "priceq/study/range.hpp"
#include "priceq/study/sink.hpp"

namespace priceq::study {

/// The draws that ended without an answer in one way.
struct Failure {
    Status status = Status::not_run;  ///< How they ended.
    std::int64_t count = 0;           ///< How many did.
    std::int64_t first_draw = 0;      ///< The lowest of them.
    std::string reason{};             ///< What the model said at `first_draw`.
};

/// Every draw's parameters, status and results.
struct Sweep {
    std::vector<Range> ranges{};                    ///< The box.
    std::vector<std::string> result_names{};        ///< Empty if no draw was solved.
    std::vector<std::vector<double>> parameters{};  ///< [range][draw]
    std::vector<std::vector<double>> results{};     ///< [result][draw]; NaN unless solved.
    std::vector<Status> status{};                   ///< [draw]
    std::int64_t solved = 0;                        ///< Draws with an answer.
    std::int64_t no_equilibrium = 0;                ///< Draws at which the model has none.
    std::int64_t failed = 0;                        ///< Neither of the above.
    std::vector<Failure> failures{};                ///< By status, `no_equilibrium` included.
    /// Results that the model has gained since the sink stored some draws, in which they are NaN.
    std::vector<std::string> added_results{};

    /// The parameters of one draw, as the model received them.
    [[nodiscard]] NamedValues parameters_of(std::int64_t draw) const {
        NamedValues point;
        for (std::size_t place = 0; place < ranges.size(); ++place) {
            point.add(ranges[place].name, parameters[place][draw]);
        }
        return point;
    }

    /// One result over all draws. @throws InvalidParameter if there is no such result.
    [[nodiscard]] const std::vector<double>& result(std::string_view name) const {
        return results[detail::position_of(name, result_names)];
    }
};

}  // namespace priceq::study
