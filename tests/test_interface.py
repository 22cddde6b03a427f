"""What ``import brics_lib`` offers a program, a type checker and an editor, and the layout behind it."""

import ast
import pickle
import re
import subprocess
import sys
import tomllib
from importlib import import_module, metadata
from pathlib import Path

import jedi
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import brics_lib as bl
from brics_lib.moved import MOVED

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = ROOT / "brics_lib"
HEAVY = {"numpy", "pandas", "scipy", "numba", "matplotlib"}


def python(*arguments, folder=ROOT):
    """The output of a new interpreter, in which nothing has been imported yet."""
    done = subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, encoding="utf-8")
    assert not done.stderr
    return done.stdout


def test_the_typed_names_are_the_lazy_ones():
    tree = ast.parse((PACKAGE / "__init__.py").read_bytes())
    (typed,) = (node.body for node in tree.body if isinstance(node, ast.If))
    imports = {(node.module, alias.name, alias.asname) for node in typed for alias in node.names}
    lazy = {(module, name, name) for module, names in bl._EXPORTS.items() for name in names}
    assert imports == lazy | {("display", "plots", "plots")}
    assert {*bl.__all__, "plots"} <= set(dir(bl))


def test_mypy_sees_real_types_in_a_users_program_and_finds_its_slips(tmp_path):
    names = [*bl.__all__, "plots.beta", "fit(r, 'tvar').params", "scan_test(r).pvalue"]
    slips = {"bl.fitt(nonsense=3)": "attr-defined", "bl.fit(r, 'tvar', nonsense=3)": "call-arg"}
    slips |= {"bl.plots.betta": "attr-defined", "bl.load_returns(3)": "arg-type"}
    lines = [
        "import brics_lib as bl",
        "from brics_lib import load_returns",
        "r = load_returns('india')",
        *slips,
    ]
    (tmp_path / "mine.py").write_text("\n".join([*lines, *(f"reveal_type(bl.{name})" for name in names)]))
    # `make lint` has just filled this cache, which saves a minute.
    output = python("-m", "mypy", "--config-file", "pyproject.toml", str(tmp_path / "mine.py"))

    errors = re.findall(r"mine\.py:(\d+): error: .*\[([\w-]+)\]$", output, re.MULTILINE)
    assert {lines[int(number) - 1]: kind for number, kind in errors} == slips
    types = dict(zip(names, re.findall(r'Revealed type is "(.*)"', output), strict=True))
    assert [
        name for name, found in types.items() if re.search(r"(^|-> )(Any|(builtins\.)?object)$", found)
    ] == []
    assert types["fit"].endswith("results.Result") and types["scan_test(r).pvalue"].endswith("float")


@pytest.mark.parametrize(
    ("typed", "offered"),
    [("bl.", {*bl.__all__, "plots"}), ("bl.plots.", {"beta"}), ("bl.fit(r).", {"params", "summary"})],
)
def test_an_editor_completes(typed, offered, tmp_path, monkeypatch):
    monkeypatch.setattr(jedi.settings, "cache_directory", tmp_path)
    script = jedi.Script(
        f"import brics_lib as bl\n{typed}",
        project=jedi.Project(ROOT),
        environment=jedi.InterpreterEnvironment(),
    )
    assert offered <= {completion.name for completion in script.complete()}


def test_imports_wait_until_a_name_is_used():
    steps = ["dir(bl), hasattr(bl, 'fitt')", "bl.fit, bl.scan_test, bl.read_prices", "bl.plots.beta"]
    program = "".join(f"{step}; print(*sys.modules)\n" for step in steps)
    loaded = python("-c", f"import sys, brics_lib as bl\n{program}").splitlines()
    assert [HEAVY & {*line.split()} for line in loaded] == [set(), HEAVY - {"matplotlib"}, HEAVY]


@pytest.mark.parametrize("name", ["fitt", "_private", "a.b", "", "data"])
def test_an_unknown_name_is_an_attribute_error(name):
    with pytest.raises(AttributeError, match="has no attribute"):
        getattr(bl, name)


# Each form is the first to ask for the path: what an earlier one left behind is cleared.
OLD_PATHS = """
import importlib, sys
import brics_lib
from brics_lib.moved import MOVED

for old, new in MOVED.items():
    name = old.rpartition(".")[2]
    for form in [
        f"found = brics_lib.{name}",
        f"import {old}; found = {old}",
        f"import {old} as found",
        f"from brics_lib import {name} as found",
        f"from {old} import __name__ as home; found = sys.modules[home]",
        f"from {old} import *; found = sys.modules[old]",
        f"found = importlib.import_module(old)",
    ]:
        sys.modules.pop(old, None), vars(brics_lib).pop(name, None)
        exec(form, scope := dict(globals()))
        if scope["found"] is not sys.modules[new] or scope["found"].__spec__.name != new:
            print(form)
print("done")
"""


def test_every_form_of_import_gives_the_module_itself_by_its_old_path():
    assert len(MOVED) >= 26 and python("-W", "error", "-c", OLD_PATHS) == "done\n"


def test_an_old_path_names_the_same_class_in_code_and_in_a_pickle():
    warning = import_module("brics_lib.statespace.estimation").ConvergenceWarning
    assert bl.estimation.ConvergenceWarning is warning
    assert pickle.loads(b"cbrics_lib.estimation\nConvergenceWarning\n.") is warning


def test_the_tests_mirror_the_folders():
    def folders(top, pattern):
        return {path.parent.name for path in top.glob(f"*/{pattern}")}

    outside = {"release", "site", *(path.name for path in ROOT.iterdir())}  # what is not in the library
    assert folders(PACKAGE, "__init__.py") <= folders(ROOT / "tests", "test_*.py")
    assert folders(ROOT / "tests", "test_*.py") - folders(PACKAGE, "__init__.py") <= outside
    loose = {path.stem.removeprefix("test_") for path in (ROOT / "tests").glob("test_*.py")}
    assert [name for name in loose if f"brics_lib.{name}" in MOVED] == []


@pytest.mark.parametrize(("top", "extras"), [("brics_lib", []), ("_ext", ["book"])])
def test_whatever_is_imported_is_declared(top, extras):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    listed = project["dependencies"] + [
        line for name in extras for line in project["optional-dependencies"][name]
    ]
    declared = {canonicalize_name(Requirement(line).name) for line in listed}
    imported = set()
    for path in (ROOT / top).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    imported -= {*sys.stdlib_module_names, "brics_lib", "IPython"}  # only a running notebook reaches the last
    providers = metadata.packages_distributions()
    assert {name for name in imported if not declared & {*map(canonicalize_name, providers[name])}} == set()


def test_the_readmes_example_runs_and_draws_beta(tmp_path):
    (example,) = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.DOTALL)
    assert "GARCH, standard convention: converged" in python("-c", example, folder=tmp_path)
    assert (tmp_path / "beta.png").read_bytes().startswith(b"\x89PNG")
