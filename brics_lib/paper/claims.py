"""Our counterpart to each figure and date that the paper quotes in the text of its results."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ..display.labels import date
from ..efficiency.rolling import rolling_test, spells
from ..prices.datasets import MARKETS, load_returns
from .printed import published
from .study import fits


def _episode(test: pd.DataFrame, level: float, first: str, last: str) -> tuple[Any, Any]:
    """The first and last month of the spells that overlap a published episode, or of none."""
    runs = spells(test["pvalue"] < level)
    runs = runs[(runs["last"] >= pd.Period(first)) & (runs["first"] <= pd.Period(last))]
    return (runs["first"].min(), runs["last"].max()) if len(runs) else ("none", "none")


def _smoothed(market: str) -> pd.Series:
    """β in the model that the paper prefers."""
    return fits(market)[published()["table4"][market]["model"]].beta["smoothed"]


def _measure(
    market: str, rolling: pd.DataFrame, claim: dict[str, Any]
) -> Iterator[tuple[str, str, Any, Any]]:
    """(quantity, kind of tolerance, published, ours) for each number in one claim."""
    test = rolling.loc[claim.get("from") : claim.get("to")]
    rho, text = test["rho"], claim.get("text", "")
    match claim["measure"]:
        case "span":
            yield "First window ends", "date", pd.Period(claim["first"]), test.index[0]
            yield "Last window ends", "date", pd.Period(claim["last"]), test.index[-1]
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
            yield text, "date", pd.Period(claim["month"]), spells(test["pvalue"] < 0.05)["first"].iloc[0]
        case "recovered":
            yield text, "date", pd.Period(claim["month"]), spells(test["pvalue"] < 0.05)["last"].iloc[-1] + 1
        case "years":
            runs = spells(test["pvalue"] < 0.05)
            yield text, "exact", claim["years"], round((runs["last"].iloc[-1] - runs["first"].iloc[0]).n / 12)
        case "jump":
            yield text, "date", pd.Period(claim["month"]), rho.diff().abs().idxmax()
        case "trough":
            yield text, "exact", True, claim["first"] <= str(rho.idxmin()) <= claim["last"]
        case "rising":
            yearly = rho.groupby(pd.PeriodIndex(rho.index).year).mean()
            yield text, "exact", True, yearly.is_monotonic_increasing
        case "rank":
            paths = {
                m: rolling_test(load_returns(m))["rho"][claim.get("from") : claim.get("to")] for m in MARKETS
            }
            order = sorted(paths, key=lambda m: paths[m].abs().max())
            yield text, "exact", market, order[claim["position"]]
        case "beta":
            yield text, "beta", claim["beta"], _smoothed(market).iloc[-1]
        case "beta_grows":
            size = _smoothed(market).abs()
            yield text, "exact", True, bool(size.iloc[-1] > size.iloc[0])
        case unknown:
            raise ValueError(f"Unknown measure {unknown!r} among the published claims for {market}.")


def quoted(market: str) -> Iterator[tuple[str, str, str, Any, Any]]:
    """(exhibit, quantity, kind of tolerance, published, ours) for one market's quoted results."""
    rolling = rolling_test(load_returns(market))
    for claim in published()["text"][market]:
        figure = 6 if claim["measure"].startswith("beta") else list(MARKETS).index(market) + 1
        for row in _measure(market, rolling, claim):
            yield f"Figure {figure}", *row
