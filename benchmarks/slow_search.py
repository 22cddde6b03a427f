"""A search from many random starts. It shares the likelihood with ``fit``, but no start and no optimiser.

It climbs by BFGS in free coordinates z, one for each parameter, and SciPy's SLSQP has the last word.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize

from brics_lib.checks import Array
from brics_lib.compiling import compiled
from brics_lib.statespace import lanes
from brics_lib.statespace.likelihood import Likelihood

STARTS = 48
LENGTHS = (2.5, 1.0, 0.3, 0.03)  # the multiples of each step that are tried
NUDGE = 1e-7


class Problem(NamedTuple):
    """A likelihood as compiled code can take it."""

    y: Array
    start: Array
    layout: Array
    matrix: Array
    ceiling: Array
    units: Array
    b: int  # its column, which follows those of σ²_w, ω and the ARCH coefficients; 0 if there is none
    record: np.ndarray


@compiled
def _parameters(p: Problem, z: Array) -> Array:
    """Any rows of numbers as allowed parameters. Each bound and limit is reached at a finite z."""
    thetas, b, matrix, ceiling, units = z * z, p.b, p.matrix, p.ceiling, p.units
    for row in range(len(z)):
        thetas[row, 0] /= 100
        if b:
            excess, room = 4.0, 1.0
            for limit in range(len(matrix)):
                arch = 0.0
                for column in range(2, b):
                    arch += matrix[limit, column] * thetas[row, column]
                excess = max(excess, arch / ceiling[limit])
            for column in range(2, b):
                thetas[row, column] /= excess
            for limit in range(len(matrix)):
                left = ceiling[limit]
                for column in range(2, b):
                    left -= matrix[limit, column] * thetas[row, column]
                room = max(0.0, min(room, left))
            thetas[row, b] = room * np.sin(z[row, b]) ** 2
            thetas[row, 1] *= room - thetas[row, b] + 1e-3  # z sets the long-run variance, more or less
            if len(units) > b + 1:
                thetas[row, -1] = np.sinh(min(max(z[row, -1], -9), 9)) / 50 * units[-1]
        thetas[row, 1] = max(thetas[row, 1], 1e-10) * units[1]
    return thetas


@compiled
def _heights(p: Problem, z: Array) -> Array:
    """The log-likelihood, less its constant, at an array of starts × points × coordinates."""
    values = np.empty(z.shape[0] * z.shape[1])
    lanes.run(_parameters(p, z.reshape(-1, z.shape[2])) @ p.layout.T, p.y, p.start, p.record, values)
    return np.maximum(values, -1e9).reshape(z.shape[:2])


@compiled
def _update(inverse: Array, move: Array, change: Array) -> None:
    """The BFGS update of an inverse Hessian, from a move and the fall in slope along it."""
    turned, curvature = inverse @ change, move @ change
    stretch, moved = turned @ change, move @ move > 0
    for i in range(len(move)):
        for j in range(len(move)):
            if curvature > 1e-12:
                both = move[i] * turned[j] + turned[i] * move[j]
                inverse[i, j] += ((1 + stretch / curvature) * move[i] * move[j] - both) / curvature
            else:  # longer steps if the ground curves upward, and shorter if none rose
                inverse[i, j] *= 2 if moved else 0.01


@compiled
def _bfgs(p: Problem, z: Array, value: Array, inverse: Array, iterations: int) -> None:
    """Move each row of ``z`` uphill, with numerical slopes, and keep ``value`` at its height."""
    count, live, slope, move = z.shape[1], np.arange(len(z)), np.zeros(z.shape), np.zeros(z.shape)
    change, going = np.empty(count), np.empty(len(z), np.bool_)
    for iteration in range(iterations):
        nudged, tried = np.empty((len(live), count, count)), np.empty((len(live), len(LENGTHS), count))
        for row, s in enumerate(live):
            for i in range(count):
                for j in range(count):
                    nudged[row, i, j] = z[s, j] + NUDGE * (i == j)
        heights = _heights(p, nudged)
        for row, s in enumerate(live):
            for i in range(count):
                new = min(max(heights[row, i] - value[s], -1e-2), 1e-2) / NUDGE
                change[i], slope[s, i] = slope[s, i] - new, new
            if iteration:
                _update(inverse[s], move[s], change)
            step = inverse[s] @ slope[s]
            for point in range(len(LENGTHS)):
                for i in range(count):
                    tried[row, point, i] = z[s, i] + LENGTHS[point] * step[i]
        heights = _heights(p, tried)
        for row, s in enumerate(live):
            best = heights[row].argmax()
            gain = heights[row, best] - value[s]
            value[s], going[row] = value[s] + max(gain, 0), abs(gain) > 2e-5
            for i in range(count):
                move[s, i] = tried[row, best, i] - z[s, i] if gain > 0 else 0.0
                z[s, i] += move[s, i]
        live = live[going[: len(live)]]
        if not len(live):
            break


def _random_starts(p: Problem, rng: np.random.Generator, tries: int) -> tuple[Array, Array]:
    """A start in each band of b, and its height. A third are blind, and the rest the best of ``tries``."""
    count = STARTS if p.b else STARTS // 3
    rows, shape = np.arange(count), (count, tries)
    z = 1.5 * rng.random((*shape, len(p.units))) ** 2
    z[..., 0] = 10 ** (rng.uniform(-1.5, 0.8, (count, 1)) + rng.uniform(-0.3, 0.3, shape))
    z[..., 1] = rng.uniform(0.6, 1.2, shape)
    if p.b:
        z[..., p.b] = np.pi / 2 * (rows[:, None] + rng.random(shape)) / count
        if len(p.units) > p.b + 1:
            z[..., -1] = rng.uniform(-4, 4, shape) * 10 ** rng.uniform(-2, 0, shape)
    values = _heights(p, z)
    chosen = rows, np.where(rows % 3 == 0, (values > -1e9).argmax(axis=1), values.argmax(axis=1))
    return z[chosen], values[chosen]


def _polish(likelihood: Likelihood, theta: Array) -> Array:
    """SciPy's SLSQP from ``theta``, with the exact gradient."""
    size, (matrix, ceiling) = np.maximum(np.abs(theta), 1e-3 * likelihood.units) / 10, likelihood.constraints

    def cost(x: Array) -> tuple[float, Array]:
        value, gradient = likelihood.with_gradient(np.maximum(x * size, likelihood.lower))
        return min(-value, 1e10), -gradient * size

    normals = matrix * size
    limits: Any = {"type": "ineq", "fun": lambda x: ceiling - normals @ x, "jac": lambda x: -normals}
    options: Any = {"ftol": 1e-6, "maxiter": 60}
    found = minimize(cost, theta / size, jac=True, method="SLSQP", constraints=limits, options=options)
    return likelihood.inside(found.x * size)


def highest(likelihood: Likelihood, seed: int) -> Array:
    """The parameters of the highest point found. A likelihood with spikes gets more tries and more steps."""
    model, record = likelihood.model, np.empty(1, lanes.RECORD)
    b = model.names.index("b") if model.arch else 0
    p = Problem(likelihood.y, likelihood.start, model.layout, *likelihood.limits, likelihood.units, b, record)
    spiky = likelihood.convention.h_variance and "delta" in model.names
    z, values = _random_starts(p, np.random.default_rng(seed), 100 if spiky else 20)
    inverses = np.tile(np.eye(z.shape[1]) * 3 / len(p.y), (len(z), 1, 1))
    _bfgs(p, z, values, inverses, 120 if spiky else 40)
    best = _parameters(p, z)[values.argmax()]
    return max(best, _polish(likelihood, best), key=likelihood)
