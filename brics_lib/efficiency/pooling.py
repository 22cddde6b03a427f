"""Many markets at once, by the method of the book's two plans. Chapter 16 explains it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..prices.datasets import load_daily_sums


def shared_months(one: str, other: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the daily sums of two series of the catalogue, on the months to 2020 that both have."""
    return load_daily_sums(one).align(load_daily_sums(other), join="inner", axis=0)


def by_year(sums: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Return several series' sums in one table, whose ``["xy"]`` has a row a year and a column a series."""
    table = pd.concat(sums, axis=1).swaplevel(axis=1).sort_index().astype(float).copy()  # one block: faster
    return table.groupby(table.index.year).sum() if isinstance(table.index, pd.PeriodIndex) else table


def period_beta(sums: pd.DataFrame, first: int | None = None, last: int | None = None) -> pd.Series:
    """Return each series' Σxy / Σxx over the years from ``first`` to ``last`` of a :func:`by_year` table."""
    total = sums.loc[first:last].sum()
    return total["xy"] / total["xx"]


def jackknife(statistic: Callable[[pd.DataFrame], Any], sums: pd.DataFrame) -> tuple[Any, Any]:
    """Return ``statistic(sums)`` and its standard error, from leaving out each year of every series."""
    again = [statistic(sums.drop(year)) for year in sums.index]
    return statistic(sums), np.sqrt(len(again) - 1) * np.std(again, axis=0)
