"""The steps from a file to one column of dated cells, which prices and returns share."""

from dataclasses import dataclass
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from ..messages import show
from ..prices.periods import FORMS, first_day
from .checks import Entry, check_calculated
from .columns import choose_columns
from .dates import ORDERS
from .files import read_grid
from .layout import find_table
from .numbers import MARKS, choose_decimal
from .panels import Where, check_one_series, keep_rows
from .records import drop_cut_price, pick_records
from .rows import Stored, spread
from .timeline import read_dates


@dataclass
class Column:
    """The cells between the start and the end, in the file's order, and how they were found."""

    cells: list[Entry]
    decimal: str
    notes: list[str]
    details: dict[str, Any]

    def series(self, entries: list[Entry], name: str) -> pd.Series:
        """The values that were read from the cells, with the ``attrs`` that ``read_prices`` lists."""
        index = pd.DatetimeIndex([entry.moment for entry in entries], name="date").normalize()
        series = pd.Series([entry.value for entry in entries], index=index, name=name)
        span = {"first_date": f"{index[0]:%Y-%m-%d}", "last_date": f"{index[-1]:%Y-%m-%d}"}
        series.attrs.update(self.details, notes=self.notes, decimal=self.decimal, **span)
        return series


def read_column(
    path: str | PathLike[str],
    returns: bool,
    date_column: str | int | None,
    price_column: str | int | None,
    date_order: str | None,
    decimal: str | None,
    encoding: str | None,
    sheet: str | int | None,
    where: Where | None,
    start: str | None,
    end: str | None,
) -> Column:
    """Find the column of prices, or of ``returns``. The other arguments are those of ``read_prices``."""
    if date_order not in (None, *ORDERS):
        raise ValueError(f"The date order must be 'dmy', 'mdy' or 'ymd', not {date_order!r}.")
    if decimal not in (None, *MARKS):
        raise ValueError(f"The decimal mark must be '.' or ',', not {decimal!r}.")
    first = date.min if start is None else _period(start, "start").start_time.date()
    last = date.max if end is None else _period(end, "end").end_time.date()
    if first > last:
        raise ValueError(f"The start, {start}, is after the end, {end}.")

    grid = read_grid(Path(path).expanduser(), encoding, sheet)
    notes = grid.notes
    table, chosen = keep_rows(find_table(grid, notes, first_of_several=returns and not where), where)
    dates, column = choose_columns(table, date_column, price_column, returns, notes)
    records = pick_records(table, dates, column, notes)
    if grid.ends_mid_line and not returns and records[-1].row.number == grid.rows[-1].number:
        records = drop_cut_price(records, table, column, notes)
    rows = [record.row.number for record in records]
    moments, date_order = read_dates(
        [r.date for r in records], rows, date_order, grid.counts_from_1904, notes
    )

    used = [(moment, r) for moment, r in zip(moments, records, strict=True) if first <= moment.date() <= last]
    if not used:
        raise ValueError(
            f"No date is between the start and the end: the file runs from {min(moments):%Y-%m-%d} "
            f"to {max(moments):%Y-%m-%d}."
        )
    check_calculated([record.row for _, record in used], [column])
    check_one_series(table, used, [*dates, column], chosen, notes)
    if decimal is None:
        others = (cell for r in spread(records) for c, cell in enumerate(r.row.cells) if c not in dates)
        decimal = choose_decimal(
            [r.price for r in records], rows, (c for c in others if not isinstance(c, Stored))
        )
    following = min((moment for moment in moments if moment.date() > last), default=None)
    details = {
        "file": Path(path).name,
        "date_column": " + ".join(map(table.label, dates)),
        "price_column": table.label(column),
        "sheet": grid.sheet,
        "encoding": grid.encoding,
        "separator": grid.separator,
        "date_order": date_order,
        "rows": len(records),
        "next_date": following and f"{following:%Y-%m-%d}",
    }
    cells = [Entry(moment, record.row.number, record.price) for moment, record in used]
    return Column(cells, decimal, notes, details | ({"where": chosen} if chosen else {}))


def _period(bound: object, name: str) -> pd.Period:
    text = str(bound).strip().removesuffix(" 00:00:00")
    if (day := first_day(text)) is None:
        raise ValueError(f"The {name} must be like {FORMS}, not {show(text)}.")
    return pd.Period(day, freq="YMD"[text.count("-")])
