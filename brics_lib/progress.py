"""A progress bar for a person who is waiting, and for nobody else."""

import sys
from collections.abc import Iterable
from typing import TypeVar

from tqdm import tqdm

T = TypeVar("T")
PATIENCE = 2.0  # seconds before the bar appears


def someone_is_watching() -> bool:
    """True at a terminal or in a live notebook; false in a pipe, the book's build and nbval."""
    ipython = sys.modules.get("IPython")
    kernel = getattr(ipython.get_ipython(), "kernel", None) if ipython else None
    if kernel is not None:  # only a front end with a person behind it offers to answer input()
        return bool(kernel.get_parent().get("content", {}).get("allow_stdin"))
    return sys.stderr is not None and sys.stderr.isatty()


def progress(items: Iterable[T], total: int, label: str) -> Iterable[T]:
    """Pass ``items`` through, with a bar that appears if they are slow and is wiped at the end."""
    if not someone_is_watching():
        return items
    stream = sys.stderr if sys.stderr.isatty() else sys.stdout  # a notebook shows stderr as an error
    return tqdm(items, total=total, desc=label, delay=PATIENCE, leave=False, file=stream)
