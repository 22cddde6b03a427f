"""What the chapters use to show their results. Importing it puts matplotlib in the book's style."""

import re
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib as mpl

from .display import plots
from .display.labels import date, label
from .display.style import RC
from .display.tables import table
from .locations import DATA

__all__ = ["EXAMPLE_PRICES", "claim", "date", "label", "plots", "say", "table"]

EXAMPLE_PRICES = DATA / "example_prices.csv"

mpl.rcParams.update(RC)


class Sentence:
    """Markdown that a notebook shows as prose."""

    def __init__(self, text: str) -> None:
        self.text = text

    def __repr__(self) -> str:
        return self.text

    def _repr_markdown_(self) -> str:
        return self.text


def say(*paragraphs: str) -> Sentence:
    """Show sentences with computed numbers in them, so that no result is ever typed by hand."""
    text = "\n\n".join(" ".join(paragraph.split()) for paragraph in paragraphs)
    return Sentence(re.sub(r"(?<![\w-])-(?=\d)", "−", text))


@contextmanager
def claim(text: str) -> Iterator[None]:
    """Hold a statement in a chapter's prose to the checks in the ``with`` block.

    If they fail, or cannot be made, the reader gets a note and the notebook runs on. The note is marked
    ``failed_claim``: at the book's own settings, that fails the build and the tests.
    """
    try:
        yield
    except Exception as error:
        from IPython.display import display

        outcome = "does not hold" if isinstance(error, AssertionError) else "cannot be checked"
        note = say(f"""> **Note.** The text was written for the book's settings.
            With yours, this claim {outcome}: {text.rstrip(".")}.""")
        line = traceback.extract_tb(error.__traceback__)[1].line  # in the block, one frame below this
        display(note, metadata={"failed_claim": {"claim": text, "error": f"{error!r} at `{line}`"}})
