"""A small book's downloads, run where the library is missing, against the site served on loopback."""

import os
import re
import shutil
import site
import subprocess
import sys
import sysconfig
import threading
import venv
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace
from urllib.request import urlretrieve
from zipfile import ZipFile

import nbformat
import pytest
from bs4 import BeautifulSoup

import brics_lib as bl
from books import ROOT, build, code, run, text, write_book
from brics_site.wheel import STEM, WHEEL, edition

FIRST = [
    text("# First\n\n[Next](second.ipynb#The-end), [terms](terms.md), [Lo (2004)](references.bib#2004:Lo)."),
    code("import brics_lib as bl"),
    code("print(bl.__version__, bl.__file__, len(bl.load_returns('russia')))"),
    text("### Exercise 1.1: Multiply\n\nSix by seven."),
    text("#### Solution"),
    code("'forty' + '-two'"),
]
PAGES = {
    "index.md": "# Home\n\nThe [*course* pack](course-pack.zip).",
    "chapters/first.ipynb": FIRST,
    "chapters/second.ipynb": [
        text("# Second\n\n[Pack](../course-pack.zip)\n\n## The end"),
        text("[Words](glossary.md), [plan](plan.md), [its file](../data/PLAN.md)"),
    ],
    "chapters/terms.md": "# Terms\n\n<!-- wheel -->\n\n```{bibliography}\n```",
    "chapters/glossary.md": "# Glossary\n\nAR\n: See [one](first.ipynb) and [the plan](plan.md).",
    "chapters/plan.md": "# Plan",
}
EXECUTE = """
import sys, nbclient, nbformat
notebook = nbclient.execute(nbformat.read(sys.argv[1], 4))
print(*(out.get("text", "") for cell in notebook.cells for out in cell.get("outputs", [])))
"""


def built(folder, address, repository=""):
    write_book(folder, PAGES)
    result = build(folder, BRICS_SITE_URL=address, BRICS_REPOSITORY=repository)
    assert result.returncode == 0, result.stdout
    return folder / "_build/html"


@pytest.fixture(scope="module")
def public(tmp_path_factory):
    folder = tmp_path_factory.mktemp("public")
    handler = partial(SimpleHTTPRequestHandler, directory=folder / "_build")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        address = f"http://127.0.0.1:{server.server_port}/html"
        html = built(folder, address, "owner/book")
        threading.Thread(target=server.serve_forever).start()
        yield SimpleNamespace(address=address, html=html)
        server.shutdown()


@pytest.fixture(scope="module")
def private(tmp_path_factory):
    return built(tmp_path_factory.mktemp("private"), "")


@pytest.fixture
def student(tmp_path):
    """An empty folder, and a new Python with every package of this one but the library, and no index."""
    if os.name != "posix":
        pytest.skip("the packages are borrowed through symbolic links")
    venv.create(tmp_path / "env", symlinks=True)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": tmp_path / "env"}))
    folder, borrowed = tmp_path / "empty", tmp_path / "borrowed"
    folder.mkdir()
    borrowed.mkdir()
    entries = {entry.name: entry for top in site.getsitepackages() for entry in Path(top).glob("*")}
    for name, entry in entries.items():
        if "brics" not in name:
            (borrowed / name).symlink_to(entry)
    (packages / "borrowed.pth").write_text(str(borrowed))
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    environment |= {"PIP_NO_INDEX": "1", "PIP_NO_CACHE_DIR": "1", "no_proxy": "127.0.0.1"}
    environment["JUPYTER_PATH"] = str(ROOT / "_ext/brics_site/jupyter")

    def python(*arguments, folder=folder):
        command = [tmp_path / "env/bin/python", *arguments]
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, encoding="utf-8")
        return done.stdout + done.stderr

    return SimpleNamespace(
        folder=folder,
        packages=packages,
        python=python,
        run=lambda path: python("-c", EXECUTE, path, folder=Path(path).parent),
        success=f"{bl.__version__} {packages / 'brics_lib/__init__.py'} 303",
    )


def download(public, folder):
    return urlretrieve(f"{public.address}/_sources/chapters/first.ipynb", folder / "first.ipynb")[0]


