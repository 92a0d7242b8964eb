import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.calculations.stores import add_ogive, add_surveys, run


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        places = ("chromium", "chromium-browser", "google-chrome", playwright.chromium.executable_path)
        if not (found := next(filter(None, map(shutil.which, places)), None)):
            pytest.skip("no Chromium is installed: `playwright install chromium` fetches one")
        opened = playwright.chromium.launch(executable_path=found)
        yield opened
        opened.close()


@pytest.fixture
def two_years(db):
    """The calculation l50, with an L50 of 15 cm in 2019 and of 17 cm in 2020."""
    add_surveys(db, [2019, 2020])
    add_ogive(db, 15, survey="Nov-2019")
    add_ogive(db, 17)
    run(db, "l50", resamples=50)


@pytest.fixture
def report(pilchard, tmp_path):
    """Writes the report, and gives its HTML."""

    def write():
        path = tmp_path / "report.html"
        assert pilchard("report", "--out", path).stdout == f"{path}\n"
        return path.read_text(encoding="utf-8")

    return write
