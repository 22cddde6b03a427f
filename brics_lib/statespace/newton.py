"""One step of Newton's method within bounds and limits, in compiled loops.

A step goes to the top of the parabola that has the likelihood's slope and curvature. Both come from
the likelihood at a stencil of nearby points, which ``lanes.py`` computes in one pass. Each axis
is measured in its ``size``, about one standard error, so that all are alike whatever their units.
"""

from functools import cache
from itertools import combinations

import numpy as np

from ..checks import Array
from ..compiling import compiled

PROBE = 1e-3  # the stencil's reach, in sizes
CLOSE = 1e-7  # a point this many sizes from a wall is on it
LENGTHS = (1.0, 0.7, 1.5, 0.35, 2.5, 0.1, 0.01, 1e-4)  # the multiples of a step that are tried


@cache
def stencil(count: int) -> Array:
    """The centre, then a point on either side of it along each axis and along each pair of axes."""
    axes = np.eye(count)
    moves = [*axes, *(one + other for one, other in combinations(axes, 2))]
    return PROBE * np.array([np.zeros(count), *(sign * move for move in moves for sign in (1, -1))])


@compiled
def _differentiate(values: Array, size: Array, largest: Array, slope: Array, bend: Array) -> bool:
    """Fill in the slope and the downward curvature, and correct the sizes so that it is 1 along each axis.

    Returns whether the sizes were about right, without which the derivatives are rough.
    """
    count, row = len(size), 1 + 2 * len(size)
    for i in range(count):
        slope[i] = (values[1 + 2 * i] - values[2 + 2 * i]) / (2 * PROBE)
        bend[i, i] = (2 * values[0] - values[1 + 2 * i] - values[2 + 2 * i]) / PROBE**2
    for i in range(count):
        for j in range(i + 1, count):
            both = (2 * values[0] - values[row] - values[row + 1]) / PROBE**2
            bend[i, j] = bend[j, i] = (both - bend[i, i] - bend[j, j]) / 2
            row += 2
    settled = True
    for i in range(count):
        factor = 1 / np.sqrt(abs(bend[i, i]) + 1e-4)
        if factor * size[i] > largest[i]:
            factor = largest[i] / size[i]
        settled &= 0.2 < factor < 20
        size[i] *= factor
        slope[i] *= factor
        for j in range(count):
            bend[i, j] *= factor
            bend[j, i] *= factor
    return settled


@compiled
def _dot(one: Array, other: Array) -> float:
    total = 0.0
    for i in range(len(one)):
        total += one[i] * other[i]
    return total


@compiled
def _press(slope: Array, walls: Array, room: Array, push: Array, left: Array) -> None:
    """Fill in how hard the slope pushes against each wall that is touched: least squares, none negative."""
    for i in range(len(slope)):
        left[i] = slope[i]
    for _ in range(50):
        for w in range(len(walls)):
            if room[w] < CLOSE:
                change = _dot(walls[w], left)
                change = change if change > -push[w] else -push[w]
                push[w] += change
                for i in range(len(slope)):
                    left[i] -= change * walls[w, i]


