"""A program written against release 0.2: all of ``program.py``, and what that release added.

To record the release, run ``python tests/release/program_0_2.py FOLDER`` with it installed.
"""

import pickle
import re
import sys
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import brics_lib as bl
import program
from brics_lib.locations import ROOT
from program import PRICES, UNTIL, garch, india, report, whole

WHOLE_MODULES = ["notebook", "display.plots", "paper", "paper.exhibits"]
IMPORTED_BY_CHAPTERS = {
    "efficiency.rolling": ["rolling_rho"],
    "paper.reasons": ["OTHER_SETTINGS", "UNEXPLAINED"],
    "statespace.estimation": ["ConvergenceWarning"],
}


def interface():
    """The public names: those on ``bl``, under their modules' paths too, and what the chapters use."""
    everything = program.interface()
    found = {"brics_lib": everything["brics_lib"]}
    found |= {f"brics_lib.{name}": everything[f"brics_lib.{name}"] for name in WHOLE_MODULES}
    for listed in (bl._EXPORTS, IMPORTED_BY_CHAPTERS):
        for path, names in listed.items():
            for name in names:
                value = getattr(import_module(f"brics_lib.{path}"), name)
                arguments = program.arguments(value) if callable(value) else []
                found.setdefault(f"brics_lib.{path}", {})[name] = arguments
    return found


def pages():
    """Each page of the site, with the numbers of its exercises."""
    names = re.findall(r"(?:file|root): (\S+)", (ROOT / "_toc.yml").read_text(encoding="utf-8"))
    texts = {name: next(ROOT.glob(f"{name}.*")).read_text(encoding="utf-8") for name in names}
    return {name: re.findall(r"### Exercise (\d+\.\d+)", text) for name, text in texts.items()}


def daily_closes():
    """Eight years of a simulated market whose β fades."""
    days = pd.bdate_range("2001-01-01", "2008-12-31")
    params = {"sigma2_w": 0, "omega": 4e-6, "a": 0.1, "b": 0.88}
    r = bl.simulate("garch", params, len(days), seed=3, beta=np.linspace(0.35, 0, len(days)))["returns"]
    return (1000 * np.exp(r.cumsum())).round(2).set_axis(days).rename("Close").rename_axis("Date")


def on_a_file(series, use):
    with TemporaryDirectory() as folder:
        series.to_csv(path := Path(folder) / "series.csv")
        return use(path)


def daily_report():
    record = on_a_file(daily_closes(), lambda path: report(str(path), "--frequency", "daily"))
    del record["cautions"]  # prose
    return record


def evolution():
    test = bl.evolution_test(bl.load_daily_sums("brazil"), 199, 3)
    return [test, test.beta]


def read_returns():
    percent = (100 * india()).round(4).rename("Return").rename_axis("Date")
    return on_a_file(percent, lambda path: bl.read_returns(path, "percent"))


STEPS = {
    "sums": lambda: {market: bl.load_daily_sums(market).sum() for market in [*bl.MARKETS, "sp500"]},
    "daily_sums": lambda: bl.daily_sums(bl.log_returns(daily_closes(), "daily"), 0.9),
    "evolution_test": evolution,
    "read_returns": read_returns,
    "profile_interval": lambda: bl.profile_interval(garch(), "a"),
    "monthly_report": lambda: report(str(PRICES), "--end", UNTIL),
    "daily_report": daily_report,
}


def pickled_fits():
    """Fits as they come and with their tables read: of months, of days, and of a bare array."""
    daily = bl.log_returns(daily_closes(), "daily")[:300]
    fits = [
        bl.fit(india(), "garchm", "paper"),
        garch(),
        bl.fit(daily, "tvar"),
        bl.fit(india().to_numpy(), "tvar"),
    ]
    for fit in fits[1:]:
        fit.summary()
        whole(fit)
    return pickle.dumps(fits), [whole(fit) for fit in fits]


if __name__ == "__main__":
    stored, contents = pickled_fits()
    program.record(Path(sys.argv[1]), stored, STEPS, interface=interface(), pages=pages(), fits=contents)
