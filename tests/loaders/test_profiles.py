"""Each thing that a profile can say, and the profiles that `inspect` drafts."""

import datetime as dt
from pathlib import Path

import pytest

from pilchard.database.errors import PilchardError
from tests.loaders.sheets import FISH, SARDINE, fish, workbook, write
from tests.support import fetch

OF_SAMPLE = 'survey = { value = "S17" }\nsample = { value = 1 }\nspecies = { value = "CHP" }\n'


def rules(kind, text, top=""):
    return f'kinds = ["{kind}"]\n{top}\n[columns]\n{text}'


@pytest.mark.parametrize(
    ("column", "rule", "cells", "stored"),
    [
        ("length_cm", '"X"', ["12"], [12]),
        (
            "length_cm",
            '{ from = "x", unit = "mm", missing = [0, "lost"] }',
            ["125", "0.0", "Lost"],
            [12.5, None, None],
        ),
        ("length_cm", '{ from = "X", extract = "len{}" }', ["len3.5", ""], [3.5, None]),
        ("weight_g", '{ from = "X", multiply = 0.1 }', ["203"], [20.3]),
        ("weight_g", '{ from = "X", decimal = "," }', ["1.250"], [1250]),
        (
            "sex",
            '{ from = "X", recode = { 1 = "M", 2 = "F", 9 = "" } }',
            ["1", "2.0", "9", "U"],
            ["M", "F", None, "U"],
        ),
        (
            "hydrated",
            '{ from = "X", recode = { 4 = true }, otherwise = false }',
            ["4", "3", ""],
            [True, False, None],
        ),
        ("age", '{ from = "X", fill_down = true }', ["1", "", "2", ""], [1, 1, 2, 2]),
        ("age", '{ from = "X", when = { fish = [2] } }', ["1", "1"], [None, 1]),
    ],
)
def test_rules(read, column, rule, cells, stored):
    assert (
        read("fish", fish("X", *cells), column, profile=rules("fish", f"{column} = {rule}")).values == stored
    )


def test_a_key_a_time_and_a_position_from_several_columns(read):
    text = "Lab,Haul,Rep,Y,M,D,H,Min,Lat,Deg,Mins,Side\n"
    text += "IEO,1,,2018,4,3,6,5,40,9,30,W\nIPMA,1,b,2018,4,3,23,0,40,1,15,E\n"
    profile = rules(
        "tows",
        'survey = { template = "S18" }\ntow = { template = "{Lab}-{Haul}{Rep?}" }\n'
        'time = { template = "{Y}-{M}-{D} {H}:{Min}" }\nlongitude = { template = "{Deg} {Mins} {Side}" }',
    )
    assert read("tows", text, "tow, time, longitude", profile=profile).rows == [
        ("IEO-1", dt.datetime(2018, 4, 3, 6, 5, tzinfo=dt.UTC), -9.5),
        ("IPMA-1b", dt.datetime(2018, 4, 3, 23, tzinfo=dt.UTC), 1.25),
    ]


def test_a_key_with_a_blank_piece_is_refused(refusal):
    profile = rules("fish", OF_SAMPLE + 'fish = { template = "{A}-{B}" }')
    assert "line 3, column B: is blank, but fish is made from it" in refusal(
        "fish", "A,B\nx,1\nx,\n", profile=profile
    )


def test_row_numbers_count_rows_that_are_left_out(read):
    top = 'keep = { Gear = ["trawl"] }\nskip = { sex = ["M"] }\n[file]\nnames = ["Gear", "sex"]'
    profile = rules("fish", OF_SAMPLE + "fish = { row_number = true }", top)
    assert read("fish", "net,F\nTrawl,M\ntrawl,F\n", "fish, line", profile=profile).rows == [("3", 3)]


@pytest.mark.parametrize(("blanks", "counts"), [("skip", [3, 1]), ("zero", [3, 0, 1])])
def test_midpoints_across(read, blanks, counts):
    top = f'[unpivot]\nnames_to = "L"\nvalues_to = "count"\nblanks = "{blanks}"'
    columns = 'length_cm = { from = "L", unit = "mm", midpoint = true }\nclass_width_cm = { value = 0.1 }'
    text = "survey,sample,species,120.5,121.5,122.5,Total\nS17,1,@,3,,1,4\n"
    found = read("lengths", text, "length_cm, count", profile=rules("lengths", columns, top))
    assert [count for _, count in found.rows] == counts
    assert (found.values[0], found.values[-1]) == (12, 12.2)


