"""The spellings of single values, and the ones that are refused, asked about or warned of."""

import datetime as dt

import pytest

from tests.loaders.sheets import (
    EGGS,
    FISH,
    LANDINGS,
    LENGTHS,
    SARDINE,
    TOWS,
    dated,
    fish,
    landings,
    tows,
    workbook,
)

DAY = dt.date(2017, 4, 3)


@pytest.mark.parametrize(
    ("column", "spellings"),
    [
        ("sex", {"f": "F", "Female": "F", "hembra": "F", "MALE": "M", "indet.": "U", "": None, "NA": None}),
        ("hydrated", {"Yes": True, "sí": True, "1": True, "TRUE": True, "n": False, "0": False, "-": None}),
        ("length_type", {"TL": "total", "Fork length": "fork"}),
        ("length_cm", {"12": 12, "+12.50": 12.5, "1.25e1": 12.5, "14 cm": 14, "n/a": None}),
        ("count", {"2": 2, "3.0": 3, "": 1, "NA": 1}),
    ],
)
def test_usual_spellings(read, column, spellings):
    assert read("fish", fish(column, *spellings), column).values == list(spellings.values())


@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        ("sex", "1", "recode it"),
        ("sex", "H", "is not one of"),
        ("sex", "F?", "is not one of"),
        ("hydrated", "-1", "neither yes nor no"),
        ("length_cm", "140 mm", "is not a number"),
        ("length_cm", "10-12", "is a range"),
        ("length_cm", "inf", "is not a number"),
        ("length_cm", "#DIV/0!", "spreadsheet error"),
        ("count", "#N/A", "spreadsheet error"),
        ("maturity_scale", "#¡VALOR!", "spreadsheet error"),
        ("count", "1.5", "whole number"),
        ("count", "?", "count is needed"),
    ],
)
def test_unclear_values_are_refused(refusal, column, value, cause):
    message = refusal("fish", fish(column, value))
    assert f"data.csv, line 2, column {column}: {value!r}" in message
    assert cause in message


def test_species_by_any_alias(read, refusal):
    names = ["sardina  PILCHARDUS", "European pilchard", "pil", "126421", "161813.0"]
    text = f"{FISH}\n" + "".join(f"S17,1,{n},{name}\n" for n, name in enumerate(names))
    assert read("fish", text, "species").values == ["Sardina pilchardus"] * 5
    assert f"did you mean {SARDINE}?" in refusal("fish", f"{FISH}\nS17,1,1,Sardinops sagaz\n")


@pytest.mark.parametrize(
    ("mark", "written", "tonnes"),
    [
        (",", ['"1,500"', "2.5"], [1500, 2.5]),
        (",", ["1.500"], [1.5]),
        (";", ["1.500", "2,5"], [1500, 2.5]),
        (";", ["2 209,987"], [2209.987]),
        (";", ["1,500", "1,234.5"], [1500, 1234.5]),
        (";", ["1\u00a0234,5", "0,125"], [1234.5, 0.125]),
    ],
)
def test_separators_follow_the_evidence(read, mark, written, tonnes):
    assert read("landings", landings(*written, mark=mark), "tonnes").values == tonnes


def test_a_position_does_not_turn_another_column_into_thousands(read, refusal):
    text = f"{TOWS},volume_m3\nS18,1,2018-04-03 06:00,40.5,-9.5,".replace(",", ";")
    assert "has two readings" in refusal("tows", text + "1,500")
    assert read("tows", text + "1.500", "volume_m3").values == [1.5]
    assert read("tows", text + "1,500", "volume_m3", form={"decimal": ","}).values == [1.5]


def test_numbers_in_a_workbook_are_exact_whatever_is_typed_as_text_beside_them(read, refusal):
    def sheet(*tonnes):
        return workbook(LANDINGS, *([f"L{n}", "@", DAY, t] for n, t in enumerate(tonnes)))

    assert read("landings", sheet(1.125, "12,5"), "tonnes").values == [1.125, 12.5]
    assert read("landings", sheet(1.125, "1,500"), "tonnes", form={"decimal": ","}).values == [1.125, 1.5]
    assert "'1,500' has two readings" in refusal("landings", sheet(12.5, "1,500"))


def test_spellings_of_a_date(read):
    spellings = [
        "2017/4/3",
        "20170403",
        "3 Apr 2017",
        "03-abr-17",
        '"April 3rd, 2017"',
        "42828",
        "Mon 3 April 2017",
    ]
    assert set(read("landings", dated(*spellings), "date").values) == {DAY}


@pytest.mark.parametrize(
    ("dates", "cause"),
    [
        (["2017-02-30"], "is not a date"),
        (["2017"], "is not a date"),
        (["13/04/2017", "04/13/2017"], "mixes orders"),
        (["2017-03-04", "13/04/2017"], "swapped by a spreadsheet"),
    ],
)
def test_unclear_dates_are_refused(refusal, dates, cause):
    assert cause in refusal("landings", dated(*dates))


@pytest.mark.parametrize(
    ("header", "written"),
    [
        ("time", "2017-04-03T00:10"),
        ("time", "3 Apr 2017 12:10 am"),
        ("time", "2017-04-02T22:10:00.000Z"),
        ("time", "2017-04-02 18:10-04:00"),
        ("Time (UTC)", "2017-04-02 22:10"),
        ("date,time", "2017-04-03,0:10"),
        ("date,time", "2017-04-03,0010"),
        ("date,time", "2017-04-03,0.006944444"),
        ("Date,Time (UTC)", "2017-04-02,22h10"),
    ],
)
def test_times_are_in_the_surveys_zone_unless_they_say_otherwise(read, header, written):
    found = read("tows", f"survey,tow,lat,lon,{header}\nS17,9,-34,18,{written}\n", "time")
    assert found.values == [dt.datetime(2017, 4, 2, 22, 10, tzinfo=dt.UTC)]


