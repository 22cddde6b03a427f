"""Our counterpart to each figure and date that the paper quotes in the text of its results.

The paper speaks of its own period, so later months count for nothing here. A statement about months
that the results do not reach has no counterpart, and is left out.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from ..display.labels import date
from ..efficiency.rolling import spells
from ..prices.datasets import MARKETS, PAPER_END
from ..statespace.results import Result
from . import study
from .printed import published

#: A quantity, the kind of its tolerance, the published value, and ours.
Row = tuple[str, str, Any, Any]
NONE = "none"


def _episode(test: pd.DataFrame, level: float, first: str, last: str) -> tuple[Any, Any]:
    """The first and last month of the spells that overlap a published episode, or of none."""
    runs = spells(test["pvalue"] < level)
    runs = runs[(runs["last"] >= pd.Period(first)) & (runs["first"] <= pd.Period(last))]
    return (runs["first"].min(), runs["last"].max()) if len(runs) else (NONE, NONE)


def _stretch(test: pd.DataFrame, claim: dict[str, Any]) -> pd.DataFrame:
    """The windows that a claim is about."""
    return test.loc[claim.get("from") : claim.get("to", PAPER_END)]


def _reaches(test: pd.DataFrame, claim: dict[str, Any]) -> bool:
    """Whether a window ends in every month that a claim names. "From 2015" runs to the paper's end."""
    named = [claim[key] for key in ("month", "first", "last", "from", "to") if key in claim]
    if "from" in claim and "to" not in claim:
        named.append(PAPER_END)
    return len(_stretch(test, claim)) > 0 and all(pd.Period(month) in test.index for month in named)


def _measure(test: pd.DataFrame, claim: dict[str, Any]) -> Iterator[Row]:
    """Each number in one claim about one market's windows."""
    rho, runs, text = test["rho"], spells(test["pvalue"] < 0.05), claim.get("text", "")
    match claim["measure"]:
        case "peak":
            month: Any = rho.idxmax() if claim.get("positive") else rho.abs().idxmax()
            yield text, f"rho{claim['decimals']}", claim["rho"], rho[month]
            yield f"{text}: its month", "date", pd.Period(claim["month"]), month
        case "peak_year":
            yield text, "exact", True, pd.Period(str(rho.abs().idxmax())).year in claim["years"]
        case "rho":
            yield text, f"rho{claim['decimals']}", claim["rho"], rho[claim["month"]]
        case "episode":
            level, first, last = claim["level"], claim["first"], claim["last"]
            name = f"Rejected at {level:.0%}, {date(pd.Period(first))} to {date(pd.Period(last))}"
            ours = _episode(test, level, first, last)
            yield f"{name}: first month", "date", pd.Period(first), ours[0]
            yield f"{name}: last month", "date", pd.Period(last), ours[1]
            yield f"{name}: unbroken", "exact", True, len(spells(test["pvalue"][first:last] < level)) == 1
        case "rejected":
            yield text, "exact", claim["any"], bool((test["pvalue"] < claim["level"]).any())
        case "passed":
            yield text, "exact", True, bool((test["pvalue"] >= claim["level"]).any())
        case "lower":
            later = rho.index >= pd.Period(claim["split"])
            yield text, "exact", True, bool(rho[later].mean() < rho[~later].mean())
        case "first_rejected":
            yield text, "date", pd.Period(claim["month"]), runs["first"].min() if len(runs) else NONE
        case "recovered":
            yield text, "date", pd.Period(claim["month"]), runs["last"].max() + 1 if len(runs) else NONE
        case "years":
            years = round((runs["last"].max() - runs["first"].min()).n / 12) if len(runs) else NONE
            yield text, "exact", claim["years"], years
        case "jump":
            yield text, "date", pd.Period(claim["month"]), rho.diff().abs().idxmax()
        case "trough":
            yield text, "exact", True, claim["first"] <= str(rho.idxmin()) <= claim["last"]
        case "rising":
            yearly = rho.groupby(pd.PeriodIndex(rho.index).year).mean()
            yield text, "exact", True, yearly.is_monotonic_increasing
        case unknown:
            raise ValueError(f"Unknown measure {unknown!r} among the published claims.")


def about_windows(market: str, tests: Mapping[str, pd.DataFrame]) -> Iterator[Row]:
    """What the paper reads from one market's rolling plot. A ranking needs all five markets."""
    test = tests[market]
    for claim in published()["text"][market]:
        if claim["measure"] == "span":
            yield "First window ends", "date", pd.Period(claim["first"]), test.index[0]
            yield "Last window ends", "date", pd.Period(claim["last"]), test.index[-1]
        elif claim["measure"] == "rank":
            peaks = pd.Series({m: _stretch(t, claim)["rho"].abs().max() for m, t in tests.items()})
            if peaks.count() == len(MARKETS):
                yield claim["text"], "exact", market, peaks.sort_values().index[claim["position"]]
        elif not claim["measure"].startswith("beta") and _reaches(test, claim):
            yield from _measure(_stretch(test, claim), claim)


def about_beta(market: str, result: Result) -> Iterator[Row]:
    """What the paper reads from one market's smoothed β."""
    if pd.Period(PAPER_END) not in result.beta.index:
        return
    first, last = result.beta["smoothed"].iloc[0], result.beta["smoothed"][PAPER_END]
    for claim in published()["text"][market]:
        if claim["measure"] == "beta":
            yield claim["text"], "beta", claim["beta"], last
        elif claim["measure"] == "beta_grows":  # by more than the smoother's rounding
            yield claim["text"], "exact", True, bool(abs(last) > abs(first) + 1e-9)


def quoted(market: str) -> Iterator[tuple[str, str, str, Any, Any]]:
    """One market's rows under the paper's own settings, each after the name of its figure."""
    for row in about_windows(market, {name: study.rolling(name) for name in MARKETS}):
        yield f"Figure {list(MARKETS).index(market) + 1}", *row
    for row in about_beta(market, study.fits(market)[published()["table4"][market]["model"]]):
        yield "Figure 6", *row
