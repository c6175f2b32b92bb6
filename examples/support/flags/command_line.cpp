#include "support/flags/command_line.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "priceq/core/version.hpp"

#include "support/input_error.hpp"
#include "support/output/formats.hpp"

namespace support {
namespace {

constexpr int help_indent = 36;

std::string help_text(const Flag& flag) {
    std::string text = flag.help.meaning;
    if (!flag.help.symbol.empty()) {
        text += fmt::format(" ({})", flag.help.symbol);
    }
    text += '.';
    if (!flag.help.range.empty()) {
        text += fmt::format(" Allowed: {}.", flag.help.range);
    }
    if (const std::string value = flag.current();
        flag.form == Flag::Form::with_value && !value.empty()) {
        text += fmt::format(" Default: {}.", value);
    }
    return wrapped(text, line_width - help_indent);
}

/// CLI11 only collects the text: the flags convert it, so that config files behave the same.
void declare(CLI::App& parser, const Flags& flags, const std::string& group, GivenValues& values) {
    for (const Flag& flag : flags) {
        const std::string help = help_text(flag);
        const auto keep = [&values, name = flag.name](const std::string& text) {
            values[name] = {text};
        };
        if (flag.form == Flag::Form::toggle) {
            parser.add_flag("--" + flag.name, help)->each(keep)->group(group);
        } else if (flag.form == Flag::Form::positional) {
            parser.add_option(flag.name, help)->each(keep)->required();
        } else {
            parser.add_option("--" + flag.name, help)
                ->each(keep)
                ->take_last()
                ->type_name(flag.placeholder)
                ->group(group);
        }
    }
}

[[noreturn]] void refuse_argument(const Program& program, const Command& command,
                                  const std::string& argument) {
    const bool is_overview = &command == &program.overview;
    const std::string caller = is_overview ? program.name : program.name + " " + command.name;
    std::vector<std::string> names;
    names.reserve(program.commands.size());
    for (const Command& known : program.commands) {
        names.push_back(known.name);
    }
    throw InputError(fmt::format(
        "'{}' is not an argument of {}. {}See {} --help.", argument, caller,
        is_overview ? fmt::format("The commands are {}. ", fmt::join(names, ", ")) : "", caller));
}

}  // namespace

std::optional<Invocation> read_command_line(const Program& program, const Flags& common,
                                            const Arguments& arguments) {
    Invocation invocation{&program.overview};
    CLI::App parser(wrapped(fmt::format("{}. {} After {}. With no command: {}", program.title,
                                        program.question, program.source, program.overview.summary),
                            line_width) +
                        "\n",
                    program.name);
    parser.get_formatter()->column_width(help_indent);
    parser.get_formatter()->label("SUBCOMMAND", "COMMAND");
    parser.footer(
        "Exit status: 0 success; 1 a file cannot be written; 2 invalid input or no "
        "equilibrium;\n3 no convergence.");
    parser.allow_extras()->require_subcommand(0, 1);
    const std::string version = fmt::format("{} {}", program.name, priceq::version);
    const auto declare_all = [&](CLI::App& target, const Command& command) {
        target.set_version_flag("--version", version);
        declare(target, command.flags, "Flags", invocation.values);
        declare(target, common, "Input and output", invocation.values);
    };
    declare_all(parser, program.overview);
    for (const Command& command : program.commands) {
        CLI::App* const target =
            parser.add_subcommand(command.name, wrapped(command.summary, line_width - help_indent));
        target->group("Commands")->callback([&] { invocation.command = &command; });
        declare_all(*target, command);
    }
    try {
        Arguments reversed(arguments.rbegin(), arguments.rend());  // As CLI11 takes them.
        parser.parse(reversed);
    } catch (const CLI::Success& request) {
        parser.exit(request);
        return std::nullopt;
    } catch (const CLI::ParseError& error) {
        throw InputError(fmt::format("{}. See {} --help.", error.what(), program.name));
    }
    for (const std::string& argument : parser.remaining(true)) {
        if (argument != "--") {
            refuse_argument(program, *invocation.command, argument);
        }
    }
    // A flag typed before the command must be one of the command's too.
    for (const auto& [name, value] : invocation.values) {
        if (!find_flag(invocation.command->flags, name) && !find_flag(common, name)) {
            refuse_argument(program, *invocation.command, "--" + name);
        }
    }
    return invocation;
}

}  // namespace support
