"""One model's log-likelihood on one series, under one convention, and its parameter space."""

import math
from functools import cached_property

import numpy as np

from ..checks import Array, Returns, check_returns
from . import kernel
from .conventions import Convention
from .models import A_DOWN, A_UP, DELTA, OMEGA, B, Model

FEWEST_TERMS = 20
MARGIN = 1e-6  # how far inside a strict inequality the search stays


class Likelihood:
    """The log-likelihood as a function of the model's parameters, given as an array.

    Attributes
    ----------
    y
        The returns, centred if the convention says so.
    index
        The dates of the returns that are fitted: all but the first ``order``.
    units
        Each parameter's natural size on this series, which frees the search from the returns' units.
    """

    def __init__(self, returns: Returns, model: Model, convention: Convention) -> None:
        least = FEWEST_TERMS + 2 * model.order - 1
        values, dates = check_returns(returns, least, f"the {model.label} model")
        self.returns, self.model, self.convention = values, model, convention
        self.centre = float(values.mean()) if convention.centre else 0.0
        self.y = values - self.centre
        self.index = dates[model.order :]
        self.mean_square = float(np.mean(self.y**2))
        self.lags = tuple(range(1, model.order + 1))
        self.offset = -0.5 * math.log(2 * math.pi) * len(self.index) if convention.constant else 0.0

        # Without ARCH terms h is no hidden state but the parameter σ²_e, at every date.
        h_start = convention.h_start if model.arch else "long_run"
        self.start = np.zeros(6)
        self.start[kernel.H_GIVEN] = self.mean_square if h_start == "sample" else 0.0
        self.start[kernel.H_LONG_RUN] = h_start == "long_run"
        self.start[kernel.H_VARIANCE] = convention.h_variance
        self.start[kernel.BETA_VARIANCE] = convention.beta_variance
        self.start[kernel.TIME_UPDATE_FIRST] = convention.first_residual is not None
        if convention.first_residual == "first_return":
            self.start[kernel.FIRST_RESIDUAL] = self.y[model.order]

        self.units = self.mean_square ** (model.layout[OMEGA] - model.layout[DELTA] / 2)

    def __call__(self, theta: Array) -> float:
        c = self.model.layout.dot(theta)
        return kernel.loglike(c, self.y, self.lags, self.start) + self.offset

    def at(self, thetas: Array) -> Array:
        """The log-likelihood at each row of parameters."""
        points = thetas.dot(self.model.layout.T)
        return kernel.loglikes(points, self.y, self.lags, self.start) + self.offset

    def with_gradient(self, theta: Array) -> tuple[float, Array]:
        """The log-likelihood and its exact gradient."""
        layout = self.model.layout
        value, gradient = kernel.loglike_and_gradient(layout.dot(theta), self.y, self.lags, self.start)
        return value + self.offset, gradient.dot(layout)

    def hessian(self, theta: Array, directions: Array) -> Array:
        """Second derivatives along the columns of ``directions``, by central differences of the gradient."""
        steps = 1e-5 * np.maximum(np.abs(theta), 1e-5 * self.units)
        rows = []
        for direction in directions.T:
            size = 1 / np.max(np.abs(direction) / steps)
            above, below = (self.with_gradient(theta + sign * size * direction)[1] for sign in (1, -1))
            rows.append((above - below) @ directions / (2 * size))
        return (np.array(rows) + np.array(rows).T) / 2

    def initial_variance(self, theta: Array) -> float:
        """The mean of the initial h, before any time update."""
        return kernel.initial_variance(self.model.layout @ theta, self.start)

    @cached_property
    def lower(self) -> Array:
        """The lower bounds: none for δ, just above zero for ω, and zero for the rest."""
        layout = self.model.layout
        return np.where(layout[DELTA], -np.inf, 1e-10 * self.units * layout[OMEGA])

    @cached_property
    def limits(self) -> tuple[Array, Array]:
        """The stationarity limits, as ``matrix @ theta <= ceiling``."""
        model, layout = self.model, self.model.layout
        rows = []
        if model.arch:
            each = [layout[B] + np.equal(model.names, name) for name in model.arch]
            if self.convention.limit == "each":
                rows += [(row, 1.0) for row in each]
            else:
                rows.append((layout[B] + (layout[A_UP] + layout[A_DOWN]) / 2, 1 - MARGIN))
            if self.convention.h_start == "long_run":  # which divides by 1 - a - b
                rows = [(row, top) for row, top in rows if (row != each[0]).any()] + [(each[0], 1 - MARGIN)]
        matrix = np.array([row for row, _ in rows]).reshape(-1, len(model.names))
        return matrix, np.array([top for _, top in rows])

    @cached_property
    def constraints(self) -> tuple[Array, Array]:
        """Bounds and limits together, as ``matrix @ theta <= ceiling``, each row free of units."""
        bounded = np.isfinite(self.lower)
        matrix, ceiling = self.limits
        return (
            np.vstack([-np.diag(1 / self.units)[bounded], matrix]),
            np.concatenate([-(self.lower / self.units)[bounded], ceiling]),
        )

    def walls(self, theta: Array) -> Array:
        """The rows of ``constraints`` that ``theta`` touches."""
        matrix, ceiling = self.constraints
        return matrix[ceiling - matrix @ theta < 1e-9]

    def inside(self, thetas: Array) -> Array:
        """Parameters (one set, or one a row) moved into the parameter space if they lie outside it."""
        thetas = np.maximum(thetas, self.lower)
        matrix, ceiling = self.limits
        excess = (thetas @ matrix.T / ceiling).max(axis=-1, initial=1.0, keepdims=True)
        return np.where(matrix.any(axis=0), thetas / excess, thetas)
