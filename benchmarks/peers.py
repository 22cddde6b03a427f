"""The library timed beside statsmodels and arch, on the same series and in the same run."""

import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from arch import arch_model
from scaling import GARCH
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.statespace.mlemodel import MLEModel

import brics_lib as bl
from brics_lib.display.tables import Table

MARKETS = ("brazil", "india", "china")  # those with 311 months
DAYS = 6_500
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
    ours: Work
    peer: Work


def daily_series() -> list[pd.Series]:
    """Simulated days with clustered variance: β zero, β constant, and β falling to zero."""
    dates = pd.bdate_range(end="2020-12-31", periods=DAYS)
    return [
        bl.simulate("garch", GARCH, DAYS, seed=seed, beta=beta)["returns"].set_axis(dates)
        for seed, beta in enumerate([np.zeros(DAYS), np.full(DAYS, 0.1), np.linspace(0.2, 0, DAYS)])
    ]


def _statsmodels(y: Any) -> Any:
    return TimeVaryingAR(y).fit(disp=False)


def _arch(y: Any) -> Any:
    """In per cent, as arch advises, and with errors from the Hessian alone, as ours are."""
    return arch_model(100 * y, mean="ar", lags=1).fit(disp="off", cov_type="classic")


def whole_races(r: pd.Series, span: str) -> list[Race]:
    """The fit with its errors and paths, after checking that the peers reach a maximum too."""
    y = (r - r.mean()).to_numpy()

    def whole(model: str) -> object:
        fitted = bl.fit(r, model)
        return fitted.bse, fitted.beta, fitted.conditional_variance

    def peer_tvar() -> object:
        fitted = _statsmodels(y)
        return fitted.bse, fitted.smoothed_state

    def peer_garch() -> object:
        fitted = _arch(y)
        return fitted.std_err, fitted.conditional_volatility

    result = bl.fit(r, "tvar")
    np.testing.assert_allclose(TimeVaryingAR(y).loglike(result.theta), result.llf, rtol=1e-10)
    np.testing.assert_array_less(_statsmodels(y).llf, result.llf + 1e-6)
    np.testing.assert_equal(_arch(y).convergence_flag, 0)
    return [
        Race(f"Whole `tvar`, {span}", "statsmodels", lambda: whole("tvar"), peer_tvar),
        Race(f"Whole `garch`, {span}", "arch", lambda: whole("garch"), peer_garch),
    ]


def part_races(r: pd.Series) -> list[Race]:
    """The smaller pieces of work, after checking that the p-values agree."""
    y = (r - r.mean()).to_numpy()
    result, model = bl.fit(r, "tvar"), TimeVaryingAR(y)

    def peer_rolling() -> list[float]:
        return [acorr_ljungbox(y[end - 80 : end], lags=[1]).iloc[0, 1] for end in range(80, len(y) + 1)]

    np.testing.assert_allclose(peer_rolling(), bl.rolling_test(r)["pvalue"], rtol=1e-8)
    likelihood, theta = result.likelihood, result.theta
    return [
        Race("One likelihood", "statsmodels", lambda: likelihood(theta), lambda: model.loglike(theta)),
        Race('`fit(r, "tvar")` alone', "statsmodels", lambda: bl.fit(r, "tvar"), lambda: _statsmodels(y)),
        Race('`fit(r, "garch")` alone', "arch", lambda: bl.fit(r, "garch"), lambda: _arch(y)),
        Race("`rolling_test`", "`acorr_ljungbox` in a loop", lambda: bl.rolling_test(r), peer_rolling),
    ]


def seconds(work: Work, at_least: float = 0.03) -> float:
    """The mean time of one call, over enough calls to fill ``at_least`` seconds."""
    calls, start = 0, time.perf_counter()
    while (elapsed := time.perf_counter() - start) < at_least:
        work()
        calls += 1
    return elapsed / calls


def _duration(value: float) -> str:
    scale, unit = (1e6, "µs") if value < 0.9995e-3 else (1e3, "ms") if value < 0.9995 else (1, "s")
    return f"{value * scale:.3g}\xa0{unit}"


def _rows(races_by_series: list[list[Race]], rounds: int) -> list[list[str]]:
    """Each race's times and ratio: medians over interleaved rounds, then means over the series."""
    rows = []
    for heats in zip(*races_by_series, strict=True):
        samples = [[(seconds(race.ours), seconds(race.peer)) for race in heats] for _ in range(rounds)]
        times = np.median(samples, axis=0)
        (ours, peer), each, race = times.mean(axis=0), times[:, 1] / times[:, 0], heats[0]
        ratios = [f"{peer / ours:.3g}×", f"{each.min():.3g} to {each.max():.3g}"]
        rows.append([race.name, race.peer_name, _duration(ours), _duration(peer), *ratios])
    return rows


def measure() -> Table:
    """Every race, on three markets' months and three simulated series of days."""
    markets = [bl.load_returns(market) for market in MARKETS]
    rows = _rows([whole_races(r, "311 months") for r in markets], 15)
    rows += _rows([whole_races(r, f"{DAYS:,} days") for r in daily_series()], 7)
    rows += _rows([part_races(r) for r in markets], 15)
    return Table(["Work", "Peer", "Ours", "Peer's", "Ratio", "By series"], rows)
