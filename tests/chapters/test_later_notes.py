"""What Chapters 10 to 13 tell a reader who changes their settings."""

import ast

import nbformat
import pytest

from brics_site.kernels import NotebookError
from trials import MOST_NOTES_FOR_ONE_MARKET, as_text, chapter, checked_notes, outputs, run_chapter

ROUGH = {"draws": 9, "few_draws": 9, "window_draws": 9, "samples": 20, "trials": 4}


def shown(notebook):
    return "\n".join(map(as_text, outputs(notebook)))


@pytest.mark.parametrize("number", ["10", "11", "12", "13"])
def test_code_that_is_shown_uses_no_name_that_only_a_hidden_cell_defines(number):
    seen, hidden = set(), set()
    for cell in nbformat.read(chapter(number), 4).cells:
        nodes = list(ast.walk(ast.parse(cell.source))) if cell.cell_type == "code" else []
        names = [node for node in nodes if isinstance(node, ast.Name)]
        made = {node.id for node in names if isinstance(node.ctx, ast.Store)}
        made |= {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
        local = {node.arg for node in nodes if isinstance(node, ast.arg)}
        if {"hide-input", "remove-input"} & set(cell.metadata.get("tags", [])):
            hidden |= made
        else:
            seen |= made
            assert {node.id for node in names} & hidden - seen - local == set(), cell.source


@pytest.mark.slow
@pytest.mark.parametrize(("number", "market"), [("10", "south_africa"), ("12", "india"), ("13", "china")])
def test_one_market_gets_only_the_line_on_skipped_claims(number, market):
    (note,) = checked_notes(run_chapter(number, markets=[market]), MOST_NOTES_FOR_ONE_MARKET)
    assert "are skipped" in note


@pytest.mark.slow
@pytest.mark.parametrize("number", ["10", "11", "12", "13"])
def test_a_market_without_brackets_is_told_to_be_a_list(number):
    with pytest.raises(NotebookError, match="write a list"):
        run_chapter(number, markets="india")


@pytest.mark.slow
def test_a_wrong_first_variance_is_given_with_the_misses_that_it_leaves():
    notes = "\n".join(checked_notes(run_chapter("10", first_variance=0.2)))
    assert "−0.44 for Brazil" in notes
    assert "falls into line" not in notes  # which China still does


@pytest.mark.slow
def test_too_few_draws_are_named_and_a_removed_market_is_not():
    notebook = run_chapter("11", markets=["india"], start="2005", **ROUGH)
    notes = "\n".join(checked_notes(notebook))
    assert "“No market crosses its band” cannot be judged from 9 draws" in notes
    assert "9 draws in `few_draws`" in notes
    assert "for Russia" not in notes
    assert "Fisher" not in shown(notebook)


@pytest.mark.slow
def test_a_short_window_is_not_split_into_years_that_it_lacks():
    notebook = run_chapter("12", window=24)
    assert len(checked_notes(notebook)) > 1
    assert "The parts add up to 0.20. That of 2020 is 0.08." in shown(notebook)


@pytest.mark.slow
def test_a_sample_with_no_new_months_has_no_forecasts():
    notebook = run_chapter("12", end=None)
    assert not [note for note in checked_notes(notebook) if "the forecasts" in note]
    assert "no such forecasts" in shown(notebook)
