"""Corrections, extracts and later details, one after another."""

import datetime as dt
from pathlib import Path

import pytest

from pilchard.database.custody.undo import undo
from pilchard.loaders import Refused, load
from tests.loaders.sheets import LENGTHS, TOWS, write
from tests.support import fetch

AGAIN = {"replace": True, "reason": "Checked again"}


def classes(*lengths):
    return LENGTHS + "".join(f"\nS17,1,@,{length},1,5" for length in lengths)


@pytest.mark.parametrize(
    ("name", "second", "third"),
    [
        ("lengths.csv", AGAIN, AGAIN),
        ("lengths.csv", {}, AGAIN),
        ("lengths_2.csv", AGAIN | {"replaces": [0]}, AGAIN),
    ],
)
def test_the_last_version_of_a_file_is_what_is_stored(db, name, second, third):
    first = load(db, write("lengths.csv", classes(10, 11, 12, 13))).files[0].load_id
    load(
        db,
        write(name, classes(10, 11, 12, 13, 19)),
        **second | ({"replaces": [first]} if "replaces" in second else {}),
    )
    load(db, write(name, classes(10, 11, 12, 16)), **third)
    assert fetch(db, "SELECT length_cm FROM obs.lengths ORDER BY 1") == [(10,), (11,), (12,), (16,)]


def test_a_correction_follows_a_changed_option(db):
    path = write("fish.csv", "survey,sample,fish,species,length_cm\nS17,1,1,@,12\n")
    load(db, path, constants={"sex": "F"})
    load(db, path, constants={"sex": "M"}, **AGAIN)
    assert fetch(db, "SELECT sex FROM obs.fish") == [("M",)]


def test_a_file_with_other_constants_is_no_version_of_this_one(db):
    header = "species,length_cm,class_width_cm,count,survey"
    load(db, write("lengths.csv", f"{header}\n@,10,1,5,S17\n@,11,1,5,S17"), constants={"sample": "1"})
    load(db, write("lengths.csv", f"{header}\n@,10,1,5,S17"), constants={"sample": "2"})
    load(db, write("lengths.csv", f"{header}\n@,10,1,6,S17"), constants={"sample": "2"}, **AGAIN)
    assert fetch(db, "SELECT sample, count FROM obs.lengths ORDER BY 1") == [("1", 5), ("1", 5), ("2", 6)]


@pytest.mark.parametrize(
    "rules", ["fish = { row_number = true }", 'n = { row_number = true }\nfish = { template = "F{n}" }']
)
def test_an_extract_of_an_archive_with_row_numbers_stores_nothing_twice(db, rules):
    profile = write("p.toml", f'kinds = ["fish"]\n[columns]\n{rules}')

    def give(name, *rows, **options):
        text = "survey,sample,species,length_cm" + "".join(
            f"\n{survey},1,@,{length}" for survey, length in rows
        )
        return load(db, write(name, text), profile=profile, **options).counts("fish")

    give("archive.csv", ("S17", 10), ("S17", 11), ("S18", 12), ("S18", 12), ("S18", 13))
    assert give("2018.csv", ("S18", 13), ("S18", 12), ("S18", 12)).unchanged == 3
    assert give("2018.csv", ("S18", 12), ("S18", 12), ("S18", 13), ("S18", 15)).added == 1
    with pytest.raises(Refused, match="differs from the stored"):
        give("2018.csv", ("S18", 12), ("S18", 12), ("S18", 14), ("S18", 15))
    assert give("2018.csv", ("S18", 12), ("S18", 12), ("S18", 14), ("S18", 15), **AGAIN).changed == 1
    assert [length for (length,) in fetch(db, "SELECT length_cm FROM obs.fish ORDER BY 1")] == [
        10,
        11,
        12,
        12,
        14,
        15,
    ]


def test_details_may_follow_the_flat_sheet_that_implied_their_rows(db):
    write("bio.profile.toml", 'kinds = ["surveys", "samples", "fish"]')
    load(db, write("bio.csv", "survey,series,year,sample,date,fish,species\nN,X,2020,1,2020-05-04,1,@\n"))
    load(db, write("samples.csv", "survey,sample,date,lat,lon\nN,1,,41.2,-9.1\n"))
    load(db, write("surveys.csv", "survey,series,year,time_zone,commercial\nN,X,2020,Europe/Lisbon,yes\n"))
    query = """SELECT date, latitude, time_zone, commercial
               FROM obs.samples JOIN obs.surveys USING (survey) WHERE survey = 'N'"""
    assert fetch(db, query) == [(dt.date(2020, 5, 4), 41.2, "Europe/Lisbon", True)]
    with pytest.raises(Refused, match="differs from the stored"):
        load(db, write("samples.csv", "survey,sample,lat,lon\nN,1,41.3,-9.1\n"))


def test_a_corrected_time_zone_keeps_local_times_and_instants_as_written(db):
    load(db, write("tows.csv", f"{TOWS}\nS18,local,2018-06-15 22:00,-36,135\n"))
    load(db, write("tows_2.csv", f"{TOWS}\nS18,instant,2018-06-15 22:00Z,-36,135\n"))
    path = write("zone.csv", "survey,series,year,time_zone\nS18,SPRING,2018,Australia/Adelaide\n")
    (file,) = load(db, path, "surveys", **AGAIN).files
    query = "SELECT to_char(time, 'HH24:MI') FROM obs.tows WHERE survey = 'S18' ORDER BY tow"
    assert fetch(db, query) == [("22:00",), ("12:30",)]
    assert not file.warnings
    assert load(db, Path("tows.csv")).counts("tows").unchanged == 1
    undo(db, [file.load_id], "A slip")
    assert fetch(db, query) == [("22:00",), ("22:00",)]


def test_a_row_deleted_and_inserted_in_one_statement_reaches_the_rows_under_it(db):
    load(db, write("lengths.csv", classes(10)))
    changed = "SELECT revision FROM audit.last_changes WHERE table_name = 'obs.lengths'"
    before = fetch(db, changed)
    db.execute(
        """WITH gone AS (DELETE FROM obs.samples WHERE (survey, sample) = ('S17', '1') RETURNING survey, sample)
           INSERT INTO obs.samples (survey, sample, stratum) SELECT survey, sample, 'B' FROM gone"""
    )
    assert fetch(db, changed) > before
