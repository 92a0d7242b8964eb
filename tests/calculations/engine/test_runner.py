"""Runs, staleness, refresh and provenance, with L50 as the method."""

import dataclasses
import shutil
from pathlib import Path

import pytest

from pilchard.calculations.engine import registry, runner
from pilchard.calculations.engine.provenance import notes
from pilchard.calculations.engine.reproduce import reproduce
from pilchard.calculations.engine.runner import calculate
from pilchard.calculations.maturity import l50
from pilchard.database.connection import Database
from pilchard.database.errors import PilchardError
from tests.support import fetch, insert

ONE, TWO = "Testus unus", "Testus duo"
# Symmetrical about 15 cm, which is therefore the L50.
LENGTHS, MATURE = [10, 12, 14, 16, 18, 20], ["no", "no", "yes", "no", "yes", "yes"]


def add_fish(db, species, survey, sample):
    names = [f"{species} {length}" for length in LENGTHS]
    columns = {
        "length_cm": LENGTHS,
        "maturity_stage": MATURE,
        "maturity_scale": "test",
        "sex": "F",
        "count": 20,
    }
    insert(db, "obs.fish", survey=survey, sample=sample, species=species, fish=names, **columns)


@pytest.fixture
def stored(db):
    """Two species over two years, each in its own sample, and a calculation named after each sample."""
    insert(db, "ref.species", species=[ONE, TWO], common_name=["first", "second"])
    insert(db, "ref.maturity_scales", scale="test", stage=["no", "yes"], mature=[False, True])
    insert(db, "ref.strata", stratum=["A", "B"], stock="west")
    insert(db, "obs.surveys", survey=["2019", "2020"], series="x", year=[2019, 2020])
    for survey in ("2019", "2020"):
        insert(db, "obs.samples", survey=survey, sample=["one", "two"], stratum=["A", "B"])
        add_fish(db, ONE, survey, "one")
        add_fish(db, TWO, survey, "two")
    return {
        name: calculate(db, "l50", {"species": species}, name)
        for name, species in (("one", ONE), ("two", TWO))
    }


def stale(db):
    return [
        name
        for (name,) in fetch(db, "SELECT DISTINCT calculation FROM derived.l50 WHERE is_stale ORDER BY 1")
    ]


def replace_compute(monkeypatch, compute):
    monkeypatch.setattr(l50, "METHOD", dataclasses.replace(l50.METHOD, compute=compute))


@pytest.mark.parametrize(
    ("statement", "expected"),
    [
        (
            f"INSERT INTO obs.fish (survey, sample, fish, species) VALUES ('2020', 'two', 'new', '{ONE}')",
            ["one"],
        ),
        (f"UPDATE obs.fish SET length_cm = 11 WHERE fish = '{TWO} 10'", ["two"]),
        (f"DELETE FROM obs.fish WHERE fish = '{ONE} 10'", ["one"]),
        (f"UPDATE obs.fish SET species = '{TWO}' WHERE fish = '{ONE} 10'", ["one", "two"]),
        ("UPDATE obs.fish SET length_cm = 11 WHERE false", []),
        ("UPDATE obs.samples SET date = '2020-01-01' WHERE sample = 'two'", ["two"]),
        ("UPDATE ref.strata SET stock = 'south' WHERE stratum = 'A'", ["one"]),
        ("UPDATE obs.surveys SET year = 2021 WHERE survey = '2020'", ["one", "two"]),
        ("UPDATE ref.maturity_scales SET mature = true WHERE scale = 'test'", ["one", "two"]),
        ("INSERT INTO obs.surveys (survey, series, year) VALUES ('2021', 'x', 2021)", []),
        ("INSERT INTO obs.samples (survey, sample) VALUES ('2020', 'three')", []),
        ("UPDATE ref.species SET common_name = NULL", []),
        ("BEGIN; DELETE FROM obs.fish; ROLLBACK", []),
    ],
)
def test_a_change_makes_stale_only_what_it_affects(db, stored, statement, expected):
    assert stale(db) == []
    db.execute(statement)
    assert stale(db) == expected


