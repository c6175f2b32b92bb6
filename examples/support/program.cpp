#include "support/program.hpp"

#include <cerrno>
#include <csignal>
#include <cstring>
#include <new>
#include <set>

#include <fmt/format.h>

#include "priceq/core/errors.hpp"
#include "priceq/study/agreement.hpp"

#include "support/flags/command_line.hpp"
#include "support/flags/messages.hpp"
#include "support/input_error.hpp"
#include "support/launch.hpp"
#include "support/output/formats.hpp"
#include "support/output/output_folder.hpp"
#include "support/output/progress_bar.hpp"
#include "support/ranks.hpp"
#include "support/studies/statics_command.hpp"

namespace support {
namespace {

/// One run of an executable, from its arguments to its exit status.
class Run {
public:
    explicit Run(const Program& program) : program_(program), ranks_(join_processes()) {
        context_.execution.processes = ranks_.processes();
    }

    ExitStatus execute(const Arguments& arguments) {
        std::optional<Report> report;
        Outcome outcome = ranks_.finish(attempt([&] {
            if (read_settings(arguments)) {
                report = compute();
            }
        }));
        if (!speaks()) {
            return success;  // A launcher combines the ranks' statuses, so only one rank has one.
        }
        if (outcome.status == success && report) {
            outcome = attempt([&] { publish(*report); });
        }
        if (outcome.status == success && report && !report->failure.empty()) {
            outcome = {no_convergence, report->failure};
        }
        if (outcome.status != success) {
            say("error", outcome.message);
        }
        return outcome.status;
    }

private:
    Outcome attempt(const std::function<void()>& step) const {
        try {
            step();
            return {};
        } catch (const RankLeft&) {
            return {.interrupted = true};
        } catch (const priceq::InvalidParameter& error) {
            const auto given = given_.find(kebab_case(error.parameter()));
            const std::string origin = given == given_.end() ? "" : given->second.origin;
            return {invalid_input, origin + naming_flags(error.what(), flags_)};
        } catch (const priceq::SolveError& error) {
            const bool none_exists = error.diagnostics().status == priceq::Status::no_equilibrium;
            return {none_exists ? invalid_input : no_convergence,
                    naming_flags(error.what(), flags_)};
        } catch (const InputError& error) {
            return {invalid_input, error.what()};
        } catch (const priceq::FileError& error) {
            return {cannot_write_file, error.what()};
        } catch (const std::bad_alloc&) {
            return {invalid_input, "not enough memory. Lower the sizes" + counts_given()};
        }
    }

    Flags common_flags() {
        Flag out =
            flag("out", context_.out, {"Also write CSV tables, SVG figures and a page here"});
        Flag config =
            flag("config", config_, {"Read flags from name = value lines; typed flags win"});
        out.placeholder = "DIR";
        config.placeholder = "FILE";
        return {
            flag("json", context_.json, {"Print one JSON object at full precision"}), out, config,
            flag("threads", context_.threads,
                 {"Threads, which never change a result", "", "1 to 1024, or 0 for all cores"})};
    }

    /// Returns false if the user asked only for help.
    bool read_settings(const Arguments& arguments) {
        const Flags common = common_flags();
        const std::optional<Invocation> invocation = read_command_line(program_, common, arguments);
        if (!invocation) {
            return false;
        }
        command_ = invocation->command;
        context_.command = program_.name + " " + command_->name;
        flags_ = join({command_->flags, common});
        given_ = invocation->values;
        if (given_.contains("config")) {
            given_.merge(read_config_file(given_.at("config").text, flags_));
        }
        for (const Flag& flag : flags_) {
            if (given_.contains(flag.name)) {
                assign(flag, given_.at(flag.name));
            }
        }
        if (context_.given.contains("out") && context_.out.empty()) {
            throw InputError("--out is empty. Name a folder.");
        }
        context_.execution.threads = context_.threads;
        priceq::study::validate(context_.execution);
        validate();
        if (context_.execution.processes.size > 1) {
            const priceq::study::Processes& ranks = context_.execution.processes;
            priceq::study::agree(ranks, [&] {
                return priceq::study::Fingerprint{{"command", context_.command}};
            });
            priceq::study::agree(ranks, [&] { return settings_to_share(command_->flags); });
        }
        return true;
    }

