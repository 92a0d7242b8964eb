"""Keys, numbers at age and growth in the database, worked by hand."""

import numpy as np
import pytest

from pilchard.calculations.engine.refresh import refresh, stale_calculations
from pilchard.calculations.engine.runner import calculate
from pilchard.database.errors import PilchardError
from tests.calculations.ages.otoliths import SPRAT, aged, run, start, surveyed
from tests.calculations.stores import warnings
from tests.support import fetch, insert

# The class of 10 cm is three quarters age 1, that of 11 cm was not aged, and that of 12 cm is all 2 or older.
FISH = [("1", 10.2, 1, 3), ("2", 10.7, 2, 1), ("1", 12.1, 2, 2), ("2", 12.9, 4, 2)]
KEY = {"class_width_cm": 1, "plus_age": 2}
WEIGHTS = {"weight_a": 0.01, "weight_b": 3}
NUMBERS = "SELECT age, number FROM derived.numbers_at_age ORDER BY year, age"


@pytest.fixture
def survey(db):
    start(db)
    aged(db, FISH, random=False)
    surveyed(db, {10: 400, 11: 80, 12: 20})


def test_a_key_marks_the_classes_that_it_filled(db, survey):
    query = "SELECT length_cm, age, aged, proportion, is_filled FROM derived.age_length_key ORDER BY 1, 2"
    known = [(10, 1, 3, 0.75, False), (10, 2, 1, 0.25, False), (12, 1, 0, 0, False), (12, 2, 4, 1, False)]
    filled = [(11, 1, 0, 0.375, True), (11, 2, 0, 0.625, True)]
    assert run(db, "age-length-key", query, **KEY) == [*known[:2], *filled, *known[2:]]
    unfilled = (11, None, 0, None, False)
    assert run(db, "age-length-key", query, **KEY, fill="none") == [*known[:2], unfilled, *known[2:]]


def test_means_at_age_are_weighted_by_the_numbers_at_length(db, survey):
    query = """SELECT number, mean_length_cm, biomass_t * 1e6, filled_share, status
               FROM derived.numbers_at_age ORDER BY age"""
    (number, mean_cm, grams, filled, status), older = run(db, "numbers-at-age", query, **KEY, **WEIGHTS)
    assert (number, older[0]) == (330, 170)
    assert mean_cm == round((300 * 10.5 + 30 * 11.5) / 330, 4)
    assert grams == pytest.approx(0.01 * (300 * 10.5**3 + 30 * 11.5**3))
    assert filled == round(30 / 330, 4)
    assert status.startswith("16% of the fish are in length classes with no aged fish")
    assert run(db, "numbers-at-age", NUMBERS, **KEY, fill="none") == [(1, 300), (2, 120), (None, 80)]
    assert "weight_a" in run(db, "numbers-at-age", query, weight_a=1e-5, weight_b=3)[0][-1]


def test_maturity_at_age_is_weighted_in_the_same_way(db):
    start(db)
    insert(db, "ref.maturity_scales", scale="T", stage=["0", "1"], mature=[False, True])
    aged(db, [("1", 10.2, 1, 5), ("1", 11.2, 1, 5)], maturity_scale="T", maturity_stage=["0", "1"])
    surveyed(db, {10: 900, 11: 100})
    query = "SELECT maturity, number_low FROM derived.numbers_at_age"
    assert run(db, "numbers-at-age", query) == [(0.1, None)]
    assert "one haul" in warnings(db)


def test_a_key_serves_another_year_only_when_asked(db, survey):
    start(db, [2021])
    surveyed(db, {10: 40}, "June-2021")
    query = "SELECT age, number, status FROM derived.numbers_at_age WHERE year = 2021 ORDER BY 1"
    assert run(db, "numbers-at-age", query, **KEY) == [(None, 40, "no aged fish")]
    borrowed = "no aged fish in the year: the key of 2020 was borrowed"
    assert run(db, "numbers-at-age", query, **KEY, max_years=1) == [(1, 30, borrowed), (2, 10, borrowed)]
    assert run(db, "numbers-at-age", query, **KEY, by="series") == [(1, 30, "ok"), (2, 10, "ok")]


def test_the_sexes_divide_the_numbers_and_do_not_each_get_them_all(db):
    start(db)
    aged(db, [("1", 10.2, 1, 1), ("2", 10.2, 1, 3)], sex=["F", "M"])
    surveyed(db, {10: 100})
    query = "SELECT sex, number FROM derived.numbers_at_age ORDER BY 1"
    assert run(db, "numbers-at-age", query, by=["year", "sex"]) == [("F", 25), ("M", 75)]


def test_fish_are_converted_to_the_type_of_the_survey_lengths(db):
    start(db)
    aged(db, [("1", 8.4, 1, 1), ("2", 9.2, 2, 1)], length_type="standard")
    surveyed(db, {10: 70, 11: 30}, length_type="total")
    [(age, number, status)] = run(
        db, "numbers-at-age", "SELECT age, number, status FROM derived.numbers_at_age"
    )
    assert (age, number, "no conversion" in status) == (None, 100, True)
    insert(
        db,
        "ref.length_conversions",
        species=SPRAT,
        from_type="standard",
        to_type="total",
        slope=1.25,
        intercept_cm=0,
    )
    assert run(db, "numbers-at-age", NUMBERS) == [(1, 70), (2, 30)]


