"""The steps from a file to a Series of closes."""

import logging
from datetime import date, datetime
from os import PathLike
from pathlib import Path

import pandas as pd

from ..messages import show
from ..prices.periods import FORMS, first_day
from . import columns
from .checks import read_closes
from .dates import ORDERS
from .files import read_grid
from .layout import find_table
from .numbers import MARKS, choose_decimal
from .records import drop_cut_price, pick_records
from .rows import Stored
from .timeline import read_dates

logger = logging.getLogger("brics_lib")


def read_prices(
    path: str | PathLike[str],
    *,
    date_column: str | int | None = None,
    price_column: str | int | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    start: str | None = None,
    end: str | None = None,
) -> pd.Series:
    """Read closing prices from a CSV, TSV or xlsx file of up to 25 MB and 250,000 rows.

    The layout is worked out from the file. Where it is ambiguous, the error names the option to pass.

    Parameters
    ----------
    path
        The file, as it was downloaded.
    date_column, price_column
        A column's name, or its number from 1. By default "Close" is preferred to "Adj Close".
    date_order
        "dmy", "mdy" or "ymd".
    decimal
        The decimal mark, "." or ",".
    encoding
        The encoding of a text file, such as "cp1251".
    sheet
        A sheet's name, or its number from 1.
    start, end
        The first and last year, month or day to use, such as "2001", "2001-03" or "2001-03-15".
        Prices outside these are not checked.

    Returns
    -------
    pandas.Series
        One close per day, oldest first, on a DatetimeIndex without times or a time zone. Its ``attrs`` are:

        - ``notes``: sentences on what was skipped or needs a look, also logged as warnings;
        - ``file``, ``date_column``, ``price_column``: names;
        - ``sheet`` (None for text), ``encoding`` and ``separator`` (None for a workbook);
        - ``decimal``, and ``date_order`` (None if the dates can be read in only one way);
        - ``rows``: the number of dated rows in the file;
        - ``first_date`` and ``last_date`` of the closes, and ``next_date``, the file's first date after
          ``end`` or None, all as "2001-03-15".

    Raises
    ------
    ValueError
        If the file cannot be read with confidence. The message names the cause and the row.
    OSError
        If the file cannot be opened.
    """
    if date_order not in (None, *ORDERS):
        raise ValueError(f"The date order must be 'dmy', 'mdy' or 'ymd', not {date_order!r}.")
    if decimal not in (None, *MARKS):
        raise ValueError(f"The decimal mark must be '.' or ',', not {decimal!r}.")
    first = date.min if start is None else _period(start, "start").start_time.date()
    last = date.max if end is None else _period(end, "end").end_time.date()
    if first > last:
        raise ValueError(f"The start, {start}, is after the end, {end}.")

    notes: list[str] = []
    grid = read_grid(Path(path).expanduser(), encoding, sheet)
    table = find_table(grid, notes)
    dates = columns.date_columns(table, date_column)
    price = columns.price_column(table, price_column, dates, notes)
    records = pick_records(table, dates, price, notes)
    if grid.ends_mid_line:
        records = drop_cut_price(records, table, price, notes)
    rows, price_cells = [record.row.number for record in records], [record.price for record in records]

    moments, date_order = read_dates([record.date for record in records], rows, date_order, notes)
    if decimal is None:
        sample = (record.row.cells for record in records[:: len(records) // 200 + 1])
        others = (cell for cells in sample for c, cell in enumerate(cells) if c not in dates)
        decimal = choose_decimal(price_cells, rows, (cell for cell in others if not isinstance(cell, Stored)))
    cells = [cell for cell in zip(moments, rows, price_cells, strict=True) if first <= cell[0].date() <= last]
    if not cells:
        raise ValueError(
            f"No date is between the start and the end: the file runs from {min(moments):%Y-%m-%d} "
            f"to {max(moments):%Y-%m-%d}."
        )
    closes = read_closes(cells, decimal, notes)

    index = pd.DatetimeIndex([close.moment for close in closes], name="date").normalize()
    prices = pd.Series([close.value for close in closes], index=index, name="close")
    following: datetime | None = min((moment for moment in moments if moment.date() > last), default=None)
    prices.attrs = {
        "notes": notes,
        "file": Path(path).name,
        "date_column": " + ".join(table.label(c) for c in dates),
        "price_column": table.label(price),
        "sheet": grid.sheet,
        "encoding": grid.encoding,
        "separator": grid.separator,
        "decimal": decimal,
        "date_order": date_order,
        "rows": len(records),
        "first_date": f"{index[0]:%Y-%m-%d}",
        "last_date": f"{index[-1]:%Y-%m-%d}",
        "next_date": following and f"{following:%Y-%m-%d}",
    }
    for note in notes:
        logger.warning("%s", note)
    return prices


def _period(bound: object, name: str) -> pd.Period:
    text = str(bound).strip().removesuffix(" 00:00:00")
    if (day := first_day(text)) is None:
        raise ValueError(f"The {name} must be like {FORMS}, not {show(text)}.")
    return pd.Period(day, freq="YMD"[text.count("-")])
