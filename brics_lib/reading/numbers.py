"""Read a column of numbers, deciding its decimal mark from all of it."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import pairwise

from ..messages import option, show
from . import words
from .rows import FORMULA, Stored

MARKS = (".", ",")
_MISSING = re.compile(r"[-–—.?…\s]*|#?n[./]?[ad]\.?|#n/a .*", re.I)
_CURRENCY = r"(?:[A-Z]{0,3}[$€£¥₹₽]|[A-Z]{3}|Rs\.?|R|руб\.?|р\.|रु\.?|元|点|pts\.?)"
_AMOUNT = re.compile(
    rf"([-+(]?) ?{_CURRENCY}? ?([-+(]?)([\d.,](?:[\d.,' ]*[\d.,])?(?:[eE][-+]?\d+)?) ?{_CURRENCY}?(\)?) ?%?"
)
# Digits are plain, in threes (1,234,567) or in the Indian manner (12,34,567).
_DIGITS = {
    mark: re.compile(
        rf"(\d*|[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}})+|[1-9]\d?(?:[{group} ]\d\d)+[{group} ]\d{{3}})"
        rf"(?:[{mark}](\d*))?([eE][-+]?\d+)?"
    )
    for mark, group in (".,", ",.")
}


def parse_number(cell: str, decimal: str) -> float | None:
    """The value of a cell under this decimal mark, or None if it has none."""
    if isinstance(cell, Stored):
        return float(cell.rstrip("%"))
    if len(cell) > 50:
        return None
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).translate(str.maketrans("−–’", "--'"))
    elif cell.replace(decimal, "", 1).isdigit():  # the usual case, and the quickest
        return float(cell.replace(",", "."))
    amount = _AMOUNT.fullmatch(cell)
    digits = amount and _DIGITS[decimal].fullmatch(amount[3])
    if not amount or not digits or not (digits[1] or digits[2]):
        return None
    value = float(re.sub(r"\D", "", digits[1]) + "." + (digits[2] or "") + (digits[3] or ""))
    if not math.isfinite(value):
        return None
    return -value if {amount[1], amount[2]} & {"-", "("} else value


def is_number(cell: str) -> bool:
    return cell == FORMULA or any(parse_number(cell, mark) is not None for mark in MARKS)


def rough_values(cells: Sequence[str]) -> list[float]:
    """The numbers among some cells, under the mark that fits most. Good enough to tell what they are."""
    values = [parse_number(cell, ".") for cell in cells]
    if None in values:
        values = min(values, [parse_number(cell, ",") for cell in cells], key=lambda found: found.count(None))
    return [value for value in values if value is not None]


def is_missing(cell: str) -> bool:
    """Whether a cell is one of the ways in which vendors write 'no price on this day'."""
    if cell[:1].isdigit():
        return False
    return bool(_MISSING.fullmatch(cell)) or words.fold(cell).replace(" ", "") in words.MISSING


def choose_decimal(cells: Sequence[str], rows: Sequence[int], other_cells: Iterable[str]) -> str:
    """Decide whether '1.234' is about one or about a thousand."""
    values = {".": [parse_number(cell, ".") for cell in cells]}
    if None not in values["."] and any(parse_number(cell, ",") is None for cell in cells):
        return "."
    values[","] = [parse_number(cell, ",") for cell in cells]
    failures = {mark: values[mark].count(None) for mark in MARKS}
    if failures["."] != failures[","] or values["."] == values[","]:
        return min(MARKS, key=lambda mark: failures[mark])
    if any((a is None) != (b is None) for a, b in zip(*values.values(), strict=True)):
        return "."  # the column mixes both marks, and the first cell that does not fit will be reported

    # Under the wrong mark, a series that passes from 998 to 1.002 jumps a thousandfold.
    smooth = [mark for mark in MARKS if _is_smooth(values[mark])]
    if len(smooth) == 1:
        return smooth[0]
    # Volumes and changes such as '11,56M' and '-8,34%' are written in the same way as the prices.
    fits = ([mark for mark in MARKS if parse_number(c.rstrip("KMB"), mark) is not None] for c in other_cells)
    shown = {marks[0] for marks in fits if len(marks) == 1}
    if len(shown) == 1:
        return shown.pop()
    i = next(i for i in range(len(cells)) if values["."][i] != values[","][i])
    raise ValueError(
        f"{show(cells[i])} in row {rows[i]} could be {values['.'][i]:.12g} or {values[','][i]:.12g}. "
        f"Pass {option('decimal', '.')} for the first, or a comma for the second."
    )


def _is_smooth(values: list[float | None]) -> bool:
    return all(0.01 < abs(b / a) < 100 for a, b in pairwise(filter(None, values)))
