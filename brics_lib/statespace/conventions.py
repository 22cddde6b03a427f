"""How the filter starts and what the likelihood counts: choices that papers seldom print."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, get_args, get_type_hints

from ..checks import choose


@dataclass(frozen=True)
class Convention:
    """The settings that, with a model and data, fix a likelihood. The defaults are ``standard``.

    Vary one with ``dataclasses.replace(CONVENTIONS["paper"], name="mine", beta_variance=1.0)``,
    and pass the result wherever a convention's name is taken.

    Attributes
    ----------
    name
        What results call it.
    beta_variance, h_variance
        The variances of the initial β, whose mean is 0, and of the initial h.
    h_start
        The mean of the initial h: the ``"sample"`` mean square of the returns, the ``"long_run"``
        value ω / (1 - a - b) with the model's first ARCH coefficient for a, or ``"zero"``.
    first_residual
        ``None`` if the filter begins with a measurement update. Otherwise a time update comes
        first, and its residual is ``"zero"`` or the ``"first_return"`` that is fitted.
    constant
        Whether the log-likelihood includes its term in 2π.
    limit
        ``"average"``: the ARCH effect averaged over the two signs, plus b, stays below 1.
        ``"each"``: each ARCH coefficient plus b is at most 1.
    centre
        Whether the sample mean is taken from the returns.
    """

    name: str = "custom"
    beta_variance: float = 1.0
    h_variance: float = 0.0
    h_start: Literal["sample", "long_run", "zero"] = "sample"
    first_residual: Literal[None, "zero", "first_return"] = None
    constant: bool = True
    limit: Literal["average", "each"] = "average"
    centre: bool = True

    def __post_init__(self) -> None:
        for field, hint in get_type_hints(Convention).items():
            value, options = getattr(self, field), get_args(hint)
            if options and value not in options:
                raise ValueError(f"{field} must be one of {options}, not {value!r}.")
            if hint is float and not 0 <= value < float("inf"):
                raise ValueError(f"{field} must be finite and not negative, not {value!r}.")
        if self.h_start == "zero" and self.first_residual is None:
            raise ValueError("h_start='zero' needs a first_residual, or the first variance would be zero.")


#: The named conventions: ``"standard"``, ``"paper"`` and ``"appendix"``.
CONVENTIONS = {
    # For new work: free of the returns' units.
    "standard": Convention("standard"),
    # Gives the published numbers. Inferred from them, not confirmed by the authors.
    "paper": Convention("paper", 0.1, 0.1, "long_run", "first_return", constant=False, limit="each"),
    # The start that the paper's Appendix A prints: a zero state and an identity covariance.
    "appendix": Convention("appendix", 1.0, 1.0, "zero", "zero", constant=False, limit="each"),
}


def get_convention(convention: str | Convention) -> Convention:
    """The convention of that name, or the value itself."""
    return convention if isinstance(convention, Convention) else choose(CONVENTIONS, convention, "convention")
