"""How the library's keys and dates read in print."""

import re

import pandas as pd

from ..prices.datasets import MARKETS
from ..statespace.models import MODELS

#: Mathematics between dollars. Those of "R$ por US$", "US$/R$" and "$5 or $6" are money.
MATH = re.compile(r"(?<!\\)\$(\s*[\\^_][^$]*|(?<![A-Za-z]\$)(?![\s)/,])[^$]+(?<![\s(])(?!\$\d))\$")

_LAGS = (1, 5, 10, 15)
LABELS = {
    **{key: market.name for key, market in MARKETS.items()},
    "sp500": "S&P 500",
    **{key: model.label for key, model in MODELS.items()},
    **{f"rho{lag}": f"Autocorrelation, lag {lag}" for lag in _LAGS},
    **{f"q{lag}": f"Q({lag})" for lag in _LAGS},
    **{f"p{lag}": f"p-value of Q({lag})" for lag in _LAGS},
    "n": "Observations",
    "std": "Standard deviation",
    "rejected_at_some_lag_to_20": "Rejected at some lag to 20",
    "sigma2_w": "σ²_w",
    "sigma2_e": "σ²_ε",
    "omega": "ω",
    "delta": "δ",
    "a": "a",
    "b": "b",
    "a_plus": "a⁺",
    "a_minus": "a⁻",
    "k": "Parameters",
    "llf": "Log-likelihood",
    "aic": "AIC",
    "bic": "BIC",
    "delta_aic": "AIC above the best",
    "pvalue": "p-value",
}


def date(value: pd.Period | pd.Timestamp) -> str:
    """A month as ``Apr 2013``; a day, or the last day of a week, as ``5 Apr 2013``."""
    if isinstance(value, pd.Period):
        if value.freqstr == "M":
            return value.strftime("%b %Y")
        value = value.end_time
    return f"{value.day} {value:%b %Y}"


def label(key: object) -> str:
    """A market, model, parameter, statistic or date as a heading."""
    if isinstance(key, pd.Period | pd.Timestamp):
        return date(key)
    text = str(key)
    return LABELS.get(
        text, text.capitalize() if text.isascii() and text.isalpha() and text.islower() else text
    )
