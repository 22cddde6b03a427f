"""The five models. Each is a special case of one set of equations:

    y[t] = β[t] y[t-1] + δ h[t] + ε[t],          ε[t] ~ N(0, h[t])
    β[t] = β[t-1] + w[t],                        w[t] ~ N(0, σ²_w)
    h[t] = ω + (a_up or a_down) ε[t-1]² + b h[t-1],  by the sign of ε[t-1]

A model says which of these coefficients each of its own parameters adds to.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
import pandas as pd

from ..checks import Array, check_count, choose

Params = Mapping[str, float] | pd.Series

# The shared coefficients, in the kernel's order; one σ²_w per lag follows them.
# ``a_first`` is the first ARCH coefficient, from which the paper computes its starting variance.
COEFFICIENTS = ("omega", "a_up", "a_down", "b", "delta", "a_first")
OMEGA, A_UP, A_DOWN, B, DELTA, A_FIRST, SIGMA2_W = range(7)


@dataclass(frozen=True, eq=False)
class Model:
    """One model: its parameters, and its place among the others.

    Attributes
    ----------
    label
        Its name in print.
    terms
        For each parameter other than σ²_w, the shared coefficients that it adds to.
    contains
        The models that are special cases of it. Their optima are among its starting points.
    order
        The number of lags, each with its own coefficient β and its own σ²_w.
    constant_beta
        Whether σ²_w is held at zero.
    """

    label: str
    terms: Mapping[str, tuple[str, ...]]
    contains: tuple[str, ...] = ()
    order: int = 1
    constant_beta: bool = False

    @cached_property
    def names(self) -> list[str]:
        """The parameters' names, in the order of ``Result.params``."""
        drifts = ["sigma2_w"] if self.order == 1 else [f"sigma2_w{i + 1}" for i in range(self.order)]
        return [*([] if self.constant_beta else drifts), *self.terms]

    @cached_property
    def layout(self) -> Array:
        """The matrix that turns the model's parameters into the shared coefficients."""
        matrix = np.zeros((SIGMA2_W + self.order, len(self.names)))
        drifts = len(self.names) - len(self.terms)
        matrix[SIGMA2_W:, :drifts] = np.eye(self.order, drifts)
        for column, targets in enumerate(self.terms.values(), start=drifts):
            matrix[[COEFFICIENTS.index(target) for target in targets], column] = 1
        if self.arch:
            matrix[A_FIRST, self.names.index(self.arch[0])] = 1
        return matrix

    @cached_property
    def arch(self) -> list[str]:
        """The parameters that multiply a squared shock."""
        return [name for name, targets in self.terms.items() if {"a_up", "a_down"} & set(targets)]

    def vector(self, params: Params) -> Array:
        """Named parameters as an array in the model's order, checked for names and signs."""
        if set(given := list(params.keys())) != set(self.names):
            raise ValueError(f"{self.label} takes {', '.join(self.names)}; got {', '.join(map(str, given))}.")
        theta = np.array([params[name] for name in self.names], dtype=float)
        for name, value, roles in zip(self.names, theta, self.layout.T, strict=True):
            if not np.isfinite(value):
                raise ValueError(f"{name} must be finite, not {value}.")
            if roles[OMEGA] and value <= 0:
                raise ValueError(f"{name} must be positive, not {value:g}.")
            if not roles[DELTA] and value < 0:
                raise ValueError(f"{name} must not be negative, not {value:g}.")
        return theta

    def next_variance(self, params: Params, shock: Array | float, variance: Array | float) -> Array:
        """Next period's variance. As a function of ``shock``, this is the news-impact curve."""
        return next_variance(self.layout @ self.vector(params), shock, variance)


def next_variance(c: Array, shock: Array | float, variance: Array | float) -> Array:
    """The variance equation, for the shared coefficients ``c``."""
    return c[OMEGA] + np.where(shock > 0, c[A_UP], c[A_DOWN]) * shock**2 + c[B] * variance


_BOTH_SIGNS = ("a_up", "a_down")
_OMEGA, _B = {"omega": ("omega",)}, {"b": ("b",)}

#: The five models by key. Each has a ``label``, its parameters' ``names``, the models that it
#: ``contains``, and ``next_variance(params, shock, variance)``, its variance equation.
MODELS = {
    "tvar": Model("Time-varying AR", {"sigma2_e": ("omega",)}),
    "garch": Model("GARCH", {**_OMEGA, "a": _BOTH_SIGNS, **_B}, ("tvar",)),
    "tgarch": Model(
        "T-GARCH", {**_OMEGA, "a_plus": ("a_up",), "a_minus": ("a_down",), **_B}, ("garch", "agarch")
    ),
    "agarch": Model("A-GARCH", {**_OMEGA, "a": _BOTH_SIGNS, "a_plus": ("a_up",), **_B}, ("garch",)),
    "garchm": Model("GARCH-M", {**_OMEGA, "a": _BOTH_SIGNS, **_B, "delta": ("delta",)}, ("garch",)),
}


def get_model(name: str, order: int = 1, constant_beta: bool = False) -> Model:
    """The model of that name, with ``order`` lags."""
    model = choose(MODELS, name, "model")
    check_count(order, "order", 1)
    if order > 1 and model.arch:
        raise ValueError(f"Only 'tvar' takes an order above 1; {name!r} has one lag.")
    return _variant(model, int(order), bool(constant_beta))


@cache
def _variant(model: Model, order: int, constant_beta: bool) -> Model:
    return replace(model, order=order, constant_beta=constant_beta)
