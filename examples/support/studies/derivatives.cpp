#include "support/studies/derivatives.hpp"

#include <string>
#include <utility>
#include <vector>

namespace support {

Flag derivatives_flag(bool& wanted) {
    return flag("derivatives", wanted,
                {"Also give the exact derivative of each result in each parameter"});
}

void add_derivatives(Report& report, const priceq::study::Derivatives& derivatives) {
    const std::vector<std::string>& results = derivatives.results.names;
    const std::vector<std::string>& parameters = derivatives.parameters.names;
    Table table{"derivatives",
                "Change in each result per unit of each parameter",
                {{"result", "", List(results.begin(), results.end())}}};
    Record by_result;
    for (Eigen::Index j = 0; j < derivatives.jacobian.cols(); ++j) {
        // Adding zero turns -0 into 0.
        const Eigen::VectorXd slopes = derivatives.jacobian.col(j).array() + 0.0;
        table.columns.push_back({parameters[j], kebab_case(parameters[j]), numbers(slopes), 4});
        for (Eigen::Index i = 0; i < slopes.size(); ++i) {
            by_result.set_nested(results[i] + "." + parameters[j], slopes[i]);
        }
    }
    report.json.set("derivatives", std::move(by_result));
    report.tables.push_back(std::move(table));
}

}  // namespace support
