"""The stored catch by set, catch at length and mean length."""

import datetime

import pytest

from pilchard.calculations.engine.refresh import refresh
from pilchard.calculations.engine.runner import calculate
from pilchard.database.errors import PilchardError
from pilchard.models import result_models
from tests.calculations.landings.fishery import (
    ANCHOVY,
    RAISING,
    SARDINE,
    draw_areas,
    land,
    mixed_fishery,
    raised_table,
    rounded,
    run,
    start,
    warnings,
)
from tests.support import fetch, insert

YEARLY_MEANS = "SELECT year, mean_cm FROM derived.mean_length WHERE month IS NULL AND area IS NULL ORDER BY 1"


def test_landings_with_no_sets_or_no_target_are_counted(db):
    mixed_fishery(db)
    query = """SELECT landings, landed_t, landings_without_sets, unplaced_t, landings_without_target, untargeted_t
               FROM derived.landing_coverage WHERE year = 2020"""
    assert run(db, "catch-by-set", query) == [(5, 190, 1, 5, 1, 6)]
    query = (
        "SELECT landing, target_species, category, stock FROM derived.catch_by_set WHERE tonnes IN (5, 9, 3)"
    )
    assert set(fetch(db, query)) == {
        ("bycatch", ANCHOVY, "bycatch", "west"),
        ("no sets", SARDINE, "directed", None),
        ("no target", None, "bycatch", "south"),
    }
    assert rounded(db, "SELECT sum(tonnes), sum(unplaced_t) FROM derived.catch_by_month") == [(228, 5)]


def test_only_confidential_views_name_a_landing_or_a_vessel():
    naming = [m for m in result_models() if {"landing", "set", "vessel"} & set(m.table().columns.keys())]
    assert naming
    assert all(model.__confidential__ for model in naming)


def test_raising_borrows_across_new_year_and_records_each_match(db):
    mixed_fishery(db)
    query = (
        "SELECT year, month, stock, category, length_cm, number FROM derived.catch_at_length ORDER BY 1, 2"
    )
    assert run(db, "catch-at-length", query, **RAISING) == [
        (2019, 12, "west", "directed", 18, 2e6),
        (2020, 1, "west", "directed", 18, 1e6),
        (2020, 8, "south", "bycatch", 8, 2e6),
    ]
    query = """SELECT landing, match, week_start, weeks_apart, blocks_apart FROM derived.raising_matches
               LEFT JOIN derived.raising_pools USING (run_id, year, pool) WHERE year = 2020 ORDER BY 1"""
    assert fetch(db, query) == [
        ("bycatch", "none", None, None, None),
        ("next year", "nearest", datetime.date(2019, 12, 23), 2, 2),
        ("no sets", "none", None, None, None),
        ("no target", "none", None, None, None),
        ("young", "own", datetime.date(2020, 8, 3), 0, None),
    ]
    query = """SELECT raised_t, borrowed_t, unraised_t, unplaced_t, landings, sampled_landings, unraised_landings
               FROM derived.raising_coverage WHERE year = 2020"""
    assert fetch(db, query) == [(37, 19, 17, 5, 5, 1, 3)]


def test_a_corrected_sample_reruns_only_the_years_that_it_can_reach(db):
    mixed_fishery(db)
    land(db, "later", "2022-06-01", sardine=11, sample={10: 1})
    calculate(db, "catch-at-length", RAISING)
    calculate(db, "mean-length", {"species": SARDINE})
    db.execute("UPDATE obs.lengths SET length_cm = 8 WHERE sample = 'sampled'")
    assert fetch(db, "SELECT DISTINCT is_stale FROM derived.mean_length") == [(True,)]
    assert [(done.groups, done.reused_groups) for done in refresh(db)] == [(3, 1), (3, 1)]
    assert rounded(db, YEARLY_MEANS) == [(2019, 9), (2020, 9), (2022, 11)]


def test_with_no_samples_everything_is_unraised(db):
    start(db)
    land(db, "A", "2020-03-01", sardine=7)
    query = "SELECT raised_t, unraised_t FROM derived.raising_coverage"
    assert run(db, "catch-at-length", query, **RAISING) == [(0, 7)]
    assert "no port samples" in warnings(db)
    query = "SELECT DISTINCT n, mean_cm, unraised_t, status FROM derived.mean_length"
    assert run(db, "mean-length", query, species=SARDINE) == [(0, None, 7, "no lengths")]


def test_weight_is_fitted_from_stored_fish_which_can_be_the_sample_too(db):
    start(db)
    land(db, "A", "2020-03-01", sardine=1, sample={})
    with pytest.raises(PilchardError, match="weight_a"):
        calculate(db, "catch-at-length", {"species": SARDINE})
    lengths = [10.25, 15.25, 20.25]
    weights = [0.01 * cm**3 for cm in lengths]
    keys = {"survey": "port", "sample": "A", "fish": ["1", "2", "3"], "species": SARDINE}
    insert(db, "obs.fish", **keys, length_cm=lengths, weight_g=weights)
    query = "SELECT length_cm, number FROM derived.catch_at_length ORDER BY 1"
    assert run(db, "catch-at-length", query, species=SARDINE, include_fish=True) == [
        (cm, pytest.approx(1e6 / sum(weights))) for cm in (10, 15, 20)
    ]


def test_a_sample_of_a_species_too_scarce_to_weigh_still_makes_a_pool(db):
    start(db)
    land(db, "A", "2020-03-02", anchovy=50, sample={8: 3})
    land(db, "B", "2020-03-03", anchovy=50, sardine=9)
    assert run(db, "catch-at-length", "SELECT number FROM derived.catch_at_length", **RAISING) == [(1e6,)]


