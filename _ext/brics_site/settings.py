"""A chapter's settings, which stand in its cell tagged ``parameters``, and whether they are the book's.

``scripts/refresh.py`` records the settings with which every claim held, in the notebook's metadata.
"""

import ast
import re
from contextlib import suppress
from typing import Any

from nbformat import NotebookNode

RECORD = "book_settings"


def tagged(cell: NotebookNode, tag: str) -> bool:
    return tag in cell.metadata.get("tags", [])


def statements(notebook: NotebookNode) -> list[str]:
    """The settings, one to an item, without comments or layout."""
    found: list[str] = []
    for cell in notebook.cells:
        if cell.cell_type == "code" and tagged(cell, "parameters"):
            try:
                found += map(ast.unparse, ast.parse(cell.source).body)
            except SyntaxError:  # IPython's syntax is wider than Python's
                found.append(cell.source)
    return found


def values(notebook: NotebookNode) -> dict[str, Any]:
    """The settings that are literal values, by name."""
    found: dict[str, Any] = {}
    for statement in statements(notebook):
        left, _, right = statement.partition(" = ")
        with suppress(ValueError, SyntaxError, TypeError):
            names, value = re.findall(r"\w+", left), ast.literal_eval(right)
            found.update(zip(names, value if "," in left else [value], strict=True))
    return found


def record(notebook: NotebookNode) -> None:
    notebook.metadata.pop(RECORD, None)
    if found := statements(notebook):
        notebook.metadata[RECORD] = found


def changed(notebook: NotebookNode) -> bool:
    """Whether a reader has changed the settings. Without a record, they count as the book's."""
    return RECORD in notebook.metadata and notebook.metadata[RECORD] != statements(notebook)
