"""Efficient markets with fat tails and volatility clustering, and the faults that are planted in them."""

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline

# The usual move, and the GARCH coefficients a and b.
SCALES = {"daily": (0.012, 0.08, 0.9), "weekly": (0.027, 0.1, 0.85), "monthly": (0.06, 0.1, 0.8)}


def market(seed, n=1000, frequency="daily", beta=0.0):
    """Log returns from GARCH(1,1), with Student's t shocks of 5 degrees of freedom."""
    sigma, a, b = SCALES[frequency]
    h, r = 1.0, [0.0]
    for z in (np.random.default_rng(seed).standard_t(5, n + 100) * 0.6**0.5).tolist():
        shock = h**0.5 * z
        r.append(beta * r[-1] + shock)
        h = 1 - a - b + a * shock**2 + b * h
    if frequency == "daily":
        dates = pd.DatetimeIndex(np.busday_offset("2001-01-02", np.arange(n)).astype("datetime64[ns]"))
    else:
        dates = pd.period_range("1990-01-08", periods=n, freq=frequency[0].upper())
    return pd.Series(sigma * np.array(r[-n:]), dates)


def spoil(r, places, sizes):
    """Add errors, in standard deviations, to the closes that end these returns. -1 is the first close."""
    errors = np.zeros(len(r) + 1)
    errors[np.asarray(places) + 1] = np.asarray(sizes) * r.std()
    return r + np.diff(errors)


def wrong(count, size, within=slice(None), run=1):
    def plant(r, rng):
        places = rng.choice(np.arange(len(r) - run)[within], count, replace=False)
        return spoil(
            r, (places[:, None] + np.arange(run)).ravel(), np.repeat(size * rng.choice([-1, 1], count), run)
        )

    return plant


def drift(size, first, last):
    """A mean of ``size`` standard deviations between two shares of the way through the sample."""
    return lambda r, _: r + size * r.std() * ((first <= (at := np.arange(len(r)) / len(r))) & (at < last))


def from_closes(closes):
    return np.log(closes.round(2)).diff().iloc[1:]


def weekends(r, _, curved=False):
    closes = 1000 * np.exp(r.cumsum()).asfreq("D")
    if curved:
        known = np.flatnonzero(closes.notna())
        closes[:] = CubicSpline(known, closes.iloc[known])(np.arange(len(closes)))
    return from_closes(closes.interpolate())


def gaps(count, length=1):
    """Closes that were missing, and were filled in on a straight line."""

    def plant(r, rng):
        closes = 1000 * np.exp(r.cumsum())
        for first in rng.choice(np.arange(1, len(r) - length), count, replace=False):
            closes.iloc[first : first + length] = np.nan
        return from_closes(closes.interpolate())

    return plant
