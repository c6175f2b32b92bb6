#include <filesystem>
#include <fstream>
#include <iterator>
#include <random>
#include <set>
#include <string>

#include "fuzz/table_checks.hpp"
#include "testing.hpp"

namespace mutation_test {

/// With a few bytes replaced, removed or repeated. Most come from the sample itself.
std::string mutated(std::string bytes, std::mt19937& draw) {
    for (auto edits = 1 + draw() % 3; edits > 0 && !bytes.empty(); --edits) {
        const std::size_t at = draw() % bytes.size();
        const std::size_t from = draw() % bytes.size();
        const std::string piece = draw() % 8 == 0 ? std::string(1, static_cast<char>(draw()))
                                                  : bytes.substr(from, draw() % 4);
        bytes.replace(at, draw() % 3, piece);
    }
    return bytes;
}

/// How many of a thousand mutations of each seed could be read.
int readable_mutations(const std::string& seeds, bool (*check)(const std::string&)) {
    const std::filesystem::directory_iterator folder(PRICEQ_TESTS_DIR "/fuzz/seeds/" + seeds);
    std::mt19937 draw(1);
    int readable = 0;
    for (const std::filesystem::path& path :
         std::set<std::filesystem::path>(begin(folder), end(folder))) {
        std::ifstream file(path, std::ios::binary);
        const std::string seed(std::istreambuf_iterator<char>(file), {});
        for (int trial = 0; trial < 1000; ++trial) {
            const std::string bytes = mutated(seed, draw);
            INFO(bytes);
            REQUIRE_NOTHROW(readable += check(bytes) ? 1 : 0);
        }
    }
    return readable;
}

TEST_CASE("Mutated text gives a consistent table or a refusal") {
    CHECK(readable_mutations("text", table_checks::check_file) > 500);
}

TEST_CASE("Mutated dates and numbers are read consistently or not at all") {
    CHECK(readable_mutations("cell", table_checks::check_cell) > 500);
}

#ifdef PRICEQ_HAS_EXPAT
TEST_CASE("A mutated workbook gives a consistent table or a refusal") {
    CHECK(readable_mutations("workbook", table_checks::check_workbook) > 20);
}
#endif

}  // namespace mutation_test
