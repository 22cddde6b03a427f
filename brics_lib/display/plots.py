"""The book's recurring figures. Each is a matplotlib figure that shows itself in a notebook."""

from __future__ import annotations

import os
from base64 import b64encode
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Protocol

import matplotlib as mpl
import pandas as pd
from matplotlib import dates as mdates, figure, ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.text import Text

from ..efficiency.rolling import rolling_test, spells
from ..prices.datasets import MARKETS
from . import screens
from .labels import MATH, label
from .style import COLOURS, CRISES, DASHES, GREY, INK, PALE, RC

if TYPE_CHECKING:
    from ..efficiency.scan import ScanResult

_NOT_LOOKS = ("backend", "interactive", "toolbar", "webagg", "keymap", "date.epoch", "savefig.directory")
#: matplotlib's defaults with the book's style on top, so that no look is left to a user's matplotlibrc.
STYLE = {key: mpl.rcParamsDefault[key] for key in mpl.rcParamsDefault if not key.startswith(_NOT_LOOKS)}
STYLE |= mpl.RcParams(RC)


@contextmanager
def styled(settings: Mapping[Any, Any] | None = None) -> Iterator[None]:
    """The book's style, and any further ``settings``, for the length of a ``with`` block or of a function."""
    changed = {key: value for key, value in STYLE.items() if mpl.rcParams[key] != value}
    with mpl.rc_context({**changed, **(settings or {})}):
        yield


def _keep_dollars(artist: Artist) -> None:
    """Stop matplotlib from reading money, as in "R$ por US$", as mathematics."""
    if isinstance(artist, Text) and "$" in MATH.sub("", artist.get_text()).replace(r"\$", ""):
        artist.set_parse_math(False)
    # Asked for its children, an axis would work out its ticks, which is slow.
    for child in [artist.label, *artist.majorTicks] if isinstance(artist, Axis) else artist.get_children():
        _keep_dollars(child)


class HasBeta(Protocol):
    """A fit, or the result of an evolution test."""

    @property
    def beta(self) -> pd.DataFrame: ...


class Figure(figure.Figure):
    """A figure that needs neither pyplot nor a screen, and is drawn in the book's style.

    A notebook shows it with two pixels to a point. In the site's build, which sets ``BRICS_PHONE_FIGURES``,
    it also draws a narrow copy with its panels stacked, and the site serves that to phones. Any figure from
    :func:`canvas` gets one, unless it has axes outside its grid, such as a colour bar.
    """

    @styled()
    def draw(self, renderer: Any) -> None:
        _keep_dollars(self)
        with screens.ticks_remembered(self):
            super().draw(renderer)

    @styled()
    def savefig(self, *args: Any, **options: Any) -> None:
        """Save the figure. This takes the arguments of matplotlib's ``savefig``."""
        super().savefig(*args, **options)

    @styled()
    def _repr_png_(self) -> bytes:
        return screens.png(self)

    @styled()
    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        width, height = (round(inches * screens.DPI / screens.DENSITY) for inches in self.get_size_inches())
        metadata: dict[str, Any] = {"image/png": {"width": width, "height": height}}
        if os.environ.get("BRICS_PHONE_FIGURES") and (narrow := screens.phone_png(self)):
            metadata["phone_png"] = b64encode(narrow).decode()
        return {"image/png": b64encode(self._repr_png_()).decode()}, metadata


@styled()
def canvas(rows: int = 1, columns: int = 1, height: float = 3.4, **options: Any) -> tuple[Figure, Any]:
    """A figure as wide as the page, and its axes. ``options`` go to ``Figure.subplots``."""
    fig = Figure(figsize=(9, height), layout="constrained")
    return fig, fig.subplots(rows, columns, **options)


def colour(market: object) -> str:
    """A bundled market's colour; dark ink for any other series."""
    return COLOURS.get(str(market), INK)


def when(index: pd.Index) -> pd.Index:
    """An index as matplotlib can plot it."""
    return index.to_timestamp() if isinstance(index, pd.PeriodIndex) else index


@styled()
def line(ax: Axes, series: pd.Series, market: str | None = None, **options: Any) -> None:
    """Draw a series against its dates. Naming a ``market`` gives that market's colour, dash and label."""
    look = {}
    if market:
        look = {"color": colour(market), "linestyle": DASHES.get(market, "-"), "label": label(market)}
    ax.plot(when(series.index), series.to_numpy(), **(look | options))


