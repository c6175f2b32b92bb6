#include <string>

#include "calvo/commands.hpp"

namespace calvo_program {

using support::flag;

support::Flag firms_flag(calvo::Parameters& parameters, const char* range) {
    return flag("firms", parameters.firms, {"Firms in a sector", "n", range});
}

support::Flags elasticity_flags(calvo::Parameters& parameters) {
    return {
        flag("within-elasticity", parameters.within_elasticity,
             {"Substitution between firms", "eta", "above 1 and omega; demand must be elastic"}),
        flag("across-elasticity", parameters.across_elasticity,
             {"Substitution between sectors", "omega", "above 0"})};
}

support::Flag superelasticity_flag(calvo::Parameters& parameters) {
    return flag("superelasticity", parameters.superelasticity,
                {"Curvature of demand; 0 is CES", "theta", "0 or more"});
}

support::Flags rate_flags(calvo::Parameters& parameters) {
    return {flag("reset-rate", parameters.reset_rate,
                 {"A firm's price changes per year", "lambda", "1e-100 to 1e100"}),
            flag("discount-rate", parameters.discount_rate,
                 {"Discount rate, a fraction per year", "rho", "0 or more"})};
}

support::Flags demand_and_rate_flags(calvo::Parameters& parameters) {
    return support::join(
        {elasticity_flags(parameters), {superelasticity_flag(parameters)}, rate_flags(parameters)});
}

support::Flag returns_flag(calvo::Parameters& parameters) {
    return flag("returns-to-scale", parameters.returns_to_scale,
                {"Output is labour to this power", "a", "(0, 1]"});
}

support::Flags date_flags(double& horizon, int& steps) {
    return {flag("horizon", horizon, {"Years reported", "", "(0, 1e100]"}),
            flag("steps", steps, {"Intervals up to the horizon", "", "1 to 100000"})};
}

support::Flags error_flags(calvo::Options& options) {
    return {support::skip_error_estimates(options.estimate_errors)};
}

support::Flags limit_flags(calvo::Options& options, const char* default_tolerance) {
    return {flag("tolerance", options.tolerance,
                 {std::string("Largest residual accepted; ") + default_tolerance + " if unset", "",
                  "(0, 1)"}),
            flag("max-iterations", options.max_iterations, {"Steps allowed", "", "1 to 1000000"})};
}

support::Flags method_flags(calvo::Options& options) {
    return support::join(
        {{support::choice("method", options.method,
                          {calvo::Method::polynomial, calvo::Method::envelope},
                          "The first root of a polynomial, or a scan of the paper's equations")},
         limit_flags(options)});
}

}  // namespace calvo_program
