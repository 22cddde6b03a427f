"""The generated parts of the reference pages.

In a Markdown page, ``<!-- interface: rolling scan -->`` stands for the documentation of what those
modules export, and ``<!-- versions -->`` for the table of installed versions.
"""

import inspect
import platform
import re
from collections.abc import Iterator, Mapping
from importlib import metadata
from typing import Any, get_args, get_type_hints

from docutils.nodes import Element
from packaging.requirements import Requirement
from pybtex.plugin import register_plugin
from pybtex.style.formatting.plain import Style as PlainStyle
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.pycode import ModuleAnalyzer
from sphinx.util import logging

import brics_lib

logger = logging.getLogger(__name__)

INTERFACE = re.compile(r"<!-- interface: ([\w ]+) -->")
VERSIONS = "<!-- versions -->"
MODULES = {path.rpartition(".")[2]: path for path in brics_lib._EXPORTS}


class SurnameFirst(PlainStyle):
    """A bibliography in alphabetical order, with names as in "Lo, A. W."."""

    default_name_style = "lastfirst"

    def __init__(self, **options: Any) -> None:
        super().__init__(**{**options, "abbreviate_names": True})


def own_classes(hint: Any) -> Iterator[type]:
    """The library's public classes in a type hint such as ``dict[str, Result]``."""
    if inspect.isclass(hint) and hint.__module__.startswith("brics_lib.") and hint.__name__[0] != "_":
        yield hint
    for argument in get_args(hint):
        yield from own_classes(argument)


def result_classes(value: Any) -> Iterator[type]:
    """The library's classes that a function returns or a mapping holds."""
    if isinstance(value, Mapping):
        for item in value.values():
            yield from own_classes(type(item))
    elif inspect.isfunction(function := inspect.unwrap(value)) and "return" in function.__annotations__:
        # Only the return hint is resolved: the others may name what is imported for type checkers alone.
        stub = type("Stub", (), {"__annotations__": {"result": function.__annotations__["return"]}})
        yield from own_classes(get_type_hints(stub, function.__globals__)["result"])


def describe_class(name: str) -> str:
    return f".. autoclass:: {name}\n   :members:"


def describe_export(module: str, name: str) -> str:
    """The reStructuredText that documents one name of ``brics_lib.__all__``."""
    value = getattr(brics_lib, name)
    if inspect.isclass(value):
        return describe_class(f"brics_lib.{name}")
    if callable(value):
        return f".. autofunction:: brics_lib.{name}"
    lines = list(ModuleAnalyzer.for_module(f"brics_lib.{module}").find_attr_docs().get(("", name), []))
    if isinstance(value, Mapping):
        lines += ["", f"Keys: {', '.join(f'``{key!r}``' for key in value)}."]
    return "\n   ".join([f".. py:data:: {name}", ":module: brics_lib", "", *lines])


def interface(modules: list[str], described: set[Any]) -> str:
    """Each export of the modules, followed by its result classes unless they are already ``described``."""
    entries = []
    for module in (MODULES[name] for name in modules if name in MODULES):
        for name in brics_lib._EXPORTS[module]:
            entries.append(describe_export(module, name))
            for result in result_classes(getattr(brics_lib, name)):
                if result not in described and result.__name__ not in brics_lib.__all__:
                    described.add(result)
                    entries.append(describe_class(f"{result.__module__}.{result.__name__}"))
    return "```{eval-rst}\n" + "\n\n".join(entries) + "\n```"


def versions() -> str:
    """A Markdown table of Python, the library, and what the library and the book require."""
    rows = [("Python", platform.python_version(), ""), ("brics_lib", brics_lib.__version__, "")]
    for requirement in map(Requirement, metadata.requires("brics-lib") or []):
        if requirement.marker is None or requirement.marker.evaluate({"extra": "book"}):
            user = "the book" if requirement.marker else "the library"
            rows.append((requirement.name, metadata.version(requirement.name), user))
    table = [("Package", "Version", "Required by"), ("---",) * 3, *rows]
    return "\n".join(f"| {' | '.join(row)} |" for row in table)


def fill_page(app: Sphinx, docname: str, source: list[str]) -> None:
    if listed := " ".join(INTERFACE.findall(source[0])).split():
        if strays := sorted(set(listed) ^ set(MODULES)):
            message = f"this page and brics_lib/__init__.py must list the same modules; only one has {strays}"
            logger.error(message, location=docname)
        described: set[Any] = set()
        source[0] = INTERFACE.sub(lambda found: interface(found[1].split(), described), source[0])
    if VERSIONS in source[0]:
        source[0] = source[0].replace(VERSIONS, versions())


def tidy_attribute(app: Sphinx, what: str, name: str, value: Any, options: Any, lines: list[str]) -> None:
    """Drop the filler that a named tuple gives its fields, and keep a colon from being read as a type."""
    if lines and lines[0].startswith("Alias for field number"):
        lines.clear()
    elif lines and what in ("attribute", "property") and ":" in lines[0]:
        lines[0] = f": {lines[0]}"  # Napoleon takes whatever precedes the first colon as the type


def find_export(app: Sphinx, env: BuildEnvironment, node: pending_xref, text: Element) -> Element | None:
    """Let the docstring of any module refer to an export by its bare name."""
    if node["refdomain"] != "py":
        return None
    target = f"brics_lib.{node['reftarget']}"
    return env.domains["py"].resolve_xref(env, node["refdoc"], app.builder, "obj", target, node, text)


def setup(app: Sphinx) -> None:
    register_plugin("pybtex.style.formatting", "surname_first", SurnameFirst)
    app.connect("source-read", fill_page)
    app.connect("autodoc-process-docstring", tidy_attribute, priority=400)  # before Napoleon
    app.connect("missing-reference", find_export)
