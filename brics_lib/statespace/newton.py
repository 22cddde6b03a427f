"""One step of Newton's method under linear constraints, by the active-set method, in compiled loops.

A step goes to the maximum of the quadratic that has the likelihood's gradient and curvature (minus its
Hessian). Both are finite differences on a stencil of nearby points, which ``lanes.py`` computes in one pass.
Each axis is measured in its ``size``, about one standard error, so that all are alike whatever their units.
A constraint has a unit normal and a slack, and the step keeps to it if its Lagrange multiplier is positive.
"""

from functools import cache
from itertools import combinations

import numpy as np

from ..checks import Array
from ..compiling import compiled

SPACING = 1e-3  # of the stencil, in sizes: less would magnify rounding, and more would bias the differences
ACTIVE = 1e-7  # a constraint with less slack than this, in sizes, is met but for rounding
LENGTHS = (1.0, 0.7, 1.5, 0.35, 2.5, 0.1, 0.01, 1e-4)  # the line search: a step may be too short or too long
FLAT = 1e-4  # added to a curvature, so that a flat axis grows 100 times at most in one step
WELL_SCALED = (0.2, 20.0)  # if a size must change by a factor outside these, its differences were rough
SWEEPS = 50  # of coordinate descent for the multipliers, whose signs are all that is needed
DAMPING = (1e-7, 3.0, 1e12)  # first, factor and last: from a pure Newton step to one that stands still
DEFINITE = 0.3  # the share of the damping that a curvature must keep, or the step would be huge
PARALLEL = 1e-12  # a normal with no more than this outside the others' span adds nothing but rounding
SHRINK, SMALLEST = 30, 1e-18  # a stencil with a point that has no likelihood shrinks, down to rounding


@cache
def stencil(count: int) -> Array:
    """The centre, then a point on either side of it along each axis and along each pair of axes."""
    axes = np.eye(count)
    moves = [*axes, *(one + other for one, other in combinations(axes, 2))]
    return SPACING * np.array([np.zeros(count), *(sign * move for move in moves for sign in (1, -1))])


@compiled(inline="always")  # what is called from one place compiles sooner there
def _differentiate(values: Array, size: Array, largest: Array, gradient: Array, curvature: Array) -> bool:
    """Fill in the gradient and the curvature, and correct the sizes so that the latter is 1 on each axis.

    Returns whether the sizes were about right, without which the derivatives are rough.
    """
    count, row = len(size), 1 + 2 * len(size)
    for i in range(count):
        gradient[i] = (values[1 + 2 * i] - values[2 + 2 * i]) / (2 * SPACING)
        curvature[i, i] = (2 * values[0] - values[1 + 2 * i] - values[2 + 2 * i]) / SPACING**2
    for i in range(count):
        for j in range(i + 1, count):
            both = (2 * values[0] - values[row] - values[row + 1]) / SPACING**2
            curvature[i, j] = curvature[j, i] = (both - curvature[i, i] - curvature[j, j]) / 2
            row += 2
    scaled = True
    for i in range(count):
        factor = 1 / np.sqrt(abs(curvature[i, i]) + FLAT)
        if factor * size[i] > largest[i]:
            factor = largest[i] / size[i]
        scaled &= WELL_SCALED[0] < factor < WELL_SCALED[1]
        size[i] *= factor
        gradient[i] *= factor
        for j in range(count):
            curvature[i, j] *= factor
            curvature[j, i] *= factor
    return scaled


@compiled
def _dot(one: Array, other: Array) -> float:
    total = 0.0
    for i in range(len(one)):
        total += one[i] * other[i]
    return total


@compiled(inline="always")
def _find_multipliers(
    gradient: Array, normals: Array, slack: Array, multipliers: Array, residual: Array
) -> None:
    """Fill in the Lagrange multipliers of the active constraints, by non-negative least squares."""
    for i in range(len(gradient)):
        residual[i] = gradient[i]
    for _ in range(SWEEPS):
        for k in range(len(normals)):
            if slack[k] < ACTIVE:
                change = _dot(normals[k], residual)
                change = change if change > -multipliers[k] else -multipliers[k]
                multipliers[k] += change
                for i in range(len(gradient)):
                    residual[i] -= change * normals[k, i]


