#include "support/studies/statics_command.hpp"

#include <algorithm>
#include <iterator>
#include <map>
#include <mutex>
#include <numeric>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/flags/messages.hpp"
#include "support/input_error.hpp"
#include "support/output/keys.hpp"
#include "support/studies/design.hpp"
#include "support/studies/statics_report.hpp"

namespace support {
namespace {

namespace study = priceq::study;

constexpr int every_count_up_to = 100;  // Without --points, a short range of counts is run whole.
constexpr const char* skip_estimates = "skip-error-estimates";

struct StaticsSettings {
    Command target{};
    std::string vary{};
    std::optional<int> points{};
    std::string by{};
    std::string show{};
    std::string against{};
    Appearance appearance{};
    std::map<std::string, std::string> held{};  ///< The target's flags that were given, as typed.

    Flags own_flags() {
        return {
            flag("vary", vary, {"The flag to vary", "", "flag=low:high"}),
            flag("points", points,
                 {"Points on the line; by default 21, or every integer in a short range of counts",
                  "", fmt::format("2 to {}", study::statics_limit)}),
            flag("by", by, {"Another flag, with a line for each value", "", "flag=a,b,c"}),
            flag("show", show, {"Keys of the command's JSON, as in firms.0.markup", "", "key,key"}),
            flag("against", against, {"A key for the horizontal axis, in place of the flag"}),
            flag("title", appearance.title, {"The figure's title"}),
            flag("x-label", appearance.x_label, {"The horizontal axis's label"}),
            flag("y-label", appearance.y_label,
                 {"The vertical axis's label, or one for each key between semicolons. Keys with "
                  "the same label share a panel"}),
            flag("legend", appearance.legend, {"A name for each key that shares a panel"}),
            flag("log-x", appearance.log_x,
                 {"A logarithmic horizontal axis; without --against, points at equal ratios"}),
            flag("log-y", appearance.log_y, {"Logarithmic vertical axes"})};
    }

    /// The target's flags, which also note what they were given, for each point to repeat.
    Flags passed_flags() {
        Flags flags = target.flags;
        for (Flag& flag : flags) {
            flag.assign = [this, name = flag.name, assign = flag.assign](std::string_view text) {
                assign(text);
                held[name] = text;
            };
            flag.idle = nullptr;  // That may differ from point to point.
        }
        return flags;
    }
};

/// One run of `statics`.
class StaticsRun {
public:
    StaticsRun(const StaticsSettings& settings, const Context& context)
        : settings_(settings), context_(context) {
        read_line();
        read_cases();
        read_keys();
    }

    Report run() {
        const std::vector<double> points = study::points_on(range_, options_);
        refuse_invalid_ends(points);
        curves_.results = study::statics(
            [&](const study::NamedValues& at) { return results_at(at); }, range_, options_);
        if (curves_.results.result_names.empty()) {
            refuse_without_answer();
        }
        refuse_unknown_keys();
        Report report = statics_report(curves_, settings_.appearance, settings_.target.flags);
        if (!warnings_.empty()) {
            const auto& [place, warning] = *warnings_.begin();
            report.warnings.push_back(
                fmt::format("{} points gave warnings. At {}: {}", warnings_.size(),
                            curves_.place(place.first, place.second), warning));
        }
        return report;
    }

private:
    using Place = std::pair<std::size_t, double>;  // The line, and the varied flag's value.

    /// The target's flag that `--vary` or `--by` names, and the text after the equals sign.
    std::pair<const Flag*, std::string> named_flag(const std::string& own, const std::string& text,
                                                   const std::string& form) const {
        const std::size_t equals = text.find('=');
        if (equals == std::string::npos) {
            throw InputError(fmt::format("--{}: '{}' is not of the form {}.", own, text, form));
        }
        const std::string name = kebab_case(trimmed(text.substr(0, equals)));
        const Flag* const flag = find_flag(settings_.target.flags, name);
        if (flag == nullptr) {
            std::vector<std::string> names;
            std::ranges::transform(settings_.target.flags, std::back_inserter(names), &Flag::name);
            throw InputError(fmt::format("--{}: {} has no flag '{}'. The nearest are {}.", own,
                                         settings_.target.name, name,
                                         fmt::join(nearest_names(name, names), ", ")));
        }
        if (settings_.held.contains(name) || name == curves_.varied) {
            throw InputError(
                fmt::format("--{} is both set and varied (--{} {}). Choose one.", name, own, text));
        }
        return {flag, text.substr(equals + 1)};
    }

