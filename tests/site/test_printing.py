"""A notebook exported as HTML, as a student hands it in."""

import pandas as pd
import pytest
from nbconvert import HTMLExporter
from nbformat.v4 import new_notebook, new_output

from books import code
from brics_lib.display.printing import printable
from brics_lib.display.tables import table
from page_checks import visit

A4 = {"width": 680, "height": 1000}  # between margins of 15 mm
CUT = """() => [...document.querySelectorAll("td, pre span")]
    .filter((part) => part.getBoundingClientRect().right > innerWidth).length"""


def shown(source, result):
    cell = code(source)
    cell.outputs = [new_output("display_data", {"text/html": result._repr_html_()})]
    return cell


@pytest.mark.parametrize("asked", [True, False])
def test_printable_keeps_long_lines_and_wide_tables_on_the_page(browser, tmp_path, asked):
    cells = [shown("x = " + " + ".join(["1"] * 60), table(pd.DataFrame([[1234.5678] * 14])))]
    cells += [shown("printable()", printable())] * asked
    path = tmp_path / "work.html"
    path.write_text(HTMLExporter().from_notebook_node(new_notebook(cells=cells))[0], encoding="utf-8")
    with visit(browser, path, viewport=A4) as (page, _):  # which never reaches MathJax's site
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        page.emulate_media(media="print")
        assert (page.evaluate(CUT) == 0) == asked
        assert page.get_by_text("The mathematics is not typeset").count() == asked
