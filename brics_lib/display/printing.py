"""A notebook on paper."""

from importlib.resources import files
from typing import Any


def printable() -> Any:
    """An unseen output, with which a notebook exported as HTML prints whole: end a cell with it.

    Without it, a browser cuts off long lines of code and the last columns of wide tables.
    """
    from IPython.display import HTML

    return HTML(files(__package__).joinpath("printing.html").read_text(encoding="utf-8"))
