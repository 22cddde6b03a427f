"""The Sphinx extension that builds the site from notebooks written in plain Markdown.

==============  ==========================================================================
``sources``     captions, exercises and citations, rewritten as MyST when a page is read
``numbering``   numbered equations, links to what is numbered, and a check of every number
``tables``      the widths, alignment and mathematics of the library's HTML tables
``execution``   every notebook runs in every build, and any warning fails the build
``explorer``    the data of the interactive figure
``downloads``   notebooks that can be saved from a site opened from disk
``reference``   the interface reference, the table of versions and the bibliography's style
==============  ==========================================================================
"""

from sphinx.application import Sphinx


def setup(app: Sphinx) -> None:
    for module in (
        "sources",
        "numbering",
        "tables",
        "execution",
        "pictures",
        "explorer",
        "downloads",
        "reference",
    ):
        app.setup_extension(f"{__name__}.{module}")
