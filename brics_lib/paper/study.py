"""The paper's calculations, repeated once on the bundled closes and kept for reuse."""

from functools import cache

from ..prices.datasets import load_returns
from ..statespace.estimation import fit_all
from ..statespace.results import Result


@cache
def fits(market: str) -> dict[str, Result]:
    """One market's five fits under the paper's convention, lowest AIC first."""
    return fit_all(load_returns(market), "paper")
