#include "support/studies/design.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "priceq/study/checkpoint_file.hpp"

#include "support/flags/messages.hpp"
#include "support/input_error.hpp"

namespace support {
namespace {

namespace study = priceq::study;

void require_real_flag(const std::string& name, const Flags& flags) {
    if (const Flag* const flag = find_flag(flags, name); flag != nullptr && flag->set_number) {
        return;
    }
    std::vector<std::string> allowed;
    for (const Flag& flag : flags) {
        if (flag.set_number) {
            allowed.push_back(flag.name);
        }
    }
    throw InputError(fmt::format("--vary: '{}' is not a parameter that can vary. Allowed: {}.",
                                 kebab_case(name), fmt::join(allowed, ", ")));
}

/// Valid sets are convex, or nearly so: a box whose corners are valid holds no surprises.
void validate_corners(const StudiedModel& model, const std::vector<study::Range>& ranges) {
    for (std::uint64_t corner = 0; corner >> ranges.size() == 0; ++corner) {
        study::NamedValues point;
        for (std::size_t place = 0; place < ranges.size(); ++place) {
            point.add(ranges[place].name,
                      ranges[place].at(static_cast<double>((corner >> place) & 1)));
        }
        model.validate(point);
    }
}

}  // namespace

study::NamedValues scalar_results(const Quantities& quantities,
                                  const priceq::Diagnostics& diagnostics) {
    study::NamedValues results;
    for (const auto& [key, label, value] : quantities) {
        if (const auto* const number = std::get_if<double>(&value.content)) {
            results.add(key, *number);
        } else if (const auto* const count = std::get_if<std::int64_t>(&value.content)) {
            results.add(key, static_cast<double>(*count));
        } else if (std::holds_alternative<std::monostate>(value.content)) {
            results.add(key, priceq::not_a_number());
        }
    }
    results.add(warnings_result, static_cast<double>(diagnostics.warnings.size()));
    return results;
}

std::vector<std::pair<std::string, std::string>> assignments(const std::string& text,
                                                             const std::string& flag_name,
                                                             const std::string& form) {
    std::vector<std::pair<std::string, std::string>> pairs;
    for (const std::string_view item : split(text, ',')) {
        const std::vector<std::string_view> sides = split(item, '=');
        if (sides.size() != 2) {
            throw InputError(
                fmt::format("--{}: '{}' is not of the form {}.", flag_name, item, form));
        }
        pairs.emplace_back(snake_case(sides[0]), sides[1]);
    }
    return pairs;
}

study::Range parse_range(const std::string& name, const std::string& text) {
    try {
        const std::vector<std::string_view> ends = split(text, ':');
        if (ends.size() != 2) {
            throw InputError(fmt::format("'{}' is not of the form low:high", text));
        }
        return {name, parse_number(ends[0]), parse_number(ends[1])};
    } catch (const InputError& error) {
        throw InputError(
            fmt::format("--vary: the range of {}: {}.", kebab_case(name), error.what()));
    }
}

study::Fingerprint settings_of(const Flags& flags) {
    study::Fingerprint settings;
    for (const Flag& flag : flags) {
        settings[snake_case(flag.name)] = flag.current();
    }
    return settings;
}

std::filesystem::path checkpoint_path(const Context& context) {
    return std::filesystem::path(context.out) / "checkpoint.bin";
}

Flags Design::flags() {
    return join(
        {{flag("vary", vary, {"The parameters to vary", "", "flag=low:high, separated by commas"}),
          flag("draws", options.draws,
               {"Sobol points", "", fmt::format("1 to {}", study::draw_limit)}),
          flag("scramble", options.scramble, {"Randomise the points, keeping them evenly spread"}),
          flag("seed", options.seed, {"Seed of the scrambling", "", "0 to 2^64 - 1"}),
          flag("resume", resume, {"Finish the interrupted run in the --out folder"})},
         model.flags});
}

std::vector<study::Range> Design::checked_ranges(const Context& context) const {
    std::vector<study::Range> ranges;
    for (const auto& [name, text] : assignments(vary, "vary", "flag=low:high")) {
        require_real_flag(name, model.flags);
        ranges.push_back(parse_range(name, text));
        if (context.given.contains(kebab_case(name))) {
            throw InputError(fmt::format("--{} is both set and varied (--vary {}). Choose one.",
                                         kebab_case(name), vary));
        }
    }
    try {
        study::validate(ranges);
        validate_corners(model, ranges);
    } catch (const priceq::InvalidParameter& error) {
        throw InputError(
            fmt::format("with --vary {}, {}", vary, naming_flags(error.what(), model.flags)));
    }
    study::validate(options);
    return ranges;
}

std::unique_ptr<study::Sink> Design::checkpoint(const Context& context, const Flags& own) const {
    if (context.out.empty()) {
        if (resume) {
            throw InputError("--resume needs --out, naming the folder of the interrupted run.");
        }
        return nullptr;
    }
    study::Fingerprint settings = settings_of(join({model.flags, own}));
    settings["command"] = context.command;
    return std::make_unique<study::CheckpointFile>(
        checkpoint_path(context), settings,
        resume ? study::IfExists::resume : study::IfExists::refuse, defaults);
}

}  // namespace support
