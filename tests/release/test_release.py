"""What release 0.1 offered, gave and stored, as ``program.py`` recorded it from that release."""

import json
import pickle
from importlib import import_module
from pathlib import Path

import pytest

import program

RELEASE = Path(__file__).parent / "0.1"


def recorded(name):
    return json.loads((RELEASE / f"{name}.json").read_text())


def assert_holds(old, new, where=""):
    """Everything in ``old`` is in ``new``. Numbers agree as far as an optimiser's end point is defined."""
    if isinstance(old, dict):
        assert old.keys() <= new.keys(), where
        for key in old:
            assert_holds(old[key], new[key], f"{where}/{key}")
    elif isinstance(old, list):
        for position, pair in enumerate(zip(old, new, strict=True)):
            assert_holds(*pair, f"{where}/{position}")
    else:
        assert new == (pytest.approx(old, rel=1e-4, abs=1e-6) if isinstance(old, float) else old), where


@pytest.mark.parametrize(("path", "names"), recorded("interface").items(), ids=recorded("interface"))
def test_every_name_is_where_it_was_and_takes_the_same_arguments(path, names):
    module = import_module(path)
    for name, old in names.items():
        value = getattr(module, name)
        new = program.arguments(value) if callable(value) else []
        by_position = [argument for argument in old if argument[1] == "POSITIONAL_OR_KEYWORD"]
        assert new[: len(by_position)] == by_position, name
        assert all(argument in new for argument in old), name
        assert all(default or "VAR" in kind for _, kind, default in (a for a in new if a not in old)), name


def test_every_flag_is_still_there():
    flags = program.flags()
    for command, old in recorded("flags").items():
        assert set(old) <= set(flags[command])


@pytest.mark.parametrize("step", program.STEPS)
def test_results_are_the_same(step):
    assert_holds(recorded("results")[step], program.plain(program.STEPS[step]()))


def test_pickled_fits_open_whole_and_can_be_stored_again():
    fits = pickle.loads((RELEASE / "fits.pickle").read_bytes())
    for fit, old in zip(fits, recorded("fits").values(), strict=True):
        assert_holds(old, program.whole(fit))
        assert fit.loglike(fit.params) == pytest.approx(old["llf"])
        assert f"{old['aic']:.2f}" in fit.summary()