def contents(path):
    with ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_a_lone_notebook_installs_the_library_from_the_site_once(public, student):
    notebook = download(public, student.folder)
    first, second = student.run(notebook), student.run(notebook)
    assert f"Installing {public.address}/{WHEEL}" in first and student.success in first
    assert "Installing" not in second and student.success in second
    assert os.listdir(student.folder) == ["first.ipynb"]


@pytest.mark.slow
def test_another_build_of_the_same_version_is_replaced_once(public, student):
    student.python("-m", "pip", "install", "--no-deps", "--no-compile", public.html / WHEEL)
    record, changed = next(student.packages.glob("*/RECORD")), student.packages / "brics_lib/py.typed"
    record.write_text(record.read_text().replace("py.typed,sha256=", "py.typed,sha256=older"))
    changed.write_text("older")
    notebook = download(public, student.folder)
    cell = nbformat.read(notebook, 4).cells[0].source
    assert "the installed one is used" in student.python("-c", cell.replace("/html/", "/moved/"))
    assert "Installed" in student.python("-c", cell) and changed.read_text() == ""
    assert student.python("-c", cell.replace(edition(), "that of an older notebook")) == ""


@pytest.mark.slow
def test_with_neither_pip_nor_uv_pythons_own_pip_is_used(private, student):
    if not list(Path(sysconfig.get_path("stdlib")).glob("ensurepip/_bundled/pip-*.whl")):
        pytest.skip("this Python comes without a copy of pip")
    for link in student.folder.parent.glob("borrowed/pip*"):
        link.unlink()
    shutil.copy(private / WHEEL, student.folder)
    cell = nbformat.read(private / "_sources/chapters/first.ipynb", 4).cells[0].source
    assert "Installed" in student.python("-c", f"import os; os.environ.update(PATH='', UV='')\n{cell}")
    assert [path.name for path in student.packages.glob("*-info")] == [f"{STEM}.dist-info"]


@pytest.mark.slow
def test_an_older_library_is_replaced(public, student):
    files = {
        "brics_lib/__init__.py": "__version__ = '0.1.0'",
        "brics_lib/withdrawn.py": "",
        "brics_lib-0.1.0.dist-info/METADATA": "Metadata-Version: 2.1\nName: brics-lib\nVersion: 0.1.0\n",
    }
    files["brics_lib-0.1.0.dist-info/RECORD"] = "".join(f"{name},,\n" for name in files)
    for name, content in files.items():
        (student.packages / name).parent.mkdir(exist_ok=True)
        (student.packages / name).write_text(content)
    assert student.success in student.run(download(public, student.folder))
    assert not (student.packages / "brics_lib/withdrawn.py").exists()


def test_a_site_that_has_lost_its_wheel_gets_advice(public, student):
    notebook = download(public, student.folder)
    notebook.write_text(notebook.read_text("utf-8").replace("/html/", "/moved/"), "utf-8")
    result = student.run(notebook)
    assert "404" in result and f"put its file {WHEEL} beside this notebook" in result


@pytest.mark.slow
def test_without_an_address_it_says_what_to_do_and_that_works(private, student):
    notebook = shutil.copy(private / "_sources/chapters/first.ipynb", student.folder)
    assert f"put its file {WHEEL} beside this notebook" in student.run(notebook)
    shutil.copy(private / WHEEL, student.folder)
    assert student.success in student.run(notebook)


def test_the_packs_students_edition_runs_and_has_no_solution(private, student):
    shutil.unpack_archive(private / "course-pack.zip", student.folder)
    pack = student.folder / "course-pack"
    assert f"pip install jupyterlab {WHEEL}" in (pack / "README.txt").read_text()
    assert "forty-two" in (pack / "chapters/first.ipynb").read_text("utf-8")
    assert "forty" not in (pack / "students/first.ipynb").read_text("utf-8")
    assert student.success in student.run(pack / "students/first.ipynb")


@pytest.mark.slow
def test_after_the_packs_own_steps_brics_runs(private, tmp_path):
    """With the network. JupyterLab is asked for its version, so that it ends."""
    shutil.unpack_archive(private / "course-pack.zip", tmp_path)
    readme = (tmp_path / "course-pack/README.txt").read_text()
    steps = re.findall(
        r"^  ((?:python|\. |brics ).*)", readme.replace("-m jupyterlab", "-m jupyterlab --version"), re.M
    )
    path = os.pathsep.join([str(Path(sys.base_prefix, "bin")), os.defpath])
    environment = os.environ | {"PATH": path, "PIP_COMPILE": "0"}
    subprocess.run(["sh", "-ec", "\n".join(steps)], cwd=tmp_path / "course-pack", env=environment, check=True)
    assert "India" in (tmp_path / "course-pack/india.html").read_text("utf-8")


