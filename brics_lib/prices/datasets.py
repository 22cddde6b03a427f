"""The bundled data: month-end closes of the five indices, and monthly sums of their daily returns."""

import re
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..checks import choose
from ..locations import DATA

PAPER_END = "2020-12"


class Market(NamedTuple):
    """How a market and its stock index are named in print."""

    name: str
    index_name: str


#: The five markets by key, each with its ``name`` and its ``index_name``.
MARKETS = {
    "brazil": Market("Brazil", "Ibovespa"),
    "russia": Market("Russia", "RTS Index"),
    "india": Market("India", "BSE SENSEX"),
    "china": Market("China", "Shanghai Composite"),
    "south_africa": Market("South Africa", "FTSE/JSE Top 40"),
}


@cache
def _table(name: str) -> pd.DataFrame:
    table = pd.read_csv(DATA / name)
    return table.set_index(pd.PeriodIndex(table["month"], freq="M"))


def _all_closes() -> pd.DataFrame:
    return _table("month_end_closes.csv")


def _month(text: str | None, option: str, how: str) -> pd.Period | None:
    """The first or last month of the period that ``text`` names, so that ``end="2010"`` is December."""
    if text is None:
        return None
    try:
        typed = re.sub(r"^(\d{4})[.\s]?(\d\d)$", r"\1-\2", str(text).strip())  # 200512 is not 20 May 2012
        period = pd.Period(typed)
        has_year = period.year > 1000 and str(period.year) in typed
        if not has_year or re.match(r"\d\d?\D\d\d?\D|\d{4}\.\d$", typed):
            raise ValueError  # pandas would guess the year, or the order
        return period.asfreq("M", "start" if how == "first" else "end")
    except (ValueError, AttributeError):
        raise ValueError(f"{option}={text!r} is not a date; write it like '2008-10'.") from None


def load_closes(market: str, start: str | None = None, end: str | None = PAPER_END) -> pd.Series:
    """Month-end closes of one market, in index points.

    Parameters
    ----------
    market
        ``"brazil"``, ``"russia"``, ``"india"``, ``"china"`` or ``"south_africa"``.
    start, end
        First and last month, such as ``"2008-10"``; ``None`` is as far as the data go.
        The defaults give the paper's window.
    """
    choose(MARKETS, market, "market")
    table = _all_closes()
    closes = table.loc[table["market"] == market, "close"].rename(market)
    chosen = closes.loc[_month(start, "start", "first") : _month(end, "end", "last")]
    if len(chosen) < 2:
        raise ValueError(
            f"Fewer than two closes lie between start={start!r} and end={end!r}; "
            f"{market} runs from {closes.index[0]} to {closes.index[-1]}."
        )
    return chosen


def load_returns(market: str, start: str | None = None, end: str | None = PAPER_END) -> pd.Series:
    """Monthly log returns of one market, on a ``PeriodIndex``.

    The arguments are those of :func:`load_closes`. They bound the closes, so the first
    return falls one month after ``start``.
    """
    return load_closes(market, start, end).apply(np.log).diff().iloc[1:]


def load_daily_sums(market: str, start: str | None = None, end: str | None = PAPER_END) -> pd.DataFrame:
    """One market's monthly sums of daily returns, as :func:`daily_sums` makes them.

    ``market`` may also be ``"sp500"``. ``start`` and ``end`` give the same months as in
    :func:`load_returns`, so the first is the one after ``start``.
    """
    choose(dict.fromkeys([*MARKETS, "sp500"]), market, "market")
    table = _table("daily_sums.csv")
    sums = table.loc[table["market"] == market, ["days", "xx", "xy", "yy"]]
    first = _month(start, "start", "first")
    chosen = sums.loc[first + 1 if first else None : _month(end, "end", "last")]
    if chosen.empty:
        raise ValueError(
            f"No month lies between start={start!r} and end={end!r}; "
            f"the sums for {market} run from {sums.index[0]} to {sums.index[-1]}."
        )
    return chosen
