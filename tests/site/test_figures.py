"""A small book's figures in a browser: the version for phones, and the interactive one."""

import pytest
from playwright.sync_api import expect

import brics_lib as bl
from books import build, code, text, write_book
from page_checks import DESKTOP, PHONE, page_problems, visit

DRAW = "plots.rolling(bl.load_returns(markets[0], start), window)"
CHAPTER = [
    text("# Figures"),
    code("import brics_lib as bl\nfrom brics_lib.notebook import plots"),
    code("window = 130\nstart = '2003'\nmarkets = ['china', 'india']", tags=["parameters"]),
    code(DRAW, mystnb={"image": {"alt": "Two panels"}}),
    text("**Figure 1.1.** Still."),
    code(DRAW, mystnb={"image": {"alt": "Two panels"}}, tags=["window-explorer"]),
    text("**Figure 1.2.** Interactive."),
]


@pytest.fixture(scope="module")
def chapter(tmp_path_factory):
    folder = tmp_path_factory.mktemp("figures")
    write_book(folder, {"index.md": "# Home", "chapters/figures.ipynb": CHAPTER})
    result = build(folder)
    assert result.returncode == 0, result.stdout
    return folder / "_build/html/chapters/figures.html"


def test_the_page_is_sound_and_its_download_carries_no_second_picture(browser, chapter):
    assert page_problems(browser, chapter, chapter.parents[1]) == []
    assert "phone_png" not in (chapter.parents[1] / "_sources/chapters/figures.ipynb").read_text("utf-8")


@pytest.mark.parametrize(("viewport", "stacked"), [(DESKTOP, False), (PHONE, True)])
def test_panels_are_stacked_on_a_phone_and_sharp_everywhere(browser, chapter, viewport, stacked):
    with visit(browser, chapter, viewport=viewport) as (page, _):
        image = page.locator("#figure-1-1 img")
        box = image.bounding_box()
        assert (box["height"] > box["width"]) == stacked
        assert image.evaluate("(image) => image.naturalWidth") >= 2 * box["width"]


def test_the_explorer_says_what_to_do_and_starts_from_the_settings(browser, chapter):
    rejected = bl.rolling_test(bl.load_returns("china", "2003"), 130)["pvalue"] < 0.05
    with visit(browser, chapter) as (page, _):
        figure = page.locator(".window-explorer")
        expect(figure).to_contain_text("drag the window's length")
        expect(figure.locator("option")).to_have_text(["China", "India"])
        expect(figure.locator("output")).to_contain_text(
            f"130-month windows: {rejected.sum()} of {len(rejected)} "
        )
        expect(figure.locator("img")).to_be_hidden()
