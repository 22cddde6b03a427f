"""The Pythons and platforms that requirements.txt covers. Run as a script, it stops on any other.

It has to start on a Python that is too old for the project, so it uses nothing newer than 3.6.
"""

import importlib.util
import os
import platform
import re
import sys
import sysconfig
from typing import NamedTuple

OLDEST = 11  # of Python 3
GLIBC, MACOS = (2, 28), (12, 0)  # the oldest of each
ANYWAY = "BRICS_ANY_PYTHON"


class Platform(NamedTuple):
    name: str
    sys_platform: str  # this and the next as in a requirement's marker
    machine: str
    newest: int  # of Python 3
    target: str  # as uv names it


PLATFORMS = (
    Platform("Linux on x86-64", "linux", "x86_64", 15, "x86_64-manylinux_{}_{}".format(*GLIBC)),
    Platform("Linux on ARM64", "linux", "aarch64", 15, "aarch64-manylinux_{}_{}".format(*GLIBC)),
    Platform("macOS on Apple silicon", "darwin", "arm64", 15, "aarch64-apple-darwin"),
    Platform("macOS on Intel", "darwin", "x86_64", 13, "x86_64-apple-darwin"),  # as far as Numba 0.62 goes
    Platform("Windows on x86-64", "win32", "AMD64", 15, "x86_64-pc-windows-msvc"),
)


class System(NamedTuple):
    python: str  # the kind of interpreter
    version: str
    sys_platform: str
    machine: str
    release: str  # of glibc or of macOS; empty where there is neither


def this_system() -> System:
    python, machine, release = platform.python_implementation(), platform.machine(), ""
    if sysconfig.get_config_var("Py_GIL_DISABLED"):
        python = f"free-threaded {python}"
    if sys.maxsize < 2**32:
        python = f"32-bit {python}"
    if sys.platform == "win32":  # an ARM computer can run the x86-64 Python
        machine = sysconfig.get_platform().rpartition("-")[2].upper()
    elif sys.platform == "darwin":  # any macOS from 11 on may tell an older program that it is 10.16
        release = platform.mac_ver()[0].replace("10.16", "{}.{}".format(*MACOS))
    elif platform.libc_ver()[0] == "glibc":
        release = platform.libc_ver()[1]
    return System(python, platform.python_version(), sys.platform, machine, release)


def _numbers(version: str) -> tuple:
    return tuple(map(int, re.findall(r"\d+", f"{version}.0")[:2]))


def obstacle(system: System) -> str:
    """What keeps a system off the list, or nothing."""
    found = [row for row in PLATFORMS if (row.sys_platform, row.machine) == system[2:4]]
    if not found:
        return f"{system.sys_platform} on {system.machine}"
    if system.python != "CPython" or not (3, OLDEST) <= _numbers(system.version) <= (3, found[0].newest):
        return f"{system.python} {system.version} for {found[0].name}"
    if system.sys_platform == "linux" and _numbers(system.release) < GLIBC:
        return f"Linux with glibc {system.release}" if system.release else "Linux without glibc"
    if system.sys_platform == "darwin" and _numbers(system.release) < MACOS:
        return f"macOS {system.release}"
    return ""


def only_newer(system: System) -> bool:
    """Whether all that keeps a system off the list is a Python that came after the list was made."""
    newest = max(row.newest for row in PLATFORMS)
    return _numbers(system.version) > (3, newest) and not obstacle(system._replace(version=f"3.{newest}"))


def refusal(system: System, command: str) -> str:
    """Why ``command`` should not install on a system, and what to do. Empty if it may go on."""
    too_old = _numbers(system.version) < (3, OLDEST)
    if not obstacle(system) or (os.environ.get(ANYWAY) and not too_old):
        return ""
    lines = [
        f"This is {obstacle(system)}. The project installs with CPython on:",
        *(f"  {row.name:<23} 3.{OLDEST} to 3.{row.newest}" for row in PLATFORMS),
        "Linux needs glibc {}.{} or later, and macOS must be {} or later.".format(*GLIBC, MACOS[0]),
        f"Use one of those Pythons, as in: {command}",
    ]
    if not too_old:
        lines += [
            f"Or set {ANYWAY}=1, to try this one with whichever versions pip finds.",
            "If pip has no Numba for it, install Numba from conda-forge first, and use pip there.",
        ]
    return "\n".join(lines)


def main(command: str) -> None:
    """Stop unless this Python is listed, and can make an environment with pip in it."""
    problem = refusal(this_system(), f"{command} PYTHON=python3.13")
    if not problem and not importlib.util.find_spec("ensurepip"):
        problem = (
            f"{sys.executable} cannot make a virtual environment, because it lacks ensurepip.\n"
            f"On Debian and Ubuntu, run: sudo apt install python3.{sys.version_info[1]}-venv"
        )
    sys.exit(problem or None)


if __name__ == "__main__":
    main(" ".join(["make", *sys.argv[1:]]))
