"""Tests of predictability that allow for volatility clustering and choose their own lag."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import chdtrc

from ..checks import Array, Returns, Seed, check_count, check_returns, generator
from ..compiling import compiled
from ..montecarlo import batches, bootstrap_pvalue
from ..progress import progress
from .rolling import check_windows


class Portmanteau(NamedTuple):
    """The outcome of :func:`automatic_portmanteau`."""

    statistic: float  #: the robust Q at the chosen lag
    pvalue: float  #: from χ²(1), whichever lag was chosen
    lag: int  #: the lag chosen


class VarianceRatio(NamedTuple):
    """The outcome of :func:`automatic_variance_ratio`."""

    statistic: float  #: positive if returns persist, negative if they reverse
    pvalue: float  #: two-sided, from the wild bootstrap
    pvalue_error: float  #: its Monte Carlo standard error


def automatic_portmanteau(returns: Returns, max_lag: int = 10) -> Portmanteau:
    """The automatic portmanteau test of Escanciano and Lobato (2009), as R's vrtest computes it.

    Each autocovariance is scaled by its own variance, and the data choose how many enter, up to
    ``max_lag``. With ``max_lag=1`` it is a Q(1) robust to heteroscedasticity. In samples as short
    as 80 it rejects somewhat more often than its level.

    Returns the ``statistic``, its ``pvalue`` and the ``lag`` chosen.
    """
    check_count(max_lag, "max_lag", 1)
    y, _ = check_returns(returns, max_lag + 2, f"a portmanteau test to lag {max_lag}")
    x, n, lags = y - y.mean(), len(y), np.arange(1, max_lag + 1)
    gamma = np.array([x[j:] @ x[:-j] / n for j in lags])
    tau = np.array([x[j:] ** 2 @ x[:-j] ** 2 / (n - j) for j in lags])
    r2 = np.divide(gamma**2, tau, out=np.zeros(max_lag), where=tau > 0)
    q = n * np.cumsum(r2)
    penalty = np.log(n) if n * r2.max() <= 2.4 * np.log(n) else 2.0
    best = int(np.argmax(q - penalty * lags))
    return Portmanteau(float(q[best]), float(chdtrc(1, q[best])), best + 1)


@compiled
def _weighted_sum(covariances: Array, bandwidth: float) -> float:
    """The autocovariances from lag 1 on, added up with the weights of the quadratic spectral kernel."""
    angle, total = 1.2 * np.pi / bandwidth, 0.0
    turn, point = complex(np.cos(angle), np.sin(angle)), 1 + 0j
    for lag in range(1, len(covariances)):
        z, point = lag * angle, point * turn  # cos z + i sin z, far quicker than taking each afresh
        total += covariances[lag] * (1.0 if z < 1e-3 else 3 * (point.imag - z * point.real) / z**3)
    return total


def _variance_ratio(x: Array, centre: bool) -> Array:
    """Choi's statistic for each row of ``x``."""
    n = x.shape[1]
    if centre:
        x = x - x.mean(axis=1, keepdims=True)
    # As in vrtest, the regression that picks the bandwidth leaves out the last observation.
    phi = np.vecdot(x[:, 1:-1], x[:, :-2]) / np.maximum(np.vecdot(x[:, :-2], x[:, :-2]), 1e-300)
    phi = np.where(np.abs(1 - phi) < 1e-6, 1 - 1e-6, phi)  # 1 would make the bandwidth infinite
    k = np.maximum(1.3221 * (4 * n * phi**2 / (1 - phi) ** 4) ** 0.2, 1e-8)  # and 0 would make it zero
    spectrum = np.fft.rfft(x, 2 * n)
    covariances = np.fft.irfft(spectrum.real**2 + spectrum.imag**2)[:, :n]
    ratio = 1 + 2 * np.array(list(map(_weighted_sum, covariances, k.tolist()))) / covariances[:, 0]
    return np.sqrt(n / k) * (ratio - 1) / np.sqrt(2)


def automatic_variance_ratio(
    returns: Returns, draws: int = 1999, seed: Seed = 0, centre: bool = True
) -> VarianceRatio:
    """The automatic variance ratio of Choi (1999), with the wild bootstrap of Kim (2009).

    Each of ``draws`` multiplies every return by an independent normal number and repeats the
    whole calculation. ``centre=False`` follows R's vrtest, which leaves the mean in, and so
    takes a market's average return for predictability.

    Returns the ``statistic``, its ``pvalue``, and that p-value's Monte Carlo error ``pvalue_error``.
    """
    check_count(draws, "draws", 1)
    y, _ = check_returns(returns, 12, "the variance ratio")
    x, rng = y - y.mean() if centre else y, generator(seed)
    statistic = float(_variance_ratio(x[None], centre)[0])
    simulated = [
        _variance_ratio(x * rng.standard_normal((size, len(x))), centre) for size in batches(draws, len(x))
    ]
    return VarianceRatio(statistic, *bootstrap_pvalue(abs(statistic), np.abs(np.concatenate(simulated))))


def rolling_robust_tests(
    returns: Returns, window: int = 80, draws: int = 499, seed: Seed = 0
) -> pd.DataFrame:
    """Both automatic tests in every window. Like the paper's, their p-values are pointwise.

    Returns
    -------
    DataFrame
        By the window's last date: ``portmanteau`` with its ``portmanteau_pvalue`` and ``lag``, and
        ``variance_ratio`` with its ``variance_ratio_pvalue`` and that p-value's ``variance_ratio_error``.
    """
    y, dates = check_windows(returns, window)
    rng = generator(seed)
    rows = [
        (*automatic_portmanteau(x), *automatic_variance_ratio(x, draws, rng))
        for x in progress(sliding_window_view(y, window), len(dates), "Windows")
    ]
    columns = ["portmanteau", "portmanteau_pvalue", "lag"]
    columns += ["variance_ratio", "variance_ratio_pvalue", "variance_ratio_error"]
    return pd.DataFrame(rows, index=dates, columns=columns)
