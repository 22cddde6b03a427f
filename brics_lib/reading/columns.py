"""Choose the column of closes or returns, and the dates that belong to it. When in doubt, ask."""

import re
from bisect import bisect
from itertools import groupby, pairwise

import numpy as np

from ..messages import option, show
from . import words
from .checks import are_returns, returns_advice
from .dating import all_dates, date_parts, likely_dates
from .layout import Table
from .lookup import find, offer, only
from .numbers import is_number, rough_values
from .rows import spread

_NOT_A_PRICE = words.NOT_CLOSE | words.CHANGE | words.DATE | words.SYMBOL


def choose_columns(
    table: Table, date_wanted: str | int | None, wanted: str | int | None, returns: bool, notes: list[str]
) -> tuple[list[int], int]:
    """The column of dates, or those of year, month and perhaps day; and the column of values."""
    dates = [find(table, date_wanted)] if date_wanted is not None else date_parts(table)
    candidates, timelines = dates or likely_dates(table), all_dates(table)
    others = [c for c in table.columns if c not in (*candidates, *timelines)]
    numeric = table.mostly(is_number)  # and a series that has text until its listing counts too
    figures = [c for c in others if c in numeric or sum(map(is_number, table.sample(c))) >= 12]
    # Series side by side each have their own dates, with figures in between.
    blocks = [list(block) for _, block in groupby(timelines, key=lambda c: bisect(figures, c))]
    if wanted is not None:
        column = find(table, wanted, [c for c in others if returns or _could_be_price(table, c)])
        if column in timelines and column + 1 in figures and not table.names[column + 1]:
            column += 1  # one name for a pair of columns stands over its dates
    elif returns:
        column = _return_column(table, [c for c in others if any(map(is_number, table.sample(c)))], notes)
    else:
        column = _price_column(table, others, figures, len(blocks) < 2, notes)
    if column in dates or [column] == candidates:
        raise ValueError(f"{show(table.label(column))} cannot hold both the dates and the prices.")
    if dates:
        return dates if date_wanted is not None else date_parts(table, column), column
    if len(blocks) > 1:
        beside = next((block for block in reversed(blocks) if block[0] < column), blocks[0])
        if column > timelines[0] and any(c < timelines[0] and not _is_label(table, c) for c in figures):
            candidates = timelines  # the dates may follow their prices
        else:
            candidates = [c for c in beside if c in candidates] or beside
    return [only(table, [c for c in candidates if c != column], "dates")], column


def _price_column(
    table: Table, others: list[int], figures: list[int], is_alone: bool, notes: list[str]
) -> int:
    """The close; failing that the adjusted close, the last price, or the only column that could be one."""
    names = table.names
    rates = [c for c in table.named(words.RATE) if any(are_returns(table.sample(f)) for f in figures)]
    allowed = [c for c in others if _could_be_price(table, c) and c not in rates]
    series = [c for c in figures if not _is_label(table, c) and c not in rates]
    found = (
        _by_name(names, allowed)
        or [c for c in allowed if c in series]
        or [c for c in allowed if c in figures]
        or [c for c in allowed if any(map(is_number, table.sample(c)))]  # its first bad cell will be named
    )
    changes = [c for c in found or series if _is_change(table, c) or are_returns(table.sample(c))]
    if len(changes) > len(found) / 2 and len(found) != 1:
        raise ValueError(_about_returns(table, changes))
    if not found:
        advice = f" If one has them, name it with {option('price_column', 'NAME')}." if figures else ""
        raise ValueError(f"No column of closes was found among {offer(table, table.columns)}.{advice}")

    column = only(table, found, "prices")
    series = [c for c in series if table.sample(c) != table.sample(column)]
    rivals, equals = _rivals(table, column, series, is_alone)
    only(table, sorted([column, *equals]), "prices")
    used = show(table.label(column))
    if adjusted := [c for c in series if _is_adjusted(names[c])]:
        notes.append(
            f"Used {used}, which differs from {show(names[adjusted[0]])}. "
            f"For adjusted prices, pass {option('price_column', ' '.join(names[adjusted[0]].split()))}."
        )
    elif rivals:
        notes.append(
            f"Took {used} as the closes, and not {offer(table, rivals)}. "
            f"For another column, pass {option('price_column', 'NAME')}."
        )
    return column


def _about_returns(table: Table, columns: list[int]) -> str:
    first = columns[0]
    row = next(row for row in table.rows if is_number(row.cell(first)))
    message = (
        f"{show(table.label(first))} seems to hold returns ({show(row.cell(first))} in row {row.number}), "
        f"not prices. {returns_advice(table.sample(first))}"
    )
    if len(columns) > 1:
        message += f" Choose among {offer(table, columns)} with {option('price_column', 'NAME')}."
    return message


def _by_name(names: list[str], allowed: list[int]) -> list[int]:
    adjusted = [c for c in allowed if _is_adjusted(names[c])]
    plain = [c for c in allowed if words.mentions(names[c], words.CLOSE) and c not in adjusted]
    exact = [c for c in allowed if c not in adjusted and words.is_named(names[c], words.CLOSE)]
    last = [c for c in allowed if words.is_named(names[c], words.LAST | words.PRICE) and c not in plain]
    # 'Dollar close' only mentions a close, and has no better claim than 'Price'.
    return exact or (plain and sorted(plain + last)) or adjusted or last


