"""Unknown counts and rejected lines: neither passes for a zero, and each is counted once."""

import csv
from pathlib import Path

import pytest

from pilchard.loaders import Refused, load
from tests.loaders.sheets import LENGTHS, SARDINE, write

WIDE = """kinds = ["{}"]
file = {{ missing = [-9] }}
unpivot = {{ names_to = "length_cm", values_to = "number"{} }}
columns = {{ species = {{ value = "@" }}, class_width_cm = {{ value = 1 }} }}
"""
TWO_TABLES = """kinds = ["tows", "eggs"]
[[tables]]
unpivot = { pattern = "Pil{}", names_to = "stage", values_to = "count" }
columns = { species = { value = "PIL" } }
[[tables]]
unpivot = { pattern = "Ane{}", names_to = "stage", values_to = "count" }
columns = { species = { value = "ANE" } }
"""
TOWS = """survey,tow,time,latitude,longitude,Pil1,Pil2,Ane1
S18,1,2018-04-03 06:00,40,-9,1,2,3
S18,2,2018-04-03 07:00,140,-9,4,5,6
"""


def rejected_lines():
    with Path("bad.csv").open(encoding="utf-8-sig") as stream:
        return [int(row["rejected_line"]) for row in csv.DictReader(stream)]


def test_a_missing_count_at_length_is_unknown(read):
    text = f"{LENGTHS}\nS17,1,@,10,1,-9\nS17,1,@,11,1,\nS17,1,@,12,1,0\n"
    found = read("lengths", text, "count", missing=["-9"])
    assert found.values == [None, None, 0]
    assert "line 2, column count: '-9' is an unknown count" in found.warnings


def test_a_missing_code_in_a_wide_table_is_not_an_empty_class(read, refusal):
    text = "survey,sample,stratum,10,11,12\nS17,1,A,4,,-9\n"
    found = read("lengths", text, "length_cm, count", profile=WIDE.format("lengths", ""))
    assert found.rows == [(10, 4), (12, None)]
    assert 'blanks = "skip"' in refusal("survey-lengths", text, profile=WIDE.format("survey-lengths", ""))
    skipping = WIDE.format("survey-lengths", ', blanks = "skip"')
    assert read("survey-lengths", text, "length_cm", profile=skipping).values == [10]


def test_a_sample_with_an_unknown_count_raises_no_catch(db, pilchard):
    write("in/landings.csv", "landing,species,date,tonnes\nL1,@,2017-04-03,1\nL2,@,2017-04-04,2\n")
    write("in/samples.csv", "survey,sample,landing\nS17,a,L1\nS17,b,L2\n")
    classes = "S17,a,@,9.5,1,5\nS17,a,ANE,9.5,1,-9\nS17,b,@,14.5,1,50\nS17,b,@,15.5,1,-9\n"
    write("in/lengths.csv", f"{LENGTHS}\n{classes}")
    load(db, "in", missing=["-9"])
    weights = ["-p", "weight_a=0.01", "-p", "weight_b=3"]
    said = pilchard("calc", "catch-at-length", "-p", f"species={SARDINE}", *weights).output
    assert "1 port sample(s) have a length class with an unknown count" in said
    raised = db.execute("SELECT length_cm, number FROM derived.catch_at_length").fetchall()
    assert raised == [(9.5, pytest.approx(300_000))]  # 3 t of fish of 10 cm and 10 g


def test_a_length_frequency_is_rejected_whole(read):
    text = f"{LENGTHS}\nS17,1,@,10,1,3\nS17,1,@,1x,1,4\nS17,1,ANE,10,1,5\nS17,2,@,10,1,6\n"
    assert read("lengths", text, "count", rejects="bad.csv").values == [5, 6]
    assert rejected_lines() == [2, 3]


@pytest.mark.parametrize("stray", ["S17,,@,11,1,4", "S17,1,,11,1,4"])
def test_a_length_class_of_no_frequency_is_not_set_aside(refusal, stray):
    message = refusal("lengths", f"{LENGTHS}\nS17,1,@,10,1,3\n{stray}\n", rejects="bad.csv")
    assert "line 3: this row cannot be set aside" in message


@pytest.mark.parametrize("stray", ["S17,1x,@,11,1,4", "S17,1,Sardinops sagx,11,1,4"])
def test_a_length_class_under_an_unknown_name_is_rejected_with_a_warning(read, stray):
    found = read("lengths", f"{LENGTHS}\nS17,1,@,10,1,3\n{stray}\n", "count", rejects="bad.csv")
    assert (found.values, rejected_lines()) == ([3], [3])
    assert "now lacks a part" in found.warnings


def test_a_whole_frequency_with_no_sample_is_set_aside(read):
    text = "survey,sample,species,class_width_cm,10,11\nS17,1,@,1,3,4\nS17,,@,1,5,6\n"
    profile = 'kinds = ["lengths"]\n[unpivot]\nnames_to = "length_cm"\nvalues_to = "count"\n'
    assert read("lengths", text, "count", profile=profile, rejects="bad.csv").values == [3, 4]


def test_a_line_that_two_tables_read_is_rejected_once(db):
    write("wide.profile.toml", TWO_TABLES)
    with pytest.raises(Refused) as caught:
        load(db, write("wide.csv", TOWS))
    assert caught.value.count == 1
    report = load(db, "wide.csv", rejects="bad.csv")
    assert (report.rejected_lines, rejected_lines()) == (1, [3])
    tows, eggs = report.counts("tows"), report.counts("eggs")
    assert (tows.added, tows.unchanged, tows.rejected) == (1, 0, 1)
    assert (eggs.added, eggs.rejected) == (3, 3)
    tows = load(db, write("wide.csv", TOWS.replace("140", "40"))).counts("tows")
    assert (tows.added, tows.unchanged, tows.rejected) == (1, 1, 0)
