"""The stored exploitation rate, centre of gravity and bycatch ratios."""

import json

import pytest

from pilchard.calculations.engine.runner import calculate
from pilchard.database.errors import PilchardError
from tests.calculations.landings.fishery import (
    ANCHOVY,
    RAISING,
    SARDINE,
    land,
    mixed_fishery,
    raised_table,
    rounded,
    run,
    start,
    warnings,
)
from tests.support import fetch, insert

FISHING = "SELECT year, fishing_mortality, catch_source FROM derived.exploitation ORDER BY 1"


def survey(db, year, series="acoustic", name=None, **biomass_t):
    """A survey of strata that are named after their stocks."""
    name = name or f"{series}-{year}"
    for stock in biomass_t:
        db.execute(
            "INSERT INTO ref.strata (stratum, stock) VALUES (%s, %s) ON CONFLICT DO NOTHING", [stock] * 2
        )
    insert(db, "obs.surveys", survey=name, series=series, year=year)
    strata = {"stratum": list(biomass_t), "biomass_t": list(biomass_t.values())}
    insert(db, "obs.survey_biomass", survey=name, species=SARDINE, **strata)


def annual_catch(db, year, tonnes, category="directed", **columns):
    insert(db, "obs.annual_catch", year=year, species=SARDINE, category=category, tonnes=tonnes, **columns)


def published_curves(db, **columns):
    curves = {"growth_curve": ["Baird", "Kerstan"], "k_per_year": [0.2247, 0.95], "l_inf_cm": [30.6, 21.4]}
    insert(db, "ref.growth_curves", species=SARDINE, **curves, **columns)


def table_with(db, year, mean_cm, lc_cm, **columns):
    """A made-up table of two classes with the paper's mean and Lc."""
    large = (mean_cm - lc_cm - 0.25) / (20 - lc_cm)
    raised_table(db, year, {lc_cm: 1 - large, 20: large}, **columns)


def test_the_papers_total_mortality(db):
    start(db)
    published_curves(db)
    table_with(db, 1987, 12.90, 7.5)
    table_with(db, 2005, 15.92, 8.5)
    annual_catch(db, 2005, [240230, 6410], ["directed", "bycatch"])
    survey(db, 2005, total=640_000)
    query = "SELECT total_mortality FROM derived.exploitation ORDER BY growth_curve, year"
    z = [z for (z,) in run(db, "exploitation", query, species=SARDINE)]
    assert z == pytest.approx([0.736, 0.445, 1.494, 0.702], abs=0.002)
    query = "SELECT exploitation_rate, is_above_reference, status FROM derived.exploitation WHERE year = 2005"
    assert sorted(fetch(db, query)) == [
        (pytest.approx(0.385 / z, abs=0.002), True, "ok") for z in (0.702, 0.445)
    ]


def test_lc_is_the_class_that_reaches_a_tenth(db):
    start(db)
    raised_table(db, 2000, {5: 0.3, 6: 0.6, 7: 0.1, 12: 9})
    query = "SELECT lc_cm, mean_cm, status FROM derived.exploitation"
    assert run(db, "exploitation", query, species=SARDINE, length_at="lower") == [
        (7, 11.38, "no catch; no survey biomass; no growth curve")
    ]
    assert run(db, "exploitation", query, species=SARDINE, length_at="lower", mean_of="from_lc")[0][
        1
    ] == round(108.7 / 9.1, 6)


def test_impossible_rates_are_flagged(db):
    start(db)
    published_curves(db)
    raised_table(db, 1984, {10: 15, 24: 85})
    annual_catch(db, 1984, 29_500)
    survey(db, 1984, total=32_000)
    query = "SELECT exploitation_rate > 1, status FROM derived.exploitation ORDER BY growth_curve"
    assert run(db, "exploitation", query, species=SARDINE) == [
        (True, "E is above 1"),
        (None, "the mean length is not between Lc and L∞"),
    ]


def test_a_growth_curve_in_another_type_of_length_needs_a_conversion(db):
    start(db)
    published_curves(db, length_type="total")
    table_with(db, 1987, 12.90, 7.5, length_type="standard")
    query = "SELECT total_mortality, status FROM derived.exploitation WHERE growth_curve = 'Baird'"
    [(z, status)] = run(db, "exploitation", query, species=SARDINE)
    assert z is None
    assert "load length-conversions" in status
    insert(db, "ref.length_conversions", species=SARDINE, from_type="standard", to_type="total", slope=1.2)
    [(z, _)] = run(db, "exploitation", query, species=SARDINE)
    assert z == pytest.approx(0.2247 * (30.6 - 1.2 * 12.9) / (1.2 * 5.4), abs=1e-6)


def test_catch_comes_from_totals_once_or_else_from_landings(db):
    mixed_fishery(db)
    survey(db, 2019, west=400, south=600)
    survey(db, 2020, west=280, south=260)
    annual_catch(db, 2019, 100)
    annual_catch(db, 2019, [20, 20, 10, 10], stock="west", quarter=[1, 2, 3, 4])
    assert run(db, "exploitation", FISHING, species=SARDINE) == [
        (2019, 0.1, "annual totals"),
        (2020, 0.1, "landings"),
    ]
    assert "the total was used" in warnings(db)
    by_stock = run(db, "exploitation", FISHING, species=SARDINE, stock="west")
    assert by_stock == [(2019, 0.15, "annual totals"), (2020, 0.1, "landings")]
    assert "5 t of the catch lie in no stock's area" in warnings(db)


