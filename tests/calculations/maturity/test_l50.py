from math import log

import pytest
from pytest import approx

from pilchard.calculations.engine.refresh import refresh
from pilchard.database.errors import PilchardError
from tests.calculations.stores import ANCHOVY, SARDINE, add_fish, add_ogive, add_surveys, run, warnings
from tests.support import fetch, insert


@pytest.fixture(autouse=True)
def surveys(db):
    add_surveys(db, [2019, 2020])


def test_it_stores_the_ogive_and_counts_the_fish_left_out(db):
    add_ogive(db)
    add_ogive(db, 12, sex="M")
    add_ogive(db, 9, species=ANCHOVY)
    add_fish(db, length_cm=15, maturity_stage=["?", None], count=[2, 3])
    add_fish(db, maturity_stage=1, count=7)
    add_fish(db, length_cm=15, maturity_stage=0, sex=["U", None])
    add_fish(db, length_cm=11.9, maturity_stage=1, count=4)
    add_fish(db, length_cm=15, maturity_stage=1, sample=["X", "S1"])
    run(db, "l50", months=[1, 2, 3], min_length_cm=12)

    assert fetch(db, "SELECT series, year, sex, n, l50_cm, delta_cm, status FROM derived.l50") == [
        ("Nov", 2020, "F", 80, approx(15), approx(1 / log(3)), "ok")
    ]
    assert fetch(
        db,
        "SELECT n_unknown_maturity, n_no_length, n_unsexed, n_too_short, n_undated, left_out FROM derived.l50",
    ) == [(5, 7, 2, 4, 1, 19)]
    assert fetch(db, "SELECT length_cm, n, observed, fitted FROM derived.l50_ogive ORDER BY 1") == [
        (14, 40, 0.25, approx(0.25)),
        (16, 40, 0.75, approx(0.75)),
    ]


def test_groups_and_classes(db):
    add_ogive(db, 15.2)
    add_ogive(db, 17.2, sample="S1")
    add_ogive(db, 13.2, sex="M")

    def l50s(**parameters):
        run(db, "l50", resamples=0, **parameters)
        return fetch(
            db, "SELECT stock, year, sex, round(l50_cm::numeric, 6)::float FROM derived.l50 ORDER BY 4"
        )

    assert l50s(by=[]) == [(None, None, "F", 16.2)]
    assert l50s(by=[], sex="all") == [(None, None, "all", 15.2)]
    assert l50s(by=["sex", "stock"]) == [
        ("west", None, "M", 13.2),
        ("west", None, "F", 15.2),
        ("south", None, "F", 17.2),
    ]
    assert l50s(by="survey", class_width_cm=0.5) == [(None, 2020, "F", 16.25)]
    assert l50s(by=[], class_width_cm=0.5, length_at="lower") == [(None, None, "F", 16.0)]
    assert l50s(by=[], class_width_cm=0.1, length_at="lower") == [(None, None, "F", 16.2)]


def test_unsexed_immature_fish_count_when_asked(db):
    add_fish(db, length_cm=[14, 16, 16], maturity_stage=[1, 0, 1], count=[10, 10, 30])
    add_fish(db, length_cm=14, maturity_stage=[0, 0, 1], sex=["U", None, "U"], count=[20, 10, 6])
    run(db, "l50", unsexed_immature=True)
    assert fetch(db, "SELECT n, n_unsexed, l50_cm FROM derived.l50") == [(80, 6, approx(15))]


def test_gonad_mass_must_be_above_the_threshold(db):
    # The threshold is 0.25 g at 10 cm and 2 g at 20 cm.
    add_fish(db, length_cm=[10, 10, 20, 20, 20], gonad_g=[0.25, 0.26, 2, 2.01, None], count=[3, 1, 1, 3, 9])
    run(db, "l50", maturity="gonad")
    assert fetch(db, "SELECT n, n_unknown_maturity, l50_cm FROM derived.l50") == [(8, 9, approx(15))]


