"""Mistakes that comparable tools have made, from the file to the stored row or the result."""

import datetime as dt

import pytest

from pilchard.calculations.engine.runner import calculate
from pilchard.loaders import load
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
    write,
)
from tests.support import fetch

RAISING = {"species": SARDINE, "weight_a": 1, "weight_b": 1, "max_weeks": 0}


def test_raised_counts_are_not_truncated(read):
    counts = read("lengths", f"{LENGTHS}\nS17,1,@,12,1,9.85\nS17,1,@,13,1,4.92\n", "count").values
    assert sum(counts) == pytest.approx(14.77, abs=1e-12)


def test_a_declared_missing_code_is_null_but_a_longitude_of_minus_nine_is_kept(read):
    assert read("eggs", f"{EGGS}\nS17,T1,@,1,-9\n", "count", missing=["-9"]).values == [None]
    text = f"{TOWS},depth_m\nS18,1,2018-04-03 06:00,40,-9.0,-9\n"
    assert read("tows", text, "longitude, depth_m", missing=["-9"]).rows == [(-9, None)]


def test_an_undeclared_missing_code_is_refused_with_the_option_that_declares_it(refusal):
    message = refusal("eggs", f"{EGGS}\nS17,T1,@,1,-9\n")
    assert "line 2, column count: '-9'" in message
    assert "--missing count=-9" in message


def test_a_filtered_volume_of_zero_is_refused(refusal):
    message = refusal("tows", f"{TOWS},volume_m3\nS18,1,2018-04-03 06:00,40,-9,0\n")
    assert "line 2, column volume_m3: '0' must be above 0" in message


def test_a_blank_egg_count_is_not_zero(read):
    assert read("eggs", f"{EGGS}\nS17,T1,@,1,10\nS17,T2,@,1,\nS17,T3,@,1,0\n", "count").values == [
        10,
        None,
        0,
    ]


def test_a_species_listed_twice_does_not_double_its_catch(db):
    write("in/species.csv", "species,fao_code\nAus bus,ABU\nAus bus,ABU\n")
    write("in/landings.csv", f"{LANDINGS}\nL1,ABU,2017-04-03,5\n")
    load(db, "in")
    assert fetch(db, "SELECT sum(tonnes) FROM obs.landings JOIN ref.species USING (species)") == [(5,)]


def test_haul_one_of_two_surveys_is_two_hauls(read):
    text = f"{FISH}\nS17,1,1,@\nS18,1,1,@\n"
    assert read("fish", text, "survey, sample").rows == [("S17", "1"), ("S18", "1")]


def test_a_fish_of_an_unknown_haul_is_refused_with_its_line(refusal):
    message = refusal("fish", f"{FISH}\nS17,2,1,@\nS18,2,1,@\n")
    assert "line 3, column sample: '2' is not among the stored samples for survey 'S18'" in message
    assert "1 problem." in message


@pytest.mark.parametrize(
    ("rows", "status"),
    [
        (["10,2,16", "10,1,4", "20,2,17", "20,1,3"], ""),
        (["10,1,3", "11,1,3", "13,2,3", "14,2,3"], "separated"),
    ],
)
def test_an_ogive_that_the_data_cannot_give_gets_a_status(db, rows, status):
    path = write("fish.csv", fish("length_cm,maturity_stage,count", *rows))
    load(db, path, constants={"sex": "F", "maturity_scale": "macro"})
    calculate(db, "l50", {"species": SARDINE, "resamples": 0}, None)
    ((l50, found),) = fetch(db, "SELECT l50_cm, status FROM derived.l50")
    assert l50 is None
    assert found != "ok"
    assert status in found


def test_a_stage_outside_its_scale_is_refused(refusal):
    message = refusal("fish", fish("maturity_scale,maturity_stage", "macro,2", "macro,7"))
    assert "line 3, column maturity_stage: '7' is not among" in message
    assert "Stored are 1, 2" in message