    void assign(const Flag& flag, const GivenValue& value) {
        try {
            flag.assign(value.text);
            context_.given.insert(flag.name);
        } catch (const InputError& error) {
            refuse_earlier_flag();
            const std::string& range = flag.help.range;
            throw InputError(fmt::format("{}--{}: {}.{}", value.origin, flag.name, error.what(),
                                         range.empty() ? "" : " Allowed: " + range + "."));
        }
    }

    /// Faults are reported in the order of the flags, whether of form or of range.
    void refuse_earlier_flag() const {
        try {
            validate();
        } catch (const priceq::InvalidParameter& error) {
            if (context_.given.contains(kebab_case(error.parameter()))) {
                throw;
            }
        } catch (const InputError&) {
            return;  // It may concern a flag that has not been read yet.
        }
    }

    void validate() const {
        if (command_->validate) {
            command_->validate();
        }
    }

    Report compute() {
        if (!context_.out.empty() && speaks()) {
            folder_lock_ = claim_folder(context_.out);
        }
        ProgressBar bar(speaks());
        const auto show = [&bar](const auto& progress) {
            bar.show(progress);
            return true;
        };
        Context context = context_;
        context.on_progress = show;
        context.execution.on_progress = show;
        Report report = command_->run(context);
        // A config file may well list every flag, so only typed ones count.
        for (const Flag& flag : flags_) {
            if (given_.contains(flag.name) && given_.at(flag.name).origin.empty()) {
                warn_if_idle(flag, report.warnings);
            }
        }
        return report;
    }

    void publish(Report& report) const {
        report.failure = naming_flags(report.failure, flags_);
        // An equilibrium and its response may each give the same warning.
        std::set<std::string> seen;
        std::erase_if(report.warnings, [&](const auto& text) { return !seen.insert(text).second; });
        for (std::string& warning : report.warnings) {
            warning = naming_flags(warning, flags_);
            say("warning", warning);
        }
        report.json.set("warnings", report.warnings);
        // Printing comes first, so that a full disk does not cost the answer too.
        const int print_error = print(report) ? 0 : errno;
        if (!context_.out.empty()) {
            for (const std::string& warning : write_folder(context_.out, program_, report)) {
                say("warning", warning);
            }
        }
        // A reader such as `head` that closed the pipe has all that it wanted.
        if (print_error != 0 && print_error != EPIPE) {
            throw priceq::FileError(
                fmt::format("cannot write standard output: {}.", std::strerror(print_error)));
        }
    }

    [[nodiscard]] bool print(const Report& report) const {
        if (context_.json) {
            std::fputs(to_json(report.json).c_str(), stdout);
        } else {
            print_tables(report.tables);
        }
        return std::fflush(stdout) == 0 && std::ferror(stdout) == 0;
    }

    void print_tables(const std::vector<Table>& tables) const {
        std::string before;
        if (command_ == &program_.overview) {
            before = fmt::format("{}, after {}\n{}\n\n", program_.title, program_.source,
                                 wrapped(program_.question, line_width));
        }
        for (const Table& table : tables) {
            if (table.shown == Shown::as_csv) {
                write_csv(stdout, table);
            } else if (table.shown == Shown::as_text) {
                std::fputs((before + to_text(table)).c_str(), stdout);
                before = "\n";
            }
        }
    }

    [[nodiscard]] std::string counts_given() const {
        std::string names;
        for (const Flag& flag : flags_) {
            if (flag.placeholder == "COUNT" && given_.contains(flag.name)) {
                names += (names.empty() ? ": --" : ", --") + flag.name;
            }
        }
        return names + ".";
    }

    /// Under MPI every rank has the whole result, and only the first reports it.
    [[nodiscard]] bool speaks() const { return context_.execution.processes.rank == 0; }

    void say(std::string_view kind, std::string_view text) const {
        std::fputs(fmt::format("{}: {}: {}\n", program_.name, kind, text).c_str(), stderr);
    }

    const Program& program_;
    Ranks ranks_;
    std::unique_ptr<priceq::study::FileLock> folder_lock_;
    const Command* command_ = nullptr;
    Flags flags_;
    GivenValues given_;
    std::string config_;
    Context context_;
};

}  // namespace

int run(const Program& program, int argc, char** argv) {
    // A limit on file size or a closed pipe should fail one write, and not end the program.
    std::signal(SIGXFSZ, SIG_IGN);
    std::signal(SIGPIPE, SIG_IGN);
    Arguments arguments(argv + 1, argv + argc);
    const Program whole = with_statics(program, arguments);
    return Run(whole).execute(arguments);
}

}  // namespace support
