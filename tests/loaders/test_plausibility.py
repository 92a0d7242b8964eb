"""Warnings from common sense and from what is stored, and silence on good data."""

import pytest

from pilchard.loaders import load
from tests.loaders.sheets import FISH, LANDINGS, fish, tows, write
from tests.support import fetch


def warnings_of(db, name, text, **options):
    return "\n".join(str(w) for file in load(db, write(name, text), **options).files for w in file.warnings)


def weighed(survey, factor):
    rows = (f"{survey},1,{factor}-{n},@,{12 + n},{0.009 * factor * (12 + n) ** 3}\n" for n in range(8))
    return f"{FISH},length_cm,weight_g\n" + "".join(rows)


def test_weight_at_length_is_compared_with_the_stored_fish(db):
    load(db, write("fish.csv", weighed("S17", 1)))
    assert warnings_of(db, "fish.csv", weighed("S18", 1.25), dry_run=True) == ""
    assert "weighs 3 times as much" in warnings_of(db, "fish.csv", weighed("S18", 3), dry_run=True)
    assert "weighs 0.45 times as much" in warnings_of(db, "fish.csv", weighed("S18", 0.45))


def test_a_thousandfold_year_is_warned_of_and_a_collapse_is_not(db):
    header = "year,species,category,tonnes\n"
    load(db, write("annual-catch.csv", header + "2010,@,directed,9000\n2011,@,directed,12000\n"))
    assert warnings_of(db, "annual-catch.csv", header + "2012,@,directed,150\n", dry_run=True) == ""
    assert "Check its unit" in warnings_of(db, "annual-catch.csv", header + "2012,@,directed,11000000\n")


CAPE = ["-34.5,17.5", "-35,18.5", "-35.2,19.5", "-35.5,20.5", "-33.5,17.2"]


@pytest.mark.parametrize(
    ("places", "warning"),
    [
        (CAPE, ""),
        ([*CAPE, "18.1,-34.9"], "latitude and longitude exchanged"),
        ([*CAPE, "-35,-18"], "wrong sign or hemisphere in its longitude"),
        ([*CAPE, "-35,80"], "far from the rest of its survey"),
        (["45.2,124.3", "44.8,124.5"], "is on land"),
        (
            ["17.5,-34.5", "18.5,-35"],
            "far from the stored surveys of its series, and perhaps has its latitude",
        ),
    ],
)
def test_positions(read, places, warning):
    found = read("tows", tows(*places)).warnings
    assert warning in found
    assert bool(found) == bool(warning)


@pytest.mark.parametrize(
    ("places", "lines"), [(["0,0", "0,-9", "-9,0"], [2]), (["-9,-10", "-9,-9"], [3]), (["0,1", "1,0"], [])]
)
def test_a_code_for_no_position_is_in_both_columns(db, places, lines):
    (file,) = load(db, write("tows.csv", tows(*places))).files
    assert [w.line for w in file.warnings if "missing position" in w.message] == lines


@pytest.mark.parametrize(("step", "is_packed"), [(0.02, True), (0.04, False)])
def test_minutes_written_as_decimals(read, step, is_packed):
    places = [f"{-36 - n % 5 - n * step:.2f},17" for n in range(24)]
    assert ("may hold degrees and minutes" in read("tows", tows(*places)).warnings) == is_packed


def test_a_set_far_from_its_block(db, monkeypatch):
    monkeypatch.setattr("pilchard.loaders.checks.positions._ROWS_AT_ONCE", 1)
    load(db, write("grid-blocks.csv", "grid_block,latitude,longitude\nG1,-34.5,18\nG2,-34.67,18\n"))
    load(db, write("landings.csv", f"{LANDINGS}\nL,@,2017-04-03,9\n"))
    text = (
        "landing,set,species,estimated_t,grid_block,lat,lon\nL,1,@,1,G1,-34.55,18.05\nL,2,@,1,G2,-36.7,18\n"
    )
    found = warnings_of(db, "sets.csv", text)
    assert "line 3, column lat: '-36.7' is far from its grid block, G2" in found
    assert "line 2" not in found


def test_hours_in_a_column_of_minutes(read):
    text = "survey,sample,duration_minutes\nS17,1,%s\nS17,2,%s\nS17,007,%s\n"
    assert "may be in hours" in read("trawl-hauls", text % (0.5, 1, 0.5)).warnings
    assert read("trawl-hauls", text % (2, 30, 30)).warnings == ""


def test_a_code_that_belongs_to_another_species(db):
    load(db, write("fish.csv", fish("length_cm", 12)))
    assert "stored so far are of Sardinops sagax" in warnings_of(
        db, "fish.csv", f"{FISH}\nS18,1,1,PIL\n", dry_run=True
    )
    assert "'ANE' is Engraulis encrasicolus" in warnings_of(
        db, "fish.csv", f"{FISH},FAO code\nS18,1,1,@,ANE\n"
    )
    assert "belongs to another species" in warnings_of(
        db, "species.csv", "species,fao_code\nTestus unus,PIL\n"
    )


def test_a_profile_may_add_new_species_but_never_a_slip_for_a_stored_one(db, refusal):
    profile = 'kinds = ["fish"]\nunknown_species = "aphia"'
    text = f"{FISH}\nS17,1,1,Sebastes ruberrimus\nS17,1,2,999001\nS17,1,3,Sardinops ocellatus\n"
    load(db, write("f.csv", text), profile=write("p.toml", profile))
    assert fetch(db, "SELECT species FROM obs.fish ORDER BY fish") == [
        ("Sebastes ruberrimus",),
        ("Aphia 999001",),
        ("Sardinops sagax",),
    ]
    assert "did you mean" in refusal("fish", f"{FISH}\nS17,1,1,Sardinops sagx\n", profile=profile)


def test_the_first_small_years_of_a_fishery_draw_no_warning(db):
    rows = "".join(
        f"{1958 + n},@,directed,{tonnes}\n" for n, tonnes in enumerate([200, 300, 92000, 170000, 230000])
    )
    assert warnings_of(db, "annual-catch.csv", "year,species,category,tonnes\n" + rows) == ""
