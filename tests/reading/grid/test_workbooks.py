"""Workbooks, old and new, and archives."""

import gzip
import io
import re
import struct
import zipfile
from datetime import date

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from brics_lib.reading.grid import rows, workbooks

TABLE = [["Date", "Close"], [date(2020, 1, 2), 1.5], [date(2020, 1, 3), 1.6]]
TEXT = b"Date,Close\n2020-01-02,1.5\n2020-01-03,1.6\n"
CLOSES = {pd.Timestamp("2020-01-02"): 1.5, pd.Timestamp("2020-01-03"): 1.6}


def xlsx(change=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, content in (sheets or {"A": TABLE}).items():
        sheet = book.create_sheet(title)
        for row in content:
            sheet.append(row)
    if change:
        change(book)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def rewritten(data, change):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return zipped({name: change(name, archive.read(name)) for name in archive.namelist()})


def xls(table, from_1904=False):
    """The least that makes an Excel 97 workbook: BIFF8 records in a compound file."""

    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def cell(row, column, value):
        place = struct.pack("<HHH", row, column, 0)
        if isinstance(value, str):
            return record(0x204, place + struct.pack("<HB", len(value), 1) + value.encode("utf-16-le"))
        return record(0x203, place + struct.pack("<d", value))

    def opening(kind):
        return record(0x809, struct.pack("<HH12x", 0x600, kind))

    head = opening(5) + record(0x22, struct.pack("<H", from_1904)) + record(0x0E, b"\1\0")
    head += record(0x85, struct.pack("<IHBB", len(head) + 17, 0, 1, 0) + b"A") + record(0x0A)
    cells = b"".join(cell(r, c, value) for r, row in enumerate(table) for c, value in enumerate(row))
    stream = (head + opening(0x10) + cells + record(0x0A)).ljust(4096, b"\0")

    def entry(name, kind, child, start, size):
        title = (name + "\0").encode("utf-16-le")
        return struct.pack("<64sHBBiii36xiQ", title, len(title), kind, 1, -1, -1, child, start, size)

    header = struct.pack(
        "<8s16x5H10xii4xi5i",
        workbooks.XLS + b"\xa1\xb1\x1a\xe1",
        62,
        3,
        0xFFFE,
        9,
        6,
        1,
        1,
        4096,
        -2,
        0,
        -2,
        0,
        0,
    )
    chain = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    folder = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    return header.ljust(512, b"\xff") + chain.ljust(512, b"\xff") + folder.ljust(512, b"\0") + stream


MSCI = [
    ["Index Level :", "Price"],
    ["Date", "CHINA Standard"],
    ["Jan 2, 2020", "1.500"],
    ["Jan 3, 2020", 1.6],
]


def test_an_old_workbook(read):
    prices = read(xls(MSCI), decimal=".")
    assert prices.to_dict() == CLOSES and prices.attrs["price_column"] == "CHINA Standard"


def test_an_old_workbook_that_brings_its_reader_down_is_refused(refusal, monkeypatch):
    monkeypatch.setattr(workbooks, "_TRIAL", "import os; os._exit(134)")
    assert "damaged" in refusal(xls(MSCI))


def test_dates_that_count_from_1904(read):
    serials = [["Date", "Close"], [42370, 1.5], [42371, 1.6]]

    def mac(book):
        book.epoch = CALENDAR_MAC_1904

    for data in (xlsx(mac), xlsx(mac, A=serials), xls(serials, from_1904=True)):
        assert read(data).to_dict() == CLOSES
    assert read(xlsx(A=serials)).index[0] == read(xls(serials)).index[0] == pd.Timestamp("2016-01-01")


def test_dates_before_1900(read):
    days = [date(1871, 1, 1), date(1871, 2, 1), date(1871, 3, 1)]
    assert list(read(xlsx(A=[TABLE[0], *([day, 4.5] for day in days)])).index.date) == days


def test_strict_open_xml(read):
    def strict(name, xml):
        for old, new in {
            b"spreadsheetml/2006": b"spreadsheetml",
            b"officeDocument/2006": b"officeDocument",
        }.items():
            xml = xml.replace(b"schemas.openxmlformats.org/" + old, b"purl.oclc.org/ooxml/" + new)
        return xml

    assert read(rewritten(xlsx(), strict)).to_dict() == CLOSES


@pytest.mark.parametrize("first", ["chart", "hidden"])
def test_tabs_are_counted_as_they_show(read, refusal, first):
    def change(book):
        if first == "chart":
            book.create_chartsheet("Plot", 0).add_chart(openpyxl.chart.LineChart())
        else:
            book["A"].sheet_state = "hidden"

    data = xlsx(change, A=TABLE, B=TABLE, C=TABLE)
    found, sheet = read(data, sheet=2).attrs, "A" if first == "chart" else "C"
    assert found["sheet"] == sheet and f"the sheet {sheet!r}" in found["notes"][0]
    assert read(data, sheet="A").attrs["notes"] == []
    if first == "chart":
        assert "'Plot' is a chart. The sheets are 'A', 'B', 'C'" in refusal(data, sheet=1)


def test_of_many_sheets_only_two_are_read_before_asking(refusal, monkeypatch):
    seen, original = [], workbooks.Workbook.read
    monkeypatch.setattr(
        workbooks.Workbook, "read", lambda self, name: seen.append(name) or original(self, name)
    )
    assert "'S19'. Choose one with --sheet" in refusal(xlsx(**{f"S{n}": TABLE for n in range(20)}))
    assert seen == ["S0", "S1"]


@pytest.mark.parametrize(
    "table",
    [
        [TABLE[0], [date(2020, 1, 2), "=1+1"], [date(2020, 1, 3), "=1+2"]],
        [*TABLE, [date(2020, 1, 6), "=B3*2"]],
        [*TABLE[:2], ["=A2+1", 1.6], ["=A3+1", 1.7]],
    ],
)
def test_formulas_without_values(refusal, table):
    assert "formulas without stored values. Open the file in a spreadsheet" in refusal(xlsx(A=table))


def test_formulas_that_have_values_or_do_not_matter(read):
    table = [[*TABLE[0], "Change"], [*TABLE[1], "=1"], [TABLE[2][0], "=2*0.8", "=1"]]
    data = rewritten(xlsx(A=table), lambda _, xml: re.sub(rb"(0.8</f>)<v ?(/>|></v>)", rb"\1<v>1.6</v>", xml))
    assert read(data).to_dict() == CLOSES


@pytest.mark.parametrize("style", ["0.00%", "0.0%"])
@pytest.mark.parametrize("kind", ["simple", "percent"])
def test_cells_shown_as_percentages(read, refusal, style, kind):
    def change(book):
        book["A"]["B2"].number_format = book["A"]["B3"].number_format = style

    data = xlsx(change, A=[["Date", "Fund"], [date(2020, 1, 2), 0.0123456789], [date(2020, 1, 3), 0.02]])
    assert "--returns percent" in refusal(data)
    assert np.expm1(read(data, kind=kind)).tolist() == pytest.approx([0.0123456789, 0.02], rel=1e-12)


def test_empty_formatted_cells_do_not_count(read):
    def change(book):
        book["A"]["XFD2"].number_format = book["A"]["A1000000"].number_format = "0.0"

    assert read(xlsx(change)).to_dict() == CLOSES


@pytest.mark.parametrize(
    "cells", [[(2, "XFD")], [(100_000, "ALL")], [(n, "A") for n in range(1, rows.MAX_ROWS + 2)]]
)
def test_a_sheet_past_a_limit_is_refused_before_it_is_loaded(refusal, cells):
    more = "".join(f'<row r="{n}"><c r="{column}{n}"><v>1</v></c></row>' for n, column in cells).encode()
    assert "over the limit" in refusal(
        rewritten(xlsx(), lambda _, xml: xml.replace(b"</sheetData>", more + b"<"))
    )


@pytest.mark.parametrize("content", [lambda: TEXT, xlsx, lambda: xls([TABLE[0], [43832, 1.5], [43833, 1.6]])])
@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        lambda data: zipped({"prices": data}),
        lambda data: zipped(
            {"a/": "", "a/p.dat": data, "__MACOSX/a/._p": "\0", "Read me.txt": "Hi", "t.pdf": "%PDF"}
        ),
    ],
)
def test_an_archive_of_one_table(read, content, pack):
    assert read(pack(content())).to_dict() == CLOSES


@pytest.mark.parametrize(
    ("make", "expected"),
    [
        (lambda: zipped({"a.csv": TEXT, "b.txt": TEXT}), "hold data: 'a.csv', 'b.txt'. Unpack it"),
        (lambda: zipped({"terms.pdf": "%PDF"}), "holds no table"),
        (lambda: gzip.compress(gzip.compress(TEXT)), "inside an archive"),
        (lambda: gzip.compress(TEXT)[:-12], "damaged"),
        (lambda: gzip.compress(b" " * (rows.MAX_BYTES + 1), 1), "unpacks to over the limit of 25 MB"),
        (lambda: zipped({"a.csv": b" " * (rows.MAX_BYTES + 1)}), "unpacks to over the limit of 25 MB"),
        (lambda: xls(MSCI)[:1200], "damaged"),
    ],
)
def test_archives_that_cannot_be_read(refusal, make, expected):
    assert expected in refusal(make())
