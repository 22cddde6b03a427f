"""The compiled Kalman filter behind every fit, with the exact gradient of its log-likelihood.

This is Algorithm 2 for the state x = [h, β_1, ..., β_n], written as loops for Numba. Read
``kalman.py`` first: it is the same filter in matrices, and the tests hold the two equal.

The arguments are the same throughout. ``c`` holds the shared coefficients of ``models.py``, and
``y`` the centred returns. ``lags`` is (1, ..., n): as a tuple, it fixes the loops' lengths when
they are compiled. ``start`` is laid out as the constants below say.
"""

import numpy as np

from ..checks import Array
from ..compiling import compiled
from .models import A_DOWN, A_FIRST, A_UP, DELTA, OMEGA, SIGMA2_W, B

H_GIVEN, H_LONG_RUN, H_VARIANCE, BETA_VARIANCE, TIME_UPDATE_FIRST, FIRST_RESIDUAL = range(6)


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

    If ``tape`` has rows, row t records what the gradient needs of step t.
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
            tape[t, 0, 0], tape[t, 0, 1], tape[t, 0, 2] = e, precision, x[0]
            for i in range(m):
                tape[t, 1 + i, 0], tape[t, 1 + i, 1], tape[t, 1 + i, 2] = H[i], PH[i], P[0, i]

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
        e, precision, h = tape[t, 0, 0], tape[t, 0, 1], tape[t, 0, 2]
        H, PH, P_h = tape[t, 1:, 0], tape[t, 1:, 1], tape[t, 1:, 2]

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
def loglike(c: Array, y: Array, lags: tuple[int, ...], start: Array) -> float:
    """The log-likelihood alone."""
    return _filter(c, y, lags, start, np.empty((0, 0, 0)))


@compiled
def loglikes(points: Array, y: Array, lags: tuple[int, ...], start: Array) -> Array:
    """The log-likelihood at each row of shared coefficients."""
    values = np.empty(len(points))
    for row in range(len(points)):
        values[row] = loglike(points[row], y, lags, start)
    return values


@compiled
def loglike_and_gradient(c: Array, y: Array, lags: tuple[int, ...], start: Array) -> tuple[float, Array]:
    """The log-likelihood, and its derivatives with respect to the shared coefficients."""
    tape = np.empty((len(y), len(lags) + 2, 3))
    value = _filter(c, y, lags, start, tape)
    return value, _gradient(c, lags, start, tape) if value > -np.inf else np.zeros(len(c))
