"""What a load says that it stored, and its account of every row and column that it did not."""

import json
import threading

import pytest

from pilchard.database.connection import Database
from pilchard.loaders import Refused, load
from tests.loaders.sheets import FISH, LANDINGS, LENGTHS, SARDINE, fish, tows, workbook, write
from tests.support import fetch


def receipt(pilchard, *arguments):
    return json.loads(pilchard("load", *arguments, "--format", "json").stdout)["files"][0]["receipt"]


def test_a_receipt_sums_up_each_species_and_is_kept(pilchard, db):
    path = write("fish.csv", fish("length_cm,weight_g,count,Notes", "10,8,3,a", "14,24,1,b", "12,,1,"))
    trial, found = receipt(pilchard, path, "--dry-run"), receipt(pilchard, path)
    assert trial == found == fetch(db, "SELECT receipt FROM audit.load_receipts ORDER BY load_id DESC")[0][0]
    (table,) = found["tables"]
    (species,) = table["species"]
    assert (table["surveys"], table["first_year"], species["totals"][0]["value"]) == (["S17"], 2017, 5)
    assert [
        [m[name] for name in ("column", "rows", "minimum", "mean", "maximum")] for m in species["measures"]
    ] == [
        ["length_cm", 3, 10, (30 + 14 + 12) / 5, 14],
        ["weight_g", 2, 8, (24 + 24) / 4, 24],
    ]
    assert [column["header"] for column in found["columns_not_read"]] == ["Notes"]
    number = fetch(db, "SELECT max(load_id) FROM audit.loads")[0][0]
    assert f"{SARDINE}: 5 fish" in pilchard("loads", number).stdout


@pytest.mark.parametrize(
    ("places", "box"),
    [
        (["-33.5,17", "-35,19.25"], "35.00°S to 33.50°S, 17.00°E to 19.25°E"),
        (["-43,179", "-44,-179.5"], "44.00°S to 43.00°S, 179.00°E to 179.50°W"),
    ],
)
def test_the_box_of_positions_names_its_hemispheres(pilchard, places, box):
    said = pilchard("load", write("tows.csv", tows(*places))).stderr
    assert f"positions: {box}" in said
    assert "dates: 2018-04-03" in said


def test_rows_read_are_rows_stored_and_rows_accounted_for(pilchard):
    text = (
        f"Landings\n{LANDINGS}\nA,@,2017-04-03,1\nB,@,2017-04-03,x\n# a note\nC,ANE,2017-04-03,4\nTotal,,,5\n"
    )
    write("l.profile.toml", 'kinds = ["landings"]\nskip = { species = "ANE" }')
    found = receipt(pilchard, write("l.csv", text), "--rejects", "bad.csv")
    lines = {rows["reason"].split(",")[0]: rows["lines"] for rows in found["rows_not_stored"]}
    assert lines == {
        "above the header": [[1, 1]],
        "rejected": [[4, 4]],
        "a comment": [[5, 5]],
        "left out by the profile's keep and skip": [[6, 6]],
        "a total": [[7, 7]],
    }
    assert (found["rows_read"], found["rows_stored"]) == (6, 1)


def test_a_file_whose_data_all_go_unstored_is_refused(refusal, read):
    profile = 'kinds = ["fish"]\nkeep = { sample = "9" }'
    assert "none of its rows would be stored" in refusal("fish", fish("length_cm", 12), profile=profile)
    assert read("fish", FISH + "\n").rows == []


def test_a_total_counts_only_in_the_columns_that_are_read(read):
    text = fish(
        "length_cm,summary,n1,all", "10,,,", "11,Total,3,Total", "12,15,1,1", "13,16,2,2", "14,Total,3,3"
    )
    assert read("fish", text, "length_cm").values == [10, 11, 12, 13, 14]
    text = f"Region,{LANDINGS}\nWest,A,@,2017-04-03,1\nEast,B,@,2017-04-03,2\nTotal,,,,3\n"
    assert read("landings", text, "tonnes").values == [1, 2]


