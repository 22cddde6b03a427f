"""The replication's results against plain arithmetic on the files, and its chapters with other settings."""

import csv
import re
from collections import defaultdict
from statistics import fmean, pstdev

import nbformat
import pytest

from brics_lib.locations import DATA
from trials import MOST_NOTES_FOR_ONE_MARKET, as_text, chapter, checked_notes, outputs, run_chapter


def rows(name):
    with (DATA / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def text_of(notebook):
    return "\n".join(map(as_text, outputs(notebook))).replace("−", "-")


def stored(number):
    return text_of(nbformat.read(chapter(number), 4))


def mean_difference(file, one, other, without=None):
    """The new indices' mean β in one span of years less another, with its jackknife error, as printed."""
    indices = {row["series"] for row in rows("world_series.csv") if row["kind"] == "index"}
    sums = defaultdict(float)
    for row in rows(file):
        for name in ("xx", "xy"):
            sums[row["series"], int(row.get("year") or row["month"][:4]), name] += float(row[name])

    def statistic(years):
        def beta(key, span):
            xy, xx = (sum(sums[key, year, name] for year in years & {*span}) for name in ("xy", "xx"))
            return xy / xx

        return fmean(beta(key, one) - beta(key, other) for key in indices)

    years = {*range(1995, 2021)} - {without}
    error = (len(years) - 1) ** 0.5 * pstdev(statistic(years - {year}) for year in years)
    return f"{statistic(years):.3f} ({error:.3f})"


EARLY, MIDDLE, LATE = range(1995, 2003), range(2003, 2012), range(2012, 2021)


@pytest.mark.parametrize(
    ("number", "arguments"),
    [
        (1, ("world_sums.csv", EARLY, LATE)),
        (10, ("world_monthly_sums.csv", EARLY, LATE)),
        (12, ("world_monthly_sums.csv", MIDDLE, LATE, 2008)),
    ],
)
def test_the_table_of_predictions_agrees_with_plain_arithmetic(number, arguments):
    (row,) = re.findall(rf"^{number}\. .*(?:holds|fails)$", stored("16"), re.MULTILINE)
    assert mean_difference(*arguments) in row


def test_the_report_gives_the_verdicts_and_estimates_of_the_chapters():
    chapters, report = stored("16") + "\n" + stored("17"), stored("18")
    verdicts = {int(n): word for n, word in re.findall(r"^(\d+)\. .*(holds|fails)$", chapters, re.MULTILINE)}
    assert sorted(verdicts) == list(range(1, 13))
    listed = re.search(r"numbers (.*?) fail", report)[1]
    assert [int(n) for n in re.findall(r"\d+", listed)] == [n for n in verdicts if verdicts[n] == "fails"]
    estimates = re.findall(r"\d\.\d{3} \(\d\.\d{3}\)", report)
    assert len(estimates) >= 5 and [shown for shown in estimates if shown not in chapters] == []


@pytest.mark.slow
def test_a_verdict_follows_its_criterion_and_a_departure_from_the_plan_is_named():
    notebook = run_chapter("16", left_out=["ukraine"], draws=199)
    assert re.search(r"^4\. .*holds$", text_of(notebook), re.MULTILINE)
    assert "NOT as planned" in text_of(notebook)
    assert any("The verdict on 4" in note for note in checked_notes(notebook))


@pytest.mark.slow
def test_a_later_start_heads_no_column_with_an_earlier_year():
    notebook = run_chapter("15", start="2002-12", samples=5)
    assert "From 2003" in text_of(notebook) and "From 1998" not in text_of(notebook)
    assert not any("1995–97" in note for note in checked_notes(notebook))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("number", "changes", "words"),
    [
        ("01", {"spell_beta": 0.9}, "their correlation is"),
        ("07", {"draws": 99}, "too few"),
        ("17", {"last_year": 2020, "spread": 0.2}, "28 of 29"),
    ],
)
def test_a_note_says_what_the_run_found(number, changes, words):
    assert any(words in note for note in checked_notes(run_chapter(number, **changes)))


@pytest.mark.slow
def test_one_market_gets_few_notes():
    assert checked_notes(run_chapter("07", markets=["india"]), MOST_NOTES_FOR_ONE_MARKET)
