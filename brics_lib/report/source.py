"""The returns that a report studies, and where they came from."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from ..display.labels import date
from ..prices.datasets import MARKETS, PAPER_END, load_closes, load_returns
from ..prices.returns import log_returns
from ..reading import read_prices

# What read_prices records about a file.
DETAILS = ("file", "sheet", "encoding", "separator", "date_column", "date_order", "price_column", "decimal")


@dataclass(frozen=True)
class Source:
    """Closes and their log returns. ``title``, ``notes`` and ``details`` may hold text from a user's file."""

    title: str
    closes: pd.Series
    returns: pd.Series
    frequency: str = "monthly"
    price_frequency: str = "monthly"
    notes: list[str] = field(default_factory=list)
    details: dict[str, str | None] = field(default_factory=dict)
    market: str | None = None

    @property
    def span(self) -> str:
        """As in ``311 monthly returns, Feb 1995 to Dec 2020``."""
        dates = self.returns.index
        return f"{len(dates):,} {self.frequency} returns, {date(dates[0])} to {date(dates[-1])}"


def _printable(text: str) -> str:
    """A file's name may hold control characters, or bytes that are no character at all."""
    return "".join(char if char.isprintable() else " " if char.isspace() else "\ufffd" for char in text)


def from_file(path: Path, frequency: str = "monthly", **options: Any) -> Source:
    """Read a file of prices. ``options`` are those of :func:`read_prices`."""
    closes = read_prices(path, **options)
    returns = log_returns(closes, frequency)
    found = returns.attrs
    closes.attrs, returns.attrs = {}, {}  # pandas would copy them in every operation
    details = {name: found[name] for name in DETAILS}
    details |= {name: _printable(text) for name, text in details.items() if text and name != "separator"}
    notes = [_printable(note) for note in found["notes"]]
    return Source(details["file"], closes, returns, frequency, found["price_frequency"], notes, details)


def from_market(market: str, start: str | None = None, end: str | None = None) -> Source:
    """A bundled market. Without ``end`` it stops where the paper does."""
    months, notes = load_closes(market, end=None).index, []
    if end is None and start and pd.Period(start).start_time >= pd.Period(PAPER_END).start_time:
        raise ValueError(
            f"Without --end, a bundled market stops where the paper does, at {PAPER_END}. "
            f"Add --end {months[-1]} for the later months."
        )
    closes = load_closes(market, start, end or PAPER_END)
    if closes.index[-1] < months[-1]:
        where = date(closes.index[-1]) + ("" if end else ", where the paper's does")
        notes.append(f"The sample ends in {where}. Later months are bundled: add --end {months[-1]} for all.")
    title = f"{MARKETS[market].name} ({MARKETS[market].index_name})"
    return Source(title, closes, load_returns(market, start, end or PAPER_END), notes=notes, market=market)