def test_means_use_class_midpoints_and_an_empty_month_stops_nothing(db):
    write("in/landings.csv", f"{LANDINGS}\nL1,@,2017-01-10,5\nL2,@,2017-02-20,5\n")
    write(
        "in/sets.csv",
        "landing,set,species,estimated_t,latitude,longitude\nL1,1,@,5,-34,18\nL2,1,@,5,-34,18\n",
    )
    write("in/surveys.csv", "survey,series,year,commercial\nP,port,2017,yes\n")
    write("in/samples.csv", "survey,sample,landing\nP,1,L1\nP,2,L2\n")
    write("in/lengths.csv", f"{LENGTHS}\nP,1,@,10,2,1\nP,1,@,12,2,1\nP,2,@,10,2,0\n")
    load(db, "in")
    calculate(db, "catch-at-length", RAISING, None)
    calculate(db, "mean-length", {"species": SARDINE}, None)
    query = (
        "SELECT month, n > 0, mean_cm FROM derived.mean_length WHERE month > 0 AND area IS NULL ORDER BY 1"
    )
    assert fetch(db, query) == [(1, True, pytest.approx(12)), (2, False, None)]


@pytest.mark.parametrize(
    ("header", "value", "options"),
    [
        ("length_mm", "290", {}),
        ("Length (m)", "0.29", {}),
        ("length_cm", "0.29", {"units": {"length_cm": "m"}}),
        ("length_cm", "28.999999999999996", {}),
    ],
)
def test_lengths_are_converted_into_the_right_class(read, header, value, options):
    assert read("fish", fish(header, value), "floor(length_cm), length_cm", **options).rows == [(29, 29)]


@pytest.mark.parametrize(("header", "tonnes"), [("catch_kg", 0.0125), ("Catch (thousand tonnes)", 12500)])
def test_catches_are_converted(read, header, tonnes):
    assert read("landings", landings("12.5").replace("tonnes", header), "tonnes").values == [tonnes]


def test_a_sardine_of_170_cm_is_refused_with_a_hint(refusal):
    assert "--unit length_cm=mm" in refusal("fish", fish("length_cm", "170"))


@pytest.mark.parametrize("zone", ["UTC", "Pacific/Kiritimati", "America/Los_Angeles"])
def test_a_landing_on_new_years_eve_keeps_its_year(read, scratch, monkeypatch, zone):
    monkeypatch.setenv("TZ", zone)
    with scratch.transaction(force_rollback=True):
        scratch.execute("SELECT set_config('TimeZone', %s, true)", [zone])
        assert read("landings", dated("2017-12-31T23:30-04:00"), "date").values == [dt.date(2017, 12, 31)]


def test_degrees_and_minutes_and_one_tow_with_the_wrong_sign(read):
    found = read("tows", tows("-40,64°30'W", "-40.1,-64.4", "-40.2,-64.6", "-40.3,64.5"), "longitude")
    assert found.values == [-64.5, -64.4, -64.6, 64.5]
    assert found.warnings.startswith("data.csv, line 5, column longitude: '64.5' is far from the rest")


def test_windows_1252_is_stored_intact(read):
    text = f"{LANDINGS},port\nL1,{SARDINE},2017-04-03,1,Sète\n"
    assert read("landings", text.encode("cp1252"), "port").values == ["Sète"]


def test_the_order_of_dates_is_asked_for_unless_the_column_shows_it(read, refusal):
    assert "--date-order dmy or --date-order mdy" in refusal("landings", dated("03/04/2017", "04/05/2017"))
    assert read("landings", dated("03/04/2017", "13/04/2017"), "date").values[0] == dt.date(2017, 4, 3)
    assert read("landings", dated("03/04/2017", "04/13/2017"), "date").values[0] == dt.date(2017, 3, 4)
    assert read("landings", dated("03/04/2017"), "date", form={"date_order": "mdy"}).values == [
        dt.date(2017, 3, 4)
    ]


def test_one_comma_five_hundred_in_a_semicolon_file(read, refusal):
    assert read("landings", landings("1,500", "2,5", mark=";"), "tonnes").values == [1.5, 2.5]
    for others in ([], ["2.5"]):
        assert "has two readings" in refusal("landings", landings("1,500", *others, mark=";"))


def test_names_that_look_like_numbers_or_blanks_stay_as_they_are(read, refusal):
    assert read("fish", fish("sex", "F", sample="007"), "sample").values == ["007"]
    assert "Did you mean '007'?" in refusal("fish", fish("sex", "F", sample="7"))
    assert read("landings", f"{LANDINGS},vessel\nL1,@,2017-04-03,1,NA\n", "vessel").values == ["NA"]
