#include "support/output/output_folder.hpp"

#include <array>
#include <cerrno>
#include <cstring>
#include <functional>

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "priceq/core/errors.hpp"

#include "support/input_error.hpp"
#include "support/output/formats.hpp"

extern char** environ;

namespace support {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void cannot_write(const fs::path& path, const std::string& cause) {
    throw priceq::FileError(fmt::format(
        "cannot write '{}': {}. Check the disk, or choose another --out.", path.string(), cause));
}

/// Writes beside the target and renames, so that half a file is never seen, even after a power cut.
void write_whole(const fs::path& path, const std::function<void(std::FILE*)>& write) {
    const std::string partial = path.string() + ".partial";
    std::FILE* const file = std::fopen(partial.c_str(), "wb");
    if (file == nullptr) {
        cannot_write(path, std::strerror(errno));
    }
    write(file);
    const bool written =
        std::fflush(file) == 0 && std::ferror(file) == 0 && priceq::study::force_to_disk(partial);
    if (std::fclose(file) != 0 || !written || std::rename(partial.c_str(), path.c_str()) != 0) {
        const std::string cause = std::strerror(errno);
        std::remove(partial.c_str());
        cannot_write(path, cause);
    }
    if (!priceq::study::force_to_disk(path.parent_path())) {
        cannot_write(path, std::strerror(errno));
    }
}

void write_text(const fs::path& path, const std::string& text) {
    write_whole(path, [&](std::FILE* file) { std::fwrite(text.data(), 1, text.size(), file); });
}

std::string read_to_end(int descriptor) {
    std::string text;
    std::array<char, 1 << 16> buffer{};
    for (ssize_t count = 0; (count = read(descriptor, buffer.data(), buffer.size())) > 0;) {
        text.append(buffer.data(), count);
    }
    return text;
}

struct Drawing {
    bool gnuplot_started = false;
    std::string svg{};  // empty if it failed
};

/// No shell is involved, and the script arrives on standard input, so no path is ever parsed.
Drawing run_gnuplot(const fs::path& script) {
    std::array<int, 2> pipe_ends{};
    if (pipe(pipe_ends.data()) != 0) {
        return {};
    }
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, script.c_str(), O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, pipe_ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    std::string name = "gnuplot";
    std::string without_user_settings = "--default-settings";
    const std::array<char*, 3> arguments{name.data(), without_user_settings.data(), nullptr};
    pid_t child = 0;
    const bool started =
        posix_spawnp(&child, name.c_str(), &actions, nullptr, arguments.data(), environ) == 0;
    posix_spawn_file_actions_destroy(&actions);
    close(pipe_ends[1]);
    const std::string svg = read_to_end(pipe_ends[0]);
    close(pipe_ends[0]);
    int status = 0;
    const bool drawn = started && waitpid(child, &status, 0) == child && status == 0;
    return {started, drawn ? svg : ""};
}

}  // namespace

std::unique_ptr<priceq::study::FileLock> claim_folder(const fs::path& folder) {
    std::error_code error;
    fs::create_directories(folder, error);
    if (error || access(folder.c_str(), W_OK) != 0) {
        cannot_write(folder, error ? error.message() : std::strerror(errno));
    }
    auto lock = std::make_unique<priceq::study::FileLock>(folder / ".priceq.lock");
    if (!lock->held()) {
        throw InputError(
            fmt::format("--out: the folder '{}' is in use by another run. Wait for it to end, or "
                        "choose another folder.",
                        folder.string()));
    }
    return lock;
}

std::vector<std::string> write_folder(const fs::path& folder, const Program& program,
                                      const Report& report) {
    for (const Table& table : report.tables) {
        if (!table.columns.empty()) {
            write_whole(folder / (table.name + ".csv"),
                        [&](std::FILE* file) { write_csv(file, table); });
        }
    }
    for (const TextFile& file : report.files) {
        write_text(folder / file.name, file.text);
    }
    std::vector<std::string> warnings;
    std::vector<const Figure*> drawn;
    for (const Figure& figure : report.figures) {
        const fs::path script = folder / (figure.name + ".gp");
        const fs::path image = folder / (figure.name + ".svg");
        write_text(script, to_gnuplot(figure));
        const Drawing drawing = run_gnuplot(script);
        if (!drawing.svg.empty()) {
            write_text(image, drawing.svg);
            drawn.push_back(&figure);
            continue;
        }
        std::remove(image.c_str());  // An earlier run's figure would contradict the new tables.
        if (drawing.gnuplot_started) {
            warnings.push_back(fmt::format("gnuplot could not draw '{}'.", script.string()));
        } else {
            warnings = {
                "gnuplot was not found, so the figures were not drawn. Their scripts were "
                "written; install gnuplot to draw them."};
        }
    }
    write_text(folder / "report.html", to_html(program, report, drawn));
    return warnings;
}

}  // namespace support
