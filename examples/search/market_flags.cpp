#include <algorithm>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "search/commands.hpp"
#include "search/published.hpp"
#include "support/input_error.hpp"

namespace search_program {
namespace {

using support::flag;

constexpr int most_shops_shown = 10'000;

std::string sector_list() {
    std::string list;
    for (const Sector& sector : sectors) {
        list += fmt::format("{}{} {}", list.empty() ? "" : ", ", sector.naics, sector.name);
    }
    return list;
}

const Sector& sector_of(int naics) {
    const auto found = std::ranges::find(sectors, naics, &Sector::naics);
    if (found == sectors.end()) {
        throw support::InputError(fmt::format("the paper has no sector {}", naics));
    }
    return *found;
}

support::Flag sector_flag(MarketChoice& choice) {
    support::Flag preset =
        flag("sector", choice.sector,
             {"Take the defaults of q1, q2, nu, gamma and m from one of the paper's retail sectors",
              "", sector_list()});
    preset.placeholder = "NAICS";
    preset.assign = [&choice](std::string_view text) {
        const Sector& sector = sector_of(support::parse_count(text));
        const auto unless_typed = [&](const char* name, double& parameter, double value) {
            parameter = choice.typed.contains(name) ? parameter : value;
        };
        choice.sector = sector.naics;
        unless_typed("one-quote-share", choice.flagged.one_quote_share, sector.one_quote_share);
        unless_typed("two-quote-share", choice.flagged.two_quote_share, sector.two_quote_share);
        unless_typed("quote-decay", choice.flagged.quote_decay, sector.quote_decay);
        unless_typed("pareto-shape", choice.flagged.pareto_shape, sector.pareto_shape);
    };
    return preset;
}

support::Flags model_flags(search::Parameters& parameters) {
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

}  // namespace

search::Parameters MarketChoice::parameters() const {
    search::Parameters market = flagged;
    if (sector && !market.cutoff_markup && !market.fixed_cost_ratio && !market.fixed_cost) {
        market.cutoff_markup = sector_of(*sector).cutoff_markup;
    }
    return market;
}

support::Flags parameter_flags(MarketChoice& choice) {
    support::Flags flags = model_flags(choice.flagged);
    for (support::Flag& one : flags) {
        one.assign = [&choice, name = one.name, assign = one.assign](std::string_view text) {
            assign(text);
            choice.typed.insert(name);
        };
    }
    flags.insert(flags.begin(), sector_flag(choice));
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
        parameter_flags(settings.choice),
        option_flags(settings.options),
        {flag("ranks", settings.ranks,
              {"Shops to show, each as the fraction of shops that are less productive", "x",
               "up to 10000 numbers from 0 to below 1"}),
         flag("relative-productivity", settings.relative_productivity,
              {"Shops to show, each as the fraction of the highest unit cost that it saves; in "
               "place of --ranks",
               "1 - v", "up to 10000 numbers from 0 to below 1"}),
         support::skip_error_estimates(settings.options.estimate_errors)},
    });
}

void validate(const MarketSettings& settings) {
    using namespace priceq::checks;
    search::validate(settings.choice.parameters());
    search::validate(settings.options);
    const auto require_shops = [](const char* name, const std::vector<double>& shops) {
        require(name, shops.size(), at_least(0).at_most(most_shops_shown), "That is their number.");
        for (const double shop : shops) {
            require(name, shop, at_least(0).below(1));
        }
    };
    require_shops("ranks", settings.ranks);
    require_shops("relative_productivity", settings.relative_productivity);
}

std::vector<search::Rank> chosen_shops(const search::Solution& market,
                                       const MarketSettings& settings,
                                       const support::Context& context) {
    const bool by_rank = settings.relative_productivity.empty();
    if (!by_rank && context.given.contains("ranks")) {
        throw support::InputError(
            "--relative-productivity and --ranks both choose the shops. Give only one of them.");
    }
    const std::vector<double>& given = by_rank ? settings.ranks : settings.relative_productivity;
    std::vector<search::Rank> shops(given.size());
    std::ranges::transform(given, shops.begin(), [&](double shop) {
        return by_rank ? search::Rank{shop, 1 - shop} : market.rank_of(shop);
    });
    return shops;
}

}  // namespace search_program
