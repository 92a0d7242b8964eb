"""Comparing, reproducing, publishing and retiring runs."""

import re

import pytest

from pilchard.calculations.engine.reproduce import reproduce
from pilchard.database.connection import Database
from tests.support import fetch

WHY = ("--reason", "not needed")


@pytest.fixture
def corrected(pilchard, loaded, l50, write_fish):
    """Run 2 follows a correction that adds 1 cm to every fish, and so to the L50."""
    longer = [(length + 1, stage, count) for length, stage, count in loaded]
    pilchard("load", "fish", write_fish(longer), "--replace", "--reason", "board misread")
    pilchard("refresh")


def test_runs_from_before_and_after_a_correction_both_reproduce(db, pilchard, corrected):
    db.execute("UPDATE obs.surveys SET year = 1999; DELETE FROM obs.fish WHERE length_cm > 18")
    db.execute("UPDATE ref.maturity_scales SET mature = NOT mature")
    for run in (1, 2):
        assert f"Run {run} of maturity reproduces" in pilchard("reproduce", run).stdout
    assert fetch(db, "SELECT count(*) FROM audit.runs") == [(2,)]


def test_a_stored_result_that_was_tampered_with_does_not_reproduce(db, pilchard, l50):
    db.execute("UPDATE derived.l50_history SET l50_cm = 16.001")
    assert re.search(r"l50_cm +16.001 +16\b", pilchard("reproduce", 1, exit_code=1).stdout)
    pilchard("reproduce", 1, "--tolerance", "0.001")


def test_every_run_of_the_demo_reproduces(demo):
    with Database(demo.url).connect() as connection:
        query = "SELECT max(run_id) FROM audit.run_states WHERE method <> 'assessment' GROUP BY method"
        for (run_id,) in fetch(connection, query):
            found = reproduce(connection, run_id)
            assert found.matches, found.run["calculation"]
            assert sum(found.rows.values()) > 0


def test_compare_gives_the_change_and_its_cause(pilchard, corrected, l50):
    shown = pilchard("compare", "maturity").stdout
    assert re.search(r"obs.fish +update +6 +4 +fish.csv.*board misread", shown)
    assert re.search(r"l50_cm +16 +17\n", shown)
    assert shown == pilchard("compare", 1, 2).stdout
    l50(resamples=30)
    assert re.search(r"resamples +20 +30", pilchard("compare", 2, 3).stdout)
    assert "the same" in pilchard("compare", 2, 2).stdout
    assert "the first" in pilchard("compare", 1, exit_code=1).stderr


def test_a_published_run_stays_through_refresh_and_retirement(db, pilchard, l50):
    query = pilchard("publish", "maturity", "--citation", "WG/2020/1").stdout
    db.execute("UPDATE obs.fish SET length_cm = length_cm + 1")
    pilchard("refresh")
    pilchard("retire", "maturity", *WHY)
    assert fetch(db, f"SELECT citation, l50_cm, is_stale FROM ({query}) q") == [
        ("WG/2020/1", pytest.approx(16), True)
    ]
    assert "published already" in pilchard("publish", 1, "--citation", "other", exit_code=1).stderr


def test_a_stale_run_is_published_only_by_number(db, pilchard, l50):
    db.execute("UPDATE obs.fish SET weight_g = 30")
    assert "is stale" in pilchard("publish", "maturity", "--citation", "x", exit_code=1).stderr
    assert "Warning: it is stale" in pilchard("publish", 1, "--citation", "x").stderr


def test_a_retired_calculation_leaves_the_views_until_it_is_run_again(db, pilchard, l50):
    pilchard("retire", "maturity", *WHY)
    db.execute("UPDATE obs.fish SET weight_g = 30")
    assert "Nothing is stale" in pilchard("refresh").stderr
    assert fetch(db, "SELECT * FROM derived.l50") == []
    assert re.search(r"1 +maturity +l50 +retired", pilchard("runs").stdout)
    l50()
    assert fetch(db, "SELECT run_id FROM derived.l50") == [(2,)]


def test_retiring_a_run_brings_back_the_one_before_with_its_own_staleness(db, pilchard, corrected):
    assert "run 1 of 'maturity', which is stale" in pilchard("retire", "--run", 2, *WHY).stderr
    assert fetch(db, "SELECT run_id, is_stale FROM derived.l50") == [(1, True)]
    assert "only good run" in pilchard("retire", "--run", 1, *WHY, exit_code=1).stderr
    assert "retired already" in pilchard("retire", "--run", 2, *WHY, exit_code=1).stderr


def test_a_calculation_that_others_rest_on_is_not_retired(db, pilchard, l50):
    db.execute("INSERT INTO ref.strata (stratum, stock) VALUES ('A', 'west')")
    db.execute(
        """INSERT INTO obs.survey_lengths (survey, stratum, species, length_cm, class_width_cm, number)
           VALUES ('S', 'A', 'Sardinops sagax', 17, 1, 1000)"""
    )
    pilchard("calc", "aep", "-p", "species=Sardinops sagax", "-p", "l50=maturity", "-p", "weight_b=3")
    assert "rest on 'maturity': aep" in pilchard("retire", "maturity", *WHY, exit_code=1).stderr
    l50(resamples=30)
    assert "run 1: reproduce those too" in pilchard("reproduce", "aep").stderr
