/// @file
/// The `sweep` and `calibrate` commands, written once over any model's flags.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "priceq/study/derivatives.hpp"
#include "priceq/study/named_values.hpp"

#include "support/program.hpp"

namespace support {

/// A model whose real-valued flags a study may vary.
struct StudiedModel {
    Flags flags{};  ///< They set what the study holds fixed.
    /// Throws priceq::InvalidParameter unless the model accepts these values of the varied flags.
    std::function<void(const priceq::study::NamedValues&)> validate{};
    /// A single solve at these values, with all its checks. Thread-safe.
    std::function<priceq::study::NamedValues(const priceq::study::NamedValues&)> solve{};
    /// The exact derivatives of that solve in the varied flags; empty if the model has none.
    std::function<priceq::study::Derivatives(const priceq::study::NamedValues&)> derivatives{};
};

/// The numbers among the quantities, and under `warnings` how many warnings the solve gave.
[[nodiscard]] priceq::study::NamedValues scalar_results(const Quantities& quantities,
                                                        const priceq::Diagnostics& diagnostics);

/// Adapts a command's settings, for which `validate(settings)` must exist.
/// @param differentiate if given, the exact derivatives of `solve` in the parameters named.
template <class Settings>
[[nodiscard]] StudiedModel studied(
    Flags (*flags)(Settings&), priceq::study::NamedValues (*solve)(const Settings&),
    priceq::study::Derivatives (*differentiate)(const Settings&,
                                                const std::vector<std::string>&) = nullptr) {
    const auto fixed = std::make_shared<Settings>();
    const auto at = [fixed, flags](const priceq::study::NamedValues& point) {
        Settings settings = *fixed;
        const Flags bound = flags(settings);
        for (std::size_t place = 0; place < point.names.size(); ++place) {
            find_flag(bound, point.names[place])->set_number(point.values[place]);
        }
        return settings;
    };
    StudiedModel model{
        flags(*fixed), [at](const priceq::study::NamedValues& point) { validate(at(point)); },
        [at, solve](const priceq::study::NamedValues& point) { return solve(at(point)); }};
    if (differentiate != nullptr) {
        model.derivatives = [at, differentiate](const priceq::study::NamedValues& point) {
            return differentiate(at(point), point.names);
        };
    }
    return model;
}

struct SweepDefaults {
    std::string vary{};  ///< As typed: "entry-cost=0.1:1,separation-rate=0.02:0.3".
    int draws = 1024;
    int bins = 50;
    std::vector<std::string> drawn{};  ///< The results in the figure and the printed table.
};

[[nodiscard]] Command sweep_command(StudiedModel model, SweepDefaults defaults);

struct CalibrateDefaults {
    std::string vary{};
    std::string target{};  ///< As typed: "entry_rate=0.09,mean_size=3".
    /// The model's own warnings, from the varied parameters and the targets, both in snake_case.
    std::function<std::vector<std::string>(const std::vector<std::string>& varied,
                                           const std::vector<std::string>& targets)>
        warnings{};
};

[[nodiscard]] Command calibrate_command(StudiedModel model, CalibrateDefaults defaults);

}  // namespace support
