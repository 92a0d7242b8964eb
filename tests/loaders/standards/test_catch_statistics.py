"""InterCatch, and the shipped profiles. Expected values are hand arithmetic."""

import pytest

from tests.loaders.standards.made_up import sd, si
from tests.support import fetch


def test_intercatch_adds_months_and_sexes_and_counts_repeats_once(load_text, db):
    catches = [
        si(1500, "kg", season="Month,4"),
        si(2, season="month,6"),
        si(0, category="D"),
        si(3, category="b", season="Year,2020"),
        si(9, category="R"),
        si(0, species=""),
    ]
    printed = load_text([*catches, sd(12, 2, fish="k", sex="F"), sd(12, 500, sex="M"), sd(13, 1, fish="m")])
    assert "catch category R" in printed
    assert "no species" in printed
    load_text([*catches, *catches, sd(2, 70, by="Age", unit="year"), si(5, country="PT")])
    assert fetch(db, "SELECT country, quarter, fate, tonnes FROM obs.annual_catch ORDER BY 1, 2") == [
        ("ES", 1, "discarded", 0),
        ("ES", 2, "landed", 3.5),
        ("ES", None, "undersized", 3),
        ("PT", 1, "landed", 5),
    ]
    assert fetch(db, "SELECT length_cm, class_width_cm, number FROM obs.raised_lengths ORDER BY 1") == [
        (12, 1, 2500),
        (13, 1, 1e6),
    ]
    assert fetch(db, "SELECT age, fleet, area, number FROM obs.catch_at_age") == [(2, "PS", "27.9.a", 70)]


def test_intercatch_doubts_units_and_rejects_whole_frequencies(load_text, db, tmp_path):
    assert "differs from another record" in load_text([si(1), si(2)], exit_code=1)
    assert "Warning" not in load_text([si(1), sd(12, 50_000, weight=20)], "--dry-run")
    assert "Check the units" in load_text([si(1), sd(12, 50_000, weight=20, fish="k")], "--dry-run")
    ages = [sd(1, 5, by="age"), sd(2, "x", by="age")]
    printed = load_text(
        [si(1), sd(120, 5, unit="mm"), sd(125, 6, unit="mm"), *ages], "--rejects", tmp_path / "bad.csv"
    )
    assert "stored as 0.5 cm" in printed
    assert fetch(db, "SELECT length_cm, class_width_cm FROM obs.raised_lengths ORDER BY 1") == [
        (12, 0.5),
        (12.5, 0.5),
    ]
    assert fetch(db, "SELECT count(*) FROM obs.catch_at_age") == [(0,)]


def test_rdbes_landings_are_recognised_and_added(load_text, db):
    header = "CLvesselFlagCountry,CLyear,CLquarter,CLmonth,CLarea,CLspeciesCode"
    header += ",CLcatchCategory,CLmetier6,CLscientificWeight"
    rows = [
        "1,126421,Lan,PS,1500",
        "2,126421,Lan,PS,500",
        "2,126421,BMS,PS,30",
        "2,126421,RegDis,PS,7",
        "2,99,Lan,PS,1",
    ]
    load_text([header, *("PT,2020,1," + row.replace(",", ",27.9.a,", 1) for row in rows)])
    assert fetch(db, "SELECT species, fate, tonnes FROM obs.annual_catch ORDER BY 1, 2") == [
        ("Aphia 99", "landed", 0.001),
        ("Sardina pilchardus", "landed", 2),
        ("Sardina pilchardus", "undersized", 0.03),
    ]


def test_calcofi_eggs_are_raised_by_the_share_sorted(load_text, db):
    header = "cruise,ship_code,order_occupied,net_type,tow_number,net_location"
    header += ",standard_haul_factor,percent_sorted (%/100)"
    header += ",latitude (degrees_north),longitude (degrees_east),time (UTC),scientific_name,egg_count"
    tow = "199912,JD,5,CB,1,port,4,0.25,33,-121,2000-01-01T03:00:00Z"
    load_text(
        [header, f"{tow},Sardinops sagax,10", f"{tow},Engraulis mordax,0"], "--profile", "calcofi-erddap"
    )
    query = """SELECT year, tow, 10 * count * raising_factor * haul_factor
               FROM obs.eggs JOIN obs.tows USING (survey, tow)
               JOIN obs.surveys USING (survey) ORDER BY species"""
    assert fetch(db, query) == [(1999, "JD-5-CB-1-port", 0), (1999, "JD-5-CB-1-port", pytest.approx(160))]
    assert "cannot be inverted" in load_text(
        [header, f"{tow.replace('0.25', '0')},Sardinops sagax,10"], exit_code=1
    )
