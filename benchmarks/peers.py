"""The library timed beside statsmodels and arch, on the same series and in the same run."""

import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from arch import arch_model
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.statespace.mlemodel import MLEModel

import brics_lib as bl
from brics_lib.display.tables import Table

MARKETS = ("brazil", "india", "china")  # those with 311 months
Work = Callable[[], object]


class TimeVaryingAR(MLEModel):
    """The time-varying AR(1) under the standard convention, as a statsmodels user would write it."""

    def __init__(self, y: Any) -> None:
        start = {"initialization": "known", "initial_state": [0.0], "initial_state_cov": [[1.0]]}
        super().__init__(y[1:], k_states=1, k_posdef=1, **start)
        self["design"] = y[None, None, :-1]
        self["transition", 0, 0] = self["selection", 0, 0] = 1

    @property
    def start_params(self) -> Any:
        return np.array([1e-3, self.endog.var()])

    def transform_params(self, unconstrained: Any) -> Any:
        return unconstrained**2

    def untransform_params(self, constrained: Any) -> Any:
        return constrained**0.5

    def update(self, params: Any, *args: Any, **kwargs: Any) -> Any:
        params = super().update(params, *args, **kwargs)
        self["state_cov", 0, 0], self["obs_cov", 0, 0] = params
        return params


class Race(NamedTuple):
    """One piece of work, done by us and by a peer."""

    name: str
    peer_name: str
    goal: float | None
    ours: Work
    peer: Work


def races(r: pd.Series) -> list[Race]:
    """The races on one series, after checking that both sides compute the same thing."""
    y = (r - r.mean()).to_numpy()
    result, model = bl.fit(r, "tvar"), TimeVaryingAR(y)

    def peer_tvar() -> Any:
        return TimeVaryingAR(y).fit(disp=False)

    def peer_garch() -> Any:  # in per cent, as arch advises
        return arch_model(100 * y, mean="ar", lags=1).fit(disp="off")

    def peer_rolling() -> list[float]:
        return [acorr_ljungbox(y[end - 80 : end], lags=[1]).iloc[0, 1] for end in range(80, len(y) + 1)]

    def tvar_in_full() -> object:
        fitted = bl.fit(r, "tvar")
        return fitted.bse, fitted.beta

    np.testing.assert_allclose(model.loglike(result.theta), result.llf, rtol=1e-10)
    np.testing.assert_array_less(peer_tvar().llf, result.llf + 1e-6)
    np.testing.assert_allclose(peer_rolling(), bl.rolling_test(r)["pvalue"], rtol=1e-8)
    likelihood, theta = result.likelihood, result.theta
    return [
        Race("One likelihood", "statsmodels", 30, lambda: likelihood(theta), lambda: model.loglike(theta)),
        Race('`fit(r, "tvar")`', "statsmodels", 3, lambda: bl.fit(r, "tvar"), peer_tvar),
        Race("The same, with standard errors and smoothed β", "statsmodels", None, tvar_in_full, peer_tvar),
        Race('`fit(r, "garch")`', "arch", 2, lambda: bl.fit(r, "garch"), peer_garch),
        Race("`rolling_test`", "`acorr_ljungbox` in a loop", 50, lambda: bl.rolling_test(r), peer_rolling),
    ]


def seconds(work: Work, at_least: float = 0.03) -> float:
    """The mean time of one call, over enough calls to fill ``at_least`` seconds."""
    calls, start = 0, time.perf_counter()
    while (elapsed := time.perf_counter() - start) < at_least:
        work()
        calls += 1
    return elapsed / calls


def _duration(value: float) -> str:
    return f"{value * 1e6:.3g}\xa0µs" if value < 0.9995e-3 else f"{value * 1e3:.3g}\xa0ms"


def measure(rounds: int = 15) -> Table:
    """Each race's times and ratio: medians over interleaved rounds, then means over the markets."""
    rows = []
    for heats in zip(*(races(bl.load_returns(market)) for market in MARKETS), strict=True):
        samples = [[(seconds(race.ours), seconds(race.peer)) for race in heats] for _ in range(rounds)]
        times = np.median(samples, axis=0)
        (ours, peer), each, race = times.mean(axis=0), times[:, 1] / times[:, 0], heats[0]
        goal = f"{race.goal}×, {'met' if peer / ours >= race.goal else 'not met'}" if race.goal else "none"
        ratios = [f"{peer / ours:.3g}×", f"{each.min():.3g} to {each.max():.3g}"]
        rows.append([race.name, race.peer_name, _duration(ours), _duration(peer), *ratios, goal])
    return Table(["Work", "Peer", "Ours", "Peer's", "Ratio", "By market", "Goal"], rows)
