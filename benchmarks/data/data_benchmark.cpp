#include <cstdint>
#include <filesystem>
#include <random>
#include <string>

#include <fmt/os.h>

#include "menu_cost/price_file.hpp"
#include "reporting.hpp"

namespace {

constexpr int stores = 100;
constexpr int weeks = 400;

/// One good's weeks. One in five is unsold, one in eight is promoted, and the regular price changes
/// in one in twenty-five.
void write_good(fmt::ostream& file, int store, std::int64_t barcode, std::mt19937& draw) {
    const int bundle = draw() % 20 == 0 ? 2 : 1;
    auto regular = static_cast<int>(bundle * (150 + draw() % 400));
    for (int week = 1; week <= weeks; ++week) {
        if (draw() % 25 == 0) {
            regular += regular * (static_cast<int>(draw() % 27) - 12) / 100;
        }
        const bool promoted = draw() % 8 == 0;
        const int cents = promoted ? regular * 4 / 5 : regular;
        const auto units = 1 + draw() % 60;
        const auto margin = 500 + draw() % 3000;
        const char* const code = !promoted ? "" : units % 3 == 0 ? "S" : "B";
        if (draw() % 5 == 0) {
            file.print("{},{},{},0,1,0,,0,1\n", store, barcode, week);
        } else {
            file.print("{},{},{},{},{},{}.{:02},{},{}.{:02},1\n", store, barcode, week, units,
                       bundle, cents / 100, cents % 100, code, margin / 100, margin % 100);
        }
    }
}

/// Invented prices in the layout of a Dominick's movement file. The file is written once, into the
/// build folder, where the peer finds it.
std::string movement_file(std::int64_t rows) {
    std::string path = fmt::format("{}/movement-{}.csv", PRICEQ_BENCHMARK_FOLDER, rows);
    if (!std::filesystem::exists(path)) {
        std::mt19937 draw(1);
        fmt::ostream file = fmt::output_file(path + ".part");
        file.print("STORE,UPC,WEEK,MOVE,QTY,PRICE,SALE,PROFIT,OK\n");
        for (std::int64_t good = 0; good < rows / weeks; ++good) {
            write_good(file, static_cast<int>(1 + good % stores),
                       3'800'000'100 + 7 * (good / stores), draw);
        }
        file.close();
        std::filesystem::rename(path + ".part", path);
    }
    return path;
}

/// All that `price-stats` does, from the file's name to the statistics.
void price_stats(benchmark::State& state) {
    using namespace menu_cost_program;
    const PriceFileSettings settings{.path = movement_file(state.range(0)),
                                     .product = "UPC",
                                     .market = "STORE",
                                     .quantity = "MOVE",
                                     .promotion = "SALE",
                                     .bundle = "QTY"};
    priceq::menu_cost::PriceStatistics found;
    for ([[maybe_unused]] const auto pass : state) {
        found = PriceFile(settings, PriceUse::statistics, {}).statistics();
    }
    reporting::answer(state, "pairs", static_cast<double>(found.pairs));
    reporting::answer(state, "mean_absolute_change", found.mean_absolute_change);
    reporting::answer(state, "kurtosis", found.kurtosis);
    for (std::size_t week = 0; week < found.frequency_by_week.size(); ++week) {
        reporting::answer(state, fmt::format("frequency_{}", week), found.frequency_by_week[week]);
    }
}
BENCHMARK(price_stats)->Arg(2'000'000)->Arg(20'000'000)->Iterations(1);

}  // namespace
