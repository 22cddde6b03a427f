import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from books import ROOT, why_unusable

BROWSERS = ["chromium", "chromium-browser", "google-chrome"]


def unavailable(reason):
    """Skip the test, except in continuous integration, where it has to run."""
    if os.environ.get("CI", "").lower() == "true":
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)


@pytest.fixture(scope="module")
def browser():
    names = [os.environ["BRICS_CHROMIUM"]] if os.environ.get("BRICS_CHROMIUM") else BROWSERS
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        unavailable(
            f"no browser found as {' or '.join(names)}: install Chromium, or set BRICS_CHROMIUM to it"
        )
    expect.set_options(timeout=30_000)  # a busy machine is slow, and a check that holds does not wait
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-quic"])


@pytest.fixture(scope="module")
def site():
    """The folder of the built book, if it was built from the present sources."""
    if reason := why_unusable(ROOT):
        unavailable(f"{reason}: run `make book` first")
    return ROOT / "_build" / "html"
