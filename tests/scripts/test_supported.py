"""The list of systems, what everyone else is told, and that the pins keep up with pyproject.toml."""

import importlib.util
import platform
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import supported
from books import ROOT, run
from pins import TARGETS
from supported import ANYWAY, System, refusal

DEBIAN = System("CPython", "3.11.2", "linux", "x86_64", "2.36")
INTEL_MAC = System("CPython", "3.13.7", "darwin", "x86_64", "12.7.6")
WINDOWS = System("CPython", "3.15.0rc1", "win32", "AMD64", "")
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


@pytest.fixture(autouse=True)
def no_override(monkeypatch):
    monkeypatch.delenv(ANYWAY, raising=False)


@pytest.mark.parametrize("system", [DEBIAN, INTEL_MAC, WINDOWS, DEBIAN._replace(release="2.28")])
def test_a_listed_system_goes_on(system):
    assert refusal(system, "make") == ""


@pytest.mark.parametrize(
    ("system", "cause"),
    [
        (DEBIAN._replace(version="3.16.0"), "CPython 3.16.0 for Linux on x86-64"),
        (DEBIAN._replace(python="PyPy"), "PyPy 3.11.2"),
        (DEBIAN._replace(release="2.17"), "Linux with glibc 2.17"),
        (DEBIAN._replace(release=""), "Linux without glibc"),
        (INTEL_MAC._replace(version="3.14.0"), "CPython 3.14.0 for macOS on Intel"),
        (INTEL_MAC._replace(release="11.7"), "macOS 11.7"),
        (WINDOWS._replace(machine="ARM64"), "win32 on ARM64"),
    ],
)
def test_any_other_is_told_why_and_may_try_all_the_same(system, cause, monkeypatch):
    message = refusal(system, "make book")
    assert message.startswith(f"This is {cause}") and "3.11 to 3.13" in message and f"{ANYWAY}=1" in message
    monkeypatch.setenv(ANYWAY, "1")
    assert refusal(system, "make book") == ""


def test_an_old_python_has_no_way_round(monkeypatch):
    monkeypatch.setenv(ANYWAY, "1")
    message = refusal(DEBIAN._replace(version="3.9.18"), "make book")
    assert "CPython 3.9.18" in message and ANYWAY not in message
    assert PROJECT["requires-python"] == f">=3.{supported.OLDEST}"


@pytest.mark.parametrize(
    ("system", "reported", "expected"),
    [("win32", "win-amd64", ("AMD64", "")), ("darwin", "macosx-10.9-universal2", ("ARM64", "12.0"))],
)
def test_an_emulated_or_older_build_is_not_misjudged(monkeypatch, system, reported, expected):
    with monkeypatch.context() as patch:
        patch.setattr(supported.sysconfig, "get_config_var", lambda name: None)
        patch.setattr(supported.sysconfig, "get_platform", lambda: reported)
        patch.setattr(platform, "machine", lambda: "ARM64")
        patch.setattr(platform, "mac_ver", lambda: ("10.16", (), ""))
        patch.setattr(supported.sys, "platform", system)
        found = supported.this_system()
    assert (found.machine, found.release) == expected


def test_debians_missing_package_is_named(monkeypatch):
    monkeypatch.setattr(supported, "this_system", lambda: DEBIAN)
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(SystemExit, match=r"apt install python3\.\d+-venv"):
        supported.main("make book")


def test_a_later_python_is_newer_and_no_more():
    assert supported.only_newer(DEBIAN._replace(version="3.16.0"))
    others = [DEBIAN, DEBIAN._replace(version="3.16.0", release=""), INTEL_MAC._replace(version="3.16.0")]
    assert not any(map(supported.only_newer, others))


def test_building_the_package_stops_on_a_system_that_is_not_listed_but_not_on_a_later_python(tmp_path):
    def build(change):
        script = f"import platform, sys, hatchling.build as b; platform.{change}; b.build_wheel(sys.argv[1])"
        return run("-c", script, tmp_path, folder=ROOT)

    done = build("python_implementation = lambda: 'PyPy'")
    assert done.returncode and "This is" in done.stdout and "pip install ." in done.stdout
    assert not list(tmp_path.iterdir())
    if supported.only_newer(supported.this_system()._replace(version="3.99.0")):
        assert build("python_version = lambda: '3.99.0'").returncode == 0


@pytest.mark.parametrize(("row", "minor"), TARGETS, ids=lambda value: getattr(value, "target", value))
def test_each_system_has_one_pin_that_meets_each_requirement(row, minor):
    """If this fails after a change to pyproject.toml, run ``make pins KEEP=1``."""
    system = {"sys_platform": row.sys_platform, "platform_machine": row.machine}
    system |= {"python_version": f"3.{minor}", "python_full_version": f"3.{minor}.2"}

    def applying(lines):
        listed = [Requirement(line) for line in lines if not line.startswith("#")]
        here = [each for each in listed if not each.marker or each.marker.evaluate(system)]
        return [(canonicalize_name(each.name), each.specifier) for each in here]

    pins = applying((ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines())
    versions = {name: str(pin).removeprefix("==") for name, pin in pins}
    assert len(versions) == len(pins)
    extras = [line for extra in PROJECT["optional-dependencies"].values() for line in extra]
    for name, allowed in applying(PROJECT["dependencies"] + extras):
        assert versions[name] in allowed, name