def test_refresh_reruns_only_the_stale_groups_and_keeps_the_earlier_run(db, stored, pilchard):
    db.execute("UPDATE obs.fish SET length_cm = length_cm + 1 WHERE survey = '2020' AND sample = 'one'")
    assert "stale" in pilchard("status").stdout
    shown = pilchard("refresh").stdout
    assert "1 of 2 groups recomputed" in shown
    assert any(line.split()[-3:] == ["l50_cm", "15", "16"] for line in shown.splitlines())
    assert stale(db) == []

    by_run = "SELECT run_id, year, round(l50_cm::numeric, 6)::float8 FROM derived.{} ORDER BY 1, 2"
    assert fetch(db, by_run.format("l50")) == [(2, 2019, 15), (2, 2020, 15), (3, 2019, 15), (3, 2020, 16)]
    assert fetch(db, by_run.format("l50_history"))[:2] == [(1, 2019, 15), (1, 2020, 15)]
    assert "Nothing is stale" in pilchard("refresh").stderr

    everything = "SELECT to_jsonb(l) - 'run_id' FROM derived.l50 l ORDER BY calculation, year"
    refreshed = fetch(db, everything)
    assert "2 of 2 groups recomputed" in pilchard("refresh", "--force").stdout
    assert fetch(db, everything) == refreshed


def test_a_new_year_does_not_move_the_old_years_intervals(db, stored):
    intervals = (
        "SELECT l50_low_cm, l50_high_cm FROM derived.l50 WHERE calculation = 'one' AND year > 2018 ORDER BY 1"
    )
    before = fetch(db, intervals)
    insert(db, "obs.surveys", survey="2018", series="x", year=2018)
    insert(db, "obs.samples", survey="2018", sample="one")
    add_fish(db, ONE, "2018", "one")
    calculate(db, "l50", {"species": ONE}, "one")
    assert fetch(db, intervals) == before
    assert before[0] != before[1]


def test_a_change_begun_before_a_run_and_committed_during_it_leaves_it_stale(db, url, stored, monkeypatch):
    compute = l50.METHOD.compute
    with Database(url).connect() as other:
        other.execute("BEGIN")
        other.execute("UPDATE obs.fish SET length_cm = length_cm + 1 WHERE sample = 'one'")

        def commit_then_compute(*arguments):
            other.execute("COMMIT")
            return compute(*arguments)

        replace_compute(monkeypatch, commit_then_compute)
        calculate(db, "l50", {"species": ONE}, "one")
    assert fetch(
        db, "SELECT DISTINCT round(l50_cm), is_stale FROM derived.l50 WHERE calculation = 'one'"
    ) == [(15, True)]


def test_a_failed_run_leaves_the_last_good_one_and_does_not_stop_the_others(
    db, stored, pilchard, monkeypatch
):
    compute = l50.METHOD.compute

    def fail_for_one(frames, parameters, group):
        if parameters.species == ONE and group.key["year"] == 2020:
            raise PilchardError("the sea is too rough")
        return compute(frames, parameters, group)

    replace_compute(monkeypatch, fail_for_one)
    db.execute("UPDATE obs.fish SET length_cm = length_cm + 1")
    assert "the sea is too rough" in pilchard("refresh", exit_code=1).stderr
    current = "SELECT DISTINCT calculation, round(l50_cm), is_stale FROM derived.l50 ORDER BY 1"
    assert fetch(db, current) == [("one", 15, True), ("two", 16, False)]
    states = "SELECT calculation, state FROM audit.calculation_states ORDER BY 1"
    assert fetch(db, states) == [("one", "failed"), ("two", "fresh")]
    assert "the sea is too rough" in pilchard("status").stdout

    replace_compute(monkeypatch, compute)
    pilchard("refresh")
    assert fetch(db, states) == [("one", "fresh"), ("two", "fresh")]


def test_excluding_a_survey_leaves_out_its_fish_and_says_so(db, stored, pilchard):
    db.execute("UPDATE obs.surveys SET excluded = 'torn net' WHERE survey = '2019'")
    assert "6 excluded row(s) of obs.fish" in pilchard("refresh").stderr
    assert fetch(db, "SELECT DISTINCT year FROM derived.l50") == [(2020,)]


