"""Returns drawn from the five models."""

import math
from operator import mul

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..checks import Seed, check_count, generator
from .models import A_DOWN, A_UP, DELTA, OMEGA, SIGMA2_W, B, Params, get_model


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
    omega, a_up, a_down, b, delta = c[[OMEGA, A_UP, A_DOWN, B, DELTA]].tolist()
    persistence = (a_up + a_down) / 2 + b
    if first_variance is None and persistence >= 1:
        raise ValueError(
            f"The ARCH effect plus b is {persistence:g}: with no long-run variance, give first_variance."
        )
    h = omega / (1 - persistence) if first_variance is None else float(first_variance)
    if not 0 < h < math.inf:
        raise ValueError(f"first_variance must be positive and finite, not {h}.")
    level = np.asarray(beta, dtype=float)
    if (
        level.shape not in {(), (order,), (n, order), (n,) if order == 1 else ()}
        or not np.isfinite(level).all()
    ):
        raise ValueError(f"beta must be finite, and one value or a path of {n}; got shape {level.shape}.")

    rng = generator(seed)
    noise = rng.standard_normal(n)
    betas = np.cumsum(np.sqrt(c[SIGMA2_W:]) * rng.standard_normal((n, order)), axis=0)
    betas += level[:, None] if order == 1 and level.ndim == 1 else level
    y, variances = [0.0] * order, []
    for z, row in zip(noise.tolist(), betas.tolist(), strict=True):
        shock = math.sqrt(h) * z
        y.append(sum(map(mul, row, reversed(y))) + delta * h + shock)  # each β times its lag
        variances.append(h)
        h = omega + (a_up if shock > 0 else a_down) * shock * shock + b * h
    if not (finite := np.isfinite(y[order:])).all():
        raise ValueError(f"The path exploded at position {finite.argmin()}; lower beta, sigma2_w or n.")
    paths = {"beta" if lag == 1 else f"beta_{lag}": betas[:, lag - 1] for lag in range(1, order + 1)}
    return pd.DataFrame({"returns": y[order:], **paths, "variance": variances})
