"""Whole-sample statistics: the paper's Table 2."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from ..checks import Returns, check_count, check_returns


def autocorrelation(returns: Returns, lags: int = 20) -> pd.Series:
    """Return a Series of the autocorrelations at lags 1 to ``lags``, about the whole sample's mean."""
    check_count(lags, "lags", 1)
    y, _ = check_returns(returns, lags + 2, f"an autocorrelation at lag {lags}")
    x = y - y.mean()
    rho = [x[lag:] @ x[:-lag] / (x @ x) for lag in range(1, lags + 1)]
    return pd.Series(rho, index=pd.RangeIndex(1, lags + 1, name="lag"), name="rho")


def ljung_box(returns: Returns, lags: int = 20) -> pd.DataFrame:
    """Ljung-Box tests that the first *l* autocorrelations are all zero, for *l* up to ``lags``.

    Returns
    -------
    DataFrame
        By lag: ``rho``, the statistic ``q`` and its ``pvalue`` from χ² with *l* degrees of freedom.
    """
    rho = autocorrelation(returns, lags)
    n, lag = np.size(returns), np.arange(1, lags + 1)
    q = n * (n + 2) * (rho**2 / (n - lag)).cumsum()
    return pd.DataFrame({"rho": rho, "q": q, "pvalue": chdtrc(lag, q.to_numpy())})


def describe(returns: Returns) -> pd.Series:
    """The statistics of the paper's Table 2.

    The standard deviation divides by n - 1. Skewness and kurtosis are plain moment
    ratios, so a normal sample has a kurtosis near 3.

    Returns
    -------
    Series
        ``n``, ``mean``, ``median``, ``std``, ``skewness``, ``kurtosis``; ``rho``, ``q`` and ``p`` at
        lags 1, 5, 10 and 15 (``rho1``, ``q1``, ``p1``, ...); and ``rejected_at_some_lag_to_20``,
        which is 1 if Ljung-Box rejects at 5% for any of those lags and 0 if not.
    """
    y, _ = check_returns(returns, 22, "Table 2, with its tests to lag 20,")
    z = (y - y.mean()) / y.std()
    tests, lags = ljung_box(y, 20), (1, 5, 10, 15)
    table = {
        "n": len(y),
        "mean": y.mean(),
        "median": np.median(y),
        "std": y.std(ddof=1),
        "skewness": np.mean(z**3),
        "kurtosis": np.mean(z**4),
    }
    table |= {f"rho{lag}": tests["rho"][lag] for lag in lags}
    for lag in lags:
        table |= {f"q{lag}": tests["q"][lag], f"p{lag}": tests["pvalue"][lag]}
    table["rejected_at_some_lag_to_20"] = float((tests["pvalue"] < 0.05).any())
    return pd.Series(table, dtype=float, name=getattr(returns, "name", None))