@styled()
def date_axis(ax: Axes, index: pd.Index, zero: bool = True) -> None:
    """Fit the horizontal axis to ``index``, shade the crises inside it, and rule a line at zero."""
    dates = when(index)
    if zero:
        ax.axhline(0, color=GREY, linewidth=0.7, zorder=1)
    if len(dates) < 2:
        return
    ax.set_xlim(dates[0], dates[-1])
    if isinstance(dates, pd.DatetimeIndex):
        locator = mdates.AutoDateLocator(minticks=3, maxticks=8)
        ax.xaxis.set(major_locator=locator, major_formatter=mdates.ConciseDateFormatter(locator))
        for first, last in CRISES.values():
            span: Any = pd.Period(first).start_time, pd.Period(last).end_time.floor("D")
            if span[0] <= dates[-1].tz_localize(None) and span[1] >= dates[0].tz_localize(None):
                ax.axvspan(
                    *span, color=PALE, alpha=0.45, linewidth=0, zorder=0, label="2008–09 crisis, COVID-19"
                )


@styled()
def legend(fig: Figure, inside: Axes | None = None, columns: int = 3) -> None:
    """One legend for all the axes: under the figure, or in a spare panel."""
    entries: dict[str, Any] = {}
    for ax in fig.axes:
        handles, texts = ax.get_legend_handles_labels()
        entries |= {text: handle for text, handle in zip(texts, handles, strict=True) if text not in entries}
    if inside:
        inside.set_axis_off()
        inside.legend(entries.values(), entries.keys(), loc="center", labelspacing=0.9)
    else:
        fig.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=columns)


@styled()
def market_grid(
    height: float = 6.6, markets: Iterable[str] = MARKETS, spare: bool = True, **options: Any
) -> tuple[Figure, dict[str, Axes], Any]:
    """A titled panel for each of the ``markets``, two to a row, and one to ``spare`` (or else None).

    ``height`` is that of three rows. By default the panels share their vertical scale.
    """
    markets = _some(markets)
    count = len(markets) + spare
    rows, columns = (count + 1) // 2, min(count, 2)
    options = {"sharey": True, "squeeze": False} | options
    fig, grid = canvas(rows, columns, height * max(rows, 1.4) / 3, **options)
    axes = list(grid.flat)
    if count < len(axes):
        axes.pop().remove()
        axes[-2].tick_params(labelbottom=True)
        if spare:
            axes[-1].set_subplotspec(axes[-1].get_gridspec()[-1, :])
    panels = dict(zip(markets, axes, strict=False))
    for market, ax in panels.items():
        ax.set_title(label(market), parse_math=False)
    return fig, panels, axes[-1] if spare else None


def _some(markets: Iterable[str]) -> list[str]:
    names = [markets] if isinstance(markets, str) else list(dict.fromkeys(markets))
    if not names:
        raise ValueError("There is nothing to draw: name at least one market.")
    return names


def _pair(ax: Axes, bound: float, text: str, **look: Any) -> None:
    ax.axhline(bound, label=text, linewidth=1, **look)
    ax.axhline(-bound, linewidth=1, **look)


@styled()
def draw_rolling(
    ax: Axes, returns: pd.Series, window: int = 80, level: float = 0.01, scan: ScanResult | None = None
) -> pd.DataFrame:
    """Draw the rolling autocorrelation, its pointwise bounds and, given ``scan``, the simultaneous band."""
    test = rolling_test(returns, window, level)
    rho, shade = test["rho"], colour(returns.name)
    line(ax, rho, color=shade, linestyle="-", marker="o" if len(rho) == 1 else "")
    for first, last, _ in spells(test["pvalue"] < 0.05).itertuples(index=False):
        spell = rho.loc[first:last]
        ax.fill_between(when(spell.index), spell, color=shade, alpha=0.3, linewidth=0.8)
    ax.fill_between([], [], color=GREY, alpha=0.5, linewidth=0, label="Filled: Q-test rejects at 5%")
    _pair(ax, test["upper"].iloc[0], f"Pointwise {level:.0%} bounds", color=GREY, linestyle="--")
    if scan:
        _pair(ax, scan.band, f"Simultaneous {scan.level:.0%} band", color=INK, linestyle="-")
    date_axis(ax, test.index)
    return test


