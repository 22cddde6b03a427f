"""Confidence intervals from the likelihood itself, which need not be symmetric and stop at a bound."""

import numpy as np
from scipy.optimize import LinearConstraint, brentq, minimize
from scipy.special import chdtri

from ..checks import Array, check_level, choose
from ..statespace.climbing import climb
from ..statespace.likelihood import Likelihood
from ..statespace.models import A_DOWN, A_UP, OMEGA, B
from ..statespace.results import Result, check_result


def _other_starts(likelihood: Likelihood, theta: Array) -> list[Array]:
    """``theta`` with variance equations of short and long memory, which may stand on other hills."""
    layout, starts = likelihood.model.layout, []
    reacts = (layout[A_UP] + layout[A_DOWN]) / 2
    for a, b in ((0.2, 0), (0.15, 0.6), (0.08, 0.9), (0.005, 0.99)) if reacts.any() else ():
        values = [a / reacts.sum(), b, likelihood.mean_square * (1 - a - b)]
        starts.append(np.select([reacts > 0, layout[B] > 0, layout[OMEGA] > 0], values, theta))
    return [likelihood.inside(start) for start in starts]


def _best_given(
    likelihood: Likelihood, column: int, value: float, start: Array, tries: int = 4
) -> tuple[float, Array]:
    """The maximum nearest ``start`` with one parameter held at ``value``, and where it lies."""
    free = np.arange(len(start)) != column
    theta = np.where(free, start, value)
    matrix, ceiling = likelihood.limits
    room, used = (ceiling - matrix[:, column] * value).clip(0), matrix[:, free] @ theta[free]
    if (over := used > room).any():  # the others make way
        theta[free & matrix.any(axis=0)] *= (room[over] / used[over]).min()
    first = likelihood(theta)
    if not free.any() or first == -np.inf:
        return first, theta

    # Each parameter is measured in about its own standard errors.
    size = np.maximum(np.abs(theta), 1e-3 * likelihood.units)[free]
    slope = likelihood.with_gradient(theta)[1][free]

    def point(z: Array) -> Array:
        moved = theta.copy()
        moved[free] = np.maximum(z * size, likelihood.lower[free])
        return moved

    def cost(z: Array) -> tuple[float, Array]:
        height, gradient = likelihood.with_gradient(point(z))
        return min(first - height, 1e10), -gradient[free] * size

    nudged = theta[free] / size + 1e-6 * np.eye(len(size))
    bends = np.array([cost(z)[1] for z in nudged]).diagonal() + slope * size
    size = size / np.sqrt(np.abs(bends) / 1e-6 + 0.01)
    binding = matrix[:, free].any(axis=1)
    limits = LinearConstraint(matrix[binding][:, free] * size, ub=room[binding])
    found = minimize(
        cost,
        theta[free] / size,
        jac=True,
        method="SLSQP",
        bounds=[(low, np.inf) for low in likelihood.lower[free] / size],
        constraints=[limits] if binding.any() else [],
        options={"ftol": 1e-10, "maxiter": 200},
    )
    end = point(found.x)
    if not (likelihood(end) > first and (matrix @ end <= ceiling + 1e-7).all()):
        return first, theta
    if tries > 1 and (not found.success or likelihood(end) > first + 1):  # the sizes may not suit the end
        return _best_given(likelihood, column, value, end, tries - 1)
    return likelihood(end), end


def _edge(likelihood: Likelihood, column: int, theta: Array, limit: float, floor: float) -> float:
    """From ``theta`` toward ``limit``, the parameter's last value at which the profile reaches ``floor``."""

    def margin(value: float) -> float:
        return max(_best_given(likelihood, column, value, theta)[0] - floor, -1e3)

    step = 0.1 * max(abs(theta[column]), 1e-4 * likelihood.units[column])
    while (inside := theta[column]) != limit:
        value = min(inside + step, limit) if limit > inside else max(inside - step, limit)
        height, top = _best_given(likelihood, column, value, theta)
        if height < floor:  # this ridge has sunk below the floor, but another may stand higher there
            value = brentq(margin, inside, value, xtol=1e-7 * step) if margin(inside) > 0 else inside
            rivals = [_best_given(likelihood, column, value, x) for x in _other_starts(likelihood, theta)]
            height, top = max(rivals, key=lambda rival: rival[0], default=(floor, theta))
            if height < floor + 1e-3 or value == inside:
                return float(value)
        theta, step = top, 1.6 * step
    return float(limit)


def profile_interval(result: Result, name: str, level: float = 0.05) -> tuple[float, float]:
    """The 95% profile-likelihood interval of one parameter, as ``(low, high)``.

    It spans the values that a likelihood-ratio test would not reject, with the other parameters fitted
    afresh at each: those at which the log-likelihood is within 1.92 of its maximum. Unlike a standard
    error it exists for an estimate on a bound, though there the 95% is only approximate. Like ``bse``,
    it assumes normal shocks. If a second peak is that high too, the interval reaches across to it.

    Parameters
    ----------
    result
        A fit that converged.
    name
        One of its ``params``, such as ``"sigma2_w"``.
    level
        The significance level: 0.01 gives a 99% interval.
    """
    check_result(result)
    check_level(level)
    likelihood = result.likelihood
    column = choose({key: i for i, key in enumerate(likelihood.model.names)}, name, "parameter")
    if not result.converged:
        cause = "were given, not estimated" if result.converged is None else "did not converge"
        raise ValueError(f"A profile interval needs the likelihood's maximum, but these parameters {cause}.")
    floor = result.llf - float(chdtri(1, level)) / 2

    starts = (x for x in _other_starts(likelihood, result.theta) if likelihood(x) > -np.inf)
    peaks = [peak.theta for peak in (climb(likelihood, x) for x in starts) if peak.value > floor]
    tops = sorted([result.theta, *peaks], key=lambda theta: theta[column])
    matrix, ceiling = likelihood.limits
    limited = matrix[:, column] > 0
    highest = (ceiling[limited] / matrix[limited, column]).min(initial=np.inf)
    return (
        _edge(likelihood, column, tops[0], likelihood.lower[column], floor),
        _edge(likelihood, column, tops[-1], highest, floor),
    )
