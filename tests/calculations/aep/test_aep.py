from math import exp, log, sqrt

import pytest
from pytest import approx

from pilchard.calculations.engine.refresh import refresh
from pilchard.database.errors import PilchardError
from tests.calculations.stores import ANCHOVY, SARDINE, add_fish, add_ogive, add_surveys, run, warnings
from tests.support import fetch, insert

# Every mature female of length L sheds L³ eggs a year.
SIMPLE = {
    "weight_a": 0.01,
    "weight_b": 3,
    "fecundity_slope": 0,
    "fecundity_intercept": 100,
    "spawns_at_maturity": 1,
    "spawns_increase": 0,
    "length_at": "lower",
}


@pytest.fixture(autouse=True)
def surveys(db):
    add_surveys(db, [2019, 2020])


def add_numbers(db, **columns):
    given = {"survey": "Nov-2020", "stratum": "W1", "species": SARDINE, "class_width_cm": 1}
    insert(db, "obs.survey_lengths", **given | columns)


def add_biomass(db, **columns):
    insert(db, "obs.survey_biomass", **{"survey": "Nov-2020", "stratum": "W1", "species": SARDINE} | columns)


def test_the_papers_steps_by_hand(db):
    caudal = {"class_width_cm": 0.5, "length_type": "caudal"}
    add_numbers(db, length_cm=[15.5, 16, 16.5], number=[999, 60, 30], **caudal)
    add_numbers(db, stratum="W2", length_cm=[16.5, 22], number=[10, 4], **caudal)
    add_numbers(db, stratum="S1", length_cm=10, number=50, **caudal)
    run(db, "aep", weight_b=3)

    small = 50 * 0.011639 * 16.5**3 * (33.38 * 16.5 - 257.16) * 5
    large = 2 * 0.011639 * 22.5**3 * (33.38 * 22.5 - 257.16) * 56.953125
    assert fetch(db, "SELECT stock, eggs, mature_females, eggs_low, status FROM derived.aep ORDER BY 1") == [
        ("south", 0, 0, None, "ok"),
        ("west", approx(small + large), 52, None, "ok"),
    ]
    assert fetch(
        db, "SELECT length_cm, females, eggs FROM derived.aep_at_length WHERE stock = 'west' ORDER BY 1"
    ) == [
        (15, 499.5, 0),
        (16, 50, approx(small)),
        (22, 2, approx(large)),
    ]
    assert warnings(db) == ""


def test_it_warns_of_borrowed_defaults_and_of_more_than_a_spawning_a_day(db):
    add_numbers(db, species=ANCHOVY, length_cm=[26, 27, 28], number=[2, 0, 2])
    run(db, "aep", species=ANCHOVY, weight_b=3)
    assert "South African sardine in caudal length" in warnings(db)
    assert "fish from 28 cm spawn more than 365 times" in warnings(db)

    run(db, "aep", species=ANCHOVY, weight_b=3, max_spawns=100)
    assert fetch(db, "SELECT DISTINCT spawns FROM derived.aep_at_length") == [(100,)]
    assert "365" not in warnings(db)


def test_wide_and_converted_classes_keep_their_fish(db):
    add_numbers(db, length_cm=20, class_width_cm=2, number=8, length_type="total")
    run(db, "aep", **SIMPLE, length_type="caudal")
    assert "load length-conversions" in fetch(db, "SELECT status FROM derived.aep")[0][0]

    line = {"from_type": "caudal", "to_type": "total", "slope": 1, "intercept_cm": 2.5}
    insert(db, "ref.length_conversions", species=SARDINE, **line)
    list(refresh(db))
    assert fetch(db, "SELECT length_cm, number FROM derived.aep_at_length ORDER BY 1") == [
        (17, 2),
        (18, 4),
        (19, 2),
    ]
    assert "spread evenly" in warnings(db)


