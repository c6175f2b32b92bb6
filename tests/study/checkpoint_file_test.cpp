#include <atomic>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <random>
#include <stdexcept>
#include <string>

#include "study/toy_model.hpp"
#include "testing.hpp"

namespace {

namespace fs = std::filesystem;
namespace study = priceq::study;

struct ScratchCheckpoint {
    fs::path path =
        fs::temp_directory_path() / priceq::detail::message("priceq-test-", std::random_device{}());
    std::atomic<int> solves = 0;

    ~ScratchCheckpoint() { fs::remove(path); }

    /// Breaks down after `budget` solves.
    study::Sweep run(std::int64_t draws, const study::Fingerprint& settings = {{"c", "1"}},
                     int budget = 1 << 30) {
        study::CheckpointFile file(path, settings);
        solves = 0;
        const auto model = [&](const study::NamedValues& at) {
            if (++solves > budget) {
                throw std::runtime_error("interrupted");
            }
            return testing::toy_model(at);
        };
        return study::sweep(model, testing::toy_box, {.draws = draws, .sink = &file});
    }
    [[nodiscard]] std::string contents() const {
        std::ifstream file(path, std::ios::binary);
        return {std::istreambuf_iterator<char>(file), {}};
    }
    void overwrite(const std::string& bytes) const {
        std::ofstream(path, std::ios::binary) << bytes;
    }
};

}  // namespace

TEST_CASE("a resumed sweep does only the missing draws and ends with the same file") {
    ScratchCheckpoint whole;
    const std::string expected = testing::bytes_of(whole.run(1000));
    ScratchCheckpoint broken;
    CHECK_THROWS(broken.run(1000, {{"c", "1"}}, 400));
    CHECK(testing::bytes_of(broken.run(1000)) == expected);
    CHECK(broken.solves == 600);
    CHECK(broken.contents() == whole.contents());
}

TEST_CASE("a checkpoint cut or damaged anywhere after its header resumes to the same bytes") {
    ScratchCheckpoint file;
    CHECK_THROWS(file.run(12, {{"c", "1"}}, 0));
    const std::size_t header = file.contents().size();
    CHECK_THROWS(file.run(12, {{"c", "1"}}, 4));
    CHECK_THROWS(file.run(12, {{"c", "1"}}, 4));
    const std::string partial = file.contents();
    static_cast<void>(file.run(12));
    const std::string finished = file.contents();
    for (std::size_t place = header; place < partial.size(); place += 3) {
        std::string damaged = partial;
        damaged[place] = static_cast<char>(~damaged[place]);
        for (const std::string& bytes : {partial.substr(0, place), damaged}) {
            file.overwrite(bytes);
            static_cast<void>(file.run(12));
            REQUIRE(file.contents() == finished);
        }
    }
}

TEST_CASE("other settings, a later format and a stranger's file are refused and left alone") {
    ScratchCheckpoint file;
    static_cast<void>(file.run(20));
    const std::string stored = file.contents();
    CHECK(testing::refused_parameter([&] { return file.run(21); }) == "draws");
    CHECK(testing::refused_parameter([&] { return file.run(20, {{"c", "2"}}); }) == "c");
    CHECK(file.contents() == stored);
    for (const std::string bytes : {"priceq sweep checkpoint, format 2\n", "my notes", ""}) {
        file.overwrite(bytes);
        CHECK(testing::refused_parameter([&] { return file.run(20); }) == "checkpoint");
        CHECK(file.contents() == bytes);
    }
}

TEST_CASE("a stored checkpoint of format 1 opens whole") {
    ScratchCheckpoint file;
    fs::copy_file(PRICEQ_TESTS_DIR "/study/format-1.checkpoint", file.path);
    const study::Sweep restored = file.run(32, {{"c", "1"}, {"added_later", "x"}});
    CHECK(file.solves == 0);
    CHECK(testing::bytes_of(restored) ==
          testing::bytes_of(study::sweep(testing::toy_model, testing::toy_box, {.draws = 32})));
}
