#include "support/data/data_file.hpp"

#include <algorithm>
#include <sstream>
#include <string>
#include <vector>

#include "support/input_error.hpp"
#include "testing.hpp"

namespace data_file_test {

using support::CellKind;
using support::DataFile;
using support::DataFormat;
using support::DecimalMark;
using Numbers = std::vector<double>;
using Texts = std::vector<std::string>;

DataFile read(const std::string& text, const DataFormat& format = {}) {
    std::istringstream bytes(text);
    return support::read_data(
        bytes, "shops.csv",
        {{"shop", CellKind::label}, {"fixed_cost", CellKind::number, "fixed-cost-column"}}, format);
}

Numbers costs(const std::string& text, const DataFormat& format = {}) {
    return read(text, format).columns[1].numbers;
}

std::string refusal(const std::string& text) {
    try {
        read(text);
    } catch (const support::InputError& error) {
        return error.what();
    }
    return "accepted";
}

bool mentions(const std::string& message, const Texts& parts) {
    UNSCOPED_INFO(message);
    return std::ranges::all_of(
        parts, [&](const std::string& part) { return message.find(part) != std::string::npos; });
}

std::string utf16(std::u16string_view text, bool big_endian) {
    std::string bytes;
    for (const char16_t unit : text) {
        bytes += static_cast<char>(big_endian ? unit >> 8 : unit & 0xFF);
        bytes += static_cast<char>(big_endian ? unit & 0xFF : unit >> 8);
    }
    return bytes;
}

TEST_CASE("Every ordinary way of saving a table gives the same columns") {
    const std::string text = GENERATE(
        as<std::string>{}, "shop,fixed_cost\nCafé,1234.5\nB,20\n",
        "\uFEFF\"shop\",\"fixed_cost\"\r\n\"Café\",\"1234.5\"\r\n\"B\",20",
        "shop,fixed_cost\rCafé,1234.5\rB,20\r\x1A", "shop,fixed_cost\nCaf\xE9,1234.5\nB,20\n",
        "sep=;\nshop;fixed_cost\nCafé;1.234,5\nB;20\n", "shop\tfixed_cost\nCafé\t1 234,5\nB\t20\n",
        "shop|fixed_cost\nCafé|1'234.5\nB|+20\n",
        "shop;fixed_cost\nCaf\xE9;1\xA0"
        "234,50\xA0\x80\nB;20\n",
        "Accounts, 2024\n\"in euros\n,\nshop,fixed_cost\n\nCafé,1234.5\n,\nB,20\n \n",
        " SHOP , Fixed Cost ,\n Café , \"1,234.50\" ,\nB\u00A0,$20,\n",
        "note,\"Fixed\ncost\",shop\n\"a \"\"b\"\",\nc\",1.2345E+3,Café\n\"open,20,B\n",
        "\"shop\",\"fixed.cost\"\n\"1\",\"Café\",1234.5\n\"2\",\"B\",20\n",
        "# shop,fixed_cost\nCafé,1234.5\nB,20\n",
        "shop,fixed_cost\nCafé" + std::string(2, '\0') + ",1234.5\nB,20\n",
        utf16(u"\uFEFFshop\tfixed_cost\r\nCafé\t1234.5\r\nB\t20\r\n", false),
        utf16(u"\uFEFFshop,fixed_cost\nCafé,1234.5\nB,20", true),
        utf16(u"shop,fixed_cost\nCafé,1234.5\nB,20", false));
    INFO(text);
    const DataFile file = read(text);
    CHECK(file.columns[0].labels == Texts{"Café", "B"});
    CHECK(file.columns[1].numbers == Numbers{1234.5, 20});
    CHECK(file.rows_read == 2);
    CHECK(file.warnings.empty());
}

TEST_CASE("Labels keep their quotes and rare characters, and equal labels share a code") {
    const DataFile file =
        read(utf16(u"shop,fixed_cost\n\"=\"\"a\"\", `b`\",1\n\U0001F6D2,2\n007,3\n007,4\n", false));
    CHECK(file.columns[0].labels == Texts{"=\"a\", `b`", "\U0001F6D2", "007"});
    CHECK(file.columns[0].codes == std::vector{0, 1, 2, 2});
}

TEST_CASE("Accountants' negative numbers stay negative") {
    CHECK(costs("shop;fixed_cost\na;(1,200.5)\na;−3\na;4-\na;-$5\na;$ (6)\na;12,34,567\n") ==
          Numbers{-1200.5, -3, -4, -5, -6, 1234567});
}

TEST_CASE("A missing or unreadable cell drops its row, and is never zero") {
    const std::string cell =
        GENERATE(as<std::string>{}, "", "NA", "n/a", "NaN", ".", ".a", ".z", "#DIV/0!", "inf",
                 "1e999", "12 kg", "5%", "0x10", "1.2.3", "1 2", "--1", "-", "1,2,3", "01.02.2024",
                 "1,.5", "１２", "about 5", "TRUE");
    const DataFile file = read("Title\nshop;fixed_cost\n\"a\nb\";1\nc;" + cell + "\nd;2\n");
    CHECK(file.columns[1].numbers == Numbers{1, 2});
    CHECK(file.lines == std::vector<std::int64_t>{3, 6});
    CHECK(file.rows_dropped == 1);
    CHECK(mentions(file.warnings.at(0), {"shops.csv", "line 5", "column 2", "fixed_cost", cell}));
}

TEST_CASE("The column, then the file, decides what a lone mark means") {
    CHECK(costs("shop,fixed_cost\na,166.588\n") == Numbers{166.588});
    CHECK(costs("shop;fixed_cost\na;1.234\nb;2,5\n") == Numbers{1234, 2.5});
    CHECK(costs("shop;fixed_cost\na;1.234\nb;0.250\n") == Numbers{1.234, 0.25});
    CHECK(costs("shop;fixed_cost\na;1,234\nb;1,000,000\n") == Numbers{1234, 1e6});
    CHECK(costs("shop;fixed_cost;area\na;1,234;7,5\n") == Numbers{1.234});
    CHECK(costs("shop;fixed_cost;area\na;1,5;7.5\n") == Numbers{1.5});
}

TEST_CASE("Among commas a lone comma separates thousands, and a warning says so") {
    const DataFile file = read("shop,fixed_cost\na,\"75,000\"\n");
    CHECK(file.columns[1].numbers == Numbers{75000});
    CHECK(mentions(file.warnings.at(0), {"line 2", "--decimal-mark comma"}));
}

TEST_CASE("What stays ambiguous is refused, with the flag that settles it") {
    const std::string text = "shop\tfixed_cost\na\t7\nb\t1,234\n";
    CHECK(mentions(refusal(text), {"line 3", "'1,234'", "--decimal-mark"}));
    CHECK(costs(text, {.decimal_mark = DecimalMark::point}) == Numbers{7, 1234});
    CHECK(costs(text, {.decimal_mark = DecimalMark::comma}) == Numbers{7, 1.234});
    CHECK(mentions(refusal("shop;fixed_cost\na;1.5\nb;2,5\n"), {"line 2", "line 3", "comma"}));
}

TEST_CASE("One stray decimal comma cannot rescale a column") {
    std::string text = "shop,fixed_cost\nstray,\"1,5\"\n";
    for (int row = 0; row < 20; ++row) {
        text += "a,166.588\n";
    }
    CHECK(costs(text) == Numbers(20, 166.588));
    CHECK(mentions(read(text).warnings.at(0), {"line 2", "decimal mark"}));
}

TEST_CASE("Shifted cells, short rows and totals do not pass in silence") {
    const DataFile shifted = read("shop,fixed_cost\na,1,234\nb,5\n");
    CHECK(shifted.columns[1].numbers == Numbers{5});
    CHECK(mentions(shifted.warnings.at(0), {"line 2", "3 cells"}));
    CHECK(mentions(read("shop,fixed_cost,area\na,1\n").warnings.at(0), {"line 2", "fewer"}));
    CHECK(
        mentions(read("shop,fixed_cost\na,1\nAverage,1\n").warnings.at(0), {"line 3", "summary"}));

    CHECK(mentions(read("shop,fixed_cost\na,1\n\",2\nb,3\n\",4\n").warnings.at(0),
                   {"line 3", "line 5", "stray"}));
    CHECK(read("shop,fixed_cost\n\"a\nb\",1\n").warnings.empty());

    std::istringstream bytes("x,y\n1,2\n1,2\n1,2\n1,2\n1,3\n5,11\nSource: a survey\n");
    const DataFile totalled = support::read_data(bytes, "shops.csv", {{"x"}, {"y"}});
    CHECK(totalled.columns[0].numbers == Numbers(5, 1));
    CHECK(mentions(totalled.warnings.at(0), {"2 of 7", "line 7 holds the totals", "line 8"}));
}

TEST_CASE("An indicator may be a word, and an optional column may be absent") {
    std::istringstream bytes("sale\nTRUE\nno\n1\n");
    const DataFile file = support::read_data(
        bytes, "prices.csv", {{"sale", CellKind::indicator}, {.name = "week", .optional = true}});
    CHECK(file.columns[0].marks == std::vector{true, false, true});
    CHECK(file.columns[1].numbers.empty());
}

TEST_CASE("A file that cannot be read says why") {
    CHECK(mentions(refusal("Accounts\nshop;rent;area\na;1;2\n"),
                   {"line 2", "'fixed_cost'", "'shop', 'rent', 'area'", "--fixed-cost-column"}));
    CHECK(mentions(refusal("shop,fixed_cost,fixed_cost\na,1,2\n"), {"columns 2 and 3"}));
    CHECK(mentions(refusal("shop,fixed_cost\n"), {"no observations"}));
    CHECK(mentions(refusal("\n\n"), {"empty"}));
    CHECK(mentions(refusal(std::string(100, '\0')), {"not text"}));
    CHECK(
        mentions(refusal("shop,fixed_cost\n" + std::string(2'000'000, 'a')), {"line 2", "bytes"}));
    CHECK_THROWS_AS(support::read_data_file("/", {{"x"}}), support::InputError);
    CHECK_THROWS_AS(support::read_data_file("no such file", {{"x"}}), support::InputError);
}

TEST_CASE("A file longer than the reader's window loses no row") {
    std::u16string text = u"shop,fixed_cost\r\n";
    for (int row = 0; row < 200'000; ++row) {
        text += u"\"\U0001F6D2\r\nb\",12.5\r\n";
    }
    const DataFile file = read(utf16(text, true));
    CHECK(file.columns[0].labels.size() == 1);
    CHECK(std::ranges::count(file.columns[1].numbers, 12.5) == 200'000);
    CHECK(file.lines.back() == 400'000);
}

}  // namespace data_file_test
