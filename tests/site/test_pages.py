"""The built book, opened from disk in a browser."""

import re
from urllib.parse import urlencode
from zipfile import ZipFile

import nbformat
import pytest
import yaml
from bs4 import BeautifulSoup
from PIL import Image
from playwright.sync_api import expect

import brics_lib as bl
from books import ROOT
from page_checks import PHONE, local_path, page_problems, visit

TOC = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
PAGES = [TOC["root"], *(chapter["file"] for part in TOC["parts"] for chapter in part["chapters"])]
NOTEBOOKS = [name for name in PAGES if (ROOT / f"{name}.ipynb").exists()]
EXPLORER = "chapters/11_are_the_spells_real.html"


@pytest.mark.parametrize("name", [*PAGES, "search"])
def test_page_is_sound(browser, site, name):
    assert page_problems(browser, site / f"{name}.html", site) == []


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_every_exercise_has_its_solution_on_the_page(site, name):
    typed = (ROOT / f"{name}.ipynb").read_text(encoding="utf-8").count("### Exercise ")
    html = (site / f"{name}.html").read_text(encoding="utf-8")
    assert html.count('class="exercise admonition"') == html.count('class="solution dropdown') == typed


def linked(site, name, address):
    return (site / name).parent / address


def parsed(site, name):
    return BeautifulSoup((site / f"{name}.html").read_text(encoding="utf-8"), "html.parser")


def test_a_notebook_can_be_saved(browser, site):
    with visit(browser, site / "index.html") as (page, _):
        with page.expect_download() as download:
            page.locator("a.download-notebook").click()
        assert download.value.suggested_filename == "index.ipynb"
        assert nbformat.read(download.value.path(), 4) == nbformat.read(site / "_sources/index.ipynb", 4)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_download_is_the_plain_notebook_with_a_first_cell(site, name):
    link = parsed(site, name).select_one("a.download-notebook")
    first, *cells = nbformat.read(linked(site, name, link["href"]), 4).cells
    assert "get_library(" in first.source

    def words(cell):  # links are redirected
        return re.sub(r"\[([^][]+)\]\([^)\s]+\)", r"\1", cell.source)

    assert list(map(words, cells)) == list(map(words, nbformat.read(ROOT / f"{name}.ipynb", 4).cells))


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_every_figure_is_sharp_and_has_a_version_for_phones(site, name):
    for image in parsed(site, name).select(".cell_output img"):
        addresses = image["src"], image.find_parent("picture").source["srcset"]
        with (
            Image.open(linked(site, name, addresses[0])) as wide,
            Image.open(linked(site, name, addresses[1])) as narrow,
        ):
            assert wide.width >= 2 * 800 > narrow.width >= 2 * PHONE["width"]


@pytest.mark.parametrize("name", ["index", "chapters/instructors", "chapters/running"])
def test_course_pack_can_be_saved(browser, site, name):
    with visit(browser, site / f"{name}.html") as (page, _):
        with page.expect_download() as download:
            page.locator("article a[href$='course-pack.zip']").first.click()
        with ZipFile(download.value.path()) as pack:
            assert {f"course-pack/{name}.ipynb" for name in NOTEBOOKS} < set(pack.namelist())


def test_search_finds_a_chapter(browser, site):
    with visit(browser, site / "index.html") as (page, problems):
        page.locator(".search-button-field:visible").first.click()
        page.keyboard.type("Kalman")
        page.keyboard.press("Enter")
        page.wait_for_url("**/search.html?q=Kalman")
        expect(page.locator("#search-results")).to_contain_text("Search finished")
        page.locator("#search-results a[href*='08_kalman_filter']").first.click()
        page.wait_for_load_state()
        assert local_path(page.url).name == "08_kalman_filter.html"
    assert problems == []


def test_search_puts_what_was_asked_for_first(browser, site):
    firsts = {
        "Exercise 4.1": r"04_rolling_tests\.html#exercise-4-1$",
        "equation (6.1)": r"06_results\.html#equation-6-1$",
        "Chapter 11": r"11_are_the_spells_real\.html$",
        "stale prices": r"/\d\d_",
        "scan_test": r"api\.html#brics_lib\.scan_test$",
        "glossary": r"glossary\.html$",
    }
    with visit(browser, site / "search.html") as (page, problems):
        for query, first in firsts.items():
            page.goto(f"{(site / 'search.html').as_uri()}?{urlencode({'q': query})}")
            expect(page.locator("#search-results li a").first).to_have_attribute("href", re.compile(first))
    assert problems == []


def test_the_papers_tables_show_every_market_on_a_phone(browser, site):
    with visit(browser, site / "chapters/06_results.html", viewport=PHONE) as (page, _):
        for name in ("Table 3", "Table 4"):
            table = page.locator(".brics-table", has_text=f"The paper's {name} and ours")
            assert table.evaluate("(box) => box.scrollWidth - box.clientWidth") <= 2
            last = table.locator("thead th").last
            assert last.inner_text() == "South Africa" and last.is_visible()


def test_menu_opens_on_a_phone(browser, site):
    with visit(browser, site / "index.html", viewport=PHONE) as (page, _):
        link = page.locator(".bd-sidenav a", has_text="Bibliography")
        expect(link).to_be_hidden()
        page.locator(".primary-toggle:visible").click()
        link.click()
        page.wait_for_url("**/bibliography.html")


def test_reference_covers_the_public_names(site):
    html = (site / "chapters/api.html").read_text(encoding="utf-8")
    assert [name for name in bl.__all__ if f'id="brics_lib.{name}"' not in html] == []


@pytest.mark.parametrize(("market", "window"), [("brazil", 36), ("india", 80), ("china", 120)])
def test_explorer_shows_what_the_library_computes(browser, site, market, window):
    rejected = bl.rolling_test(bl.load_returns(market), window=window)["pvalue"] < 0.05
    spells = int((rejected & ~rejected.shift(fill_value=False)).sum())
    with visit(browser, site / EXPLORER, viewport=PHONE) as (page, problems):
        figure = page.locator(".window-explorer")
        figure.get_by_role("combobox").select_option(label=bl.MARKETS[market].name)
        figure.get_by_role("slider").fill(str(window))
        expect(figure.locator("output")).to_contain_text(
            f"{bl.MARKETS[market].name}, {window}-month windows: {rejected.sum()} of {len(rejected)} rejected"
        )
        expect(figure.locator(".explorer-key")).to_contain_text("Pointwise 1% bounds Simultaneous 5% band")
        zero = float(figure.locator("line.axis").first.get_attribute("y1"))
        bound, band = (
            zero - float(figure.locator(f"line.{kind}").first.get_attribute("y1"))
            for kind in ("bound", "band")
        )
        scan = bl.scan_test(bl.load_returns(market), window)
        assert band / bound == pytest.approx(scan.band / (2.576 / window**0.5), rel=0.005)
        expect(figure.locator("rect.spell")).to_have_count(spells)
        expect(figure.locator("img")).to_be_hidden()
    assert problems == []


def test_explorer_falls_back_to_its_figure_without_scripts(browser, site):
    with visit(browser, site / EXPLORER, java_script_enabled=False) as (page, _):
        assert page.locator(".window-explorer img").is_visible()
        assert "Figure 11." in page.locator(".window-explorer figcaption").inner_text()
