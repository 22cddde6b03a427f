"""From one starting point to the nearest maximum, with SciPy's SLSQP."""

from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize, nnls

from ..checks import Array
from .likelihood import Likelihood


class Peak(NamedTuple):
    """Where a climb ended."""

    theta: Array
    value: float
    converged: bool


def _round_basis(likelihood: Likelihood, theta: Array, gradient: Array) -> Array:
    """Axes along which the hill at ``theta`` is round, and a step of 1 is about one standard error.

    A parameter that the slope presses against its lower bound gets no axis, and so stays there.
    """
    free = (theta > likelihood.lower) | (gradient >= 0)
    if not free.any():  # even the variance would go lower if it could
        raise ValueError("The returns follow an exact pattern, so the likelihood has no maximum.")
    axes = np.diag(np.maximum(np.abs(theta), 0.01 * likelihood.units))[:, free]
    steps = np.where(likelihood.limits[0].any(axis=0), -1e-7, 1e-7)[free]  # away from the limits
    slopes = np.array([likelihood.with_gradient(theta + step)[1] for step in (axes * steps).T])
    curvature = (slopes - gradient) @ axes / steps[:, None]
    sizes, turn = np.linalg.eigh(curvature + curvature.T)
    return axes @ turn / np.sqrt(np.abs(sizes) / 2 + 0.01)


def _slope_left(likelihood: Likelihood, theta: Array, gradient: Array, basis: Array) -> float:
    """The slope that no bound or limit holds back. It is zero at a maximum."""
    walls = likelihood.walls(theta) @ basis
    return float(nnls(walls.T, gradient @ basis)[1] if len(walls) else np.linalg.norm(gradient @ basis))


def _slsqp(likelihood: Likelihood, theta: Array, value: float, basis: Array) -> Array:
    def cost(z: Array) -> tuple[float, Array]:
        height, slope = likelihood.with_gradient(np.maximum(theta + basis.dot(z), likelihood.lower))
        return min(value - height, 1e10), -slope.dot(basis)

    matrix, ceiling = likelihood.constraints
    lengths = np.linalg.norm(matrix @ basis, axis=1)
    reachable = lengths > 0
    room = (ceiling - matrix @ theta)[reachable] / lengths[reachable]
    jacobian = -(matrix @ basis)[reachable] / lengths[reachable, None]
    inequalities: Any = {"type": "ineq", "fun": lambda z: room + jacobian.dot(z), "jac": lambda z: jacobian}
    found = minimize(
        cost,
        np.zeros(basis.shape[1]),
        jac=True,
        method="SLSQP",
        constraints=inequalities,
        options={"ftol": 1e-11, "maxiter": 60},
    )
    end = theta + basis @ found.x
    on_bound = end - likelihood.lower < 1e-10 * likelihood.units
    return likelihood.inside(np.where(on_bound, likelihood.lower, end))


def climb(likelihood: Likelihood, theta: Array, rounds: int = 6) -> Peak:
    """Climb from ``theta``, and never end below it.

    The optimiser's own word for convergence is not taken. The slope is measured afresh where
    it stops, and it is sent on from there, up to ``rounds`` times, while any is left.
    """
    value, gradient = likelihood.with_gradient(theta)
    for remaining in range(rounds, -1, -1):
        basis = _round_basis(likelihood, theta, gradient)
        slope = _slope_left(likelihood, theta, gradient, basis)
        if slope < 2e-5 or not remaining:
            break
        end = _slsqp(likelihood, theta, value, basis)
        height, end_gradient = likelihood.with_gradient(end)
        if not height > value:
            break
        theta, value, gradient = end, height, end_gradient
    return Peak(theta, value, slope < 0.01)
