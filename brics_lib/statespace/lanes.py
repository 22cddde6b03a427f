"""The filter for one lag, run on many sets of coefficients side by side.

Each date's step must wait for the one before it, so a single run leaves the processor mostly idle. Here
each set has a lane, and the innermost loop crosses the lanes, which the processor takes several at a
time. The arithmetic is that of ``kernel.py`` for the state [h, β], and the tests hold the two equal.
"""

from types import FunctionType, SimpleNamespace
from typing import Any

import numpy as np

from ..checks import Array
from ..compiling import compiled
from .kernel import BETA_VARIANCE, FIRST_RESIDUAL, H_VARIANCE, TIME_UPDATE_FIRST, initial_variance
from .models import A_DOWN, A_UP, DELTA, OMEGA, SIGMA2_W, B

LANES = 32  # enough to keep the processor busy, and few enough for its fastest cache
# One record holds every lane's numbers, so that the compiler can see that no two arrays overlap.
_FIELDS = "omega a_up a_down b delta sigma2_w h beta P_hh P_hb P_bb unit total product"
RECORD = np.dtype([(name, float, LANES) for name in _FIELDS.split()])


@compiled
def run(points: Array, y: Array, start: Array, record: Any, values: Array) -> None:
    """Fill in ``values`` as :func:`loglikes` returns them, working in an array of one ``RECORD``."""
    s = record[0]
    for first in range(0, len(points), LANES):
        used = len(points) - first if len(points) - first < LANES else LANES
        width = (used + 3) // 4 * 4  # lanes go in fours, and the spare ones repeat the first
        revised = False
        for k in range(width):
            c = points[first + k if k < used else first]
            s.omega[k], s.a_up[k], s.a_down[k], s.b[k] = c[OMEGA], c[A_UP], c[A_DOWN], c[B]
            s.delta[k], s.sigma2_w[k] = c[DELTA], c[SIGMA2_W]
            h, P_hh, P_bb = initial_variance(c, start), start[H_VARIANCE], start[BETA_VARIANCE]
            if start[TIME_UPDATE_FIRST]:
                e = start[FIRST_RESIDUAL]
                h = c[OMEGA] + c[A_UP if e > 0 else A_DOWN] * e * e + c[B] * h
                P_hh, P_bb = c[B] * c[B] * P_hh, P_bb + c[SIGMA2_W]
            s.h[k], s.beta[k], s.P_hh[k], s.P_hb[k], s.P_bb[k] = h, 0.0, P_hh, 0.0, P_bb
            s.unit[k], s.total[k], s.product[k] = 1 / h, 0.0, 1.0
            revised |= P_hh * c[DELTA] != 0

        for t in range(1, len(y)):
            lag, now = y[t - 1], y[t]
            if revised:  # h is uncertain and δ lets the returns speak of it
                for k in range(width):
                    h, b, delta = s.h[k], s.b[k], s.delta[k]
                    PH_h, PH_b = s.P_hh[k] * delta + s.P_hb[k] * lag, s.P_hb[k] * delta + s.P_bb[k] * lag
                    e, variance = now - delta * h - s.beta[k] * lag, h + delta * PH_h + lag * PH_b
                    precision = 1 / variance
                    gain_h, gain_b = PH_h * precision, PH_b * precision
                    s.total[k] += e * e * precision
                    s.product[k] *= variance * s.unit[k] if (h > 0) & (variance > 0) else 0.0
                    s.beta[k] += gain_b * e
                    s.P_hh[k] = b * b * (s.P_hh[k] - gain_h * PH_h)
                    s.P_hb[k] = b * (s.P_hb[k] - gain_h * PH_b)
                    s.P_bb[k] += s.sigma2_w[k] - gain_b * PH_b
                    a_up, a_down = s.a_up[k], s.a_down[k]
                    s.h[k] = s.omega[k] + (a_up if e > 0 else a_down) * e * e + b * (h + gain_h * e)
            else:  # the filter has only β to learn, which is half the work
                for k in range(width):
                    h, PH_b = s.h[k], s.P_bb[k] * lag
                    e, variance = now - s.delta[k] * h - s.beta[k] * lag, h + lag * PH_b
                    precision = 1 / variance
                    gain_b = PH_b * precision
                    s.total[k] += e * e * precision
                    s.product[k] *= variance * s.unit[k] if (h > 0) & (variance > 0) else 0.0
                    s.beta[k] += gain_b * e
                    s.P_bb[k] += s.sigma2_w[k] - gain_b * PH_b
                    a_up, a_down = s.a_up[k], s.a_down[k]
                    s.h[k] = s.omega[k] + (a_up if e > 0 else a_down) * (e * e) + s.b[k] * h
            if t % 8 == 0:  # logarithms are slow: take one for many variances
                for k in range(width):
                    if not 1e-50 < s.product[k] < 1e50:
                        s.total[k], s.product[k] = s.total[k] + np.log(s.product[k]), 1.0

        for k in range(used):
            total = s.total[k] + np.log(s.product[k]) - (len(y) - 1) * np.log(s.unit[k])
            values[first + k] = -0.5 * total if -np.inf < total < np.inf else -np.inf


def loglikes(points: Array, y: Array, start: Array) -> Array:
    """The log-likelihood at each row of shared coefficients, as ``kernel.loglikes`` gives it for one lag."""
    values = np.empty(len(points))
    record: Any = np.empty(1, RECORD)
    if isinstance(run, FunctionType):  # not compiled, so a record's fields are not attributes
        record = [SimpleNamespace(**{name: np.empty(LANES) for name in _FIELDS.split()})]
    run(points, y, start, record, values)
    return values
