"""Incomplete fisheries: each gives the right number, or a status that names the gap."""

import pytest

from pilchard.calculations.engine.runner import calculate
from tests.calculations.landings.fishery import (
    RAISING,
    SARDINE,
    draw_areas,
    land,
    raised_table,
    run,
    start,
    warnings,
)
from tests.support import fetch, insert

CATCH = "SELECT catch_t, catch_source, discards, status FROM derived.quota_use WHERE allowance = 'total'"
MEAN = "SELECT n, mean_cm, discards, status FROM derived.mean_length WHERE month IS NULL AND area IS NULL ORDER BY year"
WEST, SOUTH = (-34, 18), (-35, 22)


def total(db, tonnes, year=2020, category="directed", **parts):
    insert(db, "obs.annual_catch", species=SARDINE, year=year, category=category, tonnes=tonnes, **parts)


def survey(db, year, strata):
    db.execute(
        "INSERT INTO ref.strata (stratum, stock) VALUES ('W', 'west'), ('S', 'south') ON CONFLICT DO NOTHING"
    )
    insert(db, "obs.surveys", survey=str(year), series="sea", year=year)
    insert(db, "obs.survey_biomass", survey=str(year), species=SARDINE, stratum=list(strata), biomass_t=500)


@pytest.fixture
def quota(db):
    start(db)
    insert(db, "ref.quotas", species=SARDINE, year=2020, allowance="total", tonnes=200)


@pytest.mark.parametrize(
    ("parts", "catch_t", "discards"),
    [
        ({"category": "bycatch", "tonnes": 12}, 312, "not stated"),
        ({"stock": "west", "tonnes": 120}, 329, "not stated"),
        ({"quarter": 1, "fate": "landed", "tonnes": 120}, 329, "not included"),
        ({"fate": "discarded", "tonnes": 20}, 329, "included"),
    ],
)
def test_a_total_replaces_only_its_own_landings(db, quota, parts, catch_t, discards):
    draw_areas(db)
    land(db, "west", "2020-02-01", sardine=100, at=WEST)
    land(db, "south", "2020-08-01", sardine=200, at=SOUTH)
    land(db, "bycatch", "2020-08-01", sardine=9, anchovy=91, at=SOUTH)
    total(db, **parts)
    assert run(db, "quota-use", CATCH)[0][:3] == (catch_t, "annual totals and landings", discards)
    assert run(db, "exploitation", "SELECT catch_t FROM derived.exploitation", species=SARDINE) == [
        (catch_t,)
    ]


def test_a_total_below_its_landings_is_named(db, quota):
    land(db, "A", "2020-02-01", sardine=150)
    total(db, 100)
    below = "the annual total, 100 t, is below the 150 t of landings that it replaces"
    assert run(db, "quota-use", CATCH) == [(100, "annual totals", "not stated", below)]
    assert warnings(db) == below


def test_countries_fleets_areas_and_fates_are_added_once(db, quota):
    total(
        db,
        [50, 10, 30, 4],
        country=["ES", "ES", "PT", "PT"],
        fleet=["a", "b", "a", "a"],
        area="9a",
        fate=["landed"] * 3 + ["discarded"],
    )
    total(db, 60, country="ES", fate="landed")
    assert run(db, "quota-use", CATCH) == [(94, "annual totals", "included", "ok")]
    assert run(db, "quota-use", CATCH, include_discards=False) == [
        (90, "annual totals", "not included", "ok")
    ]
    assert warnings(db) == ""


def test_lengths_are_added_over_countries_and_fates_but_not_to_their_own_total(db):
    start(db)
    raised_table(db, 2020, {20: 60}, width=2, country="ES", fate="landed")
    raised_table(db, 2020, {20: 25}, width=2, country="ES", fate="landed", month=3, area="north")
    raised_table(db, 2020, {10: 40}, width=2, country="PT", fate="discarded")
    assert run(db, "mean-length", MEAN, species=SARDINE) == [(100, 17, "included", "ok")]
    parts = "SELECT month, area, n FROM derived.mean_length WHERE n < 100 ORDER BY 1, 2"
    assert fetch(db, parts) == [(3, None, 25), (None, "north", 25), (None, "unknown", 40)]
    assert run(db, "mean-length", MEAN, species=SARDINE, include_discards=False) == [
        (60, 21, "not included", "ok")
    ]
    query = "SELECT n, adult_share, discards FROM derived.adult_share"
    assert run(db, "adult-share", query, species=SARDINE, cutoff_cm=15) == [(100, 0.6, "included")]
    total(db, [5, 5, 10], country=["ES", "PT", "FR"])
    assert (
        run(db, "mean-length", MEAN, species=SARDINE)[0][3] == "no lengths for country FR (50% of the catch)"
    )


