"""What the site serves besides its pages: each notebook alone, the library's wheel, and the course pack.

``BRICS_SITE_URL`` is the site's public address. With it, a notebook installs the library from the site, and
links back to its pages. A Markdown link to ``course-pack.zip`` at the root of the book is a link to the pack,
one to a plan leads to the file itself, and ``<!-- wheel -->`` in a page stands for a link to the wheel.

``BRICS_REPOSITORY`` is the book's ``owner/name`` on GitHub. With it, each notebook's page has a button that
opens it in Colab from the branch ``colab``, and ``_build/colab`` holds what that branch should.
"""

import json
import os
import posixpath
import re
import shutil
from collections.abc import Callable, Collection
from pathlib import Path
from string import Template
from typing import Any
from urllib.parse import quote, unquote

import nbformat
from docutils import nodes
from nbformat import NotebookNode
from sphinx.addnodes import download_reference, pending_xref
from sphinx.application import Sphinx
from sphinx.errors import ConfigError
from sphinx.util.osutil import relative_uri

from brics_lib.locations import own_files, own_names

from .editions import plain_page, standalone, without_solutions
from .execution import notebook_pages, plain_notebook, source_path
from .wheel import WHEEL, archive, build_wheel

PACK = "course-pack.zip"
BRANCH = "colab"
PACKED_PAGES = ("chapters/assignment", "chapters/glossary", "chapters/notation", "chapters/files")
# Each plan with the page that shows it. The file is served as it is, so that its digest can be checked.
PLANS = {"data/PLAN.md": "chapters/plan.md", "data/PLAN_MONTHLY.md": "chapters/plan_monthly.md"}


def site_address() -> str:
    """The public address with a slash at its end, or nothing."""
    address = os.environ.get("BRICS_SITE_URL", "").strip()
    if address and not re.fullmatch(r"https?://[^\s/?#][^\s?#]*(?<!\.html)", address):
        raise ConfigError(
            f"BRICS_SITE_URL is {address!r}. Give the site's folder, such as https://example.org/book/, "
            "or leave it unset."
        )
    return address and address.rstrip("/") + "/"


def repository() -> str:
    """The book's ``owner/name`` on GitHub, or nothing."""
    name = os.environ.get("BRICS_REPOSITORY", "").strip()
    if name and not re.fullmatch(r"[\w-]+/[\w.-]+(?<!\.git)", name, re.ASCII):
        raise ConfigError(f"BRICS_REPOSITORY is {name!r}. Give owner/name, as on GitHub, or leave it unset.")
    return name


def wheel_address() -> str:
    """The public folder that has the wheel: the site, or failing that the branch, or nothing."""
    return site_address() or (repository() and f"https://raw.githubusercontent.com/{repository()}/{BRANCH}/")


def from_root(docname: str, path: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(docname), unquote(path))).lstrip("/")


def place_on_site(app: Sphinx, docname: str, target: str) -> str | None:
    """Where a relative link in a page's source leads, from the root of the site."""
    path, _, anchor = target.partition("#")
    path = from_root(docname, path)
    page = posixpath.splitext(path)[0]
    if path.endswith("references.bib"):
        domain: Any = app.env.get_domain("cite")
        cited = {entry.key: entry for entry in domain.citations}.get(anchor)
        return cited and f"{app.builder.get_target_uri(cited.bibliography_key.docname)}#{cited.citation_id}"
    if page not in app.env.found_docs:
        return path if path in (PACK, *PLANS) else None
    heading = app.env.metadata[page].get("myst_slugs", {}).get(unquote(anchor))
    return app.builder.get_target_uri(page) + (f"#{quote(heading[1])}" if heading else "")


def relinker(app: Sphinx, docname: str, companions: Collection[str] = ()) -> Callable[[str], str | None]:
    """Lets a page's links lead to the files in ``companions`` as before, and otherwise to the site."""
    site = site_address()

    def relink(target: str) -> str | None:
        path, mark, anchor = target.partition("#")
        file = from_root(docname, path)
        if file in companions:
            return target
        for plan, page in PLANS.items():
            if file == page and plan in companions:
                return relative_uri(docname, plan) + mark + anchor
        place = place_on_site(app, docname, target)
        return site + place if site and place else None

    return relink


def portable(app: Sphinx, docname: str, companions: Collection[str] = ()) -> NotebookNode:
    return standalone(plain_notebook(app, docname), wheel_address(), relinker(app, docname, companions))


def encoded(notebook: NotebookNode) -> bytes:
    return f"{nbformat.v4.writes(notebook)}\n".encode()


def write_notebook(app: Sphinx, docname: str) -> None:
    """Write it as a script too, which ``_static/from-disk.js`` loads to save it without a server."""
    path, content = Path(app.outdir, "_sources", f"{docname}.ipynb"), encoded(portable(app, docname))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    script = f"saveNotebook({json.dumps(path.name)}, {json.dumps(content.decode())});\n"
    path.with_suffix(".ipynb.js").write_text(script, encoding="ascii")