def _rivals(table: Table, column: int, series: list[int], is_alone: bool) -> tuple[list[int], list[int]]:
    """The columns that move like prices under a name of their own, and those of them with as good a claim."""
    name = table.names[column]
    # An open, a high or a low shows which series the table is about, and so does a bare 'Close'.
    has_range = is_alone and any(
        words.mentions(n, words.RANGE) and not _has_own_name(n, name) for n in table.names
    )
    is_bare = is_alone and words.is_named(name, words.CLOSE | words.LAST | words.ADJUSTED) and "(" not in name
    if has_range and words.is_named(name, words.CLOSE):
        return [], []
    if is_bare or (has_range and words.is_named(name, words.ANY_PRICE)):
        series = [c for c in series if c < column]
    rivals = [
        c for c in series if _has_own_name(table.names[c], name) and _moves_like_a_price(table.cells(c))
    ]

    def has_claim(c: int) -> bool:
        if c < column:  # 'High' in a name of its own, as in 'NIFTY High Beta', does not rule out the first
            return _could_be_price(table, c) or words.mentions(table.names[c], words.RANGE)
        return _could_be_price(table, c) and not has_range

    return rivals, [c for c in rivals if has_claim(c) and not _is_same_series(table, c, column)]


def _is_same_series(table: Table, one: int, other: int) -> bool:
    """Whether two columns stay within 1% of each other, as a bid or a day's average does of the close."""
    pairs = [rough_values([row.cell(one), row.cell(other)]) for row in spread(table.rows)]
    near = [abs(pair[0] - pair[1]) < abs(pair[1]) / 100 for pair in pairs if len(pair) == 2]
    return len(near) >= 12 and sum(near) > 0.75 * len(near)


def _has_own_name(name: str, beside: str) -> bool:
    """Beside 'BVSP.Close', 'BVSP.High' has none. Beside 'USDINR', 'NIFTY High Beta' has."""
    own = [word for word in words.split_name(name.replace("'s", "")) if word not in words.split_name(beside)]
    is_known = bool(own) and all(words.mentions(word, words.HEADINGS) for word in own)
    return not (is_known or "%" in name or words.is_named(name, words.HEADINGS))


def _return_column(table: Table, figures: list[int], notes: list[str]) -> int:
    """The column that is named as the return, or the only one that could be it."""
    series = [c for c in figures if not _is_label(table, c)] or figures
    if not series:
        raise ValueError(f"No column of returns was found among {offer(table, table.columns)}.")
    known = words.HEADINGS - words.CHANGE
    possible = [
        c
        for c in series
        if "%" in table.names[c]
        or are_returns(table.sample(c))  # a portfolio may be called 'Low' or 'High'
        or not (words.is_named(table.names[c], known) or _is_level(table.sample(c)))
    ] or series
    column = only(table, [c for c in table.named(words.RETURN) if c in possible] or possible, "returns")
    if rivals := [c for c in possible if c != column and are_returns(table.sample(c))]:
        notes.append(
            f"Took {show(table.label(column))} as the returns, and not {offer(table, rivals)}. "
            f"For another column, pass {option('price_column', 'NAME')}."
        )
    return column


def _is_adjusted(name: str) -> bool:
    return words.mentions(name, words.CLOSE) and words.mentions(name, words.ADJUSTED)


def _is_change(table: Table, column: int) -> bool:
    name = table.names[column]
    return not _could_be_price(table, column) and ("%" in name or words.mentions(name, words.CHANGE))


def _could_be_price(table: Table, column: int) -> bool:
    """By its name. But 'Net Return' is also a kind of index, whose values are far too large for returns."""
    name = re.sub("total.?returns?.?index", "", table.names[column], flags=re.I)
    if "return" in name.lower() and _is_level(table.sample(column)):
        name = re.sub("returns?", "", name, flags=re.I)
    return "%" not in name and not words.mentions(name, _NOT_A_PRICE)


def _is_level(cells: list[str]) -> bool:
    values = rough_values(cells)
    return len(values) >= 12 and min(values) > 10


def _moves_like_a_price(cells: list[str]) -> bool:
    """Whether the numbers are above zero, and mostly within a quarter of the one before."""
    values = np.array([value for value in rough_values([cell for cell in cells if cell][-500:]) if value])
    return len(values) < 2 or bool(
        np.mean(values < 0) < 0.1 and np.median(abs(np.diff(np.log(abs(values))))) < 0.25
    )


def _is_label(table: Table, column: int) -> bool:
    """Whether a column of numbers is a code, a constant or nearly so, a part of the date or a counter."""
    if words.is_named(table.names[column], words.CALENDAR | words.SYMBOL):
        return True
    if len(sample := table.sample(column)) >= 12 and len(set(sample)) <= 3:
        return True
    cells = [row.cell(column) for row in table.rows[:200] if is_number(row.cell(column))]
    if len(cells) < 3 or not all(cell.isdecimal() for cell in cells):
        return False
    steps = {int(b) - int(a) for a, b in pairwise(cells)}
    if steps == {0}:  # unless it is a price that was filled in before its listing
        return len(set(sample)) == 1 or (int(cells[0]) > 0 and all(map(str.isdecimal, sample)))
    return steps in ({1}, {-1}) and (column == 0 or "1" in cells)
