import pytest

from tests.calculations.stores import add_ogive, add_surveys, run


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
