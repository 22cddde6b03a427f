"""The search for the highest maximum of a likelihood that may have several.

Hundreds of likelihoods cost no more than one run of the optimiser. So the search first screens
fixed grids of points, and lets SciPy climb only from those that may stand on a hill of their own.
"""

from collections.abc import Iterable

import numpy as np

from ..checks import Array
from .climbing import Peak, climb
from .likelihood import Likelihood
from .models import A_DOWN, A_FIRST, A_UP, DELTA, OMEGA, SIGMA2_W, B

TIE = 1e-7  # log-likelihoods closer than this are equal, and the earlier point stands
NEAR = 1.5  # a start this close to the best maximum is always climbed
FAR = 12.0  # and one this far below it never is

DRIFTS = np.array([0, 1e-5, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 1])  # σ²_w
PREMIUMS = np.concatenate([-np.geomspace(0.6, 1e-5, 40), np.geomspace(1e-5, 0.6, 40)])  # δ, in its units
TILTS = (0, -0.5, 0.5, -1, 1)  # from all weight on falls (-1) to all on rises (+1)

# Families of variance equations, each of which sends its best member to the optimiser. A member is
# (a, memory, level): b takes the share ``memory`` of what a leaves below 1, and ``level`` is the
# long-run variance relative to the errors'. The last three hold variances that trend rather than cluster.
FAMILIES = np.array(
    [
        [(a, memory, 1) for a in (0.005, 0.03, 0.1, 0.25, 0.5, 0.85)]
        for memory in (0, 0.3, 0.6, 0.8, 0.92, 0.98, 0.998)
    ]
    + [[(0, memory, level) for memory in (0.7, 0.88, 0.96) for level in (0.8, 1.1)]]
    + [[(0, memory, 0) for memory in (0.98, 0.99, 0.995, 0.998, 0.9993, 0.9998)]]
    + [[(0, 0.9999, level) for level in (2, 4, 8, 16, 32, 64)]]
)


def _jagged(likelihood: Likelihood) -> bool:
    """Whether the filter revises h through δ, which gives the likelihood narrow spikes."""
    return bool(likelihood.convention.h_variance and likelihood.model.layout[DELTA].any())


def _on_slope_of(likelihood: Likelihood, theta: Array, peak: Peak) -> bool:
    """Whether the likelihood rises all the way along the line from ``theta`` to ``peak``."""
    shares = np.array([0, 0.01, 0.1, 0.3, 0.6, 0.9])[:, None]
    heights = likelihood.at(theta + shares * (peak.theta - theta))
    return bool((heights[1:] >= heights[:-1] - TIE).all() and heights[-1] <= peak.value + TIE)


def _explore(likelihood: Likelihood, starts: Array, peaks: list[Peak]) -> Peak:
    """Climb from the starts that deserve it, best first. Adds to ``peaks``, and returns the highest."""
    values = likelihood.at(starts)
    near = 3 * NEAR if _jagged(likelihood) else NEAR if likelihood.model.arch else -TIE
    for row in np.argsort(-values.round(7), kind="stable"):
        gap = _highest(peaks).value - values[row] if peaks else -np.inf
        if gap > FAR or values[row] == -np.inf:
            break
        if gap > near and any(_on_slope_of(likelihood, starts[row], peak) for peak in peaks):
            continue
        peaks.append(climb(likelihood, starts[row]))
    return _highest(peaks)


def _highest(peaks: list[Peak]) -> Peak:
    top = max(peak.value for peak in peaks)
    return next(peak for peak in peaks if peak.value >= top - TIE)


def _as_parameters(likelihood: Likelihood, coefficients: Array) -> Array:
    """The model's nearest parameters to shared coefficients, one set a row."""
    layout = np.delete(likelihood.model.layout, A_FIRST, axis=0)
    exact = np.linalg.solve(layout.T @ layout, layout.T).round(12)
    return likelihood.inside(np.delete(coefficients, A_FIRST, axis=-1) @ exact.T)


def _best_of_each(likelihood: Likelihood, groups: Array) -> Array:
    """From an array of groups × points × parameters, the highest point of each group."""
    values = likelihood.at(groups.reshape(-1, groups.shape[-1])).reshape(groups.shape[:2])
    return groups[np.arange(len(groups)), values.round(7).argmax(axis=1)]


