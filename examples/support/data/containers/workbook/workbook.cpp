// Finds the parts of an .xlsx file, which refer to each other by name.
#include <map>
#include <string>
#include <vector>

#include "support/data/containers/workbook/sheet.hpp"
#include "support/data/containers/workbook/xml.hpp"
#include "support/data/containers/zip.hpp"

namespace support::data {
namespace {

/// xl/workbook.xml
struct WorkbookContents final : XmlHandler {
    std::vector<std::string> sheet_ids;  ///< In the order of their tabs.
    int epoch = excel_epoch;

    void open(std::string_view name, const XmlAttributes& attributes) override {
        const std::string_view from_1904 = attributes["date1904"];
        if (name == "sheet") {
            sheet_ids.emplace_back(attributes["id"]);
        } else if (name == "workbookPr" && (from_1904 == "1" || from_1904 == "true")) {
            epoch = excel_1904_epoch;
        }
    }
};

/// xl/_rels/workbook.xml.rels, which gives the place of each part in the archive.
struct WorkbookRelationships final : XmlHandler {
    std::string folder;                         ///< Of workbook.xml.
    std::map<std::string, std::string> sheets;  ///< By id. Charts are not among them.
    std::string strings;
    std::string styles;

    void open(std::string_view /*name*/, const XmlAttributes& attributes) override {
        const std::string_view type = attributes["Type"];
        const std::string target(attributes["Target"]);
        const std::string path = target.starts_with('/') ? target.substr(1) : folder + target;
        if (type.ends_with("/worksheet")) {
            sheets[std::string(attributes["Id"])] = path;
        } else if (type.ends_with("/sharedStrings")) {
            strings = path;
        } else if (type.ends_with("/styles")) {
            styles = path;
        }
    }
};

}  // namespace

bool is_workbook(const ZipArchive& archive) {
    return archive.holds("xl/workbook.xml") || archive.holds("_rels/workbook.xml.rels");
}

void read_workbook(ZipArchive& archive, RowSink& sink) {
    WorkbookContents contents;
    WorkbookRelationships places;
    // Some programs other than Excel put the parts at the top.
    places.folder = archive.holds("xl/workbook.xml") ? "xl/" : "";
    archive.expand(places.folder + "workbook.xml", [&](Input& part) { read_xml(part, contents); });
    archive.expand(places.folder + "_rels/workbook.xml.rels",
                   [&](Input& part) { read_xml(part, places); });
    WorkbookParts parts{.epoch = contents.epoch};
    // Some writers name a part for strings and leave it out. A cell that needs one will say so.
    if (archive.holds(places.strings)) {
        archive.expand(places.strings,
                       [&](Input& part) { parts.strings = read_shared_strings(part); });
    }
    if (!places.styles.empty()) {
        archive.expand(places.styles,
                       [&](Input& part) { parts.date_styles = read_date_styles(part); });
    }
    bool found = false;
    for (const std::string& id : contents.sheet_ids) {
        if (const auto sheet = places.sheets.extract(id); sheet && !found) {
            archive.expand(sheet.mapped(),
                           [&](Input& part) { found = read_sheet(part, parts, sink); });
        }
    }
}

}  // namespace support::data
