"""The report of databases that are empty, partly filled, stale, failed or partly hidden."""

import subprocess
import sys
import uuid

import pandas as pd
import pytest

from pilchard.database.admin import roles
from pilchard.database.connection import Database
from pilchard.reports import quality
from pilchard.reports.figures import Drawing
from pilchard.reports.page import write_report
from pilchard.reports.subjects.reference_points import against_points
from pilchard.reports.summary import trend
from pilchard.reports.wording import number
from tests.calculations.stores import SARDINE, add_fish, add_ogive, add_surveys, run
from tests.reports.pages import figures, part, queries, words
from tests.support import fetch, insert

AWKWARD = "_<b>$x^$ 'a' \"b\" \\ %s & 鰯"


def test_an_empty_database_says_what_to_do(report):
    page = report()
    assert "No calculations are stored yet" in words(page)
    assert figures(page) == [] and 'class="notice' not in page


def test_the_latest_value_is_given_with_the_one_before(two_years, report):
    page = report()
    assert "2020 17.00" in words(part(page, "summary"))
    assert "too few years 15.00 in 2019" in words(part(page, "summary"))
    assert [name for name, _ in figures(page)] == ["l50", "ogives", "sampling-coverage"]
    assert 'class="notice' not in page and 'class="mark' not in page


def test_a_latest_year_with_no_estimate_is_not_passed_over_in_silence(db, report):
    add_surveys(db, [2019, 2020])
    add_ogive(db, 15, survey="Nov-2019")
    add_fish(db, length_cm=[18, 19], maturity_stage=1, count=50)
    add_fish(db, length_cm=[18], maturity_stage="?", count=7)
    run(db, "l50", resamples=50)
    [(status,)] = fetch(db, "SELECT status FROM derived.l50 WHERE year = 2020")
    page = report()
    assert f"No value for 2020: {status} 2019 15.00" in words(part(page, "summary"))
    assert f"l50 {status} 1" in words(part(page, "quality"))
    assert "l50 fish maturity unknown 7" in words(part(page, "quality"))


def test_pooled_years_and_groups_with_no_estimate_at_all(db, report):
    add_surveys(db)
    add_ogive(db, 15)
    add_fish(db, sample="S1", length_cm=[18, 19], maturity_stage=1, count=50)
    run(db, "l50", by=["stock"], resamples=50)
    opening = words(part(report(), "summary"))
    assert (
        "no estimate" in opening.partition("· west")[0] and "pooled 15.00" in opening.partition("· west")[2]
    )


def test_seventy_years_have_all_their_rows_and_the_latest_ogives(db, report):
    add_surveys(db, range(1951, 2021))
    for year in range(1951, 2021):
        add_ogive(db, 10 + (year - 1950) / 10, survey=f"Nov-{year}")
    run(db, "l50", resamples=20)
    page = report()
    assert "2020 17.00" in words(part(page, "summary")) and "rising" in words(part(page, "summary"))
    assert "The first 10 of 70 rows" in words(page) and "1951 80 40 10.10" in words(page)
    assert "Maturity ogives: Nov, females, 2015 to 2020" in dict(figures(page))["ogives"]


def test_stale_results_are_marked_everywhere(two_years, db, report):
    db.execute("UPDATE obs.fish SET excluded = 'misread' WHERE fish = '0'")
    page = report()
    assert "Stale results." in words(page) and "HOLDS STALE RESULTS" in page
    assert "L50 (cm) Stale" in words(part(page, "summary"))
    assert "Since this run, obs.fish changed" in words(part(page, "run-1"))
    assert ["STALE" in labels for _, labels in figures(part(page, "run-1"))] == [True, True]
    assert "obs.fish misread 1" in words(part(page, "quality"))


def test_failed_runs_are_shown_with_their_reasons(two_years, db, pilchard, report):
    for name in ("l50", "never"):
        pilchard("calc", "l50", "--name", name, "-p", f"species={SARDINE}", "-p", "series=none", exit_code=1)
    errors = dict(fetch(db, "SELECT calculation, error FROM audit.calculation_states"))
    page = report()
    assert "The last run of 2 calculations failed" in words(page)
    assert f"{errors['l50']} What follows is from the last good run." in words(part(page, "run-1"))
    assert f"{errors['never']} There are no results." in words(part(page, "run-3"))


def test_users_text_stays_text(db, report):
    add_surveys(db, series=AWKWARD)
    add_ogive(db, survey=f"{AWKWARD}-2020")
    run(db, "l50", AWKWARD, resamples=20)
    page = report()
    assert "<b>$x" not in page and AWKWARD in words(part(page, "summary"))
    (query,) = queries(part(page, "run-1"))
    assert [row[1] for row in fetch(db, query)] == [AWKWARD]
    labels = dict(figures(page))["l50"]
    assert AWKWARD in labels and f"{SARDINE}. Calculation {AWKWARD}, run 1" in labels


