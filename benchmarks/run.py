"""Run every benchmark and print the results. With ``--write``, also put them on the book's speed page."""

import argparse
import os
import platform
import re
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import peers
import scaling

import brics_lib as bl
from brics_lib.display.tables import Table

PAGE = Path(__file__).resolve().parent.parent / "chapters" / "speed.md"


def machine() -> str:
    """The hardware and the software that the times depend on."""
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    processor = found[1] if found else platform.processor()
    packages = ", ".join(
        f"{name} {version(name)}" for name in ("numpy", "scipy", "numba", "statsmodels", "arch")
    )
    return (
        f"Measured on {os.cpu_count()} cores of {processor} ({platform.system()}, {platform.machine()}), "
        f"with Python {platform.python_version()}, {packages}."
    )


def waits() -> Table:
    """What a user waits for: the median of five runs, with the compiled code already cached."""
    markets = [bl.load_returns(market) for market in bl.MARKETS]
    run = partial(subprocess.run, check=True, capture_output=True)
    brics = [sys.executable, "-m", "brics_lib"]
    with TemporaryDirectory() as folder:
        works: dict[str, peers.Work] = {
            "All 25 fits, under the paper's convention": lambda: [bl.fit_all(r, "paper") for r in markets],
            "All 25 fits, under the standard convention": lambda: [bl.fit_all(r) for r in markets],
            "`brics --help`": lambda: run([*brics, "--help"]),
            "`brics report india -o report.html`": lambda: run(
                [*brics, "report", "india", "-o", "report.html"], cwd=folder
            ),
        }
        rows = [
            [name, f"{median(peers.seconds(work) for _ in range(5)):.2f}"] for name, work in works.items()
        ]
    return Table(["Work", "Seconds"], rows)


def markdown(table: Table) -> str:
    lines = [table.header, ["---"] * len(table.header), *table.rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines) + f"\n\n{table.caption}" * bool(
        table.caption
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="update chapters/speed.md")
    write = parser.parse_args().write
    sections = {"machine": machine()}
    print(sections["machine"], end="\n\n", flush=True)
    parts: dict[str, Callable[[], Table]] = {
        "peers": peers.measure,
        "waits": waits,
        "scaling": scaling.measure,
    }
    for name, measure in parts.items():
        table = measure()
        print(table, end="\n\n", flush=True)
        sections[name] = markdown(table)
    if write:
        pattern = re.compile(r"<!-- bench: (\w+) -->.*?<!-- end -->", re.DOTALL)
        page = PAGE.read_text(encoding="utf-8")
        page = pattern.sub(lambda m: f"<!-- bench: {m[1]} -->\n\n{sections[m[1]]}\n\n<!-- end -->", page)
        PAGE.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main()
