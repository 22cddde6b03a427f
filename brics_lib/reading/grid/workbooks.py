"""Read the sheets of an xlsx or xls workbook as rows of text."""

import io
import subprocess
import sys
from datetime import date, datetime, time, timedelta
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ...messages import listing, show
from ..cells.numbers import Stored
from .archives import reporting_damage
from .markup import Markup
from .rows import MAX_CELLS, MAX_ROWS, TOO_LARGE, Grid, Row, collect, extent

XLS = b"\xd0\xcf\x11\xe0"
_XLS_1904 = b"\x22\x00\x02\x00\x01\x00\x0e\x00\x02\x00"  # the record Date1904, set, and the start of the next
_TRIAL = "import io, sys, python_calamine as c; c.load_workbook(io.BytesIO(sys.stdin.buffer.read()))"


class Workbook:
    """The tabs of a workbook. A sheet's cells are read only when they are asked for."""

    def __init__(self, data: bytes) -> None:
        with reporting_damage("workbook"):
            if data.startswith(XLS):
                # A damaged xls can make calamine abort or hang, and a notebook's kernel with it.
                trial = [sys.executable, "-P", "-c", _TRIAL]
                subprocess.run(trial, input=data, capture_output=True, check=True, timeout=15)
            self.markup = None if data.startswith(XLS) else Markup(data)
            self.book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        self.from_1904 = self.markup.from_1904 if self.markup else _XLS_1904 in data
        found = self.book.sheets_metadata
        self.tabs = [tab.name for tab in found if tab.visible == SheetVisibleEnum.Visible]
        self.sheets = [tab.name for tab in found if tab.typ == SheetTypeEnum.WorkSheet]

    def choose(self, wanted: str) -> Grid:
        """The sheet with this name, or with this number among the tabs that show, charts included."""
        named = [name for name in self.book.sheet_names if name.strip().casefold() == wanted.casefold()]
        numbered = [name for number, name in enumerate(self.tabs, start=1) if str(number) == wanted]
        name = next(iter(named + numbered), None)
        if name not in self.sheets:
            problem = f"The tab {show(name)} is a chart" if name else f"There is no sheet {show(wanted)}"
            raise ValueError(f"{problem}. The sheets are {listing(self.sheets)}.")
        grid = self.read(name)
        if not named and self.sheets.index(name) != self.tabs.index(name):
            grid.notes.append(f"Read the sheet {show(name)}, which is number {wanted} of the tabs that show.")
        return grid

    def read(self, name: str) -> Grid:
        shown, negative = self.markup.inspect(name) if self.markup else ({}, {})
        with reporting_damage("workbook"):
            sheet = self.book.get_sheet_by_name(name)
        if sheet.height * sheet.width > 2 * MAX_CELLS:
            raise ValueError(TOO_LARGE)
        with reporting_damage("workbook"):
            values: list[list[Any]] = sheet.to_python(skip_empty_area=False)
            origin = datetime(1904, 1, 1) if self.from_1904 else datetime(1899, 12, 30)
            for (row, column), days in negative.items():
                if isinstance(values[row][column], date | time):  # calamine gives up on dates before 1900
                    values[row][column] = origin + timedelta(days)
        for (row, column), text in shown.items():
            values += [[] for _ in range(row + 1 - len(values))]
            values[row] += [""] * (column + 1 - len(values[row]))
            values[row][column] = text
        filled = [(n, cells) for n, cells in enumerate(values, start=1) if cells.count("") < len(cells)]
        if len(filled) > MAX_ROWS:
            raise ValueError(TOO_LARGE)
        rows = (Row(n, [_text(value) for value in cells[: extent(cells)]]) for n, cells in filled)
        return Grid(collect(rows), sheet=name, counts_from_1904=self.from_1904)


def _text(value: object) -> str:
    if type(value) in (int, float):
        return Stored(str(value).removesuffix(".0"))
    return value if isinstance(value, Stored) else str(value).strip()
