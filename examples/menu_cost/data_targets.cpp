#include "menu_cost/data_targets.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/input_error.hpp"

namespace menu_cost_program {

namespace menu_cost = priceq::menu_cost;

support::Flags data_target_flags(PriceFileSettings& data) {
    support::Flag path = support::flag(
        "data", data.path,
        {"Take the frequency and size from this file of prices, as price-stats finds them"});
    path.placeholder = "FILE";
    support::Flags flags = price_file_flags(data);
    for (support::Flag& flag : flags) {
        flag.idle = [&data] { return std::string(data.path.empty() ? "without --data" : ""); };
    }
    return support::join({{path}, flags});
}

menu_cost::Targets targets_from(const PriceFileSettings& data, menu_cost::Targets targets,
                                const support::Context& context, support::Report& report) {
    if (data.path.empty() && !context.given.contains("data")) {
        return targets;
    }
    validate(data);
    const PriceFile file(data, PriceUse::statistics, context);
    const menu_cost::PriceStatistics found = file.statistics();
    std::vector<std::string> warnings = file.warnings(found);
    const auto take = [&](const std::string& flag, double value, bool usable, double& target) {
        if (context.given.contains(flag)) {
            warnings.push_back(fmt::format("--{} replaces the file's {:.4g}.", flag, value));
        } else if (usable) {
            target = value;
        } else {
            warnings.insert(warnings.begin(),
                            fmt::format("{}: {} of {} pairs of prices changed, which gives no --{} "
                                        "that a model can meet.",
                                        data.path, found.changes, found.pairs, flag));
            throw support::InputError(fmt::format("{}", fmt::join(warnings, "\n")));
        }
    };
    take("target-frequency", found.frequency, found.changes > 0 && found.changes < found.pairs,
         targets.target_frequency);
    take("target-size", found.mean_absolute_change, found.changes > 0, targets.target_size);
    report.warnings.insert(report.warnings.end(), warnings.begin(), warnings.end());
    const support::Quantities quantities = file.summary(found);
    report.json.set("data", support::record_of(quantities));
    report.tables.push_back(support::table_of("data", "The data", quantities));
    return targets;
}

}  // namespace menu_cost_program
