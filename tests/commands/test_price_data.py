"""Files of prices under their own names, dates and containers, end to end."""

import datetime
import gzip
import io
import json
import math
import random
import struct
import unittest
import zipfile

from harness import HERE, CommandTest

FILES = HERE.parent / "data" / "files"
HEADER = "market,firm,product,week,price,quantity,promotion\n"
SHELF = [
    "north,acme,tea,3,1,30,0",
    "north,acme,tea,7,2,5,0",
    "north,acme,tea,11,2,10,0",
    "north,best,cola,3,1,10,0",
    "north,best,cola,7,1,10,0",
    "north,best,cola,11,0.5,40,1",
]
STATISTICS = ("pairs", "changes", "frequency", "mean_absolute_change", "effective_firms")


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook(sheets, settings=""):
    """Each sheet is the XML of its rows. Style 1 is a date, and string 0 a rich 'tea'."""
    ids = range(len(sheets))
    links = [(f"s{n}", "worksheet", f"/xl/{n}.xml") for n in ids]
    links += [("a", "styles", "styles.xml"), ("b", "sharedStrings", "strings.xml")]
    tabs = "".join(f'<sheet r:id="s{n}"/>' for n in ids)
    return zipped({
        "xl/workbook.xml": f"<workbook><workbookPr {settings}/>{tabs}</workbook>",
        "xl/_rels/workbook.xml.rels": "<all>%s</all>" % "".join(
            f'<Relationship Id="{key}" Type="x/{kind}" Target="{path}"/>'
            for key, kind, path in links),
        "xl/styles.xml": '<s><numFmt numFmtId="164" formatCode="[$-409]d\\-mmm\\-yy;@"/>'
        '<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></s>',
        "xl/strings.xml": "<sst><si><r><t>t</t></r><r><t>ea</t></r><rPh><t>x</t></rPh></si></sst>",
        **{f"xl/{n}.xml": f"<x:worksheet>{rows}</x:worksheet>" for n, rows in enumerate(sheets)},
    })


def text_row(*texts):
    return "<row>%s</row>" % "".join(f'<c t="inlineStr"><is><t>{t}</t></is></c>' for t in texts)


def old_stata(time_format, times):
    """A file of Stata 10 with one product, whose float prices double from row to row."""
    names = ("product", "date", "price")
    head = struct.pack("<4BHI99x", 114, 2, 1, 0, len(names), len(times)) + bytes([251, 255, 254])
    head += b"".join(name.encode().ljust(33, b"\0") for name in names) + bytes(8)
    head += b"".join(text.encode().ljust(49, b"\0") for text in ("%8.0g", time_format, "%9.0g"))
    rows = (struct.pack("<bdf", 1, time, 1.1 * 2**row) for row, time in enumerate(times))
    return head + bytes(3 * (33 + 81) + 5) + b"".join(rows)


class PriceTest(CommandTest):
    program = "priceq-menu-cost"

    def save(self, content, name="prices"):
        path = self.folder() / name
        path.write_bytes(content)
        return path

    def file(self, rows, header=HEADER):
        return self.save((header + "\n".join(rows) + "\n").encode(), "prices.csv")

    def statistics(self, path, *flags):
        found = self.result("price-stats", path, *flags)
        return [found[key] for key in STATISTICS]

    def assert_warns(self, words, *args):
        run = self.run_program(*args)
        self.assertEqual(run.returncode, 0, run.stderr)
        self.assertIn(words, run.stderr)

    def need(self, *samples):
        """Skips the test in a build that lacks a library for one of these files."""
        for sample in samples:
            if "this build cannot read" in self.run_program("price-stats", FILES / sample).stderr:
                self.skipTest(f"this build cannot read {sample}")


class Reference(PriceTest):
    def test_cases(self):
        self.need("prices.csv.gz", "prices.xlsx", "prices.dta")
        self.assert_reference_cases("price_data")


