#include "support/output/formats.hpp"

#include <array>
#include <cmath>
#include <cstdio>
#include <string>

#include "support/output/progress_bar.hpp"
#include "testing.hpp"

namespace {

const std::string awkward_name = "=\"a\",`b`<i>'\n";

std::string csv_text(const support::Table& table) {
    std::FILE* const file = std::tmpfile();
    support::write_csv(file, table);
    std::rewind(file);
    std::array<char, 256> text{};
    const std::size_t size = std::fread(text.data(), 1, text.size(), file);
    std::fclose(file);
    return {text.data(), size};
}

}  // namespace

TEST_CASE("CSV keeps full precision, leaves NaN empty and never starts a formula") {
    const support::Table table{.columns = {{awkward_name, "", std::vector{0.1 + 0.2, std::nan("")}},
                                           {"label", "", support::List{"-x", -1}}}};
    CHECK(csv_text(table) == "\"'=\"\"a\"\",`b`<i>'\n\",label\n0.30000000000000004,'-x\n,-1\n");
}

TEST_CASE("a user's text stays text in JSON, HTML and gnuplot scripts") {
    CHECK(support::to_json({{"name", awkward_name}, {"none", std::nan("")}}) ==
          "{\"name\":\"=\\\"a\\\",`b`<i>'\\n\",\"none\":null}\n");
    CHECK_NOTHROW(support::to_json({{"name", "\xFF"}}));

    const support::Figure figure{"f", awkward_name, {{.x_label = awkward_name}}};
    const support::Report report{
        .tables = {support::table_of("t", awkward_name, {{"k", "l", awkward_name}})},
        .warnings = {awkward_name}};
    CHECK(support::to_html({}, report, {&figure}).find("<i>") == std::string::npos);
    CHECK(support::to_gnuplot(figure).find("set xlabel '=\"a\",`b`<i>'' '\n") != std::string::npos);
}

TEST_CASE("a table aligns text left and numbers right") {
    support::Table table{"t", "Title", {{"name"}, {.key = "value", .decimals = 2}}};
    table.add_row({"a", -0.001});
    table.add_row({"longer", std::nullopt});
    CHECK(support::to_text(table) == "Title\n  name    value\n  a        0.00\n  longer      -\n");
}

TEST_CASE("the time remaining follows from this run's own draws") {
    CHECK(support::progress_line({600, 1000}, 100, 20) ==
          "[##################............] 60% 600/1000, 1:20 left");
}

TEST_CASE("a table prints only the digits that an error supports") {
    const auto printed = [](double value, double error) {
        support::Value cell(value);
        cell.error = error;
        support::Table table{"t", "T", {{"x"}}};
        table.add_row({cell});
        const std::string text = support::to_text(table);
        return text.substr(text.find_first_of("-0123456789"));
    };
    CHECK(printed(0.123456, 0.003) == "0.123 +/- 0.003\n");
    CHECK(printed(1234.5678, 0.2) == "1234.6 +/- 0.2\n");
    CHECK(printed(1.2052, 1e-6) == "1.20520 +/- 1e-06\n");
    CHECK(printed(0.02211274, 9e-7) == "0.0221127 +/- 9e-07\n");
    CHECK(printed(-HUGE_VAL, 0) == "-infinity\n");
}
