"""A downloaded notebook's first cell, in environments such as readers have. Slow tests use the network."""

import os
import shutil
import subprocess
import sys
import tomllib
import venv
from importlib import metadata
from pathlib import Path

import nbformat
import pytest
from nbconvert import HTMLExporter
from nbformat.v4 import new_notebook
from packaging.requirements import Requirement

from books import ROOT, code
from brics_site.editions import standalone
from brics_site.wheel import WHEEL, build_wheel
from pins import find_uv

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the paths are those of POSIX")

# From github.com/googlecolab/backend-info, commit 003ff57, which has Python 3.13.
COLAB = {
    "babel": "2.18.0",
    "charset-normalizer": "3.4.9",
    "jinja2": "3.1.6",
    "joblib": "1.6.0",
    "markupsafe": "3.0.4",
    "matplotlib": "3.10.0",
    "numba": "0.61.2",
    "numpy": "2.1.3",
    "pandas": "2.2.3",
    "pillow": "11.3.0",
    "scipy": "1.16.3",
    "tqdm": "4.67.3",
    "xlrd": "2.0.2",
}
USE = "import brics_lib as bl; print(len(bl.load_returns('russia')), 'months')"
OWN_ENVIRONMENT = ("Nothing was changed", "python3 -m venv .venv", "pip install jupyterlab")


@pytest.fixture
def cell(tmp_path):
    """Run the cell, and then use the library, with some Python in a folder that has the wheel."""
    (tmp_path / WHEEL).write_bytes(build_wheel())
    source = standalone(new_notebook(), "", str).cells[0].source
    (tmp_path / "notebook.py").write_text(f"{source}\n{USE}", encoding="utf-8")

    def _cell(python, before="", **added):
        kept = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
        command = [python, "-c", f"{before}\nexec(open('notebook.py', encoding='utf-8').read())"]
        done = subprocess.run(command, cwd=tmp_path, env=kept | added, capture_output=True, encoding="utf-8")
        return done.stdout + done.stderr.rpartition("\nImportError: ")[2]

    return _cell


@pytest.fixture(scope="module")
def uv(tmp_path_factory):
    return find_uv(tmp_path_factory.mktemp("uv"))


def environment(folder, uv, *packages):
    """A new environment's Python, and a function that lists what is installed there."""
    venv.create(folder / "env", symlinks=True)
    python = folder / "env/bin/python"
    command = [uv, "pip", "install", "--quiet", "--python", python, "--only-binary", ":all:", *packages]
    subprocess.run(command, check=True)
    path = [str(each) for each in folder.glob("env/lib/*/site-packages")]
    return python, lambda: {each.name.lower(): each.version for each in metadata.distributions(path=path)}


def test_colab_has_versions_that_we_allow():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    needs = [Requirement(line) for line in project["dependencies"]]
    assert {need.name for need in needs} - COLAB.keys() == {"python-calamine"}  # which the cell adds
    assert [need for need in needs if need.name in COLAB and COLAB[need.name] not in need.specifier] == []


def test_the_cell_is_not_printed():
    notebook = standalone(new_notebook(cells=[code("shown")]), "", str)
    saved = nbformat.reads(nbformat.writes(notebook), 4)
    page = HTMLExporter(template_name="basic").from_notebook_node(saved)[0]
    assert "shown" in page and "get_library" not in page


def test_a_clone_of_the_project_is_left_alone(cell):
    assert cell(sys.executable, PIP_NO_INDEX="1") == "303 months\n"


def test_an_old_python_is_told_what_to_do(cell):
    said = cell(sys.executable, before="import sys; sys.version_info = (3, 10, 0)")
    assert all(words in said for words in ("too old", *OWN_ENVIRONMENT))


@pytest.mark.slow
def test_python_3_10(cell):
    places = [*Path.home().glob(".pyenv/versions/3.10*/bin/python"), shutil.which("python3.10")]
    if not places[0]:
        pytest.skip("Python 3.10 is not installed")
    said = cell(places[0], PIP_NO_INDEX="1")
    assert all(words in said for words in ("This is Python 3.10", *OWN_ENVIRONMENT))


@pytest.mark.slow
def test_debians_own_python(cell):
    if not list(Path("/usr/lib").glob("python3.*/EXTERNALLY-MANAGED")):
        pytest.skip("the system's Python is not marked as externally managed")
    said = cell("/usr/bin/python3", PIP_NO_INDEX="1", PIP_BREAK_SYSTEM_PACKAGES="0")
    assert "belongs to the system" in said or "neither pip nor uv" in said
    assert all(words in said for words in OWN_ENVIRONMENT)


@pytest.mark.slow
@pytest.mark.skipif(sys.version_info >= (3, 13), reason="NumPy 1.26 has no wheels for this Python")
@pytest.mark.parametrize("pip", [["pip"], []], ids=["pip", "uv"])
def test_an_old_numpy_and_pandas_are_named_and_not_replaced(cell, tmp_path, uv, pip):
    python, installed = environment(tmp_path, uv, "numpy==1.26.4", "pandas==2.1.4", *pip)
    before, said = installed(), cell(python, UV=uv)
    assert all(words in said for words in ("replace", "numpy 1.26.4", "pandas 2.1.4", *OWN_ENVIRONMENT))
    assert installed() == before


@pytest.mark.slow
def test_a_package_that_only_a_dependency_needs_is_not_replaced(cell, tmp_path, uv):
    python, installed = environment(tmp_path, uv, "python-dateutil==2.7.5")
    before, said = installed(), cell(python, UV=uv)
    assert "would replace python-dateutil 2.7.5" in said and installed() == before


@pytest.mark.slow
@pytest.mark.skipif(sys.version_info >= (3, 14), reason="NumPy 2.1 has no wheels for this Python")
def test_without_pip_what_is_missing_is_added_to_fit_what_is_there(cell, tmp_path, uv):
    python, installed = environment(tmp_path, uv, *(f"{name}=={COLAB[name]}" for name in ("numpy", "pandas")))
    before = installed()
    assert cell(python, UV=uv).endswith("restart the kernel.\n303 months\n")
    assert before.items() < installed().items() and "pip" not in installed()
    assert cell(python, UV=uv) == "303 months\n"
