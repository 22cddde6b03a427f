"""Find the column that the user names, and offer columns to choose from."""

import re
from collections.abc import Sequence

from ..messages import listing, option, show
from . import words
from .layout import Table


def find(table: Table, wanted: str | int, loosely: Sequence[int] = ()) -> int:
    """Find a column by its name, however it is capitalised, or by its number from 1.

    One of ``loosely`` may also be found by any words that stand above it, such as its ticker.
    """
    text, columns = str(wanted).strip(), table.columns
    key = _key(text)
    part = re.compile(rf"(?<![^\W_]){re.escape(key)}(?![^\W_])" if key.isascii() else re.escape(key))
    above = {
        c: [_key(cell) for cell in (table.names[c], *(row.cell(c) for row in table.above))] for c in loosely
    }
    partly = [c for c in loosely if key and any(map(part.search, above[c]))]
    found = (
        [c for c in columns if table.label(c) == text]
        or [c for c in columns if key in (_key(table.label(c)), _key(table.names[c] or table.label(c)))]
        or [c for c in columns if str(c + 1) == text]
        or [c for c in partly if words.mentions(table.names[c], words.CLOSE)]
        or partly
    )
    if not found:
        raise ValueError(f"There is no column {show(text)}. The columns are {offer(table, columns)}.")
    if len(found) > 1:
        fitting = ", ".join(f"{listing([table.label(c)])} (column {c + 1})" for c in found)
        raise ValueError(f"{show(text)} fits {fitting}. Give the number of one.")
    return found[0]


def only(table: Table, found: list[int], what: str) -> int:
    """The first of these columns if all hold the same. Otherwise, ask which holds the ``what``."""

    def cells(column: int) -> list[str]:  # without times, since a day's beginning and end are one date
        return [re.sub(r"[ T]\d\d:\d\d.*", "", cell) for cell in table.cells(column)]

    if any(cells(c) != cells(found[0]) for c in found[1:]):
        raise ValueError(
            f"Several columns could hold the {what}: {offer(table, found)}. Choose one by name or number "
            f"with {option('date_column' if what == 'dates' else 'price_column', 'NAME')}."
        )
    return found[0]


def offer(table: Table, columns: list[int]) -> str:
    """List the columns, with numbers where their names would not tell them apart."""
    shown = [listing([heading]) for heading in table.headings]
    return ", ".join(
        shown[c] + f" (column {c + 1})" * (shown.count(shown[c]) > 1) if table.headings[c] else table.label(c)
        for c in columns
    )


def _key(name: str) -> str:
    return " ".join(words.fold(name).split()).strip("<>")
