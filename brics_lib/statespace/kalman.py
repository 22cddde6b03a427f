"""Appendix A in plain NumPy: the state-space model, Kalman filter, smoother and adaptive scheme."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Array
from .shapes import check_matrices, check_measurements as _measurements, check_variance


def _outline(value: object, fields: Mapping[str, object], *more: str) -> str:
    """A short repr, with each array's shape in place of its numbers."""
    shapes = (f"{name} {part.shape}" for name, part in fields.items() if isinstance(part, np.ndarray))
    return f"<{type(value).__name__}: {', '.join([*more, *shapes])}>"


@dataclass(frozen=True, eq=False)
class StateSpace:
    """A linear Gaussian state-space model, with n states and m measurements::

        x[t] = F x[t-1] + B u[t-1] + G w[t],    w[t] ~ N(0, Q)
        y[t] = H[t] x[t] + ε[t],                ε[t] ~ N(0, R[t])

    Attributes
    ----------
    F, G, Q
        The transition (n × n), the noise's loading (n × q) and its covariance (q × q).
    H
        The measurement matrix (m × n), or one for each date (T × m × n).
    R
        The measurement covariance (m × m), one for each date, or a function of the predicted state.
    x0, P0
        The state's mean and covariance at the first measurement: the paper's x[0|-1] and P[0|-1].
    B, u
        The control's loading (n × d), and the control: a row for each date (T × d), or a function
        of the latest residual. Leave both out for a model without one.
    """

    F: Array
    G: Array
    Q: Array
    H: Array
    R: Array | Callable[[Array], Array]
    x0: Array
    P0: Array
    B: Array | None = None
    u: Array | Callable[[Array], Array] | None = None

    def __post_init__(self) -> None:
        vars(self).update(check_matrices(vars(self)))

    def __repr__(self) -> str:
        return _outline(
            self, vars(self), *(f"{name} a function" for name in "Ru" if callable(vars(self)[name]))
        )

    def H_at(self, t: int) -> Array:
        """The measurement matrix at date ``t``."""
        return self.H[t] if self.H.ndim == 3 else self.H

    def R_at(self, t: int, x: Array) -> Array:
        """The measurement covariance at date ``t``, where the predicted state is ``x``."""
        if callable(self.R):
            return check_variance(self.R(x), self.H.shape[-2])
        return self.R[t] if self.R.ndim == 3 else self.R

    def time_update(self, t: int, x: Array, P: Array, e: Array) -> tuple[Array, Array]:
        """Carry the state from date ``t``, whose residual was ``e``, to the next."""
        x = self.F @ x
        if self.B is not None and self.u is not None:
            x = x + self.B @ (self.u(e) if callable(self.u) else self.u[t])
        return x, self.F @ P @ self.F.T + self.G @ self.Q @ self.G.T


class Filtered(NamedTuple):
    """What the filter learned. Every array has one row a date."""

    predicted: Array  #: x[t|t-1]
    predicted_cov: Array  #: P[t|t-1]
    filtered: Array  #: x[t|t]
    filtered_cov: Array  #: P[t|t]
    residual: Array  #: e[t]
    residual_cov: Array  #: R_e[t]
    gain: Array  #: K[t]
    llf: float  #: the log-likelihood

    def __repr__(self) -> str:
        return _outline(self, self._asdict(), f"llf {self.llf:.2f}")


class Smoothed(NamedTuple):
    """The state at each date, given the whole sample."""

    smoothed: Array  #: x[t|T]
    smoothed_cov: Array  #: P[t|T]

    def __repr__(self) -> str:
        return _outline(self, self._asdict())