def test_doubtful_biomass_gives_a_status_or_a_question(db):
    start(db)
    annual_catch(db, [2001, 2002, 2003, 2004], 10)
    survey(db, 2001, west=100, south=None)
    survey(db, 2002, west=0)
    survey(db, 2003, west=100)
    survey(db, 2003, name="again", west=120)
    query = "SELECT fishing_mortality, split_part(status, ';', 1) FROM derived.exploitation ORDER BY year"
    assert run(db, "exploitation", query, species=SARDINE) == [
        (None, "a stratum has no biomass"),
        (None, "the survey biomass is 0"),
        (None, "two surveys cover one stratum"),
        (None, "no survey biomass"),
    ]
    survey(db, 2003, "recruit", west=50)
    with pytest.raises(PilchardError, match="series=NAME from: acoustic, recruit"):
        calculate(db, "exploitation", {"species": SARDINE})
    assert run(db, "exploitation", FISHING, species=SARDINE, series="recruit")[2][1] == 0.2


def test_exploitation_finds_the_stored_catch_at_length(db):
    mixed_fishery(db)
    published_curves(db)
    calculate(db, "catch-at-length", RAISING)
    query = "SELECT total_mortality FROM derived.exploitation WHERE year = 2020 AND growth_curve = 'Kerstan'"
    assert run(db, "exploitation", query, species=SARDINE) == [
        (round(0.95 * (21.4 - 37 / 3) / (37 / 3 - 8), 6),)
    ]


def test_centres_of_gravity_with_and_without_a_coastline(db):
    mixed_fishery(db)
    query = """SELECT category, latitude, longitude, unplaced_t, offshore_km > 0
               FROM derived.centre_of_gravity WHERE year = 2020 ORDER BY 1"""
    expected = [("bycatch", -34.76, 20.86, 0), ("directed", -34.2, 18.2, 5)]
    assert run(db, "centre-of-gravity", query, species=SARDINE) == [(*row, None) for row in expected]

    line = json.dumps({"type": "LineString", "coordinates": [[18.5, -30], [18.5, -34], [25, -34]]})
    insert(db, "ref.coastlines", coastline="cape", sea_side="right", geometry=line)
    assert run(db, "centre-of-gravity", query, species=SARDINE) == [(*row, True) for row in expected]
    query = "SELECT coast_latitude, coast_longitude FROM derived.centre_of_gravity WHERE year = 2019"
    assert rounded(db, query) == [(-34, 18)]
    assert fetch(db, "SELECT count(*) FROM derived.centre_of_gravity_coast") == [(3,)]

    insert(db, "ref.coastlines", coastline="other", sea_side="left", geometry=line)
    with pytest.raises(PilchardError, match="from: cape, other"):
        calculate(db, "centre-of-gravity", {})


def test_bycatch_by_year_area_and_period(db):
    mixed_fishery(db)
    land(db, "clean", "2020-09-10", anchovy=47)
    query = f"""SELECT area, period, months, ratio FROM derived.bycatch_ratio
                WHERE target_species = '{ANCHOVY}' ORDER BY 1, 2"""
    by_area = [
        ("S", None, None, round(18 / 42, 6)),
        ("W", None, None, round(9 / 91, 6)),
        ("unknown", None, None, 0),
    ]
    first, whole = (None, 1, "Jan-Mar", round(9 / 91, 6)), (None, None, None, 0.15)
    assert run(db, "bycatch", query) == [*by_area, first, (None, 3, "Jul-Sep", round(18 / 89, 6)), whole]
    published = [(None, 3, "Jul-Aug", round(18 / 42, 6)), (None, 4, "Sep-Dec", 0)]
    assert run(db, "bycatch", query, period_starts=[1, 4, 7, 9]) == [*by_area, first, *published, whole]
    query = "SELECT untargeted_t, no_area_t FROM derived.bycatch_coverage WHERE year = 2020"
    assert fetch(db, query) == [(6, 52)]
    with pytest.raises(PilchardError, match="begin with 1"):
        calculate(db, "bycatch", {"period_starts": [4, 1]})


def test_a_centre_of_gravity_needs_landings_of_its_species(db):
    start(db)
    land(db, "A", "2020-01-01", sardine=3)
    with pytest.raises(PilchardError, match=f"No landings of {ANCHOVY}"):
        calculate(db, "centre-of-gravity", {"species": ANCHOVY})


def test_a_year_with_no_target_at_all(db):
    start(db)
    land(db, "A", "2020-01-01", sardine=3, anchovy=3)
    assert run(db, "bycatch", "SELECT untargeted_t FROM derived.bycatch_coverage") == [(6,)]
    assert fetch(db, "SELECT * FROM derived.bycatch_ratio") == []
    query = "SELECT DISTINCT category, latitude, unplaced_t, status FROM derived.centre_of_gravity"
    assert run(db, "centre-of-gravity", query) == [("bycatch", None, 3, "no catch with a position")]
