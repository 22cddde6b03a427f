"""The compiled Kalman filter and smoother, with the exact gradient of the log-likelihood.

This is Algorithm 2 for the state x = [h, β_1, ..., β_n], written as loops for Numba. Read
``kalman.py`` first: it is the same filter in matrices, and the tests hold the two equal.

The arguments are the same throughout. ``c`` holds the shared coefficients of ``models.py``, and
``y`` the centred returns. ``lags`` is (1, ..., n): as a tuple, it fixes the loops' lengths when
they are compiled. ``start`` is laid out as the constants below say.
"""

from typing import NamedTuple

import numpy as np

from ..checks import Array
from ..compiling import compiled
from .models import A_DOWN, A_FIRST, A_UP, DELTA, OMEGA, SIGMA2_W, B

H_GIVEN, H_LONG_RUN, H_VARIANCE, BETA_VARIANCE, TIME_UPDATE_FIRST, FIRST_RESIDUAL = range(6)

# The tape has a page a date, which holds what the filter knew before that date's update. The page's first
# row is the residual and its precision. Each state then has a row: its x, H and PH, and its row of P.
E, PRECISION = range(2)
X, LOADING, COVARIANCE, P_ROW = range(4)
_NO_TAPE = np.empty((0, 0, 0))


@compiled
def initial_variance(c: Array, start: Array) -> float:
    """The mean of the initial h; NaN if it is to be a long-run variance and there is none."""
    if not start[H_LONG_RUN]:
        return start[H_GIVEN]
    slack = 1 - c[A_FIRST] - c[B]
    return c[OMEGA] / slack if slack > 0 else np.nan


@compiled
def _filter(c: Array, y: Array, lags: tuple[int, ...], start: Array, tape: Array) -> float:
    """The log-likelihood without its 2π term, or -inf if a variance is not positive.

    If ``tape`` has pages, step t is recorded on page t.
    """
    m, omega, a_up, a_down, b = len(lags) + 1, c[OMEGA], c[A_UP], c[A_DOWN], c[B]
    x, P, H, PH = np.zeros(m), np.zeros((m, m)), np.zeros(m), np.zeros(m)
    x[0], P[0, 0] = initial_variance(c, start), start[H_VARIANCE]
    for i in range(1, m):
        P[i, i] = start[BETA_VARIANCE]

    total, product, first = 0.0, 1.0, len(lags)
    e, precision = start[FIRST_RESIDUAL], 0.0  # a step before the first observation learns nothing
    for t in range(first - int(start[TIME_UPDATE_FIRST]), len(y)):
        if t >= first:
            H[0] = c[DELTA]
            for i in range(1, m):
                H[i] = y[t - lags[i - 1]]
            e, variance = y[t], x[0]
            for i in range(m):
                PH[i] = 0.0
                for j in range(m):
                    PH[i] += P[i, j] * H[j]
                e -= H[i] * x[i]
                variance += H[i] * PH[i]
            if not (x[0] > 0 and 0 < variance < np.inf):
                return -np.inf
            precision = 1 / variance
            total += e * e * precision
            product *= variance
            if not 1e-100 < product < 1e100:  # logarithms are slow: take one for many variances
                total, product = total + np.log(product), 1.0
        if len(tape):
            tape[t, 0, E], tape[t, 0, PRECISION] = e, precision
            for i in range(m):
                tape[t, 1 + i, X], tape[t, 1 + i, LOADING], tape[t, 1 + i, COVARIANCE] = x[i], H[i], PH[i]
                for j in range(m):
                    tape[t, 1 + i, P_ROW + j] = P[i, j]

        for i in range(m):  # measurement update
            x[i] += PH[i] * e * precision
            for j in range(m):
                P[i, j] -= PH[i] * PH[j] * precision

        x[0] = omega + (a_up if e > 0 else a_down) * e * e + b * x[0]  # time update
        for i in range(m):
            P[0, i] *= b
            P[i, 0] *= b
        for i in range(1, m):
            P[i, i] += c[SIGMA2_W + i - 1]
    return -0.5 * (total + np.log(product))


