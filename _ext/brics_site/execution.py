"""Run every notebook in every build, with this Python, and fail the build on any warning."""

import os
import sysconfig
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

import nbformat
from docutils import nodes
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

logger = logging.getLogger(__name__)


def prepare_kernels() -> None:
    """Make the kernel ``python3`` mean the running Python, whatever kernels the user has installed."""
    # Jupyter looks in JUPYTER_PATH first, and reads "python" in a kernel's command as sys.executable.
    first = {"JUPYTER_PATH": str(Path(__file__).parent / "jupyter"), "PATH": sysconfig.get_path("scripts")}
    for variable, folder in first.items():
        os.environ[variable] = os.pathsep.join(filter(None, [folder, os.environ.get(variable)]))
    # Left to a notebook, the first use of matplotlib may report on stderr that it is listing the fonts.
    import_module("matplotlib.font_manager")


def output_faults(notebook: NotebookNode) -> Iterator[str]:
    """What is wrong with the outputs of an executed notebook, cells removed from the page included."""
    for position, cell in enumerate(notebook.cells, start=1):
        outputs = cell.get("outputs", [])
        options = cell.metadata.get("mystnb", {})
        images = [out for out in outputs if any(kind.startswith("image/") for kind in out.get("data", {}))]
        if stderr := "".join(out.text for out in outputs if out.get("name") == "stderr"):
            yield f"cell {position} wrote to stderr: {stderr.strip()}"
        for output in outputs:
            if failed := output.get("metadata", {}).get("failed_claim"):
                yield f"cell {position}: the claim “{failed['claim']}” fails with {failed['error']}"
        if images and not options.get("image", {}).get("alt"):
            yield f"cell {position} draws an image, and needs mystnb.image.alt in its metadata"
        if "figure" in options and not len(outputs) == len(images) == 1:
            yield f"cell {position} has a caption, so its only output must be one image"


def check_outputs(app: Sphinx, doctree: nodes.document) -> None:
    docname = app.env.docname
    if str(app.env.doc2path(docname)).endswith(".ipynb"):
        executed = Path(app.outdir).parent / "jupyter_execute" / f"{docname}.ipynb"
        for fault in output_faults(nbformat.read(executed, as_version=4)):
            logger.error(fault, location=docname)


def every_page(app: Sphinx, env: BuildEnvironment, *changes: set[str]) -> set[str]:
    """Sphinx would skip an unchanged notebook, though the library or the data under it had changed."""
    return env.found_docs


def stamp(app: Sphinx, name: str) -> Path:
    return Path(app.outdir).parent / f"{app.builder.name}.{name}"


def start(app: Sphinx) -> None:
    stamp(app, "succeeded").unlink(missing_ok=True)
    stamp(app, "started").touch()
    prepare_kernels()


def finish(app: Sphinx, error: Exception | None) -> None:
    """Leave ``_build/html.succeeded``, dated when the build began, so that tests can tell a stale site."""
    if error is None and not app._warncount:
        stamp(app, "started").replace(stamp(app, "succeeded"))


def setup(app: Sphinx) -> None:
    app.keep_going = True  # as -W --keep-going: report every warning, then exit with a failure
    app.connect("builder-inited", start)
    app.connect("env-get-outdated", every_page)
    app.connect("doctree-read", check_outputs)
    app.connect("build-finished", finish, priority=900)
