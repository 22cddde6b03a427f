"""What the chapters on the paper's methods tell a student who changes a setting: few notes, and true ones."""

import nbformat
import pytest

from brics_site import settings
from brics_site.kernels import NotebookError, Runs
from trials import MOST_NOTES_FOR_ONE_MARKET, as_text, chapter, checked_notes, notes, outputs, run_chapter

pytestmark = pytest.mark.slow

# The chapter, its settings, words that the run must show, and words that it must not.
CASES = [
    ("03", {"start": "1995-02"}, "nineteen rows” does not hold in your run: it matches in 1.", "for Russia”"),
    ("03", {"start": "2010"}, "verdict for Brazil and India.", "so small a change"),
    ("04", {"window": 60}, "it is rejected for 59 months.", "ends as the autumn of 2008 leaves"),
    ("04", {"start": "2010"}, "are skipped", "does not hold"),
    ("04", {"start": "2014-04"}, "are skipped", "does not hold"),  # a single window
    ("06", {"convention": "standard"}, "under another convention", "South Africa's asymmetry was"),
    ("06", {"markets": ["india"], "start": "2010"}, "on another sample", "Most of the table reproduces"),
    ("06", {"end": "2007", "draws": 3}, "from 3 draws, which are too few", "are recovered” does not hold"),
    ("08", {"months": 100}, "it misses in 28% of the months.", "The smoother gains"),
    ("09", {"market": "south_africa"}, "are skipped", "does not hold"),
]


@pytest.mark.parametrize(("number", "changes", "shown", "absent"), CASES, ids=str)
def test_a_run_says_what_it_found_and_nothing_else(number, changes, shown, absent):
    notebook = run_chapter(number, **changes)
    checked_notes(notebook)
    text = " ".join(map(as_text, outputs(notebook)))
    assert shown in text and absent not in text


@pytest.mark.parametrize(
    ("number", "market"), [("02", "india"), ("03", "china"), ("04", "russia"), ("06", "south_africa")]
)
def test_one_market_loses_no_claim_about_it(number, market):
    found = checked_notes(run_chapter(number, markets=[market]), most=MOST_NOTES_FOR_ONE_MARKET)
    assert [note for note in found if "are skipped" not in note] == []


def test_a_market_without_its_list_is_told_so():
    with pytest.raises(NotebookError, match="write a list"):
        run_chapter("04", markets="india")


def test_a_second_run_in_the_same_kernel_shows_the_same_notes(tmp_path):
    notebook, again = (nbformat.read(chapter("04"), 4) for _ in range(2))
    for cell in again.cells:
        cell.id += "-again"
    notebook.cells += again.cells
    for cell in notebook.cells:
        if settings.tagged(cell, "parameters"):
            cell.source += "\nmarkets, window = ['india'], 60"
    with Runs({tmp_path / "twice.ipynb": notebook}) as runs:
        found = notes(runs.result(tmp_path / "twice.ipynb"))
    assert sum("are skipped" in note for note in found) == 2
    assert found[: len(found) // 2] == found[len(found) // 2 :]