@compiled
def _solve(slope: Array, bend: Array, walls: Array, push: Array, basis: Array, step: Array) -> None:
    """Fill in the step to the parabola's top, along the walls that are pushed.

    Gram-Schmidt is run twice. First the basis loses its parts across those walls. Then its rows are made
    independent under the curvature, so that the step is the sum of one step along each. Where the
    likelihood curves upward there is no top, and the curvature is raised until there is one.
    """
    count, lift, bent = len(slope), 1e-7, basis[-1]
    while lift < 1e12:
        for i in range(count):
            step[i] = 0.0
            for j in range(count):
                basis[i, j] = i == j
        free = count
        for w in range(len(walls)):
            if push[w] > 0:
                pivot, steepest = -1, 1e-12
                for i in range(free):
                    if abs(_dot(walls[w], basis[i])) > steepest:
                        pivot, steepest = i, abs(_dot(walls[w], basis[i]))
                if pivot >= 0:  # or the other walls hold this one already
                    free -= 1
                    for j in range(count):
                        basis[pivot, j], basis[free, j] = basis[free, j], basis[pivot, j]
                    _clear(basis, free, walls[w])
        while free:
            axis = basis[free - 1]
            for i in range(count):
                bent[i] = _dot(bend[i], axis) + lift * axis[i]
            curvature = _dot(bent, axis)
            if not curvature > 0.3 * lift * _dot(axis, axis):
                break
            free -= 1
            _clear(basis, free, bent)
            length = _dot(slope, axis) / curvature
            for i in range(count):
                step[i] += length * axis[i]
        if not free:
            return
        lift *= 3


@compiled
def _clear(basis: Array, row: int, normal: Array) -> None:
    """Take enough of one row from each row before it to set them at right angles to ``normal``."""
    for i in range(row):
        share = _dot(basis[i], normal) / _dot(basis[row], normal)
        for j in range(len(normal)):
            basis[i, j] -= share * basis[row, j]


@compiled
def _reach(step: Array, walls: Array, room: Array, push: Array) -> float:
    """The multiple of the step that meets a wall. If that is zero, the wall is marked as pushed."""
    reach, blocking, fastest = np.inf, -1, 0.0
    for w in range(len(walls)):
        speed = _dot(walls[w], step)
        if room[w] >= CLOSE:
            if speed * reach > room[w]:
                reach = room[w] / speed
        elif push[w] == 0 and speed > fastest:
            reach, blocking, fastest = 0.0, w, speed
    if blocking >= 0:
        push[blocking] = 1.0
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
    settled: np.ndarray,
) -> None:
    """Plan a step from each row of ``thetas``, given the likelihood's ``values`` at its stencil on ``axes``.

    ``units`` and ``lower`` are the likelihood's, and ``matrix`` and ``ceiling`` its constraints. For each
    row this corrects ``sizes``, and fills in ``lines`` with points along the step, ``gains`` with what the
    whole step promises, and ``settled`` with whether the sizes were about right.
    """
    count = len(units)
    slope, step, bend = np.empty(count), np.empty(count), np.empty((count, count))
    walls, basis = np.empty((len(matrix), count)), np.empty((count + 1, count))
    room, push = np.empty(len(walls)), np.empty(len(walls))
    for row in range(len(thetas)):
        theta, size, reach = thetas[row], sizes[row], 0.0
        if _dot(values[row], values[row]) == np.inf:  # the stencil hangs over a cliff: stay, and draw it in
            gains[row], settled[row] = np.inf, size[0] < 1e-18 * units[0]
            for i in range(count):
                size[i], step[i] = size[i] / 30, 0.0
        else:
            settled[row] = _differentiate(values[row], size, units, slope, bend)
            for w in range(len(walls)):
                for i in range(count):
                    walls[w, i] = _dot(matrix[w], axes[i]) * size[i]
                length = np.sqrt(_dot(walls[w], walls[w]))
                for i in range(count):
                    walls[w, i] /= length
                room[w], push[w] = (ceiling[w] - _dot(theta, matrix[w])) / length, 0.0
            _press(slope, walls, room, push, step)
            while reach == 0:
                _solve(slope, bend, walls, push, basis, step)
                reach = _reach(step, walls, room, push)
            gains[row] = _dot(slope, step) / 2

        for i in range(count):
            move = 0.0
            for j in range(count):
                move += step[j] * size[j] * axes[j, i]
            for point in range(len(LENGTHS)):
                length = LENGTHS[point] * reach if reach < 1 else LENGTHS[point]
                value = theta[i] + (length if length < reach else reach) * move
                lines[row, point, i] = value if value > lower[i] + CLOSE * size[i] else lower[i]
