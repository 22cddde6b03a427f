"""The nonlinear filter that the paper leaves as an open problem."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ..checks import Seed, check_count, generator
from ..montecarlo import Outcome
from ..progress import progress
from ..statespace.models import DELTA, SIGMA2_W, next_variance
from ..statespace.results import Result, check_result


@dataclass(frozen=True, eq=False)
class ParticleResult(Outcome):
    """The outcome of :func:`particle_filter`."""

    llf: float  #: the log-likelihood, with the same constant as the result that was filtered
    beta: pd.DataFrame = field(repr=False)  #: by date: ``filtered`` β at the first lag, and ``filtered_se``
    conditional_variance: pd.Series = field(repr=False)  #: by date: the mean of h, given earlier returns
    effective_size: pd.Series = field(repr=False)  #: by date: how many equal particles the weights are worth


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
    h = np.full(particles, result.conditional_variance.iloc[0])
    weights, llf, rows = np.full(particles, 1 / particles), likelihood.offset, []

    for t in progress(range(order, len(y)), result.nobs, "Filtering"):
        lagged, mean_h = y[t - order : t][::-1], np.sum(weights * h)
        moves = drift.any() and (t > order or likelihood.convention.first_residual is not None)
        shock = y[t] - np.einsum("i,ij->j", lagged, beta) - c[DELTA] * h
        variance = h + moves * (drift @ lagged**2)
        log_density = -0.5 * (np.log(variance) + shock**2 / variance)
        top = log_density[weights > 0].max()
        weights = weights * np.exp(np.minimum(log_density - top, 0))
        llf += top + np.log(weights.sum())
        weights /= weights.sum()

        size = 1 / np.sum(weights**2)
        if size < particles / 2 and drift.any():  # if β never moves, copies could only lose variety
            marks = (np.arange(particles) + rng.random()) / particles
            keep = np.searchsorted(np.cumsum(weights), marks).clip(max=particles - 1)
            beta, h, shock, variance = beta[:, keep], h[keep], shock[keep], variance[keep]
            weights = np.full(particles, 1 / particles)

        if moves:  # draw a step and an error freely, then correct the step so that they add up to the return
            step = np.sqrt(drift)[:, None] * rng.standard_normal(beta.shape)
            miss = shock - np.einsum("i,ij->j", lagged, step) - np.sqrt(h) * rng.standard_normal(particles)
            step += (drift * lagged)[:, None] * miss / variance
            beta, shock = beta + step, shock - np.einsum("i,ij->j", lagged, step)
        # In GARCH-M a hopeless particle's h feeds on itself; the cap only keeps it finite.
        h = np.minimum(next_variance(c, shock, h), 1e30 * likelihood.mean_square)

        mean = np.sum(weights * beta[0])
        rows.append((mean, np.sqrt(np.sum(weights * (beta[0] - mean) ** 2)), mean_h, size))

    columns = ["filtered", "filtered_se", "conditional_variance", "effective_size"]
    paths = pd.DataFrame(rows, index=likelihood.index, columns=columns)
    return ParticleResult(float(llf), paths[columns[:2]], paths[columns[2]], paths[columns[3]])