def test_midnight_at_the_end_of_a_day(read):
    found = read("tows", f"{TOWS}\nS18,9,2018-04-30 24:00,-34,18\n", "time")
    assert found.values == [dt.datetime(2018, 5, 1, tzinfo=dt.UTC)]


def test_a_time_that_is_not_one_instant_is_refused(read, refusal):
    assert "has no time of day" in refusal("tows", f"{TOWS}\nS17,9,2017-04-03,-34,18\n")
    assert "column tz: is not read" in refusal("tows", f"{TOWS},tz\nS17,9,2017-04-03 06:00,-34,18,UTC\n")
    flat = f"{TOWS},series,year,time_zone\nN,9,2017-10-29 02:30,40,5,N,2017,Europe/Paris\n"
    assert "fell twice" in refusal("tows", flat, profile='kinds = ["surveys", "tows"]')


def test_an_offset_as_a_zone_keeps_its_sign(read):
    found = read(
        "surveys",
        "survey,series,year,time_zone\nN,N,2017,UTC-4\n",
        "timestamp '2017-01-01' AT TIME ZONE time_zone",
    )
    assert found.values == [dt.datetime(2017, 1, 1, 4, tzinfo=dt.UTC)]


def test_spellings_of_a_position(read, refusal):
    spellings = ["−64.5", "64.5W", "64 30.0 W", "W64:30:00", "64°30′00″W", "-64 30"]
    assert set(read("tows", tows(*(f"10,{each}" for each in spellings)), "longitude").values) == {-64.5}
    assert read("tows", tows("40,350.5", "40,359", "40,1"), "longitude").values == [-9.5, -1, 1]
    assert "above the most possible" in refusal("tows", tows("40,29.4", "40,295", "40,296"))
    assert "swapped" in refusal("tows", tows("64°30'W,10°N"))
    assert "contradicts its hemisphere" in refusal("tows", tows("-10N,5"))


def test_blanks_as_r_and_pandas_write_them(read):
    text = fish("maturity_scale,maturity_stage,random", "NA,NA,NA", "macro,2.0,FALSE")
    assert read("fish", text, "maturity_scale, maturity_stage, random").rows == [
        (None, None, True),
        ("macro", "2", False),
    ]
    assert read("eggs", f"{EGGS}\nS17,T1,@,1.0,3\nS17,T2,@,,0\n", "stage").values == ["1", None]


def test_keys_find_their_stored_spelling_but_are_never_merged(read):
    found = read("fish", f"{FISH}\ns17,1.0,1,@\nS17,1,1.0,@\nS17,1,1.10,@\n", "survey, sample, fish")
    assert found.rows == [("S17", "1", "1"), ("S17", "1", "1.0"), ("S17", "1", "1.10")]
    assert "s17 / 1.0 is S17 / 1" in found.notes


def test_damaged_names_are_refused(refusal):
    message = refusal("landings", f"{LANDINGS},port\n2.01701E+11,@,{DAY},1,idem\nL2,@,{DAY},1,S\ufffdte\n")
    assert all(cause in message for cause in ("has lost digits", "ditto mark", "letter lost"))


def test_text_stays_text(read):
    port = "x'); DROP TABLE obs.fish; -- \\N %s =1+1"
    assert read("landings", f"{LANDINGS},port\nL1,@,{DAY},1,{port}\n", "port").values == [port]


def test_the_mean_weight_of_no_fish_may_be_written_as_zero(read, refusal):
    header = "survey,sample,species,males,females,male_weight_g,female_weight_g\n"
    assert read("adult-summaries", header + "S17,1,@,0,5,0,50\n", "male_weight_g").values == [None]
    assert "must be above 0" in refusal("adult-summaries", header + "S17,1,@,1,5,0,50\n")


@pytest.mark.parametrize(
    ("kind", "text", "warning"),
    [
        (
            "fish",
            fish("length_cm,weight_g", *["15,30"] * 10, "15,95"),
            "line 12, column weight_g: '95' is over 2.5",
        ),
        ("fish", fish("length_cm,weight_g", "15,0.03"), "unlike any fish"),
        ("fish", fish("age", 1, 2, 3, 99), "--missing age=99"),
        ("fish", fish("gonad_g", 0), "--missing gonad_g=0"),
        ("fish", fish("Gutted weight", 20), "If it holds weight_g"),
        ("lengths", f"{LENGTHS}\nS17,1,@,12,5,1\nS17,1,@,12.5,5,1\n", "lies inside the class below"),
        ("lengths", LENGTHS + "".join(f"\nS17,1,@,{n}.25,0.5,1" for n in (7, 8, 9)), "class midpoints"),
        ("lengths", f"{LENGTHS},SubFactor\nS17,1,@,12,1,5,3\n", "not raised"),
        ("landings", dated("1899-12-30"), "day zero"),
        ("samples", "survey,sample,date\nS17,9,2012-04-03\n", "far from its survey's year"),
        (
            "tows",
            tows(*(f"{40 + n // 8}.{n * 2:02},{5 + n // 8}.{n:02}" for n in range(30))),
            "degrees and minutes",
        ),
        (
            "annual-catch",
            "year,species,category,stock,tonnes\n2017,@,directed,w,3\n2017,@,directed,s,4\n2017,@,directed,,7\n",
            "line 4, column tonnes: '7' is the sum",
        ),
    ],
    ids=lambda value: value[:16],
)
def test_unlikely_values_load_with_a_warning(read, kind, text, warning):
    found = read(kind, text)
    assert len(found.rows) == len(text.splitlines()) - 1
    assert warning in found.warnings