def test_a_group_with_no_estimate_has_a_status_and_stops_no_other(db):
    add_surveys(db, [2016, 2017, 2018])
    add_fish(db, survey="Nov-2016", length_cm=15)
    add_fish(
        db, survey="Nov-2017", length_cm=[10, 10, 20, 20], maturity_stage=[1, 0] * 2, count=[16, 4, 17, 3]
    )
    add_fish(db, survey="Nov-2018", length_cm=[10, 11, 13, 14], maturity_stage=[0, 0, 1, 1])
    add_fish(db, survey="Nov-2019", length_cm=[10, 11, 13], maturity_stage=1, count=9)
    add_fish(db, length_cm=[10, 12, 14, 16, 18, 20], maturity_stage=[0, 0, 1, 0, 1, 1])
    for bootstrap in ("samples", "parametric"):
        run(db, "l50", bootstrap=bootstrap)
        assert fetch(db, "SELECT n, l50_cm, status FROM derived.l50 ORDER BY year") == [
            (0, None, "too few fish"),
            (40, None, "outside sampled lengths"),
            (4, None, "separated"),
            (27, None, "all mature"),
            (6, approx(15), "ok"),
        ]
    [(failed,)] = fetch(db, "SELECT failed_resamples FROM derived.l50 WHERE year = 2020")
    assert failed > 150
    assert f"{failed} of 450 resamples had no fit" in warnings(db)


def test_hauls_of_the_same_name_in_two_surveys_are_resampled_apart(db):
    add_ogive(db, 14, survey="Nov-2019")
    add_ogive(db, 16)
    run(db, "l50", by=[], bootstrap="samples")
    # The percentiles are the two hauls' own L50s, 1 cm either side, and are widened by √2 × 12.706 / 1.96.
    interval = approx((2, 15 - 9.168, 15 + 9.168), abs=1e-3)
    assert fetch(db, "SELECT hauls, l50_low_cm, l50_high_cm FROM derived.l50") == [interval]
    assert fetch(db, "SELECT hauls, l50_haul_low_cm, l50_haul_high_cm FROM derived.l50") == [interval]


def test_types_of_length_are_pooled_only_through_a_conversion(db):
    add_ogive(db, 15, length_type="standard")
    add_ogive(db, 17, length_type="total")
    run(db, "l50", length_type="standard")
    [(l50_cm, status)] = fetch(db, "SELECT l50_cm, status FROM derived.l50")
    assert l50_cm is None
    assert "load length-conversions" in status

    line = {"from_type": "standard", "to_type": "total", "slope": 1, "intercept_cm": 2}
    insert(db, "ref.length_conversions", species=SARDINE, **line)
    list(refresh(db))
    assert fetch(db, "SELECT n, l50_cm, length_type FROM derived.l50") == [(160, approx(15), "standard")]


def test_refresh_refits_only_the_corrected_year_and_matches_a_full_run(db):
    add_ogive(db, survey="Nov-2019")
    add_ogive(db)
    run(db, "l50")
    db.execute("UPDATE obs.fish SET count = 31 WHERE survey = 'Nov-2020' AND count = 30")
    [outcome] = refresh(db)
    assert (outcome.groups, outcome.reused_groups) == (2, 1)

    query = "SELECT year, n, l50_cm, l50_sd_cm, l50_low_cm FROM derived.l50 ORDER BY year"
    refreshed = fetch(db, query)
    run(db, "l50")
    assert fetch(db, query) == refreshed
    assert [row[1] for row in refreshed] == [80, 82]


def test_with_no_fish_it_names_what_to_load(db):
    with pytest.raises(PilchardError, match="pilchard load fish"):
        run(db, "l50")


def test_an_invalid_haul_is_used_only_on_request(db):
    add_ogive(db, 15)
    add_ogive(db, 15, sample="W2")
    insert(db, "obs.trawl_hauls", survey="Nov-2020", sample="W2", validity="I")
    for wanted, n in ((False, 80), (True, 160)):
        run(db, "l50", resamples=0, include_invalid_hauls=wanted)
        assert fetch(db, "SELECT n FROM derived.l50") == [(n,)]
        assert ("1 invalid haul" in warnings(db)) != wanted