@compiled(inline="always")
def _solve(
    gradient: Array, curvature: Array, normals: Array, multipliers: Array, basis: Array, step: Array
) -> None:
    """Fill in the Newton step, in the null space of the constraints whose multipliers are positive.

    Gram-Schmidt is run twice. First the basis loses its parts along their normals. Then its rows are made
    conjugate, so that the step is the sum of one step along each. If the curvature is not positive
    definite there is no maximum, and it is damped, as by Levenberg and Marquardt, until there is one.
    """
    count, damping, conjugate = len(gradient), DAMPING[0], basis[-1]
    while damping < DAMPING[2]:
        for i in range(count):
            step[i] = 0.0
            for j in range(count):
                basis[i, j] = i == j
        free = count
        for k in range(len(normals)):
            if multipliers[k] > 0:
                pivot, steepest = -1, PARALLEL
                for i in range(free):
                    if abs(_dot(normals[k], basis[i])) > steepest:
                        pivot, steepest = i, abs(_dot(normals[k], basis[i]))
                if pivot >= 0:  # or the other constraints imply this one
                    free -= 1
                    for j in range(count):
                        basis[pivot, j], basis[free, j] = basis[free, j], basis[pivot, j]
                    _orthogonalise(basis, free, normals[k])
        while free:
            axis = basis[free - 1]
            for i in range(count):
                conjugate[i] = _dot(curvature[i], axis) + damping * axis[i]
            along = _dot(conjugate, axis)
            if not along > DEFINITE * damping * _dot(axis, axis):
                break
            free -= 1
            _orthogonalise(basis, free, conjugate)
            length = _dot(gradient, axis) / along
            for i in range(count):
                step[i] += length * axis[i]
        if not free:
            return
        damping *= DAMPING[1]


@compiled
def _orthogonalise(basis: Array, row: int, normal: Array) -> None:
    """Take enough of one row from each row before it to set them at right angles to ``normal``."""
    for i in range(row):
        share = _dot(basis[i], normal) / _dot(basis[row], normal)
        for j in range(len(normal)):
            basis[i, j] -= share * basis[row, j]


@compiled(inline="always")
def _ratio_test(step: Array, normals: Array, slack: Array, multipliers: Array) -> float:
    """The longest feasible multiple of the step. If it is zero, the blocking constraint is made to hold."""
    reach, blocking, fastest = np.inf, -1, 0.0
    for k in range(len(normals)):
        speed = _dot(normals[k], step)
        if slack[k] >= ACTIVE:
            if speed * reach > slack[k]:
                reach = slack[k] / speed
        elif multipliers[k] == 0 and speed > fastest:
            reach, blocking, fastest = 0.0, k, speed
    if blocking >= 0:
        multipliers[blocking] = 1.0
    return reach


@compiled
def plan(
    values: Array,
    thetas: Array,
    sizes: Array,
    axes: Array,
    units: Array,
    lower: Array,
    matrix: Array,
    ceiling: Array,
    lines: Array,
    gains: Array,
    scaled: np.ndarray,
) -> None:
    """Plan a step from each row of ``thetas``, given the likelihood's ``values`` at its stencil on ``axes``.

    ``units`` and ``lower`` are the likelihood's, and ``matrix`` and ``ceiling`` its constraints. For each
    row this corrects ``sizes``, and fills in ``lines`` with points along the step, ``gains`` with what the
    whole step predicts, and ``scaled`` with whether the sizes were about right.
    """
    count = len(units)
    gradient, step, curvature = np.empty(count), np.empty(count), np.empty((count, count))
    normals, basis = np.empty((len(matrix), count)), np.empty((count + 1, count))
    slack, multipliers = np.empty(len(normals)), np.empty(len(normals))
    for row in range(len(thetas)):
        theta, size, reach = thetas[row], sizes[row], 0.0
        if _dot(values[row], values[row]) == np.inf:  # a point has no likelihood: stay, and shrink
            gains[row], scaled[row] = np.inf, size[0] < SMALLEST * units[0]
            for i in range(count):
                size[i], step[i] = size[i] / SHRINK, 0.0
        else:
            scaled[row] = _differentiate(values[row], size, units, gradient, curvature)
            for k in range(len(normals)):
                for i in range(count):
                    normals[k, i] = _dot(matrix[k], axes[i]) * size[i]
                length = np.sqrt(_dot(normals[k], normals[k]))
                for i in range(count):
                    normals[k, i] /= length
                slack[k], multipliers[k] = (ceiling[k] - _dot(theta, matrix[k])) / length, 0.0
            _find_multipliers(gradient, normals, slack, multipliers, step)
            while reach == 0:
                _solve(gradient, curvature, normals, multipliers, basis, step)
                reach = _ratio_test(step, normals, slack, multipliers)
            gains[row] = _dot(gradient, step) / 2

        for i in range(count):
            move = 0.0
            for j in range(count):
                move += step[j] * size[j] * axes[j, i]
            for point in range(len(LENGTHS)):
                length = LENGTHS[point] * reach if reach < 1 else LENGTHS[point]
                value = theta[i] + (length if length < reach else reach) * move
                lines[row, point, i] = value if value > lower[i] + ACTIVE * size[i] else lower[i]
