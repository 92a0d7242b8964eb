"""Adult shares, landing categories by dated rules, and catch against quotas."""

import pytest

from pilchard.calculations.engine.runner import calculate
from pilchard.calculations.landings.sizes import cutoff_class
from pilchard.database.errors import PilchardError
from tests.calculations.landings.fishery import (
    ANCHOVY,
    RAISING,
    SARDINE,
    land,
    mixed_fishery,
    raised_table,
    run,
    start,
    warnings,
)
from tests.support import fetch, insert

CATEGORIES = (
    "SELECT landing, category, allowance, tonnes, status FROM derived.landing_categories ORDER BY 1, 3"
)
USE = (
    "SELECT allowance, quota_t, catch_t, catch_source, is_exceeded FROM derived.quota_use ORDER BY species, 1"
)


def test_cutoffs_are_those_of_the_papers_table_2():
    lengths = [19.90, 19.62, 18.96, 18.75, 20.45, 19.13, 16.95, 13.40, 11.30]
    assert [cutoff_class(cm) for cm in lengths] == [19.5, 19.5, 18.5, 18.5, 20.0, 19.0, 16.5, 13.0, 11.0]


def test_the_published_rules(db):
    start(db)
    land(db, "1997", "1997-06-01", sardine=40, anchovy=60, sample={18: 1})
    land(db, "1998", "1998-06-01", sardine=40, anchovy=60, sample={18: 1})
    land(db, "1998 at the limit", "1998-09-01", sardine=30, anchovy=70, sample={18: 1})
    land(db, "2003", "2003-04-01", sardine=40, anchovy=60, sample={18: 1})
    # By mass, 27% of this sample is juvenile: 3 × 9 g against 73 / 19 × 19 g.
    land(db, "2004 juveniles", "2004-06-01", sardine=100, sample={8: 3, 18: 73 / 19})
    land(db, "2004 same pool", "2004-06-02", sardine=100, sample={18: 100})
    land(db, "2004 split", "2004-09-01", sardine=10, anchovy=90, sample={8: 3, 18: 73 / 19})
    land(db, "2004 unsampled", "2004-09-02", sardine=20, anchovy=80)
    land(db, "2005 unsized", "2005-09-02", sardine=20, anchovy=80)
    land(db, "2005 unsized, pure", "2005-09-02", sardine=20)
    calculate(db, "catch-at-length", RAISING)
    with pytest.raises(PilchardError, match="rules=published"):
        calculate(db, "landing-categories", {"species": SARDINE})
    rows = run(db, "landing-categories", CATEGORIES, species=SARDINE, rules="published")
    assert set(rows) == {
        ("1997", None, None, 40, "no rule in force"),
        ("1998", "directed", "directed", 40, "ok"),
        ("1998 at the limit", "bycatch", "round herring bycatch", 30, "ok"),
        ("2003", "bycatch", "round herring bycatch", 40, "ok"),
        ("2004 juveniles", "bycatch", "anchovy bycatch", 100, "ok"),
        ("2004 same pool", "directed", "directed", 100, "ok"),
        ("2004 split", "bycatch", "anchovy bycatch", 2.7, "ok"),
        ("2004 split", "bycatch", "round herring bycatch", 7.3, "ok"),
        ("2004 unsampled", "bycatch", "anchovy bycatch", 5.4, "ok"),
        ("2004 unsampled", "bycatch", "round herring bycatch", 14.6, "ok"),
        ("2005 unsized", "bycatch", None, 20, "no lengths"),
        ("2005 unsized, pure", "directed", "directed", 20, "no lengths"),
    }
    query = "SELECT sum(tonnes), sum(unsized_t) FROM derived.catch_by_allowance"
    assert fetch(db, query) == [(pytest.approx(420), 40)]


