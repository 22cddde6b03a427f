"""Time ``make book`` here and in a checkout of release 0.1. Both sites are built afresh."""

import argparse
import os
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import page

from brics_lib.display.tables import Table


def seconds(checkout: Path) -> float:
    """The time of one build, with no compiled code in the cache, as after an install."""
    with TemporaryDirectory() as cache:
        start, env = time.perf_counter(), os.environ | {"NUMBA_CACHE_DIR": cache}
        done = subprocess.run(["make", "book"], cwd=checkout, env=env, capture_output=True, text=True)
        if done.returncode:
            raise SystemExit(f"{done.stdout}{done.stderr}\nmake book failed in {checkout}.")
        return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", type=Path, help="a checkout of commit 3bdad5c")
    parser.add_argument("--write", action="store_true", help="update chapters/speed.md")
    options = parser.parse_args()
    for checkout in (options.release, page.ROOT):
        if not (checkout / ".venv").is_dir():
            parser.error(f"{checkout} has no .venv. Run make lint there first, so that no install is timed.")
    old, new = seconds(options.release), seconds(page.ROOT)
    table = Table(
        ["Work", "This release", "Release 0.1", "Share of 0.1's time"],
        [["`make book`, after the install", f"{new:.0f}\xa0s", f"{old:.0f}\xa0s", f"{new / old:.2f}"]],
        f"One build of each, on {page.hardware()}.",
    )
    print(table)
    if options.write:
        page.write({"book": table})


if __name__ == "__main__":
    main()