def _variance_starts(likelihood: Likelihood, base: Array) -> Array:
    """The best member of each family of variance equations, with σ²_w and δ as in ``base``."""
    layout = likelihood.model.layout
    c = layout @ base
    tilt = np.array(TILTS if (layout[A_UP] != layout[A_DOWN]).any() else TILTS[:1])
    a, memory, level = FAMILIES.transpose(2, 0, 1)[..., None]
    constant = not c[[A_UP, A_DOWN, B]].any()
    grid = np.tile(c, (*FAMILIES.shape[:2], len(tilt), 1))
    grid[..., A_UP], grid[..., A_DOWN], grid[..., B] = a * (1 + tilt), a * (1 - tilt), memory * (1 - a)
    grid[..., OMEGA] = (c[OMEGA] if constant else likelihood.mean_square) * level * (1 - a) * (1 - memory)
    return _best_of_each(likelihood, _as_parameters(likelihood, grid).reshape(len(FAMILIES), -1, len(base)))


def _scattered_starts(likelihood: Likelihood, base: Array) -> Array:
    """The best of a fixed cloud of points, in each of 24 bands of b."""
    u = np.random.default_rng(0).random((5, 24, 80))
    a, tilt = 0.7 * u[0] ** 4, 2 * u[1] - 1
    memory = np.sin(np.pi / 2 * (np.arange(24)[:, None] + u[2]) / 24) ** 2
    grid = np.tile(likelihood.model.layout @ base, (*a.shape, 1))
    grid[..., A_UP], grid[..., A_DOWN], grid[..., B] = a * (1 + tilt), a * (1 - tilt), memory * (1 - a)
    grid[..., OMEGA] = likelihood.mean_square * (0.6 + 0.6 * u[3]) * (1 - a) * (1 - memory)
    # δ bites where δ² times the variance of h is comparable with h itself.
    grid[..., DELTA] = np.sinh(8 * u[4] - 4) / 20 * likelihood.mean_square**0.5 / (memory + 0.01)
    return _best_of_each(likelihood, _as_parameters(likelihood, grid))


def _humps(likelihood: Likelihood, line: Array) -> Array:
    """The points of a line that stand higher than their neighbours."""
    values = likelihood.at(line)
    padded = np.concatenate([[-np.inf], values, [-np.inf]])
    return line[(values > padded[:-2]) & (values >= padded[2:])]


def _line_starts(likelihood: Likelihood, base: Array) -> Array:
    """Other hills met by moving one σ²_w, or δ, away from ``base``."""
    model, starts = likelihood.model, [np.empty((0, len(base)))]
    for column in np.flatnonzero(model.layout[SIGMA2_W:].any(axis=0)):
        line = np.tile(base, (len(DRIFTS), 1))
        line[:, column] = DRIFTS
        if not model.arch:  # the more β moves, the less is left to the error variance
            lines = np.stack(
                [line * np.where(model.layout[OMEGA], s, 1) for s in (1, 0.85, 0.6, 0.3)], axis=1
            )
            line = _best_of_each(likelihood, lines)
        starts.append(_humps(likelihood, line))
    for column in np.flatnonzero(model.layout[DELTA]):
        line = np.tile(base, (len(PREMIUMS), 1))
        line[:, column] = np.multiply(PREMIUMS, likelihood.units[column])
        starts.append(_humps(likelihood, line))
    return np.vstack(starts)


def maximise(likelihood: Likelihood, nested: Iterable[Array]) -> Peak:
    """The highest maximum found. ``nested`` holds the shared coefficients of contained models' optima.

    A climb never ends below its start, so the result is never below any of those.
    """
    plain = np.zeros(len(likelihood.model.layout))
    plain[OMEGA] = likelihood.mean_square
    starts = _as_parameters(likelihood, np.array(list(nested) or [plain]))
    base = starts[likelihood.at(starts).argmax()]
    if likelihood.model.arch:
        starts = np.vstack([starts, _variance_starts(likelihood, base)])
        if _jagged(likelihood):  # try δ from every start
            starts = np.vstack([starts, *(_line_starts(likelihood, start) for start in starts)])
        if likelihood.convention.h_start != "sample":  # a first variance that can move adds hills
            starts = np.vstack([starts, _scattered_starts(likelihood, base)])
    else:
        lines = _line_starts(likelihood, base)
        starts = np.vstack([lines, starts])
    peaks: list[Peak] = []
    best = _explore(likelihood, starts, peaks)
    height = -np.inf
    while best.value > height + TIE:  # look around from each new top
        height, lines = best.value, _line_starts(likelihood, best.theta)
        best = _explore(likelihood, lines[[not _on_slope_of(likelihood, x, best) for x in lines]], peaks)
    return best
