"""Checks that a fitted model has left only noise."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from ..efficiency.descriptive import ljung_box
from ..statespace.results import Result, check_result


def diagnose(result: Result, lags: int = 10) -> pd.Series:
    """Tests on the standardised residuals, which are independent N(0, 1) if the model is right.

    The p-values make no allowance for the estimated parameters, so read them as a guide.

    Returns
    -------
    Series
        ``p_autocorrelation`` and ``p_clustering``, from Ljung-Box tests to ``lags`` on the residuals
        and on their squares; ``skewness`` and ``kurtosis``; and ``p_normality``, from Jarque-Bera.
    """
    check_result(result)
    z = result.std_resid.to_numpy()
    unit = (z - z.mean()) / z.std()
    skewness, kurtosis = np.mean(unit**3), np.mean(unit**4)
    return pd.Series(
        {
            "p_autocorrelation": ljung_box(z, lags)["pvalue"][lags],
            "p_clustering": ljung_box(z**2, lags)["pvalue"][lags],
            "skewness": skewness,
            "kurtosis": kurtosis,
            "p_normality": chdtrc(2, len(z) / 6 * (skewness**2 + (kurtosis - 3) ** 2 / 4)),
        }
    )