def test_f_names_the_stratum_or_stock_that_its_year_lacks(db):
    start(db)
    for year, strata, stocks in [
        (2019, "WS", ["west", "south"]),
        (2020, "W", ["west", "south"]),
        (2021, "WS", ["west"]),
    ]:
        survey(db, year, strata)
        total(db, 50, year, stock=stocks)
    query = (
        "SELECT fishing_mortality, replace(status, 'no lengths', '') FROM derived.exploitation ORDER BY year"
    )
    assert run(db, "exploitation", query, species=SARDINE) == [
        (0.1, ""),
        (0.2, "the survey lacks stratum S; "),
        (0.05, "no catch for stock south; "),
    ]
    assert run(db, "exploitation", query, species=SARDINE, stock="west") == [(0.1, "")] * 3


def test_a_chosen_stock_names_the_tonnes_that_have_none(db):
    start(db)
    survey(db, 2020, "WS")
    total(db, 50, stock="west")
    total(db, 30, category="bycatch")
    [(catch_t, status)] = run(
        db, "exploitation", "SELECT catch_t, status FROM derived.exploitation", species=SARDINE, stock="west"
    )
    assert (catch_t, status) == (50, "30 t of the catch have no stock; no lengths")


def test_a_quota_that_no_rule_names_has_no_catch(db):
    start(db)
    land(db, "A", "2020-02-01", sardine=10)
    insert(
        db,
        "ref.quotas",
        species=SARDINE,
        year=2020,
        allowance=["anchovy bycatch", "anchovy by-catch"],
        tonnes=5,
    )
    calculate(db, "landing-categories", {"species": SARDINE, "rules": "published"})
    query = "SELECT catch_t, split_part(status, ':', 1) FROM derived.quota_use ORDER BY 1"
    assert run(db, "quota-use", query) == [(0, "ok"), (None, "no rule names this allowance")]


def test_bycatch_in_a_set_without_its_target_stays_in_its_area(db):
    start(db)
    draw_areas(db)
    land(db, "A", "2020-02-01", sardine=10, anchovy=90, at=WEST)
    db.execute(f"""UPDATE obs.sets SET set = '2', longitude = 22 WHERE species = '{SARDINE}'""")
    query = "SELECT area, bycatch_t, ratio FROM derived.bycatch_ratio WHERE area IS NOT NULL ORDER BY 1"
    assert run(db, "bycatch", query) == [("S", 10, None), ("W", 0, 0)]


def test_raised_pooling_weights_each_sample_by_its_landing(db):
    start(db)
    land(db, "large", "2020-02-03", sardine=42, sample={20: 10})
    land(db, "small", "2020-02-04", sardine=11, sample={10: 10})
    land(db, "unsampled", "2020-02-05", sardine=53)
    query = "SELECT length_cm, number / 1e6 FROM derived.catch_at_length ORDER BY 1"
    assert run(db, "catch-at-length", query, **RAISING) == [(10, 3.3125), (20, 3.3125)]
    assert run(db, "catch-at-length", query, **RAISING, pooling="raised") == [(10, 2), (20, 4)]
    assert fetch(db, "SELECT round(fish) FROM derived.raising_pools") == [(20,)]
    assert warnings(db) == ""


def test_weights_in_kilograms_and_catch_that_was_not_raised_reach_the_status(db):
    start(db)
    land(db, "A", "2020-02-03", sardine=1, sample={20: 10})
    land(db, "B", "2020-09-03", sardine=999)
    calculate(db, "catch-at-length", {"species": SARDINE, "weight_a": 1e-5, "weight_b": 3})
    assert "a fish of 21 cm a weight of 0.0926 g" in warnings(db)
    [(*_, status)] = run(db, "mean-length", MEAN, species=SARDINE)
    assert "999 t of the 1,000 t caught were not raised" in status
    assert "not for grams" in status
