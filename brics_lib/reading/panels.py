"""Tables that stack several series, with a column to say which row is whose."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from difflib import get_close_matches
from typing import Any

from ..messages import listing, show, where_option
from . import words
from .layout import Table
from .lookup import find
from .numbers import is_missing
from .records import Record

Where = Mapping[Any, object]
_SHOWN = 60  # values of a column; CRSP has thousands


def keep_rows(table: Table, where: Where | None) -> tuple[Table, dict[str, str]]:
    """The table with only the rows that were asked for, and the request as the file spells it."""
    if where is not None and not isinstance(where, Mapping):
        raise ValueError(f"where must be like {{'Country': 'India'}}, not {show(str(where))}.")
    chosen: dict[str, str] = {}
    for name, value in (where or {}).items():
        column, text = find(table, name), str(value).strip()
        values = [cell for cell in dict.fromkeys(table.cells(column)) if cell or not text]
        fitting = {text} & {*values} or {cell for cell in values if _key(cell) == _key(text)}
        if not fitting:
            nearest = dict.fromkeys([*get_close_matches(text, values), *values])
            raise ValueError(
                f"No row has {show(text)} in {show(table.label(column))}"
                f"{' and fits the rest of --where' * bool(chosen)}. "
                f"It has {listing([*nearest], _SHOWN) or 'nothing'}."
            )
        table = replace(table, rows=[row for row in table.rows if row.cell(column) in fitting])
        chosen[table.label(column)] = table.rows[0].cell(column)
    return table, chosen


def _key(cell: str) -> str:
    """Case does not matter, nor whether a spreadsheet has turned the code 000001 into 1 or 1.0."""
    return re.sub(r"^0*(\d+)(\.0*)?$", r"\1", words.fold(cell))


def check_one_series(
    table: Table,
    dated: list[tuple[datetime, Record]],
    taken: list[int],
    chosen: dict[str, str],
    notes: list[str],
) -> None:
    """If other columns explain why a date has several values, name them."""
    dated = [(moment, record) for moment, record in dated if not is_missing(record.price)]

    def values(column: int) -> list[str]:
        return list(dict.fromkeys(record.row.cell(column) for _, record in dated))

    def clashes(columns: list[int]) -> int:
        keys = [(moment.date(), *map(record.row.cell, columns)) for moment, record in dated]
        return len({(key, record.price) for key, (_, record) in zip(keys, dated, strict=True)}) - len(
            set(keys)
        )

    def advice(columns: list[int]) -> str:
        return where_option(chosen | {table.label(c): next(filter(None, values(c))) for c in columns})

    if left := clashes([]):
        labels = [
            c
            for c in table.columns
            if c not in taken and _could_name_series(table.names[c], values(c), len(dated))
        ]
        symbols = table.named(words.SYMBOL)
        keys: list[int] = []
        while left and labels:
            best = min(labels, key=lambda c: (clashes([*keys, c]), c not in symbols, len(values(c))))
            labels.remove(best)
            if (fewer := clashes([*keys, best])) == left:
                break
            keys, left = [*keys, best], fewer
        if not left:
            parts = " and ".join(f"{show(table.label(c))} ({listing(values(c), _SHOWN)})" for c in keys)
            raise ValueError(
                f"The dates repeat, once for each {parts}. Choose one series, as with {advice(keys)}."
            )
    for c in table.named(words.SYMBOL):
        if len(names := sorted(filter(None, values(c)))) > 1:
            notes.append(
                f"The rows are for several symbols: {listing(names, 5)}. For one, pass {advice([c])}."
            )


def _could_name_series(name: str, values: list[str], rows: int) -> bool:
    """Names and codes recur, and have neither decimals nor the colon of a time."""
    if words.is_named(name, words.SYMBOL):
        return len(values) > 1
    is_figure = words.mentions(name, words.CALENDAR | words.NOT_CLOSE) or any(
        re.fullmatch(r"-?\d+[.,:]\d*[1-9].*|\d\d?:\d\d.*", v) for v in values
    )
    return 1 < len(values) <= max(2, rows * 2 / 3) and not is_figure
