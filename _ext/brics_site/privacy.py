"""Keep a reader's files off the site. Price files are often licensed.

The site takes the book's own files, the pages in ``_toc.yml`` with the pictures that they show, and what the
reader asks for by name: a file of ``_static`` in ``_config.yml``, or any file with the ``download`` role.
"""

import glob
import re
import shutil
from collections.abc import Iterator
from pathlib import Path

from docutils import nodes
from sphinx.addnodes import download_reference
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

from brics_lib.locations import own_names

logger = logging.getLogger(__name__)


def page_patterns(config: Config) -> Iterator[str]:
    own, toc = set(own_names()), config.external_site_map
    for name in toc:
        files = [name + suffix for suffix in ("", *config.source_suffix)]
        yield from map(glob.escape, own.intersection(files) or files)
    yield from (pattern + suffix for pattern in toc.globs() for suffix in config.source_suffix)


def choose_pages(app: Sphinx, config: Config) -> None:
    """Jupyter Book excludes the others by patterns, which fail on a bracket in a file's or folder's name."""
    if config.external_toc_exclude_missing:
        config.include_patterns = sorted(page_patterns(config))


def choose_static(app: Sphinx, config: Config) -> None:
    """Jupyter Book would copy the whole of ``_static``, so it is given a copy with the chosen files alone."""
    source, chosen = Path(app.srcdir, "_static"), Path(app.doctreedir, "static")
    shutil.rmtree(chosen, ignore_errors=True)
    chosen.mkdir(parents=True)
    own, settings = set(own_names()), Path(app.srcdir, "_config.yml").read_text(encoding="utf-8")
    left_out = []
    for path in sorted(path for path in source.rglob("[!.]*") if path.is_file()):
        name = path.relative_to(source).as_posix()
        named = re.search(rf"""^[^#\n]*[\s"'[,]{re.escape(name)}(?![^\s"'\],])""", settings, re.MULTILINE)
        if named or f"_static/{name}" in own:
            (chosen / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(path, chosen / name)
        else:
            left_out.append(name)
            Path(app.outdir, "_static", name).unlink(missing_ok=True)  # from an earlier build
            logger.info(f"Not published: _static/{name}. To publish it, name it in _config.yml.")
    config.html_static_path = [str(chosen) if each == "_static" else each for each in config.html_static_path]
    config.html_css_files = [each for each in config.html_css_files if each not in left_out]
    config.html_js_files = [each for each in config.html_js_files if each not in left_out]


def unlink_files(app: Sphinx, doctree: nodes.document) -> None:
    """MyST would publish any file that a plain link points to. A link to a reader's file becomes words."""
    for link in list(doctree.findall(download_reference)):
        if link.get("reftype") == "myst" and "://" not in link["reftarget"]:
            name = Path(app.env.relfn2path(link["reftarget"], app.env.docname)[1])
            if name.is_file() and not any(name == Path(app.srcdir, own) for own in own_names()):
                logger.info(f"Not published: {link['reftarget']}. To publish it, use the download role.")
                link.replace_self(nodes.Text(link.astext()))


def forget_pages(app: Sphinx, env: BuildEnvironment, *changes: set[str]) -> list[str]:
    """Sphinx would leave a page on the site after it was taken out of ``_toc.yml``."""
    _, _, removed = changes
    for docname in removed:
        Path(app.outdir, f"{docname}.html").unlink(missing_ok=True)
    return []


def forget_files(app: Sphinx, env: BuildEnvironment) -> None:
    """Every build writes these afresh, and an earlier one may have left what is no longer wanted."""
    if app.builder.format == "html":
        for name in ("_downloads", "_images", "_sources"):
            shutil.rmtree(Path(app.outdir, name), ignore_errors=True)


def setup(app: Sphinx) -> None:
    app.connect("config-inited", choose_static, priority=400)
    app.connect("config-inited", choose_pages, priority=950)  # once the table of contents is read
    app.connect("env-get-outdated", forget_pages)
    app.connect("doctree-read", unlink_files, priority=450)
    app.connect("env-updated", forget_files)
