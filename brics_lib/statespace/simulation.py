"""Returns drawn from the five models."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..checks import Array, Seed, check_count, generator
from ..compiling import compiled
from .models import A_DOWN, A_UP, DELTA, OMEGA, SIGMA2_W, B, Params, get_model
from .results import labels


@compiled
def _recurse(c: Array, h: float, noise: Array, betas: Array, y: Array, variances: Array) -> None:
    """Fill in the returns ``y`` and their ``variances`` by the model's equations, from the first ``h``."""
    for t in range(len(y)):
        shock, mean = np.sqrt(h) * noise[t], 0.0
        for lag in range(1, min(t, betas.shape[1]) + 1):
            mean += betas[t, lag - 1] * y[t - lag]
        y[t], variances[t] = mean + c[DELTA] * h + shock, h
        h = c[OMEGA] + c[A_UP if shock > 0 else A_DOWN] * shock * shock + c[B] * h


def simulate(
    model: str,
    params: Params,
    n: int = 311,
    *,
    seed: Seed = 0,
    beta: ArrayLike = 0.0,
    order: int = 1,
    first_variance: float | None = None,
) -> pd.DataFrame:
    """Draw ``n`` returns from a model, with normal shocks. The variance responds to the true shock.

    Parameters
    ----------
    model, params, order
        As for :func:`evaluate`.
    n
        The number of returns. Returns before the first are taken as zero.
    seed
        A number or a NumPy generator. One seed gives every model the same standardised shocks.
    beta
        Where β starts, or a path of ``n`` values such as a jump or a wave; the random walk is added
        to it. With several lags, give one value a lag, or an ``n`` × ``order`` array.
    first_variance
        The first h. By default it is the long-run variance.

    Returns
    -------
    DataFrame
        ``returns``, the true ``beta`` (and ``beta_2``, ... for further lags) and the true ``variance``.
    """
    spec = get_model(model, order)
    check_count(n, "n", 1)
    c = spec.layout @ spec.vector(params)
    persistence = (c[A_UP] + c[A_DOWN]) / 2 + c[B]
    if first_variance is None and persistence >= 1:
        raise ValueError(
            f"The ARCH effect plus b is {persistence:g}: with no long-run variance, give first_variance."
        )
    h = c[OMEGA] / (1 - persistence) if first_variance is None else float(first_variance)
    if not 0 < h < np.inf:
        raise ValueError(f"first_variance must be positive and finite, not {h}.")
    level = np.asarray(beta, dtype=float)
    shapes = {(), (order,), (n, order), (n,) if order == 1 else ()}
    if level.shape not in shapes or not np.isfinite(level).all():
        raise ValueError(f"beta must be finite, and one value or a path of {n}; got shape {level.shape}.")

    rng = generator(seed)
    noise = rng.standard_normal(n)
    betas = np.cumsum(np.sqrt(c[SIGMA2_W:]) * rng.standard_normal((n, order)), axis=0)
    betas += level[:, None] if order == 1 and level.ndim == 1 else level
    y, variances = np.empty((2, n))
    _recurse(c, h, noise, betas, y, variances)
    if not (finite := np.isfinite(y)).all():
        raise ValueError(f"The path exploded at position {finite.argmin()}; lower beta, sigma2_w or n.")
    columns = labels("returns", "beta", *(f"beta_{lag}" for lag in range(2, order + 1)), "variance")
    return pd.DataFrame(np.vstack([y, betas.T, variances]).T, columns=columns.view(), copy=False)
