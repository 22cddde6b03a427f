"""A particle filter, which shows what the Kalman filter's approximation costs.

Read ``particle_filter`` first. The compiled functions are its steps: each is a pass over the particles,
and changes their arrays in place. ``beta`` has a row for each lag.
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ..checks import Array, Seed, check_count, generator
from ..compiling import compiled
from ..montecarlo import Outcome
from ..progress import progress
from ..statespace.models import A_DOWN, A_UP, DELTA, OMEGA, SIGMA2_W, B
from ..statespace.results import Result, check_result


@dataclass(frozen=True, eq=False)
class ParticleResult(Outcome):
    """The outcome of :func:`particle_filter`."""

    llf: float  #: the log-likelihood, with the same constant as the result that was filtered
    beta: pd.DataFrame = field(repr=False)  #: by date: ``filtered`` β at the first lag, and ``filtered_se``
    conditional_variance: pd.Series = field(repr=False)  #: by date: the mean of h, given earlier returns
    effective_size: pd.Series = field(repr=False)  #: by date: how many equal particles the weights are worth


@compiled
def _find_shocks(shock: Array, y: float, lagged: Array, beta: Array, delta: float, h: Array) -> None:
    """The part of the return that each particle leaves unexplained."""
    for i in range(len(h)):
        shock[i] = y - delta * h[i]
    for lag in range(len(lagged)):
        for i in range(len(h)):
            shock[i] -= lagged[lag] * beta[lag, i]


@compiled(fastmath={"reassoc"})  # sums may be taken in any order, and so several terms at a time
def _weigh(weights: Array, shock: Array, h: Array, spread: float) -> tuple[float, float]:
    """Multiply each weight by its shock's density. Gives the log mean density, and the effective size."""
    least = np.inf  # the smallest surprise is kept out of the exponent, or all densities might round to zero
    for i in range(len(h)):
        if weights[i] > 0 and shock[i] ** 2 < least * (h[i] + spread):
            least = shock[i] ** 2 / (h[i] + spread)
    total = squares = 0.0
    for i in range(len(h)):
        if weights[i] > 0:
            precision = 1 / (h[i] + spread)
            weights[i] *= np.sqrt(precision) * np.exp((least - shock[i] ** 2 * precision) / 2)
            total += weights[i]
    for i in range(len(h)):
        weights[i] /= total
        squares += weights[i] ** 2
    return np.log(total) - least / 2, 1 / squares


@compiled
def _move(beta: Array, shock: Array, h: Array, lagged: Array, drift: Array, spread: float, z: Array) -> None:
    """Give β a step, drawn given the return. ``z`` is standard normal: a row a lag, and one for the error.

    A step and an error are drawn freely. They share what they miss of the shock by their variances.
    """
    miss = z[len(lagged)]
    for i in range(len(h)):
        miss[i] = shock[i] - np.sqrt(h[i]) * miss[i]
    for lag in range(len(lagged)):
        effect = lagged[lag] * np.sqrt(drift[lag])
        for i in range(len(h)):
            miss[i] -= effect * z[lag, i]
    for lag in range(len(lagged)):
        x, q = lagged[lag], drift[lag]
        for i in range(len(h)):
            step = np.sqrt(q) * z[lag, i] + q * x * miss[i] / (h[i] + spread)
            beta[lag, i] += step
            shock[i] -= x * step


@compiled
def _update_variance(h: Array, shock: Array, c: Array, cap: float) -> None:
    """The variance equation. In GARCH-M a hopeless particle's h feeds on itself; ``cap`` keeps it finite."""
    omega, a_up, a_down, b = c[OMEGA], c[A_UP], c[A_DOWN], c[B]
    for i in range(len(h)):
        h[i] = min(omega + (a_up if shock[i] > 0 else a_down) * shock[i] ** 2 + b * h[i], cap)


@compiled(fastmath={"reassoc"})
def _moments(values: Array, weights: Array) -> tuple[float, float]:
    """The weighted mean and standard deviation."""
    mean = variance = 0.0
    for i in range(len(values)):
        mean += weights[i] * values[i]
    for i in range(len(values)):
        variance += weights[i] * (values[i] - mean) ** 2
    return mean, np.sqrt(variance)


def particle_filter(result: Result, particles: int = 20_000, seed: Seed = 0) -> ParticleResult:
    """Filter a model at its fitted parameters without the Kalman filter's approximation.

    The Kalman filter keeps one variance and feeds it the prediction error. Here each particle
    carries its own β and its own h, which responds to the shock that this β implies. The answer
    tends to the exact one as ``particles`` grows; repeat with other seeds for its Monte Carlo error.

    β starts as the result's convention says, and h at that convention's first variance, taken
    as known. Given a particle's past, the next return is normal. So each particle is weighted
    by that exact density, and its step in β is drawn given the return.
    """
    check_result(result)
    check_count(particles, "particles", 2)
    likelihood, c, rng = result.likelihood, result.coefficients, generator(seed)
    y, order, drift = likelihood.y, likelihood.model.order, c[SIGMA2_W:]

    # One draw from each of ``particles`` equally likely slices of the prior, for every lag.
    slices = rng.permuted(np.tile(np.arange(particles), (order, 1)), axis=1) + rng.random((order, particles))
    beta = np.sqrt(likelihood.convention.beta_variance) * ndtri(slices / particles)
    h, shock = np.full(particles, result.conditional_variance.iloc[0]), np.empty(particles)
    weights, llf, rows = np.full(particles, 1 / particles), likelihood.offset, []
    drifts, cap = drift.any(), 1e30 * likelihood.mean_square

    for t in progress(range(order, len(y)), result.nobs, "Filtering"):
        lagged, mean_h = y[t - order : t][::-1].copy(), _moments(h, weights)[0]
        moves = drifts and (t > order or likelihood.convention.first_residual is not None)
        spread = float(drift @ lagged**2) if moves else 0.0  # what β's step adds to the return's variance
        _find_shocks(shock, y[t], lagged, beta, c[DELTA], h)
        log_density, size = _weigh(weights, shock, h, spread)
        llf += log_density

        if drifts and size < particles / 2:  # if β never moves, copies could only lose variety
            marks = (np.arange(particles) + rng.random()) / particles
            keep = np.searchsorted(np.cumsum(weights), marks).clip(max=particles - 1)
            beta, h, shock = beta.take(keep, axis=1), h[keep], shock[keep]
            weights = np.full(particles, 1 / particles)

        if moves:
            _move(beta, shock, h, lagged, drift, spread, rng.standard_normal((order + 1, particles)))
        _update_variance(h, shock, c, cap)
        rows.append((*_moments(beta[0], weights), mean_h, size))

    columns = ["filtered", "filtered_se", "conditional_variance", "effective_size"]
    paths = pd.DataFrame(rows, index=likelihood.index, columns=columns)
    return ParticleResult(float(llf), paths[columns[:2]], paths[columns[2]], paths[columns[3]])