def kalman_filter(model: StateSpace, y: ArrayLike, constant: bool = True) -> Filtered:
    """The paper's Algorithm 2. ``constant=False`` drops the likelihood's 2π term."""
    x, P, llf, steps = model.x0, model.P0, 0.0, []
    identity = np.eye(len(x))
    for t, y_t in enumerate(_measurements(model, y)):
        H, R = model.H_at(t), model.R_at(t, x)

        e = y_t - H @ x
        R_e = H @ P @ H.T + R
        sign, log_det = np.linalg.slogdet(R_e)
        if sign <= 0 or R.diagonal().min() < 0:
            raise np.linalg.LinAlgError(f"The measurement's variance is not positive at position {t}.")
        R_e_inverse = np.linalg.inv(R_e)
        K = P @ H.T @ R_e_inverse
        x_new = x + K @ e
        P_new = (identity - K @ H) @ P
        llf -= 0.5 * (log_det + e @ R_e_inverse @ e)
        llf -= 0.5 * len(e) * np.log(2 * np.pi) if constant else 0

        steps.append((x, P, x_new, P_new, e, R_e, K))
        x, P = model.time_update(t, x_new, P_new, e)
    return Filtered._make([*map(np.array, zip(*steps, strict=True)), float(llf)])


# Chapter 8 prints that function's source, which must stay as it was released. So its help goes on here.
kalman_filter.__doc__ = f"""{kalman_filter.__doc__}

Returns the log-likelihood ``llf``, and arrays with a row a date: the state ``predicted`` and ``filtered``,
the ``residual``, the covariance of each (``predicted_cov`` and so on), and the ``gain``."""


def kalman_smoother(model: StateSpace, run: Filtered) -> Smoothed:
    """Revise each state of a filter's ``run`` with the measurements that came after it.

    This is the backward recursion of Durbin and Koopman (2012). It never inverts the state's
    covariance, which is singular whenever a state is known, as h is in the GARCH forms.

    Returns the ``smoothed`` state and its covariance ``smoothed_cov``, each with a row a date.
    """
    x, P = run.predicted.copy(), run.predicted_cov.copy()
    r, N = np.zeros_like(model.x0), np.zeros_like(model.P0)  # the later residuals' pull, and its variance
    for t in reversed(range(len(x))):
        H = model.H_at(t)
        weight = H.T @ np.linalg.inv(run.residual_cov[t])
        L = model.F - model.F @ run.gain[t] @ H
        r = weight @ run.residual[t] + L.T @ r
        N = weight @ H + L.T @ N @ L
        x[t] += P[t] @ r
        P[t] -= P[t] @ N @ P[t]
    return Smoothed(x, P)


class Calibrated(NamedTuple):
    """The outcome of the adaptive scheme."""

    theta: Array  #: the parameters found
    run: Filtered  #: the filter at those parameters
    converged: bool  #: whether the optimiser met its stopping rule


def adaptive_filter(
    build: Callable[[Array], StateSpace],
    y: ArrayLike,
    theta0: ArrayLike,
    bounds: Sequence[tuple[float | None, float | None]] | None = None,
) -> Calibrated:
    """The paper's Algorithm 1: filter, score the parameters, let the optimiser move them, and repeat.

    It climbs to the maximum nearest ``theta0``. For the five models, :func:`fit` searches
    more widely and is hundreds of times faster. Returns the parameters ``theta``, the filter's ``run``
    at those, and whether the optimiser ``converged``.

    Parameters
    ----------
    build
        Turns parameters into a :class:`StateSpace`.
    y
        The measurements.
    theta0
        The first parameters. Their sizes set the scale of the search.
    bounds
        A (lowest, highest) pair for each parameter; ``None`` is no bound.
    """
    from scipy.optimize import minimize  # here, since it is slow to import and nothing else needs it

    start = np.asarray(theta0, dtype=float)
    scale = np.where(start == 0, 1.0, np.abs(start))
    first = kalman_filter(build(start), y).llf

    def cost(z: Array) -> float:
        try:
            return first - kalman_filter(build(z * scale), y).llf
        except np.linalg.LinAlgError:
            return 1e10

    limits = np.array(bounds or [(None, None)] * len(start), dtype=float) / scale[:, None]
    limits = np.where(np.isnan(limits), [-np.inf, np.inf], limits)
    found = minimize(cost, start / scale, method="SLSQP", bounds=list(limits), options={"ftol": 1e-9})
    theta = found.x * scale
    return Calibrated(theta, kalman_filter(build(theta), y), bool(found.success))