def test_species_across_with_the_column_named_in_a_problem(read, refusal):
    top = '[unpivot]\nnames_to = "species"\nvalues_to = "kg"\nfirst = "CHP"\nlast = "ANE"'
    profile = rules(
        "annual-catch", 'tonnes = { from = "kg", unit = "kg" }\ncategory = { value = "directed" }', top
    )
    found = read("annual-catch", "year,CHP,ANE,All\n2017,500,250,750\n", "species, tonnes", profile=profile)
    assert found.rows == [("Engraulis encrasicolus", 0.25), (SARDINE, 0.5)]
    assert "line 2, column ANE: 'x'" in refusal("annual-catch", "year,CHP,ANE\n2017,500,x\n", profile=profile)


def test_the_lines_of_a_flat_sheet_must_agree_about_their_sample(read, refusal):
    profile = 'kinds = ["samples", "fish"]'
    text = f"{FISH},date\nS17,9,1,@,2017-04-03\nS17,9,2,@,\nS17,9,3,@,2017-04-0"
    assert read("samples", text + "3", "date", profile=profile).values == [dt.date(2017, 4, 3)]
    assert "line 4, column date: '2017-04-04' differs from '2017-04-03' on line 2" in refusal(
        "samples", text + "4", profile=profile
    )


def test_rules_for_one_kind(read):
    profile = 'kinds = ["landings", "samples"]\n[for.samples]\ndate = "Measured"'
    text = "landing,species,date,tonnes,survey,sample,Measured\nL1,@,2017-04-03,5,S17,9,2017-04-05\n"
    assert [read(kind, text, "date", profile=profile).values[0].day for kind in ("landings", "samples")] == [
        3,
        5,
    ]


def test_options_take_precedence(read):
    profile = rules("fish", 'length_cm = { from = "X", unit = "mm" }')
    assert read("fish", fish("X", "12"), "length_cm", profile=profile, units={"length_cm": "cm"}).values == [
        12
    ]


@pytest.mark.parametrize(
    ("profile", "cause"),
    [
        ("kinds = [", "not valid TOML"),
        ('kinds = ["fishes"]', "Did you mean 'fish'?"),
        (rules("fish", 'lenght_cm = "X"'), "Did you mean 'length_cm'?"),
        (rules("fish", 'age = { from = "X", units = "years" }'), "Did you mean 'unit'?"),
        (rules("fish", 'age = { from = "X", value = 1 }'), "only one of"),
        (rules("fish", 'age = "Y"'), "no column is headed 'Y'"),
        (rules("fish", 'age = "a"\na = "age"'), "no column is headed"),
        (rules("fish", 'age = { template = "{X.__class__}" }'), "no column is headed"),
        (rules("fish", "age = { template = \"__import__('os').getpid()\" }"), "is not a number"),
    ],
)
def test_a_faulty_profile_is_explained_and_never_run(read, profile, cause):
    with pytest.raises(PilchardError) as caught:
        read("fish", fish("X", "1"), profile=profile)
    assert cause in str(caught.value)


def test_the_draft_for_a_long_sheet_loads_it(pilchard, db):
    rows = ["Biology", "Cruise,Haul,Fish no,Especie,Talla (mm),Sexo", ["S17", 1, 1, "@", 125, "hembra"]]
    shown = pilchard("inspect", write("bio.xlsx", workbook(*rows)), "--out", "bio.profile.toml").stdout
    assert "Read as fish" in shown
    assert "To settle" not in shown
    pilchard("load", "bio.xlsx")
    assert fetch(db, "SELECT sample, length_cm, sex FROM obs.fish") == [("1", 12.5, "F")]
    assert (
        "exists already"
        in pilchard("inspect", write("b.csv", FISH), "--out", "bio.profile.toml", exit_code=1).output
    )


def test_the_draft_for_a_wide_sheet_loads_it_once_its_unit_is_given(pilchard, db):
    write("wide.csv", "Survey;Haul;10;11;12\nS17;1;4;;2,5\n")
    shown = pilchard(
        "inspect", "wide.csv", "--set", "species=CHP", "--set", "survey=S17", "--out", "p.toml"
    ).stdout
    assert "length_cm.unit: In what unit" in shown
    pilchard("load", "wide.csv", "--profile", "p.toml", exit_code=1)
    write("p.toml", Path("p.toml").read_text(encoding="utf-8").replace('"???"', '"cm"'))
    pilchard("load", "wide.csv", "--profile", "p.toml")
    assert fetch(db, "SELECT length_cm, class_width_cm, count FROM obs.lengths ORDER BY 1") == [
        (10, 1, 4),
        (12, 1, 2.5),
    ]
