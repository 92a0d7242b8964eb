"""The rules that every view in the schema analysis keeps."""

import re
from importlib.util import find_spec
from pathlib import Path

import pytest

from pilchard.database.catalogue import analysis_views
from tests.analysis.traps import EXCLUDED_HAUL, EXCLUDED_TOW, INVALID_HAUL
from tests.calculations.stores import add_fish, add_ogive, add_surveys, run
from tests.support import fetch, insert

PARTS = ("stock", "series", "survey", "sex", "stratum", "quarter", "area", "category")


@pytest.fixture(scope="module")
def views(tried):
    return {
        view.name: (view.key, tried.sql(f"SELECT * FROM {view.name}"))
        for view in analysis_views(tried.connection)
    }


def test_there_are_few_views_and_each_is_explained(tried, views):
    stored = fetch(
        tried.connection, "SELECT 'analysis.' || viewname FROM pg_views WHERE schemaname = 'analysis'"
    )
    assert {name for (name,) in stored} == set(views) and len(views) <= 25
    uncommented = """SELECT relname, attname FROM pg_class c JOIN pg_attribute ON attrelid = c.oid
                     WHERE relnamespace = 'analysis'::regnamespace AND col_description(c.oid, attnum) IS NULL"""
    assert fetch(tried.connection, uncommented) == []
    manual = (Path(__file__).parents[2] / "docs/reference/analysis.md").read_text(encoding="utf-8")
    for name, (key, _) in views.items():
        assert f"| `{name.removeprefix('analysis.')}` | {', '.join(key)} |" in manual
    for indicator in set(views["analysis.indicators"][1]["indicator"]):
        assert f"`{re.sub('(?<=^quota_used_).*', '', indicator)}`" in manual


def test_each_view_has_one_row_for_each_key_and_no_null_in_it(views):
    for name, (key, rows) in views.items():
        assert len(rows) or ("assessment" in name and not find_spec("jax")), name
        assert rows[key].notna().all(axis=None) and not rows.duplicated(key).any(), name


def test_no_row_is_a_total_of_other_rows(views):
    for name, (key, rows) in views.items():
        for part in set(PARTS) & set(key):
            others = [column for column in key if column != part]
            totals, parts = rows[rows[part] == "all"], rows[rows[part] != "all"]
            assert totals[others].merge(parts[others]).empty, (name, part)


def test_results_are_official_and_observations_are_in_use(tried, views):
    states = tried.sql("SELECT calculation, is_official FROM audit.calculation_states")
    trials = set(states.loc[~states["is_official"], "calculation"])
    assert {"tried-both-sexes", "tried-weights", "tried-lc"} <= trials
    for name, (key, rows) in views.items():
        if "calculation" in rows:
            assert {"run_id", "is_stale"} <= set(rows) and trials.isdisjoint(rows["calculation"]), name
        elif "survey" in key:
            assert {"series", "year"} <= set(rows), name
        if "sample" in key:
            assert {EXCLUDED_HAUL, INVALID_HAUL}.isdisjoint(rows.loc[rows["year"] == 2009, "sample"]), name
        if "tow" in key:
            assert EXCLUDED_TOW not in set(rows["tow"])


def test_fish_with_no_age_keep_their_row(views):
    at_age, at_length = views["analysis.survey_at_age"][1], views["analysis.survey_lengths"][1]
    assert "unknown" in set(at_age["age_class"]) and "3+" in set(
        views["analysis.age_length_key"][1]["age_class"]
    )
    same = at_length.merge(at_age[["species", "series", "year"]].drop_duplicates())
    assert at_age["number"].sum() == pytest.approx(same["number"].sum())


def test_unknown_is_not_all_and_a_pooled_result_stands_at_its_last_year(db):
    add_surveys(db, (2019, 2020, 2021))
    for year in (2019, 2020):
        add_ogive(db, survey=f"Nov-{year}", sample="X")
    add_fish(db, survey="Nov-2021", sample="X", length_cm=12)
    run(db, "l50", by=["stock"], resamples=0)
    for view in ("l50", "indicators"):
        found = fetch(db, f"SELECT stock, series, survey, sex, first_year, year FROM analysis.{view}")
        assert found == [("unknown", "all", "all", "F", 2019, 2020)]


def test_a_published_figure_passes_through_each_state(db, pilchard):
    def state():
        return fetch(db, "SELECT state, is_stale, round(change::numeric, 6) FROM analysis.published_changes")

    add_surveys(db, (2020, 2021))
    add_ogive(db, 15)
    run(db, "l50", by=[], resamples=0)
    pilchard("publish", "l50", "--citation", "Paper")
    assert state() == [("unchanged", False, 0)]
    add_ogive(db, 15, survey="Nov-2021")
    assert state() == [("awaiting refresh", True, 0)]
    pilchard("refresh")
    assert state() == [("confirmed", False, 0)]
    db.execute("UPDATE obs.fish SET length_cm = length_cm + 1")
    pilchard("refresh")
    assert state() == [("changed", False, 1)]
    pilchard("retire", "l50", "--reason", "Old")
    assert state() == [("withdrawn", True, None)]


def test_a_tow_with_no_eggs_is_zero_and_one_with_an_unknown_count_is_not(db):
    add_surveys(db)
    tows = {"survey": "Nov-2020", "time": "2020-11-01", "latitude": -34, "longitude": 18}
    insert(db, "obs.tows", tow=list("abcd"), depth_m=50, volume_m3=10, **tows)
    eggs = {"tow": list("aabc"), "count": [1, 2, None, 4], "excluded": [None, None, None, "Lost"]}
    insert(
        db,
        "obs.eggs",
        survey="Nov-2020",
        species="Sardinops sagax",
        stage=list("1211"),
        raising_factor=2,
        **eggs,
    )
    found = fetch(db, "SELECT tow, eggs_per_m2 FROM analysis.egg_tows ORDER BY tow")
    assert found == [("a", 30), ("b", None), ("c", None), ("d", 0)]