def test_a_longer_table_beside_the_data_makes_no_fish(read):
    profile = """kinds = ["fish"]
    [columns]
    survey = { value = "S17" }
    sample = { value = 1 }
    species = { value = "CHP" }
    fish = { row_number = true }"""
    assert read("fish", "length_cm,class,n\n12,10,1\n,11,4\n", "length_cm", profile=profile).values == [12]


@pytest.mark.parametrize(
    ("kind", "text", "column", "left"),
    [
        (
            "landings",
            f"{LANDINGS}\nA,Sardinx,2017-04-03,9\nA,@,2017-04-03,1\nB,@,2017-04-03,2",
            "landing",
            ["B"],
        ),
        (
            "landings",
            f"{LANDINGS}\nA,ANE,2017-04-03,9,5\nA,@,2017-04-03,1\nB,@,2017-04-03,2",
            "landing",
            ["B"],
        ),
        (
            "survey-biomass",
            "survey,stratum,species,biomass_t\nS17,A,@,x\nS17,B,@,1\nS18,A,@,2",
            "survey",
            ["S18"],
        ),
        (
            "annual-catch",
            "year,species,category,quarter,tonnes\n2017,@,directed,1,x\n2017,@,directed,2,1\n2018,@,directed,1,2",
            "year",
            [2018],
        ),
        ("catch-at-age", "year,species,age,number\n2017,@,0,x\n2017,@,1,1\n2018,@,1,2", "year", [2018]),
        ("catches", "survey,sample,species,weight_kg\nS17,1,@,x\nS17,2,@,4", "weight_kg", [None, 4]),
    ],
)
def test_rejects_leave_nothing_that_would_pass_for_whole(read, kind, text, column, left):
    assert read(kind, text, column, rejects="bad.csv").values == left


def test_a_class_that_conflicts_takes_its_frequency_with_it(db):
    load(db, write("lengths.csv", f"{LENGTHS}\nS17,1,@,10,1,5\n"))
    load(
        db,
        write("lengths2.csv", f"{LENGTHS}\nS17,1,@,10,1,6\nS17,1,@,11,1,7\nS17,2,@,10,1,8\n"),
        rejects="bad.csv",
    )
    assert fetch(db, "SELECT count FROM obs.lengths ORDER BY 1") == [(5,), (8,)]


def test_unread_columns_can_be_kept_where_sql_reaches_them(db):
    path = write("fish.csv", fish('length_cm,Fat,"Reader\'s ""note"""', "12,2,a\\b", "13,,'; --"))
    load(db, path, profile=write("p.toml", 'keep_columns = ["Fat"]'))
    assert fetch(db, "SELECT extra FROM obs.fish ORDER BY fish") == [({"Fat": "2"},), ({"Fat": None},)]
    load(db, path, keep_unread=True)
    assert fetch(db, "SELECT extra ->> %s FROM obs.fish ORDER BY fish", 'Reader\'s "note"') == [
        ("a\\b",),
        ("'; --",),
    ]
    assert load(db, path, keep_unread=True).counts("fish").unchanged == 2
    with pytest.raises(Refused, match="differs from the stored"):
        load(db, write("fish.csv", fish("length_cm,Fat", "12,3")), keep_unread=True)


def test_a_workbook_range_does_not_hide_its_title(refusal):
    book = workbook(
        ["Numbers (millions)"], [], "survey,stratum,species,length_cm,class_width_cm,number", "S17,A,@,10,1,3"
    )
    assert "millions" in refusal("survey-lengths", write("n.xlsx", book), form={"range": "A3:F4"})


def test_a_waiting_load_says_who_is_writing_and_since_when(db, url):
    said, path = [], write("fish.csv", fish("length_cm", 12))
    with Database(url).connect() as other:
        other.execute("SET application_name = 'a spreadsheet'; BEGIN; DELETE FROM obs.tows")

        def waiting(message):
            said.append(message)
            threading.Timer(0.1, other.execute, ["ROLLBACK"]).start()

        assert load(db, path, waiting=waiting).counts("fish").added == 1
    assert "a spreadsheet" in said[0]
    assert "has held the write lock since 20" in said[0]
