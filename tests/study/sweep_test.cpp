#include <atomic>
#include <barrier>
#include <chrono>
#include <cmath>
#include <stdexcept>
#include <thread>

#include "study/toy_model.hpp"
#include "testing.hpp"

namespace study = priceq::study;
using testing::bytes_of;
using testing::toy_box;
using testing::toy_model;

TEST_CASE("a sweep counts each outcome, and lists failures by reason") {
    const study::Sweep sweep = study::sweep(toy_model, toy_box, {.draws = 1023});
    // With the origin, the first 1024 points put one value of a at each multiple of 1/1024.
    CHECK(sweep.no_equilibrium == 127);
    CHECK(sweep.failed == 64);
    CHECK(sweep.solved == 832);
    CHECK(sweep.result("sum")[0] == 3.5);
    REQUIRE(sweep.failures.size() == 2);
    CHECK(sweep.failures[1].status == priceq::Status::iteration_limit);
    CHECK(std::isnan(sweep.result("sum")[sweep.failures[1].first_draw]));
}

TEST_CASE("a sweep gives the same bytes at any number of threads") {
    const bool scramble = GENERATE(false, true);
    const auto on = [&](int threads) {
        return bytes_of(
            study::sweep(toy_model, toy_box,
                         {.draws = 5000, .scramble = scramble, .execution = {.threads = threads}}));
    };
    CHECK(on(1) == on(2));
    CHECK(on(1) == on(5));
}

TEST_CASE("processes share the draws, and each ends with the whole sweep") {
    constexpr int size = 3;
    std::barrier meeting(size);
    std::vector<std::string> posted(size);
    std::vector<std::string> results(size);
    std::atomic<int> solves = 0;
    const auto process = [&](int rank) {
        const auto all_gather = [&](const std::string& own) {
            posted[rank] = own;
            meeting.arrive_and_wait();
            std::vector<std::string> all = posted;
            meeting.arrive_and_wait();
            return all;
        };
        const auto counted = [&](const study::NamedValues& at) {
            ++solves;
            return toy_model(at);
        };
        results[rank] = bytes_of(study::sweep(
            counted, toy_box, {.draws = 1000, .execution = {1, {rank, size, all_gather}}}));
    };
    std::thread first(process, 1);
    std::thread second(process, 2);
    process(0);
    first.join();
    second.join();
    CHECK(solves == 1000);
    CHECK(results ==
          std::vector(size, bytes_of(study::sweep(toy_model, toy_box, {.draws = 1000}))));
}

TEST_CASE("identification finds the result that a parameter moves") {
    const auto all = study::identification(study::sweep(toy_model, toy_box, {.draws = 4095}), 8);
    const study::BinnedQuartiles& by_a = all[0][1];
    CHECK(std::isnan(by_a.median[0]));
    CHECK_THAT(by_a.median[3], testing::near(2 * by_a.bin_centre[3], 1e-3));
    CHECK_THAT(by_a.upper_quartile[3] - by_a.lower_quartile[3], testing::near(0.125, 1e-2));
    const study::BinnedQuartiles& by_b = all[1][1];
    CHECK_THAT(by_b.median.front(), testing::near(by_b.median.back(), 1e-2));
}

TEST_CASE("a study stops on cancellation or on an unexpected exception") {
    const int threads = GENERATE(1, 2);
    const auto slow = [](const study::NamedValues& at) {
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
        return toy_model(at);
    };
    const study::Execution cancelling{.threads = threads,
                                      .on_progress = [](const study::Progress&) { return false; }};
    CHECK_THROWS_AS(study::sweep(slow, toy_box, {.draws = 100'000, .execution = cancelling}),
                    priceq::SolveError);
    const auto broken = [](const study::NamedValues&) -> study::NamedValues {
        throw std::logic_error("a bug");
    };
    CHECK_THROWS_AS(study::sweep(broken, toy_box, {.execution = {threads}}), std::logic_error);
}

TEST_CASE("an empty or repeated range is refused by name") {
    const auto refused = [](const std::vector<study::Range>& ranges) {
        return testing::refused_parameter([&] { return study::sweep(toy_model, ranges); });
    };
    CHECK(refused({{"a", 0, 1}, {"b", 2, 2}}) == "b");
    CHECK(refused({{"a", 0, 1}, {"a", 0, 2}}) == "a");
    CHECK(refused({}) == "ranges");
}

TEST_CASE("replications arrive in order of index") {
    const auto replication = [](std::int64_t index) {
        return Eigen::Vector2d(static_cast<double>(index), priceq::RandomStream(1, index).normal());
    };
    const Eigen::MatrixXd rows = study::replicate(500, replication, {.threads = 3});
    CHECK(rows(499, 0) == 499);
    CHECK((rows == study::replicate(500, replication, {.threads = 1})));
}
