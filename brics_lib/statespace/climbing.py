"""From starting points to the nearest maxima by Newton's method, all of them in step."""

from typing import NamedTuple

import numpy as np

from ..checks import Array
from .likelihood import Likelihood
from .models import A_FIRST, B
from .newton import LENGTHS, plan, stencil

STEPS = 25  # in a round
MET = 0.2  # climbers this close along every axis, in standard errors, are on one hill
HOPE, BEHIND = 3, 2.0  # a climber gives up if thrice its promised gain would leave it 2 below the leader


class Peak(NamedTuple):
    """Where a climb ended."""

    theta: Array
    value: float
    converged: bool


def climb_together(likelihood: Likelihood, starts: Array, rounds: int = 6) -> list[Peak]:
    """Climb from each row of ``starts``, and return the ends in that order.

    Of two climbers that meet, only the higher goes on, and one that falls far behind is dropped.
    A climb has converged if the slope and the curvature where it ends promise no more than a trace.
    """
    thetas, around = np.array(starts, dtype=float), stencil(starts.shape[1])
    sizes = 0.03 * np.maximum(np.abs(thetas), 0.01 * likelihood.units)  # a first guess at the errors
    # Each parameter has an axis, but b gives way along the first ARCH coefficient's. The likelihood can
    # turn so sharply on their sum that its curvature along the limit would be lost in rounding.
    layout, (matrix, ceiling) = likelihood.model.layout, likelihood.constraints
    axes = np.eye(thetas.shape[1]) - layout[A_FIRST, :, None] * layout[B]
    space = axes, likelihood.units, likelihood.lower, matrix, ceiling
    numbers, peaks, top = np.arange(len(thetas)), dict[int, Peak](), -np.inf
    for remaining in range(rounds * STEPS, -1, -1):
        values = likelihood.at(thetas[:, None] + (around * sizes[:, None]) @ axes)
        lines = np.empty((len(thetas), len(LENGTHS), thetas.shape[1]))
        gains, settled = np.empty(len(thetas)), np.empty(len(thetas), dtype=bool)
        plan(values, thetas, sizes, *space, lines, gains, settled)
        value, ended = values[:, 0], (settled & (gains < 1e-10)) | (remaining == 0)
        if not ended.all():
            heights = likelihood.at(lines)
            best = np.arange(len(thetas)), heights.argmax(axis=1)
            rounding = 1e-11 + 2e-15 * np.minimum(np.abs(value), 1e9)
            rose = (heights[best] > value + rounding) & ~ended
            thetas[rose], value[rose] = lines[best][rose], heights[best][rose]
            ended |= settled & ~rose
        for row in ended.nonzero()[0]:
            peaks[numbers[row]] = Peak(thetas[row].copy(), float(value[row]), bool(gains[row] < 5e-5))
        if len(thetas) > 1:
            met = (np.abs(thetas[:, None] - thetas) < MET * sizes[:, None]).all(axis=2)
            ended |= (met & (value[:, None] < value)).any(axis=1)
        top = max(top, value.max())
        ended |= settled & (value < top - BEHIND - HOPE * gains)
        if ended.any():
            if ended.all():
                break
            thetas, sizes, numbers = thetas[~ended], sizes[~ended], numbers[~ended]
    if any((peak.theta <= likelihood.lower).all() for peak in peaks.values()):  # even the variance is zero
        raise ValueError("The returns follow an exact pattern, so the likelihood has no maximum.")
    return [peaks[number] for number in sorted(peaks)]


def climb(likelihood: Likelihood, theta: Array, rounds: int = 6) -> Peak:
    """Climb from ``theta``, for at most ``rounds`` of 25 steps, and never end below it."""
    return climb_together(likelihood, np.array([theta]), rounds)[0]
