"""The data of the interactive figure, which ``_static/window-explorer.js`` draws.

The library computes every test here, when the site is built. The script does no statistics.
"""

import json
from collections.abc import Mapping
from typing import Any

import pandas as pd
from docutils import nodes
from sphinx.application import Sphinx

import brics_lib
from brics_lib.display.labels import label
from brics_lib.display.style import COLOURS, CRISES

from . import settings
from .execution import plain_notebook
from .sources import EXPLORER

SHORTEST, PAPERS, LONGEST = 36, 80, 120
LEVEL = 0.05


def month_number(month: str | pd.Period) -> int:
    """Months since January of the year 0."""
    period = pd.Period(month, "M")
    return 12 * period.year + period.month - 1


def thousandths(values: pd.Series) -> list[int]:
    """A curve to the precision that a screen shows; a constant one as its single value."""
    rounded = (1000 * values).round().astype(int).tolist()
    return rounded[:1] if len(set(rounded)) == 1 else rounded


def window_data(returns: pd.Series, window: int) -> dict[str, Any]:
    """One position of the slider: its curves, and the first and last month of each rejected spell."""
    test = brics_lib.rolling_test(returns, window=window, level=LEVEL)
    spells = brics_lib.spells(test["pvalue"] < LEVEL)
    return {
        "first": month_number(test.index[0]),
        "last": month_number(test.index[-1]),
        "spells": [[month_number(month) for month in ends] for ends in spells[["first", "last"]].to_numpy()],
        **{curve: thousandths(test[curve]) for curve in ("rho", "lower", "upper")},
    }


def explorer_data(chosen: Mapping[str, Any]) -> dict[str, Any]:
    """Every position of the slider, for the ``window``, ``markets``, ``start`` and ``end`` of a chapter."""
    window = chosen.get("window", PAPERS)
    period = {name: chosen[name] for name in ("start", "end") if name in chosen}
    returns = {key: brics_lib.load_returns(key, **period) for key in chosen.get("markets", brics_lib.MARKETS)}
    longest = min(max(LONGEST, window), *map(len, returns.values()))
    windows = range(min(SHORTEST, window, longest), longest + 1)
    markets = [
        {"name": label(key), "colour": COLOURS[key], "windows": {w: window_data(r, w) for w in windows}}
        for key, r in returns.items()
    ]
    return {
        "slider": {"min": windows[0], "max": longest, "value": min(window, longest)},
        "level": f"{LEVEL:.0%}",
        "crises": {name: [month_number(month) for month in span] for name, span in CRISES.items()},
        "markets": markets,
    }


def embed_data(app: Sphinx, doctree: nodes.document) -> None:
    """Put the data in the page itself, since a page opened from disk cannot fetch a file."""
    for figure in doctree.findall(nodes.figure):
        if EXPLORER in figure["classes"]:
            chosen = settings.values(plain_notebook(app, app.env.docname))
            data = json.dumps(explorer_data(chosen), separators=(",", ":"))
            figure.insert(0, nodes.raw("", f'<script type="application/json">{data}</script>', format="html"))


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", embed_data)