def test_rules_run_without_lengths_and_say_so(db):
    mixed_fishery(db)
    query = "SELECT category, tonnes, unsized_t FROM derived.catch_by_allowance WHERE year = 2020 ORDER BY 1"
    rows = run(db, "landing-categories", query, species=SARDINE, rules="published")
    assert rows == [("bycatch", 30, 30), ("directed", 24, 24)]
    assert "run catch-at-length" in warnings(db)


def test_catch_against_quotas_from_landings_totals_and_rules(db):
    mixed_fishery(db)
    with pytest.raises(PilchardError, match="No quota"):
        calculate(db, "quota-use", {})
    insert(
        db, "ref.quotas", year=2020, species=ANCHOVY, allowance="total", season=["1", "2"], tonnes=[100, 36]
    )
    insert(db, "ref.quotas", year=2020, species=SARDINE, allowance=["Directed", "young"], tonnes=[25, 10])
    anchovy = ("total", 136, 136, "landings", False)
    assert run(db, "quota-use", USE) == [
        anchovy,
        ("directed", 25, 24, "landings", False),
        ("young", 10, None, None, None),
    ]

    insert(db, "obs.annual_catch", year=2020, species=SARDINE, category="directed", tonnes=26)
    assert run(db, "quota-use", USE)[1] == ("directed", 25, 26, "annual totals", True)

    rule = {"start_date": "2020-01-01", "directed_share": 0.4, "juvenile_share": 0.25, "adult_length_cm": 14}
    insert(
        db, "ref.category_rules", species=SARDINE, juvenile_allowance="young", adult_allowance="old", **rule
    )
    calculate(db, "catch-at-length", RAISING)
    calculate(db, "landing-categories", {"species": SARDINE})
    assert run(db, "quota-use", USE) == [
        anchovy,
        ("directed", 25, 27, "category rules", True),
        ("young", 10, 18, "category rules", True),
    ]
    query = "SELECT unassigned_t, status FROM derived.quota_use WHERE allowance = 'young'"
    assert fetch(db, query) == [(9, "some catch could not be assigned")]


def test_adult_shares_under_each_target(db):
    mixed_fishery(db)
    land(db, "mixed", "2020-08-06", sardine=19, anchovy=42, at=(-35, 22), sample={18: 10})
    calculate(db, "catch-at-length", RAISING)
    query = """SELECT target_species, cutoff_cm, adult_share, adult_mass_share, unraised_t, status
               FROM derived.adult_share WHERE year = 2020 ORDER BY 1"""
    assert run(db, "adult-share", query, species=SARDINE, cutoff_cm=13.4) == [
        (ANCHOVY, 13, 0.5, round(19 / 28, 6), 9, "ok"),
        (SARDINE, 13, 1, 1, 5, "ok"),
        (None, 13, None, None, 3, "no lengths"),
    ]


def test_adult_shares_by_the_years_stored_l50(db):
    start(db)
    raised_table(db, 2020, {14: 1, 14.5: 3})
    raised_table(db, 2021, {14: 1})
    with pytest.raises(PilchardError, match="cutoff_cm"):
        calculate(db, "adult-share", {"species": SARDINE})
    # An ogive that is symmetric about 14.8 cm.
    insert(db, "ref.maturity_scales", scale="test", stage=["0", "1"], mature=[False, True])
    insert(db, "obs.samples", survey="port", sample="1")
    fish = {"length_cm": [12.8, 12.8, 14.8, 14.8, 16.8, 16.8], "count": [90, 10, 50, 50, 10, 90]}
    keys = {"survey": "port", "sample": "1", "fish": list("abcdef"), "species": SARDINE, "sex": "F"}
    insert(db, "obs.fish", **keys, **fish, maturity_scale="test", maturity_stage=["0", "1"] * 3)
    calculate(db, "l50", {"species": SARDINE})
    query = "SELECT cutoff_cm, adult_share, adult_mass_share, status FROM derived.adult_share ORDER BY year"
    assert run(db, "adult-share", query, species=SARDINE) == [
        (14.5, 0.75, None, "ok"),
        (None, None, None, "no L50"),
    ]
