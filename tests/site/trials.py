"""Run a chapter with other settings, and read what it then shows.

python tests/site/trials.py 04 window=60 'markets=["india"]'
"""

import argparse
import ast
import re
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from bs4 import BeautifulSoup

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "_ext"))
from brics_site import settings  # noqa: E402
from brics_site.kernels import Runs  # noqa: E402

MOST_NOTES = 7
MOST_NOTES_FOR_ONE_MARKET = 2


def chapter(number):
    (path,) = ROOT.glob(f"chapters/{number}_*.ipynb")
    return path


def run_chapter(number, folder=None, /, **changes):
    """The chapter after a run with these settings, alone in `folder` or in an empty one."""
    notebook = nbformat.read(chapter(number), 4)
    chosen = settings.values(notebook)
    assert changes.keys() <= chosen.keys(), f"the settings are {list(chosen)}"
    (cell,) = (cell for cell in notebook.cells if settings.tagged(cell, "parameters"))
    cell.source = "\n".join(f"{name} = {value!r}" for name, value in (chosen | changes).items())
    with TemporaryDirectory() as empty:
        path = Path(folder or empty) / chapter(number).name
        with Runs({path: notebook}, timeout=1800) as runs:
            return runs.result(path)


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def is_note(output):
    return "failed_claim" in output.get("metadata", {})


def notes(notebook):
    """The text of each note, and of the line on skipped claims."""
    return [output.data["text/markdown"] for output in outputs(notebook) if is_note(output)]


def checked_notes(notebook, most=MOST_NOTES):
    """The notes of a run that kept to the limit, wrote no warning, and had no broken check or `nan`."""
    found = notes(notebook)
    assert len(found) <= most, found
    assert sum("are skipped" in note for note in found) <= 1, found
    assert [note for note in found if "cannot be checked" in note] == []
    assert [output.text for output in outputs(notebook) if output.get("name") == "stderr"] == []
    assert [text for text in map(as_text, outputs(notebook)) if re.search(r"\b(nan|NaN|NaT)\b", text)] == []
    return found


def as_text(output):
    data = output.get("data", {})
    if "text/markdown" in data:
        return data["text/markdown"]
    if "image/png" in data:
        return "[figure]"
    if "<table" in data.get("text/html", ""):
        rows = BeautifulSoup(data["text/html"], "html.parser").select("caption, tr")
        return "\n".join(row.get_text(" | ", strip=True) for row in rows)
    return data.get("text/plain") or output.get("text", "")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("chapter", help="its two digits")
    parser.add_argument("settings", nargs="*", help="name=value, the value as in Python")
    parser.add_argument(
        "--show", choices=["notes", "outputs", "all"], default="all", help="all adds the prose"
    )
    given = parser.parse_args()
    changes = {name: ast.literal_eval(value) for name, value in (s.split("=", 1) for s in given.settings)}
    notebook = run_chapter(given.chapter, **changes)
    for position, cell in enumerate(notebook.cells):
        if cell.cell_type == "markdown" and given.show == "all":
            print(cell.source, end="\n\n")
        for output in cell.get("outputs", []):
            if given.show != "notes" or is_note(output):
                print(f"[{position}] {as_text(output)}", end="\n\n")
    print(f"{len(checked_notes(notebook))} notes")


if __name__ == "__main__":
    main()
