"""Let a search find what is numbered, and spare a page the scripts and labels that it does not need."""

import re
from functools import cache
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.search.en import SearchEnglish


class English(SearchEnglish):
    """Sphinx would work out a word's stem again for every page."""

    def init(self, options: dict[Any, Any]) -> None:
        super().init(options)
        self.stemmer.stemWord = cache(self.stemmer.stemWord)


def index_numbers(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Search drops the digits from "Exercise 4.1", unless that is an entry of the index."""
    entries = []
    if chapter := re.search(r"/0*(\d+)_", docname):
        entries.append(("single", f"chapter {chapter[1]}", "", "main", None))
    for label in doctree.ids:
        if found := re.fullmatch(r"(equation|figure|exercise)-(\d+)-(\d+)", label):
            kind, number = found[1], f"{found[2]}.{found[3]}"
            forms = [number, f"({number})"] if kind == "equation" else [number]
            entries += [("single", f"{kind} {form}", label, "main", None) for form in forms]
    doctree.append(addnodes.index(entries=entries))


def drop_mathjax(app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    if 'class="math' not in context.get("body", ""):
        scripts = context["script_files"]
        scripts[:] = [script for script in scripts if script.filename != f"_static/{app.config.mathjax_path}"]


def unlabel_folds(app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    """MyST-NB's label would hide "Show the code" from a screen reader."""
    if "body" in context:
        context["body"] = context["body"].replace(' aria-label="Toggle hidden content"', "")


def setup(app: Sphinx) -> None:
    app.add_search_language(English)
    app.connect("doctree-resolved", index_numbers)
    app.set_html_assets_policy("always")  # Sphinx cannot see that a table needs MathJax
    app.connect("html-page-context", drop_mathjax, priority=900)
    app.connect("html-page-context", unlabel_folds)
