"""A failed claim fails the book at the book's settings, and is a note on the page at a reader's."""

import shutil

import nbformat
import pytest
from bs4 import BeautifulSoup

from books import ROOT, build, code, image, run, text, write_book
from brics_site import settings

CLAIM = "The window is shorter than the sample"
CHAPTER = [
    text("# Home"),
    code("from pathlib import Path\nfrom brics_lib.notebook import claim, needs"),
    code("window = 80  # try 60", tags=["parameters"]),
    code(
        f"with claim({CLAIM!r}):\n    needs(months := Path('months').read_text())\n"
        "    assert window < int(months)",
        tags=["remove-input"],
    ),
    code("print('the end')"),
]


def refresh(folder):
    return run(ROOT / "scripts/refresh.py", "index.ipynb", folder=folder)


def nbval(folder):
    return run("-m", "pytest", "--nbval", "--nbval-current-env", "index.ipynb", folder=folder)


def edit(folder, change):
    notebook = nbformat.read(folder / "index.ipynb", 4)
    change(notebook)
    nbformat.write(notebook, folder / "index.ipynb")


def article(folder, page="index"):
    html = (folder / f"_build/html/{page}.html").read_text(encoding="utf-8")
    return BeautifulSoup(html, "html.parser").article


@pytest.fixture(scope="module")
def refreshed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("refreshed")
    write_book(folder, {"index.ipynb": CHAPTER})
    (folder / "months").write_text("100")
    assert (result := refresh(folder)).returncode == 0, result.stdout
    return folder


@pytest.fixture
def book(refreshed, tmp_path):
    return shutil.copytree(refreshed, tmp_path / "book")


@pytest.fixture(params=["50", pytest.param("", marks=pytest.mark.slow)], ids=["failed", "skipped"])
def broken(book, request):
    """New data have overturned the claim, or lack what it is about."""
    (book / "months").write_text(request.param)
    return book


def test_a_claim_that_holds_passes_and_leaves_no_trace(book):
    assert build(book).returncode == nbval(book).returncode == 0
    assert len(article(book).select("div.cell")) == 3
    assert CLAIM not in article(book).text and settings.RECORD not in str(article(book))


def test_at_the_books_settings_it_fails_the_build_by_name(broken):
    edit(broken, lambda notebook: notebook.cells[2].update(source="# Another comment\nwindow=80"))
    result = build(broken)
    assert result.returncode != 0
    assert f'index.ipynb: ERROR: cell 4: the claim "{CLAIM}" fails' in result.stdout


def test_at_the_books_settings_it_fails_nbval(broken):
    result = nbval(broken)
    assert result.returncode == 1 and "1 failed, 3 passed" in result.stdout


def test_its_note_is_never_stored(broken):
    before = (broken / "index.ipynb").read_bytes()
    result = refresh(broken)
    assert result.returncode == 1 and CLAIM in result.stdout
    assert (broken / "index.ipynb").read_bytes() == before


def test_at_changed_settings_the_page_shows_the_note_and_runs_on(book):
    edit(book, lambda notebook: notebook.cells[2].update(source="window = 120"))
    assert (result := build(book)).returncode == 0, result.stdout
    assert CLAIM in article(book).blockquote.text
    assert article(book).select(".cell_output")[-1].text.strip() == "the end"


def test_without_a_record_any_settings_are_the_books(book):
    notebook = nbformat.read(book / "index.ipynb", 4)
    notebook.cells[2].source = "window = 120"
    assert settings.changed(notebook)
    del notebook.metadata[settings.RECORD]
    assert not settings.changed(notebook)


def test_a_readers_copy_builds_in_spite_of_claims_and_warnings(tmp_path):
    home = [
        *CHAPTER,
        text("[Gone](chapters/gone.ipynb)"),
        image(alt=""),
        code("import warnings\nwarnings.warn('x')"),
    ]
    reference = "# Reference\n\n<!-- interface: rolling withdrawn -->"
    write_book(tmp_path, {"index.ipynb": home, "chapters/api.md": reference})
    (tmp_path / "months").write_text("50")
    result = build(tmp_path, BRICS_READERS_COPY="1")
    assert result.returncode == 0, result.stdout
    for warning in (CLAIM, "gone.ipynb", "needs mystnb.image.alt", "wrote to stderr", "the same modules"):
        assert warning in result.stdout
    assert CLAIM in article(tmp_path).blockquote.text
    assert article(tmp_path, "chapters/api").find(id="brics_lib.rolling_test")


def test_a_cell_that_raises_stops_even_a_readers_copy_and_the_other_notebooks(tmp_path):
    slow = [text("# Slow"), code("import time\ntime.sleep(300)"), code("open('finished', 'w').close()")]
    write_book(tmp_path, {"a.ipynb": [text("# Home"), code("1 / 0")], "b.ipynb": slow})
    result = build(tmp_path, BRICS_READERS_COPY="1")
    assert result.returncode != 0
    assert "a.ipynb: cell 2 raised ZeroDivisionError: division by zero" in result.stdout
    assert not (tmp_path / "finished").exists()
