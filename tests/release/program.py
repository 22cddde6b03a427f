"""A program written against release 0.1. It uses nothing newer, and must give the same results for ever.

To record a release, run ``python tests/release/program.py FOLDER`` with that release installed.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import pickle
import pkgutil
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd

import brics_lib as bl
from brics_lib.cli import main
from brics_lib.cli.arguments import build_parser
from brics_lib.locations import DATA

PRICES = DATA / "example_prices.csv"
UNTIL = "2020-12"  # months may be added to the data


def plain(value):
    """A result in JSON's types. Of a long table, a few rows spread over it."""
    if dataclasses.is_dataclass(value):
        value = vars(value)
    if isinstance(value, pd.DataFrame):
        value = dict(value.items())
    if isinstance(value, np.ndarray):
        value = pd.Series(value.ravel())
    if isinstance(value, pd.Series):
        value = value.iloc[:: 1 + len(value) // 20 * 4].to_dict()
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value[:: 1 + len(value) // 20 * 4]]
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float) and not np.isfinite(value):
        return str(value)
    return value if value is None or isinstance(value, int | float) else str(value)


def arguments(function):
    """Each argument's name, kind and default."""
    with contextlib.suppress(ValueError):  # a class that takes its signature from a built-in
        found = inspect.signature(function).parameters.values()
        return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found]
    return []


def interface():
    """By module, its functions and classes with their arguments. The parts of the reader are left out."""
    found = {"brics_lib": {name: getattr(bl, name) for name in bl.__all__}}
    for _, path, _ in pkgutil.walk_packages(bl.__path__, "brics_lib."):
        if not path.startswith(("brics_lib._", "brics_lib.cli.", "brics_lib.reading.")):
            module = import_module(path)
            listed = {*getattr(module, "__all__", []), *bl.__all__}
            found[path] = {
                name: value
                for name, value in vars(module).items()
                if name[0] != "_"
                and (getattr(value, "__module__", path if name in listed else "") == path or name in listed)
                and getattr(value, "__module__", path).startswith(path)
            } | {name: getattr(module, name) for name in getattr(module, "__all__", [])}
    return {
        path: {name: arguments(value) if callable(value) else [] for name, value in names.items()}
        for path, names in found.items()
    }


def flags():
    """Each command's options."""
    commands = next(action.choices for action in build_parser()._actions if action.dest == "command")
    return {name: sorted(parser._option_string_actions) for name, parser in commands.items()}


def whole(fit):
    """All that a fit can be asked for."""
    names = "model convention llf nobs converged aic bic params bse on_bound beta filtered_se"
    names += " conditional_variance resid std_resid"
    return plain({name: getattr(fit, name) for name in names.split()})


def report(*options):
    """The JSON of ``brics report``, without its prose."""
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()):
        assert main(["report", *options, "--json"]) == 0
    record = json.loads(out.getvalue())
    record["reading"] = {finding["topic"]: finding["verdict"] for finding in record["reading"]}
    return {key: value for key, value in record.items() if key not in ("brics_version", "notes")}


def india():
    return bl.load_returns("india")


def garch():
    return bl.fit(india(), "garch")


def forecasts():
    r = bl.load_returns("china", end="2023-12")
    return [bl.forecast(bl.fit(r[:UNTIL], model), r) for model in ("garch", "tvar")]


def filtered():
    form, y = bl.state_space(india(), "garch", garch().params)
    run = bl.kalman_filter(form, y)
    return run._asdict() | bl.kalman_smoother(form, run)._asdict()


MOVING = {"sigma2_w": 2e-4, "omega": 4e-4, "a": 0.15, "b": 0.75}
STEPS = {
    "keys": lambda: [list(bl.MARKETS), list(bl.MODELS), list(bl.CONVENTIONS)],
    "closes": lambda: {market: bl.load_closes(market).sum() for market in bl.MARKETS},
    "read_prices": lambda: bl.log_returns(bl.read_prices(PRICES, end=UNTIL)),
    "describe": lambda: [bl.describe(india()), bl.ljung_box(india()), bl.autocorrelation(india())],
    "rolling_test": lambda: [test := bl.rolling_test(india(), 60, 0.05), bl.spells(test["pvalue"] < 0.2)],
    "scan_test": lambda: bl.scan_test(india(), 60, 499, 3),
    "robust": lambda: [bl.automatic_portmanteau(india()), bl.automatic_variance_ratio(india(), 199, 3)],
    "rolling_robust_tests": lambda: bl.rolling_robust_tests(india()[:90], draws=49),
    "compare": lambda: {name: bl.compare(bl.load_returns("russia"), name) for name in bl.CONVENTIONS},
    "fit": lambda: whole(garch()),
    "fit_two_lags": lambda: whole(bl.fit(bl.load_returns("brazil"), "tvar", order=2)),
    "evaluate": lambda: whole(bl.evaluate(india(), "garchm", MOVING | {"delta": 0.0001}, "paper")),
    "kalman": filtered,
    "simulate": lambda: bl.simulate("garch", MOVING, 100, seed=3, beta=0.2),
    "monte_carlo": lambda: bl.mean_and_error(bl.monte_carlo(lambda rng: {"x": rng.random()}, 50, 3)),
    "constancy_test": lambda: bl.constancy_test(bl.load_returns("brazil"), "tvar", draws=9),
    "diagnose": lambda: bl.diagnose(garch()),
    "forecast": lambda: [*(pair := forecasts()), bl.score_forecasts(*pair)],
    "particle_filter": lambda: bl.particle_filter(bl.evaluate(india(), "garch", MOVING), 500, 3),
    "scorecard": lambda: bl.scorecard()["verdict"].value_counts(),
    "report_of_a_market": lambda: report("china", "--window", "60", "--seed", "3"),
    "report_of_a_file": lambda: report(str(PRICES), "--start", "2001", "--end", UNTIL),
}


def pickled_fits():
    """One fit as it comes, one with its errors read, and one with its paths read as well."""
    fits = [bl.fit(india(), "garchm", "paper"), garch(), bl.fit(india(), "tvar")]
    fits[1].summary()
    whole(fits[2])
    stored = pickle.dumps(fits)
    return stored, [whole(fit) for fit in fits]


def record(folder, pickled, steps, **others):
    folder.mkdir(exist_ok=True)
    (folder / "fits.pickle").write_bytes(pickled)
    results = {name: plain(step()) for name, step in steps.items()}
    for name, found in ({"flags": flags(), "results": results} | others).items():
        items = found.items() if isinstance(found, dict) else enumerate(found)
        lines = ",\n".join(f"{json.dumps(str(key))}: {json.dumps(value)}" for key, value in items)
        (folder / f"{name}.json").write_text(f"{{\n{lines}\n}}\n", encoding="ascii")


if __name__ == "__main__":
    stored, contents = pickled_fits()
    record(Path(sys.argv[1]), stored, STEPS, interface=interface(), fits=contents)
