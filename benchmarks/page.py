"""Putting measurements on the book's speed page, each between the comments that bear its name."""

import os
import platform
import re
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path

from brics_lib.display.tables import Table

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "chapters" / "speed.md"


def hardware() -> str:
    """The cores, the processor and the system."""
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    processor = found[1] if found else platform.processor()
    return f"{os.cpu_count()} cores of {processor} ({platform.system()}, {platform.machine()})"


def machine() -> str:
    """The hardware and the software that the times depend on."""
    names = ("numpy", "scipy", "numba", "statsmodels", "arch")
    packages = ", ".join(f"{name} {version(name)}" for name in names)
    return f"Measured on {hardware()}, with Python {platform.python_version()}, {packages}."


def _markdown(table: Table) -> str:
    lines = "\n".join(
        f"| {' | '.join(row)} |" for row in [table.header, ["---"] * len(table.header), *table.rows]
    )
    return f"{lines}\n\n{table.caption}" if table.caption else lines


def write(sections: Mapping[str, Table | str]) -> None:
    """Replace these sections of the page, and leave the others as they are."""
    page = PAGE.read_text(encoding="utf-8")
    for name, content in sections.items():
        before, opening, rest = page.partition(f"<!-- bench: {name} -->")
        _, closing, after = rest.partition("<!-- end -->")
        if not closing:
            raise SystemExit(f"{PAGE} has no section marked '{name}', so nothing was written.")
        text = content if isinstance(content, str) else _markdown(content)
        page = f"{before}{opening}\n\n{text}\n\n{closing}{after}"
    PAGE.write_text(page, encoding="utf-8")
