"""The scorecard: every published number beside ours, with a verdict that follows from stated tolerances."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import pandas as pd

from ..checks import choose
from ..display.labels import label
from ..prices.datasets import MARKETS
from ..statespace.results import Result
from . import study
from .claims import NONE, Row, about_beta, about_windows
from .printed import published
from .reasons import OTHER_SETTINGS, reason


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
_TABLE2_KINDS = {"mean": "moment", "median": "moment", "std": "moment", "rho": "rho4", "q": "q", "p": "p"}
_TABLE2_KINDS |= {"n": "exact", "skewness": "shape", "kurtosis": "shape", "rejected_at_some_lag_to_": "exact"}


def judge(kind: str, printed: Any, ours: Any) -> tuple[float, str]:
    """The tolerance for a close match, and the verdict: ``matches``, ``close`` or ``differs``."""
    rule = TOLERANCES[kind]
    if rule.decimals is not None:
        gap = float("inf") if ours == NONE else abs(ours - printed)  # NaN differs too
        close = max(rule.matches, rule.close, rule.relative * abs(printed))
    elif isinstance(ours, pd.Period):
        gap, close = abs((ours - printed).n), rule.close
    else:
        gap, close = 0 if ours == printed else float("inf"), rule.close
    return close, "matches" if gap <= rule.matches else "close" if gap <= close else "differs"


def _table2(market: str, summary: pd.Series) -> Iterator[Row]:
    paper = published()["table2"]
    for key, value in summary.items():
        printed = paper[key][market]
        yield label(key), _TABLE2_KINDS[str(key).rstrip("0123456789")], printed, type(printed)(value)


def _table3(market: str, fits: Mapping[str, Result]) -> Iterator[Row]:
    paper = published()
    for model, column in paper["table3_aic"].items():
        if model in fits:
            yield f"AIC, {label(model)}", "aic", column[market], fits[model].aic
    if fits.keys() >= paper["table3_aic"].keys():
        best = min(fits, key=lambda model: round(fits[model].aic, 4))  # rounded as fit_all ranks them
        yield "Preferred model", "exact", paper["table4"][market]["model"], best


def _table4(market: str, result: Result) -> Iterator[Row]:
    entry = published()["table4"][market]
    for name in result.params.index:
        kind = name if name in TOLERANCES else "coefficient"
        yield label(name), kind, entry["params"][name], result.params[name]
        error = result.bse[name] if result.on_bound[name] or pd.notna(result.bse[name]) else NONE
        yield f"Standard error of {label(name)}", "error", entry["std_errors"][name], error
    yield label("llf"), "llf", entry["llf"], result.llf
    yield label("aic"), "aic", entry["aic"], result.aic


def _scored(exhibit: str, market: str, rows: Iterator[Row], as_paper: bool) -> Iterator[tuple[Any, ...]]:
    """Rows with their verdicts. The reasons that we know of hold only for the paper's own settings."""
    for quantity, kind, printed, ours in rows:
        tolerance, verdict = judge(kind, printed, ours)
        why = ""
        if verdict == "differs":
            why = reason(market, exhibit, quantity, printed, ours) if as_paper else OTHER_SETTINGS
        yield exhibit, market, quantity, kind, printed, ours, tolerance, verdict, why


def _check(given: Any, name: str, source: str, is_valid: Callable[[Any], bool]) -> None:
    if not isinstance(given, Mapping) or not all(map(is_valid, given.values())):
        raise ValueError(f'{name} takes results by market, such as {{"india": {source}(r)}} for monthly r.')
    for market in given:
        choose(MARKETS, market, "market")


def _is_summary(value: Any) -> bool:
    return isinstance(value, pd.Series) and set(value.index) <= set(published()["table2"])


def _is_test(value: Any) -> bool:
    monthly = isinstance(value, pd.DataFrame) and len(value) > 0 and value.index.dtype == "period[M]"
    return monthly and {"rho", "pvalue"} <= set(value.columns)


def _is_fits(value: Any) -> bool:
    return isinstance(value, Mapping) and all(
        isinstance(result, Result) and result.model == model for model, result in value.items()
    )


def scorecard(
    *,
    summaries: Mapping[str, pd.Series] | None = None,
    tests: Mapping[str, pd.DataFrame] | None = None,
    fits: Mapping[str, Mapping[str, Result]] | None = None,
) -> pd.DataFrame:
    """Compare the paper's Tables 2 to 4, and each figure or date in its results, with yours or the book's.

    A number ``matches`` if ours rounds to the printed digits, is ``close`` if it lies within the
    tolerance for its kind, and otherwise ``differs``. Table 4 is compared for the paper's choice of model.

    With no arguments, everything is computed with the paper's settings. Otherwise only what you pass is
    compared, for any of the markets, and a statement that your results cannot answer is left out.

    Parameters
    ----------
    summaries
        By market, the result of :func:`describe`: Table 2.
    tests
        By market, the result of :func:`rolling_test`: Figures 1 to 5.
    fits
        By market, the result of :func:`fit_all`: Tables 3 and 4, and Figure 6.

    Returns
    -------
    DataFrame
        One row a number: ``exhibit``, ``market``, ``quantity``, ``kind``, ``published``, ``ours``,
        ``tolerance``, ``verdict`` and, where it differs, the ``reason``. If the results come from another
        sample, window or convention than the paper's, the reason says only that.
    """
    if summaries is None and tests is None and fits is None:
        summaries = {market: study.summary(market) for market in MARKETS}
        tests = {market: study.rolling(market) for market in MARKETS}
        fits = {market: study.fits(market) for market in MARKETS}
    rows: list[tuple[Any, ...]] = []
    if summaries is not None:
        _check(summaries, "summaries", "describe", _is_summary)
        for market, summary in summaries.items():
            rows += _scored("Table 2", market, _table2(market, summary), study.same_summary(market, summary))
    if tests is not None:
        _check(tests, "tests", "rolling_test", _is_test)
        for market, test in tests.items():
            figure = f"Figure {list(MARKETS).index(market) + 1}"
            rows += _scored(figure, market, about_windows(market, tests), study.same_rolling(market, test))
    if fits is not None:
        _check(fits, "fits", "fit_all", _is_fits)
        for market, results in fits.items():
            as_paper = study.same_fits(market, results)
            rows += _scored("Table 3", market, _table3(market, results), as_paper)
            if result := results.get(published()["table4"][market]["model"]):
                rows += _scored("Table 4", market, _table4(market, result), as_paper)
                rows += _scored("Figure 6", market, about_beta(market, result), as_paper)
    rows.sort(key=lambda row: (row[0].startswith("Figure"), row[0]))  # the tables first
    columns = ["exhibit", "market", "quantity", "kind", "published", "ours", "tolerance", "verdict", "reason"]
    return pd.DataFrame(rows, columns=columns)
