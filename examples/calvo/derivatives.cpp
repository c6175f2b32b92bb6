#include <string>
#include <vector>

#include "priceq/calvo/templates.hpp"
#include "priceq/study/autodiff.hpp"

#include "calvo/commands.hpp"
#include "calvo/equilibrium_results.hpp"

namespace calvo_program {

namespace study = priceq::study;

study::Derivatives equilibrium_derivatives(const SectorSettings& settings,
                                           const std::vector<std::string>& wanted,
                                           std::vector<std::string>& warnings) {
    const calvo::Parameters& sector = settings.parameters;
    calvo::Options options = settings.options;
    options.estimate_errors = false;
    const auto model = [&](const study::NamedDuals& at) {
        const calvo::BasicSolution<study::Dual> solution = calvo::solve<study::Dual>(
            {sector.firms, at["within_elasticity"], at["across_elasticity"], at["superelasticity"],
             at["reset_rate"], at["discount_rate"], at["returns_to_scale"]},
            options);
        warnings = solution.diagnostics.warnings;
        study::NamedDuals results;
        for (const Result<study::Dual>& result : equilibrium_results(solution)) {
            results.add(result.key, result.value);
        }
        return results;
    };
    return study::exact_derivatives(model,
                                    {{"within_elasticity", sector.within_elasticity},
                                     {"across_elasticity", sector.across_elasticity},
                                     {"superelasticity", sector.superelasticity},
                                     {"reset_rate", sector.reset_rate},
                                     {"discount_rate", sector.discount_rate},
                                     {"returns_to_scale", sector.returns_to_scale}},
                                    wanted);
}

}  // namespace calvo_program