@styled()
def rolling(
    returns: pd.Series, window: int = 80, level: float = 0.01, scan: ScanResult | None = None
) -> Figure:
    """The paper's Figures 1 to 5 for any series: the rolling autocorrelation, and its Q-test's p-value."""
    fig, (left, right) = canvas(1, 2, 3.7)
    test = draw_rolling(left, returns, window, level, scan)
    reach = max(0.45, 1.08 * max(test["rho"].abs().max(), test["upper"].max(), scan.band if scan else 0))
    left.set(title="Lag-1 autocorrelation", ylim=(-reach, reach), xlabel="End of the window")
    line(right, test["pvalue"].clip(lower=1e-12), color=colour(returns.name), linestyle="-")
    right.axhline(0.05, color=INK, linewidth=1, linestyle=":", label="5% level")
    right.axhline(0.01, color=INK, linewidth=1, linestyle="-.", label="1% level")
    right.set(title="p-value of the Q-test (log scale)", yscale="log", xlabel="End of the window")
    right.set_ylim(min(0.003, max(1e-12, test["pvalue"].min()) / 2), 1.3)
    right.yaxis.set(major_formatter=ticker.StrMethodFormatter("{x:g}"), minor_locator=ticker.NullLocator())
    date_axis(right, test.index, zero=False)
    legend(fig)
    return fig


@styled()
def draw_beta(ax: Axes, result: HasBeta, market: str | None = None, filtered: bool = False) -> None:
    """Draw the smoothed β with its pointwise 95% band and, if asked, the filtered β.

    The filter's first guesses are wild, so its first tenth does not count toward the scale.
    """
    from ..efficiency.evolution import with_band  # which loads Numba

    beta, shade = with_band(result.beta), colour(market)
    low, high = beta["lower"], beta["upper"]
    ax.fill_between(when(beta.index), low, high, color=shade, alpha=0.2, linewidth=0, label="95% band")
    line(ax, beta["smoothed"], color=shade, linestyle="-", linewidth=2, label="Smoothed β")
    if filtered:
        line(ax, beta["filtered"], color=GREY, linestyle="--", linewidth=1, label="Filtered β")
        shown = pd.concat([low, high, beta["filtered"].iloc[len(beta) // 10 :]])
        bottom, top = min(shown.min(), 0), max(shown.max(), 0)
        if top > bottom:
            ax.set_ylim(bottom - 0.15 * (top - bottom), top + 0.15 * (top - bottom))
    date_axis(ax, beta.index)


@styled()
def beta(result: HasBeta, market: str | None = None, filtered: bool = True) -> Figure:
    """β through time, from a fit or an evolution test."""
    fig, ax = canvas()
    draw_beta(ax, result, market, filtered)
    model = getattr(result, "model", None)
    ax.set(title=f"β in the {label(model)} model" if model else "β of daily returns", ylabel="β")
    legend(fig, columns=4)
    return fig


@styled()
def betas(results: Mapping[str, HasBeta], together: bool = True) -> Figure:
    """The paper's Figure 6, with confidence bands: each market's smoothed β, and then all ``together``."""
    fig, panels, last = market_grid(markets=results, spare=together and len(results) > 1)
    for market, result in results.items():
        draw_beta(panels[market], result, market)
        if model := getattr(result, "model", None):
            panels[market].set_title(f"{label(market)}: {label(model)}", parse_math=False)
        if last:
            line(last, result.beta["smoothed"], market)
    if last:
        date_axis(last, max((result.beta.index for result in results.values()), key=len))
        last.set_title("All five" if set(results) == set(MARKETS) else "Together")
        last.legend(last.lines[: len(results)], map(label, results), ncols=3, loc="lower center")
    fig.supylabel("Smoothed β, with its 95% band", fontsize=10)
    return fig


@styled()
def stacked(series: Mapping[str, pd.Series], ylabel: str, log: bool = False) -> Figure:
    """One strip for each market's series, on a common date axis."""
    rows = len(_some(series))
    fig, axes = canvas(rows, 1, 1.2 * max(rows, 2) + 0.6, sharex=True, sharey=not log, squeeze=False)
    longest = max((values.index for values in series.values()), key=len)
    for ax, (market, values) in zip(axes.flat, series.items(), strict=True):
        line(ax, values, color=colour(market), linewidth=1.1)
        ax.set_title(label(market), parse_math=False)
        if log:
            ax.set_yscale("log")
            ax.yaxis.set(major_locator=ticker.LogLocator(subs=(1, 3)), minor_locator=ticker.NullLocator())
            ax.yaxis.set_major_formatter("{x:,g}")
        date_axis(ax, longest, zero=not log)
    fig.supylabel(ylabel, fontsize=10)
    return fig