def test_trace_names_the_files_and_edits_behind_a_run(db, stored, pilchard, tmp_path):
    header = "survey,sample,fish,species,length_cm,sex,maturity_scale,maturity_stage\n"
    for name, species in (("ours", ONE), ("theirs", TWO)):
        (tmp_path / f"{name}.csv").write_text(f"{header}2020,one,{name},{species},15,F,test,no\n")
        pilchard("load", "fish", tmp_path / f"{name}.csv", *["--simulated"] * (name == "theirs"))
    db.execute(
        "SET pilchard.reason = 'misread board'; UPDATE obs.fish SET length_cm = 14 WHERE fish = 'ours'"
    )
    assert "Changed since it ran" in pilchard("trace", 1).stdout
    pilchard("refresh")
    shown = pilchard("trace", "one").stdout
    assert all(text in shown for text in ("ours.csv", "misread board", registry.code_version(), "seed"))
    assert "theirs.csv" not in shown
    assert fetch(db, "SELECT DISTINCT calculation, is_simulated FROM derived.l50 ORDER BY 1") == [
        ("one", False),
        ("two", True),
    ]
    assert "no run or calculation '99'" in pilchard("trace", 99, exit_code=1).stderr


def test_parameters_come_from_a_file_and_from_options(db, stored, pilchard, tmp_path):
    (tmp_path / "p.toml").write_text('species = "FIRST"\nresamples = 10\nby = ["year"]\n')
    pilchard(
        "calc", "l50", "--name", "it's; --", "--params", tmp_path / "p.toml", "-p", "by=[]", "-p", "series=x"
    )
    [(parameters,)] = fetch(db, "SELECT parameters FROM audit.runs WHERE calculation = %s", "it's; --")
    assert [parameters[name] for name in ("species", "resamples", "by", "series")] == [ONE, 10, [], ["x"]]


def test_bad_parameters_are_listed_together_and_store_nothing(db, stored, pilchard):
    arguments = ["-p", "species=Testus unsu", "-p", "resample=5", "-p", "sex=Q", "-p", "min_length_cm=nan"]
    message = pilchard("calc", "l50", *arguments, exit_code=1).stderr
    assert all(
        text in message for text in (f"did you mean {ONE}", "did you mean resamples", "sex = 'Q'", "finite")
    )
    assert fetch(db, "SELECT count(*) FROM audit.runs") == [(2,)]


def test_an_unnamed_calculation_does_not_replace_another_species(db, stored):
    names = [calculate(db, "l50", {"species": species}).calculation for species in (ONE, TWO, ONE)]
    assert names == ["l50", "l50-testus-duo", "l50"]


@pytest.mark.parametrize("method", registry.method_names())
def test_each_method_explains_all_its_parameters(pilchard, method):
    shown = pilchard("calc", method, "--help").stdout
    for name, field in registry.find_method(method).parameters.model_fields.items():
        assert name in shown
        assert field.description, name


def test_no_group_is_reused_after_the_code_has_changed(db, stored, monkeypatch):
    db.execute("UPDATE obs.fish SET count = 21 WHERE survey = '2020'")
    assert runner.rerun(db, "one").reused_groups == 1
    monkeypatch.setattr(runner, "code_version", lambda method: "another build")
    assert runner.rerun(db, "two").reused_groups == 0


def test_the_code_version_covers_every_science(tmp_path):
    science = Path(l50.__file__).parents[1]
    copy = shutil.copytree(science, tmp_path / "calculations", ignore=shutil.ignore_patterns("__pycache__"))
    assert registry.code_version().endswith(registry.code_digest(copy))
    (copy / "stats" / "logistic.py").write_text("")
    assert not registry.code_version().endswith(registry.code_digest(copy))


def test_an_invalid_haul_is_left_out_unless_it_is_asked_for(db, stored):
    insert(db, "obs.trawl_hauls", survey=["2019", "2020"], sample="one", validity="V")
    assert stale(db) == []
    db.execute("UPDATE obs.trawl_hauls SET validity = 'I' WHERE survey = '2020'")
    assert stale(db) == ["one"]
    run = runner.rerun(db, "one")
    years = "SELECT year FROM derived.l50 WHERE calculation = 'one' ORDER BY year"
    assert fetch(db, years) == [(2019,)]
    assert any(note.startswith("1 invalid haul(s)") for note in notes(db, run.run_id))
    db.execute("DELETE FROM obs.trawl_hauls WHERE survey = '2020'")
    assert stale(db) == ["one"]
    assert reproduce(db, run.run_id).matches
    db.execute("UPDATE obs.trawl_hauls SET validity = 'I'")
    calculate(db, "l50", {"species": ONE, "include_invalid_hauls": True}, "one")
    assert fetch(db, years) == [(2019,), (2020,)]
