#include <cmath>
#include <random>
#include <sstream>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "support/data/cells/decimal.hpp"
#include "support/data/containers/workbook/sheet.hpp"
#include "support/data/data_file.hpp"
#include "support/input_error.hpp"
#include "testing.hpp"

namespace columns_test {

using support::CellKind;
using support::DataFile;
using support::DataFormat;
using support::TimeFormat;
using Texts = std::vector<std::string>;

/// A file of one wanted column, beside one that keeps its empty cells from being empty rows.
DataFile read(CellKind kind, const Texts& cells, const DataFormat& format = {},
              const std::string& name = "when") {
    std::string text = "row;" + name + "\n";
    for (const std::string& cell : cells) {
        text += "0.5;" + cell + "\n";
    }
    std::istringstream bytes(text);
    return support::read_data(bytes, "prices.csv", {{name, kind}}, format);
}

bool is_refused(CellKind kind, const Texts& cells, const std::string& words,
                const DataFormat& format = {}) {
    try {
        read(kind, cells, format);
    } catch (const support::InputError& error) {
        UNSCOPED_INFO(error.what());
        return std::string(error.what()).find(words) != std::string::npos;
    }
    return false;
}

constexpr int march_17_2019 = 17'972;

TEST_CASE("Every spelling of a date gives its day") {
    const std::string cell =
        GENERATE(as<std::string>{}, "2019-03-17", "2019/3/17", "20190317", "20190317.0",
                 "2019-Mar-17", "17/03/2019", "17.3.19", "17mar2019", "17-Mar-19",
                 "17th March 2019", "3/17/2019", "Mar 17, 2019", "Sunday, March 17, 2019",
                 "2019-03-17T23:30:00-05:00", "3/17/19 2:30 PM", "17MAR2019:14:30:00");
    INFO(cell);
    CHECK(read(CellKind::time, {cell}).columns[0].times == std::vector{march_17_2019});
}

TEST_CASE("Every day from 1900 to 2100 is read back as it is written") {
    using namespace support::data;
    int wrong = 0;
    for (int day = -25'567; day <= 47'846; ++day) {
        wrong += read_time(date_text(day), TimeFormat::ymd) != day;
    }
    CHECK(wrong == 0);
    CHECK(read_time(43'541.99, TimeFormat::excel) == march_17_2019);
    CHECK(read_time(21'625.0, TimeFormat::stata) == march_17_2019);
    CHECK(date_text(*read_time("31/12/68", TimeFormat::dmy)) == "2068-12-31");
    CHECK(date_text(*read_time("1/1/69", TimeFormat::dmy)) == "1969-01-01");
}

TEST_CASE("A cell that no format reads drops its row") {
    const std::string cell =
        GENERATE(as<std::string>{}, "2019-02-29", "1899-12-31", "2101-01-01", "2019-13-01",
                 "2019-00-10", "2019-W54", "2019q1", "17/3/019", "soon", "12:30", "");
    INFO(cell);
    CHECK(read(CellKind::time, {"2020-02-29", cell}).rows_dropped == 1);
}

TEST_CASE("A column's format is taken only if the column shows it") {
    const auto format = [](const Texts& cells, const std::string& name = "when") {
        return read(CellKind::time, cells, {}, name).columns[0].time_format;
    };
    CHECK(format({"01/02/2019", "13/02/2019"}) == TimeFormat::dmy);
    CHECK(format({"201912", "202001"}) == TimeFormat::yyyymm);
    CHECK(format({"201912", "201913"}) == TimeFormat::yyyyww);
    CHECK(format({"2019-03", "2019m4", "May 2019", "06/2019"}) == TimeFormat::yyyymm);
    CHECK(format({"1", "1,002"}, "Week no") == TimeFormat::weeks);
    CHECK(format({"1", "2"}, "MONTH") == TimeFormat::months);
    for (const Texts& cells :
         {Texts{"01/02/2019"}, Texts{"201901", "201902"}, Texts{"43541"}, Texts{"7"},
          Texts{"13/02/2019", "02/13/2019"}, Texts{"7", "2019-03-17"}, Texts{"Mar-19"}}) {
        CHECK(is_refused(CellKind::time, cells, "--time-format"));
    }
}

TEST_CASE("A typed format drops stray cells, but is refused if it is plainly the wrong one") {
    const DataFormat dmy{.time_format = TimeFormat::dmy};
    CHECK(read(CellKind::time, {"13/02/2019", "02/13/2019"}, dmy).rows_dropped == 1);
    CHECK(is_refused(CellKind::time, {"02/06/2019", "02/13/2019"}, "mdy reads", dmy));
    CHECK(is_refused(CellKind::time, {"1", "2.5"}, "line 3", {.time_format = TimeFormat::months}));
}

TEST_CASE("Years come from numbers or from dates") {
    const auto years = [](const Texts& cells, const DataFormat& format = {}) {
        return read(CellKind::year, cells, format).columns[0].numbers;
    };
    CHECK(years({"2015", "2,016", "3.5"}) == std::vector<double>{2015, 2016, 3.5});
    CHECK(years({"01/02/2015", "03/04/16"}) == std::vector<double>{2015, 2016});
    CHECK(years({"43541"}, {.time_format = TimeFormat::excel}) == std::vector<double>{2019});
    CHECK(is_refused(CellKind::year, {"43541"}, "--time-format"));
    CHECK(is_refused(CellKind::year, {"20150930", "20160930", "20170931"}, "line 4"));
}

TEST_CASE("Promotions are yes and no, or else codes") {
    const auto marks = [](const Texts& cells) {
        return read(CellKind::indicator, cells).columns[0].marks;
    };
    CHECK(marks({"Y", "f", "2", "", "B"}) == std::vector{true, false, true});
    CHECK(marks({"B", "", "0", "N", "None", "S"}) ==
          std::vector{true, false, false, false, false, true});
    CHECK(marks({"", "NA"}).empty());
}

TEST_CASE("Labels that look alike are pointed out, and merged on request") {
    const Texts cells{"Big Co", "BIG\u00A0CO", "007", "7", "0", "00", "à", "À", "0.7", ".7"};
    const DataFile apart = read(CellKind::label, cells);
    CHECK(apart.columns[0].labels == cells);
    CHECK(apart.warnings.at(0).find("--merge-labels") != std::string::npos);
    const DataFile merged = read(CellKind::label, cells, {.merge_labels = true});
    CHECK(merged.columns[0].codes == std::vector{0, 0, 1, 1, 2, 2, 3, 4, 5, 6});
    CHECK(merged.warnings.empty());
}

TEST_CASE("Labels of any length that differ in one letter stay apart") {
    Texts cells;
    for (std::size_t length = 1; length <= 40; ++length) {
        for (std::size_t place = 0; place < length; ++place) {
            cells.emplace_back(length, 'a')[place] = 'b';
        }
    }
    CHECK(read(CellKind::label, cells).columns[0].labels == cells);
}

TEST_CASE("A plus joins columns, unless it is part of a column's name") {
    const auto codes = [](const std::string& text) {
        std::istringstream bytes(text);
        return support::read_data(bytes, "prices.csv", {{"a+b", CellKind::label}}).columns[0].codes;
    };
    CHECK(codes("a,b\n1,23\n12,3\n1,23\n1+,2\n1,+2\n") == std::vector{0, 1, 0, 2, 3});
    CHECK(codes("a,b,a+b\n1,2,x\n3,4,x\n") == std::vector{0, 0});
}

TEST_CASE("Both number parsers give back every double from its shortest text") {
    std::mt19937_64 draw(1);
    int wrong = 0;
    for (int trial = 0; trial < 20'000; ++trial) {
        const double number = std::ldexp(static_cast<double>(static_cast<std::int64_t>(draw())),
                                         static_cast<int>(draw() % 2090) - 1130);
        const std::string text = fmt::format("{}", number);
        wrong += support::data::read_decimal(text) != number;
        wrong += support::data::read_decimal_portably(text) != number;
    }
    CHECK(wrong == 0);
    for (const char* text :
         {"", ".", "1,5", "1e", "0x1p3", "inf", "nan", " 1", "1e999", "1e-999"}) {
        CHECK(!support::data::read_decimal_portably(text));
    }
}

TEST_CASE("Only a number format that shows a day, month or year makes a date") {
    for (const char* format : {"yyyy\\-mm\\-dd", "[$-409]d-mmm-yy;@", "MMM", "m/d/yy h:mm"}) {
        CHECK(support::data::shows_date(format));
    }
    for (const char* format :
         {"General", "0.00", "h:mm", "[Red]0", "0 \"days\"", "#,##0\\ \\d", "\"yen\"@"}) {
        CHECK(!support::data::shows_date(format));
    }
}

}  // namespace columns_test
