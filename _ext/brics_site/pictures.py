"""Serve a phone the narrow version of each figure, through ``<picture>``.

In the build, a figure of ``brics_lib.display.plots`` puts that version in its output's metadata. So a chapter
does nothing to get one.
"""

from base64 import b64decode
from collections.abc import Iterator
from hashlib import sha256
from pathlib import Path
from struct import unpack

from docutils import nodes
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.util.osutil import relative_uri

from .execution import notebook_pages, plain_notebook

PHONE = "screen and (max-width: 576px)"


def narrow_versions(notebook: NotebookNode) -> Iterator[tuple[str, bytes]]:
    """Each with the name that MyST-NB gives to the wide picture."""
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if narrow := output.get("metadata", {}).get("phone_png"):
                yield f"{sha256(b64decode(output.data['image/png'])).hexdigest()}.png", b64decode(narrow)


def offer_narrow(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.format != "html" or docname not in notebook_pages(app):
        return
    versions = dict(narrow_versions(plain_notebook(app, docname)))
    for image in list(doctree.findall(nodes.image)):
        if png := versions.get(Path(image["uri"]).name):
            name = f"_images/{sha256(png).hexdigest()}.png"
            Path(app.outdir, name).parent.mkdir(exist_ok=True)
            Path(app.outdir, name).write_bytes(png)
            address = relative_uri(app.builder.get_target_uri(docname), name)
            width, height = unpack(">II", png[16:24])
            source = f'<source media="{PHONE}" srcset="{address}" width="{width}" height="{height}">'
            image["classes"].append("no-scaled-link")
            around = (nodes.raw("", html, format="html") for html in (f"<picture>{source}", "</picture>"))
            position = image.parent.index(image)
            image.parent[position : position + 1] = [next(around), image, next(around)]


def setup(app: Sphinx) -> None:
    app.connect("doctree-resolved", offer_narrow)