def test_types_of_length_are_pooled_only_through_a_conversion(db):
    start(db)
    land(db, "A", "2020-03-02", sardine=1, sample={10: 1}, length_type="total")
    land(db, "B", "2020-03-03", sardine=1, sample={8: 2}, length_type="standard")
    with pytest.raises(PilchardError, match="load length-conversions"):
        calculate(db, "catch-at-length", RAISING)
    line = {"from_type": "standard", "to_type": "total", "slope": 1, "intercept_cm": 3}
    insert(db, "ref.length_conversions", species=SARDINE, **line)
    query = "SELECT length_cm, count FROM derived.raising_pool_lengths ORDER BY 1"
    assert run(db, "catch-at-length", query, **RAISING) == [(10, 2), (12, 1)]


def test_classes_of_different_widths_are_flagged_and_can_be_regrouped(db):
    start(db)
    land(db, "A", "2020-03-02", sardine=1, sample={10: 2})
    land(db, "B", "2020-03-03", sardine=1, sample={11: 3})
    db.execute("UPDATE obs.lengths SET class_width_cm = 1 WHERE sample = 'B'")
    query = "SELECT length_cm, class_width_cm, count FROM derived.raising_pool_lengths ORDER BY 1"
    assert run(db, "catch-at-length", query, **RAISING, class_width_cm=1) == [(10, 1, 1), (11, 1, 4)]
    assert warnings(db) == ""
    assert run(db, "catch-at-length", query, **RAISING) == [(10, 2, 2), (11, 1, 3)]
    assert "class_width_cm" in warnings(db)


def test_a_landing_over_new_year_stays_whole_and_a_set_in_no_area_is_kept(db):
    start(db)
    draw_areas(db)
    land(db, "A", "2019-12-31", sardine=1, anchovy=9, at=(-20.05, 5.05))
    db.execute("UPDATE obs.landings SET date = '2020-01-01' WHERE tonnes = 9")
    query = "SELECT year, tonnes, category, area, cell_latitude FROM derived.catch_by_set ORDER BY 2"
    assert run(db, "catch-by-set", query) == [
        (2019, 1, "bycatch", None, -20.083333),
        (2019, 9, "directed", None, -20.083333),
    ]
    assert "different dates" in warnings(db)


def test_one_fish_each_in_2_cm_classes_and_a_month_with_an_empty_sample(db):
    start(db)
    land(db, "A", "2020-03-02", sardine=24, sample={10: 1, 12: 1})
    land(db, "B", "2020-06-02", sardine=5, sample={10: 0})
    calculate(db, "catch-at-length", RAISING)
    query = "SELECT month, n, mean_cm, sd_cm, l95_cm, unraised_t FROM derived.mean_length ORDER BY 1"
    assert run(db, "mean-length", query, species=SARDINE) == [
        (3, 2e6, 12, 1, 13, 0),
        (6, 0, None, None, None, 5),
        (None, 2e6, 12, 1, 13, 5),
    ]
    assert run(db, "mean-length", YEARLY_MEANS, species=SARDINE, length_at="lower") == [(2020, 11)]


def test_mean_length_by_area_stock_and_category(db):
    mixed_fishery(db)
    calculate(db, "catch-at-length", RAISING)
    query = "SELECT area, mean_cm FROM derived.mean_length WHERE year = 2020 AND month IS NULL ORDER BY 1"
    by_area = [("S", 9), ("W", 19), ("unknown", None)]
    assert run(db, "mean-length", query, species=SARDINE) == [*by_area, (None, round(37 / 3, 6))]
    assert run(db, "mean-length", query, species=SARDINE, stock="west") == [("W", 19), (None, 19)]
    assert run(db, "mean-length", YEARLY_MEANS, species=SARDINE, category="bycatch") == [(2020, 9)]


def test_fractional_raised_counts_are_kept(db):
    start(db)
    raised_table(db, 1990, {10: 9.85, 12: 4.92})
    assert run(db, "mean-length", "SELECT n FROM derived.mean_length", species=SARDINE) == [(14.77,)]


def test_mean_length_finds_its_lengths_or_says_what_to_choose(db):
    mixed_fishery(db)
    with pytest.raises(PilchardError, match=r"calc catch-at-length.*load raised-lengths"):
        calculate(db, "mean-length", {"species": SARDINE})
    calculate(db, "catch-at-length", RAISING, "first")
    raised_table(db, 1990, {10: 1})
    assert [year for year, _ in run(db, "mean-length", YEARLY_MEANS, species=SARDINE)] == [1990, 2019, 2020]
    raised_table(db, 2019, {11: 1})
    with pytest.raises(PilchardError, match="catch_at_length=first or -p catch_at_length=loaded"):
        calculate(db, "mean-length", {"species": SARDINE})
    calculate(db, "catch-at-length", RAISING, "second")
    with pytest.raises(PilchardError, match="from: first, second"):
        calculate(db, "mean-length", {"species": SARDINE, "catch_at_length": "third"})
    loaded = run(db, "mean-length", YEARLY_MEANS, species=SARDINE, catch_at_length="loaded")
    assert loaded == [(1990, 10.25), (2019, 11.25)]


@pytest.mark.parametrize("method", ["catch-by-set", "bycatch", "centre-of-gravity"])
def test_with_no_landings_the_error_says_what_to_load(db, method):
    with pytest.raises(PilchardError, match="load landings"):
        calculate(db, method, {})
