"""Rewrite plain Markdown as MyST when a page is read. The files on disk are never changed.

* A code cell followed by a cell ``**Figure 4.1.** Caption`` is a numbered figure, and one followed
  by ``**Figure.** Caption`` is an unnumbered one.
* The tag ``window-explorer``, on a figure's cells or on a cell above them, makes it the interactive one.
* ``### Exercise 4.1: Title`` opens an exercise, and ``#### Solution`` its solution, which runs to
  the next heading of level 3 or higher.
* ``[Lo (2004)](references.bib#2004:Lo)`` is a citation.

Cells keep their positions, so that messages about "cell 7" mean the seventh cell of the file.
"""

import re
from collections.abc import Callable, Mapping
from typing import Any

import nbformat
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.util import logging

logger = logging.getLogger(__name__)

EXPLORER = "window-explorer"
SOLUTION = "#### Solution"
CODE = r"^ *(?P<fence>`{3,}|~{3,})(?s:.*?)^ *(?P=fence)|(?P<ticks>`+)(?s:.+?)(?P=ticks)"
CAPTION = re.compile(r"\*\*Figure(?: (?P<number>\d+\.\d+))?\.\*\*\s+(?P<text>.+)", re.DOTALL)
EXERCISE = re.compile(r"### Exercise (?P<number>\d+\.\d+): (?P<title>.+)")
CITATION = r"\[(?P<words>[^][]+)\]\((?:[\w.]+/)*references\.bib#(?P<key>[^)\s]+)\)"


class FormError(ValueError):
    """A page uses one of the plain forms wrongly."""


def lab_anchor(heading: str) -> str:
    """The anchor that JupyterLab gives to a heading."""
    return heading.replace(" ", "-")


def label(kind: str, number: str) -> str:
    """The label of a figure, equation or exercise, such as ``figure-4-1``."""
    return f"{kind}-{number.replace('.', '-')}"


def substitute(pattern: str, replace: Callable[[re.Match[str]], str], text: str) -> str:
    """``re.sub`` that leaves code spans and fenced blocks alone."""
    return re.sub(
        f"(?P<code>{CODE})|{pattern}", lambda found: found["code"] or replace(found), text, flags=re.MULTILINE
    )


def convert_citations(text: str, years: Mapping[str, str]) -> str:
    """Keep each citation's words and link its year, which must be the one that ``years`` has for its key."""

    def cite(found: re.Match[str]) -> str:
        words, key = found["words"], found["key"]
        if key not in years:
            raise FormError(f"references.bib has no entry {key!r}")
        if not re.search(r"\d{4}", words):
            return f"[{words}](/chapters/bibliography.md){{cite:empty}}`{key}`"
        if years[key] not in words:
            raise FormError(f"the citation {words!r} links to {key!r}, which is dated {years[key]}")
        return words.replace(years[key], f"{{cite:year}}`{key}`", 1)

    return substitute(CITATION, cite, text)


def convert_figures(cells: list[NotebookNode]) -> None:
    """Move each caption into the metadata of the code cell above it."""
    interactive = False
    for position, cell in enumerate(cells):
        interactive |= EXPLORER in cell.metadata.get("tags", [])
        if cell.cell_type != "markdown" or not (caption := CAPTION.fullmatch(cell.source.strip())):
            continue
        above = cells[position - 1]
        if position == 0 or above.cell_type != "code" or "remove-cell" in above.metadata.get("tags", []):
            raise FormError(f"the caption in cell {position + 1} must follow the code cell that draws it")
        figure = {"caption": caption["text"]}
        if caption["number"]:
            figure["name"] = label("figure", caption["number"])
        if interactive:
            figure["classes"] = EXPLORER
        above.metadata.setdefault("mystnb", {})["figure"] = figure
        cell.source, interactive = "", False
    if interactive:
        raise FormError(f"no figure follows the cell tagged {EXPLORER}")


def convert_exercises(cells: list[NotebookNode]) -> None:
    """Replace the headings of exercises and solutions with sphinx-exercise's gated directives."""
    number = ""  # of the exercise that is open
    solving = False

    def directive(name: str, argument: str = "", options: str = "") -> str:
        return f"\n:::{{{name}}} {argument}\n{options}\n:::\n\n"

    def close() -> str:
        nonlocal number, solving
        if number and not solving:
            raise FormError(f"Exercise {number} has no '#### Solution'")
        end = directive("solution-end") if number else ""
        number, solving = "", False
        return end

    def convert(found: re.Match[str]) -> str:
        nonlocal number, solving
        heading = found[0].rstrip()
        if heading == SOLUTION:
            if not number or solving:
                raise FormError("'#### Solution' must follow an exercise, once")
            solving = True
            options = f":label: {label('solution', number)}\n:class: dropdown"
            return directive("exercise-end") + directive("solution-start", label("exercise", number), options)
        if heading.startswith("####"):
            if number:
                raise FormError(f"Exercise {number} cannot hold the heading {heading!r}")
            return heading
        end = close()
        if exercise := EXERCISE.fullmatch(heading):
            number = exercise["number"]
            options = f":label: {label('exercise', number)}"
            return end + directive("exercise-start", exercise["title"], options)
        if re.match(r"#+ Exercise \d", heading):
            raise FormError(f"write {heading!r} in the form '### Exercise 4.1: Title'")
        return end + heading

    for cell in cells:
        if cell.cell_type == "markdown":
            cell.source = substitute(r"^#{1,6} .*", convert, cell.source)
    if end := close():
        cells.append(nbformat.v4.new_markdown_cell(end))


def convert_notebook(text: str, years: Mapping[str, str]) -> str:
    """A notebook's JSON with all its plain forms rewritten."""
    notebook = nbformat.reads(text, as_version=4)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = convert_citations(cell.source, years)
    convert_figures(notebook.cells)
    convert_exercises(notebook.cells)
    return nbformat.v4.writes(notebook)


def convert_page(app: Sphinx, docname: str, source: list[str]) -> None:
    citations: Any = app.env.get_domain("cite")
    years = {key: entry.fields.get("year", "") for key, entry in citations.bibdata.data.entries.items()}
    convert = convert_notebook if str(app.env.doc2path(docname)).endswith(".ipynb") else convert_citations
    try:
        source[0] = convert(source[0], years)
    except FormError as error:
        logger.error(str(error), location=docname)


def setup(app: Sphinx) -> None:
    app.connect("source-read", convert_page)
