"""Find the columns that could date the rows."""

import re

from ..messages import option
from . import words
from .checks import check_calculated
from .dates import is_date, is_year_or_quarter
from .layout import Table
from .lookup import offer
from .numbers import is_number
from .timeline import counting


def date_parts(table: Table, beside: int = 0) -> list[int]:
    """The columns of year, month and perhaps day, if there are such: of several, those left of ``beside``."""
    dated, parts = table.mostly(is_date), map(table.named, (words.YEAR, words.MONTH, words.DAY))
    year, month, day = ([c for c in found if c < beside][-1:] or found[:1] for found in parts)
    return year + month + day if year and month and not {*table.named(words.DATE), *month} & {*dated} else []


def likely_dates(table: Table) -> list[int]:
    """The columns with the best claim to be the dates, by name and then by content."""
    dated, numeric = table.mostly(is_date), table.mostly(is_number)
    counts = [c for c in numeric if counting(table.sample(c))]
    found = (
        [c for c in table.named(words.DATE) if c in dated or c in numeric]
        or [c for c in dated if words.mentions(table.names[c], words.DATE)]
        or [c for c in dated if c not in numeric]
        or [c for c in table.named(words.TIME | words.MONTH | words.DAY) if c in numeric]
        or [c for c in dated if re.match(r"\d{4}", table.sample(c)[0])]  # since 1.98 could be January 1998
        or dated
        or table.named(words.DATE)
        or [c for c in counts if c == numeric[0] and not table.names[c] and len(table.sample(c)[0]) > 7]
    )
    if {*table.mostly(is_year_or_quarter)} & {*(found[:1] or table.columns[:2])}:
        raise ValueError("The dates are years or quarters. Download monthly, weekly or daily prices.")
    if not found:
        check_calculated(table.rows, table.columns)
        advice = "The table needs one row per date, written like 2020-12-31."
        if counts := [c for c in counts if _runs_one_way(table.sample(c))]:
            advice = (
                f"If {offer(table, counts[:1])} holds Excel's day counts or Unix times, "
                f"pass {option('date_column', str(counts[0] + 1))}."
            )
        raise ValueError(f"No column of dates was found among {offer(table, table.columns)}. {advice}")
    return found


def all_dates(table: Table) -> list[int]:
    """Every column that could date a series, unlike an expiry date or the date of a high."""
    found = []
    for c, name in enumerate(table.names):
        cells, is_dated = table.sample(c), c in table.mostly(is_date)
        if c in table.mostly(is_number):
            # 43832 is a date if it is called one, or if it counts on in front of other columns.
            counts_on = not name and c != table.columns[-1] and len(cells) > 11 and _runs_one_way(cells)
            is_meant = counts_on or words.mentions(name, words.DATE | words.TIME)
            is_dated = is_meant and (is_dated or bool(counting(cells)))
        is_other = words.mentions(name, words.NOT_CLOSE) or words.is_named(name, words.OTHER_DATE)
        if is_dated and len(set(cells)) > len(cells) / 2 and not is_other:
            found.append(c)
    return found


def _runs_one_way(cells: list[str]) -> bool:
    counts = [int(cell) for cell in cells if re.fullmatch(r"-?\d{1,19}", cell)]
    return len(counts) == len(cells) and sorted(counts) in (counts, counts[::-1])