def test_a_stratum_surveyed_twice_is_not_counted_twice(db):
    insert(db, "obs.surveys", survey="again", series="Nov", year=2020)
    add_numbers(db, survey=["Nov-2020", "again", "Nov-2019"], length_cm=20, number=2)
    run(db, "aep", **SIMPLE)
    assert fetch(db, "SELECT eggs, left(status, 28) FROM derived.aep ORDER BY year") == [
        (approx(8000), "ok"),
        (None, "two surveys cover stratum W1"),
    ]


def test_weight_is_given_or_fitted_but_never_assumed(db):
    with pytest.raises(PilchardError, match="load survey-lengths"):
        run(db, "aep", weight_b=3)
    add_numbers(db, length_cm=20, number=2)
    with pytest.raises(PilchardError, match="weight_b has no default"):
        run(db, "aep")
    with pytest.raises(PilchardError, match="weight_a needs its weight_b"):
        run(db, "aep", weight_a=0.01)
    add_fish(db, length_cm=[10, 15, 20], weight_g=[20, 67.5, 160])
    run(db, "aep")
    assert fetch(db, "SELECT weight_a, weight_b FROM derived.aep") == [approx((0.02, 3))]


def test_the_interval_carries_the_surveys_cv_and_the_ogives(db):
    add_numbers(db, stratum=["W1", "W2"], length_cm=16, number=[100, 400])
    add_biomass(db, stratum=["W1", "W2"], biomass_t=[1, 4], cv=[0.3, 0.1])
    run(db, "aep", **SIMPLE)
    eggs, factor = 250 * 16**3, exp(1.959964 * sqrt(log(1.01)))
    assert fetch(db, "SELECT eggs, eggs_cv, eggs_low, eggs_high, survey_biomass_t FROM derived.aep") == [
        approx((eggs, 0.1, eggs / factor, eggs * factor, 5))
    ]

    add_ogive(db)
    run(db, "l50", resamples=5000)
    run(db, "aep", **SIMPLE, l50="l50")
    # The ogive passes through the 30 of 40 mature at 16 cm, so it has that proportion's binomial CV.
    binomial = sqrt(0.25 / 0.75 / 40)
    [(refined, ogive_cv, eggs_cv)] = fetch(db, "SELECT eggs, ogive_cv, eggs_cv FROM derived.aep")
    assert refined == approx(0.75 * eggs)
    assert ogive_cv == approx(binomial, rel=0.2)
    assert eggs_cv == approx(sqrt(0.1**2 + ogive_cv**2), rel=0.01)

    db.execute("UPDATE obs.survey_biomass SET cv = NULL WHERE stratum = 'W1'")
    list(refresh(db))
    assert fetch(db, "SELECT eggs_low, left(interval_status, 12) FROM derived.aep") == [
        (None, "no survey CV")
    ]


def test_each_stock_and_year_gets_its_own_ogive_or_a_pooled_one(db):
    add_numbers(
        db, survey=["Nov-2019", "Nov-2020", "Nov-2020"], stratum=["W1", "W1", "S1"], length_cm=16, number=2
    )
    add_surveys(db, series="Port")
    add_ogive(db, 15, survey="Port-2020")
    add_ogive(db, 17, survey="Port-2020", sample="S1")
    query = "SELECT year, stock, eggs / 16^3, status FROM derived.aep ORDER BY 1, 2"

    run(db, "l50", by=["series", "stock", "year"])
    run(db, "aep", **SIMPLE, l50="l50")
    assert fetch(db, query) == [
        (2019, "west", None, "'l50' has no ogive for this stock and year: load its fish"),
        (2020, "south", approx(0.25), "ok"),
        (2020, "west", approx(0.75), "ok"),
    ]
    run(db, "l50", by=[])
    list(refresh(db))
    assert [row[2] for row in fetch(db, query)] == approx([0.5] * 3)


def test_an_ogive_of_the_wrong_kind_is_refused(db):
    add_numbers(db, length_cm=16, number=2)
    add_ogive(db, species=ANCHOVY)
    add_ogive(db, sex="M")
    run(db, "l50", "anchovy", species=ANCHOVY)
    run(db, "l50", "males", sex="M")
    for name, message in {
        "anchovy": "is an L50 of Engraulis",
        "males": "no ogive of females",
        "x": "Run it first",
    }.items():
        with pytest.raises(PilchardError, match=message):
            run(db, "aep", **SIMPLE, l50=name)


