"""What calamine does not tell about an xlsx workbook, and so has to be looked up in its XML."""

import re
from xml.etree.ElementTree import Element, fromstring

from ..cells.numbers import FORMULA, Stored
from .archives import open_zip, read_member
from .rows import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, TOO_LARGE

Place = tuple[int, int]

# The rest of a cell's opening tag from its address on, and what may be inside the cell.
_CELL = rb' r="([A-Z]{1,3})(\d{1,7})"'
_FILLED = rb"[^>/]*>(?!</)"
_FORMULA = rb"<(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</(?:\w+:)?f>)"
_VALUE = rb"(?:" + _FORMULA + rb")?<(?:\w+:)?v>"
_NUMBER = rb"\d+\.?\d*(?:[eE][-+]?\d\d?)?)<"
_NO_VALUE = rb"(?:<(?:\w+:)?v ?/>|<(?:\w+:)?v></(?:\w+:)?v>)?</(?:\w+:)?c>"


class Markup:
    """The workbook's date system, where its sheets are kept, and which styles show a percentage."""

    def __init__(self, data: bytes) -> None:
        self.archive = open_zip(data)
        book = self._part("xl/workbook.xml")
        self.from_1904 = any(e.get("date1904") in ("1", "true") for e in book.iterfind("{*}workbookPr"))
        targets = {e.get("Id"): e.get("Target", "") for e in self._part("xl/_rels/workbook.xml.rels")}
        self.paths = {
            sheet.get("name"): "xl/" + targets.get(link, "").lstrip("/").removeprefix("xl/")
            for sheet in book.iterfind("{*}sheets/{*}sheet")
            for key, link in sheet.items()
            if key.endswith("}id")
        }
        styles = self._part("xl/styles.xml")
        custom = (e for e in styles.iterfind("{*}numFmts/*") if e.get("formatCode", "").endswith("%"))
        formats = {"9", "10", *(e.get("numFmtId") for e in custom)}  # the two built in are 0% and 0.00%
        self.percent = [
            b"%d" % n for n, e in enumerate(styles.iterfind("{*}cellXfs/*")) if e.get("numFmtId") in formats
        ]

    def _part(self, path: str) -> Element:
        return fromstring(read_member(self.archive, path)) if path in self.archive.namelist() else Element("")

    def inspect(self, sheet: str) -> tuple[dict[Place, str], dict[Place, float]]:
        """A sheet's percentages and formulas without values, as text; and its negative numbers.

        The size is checked first, since calamine sets memory aside for the whole rectangle around the cells.
        """
        xml = read_member(self.archive, self.paths.get(sheet, ""))
        rows = set(re.findall(rb' r="[A-Z]{1,3}(\d{1,7})"' + _FILLED, xml))
        if len(rows) > MAX_ROWS:
            raise ValueError(TOO_LARGE)
        width = 1 + max(map(_column, set(re.findall(rb' r="([A-Z]{1,3})\d+"' + _FILLED, xml))), default=0)
        if width > MAX_COLUMNS or width * max(map(int, rows), default=0) > 2 * MAX_CELLS:
            raise ValueError(TOO_LARGE)

        def find(rest: bytes) -> dict[Place, bytes]:
            return {
                (int(row) - 1, _column(letters)): text for letters, row, text in re.findall(_CELL + rest, xml)
            }

        # A formula that gives empty text has the type "str", and has been calculated.
        shown = dict.fromkeys(find(rb'(?![^>]*t="str")[^>/]*>(' + _FORMULA + rb")" + _NO_VALUE), FORMULA)
        if self.percent:
            style = rb'(?![^>]*t="[^n])[^>]* s="(?:' + b"|".join(self.percent) + rb')"[^>/]*>'
            found = find(style + _VALUE + rb"(-?" + _NUMBER)
            shown |= {place: Stored(f"{100 * float(text):.15g}%") for place, text in found.items()}
        negative = find(_FILLED + _VALUE + rb"(-" + _NUMBER)
        return shown, {place: float(text) for place, text in negative.items()}


def _column(letters: bytes) -> int:
    """A is 0, Z is 25 and AA is 26."""
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1
