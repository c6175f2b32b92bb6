#include "search/commands.hpp"

namespace search_program {

using support::flag;

support::Flags parameter_flags(search::Parameters& parameters) {
    using enum search::Productivity;
    support::Flags flags{
        flag("one-quote-share", parameters.one_quote_share,
             {"Fraction of buyers who see one price", "q1", "between 0 and 1"}),
        flag("two-quote-share", parameters.two_quote_share,
             {"Fraction of buyers who see two prices", "q2", "0 to 1 - q1"}),
        flag("quote-decay", parameters.quote_decay,
             {"Buyers with k + 1 quotes over those with k, from k = 3", "nu", "0 to below 1"}),
        flag("quote-probabilities", parameters.quote_probabilities,
             {"Fractions who see 1, 2, ... prices, in place of the three flags above", "",
              "up to 10000 numbers that sum to 1"}),
        support::choice("productivity", parameters.productivity,
                        {pareto, bounded_pareto, uniform, triangular, identical},
                        "Distribution of entrants' productivity"),
        flag("pareto-shape", parameters.pareto_shape,
             {"The larger, the more alike shops are", "gamma", "above 0"}),
        flag("min-productivity", parameters.min_productivity,
             {"Lowest draw", "zL", "between 0 and the cutoff productivity"}),
        flag("max-productivity", parameters.max_productivity,
             {"Highest draw; pareto has none", "zH", "above the cutoff productivity"}),
        flag("reservation-price", parameters.reservation_price,
             {"The most that a buyer pays", "P", "above 0"}),
        flag("common-cost", parameters.common_cost,
             {"Unit cost times productivity", "phi", "above 0"}),
        flag("cutoff-markup", parameters.cutoff_markup,
             {"Price over unit cost at a shop that breaks even; 1.5563 if no fixed cost is given",
              "m", "above 1"}),
        flag("fixed-cost-ratio", parameters.fixed_cost_ratio,
             {"Fixed cost over buyers per shop, in place of the cutoff markup", "delta",
              "between 0 and P q1"}),
        flag("fixed-cost", parameters.fixed_cost,
             {"Fixed cost as a constant, in place of the cutoff markup", "Psi", "above 0"}),
        flag("entry-cost", parameters.entry_cost,
             {"Price of one draw of productivity", "fe", "above 0"}),
        flag("households", parameters.households, {"Mass of buyers", "lambda", "above 0"}),
    };
    support::idle_if([&] { return !parameters.quote_probabilities.empty(); },
                     "with --quote-probabilities",
                     {"one-quote-share", "two-quote-share", "quote-decay"}, flags);
    support::idle_if(
        [&] {
            return parameters.productivity != pareto && parameters.productivity != bounded_pareto;
        },
        "unless --productivity is pareto or bounded-pareto", {"pareto-shape"}, flags);
    support::idle_if([&] { return parameters.productivity == pareto; },
                     "with --productivity pareto", {"max-productivity"}, flags);
    return flags;
}

support::Flags option_flags(search::Options& options) {
    return {flag("tolerance", options.tolerance,
                 {"Largest residual accepted; 1.8e-12 if unset", "", "between 0 and 1"}),
            flag("max-iterations", options.max_iterations,
                 {"Rounds of refining the integrals", "", "1 to 200"})};
}

support::Flags market_flags(MarketSettings& settings) {
    return support::join({
        parameter_flags(settings.parameters),
        option_flags(settings.options),
        {flag("ranks", settings.ranks,
              {"Shops to show, each as the fraction of shops that are less productive", "x",
               "up to 10000 numbers from 0 to below 1"})},
    });
}

void validate(const MarketSettings& settings) {
    using namespace priceq::detail;
    search::validate(settings.parameters);
    search::validate(settings.options);
    require("ranks", settings.ranks.size(), at_least(0).at_most(10'000), "That is their number.");
    for (const double rank : settings.ranks) {
        require("ranks", rank, at_least(0).below(1));
    }
}

}  // namespace search_program
