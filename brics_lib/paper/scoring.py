"""The scorecard: every published number beside ours, with a verdict that follows from stated tolerances."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from ..display.labels import label
from ..efficiency.descriptive import describe
from ..prices.datasets import MARKETS, load_returns
from .claims import quoted
from .printed import published
from .reasons import reason
from .study import fits


class Tolerance(NamedTuple):
    """The standard for one kind of number. It is the same for every market."""

    applies_to: str
    decimals: int | None  #: as the paper prints it; None for a date or a statement
    close: float  #: the largest difference that counts as close; 0 allows rounding only
    relative: float = 0.0  #: or this share of the published value, if that is more

    @property
    def matches(self) -> float:
        """The largest difference that rounding to the printed digits could hide."""
        return 0.0 if self.decimals is None else 0.5 * 10.0**-self.decimals


TOLERANCES = {
    "exact": Tolerance("Counts, chosen models, yes-or-no statements", None, 0),
    "date": Tolerance("Dates, in months", None, 1),
    "moment": Tolerance("Mean, median, standard deviation", 5, 0.0001),
    "shape": Tolerance("Skewness, kurtosis", 5, 0.002),
    "rho4": Tolerance("Autocorrelations printed to four places", 4, 0.0005),
    "rho2": Tolerance("Autocorrelations printed to two places", 2, 0),
    "q": Tolerance("Ljung-Box Q", 4, 0.05),
    "p": Tolerance("p-values", 4, 0.002),
    "aic": Tolerance("AIC", 2, 0.05),
    "llf": Tolerance("Log-likelihood", 4, 0.025),
    "sigma2_w": Tolerance("σ²_w", 5, 0),
    "omega": Tolerance("ω", 5, 0.00002),
    "coefficient": Tolerance("a, b and δ", 5, 0.001),
    "error": Tolerance("Standard errors", 5, 0, relative=0.05),
    "beta": Tolerance("Smoothed β", 2, 0),
}
_TABLE2_KINDS = {
    "n": "exact",
    "mean": "moment",
    "median": "moment",
    "std": "moment",
    "rho": "rho4",
    "q": "q",
    "p": "p",
}
_TABLE2_KINDS |= {"skewness": "shape", "kurtosis": "shape", "rejected_at_some_lag_to_": "exact"}


def judge(kind: str, printed: Any, ours: Any) -> tuple[float, str]:
    """The tolerance for a close match, and the verdict: ``matches``, ``close`` or ``differs``."""
    rule = TOLERANCES[kind]
    if rule.decimals is not None:
        gap, close = (
            abs(ours - printed),
            max(rule.matches, rule.close, rule.relative * abs(printed)),
        )  # NaN differs
    elif isinstance(ours, pd.Period):
        gap, close = abs((ours - printed).n), rule.close
    else:
        gap, close = 0 if ours == printed else float("inf"), rule.close
    return close, "matches" if gap <= rule.matches else "close" if gap <= close else "differs"


def _tables(market: str) -> Iterator[tuple[str, str, str, Any, Any]]:
    """(exhibit, quantity, kind of tolerance, published, ours) for one market's column of each table."""
    paper, results = published(), fits(market)
    for key, value in describe(load_returns(market)).items():
        printed = paper["table2"][key][market]
        yield (
            "Table 2",
            label(key),
            _TABLE2_KINDS[str(key).rstrip("0123456789")],
            printed,
            type(printed)(value),
        )
    for model, column in paper["table3_aic"].items():
        yield "Table 3", f"AIC, {label(model)}", "aic", column[market], results[model].aic
    entry = paper["table4"][market]
    yield "Table 3", "Preferred model", "exact", entry["model"], next(iter(results))
    result = results[entry["model"]]
    for name in result.params.index:
        kind = name if name in TOLERANCES else "coefficient"
        yield "Table 4", label(name), kind, entry["params"][name], result.params[name]
        yield (
            "Table 4",
            f"Standard error of {label(name)}",
            "error",
            entry["std_errors"][name],
            result.bse[name],
        )
    yield "Table 4", label("llf"), "llf", entry["llf"], result.llf
    yield "Table 4", label("aic"), "aic", entry["aic"], result.aic


def scorecard() -> pd.DataFrame:
    """Compare every number of the paper's Tables 2 to 4, and each figure or date in its results, with ours.

    A number ``matches`` if ours rounds to the printed digits, is ``close`` if it lies within the
    tolerance for its kind, and otherwise ``differs``. Table 4 is compared for the paper's choice of model.

    Returns
    -------
    DataFrame
        One row a number: ``exhibit``, ``market``, ``quantity``, ``kind``, ``published``, ``ours``,
        ``tolerance``, ``verdict`` and, where it differs, the ``reason``.
    """
    rows = []
    for market in MARKETS:
        for exhibit, quantity, kind, printed, ours in [*_tables(market), *quoted(market)]:
            tolerance, verdict = judge(kind, printed, ours)
            why = reason(market, exhibit, quantity, printed, ours) if verdict == "differs" else ""
            rows.append((exhibit, market, quantity, kind, printed, ours, tolerance, verdict, why))
    columns = ["exhibit", "market", "quantity", "kind", "published", "ours", "tolerance", "verdict", "reason"]
    card = pd.DataFrame(rows, columns=columns)
    order = card["exhibit"].str.replace("Table", "A")  # the tables first, then the figures
    return card.loc[order.sort_values(kind="stable").index].reset_index(drop=True)
