"""Rewrite requirements.txt, with wheels for every Python and platform in ``supported.py``.

uv resolves for all of them at once. Each is then resolved alone, and must come to exactly its own pins.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import venv
from pathlib import Path
from tempfile import TemporaryDirectory

from supported import MACOS, OLDEST, PLATFORMS, Platform

ROOT = Path(__file__).resolve().parent.parent
HEADER = "# Exact versions for building and testing. `make pins` writes this file from pyproject.toml.\n"
TARGETS = [(platform, minor) for platform in PLATFORMS for minor in range(OLDEST, platform.newest + 1)]
PROJECT = ("pyproject.toml", "--all-extras")


class Unresolved(Exception):
    """No pins could be found, or those found are wrong."""


def find_uv(work: Path) -> str:
    """The uv on PATH, or else one installed for this run alone."""
    if found := shutil.which("uv"):
        return found
    venv.create(work / "tools", with_pip=True)
    scripts = work / "tools" / ("Scripts" if os.name == "nt" else "bin")
    pip = [str(scripts / "python"), "-m", "pip", "--disable-pip-version-check"]
    if subprocess.run([*pip, "install", "--quiet", "uv"]).returncode:
        raise Unresolved("uv could not be installed")
    return str(scripts / "uv")


def resolve(uv: str, work: Path, where: str, *arguments: str) -> list[str]:
    """The lines that ``uv pip compile`` gives in the folder ``work``."""
    options = ["--only-binary", ":all:", "--prerelease", "disallow", "--no-header", "--no-annotate"]
    done = subprocess.run(
        [uv, "pip", "compile", "--python", sys.executable, *options, *arguments],
        cwd=work,
        env=os.environ | {"MACOSX_DEPLOYMENT_TARGET": "{}.{}".format(*MACOS)},
        capture_output=True,
        encoding="utf-8",
    )
    if done.returncode:
        raise Unresolved(f"{done.stderr}\nuv found no solution for {where}")
    return done.stdout.splitlines()


def marker(platform: Platform, minor: int) -> str:
    return (
        f"sys_platform == '{platform.sys_platform}' and platform_machine == '{platform.machine}' "
        f"and python_version == '3.{minor}'"
    )


def verify(uv: str, work: Path, platform: Platform, python: str) -> None:
    """Insist that the pins which apply to one system are all that the project needs there, and no more."""
    where = f"Python {python} for {platform.name}"
    system = ("--python-platform", platform.target, "--python-version", python)
    pinned = resolve(uv, work, where, *system, "pins.txt", "--no-deps")
    needed = resolve(uv, work, where, *system, *PROJECT, "--constraints", "pins.txt")
    if odd := sorted(set(pinned) ^ set(needed)):
        raise Unresolved(f"The pins for {where} are wrong in {', '.join(odd)}")


def resolve_all(uv: str, work: Path, old: str) -> list[str]:
    """Pins with markers, for every system. Those in ``old`` stay as far as they can."""
    everywhere = ("all systems at once", *PROJECT, "--universal", "--python-version", f"3.{OLDEST}.0")
    (work / "old.txt").write_text(old, encoding="utf-8")
    try:
        return resolve(uv, work, *everywhere, "--constraints", "old.txt")
    except Unresolved:  # some must move. uv prefers the versions in its output file, whatever their markers
        return resolve(uv, work, *everywhere, "--output-file", "old.txt")


def find_pins(work: Path, old: str) -> str:
    uv, project = find_uv(work), (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    settings = f"[tool.uv]\nrequired-environments = {json.dumps([marker(*target) for target in TARGETS])}\n"
    (work / "pyproject.toml").write_text(f"{project}\n{settings}", encoding="utf-8")
    pins = "".join(f"{pin}\n" for pin in resolve_all(uv, work, old))
    (work / "pins.txt").write_text(pins, encoding="utf-8")
    for platform, minor in TARGETS:
        # A marker may name a patch, as when a package needs Python 3.11.5.
        for python in sorted({f"3.{minor}.0", *re.findall(rf"'(3\.{minor}\.\d+)'", pins)}):
            verify(uv, work, platform, python)
    return pins


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", action="store_true", help="add and drop pins, and upgrade none needlessly")
    requirements = ROOT / "requirements.txt"
    keep, old = parser.parse_args().keep, requirements.read_text(encoding="utf-8")
    try:
        with TemporaryDirectory() as work:
            new = HEADER + find_pins(Path(work), old if keep else "")
    except Unresolved as error:
        sys.exit(f"{error}; requirements.txt is unchanged")
    requirements.write_text(new, encoding="utf-8", newline="\n")
    before, after = (set(re.findall(r"^\S+==\S+", text, re.MULTILINE)) for text in (old, new))
    for pin in sorted(before ^ after):
        print("+" if pin in after else "-", pin)
    print(f"requirements.txt: {len(after)} pins, with wheels for {len(TARGETS)} pairs of Python and platform")


if __name__ == "__main__":
    main()
