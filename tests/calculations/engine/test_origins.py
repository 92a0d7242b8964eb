"""What a run rests on beyond the rows as they stand: amended files, absent calculations and its parameters."""

import pytest

from pilchard.calculations.engine.provenance import trace
from pilchard.calculations.engine.refresh import refresh, stale_calculations
from pilchard.calculations.engine.reproduce import reproduce
from pilchard.calculations.engine.runner import calculate
from tests.calculations.landings.fishery import RAISING, SARDINE, mixed_fishery
from tests.support import fetch, insert


@pytest.fixture
def load(pilchard, tmp_path):
    def run(kind, name, text, *options):
        (tmp_path / name).write_text(text)
        pilchard("load", kind, tmp_path / name, *options)

    return run


def test_trace_keeps_a_file_whose_rows_a_later_one_amended(db, load):
    replace = ("--replace", "--reason", "read again")
    insert(db, "ref.species", species=SARDINE)
    load("surveys", "ours.csv", "survey,series,year\nA,x,2020\n")
    load("surveys", "theirs.csv", "survey,series,year\nB,x,2021\n")
    load("samples", "samples.csv", "survey,sample\nA,1\nB,1\n")
    header = "survey,sample,fish,species"
    load("fish", "lengths.csv", f"{header},length_cm\nA,1,1,{SARDINE},15\n")
    load("fish", "anchovy.csv", f"{header},length_cm\nB,1,1,Engraulis ringens,11\n")
    load("fish", "sexes.csv", f"{header},sex\nA,1,1,{SARDINE},F\nB,1,1,Engraulis ringens,F\n", *replace)
    load("surveys", "ships.csv", "survey,series,year,vessel\nA,x,2020,Africana\nB,x,2021,Olaya\n", *replace)
    calculate(db, "l50", {"species": SARDINE})
    files = {load["file_name"] for load in trace(db, "l50").loads}
    assert files == {"ours.csv", "samples.csv", "lengths.csv", "sexes.csv", "ships.csv"}


def test_a_run_that_found_no_calculation_to_read_is_stale_once_there_is_one(db):
    mixed_fishery(db)
    calculate(db, "exploitation", {"species": SARDINE}, "a rate")
    means = "SELECT count(mean_cm) FROM derived.exploitation"
    assert fetch(db, means) == [(0,)]
    assert not stale_calculations(db)

    calculate(db, "catch-at-length", RAISING, "raised")
    assert stale_calculations(db) == {"a rate"}
    assert [row["scope"] for row in trace(db, "a rate").changed_since] == [f"catch-at-length of {SARDINE}"]
    assert reproduce(db, "a rate").matches

    db.execute("UPDATE obs.landings SET tonnes = 2 * tonnes")
    assert [outcome.calculation for outcome in refresh(db)] == ["raised", "a rate"]
    assert not stale_calculations(db)
    assert fetch(db, means) != [(0,)]


def test_a_run_is_reproduced_whatever_the_order_of_keys_in_its_parameters(db):
    insert(db, "ref.species", species=SARDINE)
    years = {"year": [2001, 2002, 2003], "tonnes": [1.0, 2.0, 4.0]}
    insert(db, "obs.annual_catch", species=SARDINE, category="directed", stock="west", **years)
    where = {"category": "directed", "stock": "west"}
    calculate(db, "regression", {"y": "annual-catch.tonnes", "x": "annual-catch.tonnes", "y_where": where})
    assert reproduce(db, "regression").matches


def test_trace_names_a_correction_that_only_removed_rows(db, load):
    header, years = (
        "year,species,category,tonnes\n",
        [f"{year},{SARDINE},directed,5\n" for year in (2001, 2002, 2003)],
    )
    insert(db, "ref.species", species=SARDINE)
    load("annual-catch", "catch.csv", header + "".join(years))
    load("annual-catch", "catch.csv", header + "".join(years[:2]), "--replace", "--reason", "not in yet")
    calculate(db, "exploitation", {"species": SARDINE})
    edits = [
        (e["operation"], e["load_id"], e["file_name"], e["reason"]) for e in trace(db, "exploitation").edits
    ]
    assert edits == [("delete", 2, "catch.csv", "not in yet")]