def test_the_pack_has_pages_to_look_things_up_in_and_its_links_lead_to_its_files(private):
    files = contents(private / "course-pack.zip")
    assert re.search(r"the pack is [1-9]\d* MB", files["course-pack/README.txt"].decode())
    assert files["course-pack/data/PLAN.md"] == (ROOT / "data/PLAN.md").read_bytes()
    for folder in ("course-pack/chapters", "course-pack/students"):
        glossary = "# Glossary\n\n**AR.** See [one](first.ipynb) and [the plan](../data/PLAN.md)."
        assert files[f"{folder}/glossary.md"].decode() == glossary
        links = nbformat.reads(files[f"{folder}/second.ipynb"].decode(), 4).cells[-1].source
        assert links == "[Words](glossary.md), [plan](../data/PLAN.md), [its file](../data/PLAN.md)"


def test_colab_opens_the_edition_that_installs_and_only_if_the_repository_is_known(public, private):
    def buttons(site, page):
        soup = BeautifulSoup((site / f"{page}.html").read_bytes(), "html.parser")
        return [link["href"] for link in soup.select("a[href*='colab.research']")]

    name = "chapters/first.ipynb"
    address = f"https://colab.research.google.com/github/owner/book/blob/colab/{name}"
    assert buttons(public.html, "chapters/first") == [address]
    assert buttons(public.html, "chapters/terms") == buttons(private, "chapters/first") == []
    assert "get_library(" in nbformat.read(public.html.parent / "colab" / name, 4).cells[0].source
    assert not (private.parent / "colab").exists()


def test_links_lead_to_the_site_or_to_a_companion_or_become_words(public, private):
    def links(content):
        return nbformat.reads(content.decode(), 4).cells[1].source.removeprefix("# First\n\n")

    lone, terms = "_sources/chapters/first.ipynb", f"{public.address}/chapters/terms.html"
    entry = BeautifulSoup((public.html / "chapters/terms.html").read_bytes(), "html.parser").select_one(
        "div.citation"
    )
    assert links((public.html / lone).read_bytes()) == (
        f"[Next]({public.address}/chapters/second.html#the-end), [terms]({terms}), "
        f"[Lo (2004)]({terms}#{entry['id']})."
    )
    assert links((private / lone).read_bytes()) == "Next, terms, Lo (2004)."
    packed = contents(private / "course-pack.zip")["course-pack/students/first.ipynb"]
    assert links(packed) == "[Next](second.ipynb#The-end), [terms](terms.md), Lo (2004)."


@pytest.mark.parametrize(
    ("page", "address"),
    [
        ("index", "course-pack.zip"),
        ("chapters/second", "../course-pack.zip"),
        ("chapters/second", "../data/PLAN.md"),
        ("chapters/terms", f"../{WHEEL}"),
    ],
)
def test_pages_link_to_the_generated_files(private, page, address):
    path = private / f"{page}.html"
    assert BeautifulSoup(path.read_bytes(), "html.parser").article.find("a", href=address)
    assert (path.parent / address).is_file()


def test_the_wheel_is_the_build_backends_and_an_installed_library_makes_it_again(private, student, tmp_path):
    def files(path):
        found = contents(path)
        record = next(name for name in found if name.endswith("/RECORD"))
        return found | {record: sorted(found[record].splitlines())}

    result = run("-m", "hatchling", "build", "--target", "wheel", "--directory", tmp_path, folder=ROOT)
    assert result.returncode == 0, result.stdout
    assert files(private / WHEEL) == files(tmp_path / WHEEL)

    student.python("-m", "pip", "install", private / WHEEL)
    script = "from brics_site.wheel import build_wheel; open('again.whl', 'wb').write(build_wheel())"
    student.python("-c", script, folder=shutil.copytree(ROOT / "_ext", tmp_path / "_ext"))
    assert files(tmp_path / "_ext/again.whl") == files(private / WHEEL)