def write_branch(app: Sphinx) -> None:
    folder = Path(app.outdir).parent / BRANCH
    shutil.rmtree(folder, ignore_errors=True)
    for name in [WHEEL, *(f"_sources/{docname}.ipynb" for docname in notebook_pages(app))]:
        path = folder / name.removeprefix("_sources/")
        path.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(Path(app.outdir, name), path)


def offer_colab(app: Sphinx, docname: str, template: str, context: dict[str, Any], doctree: object) -> None:
    """For ``_templates/download-notebook.html``."""
    if repository() and docname in notebook_pages(app):
        place = f"{repository()}/blob/{BRANCH}/{quote(docname)}.ipynb"
        context["colab"] = f"https://colab.research.google.com/github/{place}"


def packed_pages(app: Sphinx) -> dict[str, str]:
    """By their files: every notebook, the pages that a student looks things up in, and the reader's own."""
    own = [*own_names(), *PLANS.values()]
    pages = {name + source_path(app, name).suffix: name for name in sorted(app.env.found_docs)}
    return {
        file: name
        for file, name in pages.items()
        if file.endswith(".ipynb") or name in PACKED_PAGES or file not in own
    }


def course_pack(app: Sphinx) -> bytes:
    def edition(file: str, companions: Collection[str], solved: bool) -> bytes:
        docname, companions = pages[file], [*companions, *PLANS]
        if file.endswith(".ipynb"):
            notebook = portable(app, docname, companions)
            return encoded(notebook if solved else without_solutions(notebook))
        text = source_path(app, docname).read_text(encoding="utf-8-sig")
        return plain_page(text, relinker(app, docname, companions)).encode()

    pages = packed_pages(app)
    chapters = [file for file in pages if posixpath.dirname(file) == "chapters"]
    files = {WHEEL: Path(app.outdir, WHEEL).read_bytes(), **own_files(*PLANS)}
    files |= {file: edition(file, pages, solved=True) for file in pages}
    files |= {f"students/{Path(file).name}": edition(file, chapters, solved=False) for file in chapters}
    start = Template(Path(__file__).with_name("course_pack.txt").read_text(encoding="utf-8"))
    size = round(sum(map(len, files.values())) / 1e6)
    files["README.txt"] = start.substitute(wheel=WHEEL, size=size).encode()
    return archive({f"course-pack/{name}": content for name, content in files.items()})


def write_wheel(app: Sphinx, *event: object) -> None:
    if app.builder.format == "html":
        for earlier in Path(app.outdir).glob("brics_lib-*.whl"):  # that of release 0.2 may hold private files
            earlier.unlink()
        Path(app.outdir, WHEEL).write_bytes(build_wheel())


def write_downloads(app: Sphinx, error: Exception | None) -> None:
    if error is None and app.builder.format == "html":
        for docname in notebook_pages(app):
            write_notebook(app, docname)
        for name, content in own_files(*PLANS).items():
            Path(app.outdir, name).parent.mkdir(exist_ok=True)
            Path(app.outdir, name).write_bytes(content)
        Path(app.outdir, ".nojekyll").touch()  # or GitHub Pages would leave out _static and _images
        Path(app.outdir, PACK).write_bytes(course_pack(app))
        if repository():
            write_branch(app)


def name_wheel(app: Sphinx, docname: str, source: list[str]) -> None:
    source[0] = source[0].replace("<!-- wheel -->", f"[{WHEEL}](/{WHEEL})")
    source[0] = source[0].replace("<!-- wheel's name -->", WHEEL)


def link_files(app: Sphinx, doctree: nodes.document) -> None:
    """These files are not among the sources, so MyST would take a link to one for a broken link."""
    docname = app.env.docname
    for link in [*doctree.findall(pending_xref), *doctree.findall(download_reference)]:
        # A link to a Markdown file that exists has become a link to a page, named from the root.
        page = link.get("refdomain") == "doc"
        name = f"{link['reftarget']}.md" if page else from_root(docname, link["reftarget"])
        if name in (PACK, WHEEL, *PLANS):
            address = relative_uri(app.builder.get_target_uri(docname), name)
            link.replace_self(nodes.reference("", "", *link.children, refuri=address))


def setup(app: Sphinx) -> None:
    app.setup_extension(f"{__package__}.privacy")
    site_address(), repository()  # a wrong one stops the build before the notebooks run
    app.connect("env-before-read-docs", write_wheel, priority=600)  # while they run
    app.connect("source-read", name_wheel)
    app.connect("doctree-read", link_files, priority=400)
    app.connect("html-page-context", offer_colab)
    app.connect("build-finished", write_downloads)