class Columns(PriceTest):
    def test_counts_pairs_and_changes(self):
        self.assert_near(self.statistics(self.file(SHELF)), [3, 1, 0.25, math.log(2), 2], 1e-14)
        self.assertIsNone(self.result("price-stats", self.file(SHELF))["kurtosis"])
        self.assertEqual(self.statistics(self.file(SHELF), "--include-promotions")[:2], [4, 2])

    def test_a_spreadsheet_export_gives_the_same(self):
        rows = [row.replace(",", ";").replace(".", ",") for row in SHELF]
        export = self.file(rows, "Weekly prices\n" + HEADER.upper().replace(",", ";"))
        self.assertEqual(self.statistics(export), self.statistics(self.file(SHELF)))

    def test_a_missing_price_drops_its_row_with_a_warning(self):
        self.assert_warns("line 8", "price-stats", self.file(SHELF + ["north,acme,tea,15,NA,1,0"]))

    def test_errors_name_the_file_the_line_and_the_column(self):
        for column, row in [
            ("price", "north,acme,tea,15,-1,0,0"),
            ("quantity", "north,acme,tea,15,0,-1,0"),
            ("price", "north,acme,tea,15,1e200,1,0"),
            ("4 ('week')", "north,acme,tea,15.5,1,1,0"),
            ("firm", "north,best,tea,3,1,1,0"),
        ]:
            with self.subTest(row):
                place = f"prices.csv, line 8, column {column}"
                self.assert_refuses(place, "price-stats", self.file(SHELF + [row]))
        self.assert_refuses("--min-change", "price-stats", self.file(SHELF), "--min-change", -1)

    def test_revenue_stands_in_for_an_absent_price(self):
        header = "product,week,revenue,quantity\n"
        found = self.statistics(self.file(["a,3,6,3", "a,7,8,2", "a,11,5,0"], header))
        self.assert_near(found[:4], [1, 1, 1, math.log(2)], 1e-14)
        self.assert_refuses("--quantity-column", "price-stats", self.file(["a,3,6,0"], header))
        self.assert_refuses(
            "--price-column", "price-stats", "x", "--revenue-column", "r", "--price-column", "p")

    def test_only_a_sold_row_needs_a_positive_bundle(self):
        header, flags = "product,week,price,pack\n", ("--bundle-column", "pack")
        rows = ["a,3,6,3", "a,4,0,0", "a,7,2,1"]
        self.assertEqual(self.statistics(self.file(rows, header), *flags)[:2], [1, 0])
        self.assert_refuses("line 5", "price-stats", self.file(rows + ["a,8,1,0"], header), *flags)

    def test_weeks_that_may_restart_are_pointed_out(self):
        path = self.file(["a,2019,51,1", "a,2020,3,1"], "product,year,week,price\n")
        self.assert_warns("--year-column year", "price-stats", path)
        path = self.file(["a,2019,54,1"], "product,year,week,price\n")
        self.assert_refuses("line 2", "price-stats", path, "--year-column", "year")

    def test_every_spelling_of_the_same_dates_gives_the_same(self):
        draw = random.Random(1)
        days = [datetime.date(1999, 10, 3) + datetime.timedelta(7 * week) for week in range(30)]
        rows = [(good, day, draw.choice([1, 1, 2])) for good in "abc" for day in days]
        draw.shuffle(rows)

        def spelled(spell, *flags):
            lines = [f"{good};{spell(day)};{price}" for good, day, price in rows]
            return self.statistics(self.file(lines, "product;date;price\n"), *flags)

        expected = spelled(str)
        patterns = ("%d.%m.%y", "%m/%d/%Y 1:05 PM", "%Y%m%d", "%A, %B %d, %Y", "%d%b%Y:09:30:00")
        for pattern in patterns:
            self.assertEqual(spelled(lambda day: day.strftime(pattern)), expected, pattern)
        serial = spelled(
            lambda day: (day - datetime.date(1899, 12, 30)).days + 0.75, "--time-format", "excel")
        self.assertEqual(serial, expected)


