"""Time the library and print the results. With ``--write``, also put them on the book's speed page."""

import argparse
import os
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np
import page
import peers
import scaling

import brics_lib as bl
from brics_lib.display.tables import Table
from brics_lib.inference.constancy import likelihood_ratio

FIRST_FIT = "import brics_lib as bl; fit = bl.fit(bl.load_returns('india'), 'garch'); fit.bse, fit.beta"


def waits() -> Table:
    """What a user waits for: the median of five runs, with the compiled code cached, and one run without."""
    markets = [bl.load_returns(market) for market in bl.MARKETS]
    india, sums = bl.load_returns("india"), bl.load_daily_sums("india")
    moving = bl.fit(bl.load_returns("south_africa"), "garch")
    noise = 0.06 * np.random.default_rng(0).standard_normal((100, 311))
    run = partial(subprocess.run, check=True, capture_output=True)
    brics, first_fit = [sys.executable, "-m", "brics_lib"], [sys.executable, "-c", FIRST_FIT]
    with TemporaryDirectory() as folder:
        works: dict[str, peers.Work] = {
            "All 25 fits, under the paper's convention": lambda: [bl.fit_all(r, "paper") for r in markets],
            "All 25 fits, under the standard convention": lambda: [bl.fit_all(r) for r in markets],
            "100 likelihood ratios of GARCH, on 311 months of noise": lambda: list(
                map(likelihood_ratio, noise)
            ),
            "`scan_test` on India, 1,999 draws": lambda: bl.scan_test(india, draws=1999),
            "`particle_filter` on South Africa, 20,000 particles": lambda: bl.particle_filter(moving, 20_000),
            "`evolution_test` on India, 1,999 draws": lambda: bl.evolution_test(sums, draws=1999),
            "`brics --help`": lambda: run([*brics, "--help"]),
            "`brics report india -o report.html`": lambda: run(
                [*brics, "report", "india", "-o", "report.html"], cwd=folder
            ),
            "Starting Python, and one whole GARCH fit": lambda: run(first_fit),
        }
        times = {name: median(peers.seconds(work) for _ in range(5)) for name, work in works.items()}
        uncached = partial(run, first_fit, env=os.environ | {"NUMBA_CACHE_DIR": folder})
        times["The same for the first time, which compiles"] = peers.seconds(uncached)
    return Table(["Work", "Seconds"], [[name, f"{seconds:.2f}"] for name, seconds in times.items()])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="update chapters/speed.md")
    write = parser.parse_args().write
    parts: dict[str, Callable[[], Table | str]] = {
        "machine": page.machine,
        "peers": peers.measure,
        "waits": waits,
        "scaling": scaling.measure,
    }
    sections = {}
    for name, measure in parts.items():
        sections[name] = measure()
        print(sections[name], end="\n\n", flush=True)
    if write:
        page.write(sections)


if __name__ == "__main__":
    main()