def test_a_stored_key_gives_its_parameters_and_passes_on_a_corrected_age(db, survey):
    calculate(db, "age-length-key", {"species": SPRAT} | KEY, "key")
    assert run(db, "numbers-at-age", NUMBERS, key="key") == [(1, 330), (2, 170)]
    db.execute("UPDATE obs.fish SET age = 1 WHERE length_cm = 10.7")
    assert stale_calculations(db) == {"key", "numbers-at-age"}
    list(refresh(db))
    assert fetch(db, NUMBERS) == [(1, 440), (2, 60)]
    with pytest.raises(PilchardError, match="leave out plus_age"):
        calculate(db, "numbers-at-age", {"species": SPRAT, "key": "key", "plus_age": 3})


def test_the_catch_is_counted_once_and_split_by_quarter(db, survey):
    start(db, series="port")
    aged(db, [("1", 10.2, 1, 1), ("2", 10.2, 2, 1)], "port-2020")
    catch = {"species": SPRAT, "year": 2020, "length_cm": 10, "class_width_cm": 1}
    insert(db, "obs.raised_lengths", **catch, quarter=[1, 2, 3, 4], number=[30, 0, 70, 0], fate="landed")
    insert(db, "obs.raised_lengths", **catch, number=100, fate="landed")
    with pytest.raises(PilchardError, match="key_series=NAME, from: June, port"):
        calculate(db, "numbers-at-age", {"species": SPRAT, "source": "catch"})
    query = "SELECT quarter, age, number, discards, status FROM derived.numbers_at_age WHERE number > 0 ORDER BY 1, 2"
    landed = ("not included", "ok")
    assert run(db, "numbers-at-age", query, key_series="port") == [
        (None, 1, 50, *landed),
        (None, 2, 50, *landed),
    ]
    by_quarter = run(db, "numbers-at-age", query, key_series="port", by=["year", "quarter"])
    assert by_quarter == [(1, 1, 30, *landed), (3, 2, 70, *landed)]
    one_key = run(db, "numbers-at-age", query, key_series="port", report_by="quarter")
    assert [row[:3] for row in one_key] == [(1, 1, 15), (1, 2, 15), (3, 1, 35), (3, 2, 35)]


def test_catch_that_was_not_raised_is_named(db):
    start(db, series="port")
    insert(
        db,
        "obs.landings",
        landing=["A", "B"],
        species=SPRAT,
        date=["2020-02-01", "2020-09-01"],
        tonnes=[9, 1],
    )
    db.execute("UPDATE obs.samples SET landing = 'A' WHERE sample = '1'")
    aged(db, [("1", 9.9, 1, 10)], "port-2020")
    calculate(db, "catch-at-length", {"species": SPRAT, "include_fish": True} | WEIGHTS)
    [(biomass_t, status)] = run(db, "numbers-at-age", "SELECT biomass_t, status FROM derived.numbers_at_age")
    assert (biomass_t, status) == (9, "1 t of the 10 t caught were not raised, so have no lengths")


def on_the_curve(ages, part=0.0):
    return [20 * (1 - np.exp(-0.5 * (age + part + 1))) for age in ages]


def test_growth_counts_the_part_of_the_year_since_the_birthday(db):
    start(db, [2021])
    ages = [0, 1, 2, 3]
    # From a birthday of 1 July, 1 February is 215 days on and 1 August is 31.
    for haul, part in [("1", 215 / 365), ("2", 31 / 365), ("3", 0.9)]:
        rows = zip(haul * 4, np.array(on_the_curve(ages, part)) - 0.25, ages, [2] * 4, strict=True)
        aged(db, rows, "June-2021", class_width_cm=0.5)
    aged(db, [("1", 30, 4, 9)], "June-2021")
    query = "SELECT n, undated, l_inf_cm, k_per_year, t0_years, status FROM derived.growth"
    assert run(db, "growth", query, birthday_month=7, plus_age=4) == [(16, 8, 20, 0.5, -1, "ok")]
    assert warnings(db) == "8 fish have no date, and were left out: age_at=whole would use them"


@pytest.mark.parametrize(
    ("lengths", "status"),
    [
        ([10, 14], "fewer than 3 ages"),
        ([10, 12, 14, 16], "over 2 times the longest"),
        ([15, 12, 11], "does not rise"),
    ],
)
def test_growth_gives_a_status_where_there_is_no_curve(db, lengths, status):
    start(db)
    aged(db, [("1", cm, age, 5) for age, cm in enumerate(lengths)], random=False)
    [(l_inf_cm, found)] = run(db, "growth", "SELECT l_inf_cm, status FROM derived.growth")
    assert l_inf_cm is None
    assert status in found
    assert "chosen by length" in warnings(db)


def test_exploitation_takes_a_stored_growth_curve(db):
    start(db)
    aged(db, zip("1111", on_the_curve(range(4)), range(4), [1] * 4, strict=True))
    insert(db, "obs.raised_lengths", species=SPRAT, year=2020, length_cm=[10, 14], class_width_cm=2, number=1)
    calculate(db, "growth", {"species": SPRAT, "age_at": "whole"})
    query = "SELECT growth_curve, total_mortality FROM derived.exploitation"
    assert run(db, "exploitation", query, growth="growth") == [
        ("growth, June", round(0.5 * (20 - 13) / (13 - 10), 4))
    ]
