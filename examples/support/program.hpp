/// @file
/// An executable as a list of commands, each a function from its settings to a report.
#pragma once

#include <functional>
#include <memory>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "priceq/core/diagnostics.hpp"
#include "priceq/study/execution.hpp"

#include "support/flags/flags.hpp"
#include "support/output/report.hpp"

namespace support {

/// What a command may need besides its own flags.
struct Context {
    std::string command{};  ///< As in "priceq-sales sweep".
    int threads = priceq::all_cores;
    bool json = false;  ///< Whether the JSON object is what will be printed.
    std::string out{};  ///< The folder for files; if empty, figures need not be computed.
    std::set<std::string> given{};           ///< The flags that the user set, without dashes.
    priceq::ProgressCallback on_progress{};  ///< For a solver's options: shows its residual.
    priceq::study::Execution execution{};    ///< For a study's options: threads, ranks and a bar.
};

struct Command {
    std::string name{};
    std::string summary{};
    Flags flags{};
    std::function<void()> validate{};  ///< Throws InvalidParameter or InputError; may be empty.
    std::function<Report(const Context&)> run{};
    /// The same command with settings of its own, so that several can run at once; may be empty.
    std::function<Command()> fresh{};
};

/// A command that owns its settings. If `validate(settings)` exists, it runs before any work.
template <class Settings>
[[nodiscard]] Command make_command(std::string name, std::string summary, Flags (*flags)(Settings&),
                                   Report (*run)(const Settings&, const Context&),
                                   Settings defaults = {}) {
    const auto settings = std::make_shared<Settings>(defaults);
    Command command{name, summary, flags(*settings)};
    command.fresh = [name = std::move(name), summary = std::move(summary), flags, run,
                     defaults = std::move(defaults)] {
        return make_command(name, summary, flags, run, defaults);
    };
    if constexpr (requires { validate(*settings); }) {
        command.validate = [settings] { validate(*settings); };
    }
    command.run = [settings, run](const Context& context) { return run(*settings, context); };
    return command;
}

/// What was typed after the program's name.
using Arguments = std::vector<std::string>;

struct Program {
    std::string name{};               ///< priceq-sales
    std::string title{};              ///< Temporary sales
    std::string question{};           ///< What the model answers, in a sentence.
    std::string source{};             ///< The paper.
    Command overview{};               ///< What runs with no command: the paper's results.
    std::vector<Command> commands{};  ///< `run` adds `statics` to them.
};

/// Parses the arguments, runs the command, prints its report and returns the exit status.
[[nodiscard]] int run(const Program& program, int argc, char** argv);

}  // namespace support