    void read_line() {
        if (settings_.vary.empty()) {
            throw InputError("statics needs --vary FLAG=LOW:HIGH and --show KEY.");
        }
        const auto [flag, ends] = named_flag("vary", settings_.vary, "flag=low:high");
        options_.integers = flag->placeholder == "COUNT" || flag->placeholder == "INTEGER";
        if (!options_.integers && !flag->set_number && flag->placeholder != "LIST") {
            throw InputError(fmt::format("--vary: --{} is not a number. Use --by.", flag->name));
        }
        range_ = parse_range(snake_case(flag->name), ends);
        const double counts = range_.high - range_.low + 1;
        if (options_.integers && counts >= 2 && counts <= every_count_up_to) {
            options_.points = static_cast<int>(counts);
        } else if (settings_.appearance.log_x && settings_.against.empty()) {
            options_.spacing = study::Spacing::logarithmic;
        }
        options_.points = settings_.points.value_or(options_.points);
        // Results are collected here, so MPI ranks do not share the points.
        options_.execution = {context_.threads, {}, context_.execution.on_progress};
        curves_.varied = flag->name;
        curves_.labels["--" + flag->name] =
            flag->help.meaning.substr(0, flag->help.meaning.find_first_of(";:"));
    }

    void read_cases() {
        curves_.cases = {""};
        options_.by = {"line", {0}};
        if (settings_.by.empty()) {
            return;
        }
        const auto [flag, values] = named_flag("by", settings_.by, "flag=a,b,c");
        const std::vector<std::string_view> cases = split(values, ',');
        curves_.by = flag->name;
        curves_.cases.assign(cases.begin(), cases.end());
        options_.by.values.resize(cases.size());
        std::iota(options_.by.values.begin(), options_.by.values.end(), 0.0);
    }

    void read_keys() {
        const std::vector<std::string_view> shown = split(settings_.show, ',');
        if (std::ranges::count(shown, "") > 0) {
            throw InputError("--show needs keys of the command's JSON, separated by commas.");
        }
        curves_.shown.assign(shown.begin(), shown.end());
        curves_.against = settings_.against;
        keys_.insert(shown.begin(), shown.end());
        if (!curves_.against.empty()) {
            keys_.insert(curves_.against);
        }
        static_cast<void>(labels_in(settings_.appearance.y_label, "y-label", shown.size()));
        static_cast<void>(labels_in(settings_.appearance.legend, "legend", shown.size()));
    }

    /// The flags at one point, as a user would type them.
    [[nodiscard]] std::map<std::string, std::string> typed_at(const Place& place) const {
        std::map<std::string, std::string> typed = settings_.held;
        typed[curves_.varied] = fmt::format("{}", place.second);
        if (!curves_.by.empty()) {
            typed[curves_.by] = curves_.cases[place.first];
        }
        return typed;
    }

    [[nodiscard]] Command command_at(const Place& place) const {
        std::map<std::string, std::string> typed = typed_at(place);
        if (std::ranges::none_of(
                keys_, [](const auto& key) { return key.find("error.") != std::string::npos; })) {
            typed.emplace(skip_estimates, "true");
        }
        Command command = settings_.target.fresh();
        for (const Flag& flag : command.flags) {
            try {
                if (typed.contains(flag.name)) {
                    flag.assign(typed.at(flag.name));
                }
            } catch (const InputError& error) {
                throw InputError(fmt::format("--{}: {}.", flag.name, error.what()));
            }
        }
        if (command.validate) {
            command.validate();
        }
        return command;
    }

    /// As in a sweep, a line that leaves the model's ranges is bad input, and no gap.
    void refuse_invalid_ends(const std::vector<double>& points) const {
        for (std::size_t line = 0; line < curves_.cases.size(); ++line) {
            for (const double end : {points.front(), points.back()}) {
                try {
                    static_cast<void>(command_at({line, end}));
                } catch (const priceq::InvalidParameter& error) {
                    throw InputError(
                        fmt::format("with --vary {}, {}", settings_.vary,
                                    naming_flags(error.what(), settings_.target.flags)));
                }
            }
        }
    }

