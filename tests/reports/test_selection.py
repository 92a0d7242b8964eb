"""The stocks' pages, and a report that is narrowed to some species, stocks, years or calculations."""

import re

import pytest

from pilchard.database.errors import PilchardError
from pilchard.reports.selection import parse_years
from pilchard.reports.subjects import CHAPTERS
from pilchard.reports.wording import degrees
from tests.calculations.stores import ANCHOVY, SARDINE, add_ogive, add_surveys, run
from tests.reports.pages import part, words
from tests.support import insert


def stocks(page):
    return [words(name) for name in re.findall(r'id="stock-\d+">\s*<h3>(.*?)</h3>', page, re.DOTALL)]


def test_each_option_narrows_the_stocks_pages_and_the_sections(db, pilchard, tmp_path):
    add_surveys(db, [2019, 2020])
    add_ogive(db, 15, survey="Nov-2019")
    add_ogive(db, 17)
    add_ogive(db, 19, sample="S1")
    add_ogive(db, 11, species=ANCHOVY)
    run(db, "l50", "sardine", by=["stock", "year"], resamples=0)
    run(db, "l50", "anchovy", species=ANCHOVY, by=["stock", "year"], resamples=0)

    def report(*options, exit_code=0):
        done = pilchard("report", "--out", tmp_path / "r.html", *options, exit_code=exit_code)
        return done.stderr if exit_code else (tmp_path / "r.html").read_text(encoding="utf-8")

    everything = report("--brief")
    assert stocks(everything) == [f"{ANCHOVY} · west", f"{SARDINE} · south", f"{SARDINE} · west"]
    assert "<article" not in everything
    assert stocks(report("--brief", "--species", ANCHOVY.lower())) == [f"{ANCHOVY} · west"]
    assert stocks(report("--brief", "--calculation", "anchovy")) == [f"{ANCHOVY} · west"]
    assert stocks(report("--brief", "--stock", "south")) == [f"{SARDINE} · south"]
    earlier = words(report("--years", "-2019"))
    assert "2019 15.00" in earlier and "17.00" not in earlier and ANCHOVY not in earlier
    assert "Choose from: south, west" in report("--stock", "east", exit_code=1)
    assert "There are no results for 1990" in report("--years", "1990", exit_code=1)


def test_survey_biomass_is_the_latest_loaded_and_a_missing_stratum_is_not_summed_over(db, report):
    add_surveys(db, [2005, 2022, 2023])
    surveys = ["Nov-2005", "Nov-2005", "Nov-2022", "Nov-2022", "Nov-2023"]
    strata, tonnes = ["W1", "W2", "W1", "W2", "W1"], [10, 20, 1000, 2000, 7]
    insert(db, "obs.survey_biomass", survey=surveys, stratum=strata, species=SARDINE, biomass_t=tonnes)
    shown = words(part(report(), "summary"))
    assert "No value for 2023: the survey has no biomass for stratum W2 2022 3,000" in shown


def test_a_method_with_no_figure_of_its_own_gets_its_table(two_years, report, monkeypatch):
    monkeypatch.setitem(CHAPTERS, "Maturity, condition and parasites", [])
    section = words(part(report(), "run-1"))
    assert "FROM derived.l50" in section and "17.00" in section and "no results" not in section


def test_spans_of_years():
    spans = ["2010-2020", "2010-", "-2020", "2020"]
    assert list(map(parse_years, spans)) == [(2010, 2020), (2010, 9999), (0, 2020), (2020, 2020)]
    for wrong in ("2020-2010", "last year", "-", "20102020"):
        with pytest.raises(PilchardError):
            parse_years(wrong)


def test_positions_name_their_hemisphere():
    assert [degrees(value, "latitude", "g") for value in (-33, 0, 36.5)] == ["33°S", "0°", "36.5°N"]
    assert [degrees(value, "longitude", "g") for value in (-6, 180, 190)] == ["6°W", "180°", "170°W"]


def test_a_fitted_mortality_is_not_labelled_as_given(demo):
    page = (demo.folder / "report.html").read_text(encoding="utf-8")
    given = re.findall(r"Given(?:, not estimated)?: ([\w, ]+)", words(page))
    assert given and not any("z_per_day" in names for names in given)