@compiled
def _gradient(c: Array, lags: tuple[int, ...], start: Array, tape: Array) -> Array:
    """Apply the chain rule to the filter's steps, last step first.

    ``d_v`` is the derivative of the log-likelihood with respect to the filter's variable ``v``.
    """
    m, b = len(lags) + 1, c[B]
    d_c, d_x, d_P, d_PH = np.zeros(len(c)), np.zeros(m), np.zeros((m, m)), np.zeros(m)
    for t in range(len(tape) - 1, len(lags) - int(start[TIME_UPDATE_FIRST]) - 1, -1):
        e, precision, h = tape[t, 0, E], tape[t, 0, PRECISION], tape[t, 1, X]
        H, PH, P_h = tape[t, 1:, LOADING], tape[t, 1:, COVARIANCE], tape[t, 1:, P_ROW]

        a = A_UP if e > 0 else A_DOWN  # back through the time update
        d_c[OMEGA] += d_x[0]
        d_c[a] += d_x[0] * e * e
        d_c[B] += d_x[0] * (h + PH[0] * e * precision)
        for i in range(m):
            d_c[B] += 2 * d_P[0, i] * (b if i == 0 else 1.0) * (P_h[i] - PH[0] * PH[i] * precision)
        for i in range(1, m):
            d_c[SIGMA2_W + i - 1] += d_P[i, i]
        d_e = 2 * c[a] * e * d_x[0]
        d_x[0] *= b
        for i in range(m):
            d_P[0, i] *= b
            d_P[i, 0] *= b
        if t < len(lags):  # the step before the first observation is a time update alone
            break

        d_e -= e * precision  # back through the likelihood's term and the measurement update
        d_variance = 0.5 * precision * (e * e * precision - 1)
        for i in range(m):
            d_P_gain = 0.0
            for j in range(m):
                d_P_gain += d_P[i, j] * PH[j] * precision
            d_e += d_x[i] * PH[i] * precision
            d_variance += (d_P_gain - d_x[i] * e * precision) * PH[i] * precision
            d_PH[i] = d_x[i] * e * precision - 2 * d_P_gain

        d_c[DELTA] += d_variance * PH[0] - d_e * h  # back through the prediction
        for i in range(m):
            d_PH[i] += d_variance * H[i]
            d_c[DELTA] += P_h[i] * d_PH[i]
            d_x[i] -= d_e * H[i]
        d_x[0] += d_variance
        for i in range(m):
            for j in range(m):
                d_P[i, j] += 0.5 * (d_PH[i] * H[j] + d_PH[j] * H[i])

    if start[H_LONG_RUN]:
        slack = 1 - c[A_FIRST] - b
        d_c[OMEGA] += d_x[0] / slack
        d_c[A_FIRST] += d_x[0] * c[OMEGA] / slack**2
        d_c[B] += d_x[0] * c[OMEGA] / slack**2
    return d_c


@compiled
def _smooth(b: float, lags: tuple[int, ...], tape: Array, means: Array, variances: Array) -> None:
    """Fill in each state's smoothed mean and variance, as ``kalman_smoother`` would."""
    m = len(lags) + 1
    r, N, NK = np.zeros(m), np.zeros((m, m)), np.zeros(m)
    for t in range(len(tape) - 1, -1, -1):
        r[0] *= b  # back through the time update
        for i in range(m):
            N[0, i] *= b
            N[i, 0] *= b

        precision = tape[t, 0, PRECISION]  # back through the measurement update
        pull, weight = tape[t, 0, E] * precision, precision
        for i in range(m):
            NK[i] = 0.0
            for j in range(m):
                NK[i] += N[i, j] * tape[t, 1 + j, COVARIANCE] * precision
            gain = tape[t, 1 + i, COVARIANCE] * precision
            pull -= gain * r[i]
            weight += gain * NK[i]
        for i in range(m):
            H_i = tape[t, 1 + i, LOADING]
            r[i] += H_i * pull
            for j in range(m):
                N[i, j] += (H_i * weight - NK[i]) * tape[t, 1 + j, LOADING] - H_i * NK[j]

        for i in range(m):
            mean, variance = tape[t, 1 + i, X], tape[t, 1 + i, P_ROW + i]
            for j in range(m):
                mean += tape[t, 1 + i, P_ROW + j] * r[j]
                for k in range(m):
                    variance -= tape[t, 1 + i, P_ROW + j] * N[j, k] * tape[t, 1 + i, P_ROW + k]
            means[t, i], variances[t, i] = mean, variance


def _blank_tape(y: Array, lags: tuple[int, ...]) -> Array:
    return np.empty((len(y), len(lags) + 2, P_ROW + len(lags) + 1))


def loglike(c: Array, y: Array, lags: tuple[int, ...], start: Array) -> float:
    """The log-likelihood alone."""
    return float(_filter(c, y, lags, start, _NO_TAPE))


def loglikes(points: Array, y: Array, lags: tuple[int, ...], start: Array) -> Array:
    """The log-likelihood at each row of shared coefficients."""
    return np.array([_filter(c, y, lags, start, _NO_TAPE) for c in points])


def loglike_and_gradient(c: Array, y: Array, lags: tuple[int, ...], start: Array) -> tuple[float, Array]:
    """The log-likelihood, and its derivatives with respect to the shared coefficients."""
    tape = _blank_tape(y, lags)
    value = _filter(c, y, lags, start, tape)
    return value, _gradient(c, lags, start, tape) if value > -np.inf else np.zeros(len(c))


class Paths(NamedTuple):
    """What the filter and the smoother find, with a row a date. Those of β have a column a lag."""

    residual: Array
    residual_variance: Array
    h: Array
    filtered: Array
    filtered_variance: Array
    smoothed: Array
    smoothed_variance: Array


def paths(c: Array, y: Array, lags: tuple[int, ...], start: Array) -> Paths:
    """Run the filter and the smoother. All is NaN if a variance is not positive."""
    tape = _blank_tape(y, lags)
    if _filter(c, y, lags, start, tape) == -np.inf:
        tape[:] = np.nan
    tape = tape[len(lags) :]
    means, variances = np.empty((2, len(tape), len(lags) + 1))
    _smooth(c[B], lags, tape, means, variances)
    e, precision, PH = tape[:, 0, E], tape[:, 0, PRECISION], tape[:, 2:, COVARIANCE]
    gain, P = PH * precision[:, None], tape[:, 2:, P_ROW + 1 :].diagonal(axis1=1, axis2=2)
    filtered = tape[:, 2:, X] + gain * e[:, None], P - gain * PH
    return Paths(e.copy(), 1 / precision, tape[:, 1, X].copy(), *filtered, means[:, 1:], variances[:, 1:])
