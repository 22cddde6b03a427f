import numpy as np
import pandas as pd
import pytest

import brics_lib as bl
from brics_lib.locations import DATA


@pytest.mark.parametrize(
    ("market", "n", "last"),
    [
        ("brazil", 311, "2025-07"),
        ("russia", 303, "2024-04"),
        ("india", 311, "2025-03"),
        ("china", 311, "2026-07"),
        ("south_africa", 305, "2026-04"),
    ],
)
def test_each_series_is_whole(market, n, last):
    closes = bl.load_closes(market, end=None)
    assert closes.index.equals(pd.period_range(closes.index[0], closes.index[-1], freq="M"))
    assert closes.index[-1] >= pd.Period(last)
    assert (closes > 0).all()
    assert len(bl.load_returns(market)) == n


def test_start_and_end_bound_the_closes():
    r = bl.load_returns("india", start="1999-01", end="1999")
    assert [str(r.index[0]), str(r.index[-1])] == ["1999-02", "1999-12"]
    assert r.iloc[0] == pytest.approx(np.log(3399.63 / bl.load_closes("india")["1999-01"]))


def test_changing_a_loaded_series_changes_no_other():
    closes = bl.load_closes("india")
    closes.iloc[0] = -1
    assert bl.load_closes("india").iloc[0] > 0


def test_every_source_is_documented():
    text = (DATA / "SOURCES.md").read_text(encoding="utf-8")
    assert [
        key
        for key in pd.read_csv(DATA / "month_end_closes.csv")["source"].unique()
        if f"| {key} |" not in text
    ] == []


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"market": "peru"}, "Unknown market 'peru'; choose from brazil"),
        ({"market": "india", "start": "soon"}, "start='soon' is not a date"),
        ({"market": "india", "start": "2022-01"}, "end='2020-12'; india runs from 1995-01"),
    ],
)
def test_bad_requests(arguments, message):
    with pytest.raises(ValueError, match=message):
        bl.load_returns(**arguments)


@pytest.mark.parametrize(
    "end", ["200512", 200512, "2005.12", "20051230", "12/2005", "Dec 2005", "2005Q4", 2005]
)
def test_a_month_is_read_as_it_is_meant(end):
    assert str(bl.load_returns("india", end=end).index[-1]) == "2005-12"


@pytest.mark.parametrize("end", ["051230", "200513", "Dec 05", "12-05", "2005.1", "0512"])
def test_a_month_that_would_be_guessed_is_refused(end):
    with pytest.raises(ValueError, match="write it like"):
        bl.load_returns("india", end=end)