def test_condition_scales_weight_by_the_years_random_females(db):
    add_numbers(db, survey=["Nov-2019", "Nov-2020"], length_cm=20, number=2)
    add_fish(db, length_cm=[10, 20], weight_g=[12, 72], count=[20, 10])
    add_fish(
        db,
        length_cm=20,
        weight_g=150,
        sex=["M", "F", "F"],
        random=[True, False, True],
        sample=["W1", "W1", "S1"],
    )
    run(db, "aep", **SIMPLE, condition=True)
    assert fetch(db, "SELECT relative_weight, n_weighed, eggs FROM derived.aep ORDER BY year") == [
        (None, None, None),
        (approx(1.1), 30, approx(8800)),
    ]


def test_sex_ratio_at_length_falls_back_in_thin_classes(db):
    add_numbers(db, length_cm=[16, 17, 18, 19], number=100)
    add_fish(db, length_cm=[16.2, 16.9, 17, 17.5, 18, 16], sex=list("FMFMFU"), count=[10, 30, 30, 10, 5, 50])
    add_fish(db, survey="Nov-2019", length_cm=18, sex="M", count=15)
    query = "SELECT females, is_fraction_sampled FROM derived.aep_at_length ORDER BY length_cm"

    run(db, "aep", **SIMPLE, sex_ratio="yearly", female_fraction=0.4)
    assert fetch(db, query) == [(25, True), (75, True), (40, False), (40, False)]
    # From R: prop.trend.test(c(10, 30, 5), c(40, 40, 5)).
    assert fetch(db, "SELECT n_sexed, sex_trend_p_value FROM derived.aep") == [
        (85, approx(9.5352e-07, rel=1e-3))
    ]

    run(db, "aep", **SIMPLE, sex_ratio="pooled")
    assert fetch(db, query)[2] == (25, True)


def test_correcting_a_fish_passes_down_the_chain(db, pilchard):
    add_numbers(db, survey=["Nov-2019", "Nov-2020"], length_cm=16, number=2)
    add_ogive(db, survey="Nov-2019")
    add_ogive(db)
    add_ogive(db, 9, species=ANCHOVY)
    run(db, "l50", "ogives")
    run(db, "l50", "anchovy", species=ANCHOVY)
    run(db, "aep", "knife-edge", **SIMPLE)
    first = run(db, "aep", "eggs", **SIMPLE, l50="ogives")
    run(db, "regression", "line", y="eggs.eggs", x="ogives.l50_cm")

    db.execute("UPDATE obs.fish SET count = 90 WHERE survey = 'Nov-2020' AND length_cm = 16 AND count = 30")
    stale = "SELECT calculation FROM audit.run_states WHERE is_current AND is_stale ORDER BY 1"
    assert fetch(db, stale) == [("eggs",), ("line",), ("ogives",)]
    assert fetch(db, "SELECT DISTINCT calculation FROM derived.aep WHERE is_stale") == [("eggs",)]

    done = list(refresh(db))
    assert [(o.calculation, o.reused_groups) for o in done] == [("ogives", 1), ("eggs", 1), ("line", 0)]
    assert fetch(db, stale) == []
    mature = "SELECT eggs / 16^3 FROM derived.aep_history WHERE year = 2020 AND run_id = %s"
    assert fetch(db, mature, done[1].run_id) == [(approx(0.9),)]
    assert fetch(db, mature, first.run_id) == [(approx(0.75),)]
    assert "ogives" in pilchard("trace", done[1].run_id).stdout

    run(db, "regression", "onward", y="line.y", x="ogives.l50_cm")
    with pytest.raises(PilchardError, match="this is a cycle"):
        run(db, "regression", "line", y="onward.y", x="ogives.l50_cm")