def test_a_part_that_fails_loses_nothing_else_and_is_announced(two_years, pilchard, tmp_path, monkeypatch):
    def render(drawing, form, draw=Drawing.render):
        return drawing.run.frame("SELECT 1 / 0") if drawing.chart.name == "l50" else draw(drawing, form)

    monkeypatch.setattr(Drawing, "render", render)
    monkeypatch.delenv("PILCHARD_DEBUG", raising=False)
    result = pilchard("report", "--out", tmp_path / "r.html", exit_code=1)
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "l50: the figure l50 females is missing" in result.stderr
    assert "This report is incomplete" in words(page) and "division by zero" in part(page, "run-1")
    assert [name for name, _ in figures(page)] == ["ogives", "sampling-coverage"]


def test_it_reads_one_snapshot_and_writes_nothing(two_years, db, url, tmp_path, monkeypatch):
    def change_meanwhile(hidden, real=quality.queries):
        db.execute("UPDATE obs.fish SET excluded = 'too late for the report'")
        assert fetch(reader, "SELECT current_setting('transaction_read_only')") == [("on",)]
        return real(hidden)

    monkeypatch.setattr(quality, "queries", change_meanwhile)
    with Database(url).connect() as reader:
        assert write_report(reader, tmp_path / "r.html") == []
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert fetch(db, "SELECT DISTINCT is_stale FROM derived.l50") == [(True,)]
    assert "too late" not in page and "mark stale" not in page


def test_an_analyst_is_told_what_is_withheld(db, pilchard, tmp_path):
    file = tmp_path / "secret-vessel.csv"
    file.write_text(f"landing,species,date,tonnes,vessel\nL1,{SARDINE},2020-03-01,12.5,Nemo\n")
    pilchard("load", "landings", file)
    pilchard("calc", "catch-by-set")
    role = f"analyst_{uuid.uuid4().hex[:8]}"
    roles.grant(db, roles.Grant(role, "analyst"))
    try:
        db.execute(f"SET SESSION AUTHORIZATION {role}")
        assert write_report(db, tmp_path / "r.html") == []
    finally:
        db.execute(f"RESET SESSION AUTHORIZATION; DROP OWNED BY {role}; DROP ROLE {role}")
    page = words((tmp_path / "r.html").read_text(encoding="utf-8"))
    assert "This role may not read obs.landings, obs.sets" in page and "1 file withheld" in page
    assert "2020 1 12.50" in page and "secret-vessel" not in page and "Nemo" not in page


def test_reference_points_that_nothing_uses_are_pointed_out(db, report):
    insert(db, "ref.reference_points", species=SARDINE, stock="west", reference_point="limit", biomass_t=1e5)
    assert f"loaded for {SARDINE} · west, but no estimate is compared" in words(report())


def test_only_an_earlier_report_is_replaced_without_force(pilchard, tmp_path):
    path = tmp_path / "notes.html"
    path.write_text("my notes")
    assert "--force" in pilchard("report", "--out", path, exit_code=1).stderr
    assert path.read_text() == "my notes"
    pilchard("report", "--out", path, "--force")
    pilchard("report", "--out", path)
    assert "Could not write" in pilchard("report", "--out", tmp_path / "no" / "r.html", exit_code=1).stderr
    assert [file.name for file in tmp_path.iterdir()] == ["notes.html"]


def test_help_imports_nothing_heavy():
    code = "import sys, pilchard.cli.main; print({'matplotlib', 'pandas', 'jinja2', 'psycopg'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([1, 2, 3], "too few years"),
        ([5, 5.001, 5.002, 5.003], "no change"),
        ([1, 2, 3, 4], "↗ rising"),
        # r = 0.8 gives t = 1.89 on 2 degrees of freedom, and r = −0.9 gives −3.58 on 3, where 3.18 is needed.
        ([1, 3, 2, 4], "no clear trend"),
        ([5, 4, 2, 3, 1], "↘ falling"),
        ([900, 800, *range(10)], "↗ rising"),
    ],
)
def test_trends(values, expected):
    assert trend(pd.Series(range(2000, 2000 + len(values))), pd.Series(values, dtype=float)) == expected


@pytest.mark.parametrize(
    ("biomass_t", "expected", "is_adverse"),
    [
        (50, "at or below limit (1,000 t)", True),
        (2000, "above limit (1,000 t), at or below target (2,000 t)", True),
        (2001, "above target (2,000 t)", False),
    ],
)
def test_standing_against_reference_points(biomass_t, expected, is_adverse):
    points = pd.DataFrame({"reference_point": ["target", "limit"], "biomass_t": [2000.0, 1000.0]})
    verdict = against_points(biomass_t, points, "biomass_t")
    assert (verdict.words, verdict.is_adverse) == (expected, is_adverse)


def test_numbers_are_rounded_for_reading():
    values = [0, 0.12024, -17.1485, 999.97, 306919.1, 8.82988e14, 1.19e-7]
    assert list(map(number, values)) == ["0", "0.120", "−17.15", "1,000", "306,919", "8.83×10¹⁴", "1.19×10⁻⁷"]