class Containers(PriceTest):
    def setUp(self):
        self.need("prices.csv.gz", "prices.xlsx", "prices.dta")

    def test_content_decides_through_one_layer_of_compression(self):
        for name in ("plain.csv", "prices.dta", "prices.xlsx"):
            content = (FILES / name).read_bytes()
            in_two_members = gzip.compress(content[:99]) + gzip.compress(content[99:])
            from_finder = zipped({"d/": "", "d/prix é": content, "__MACOSX/d/._p": "x"})
            for packed in (in_two_members, from_finder):
                self.assertEqual(self.statistics(self.save(packed)), self.statistics(FILES / name))
        twice = self.save(gzip.compress(gzip.compress(b"a")))
        self.assert_refuses("compressed twice", "price-stats", twice)

    def test_a_pipe_serves_as_a_file(self):
        path = FILES / "prices.sav"
        content = path.read_bytes().decode("latin-1")
        run = self.run_program(
            "price-stats", "/dev/stdin", "--json", input=content, encoding="latin-1")
        piped = json.loads(run.stdout)
        self.assertEqual([piped[key] for key in STATISTICS], self.statistics(path))

    def test_a_cut_file_is_refused_by_name(self):
        for kind in ("csv.gz", "zip", "xlsx", "dta", "sav", "sas7bdat"):
            content = (FILES / f"prices.{kind}").read_bytes()
            for size in (200, len(content) // 2, len(content) - 48, len(content) - 7):
                with self.subTest(kind=kind, size=size):
                    cut = self.save(content[:size], "half")
                    self.assert_refuses("half' is damaged", "price-stats", cut)

    def test_one_changed_digit_fails_the_checksum(self):
        text = (HEADER + "\n".join(SHELF)).encode()
        stored = io.BytesIO()
        with zipfile.ZipFile(stored, "w") as archive:
            archive.writestr("prices.csv", text)
        for packed in (gzip.compress(text, 0), stored.getvalue()):
            self.assert_refuses("damaged", "price-stats", self.save(packed.replace(b"0.5", b"0.6")))

    def test_a_file_that_expands_too_far_is_refused(self):
        text = HEADER.encode() + (b" " * 9999 + b"\n") * 7000
        for packed in (gzip.compress(text), zipped({"prices.csv": text})):
            self.assert_refuses("200 times", "price-stats", self.save(packed))

    def test_a_workbook_gives_its_first_sheet_with_the_columns(self):
        for settings, first_day in (("", 43480), ('date1904="1"', 43480 - 1462)):
            rows = text_row("Prices") + text_row("date", "product", "", "price") + "".join(
                f'<row><c s="1"><v>{first_day + day}</v></c><c t="s"><v>0</v></c>'
                f'<c r="D9"><f>A1*2</f><v>{price}</v></c><c r="H9"><v>1</v></c></row>'
                for day, price in ((16, 1.125), (44, 2.25), (45, 2.25), (76, 2.25)))
            path = self.save(workbook([text_row("Notes"), rows], settings))
            found = self.result("price-stats", path)
            # 31 January, 28 February, 1 March and 1 April: a day either way would merge two.
            self.assertEqual((found["pairs"], found["changes"], found["rows_dropped"]), (3, 1, 0))
            self.assert_refuses("'product'", "price-stats", path, "--firm-column", "maker")

    def test_a_workbook_that_refers_to_nothing_is_damaged(self):
        rows = text_row("date", "product", "price") + '<row><c t="s"><v>7</v></c></row>'
        self.assert_refuses("damaged", "price-stats", self.save(workbook([rows])))

    def test_stata_formats_say_what_numbers_count(self):
        for code, times, read_as in [
            ("%tm", [719, 720], "yyyymm"),
            ("%tw", [-2, 2], "yyyyww"),
            ("%-tdCCYY-NN-DD", [30, 59], "ymd"),
            ("%tc", [30.9 * 864e5, 59 * 864e5], "ymd"),
        ]:
            found = self.result("price-stats", self.save(old_stata(code, times)))
            self.assertEqual((found["time_format"], found["pairs"]), (read_as, 1))
        self.assert_refuses("--time-format", "price-stats", self.save(old_stata("%tq", [1, 2])))


class Concentration(PriceTest):
    def test_writes_its_cells_and_figures(self):
        out = self.folder()
        self.output("concentration", FILES / "categories.csv", "--out", out)
        self.assertEqual(len((out / "cells.csv").read_text().splitlines()), 1 + 90)
        self.assertLessEqual({"concentration", "flexibility"}, {one.stem for one in out.iterdir()})

    def test_needs_firms_quantities_and_something_to_compare(self):
        self.assert_refuses("--firm-column", "concentration", FILES / "market-survey.csv",
                            "--product-column", "commodity")
        self.assert_refuses("--quantity-column", "concentration", FILES / "no-quantities.csv")
        self.assert_refuses("no regression is defined", "concentration", self.file(SHELF))


class CalibrateToData(PriceTest):
    def test_the_model_meets_the_files_moments(self):
        draw = random.Random(2)
        rows = []
        for good in range(100):
            price = 1.0
            for month in range(8):
                price *= math.exp(draw.choice([-0.1, 0.1])) if draw.random() < 0.15 else 1
                rows.append(f"{good},{month},{price}")
        path, flags = self.file(rows, "item,month,price\n"), ("--product-column", "item")
        data = self.result("price-stats", path, *flags)
        found = self.result("calibrate", "--market", "monopolistic", "--data", path, *flags)
        for key in ("frequency", "mean_absolute_change"):
            self.assertEqual(found["data"][key], data[key])
            self.assert_near(found["equilibrium"][key], data[key], 5e-4)

    def test_prices_that_never_change_give_no_target(self):
        self.assert_refuses("0 of 1 pairs", "calibrate", "--data", self.file(SHELF[3:]))


class ConfigFiles(CommandTest):
    program = "priceq-search"

    def test_reference_cases(self):
        self.assert_reference_cases("config_files")


if __name__ == "__main__":
    unittest.main()