    study::NamedValues results_at(const study::NamedValues& at) {
        const Place place{static_cast<std::size_t>(at.values[1]), at.values[0]};
        Context context{
            .command = context_.command, .threads = 1, .json = true, .execution = {.threads = 1}};
        for (const auto& [name, text] : typed_at(place)) {
            context.given.insert(name);
        }
        const Report report = command_at(place).run(context);
        if (!report.failure.empty()) {
            throw priceq::SolveError(
                {.status = priceq::Status::not_certified, .reason = report.failure});
        }
        study::NamedValues results;
        const std::scoped_lock lock(mutex_);
        for (const std::string& key : keys_) {
            const std::optional<double> number = number_at(report.json, key);
            results.add(key, number.value_or(priceq::not_a_number()));
            if (!number) {
                const std::vector<std::string> known = keys_of(report.json);
                known_keys_.insert(known.begin(), known.end());
            } else if (!labelled_at_.contains(key) || place < labelled_at_.at(key)) {
                labelled_at_[key] = place;  // The first point's label, whichever thread is first.
                curves_.labels[key] = label_of(report, key);
            }
        }
        if (!report.warnings.empty()) {
            warnings_[place] = report.warnings.front();
        }
        return results;
    }

    [[noreturn]] void refuse_without_answer() const {
        const study::Gap& first = curves_.results.gaps.front();
        const std::string reason = fmt::format("No point has an answer. At {}: {}",
                                               curves_.place(0, range_.low), first.reason);
        if (first.status == priceq::Status::invalid_parameter) {
            throw InputError(naming_flags(reason, settings_.target.flags));
        }
        throw priceq::SolveError({.status = first.status, .reason = reason});
    }

    /// Some results exist only at some points, so a key is unknown only if no point had it.
    void refuse_unknown_keys() const {
        for (const std::string& key : keys_) {
            if (!labelled_at_.contains(key)) {
                throw InputError(fmt::format(
                    "--{}: {} has no number under the key '{}'. The nearest keys are {}.",
                    key == curves_.against ? "against" : "show", settings_.target.name, key,
                    fmt::join(nearest_names(key, {known_keys_.begin(), known_keys_.end()}), ", ")));
            }
        }
    }

    const StaticsSettings& settings_;
    const Context& context_;
    study::Range range_;
    study::StaticsOptions options_;
    std::set<std::string> keys_;
    std::mutex mutex_;  // guards the members below while the points run
    Curves curves_;
    std::set<std::string> known_keys_;
    std::map<std::string, Place> labelled_at_;
    std::map<Place, std::string> warnings_;
};

Command statics_command(const Command& target) {
    const auto settings = std::make_shared<StaticsSettings>(StaticsSettings{target});
    Command command{
        .name = "statics",
        .summary =
            "Run a command along a line of one flag, and draw some of its results: statics "
            "[COMMAND] --vary FLAG=LOW:HIGH --show KEY. COMMAND is equilibrium by default.",
        .flags = settings->own_flags(),
        .run = [settings](const Context& context) { return StaticsRun(*settings, context).run(); }};
    std::string refusal;
    for (Flag& flag : settings->passed_flags()) {
        if (find_flag(command.flags, flag.name) == nullptr) {
            command.flags.push_back(std::move(flag));
        } else if (refusal.empty()) {
            refusal = fmt::format("statics cannot run {}, which has its own --{}.", target.name,
                                  flag.name);
        }
    }
    if (refusal.empty() && !target.fresh) {
        refusal = fmt::format("statics cannot run {}, which is a study itself.", target.name);
    }
    command.validate = [refusal] {
        if (!refusal.empty()) {
            throw InputError(refusal);
        }
    };
    return command;
}

/// The first argument from `first` on that names a command, and is not the value of a flag.
Arguments::iterator command_among(const Program& program, Arguments::iterator first,
                                  Arguments::iterator last) {
    const auto is_toggle = [&](const std::string& argument) {
        return argument == "--json" ||
               std::ranges::any_of(program.commands, [&](const Command& command) {
                   const Flag* const flag = find_flag(command.flags, argument.substr(2));
                   return flag != nullptr && flag->form == Flag::Form::toggle;
               });
    };
    for (; first != last; ++first) {
        if (std::ranges::count(program.commands, *first, &Command::name) > 0) {
            break;
        }
        const bool takes_next =
            first->starts_with("--") && first->find('=') == std::string::npos && !is_toggle(*first);
        first += takes_next && first + 1 != last ? 1 : 0;
    }
    return first;
}

}  // namespace

Program with_statics(Program program, Arguments& arguments) {
    const auto statics_of = [&](const std::string& name) {
        return statics_command(*std::ranges::find(program.commands, name, &Command::name));
    };
    program.commands.push_back(statics_of("equilibrium"));
    const auto asked = command_among(program, arguments.begin(), arguments.end());
    if (asked != arguments.end() && *asked == "statics") {
        const auto target = command_among(program, asked + 1, arguments.end());
        if (target != arguments.end()) {
            program.commands.back() = statics_of(*target);
            arguments.erase(target);
        }
    }
    return program;
}

}  // namespace support
