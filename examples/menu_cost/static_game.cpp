#include "menu_cost/extensions.hpp"

namespace menu_cost_program {
namespace {

struct StaticGameSettings {
    menu_cost::Parameters parameters{};
    double initial_markup = 1.3;
};

support::Flags static_game_flags(StaticGameSettings& settings) {
    return support::join(
        {{support::flag("initial-markup", settings.initial_markup,
                        {"Where both firms start", "p", "above 1"}),
          support::flag("max-menu-cost", settings.parameters.max_menu_cost,
                        {"The cost of changing a price, here known, in wages", "xi", "above 0"}),
          support::flag("adjustment-probability", settings.parameters.adjustment_probability,
                        {"For the Calvo reset, the rival's chance to reprice", "alpha", "(0, 1]"})},
         without(economy_flags(settings.parameters),
                 {"firms", "max-menu-cost", "adjustment-probability"})});
}

support::Report run_static_game(const StaticGameSettings& settings,
                                const support::Context& context) {
    const menu_cost::StaticGame game =
        menu_cost::static_game(settings.parameters, settings.initial_markup);
    support::Report report;
    report.add_summary(
        "static_game", "One period, from a common markup",
        {{"frictionless_markup", "Markup with flexible prices", game.frictionless_markup},
         {"best_response", "Best markup against a rival who stays", game.best_response},
         {"undercutting_gain", "Gain from moving there alone (wages)", game.undercutting_gain},
         {"following_gain", "Gain from following a rival to the flexible markup (wages)",
          game.following_gain},
         {"calvo_reset_markup", "Reset markup under Calvo", game.calvo_reset_markup},
         {"both_keep_is_equilibrium", "Both keeping their price is an equilibrium",
          game.both_keep_is_equilibrium},
         {"both_change_is_equilibrium", "Both changing it is an equilibrium",
          game.both_change_is_equilibrium}});
    if (!context.out.empty()) {
        report.figures = profit_figures(settings.parameters, settings.initial_markup);
    }
    report.add_diagnostics(game.diagnostics);
    return report;
}

}  // namespace

support::Command static_game_command() {
    return support::make_command("static-game",
                                 "In a single period, can a menu cost hold both prices up?",
                                 static_game_flags, run_static_game);
}

}  // namespace menu_cost_program
