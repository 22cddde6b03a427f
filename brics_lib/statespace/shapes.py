"""Checks on the matrices of a ``StateSpace``. Each error names the matrix at fault, and the shape to give."""

from collections.abc import Mapping
from statistics import mode
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Array


def _insist(name: str, value: Any, shape: tuple[int | str, ...], why: str) -> None:
    """Only H and R may have a first axis of dates."""
    dated = name in ("H", "R")
    if not callable(value) and value.shape[dated and value.ndim == 3 :] != shape:
        wanted = str(shape).replace("'", "")
        wanted += f", or (T, {wanted[1:]} to vary over T dates" if dated else ""
        raise ValueError(f"{name} must have shape {wanted}, not {value.shape}: {why}.")


def check_matrices(given: Mapping[str, Any]) -> dict[str, Any]:
    """The matrices as arrays. Where their sizes disagree, the odd one out is at fault."""
    parts = dict(given)
    for name, value in given.items():
        if callable(value) and name not in ("R", "u"):
            raise ValueError(f"{name} must be an array. Only R and u may be functions.")
        if value is not None and not callable(value):
            parts[name] = np.asarray(value, dtype=float)
            if not np.isfinite(parts[name]).all():
                raise ValueError(f"{name} holds NaN or infinity.")
    F, G, Q, H, R, x0, P0, B, u = (parts[name] for name in (*"FGQHR", "x0", "P0", "B", "u"))
    n = mode([x0.size, *(np.atleast_1d(matrix).shape[-1] for matrix in (F, P0))])
    for name, shape in {"x0": (n,), "F": (n, n), "P0": (n, n)}.items():
        _insist(name, parts[name], shape, f"the model has {n} state(s), and only H, R and u vary with time")
    q = Q.shape[0] if Q.ndim == 2 and Q.shape[0] == Q.shape[1] else G.shape[1] if G.ndim == 2 else 1
    _insist("Q", Q, (q, q), "it has a row and a column for each noise, and does not vary with time")
    _insist("G", G, (n, q), "it has a row for each state, and a column for each of Q's")

    # H's rows count the measurements, unless they may be dates in the wrong place. Then R's do.
    m: int | str = "m"
    if H.shape == (1, n) or (H.ndim == 3 and len(H) > 1 and H.shape[2] == n):
        m = H.shape[-2]
    elif callable(R):
        m = H.shape[-2] if H.ndim in (2, 3) and H.shape[-1] == n else m
    elif R.ndim in (2, 3) and R.shape[-1] == R.shape[-2]:
        m = R.shape[-1]
    _insist("R", R, (m, m), "at each date it has a row and a column for each measurement")
    _insist("H", H, (m, n), "at each date it has a row for each of R's, and a column for each state")

    if (B is None) != (u is None):
        raise ValueError("B and u go together: give both or neither.")
    if B is not None and (B.ndim != 2 or len(B) != n):
        raise ValueError(f"B must have {n} rows and a column for each control, not shape {B.shape}.")
    if isinstance(u, np.ndarray) and u.shape[1:] != B.shape[1:]:
        raise ValueError(f"u must have a row a date, and a column for each of B's {B.shape[1]}.")
    return parts


def check_variance(R: ArrayLike, m: int) -> Array:
    """What a function gave for R."""
    _insist("The result of R", value := np.asarray(R, dtype=float), (m, m), "it is one date's covariance")
    return value


def check_measurements(model: Any, y: ArrayLike) -> Array:
    """``y`` with a row a date, if it suits the model's matrices."""
    values, H = np.asarray(y, dtype=float), model.H
    values = values[:, None] if values.ndim == 1 else values
    if values.ndim == 2 and callable(model.R) and H.shape[-2] == len(values) > 1:  # rows may be dates
        _insist("H", H, (values.shape[1], H.shape[-1]), "at each date it has a row for each column of y")
    if values.ndim != 2 or not len(values) or values.shape[1] != H.shape[-2]:
        raise ValueError(f"y must have a row a date and {H.shape[-2]} column(s), not shape {values.shape}.")
    if not (finite := np.isfinite(values).all(axis=1)).all():
        raise ValueError(f"The measurement at position {finite.argmin()} is NaN or infinite.")
    for name, dated in (("H", 3), ("R", 3), ("u", 2)):
        if np.ndim(value := getattr(model, name)) == dated and len(value) != len(values):
            raise ValueError(f"{name} covers {len(value)} dates, but y has {len(values)}.")
    return values
