"""Repeated random experiments, and the error that their randomness leaves."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass, fields
from importlib import import_module
from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from numpy.typing import ArrayLike

from .checks import Array, Seed, check_count, generator
from .progress import progress


@dataclass(frozen=True, eq=False)
class Outcome:
    """A result that equals another of its class with the same values, arrays and tables included.

    Declare a subclass with ``@dataclass(frozen=True, eq=False)``, or it loses this comparison.
    """

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        return all(_same(getattr(self, field.name), getattr(other, field.name)) for field in fields(self))


def _same(a: Any, b: Any) -> bool:
    """Whether two values are equal throughout, with NaN equal to NaN."""
    if isinstance(a, pd.Series | pd.DataFrame):
        return a.equals(b)
    return np.array_equal(a, b, equal_nan=True) if isinstance(a, np.ndarray | float) else bool(a == b)


def _streams(seed: Seed, draws: int) -> Iterator[np.random.Generator]:
    """The generators of ``generator(seed).spawn(draws)``, each made only when it is needed."""
    parent = deepcopy(generator(seed))
    if isinstance(seed, np.random.Generator):  # the caller's own must not give these streams again
        for _ in range(draws):
            seed.spawn(1)
    return (parent.spawn(1)[0] for _ in range(draws))


def _tables() -> list[Any]:
    """The tables to which a notebook may add entries. Another process would import them without those."""
    return [getattr(import_module("brics_lib"), name) for name in ("MODELS", "CONVENTIONS")]


def _run(trial: Callable[..., Any], rng: np.random.Generator, tables: list[Any]) -> Any:
    """One trial, in a process that is first given the caller's ``tables``."""
    for ours, theirs in zip(_tables(), tables, strict=True):
        if ours is not theirs and repr(ours) != repr(theirs):  # equal ones stay, with their cached grids
            ours.clear()
            ours.update(theirs)
    return trial(rng)


def monte_carlo(
    trial: Callable[[np.random.Generator], Mapping[str, float]], draws: int, seed: Seed = 0, jobs: int = 1
) -> pd.DataFrame:
    """Run an experiment ``draws`` times, and return a DataFrame with a row for each.

    ``trial`` takes a random generator, and returns named numbers. Every repetition gets its own stream
    from ``seed``, so the answer does not depend on ``jobs``, the number of processes (-1 is one a core).
    """
    check_count(draws, "draws", 1)
    tasks = (delayed(_run)(trial, rng, _tables()) for rng in _streams(seed, draws))
    rows = Parallel(n_jobs=jobs, return_as="generator")(tasks)
    return pd.DataFrame(list(progress(rows, draws, "Simulating")))


def mean_and_error(outcomes: pd.DataFrame) -> pd.DataFrame:
    """Return, for each column of a :func:`monte_carlo` run, its ``mean`` and the standard ``error``."""
    values = outcomes.astype(float)
    return pd.DataFrame({"mean": values.mean(), "error": values.sem()})


def batches(draws: int, length: int) -> Iterator[int]:
    """Split ``draws`` series of ``length`` values into batches small enough to stay in the cache."""
    firsts = range(0, draws, max(1, 50_000 // length))
    for first in progress(firsts, len(firsts), "Bootstrapping"):
        yield min(firsts.step, draws - first)


def bootstrap_pvalue(statistic: float, simulated: ArrayLike) -> tuple[float, float]:
    """The share of draws that reach ``statistic``, itself counted as one; and its Monte Carlo error."""
    draws = np.size(simulated)
    p = (1 + int(np.sum(np.asarray(simulated) >= statistic))) / (1 + draws)
    return p, float(np.sqrt(p * (1 - p) / draws))


def critical_value(simulated: Array, level: float) -> float:
    """The value that a statistic must exceed for its bootstrap p-value to be at most ``level``."""
    rank = int(level * (len(simulated) + 1) + 1e-9)
    return float(np.sort(simulated)[-rank]) if rank else np.inf
