"""W, R, F and S, on the survey in conftest.py."""

import numpy as np
import pytest

from tests.support import insert

pytestmark = pytest.mark.usefixtures("survey")

SUMMARY = {"males": 3, "females": 6, "male_weight_g": 30, "female_weight_g": 45, "ovaries_examined": 6}
SUMMARY |= {"pof_day0": 1, "pof_day1": 2, "pof_day2": 0, "survey": "s", "species": "Testus ovifer"}


def parameters(row):
    return row.female_weight_g, row.sex_ratio, row.batch_fecundity, row.spawning_fraction


def test_only_mature_fish_taken_at_random_count(db, depm, view):
    fish = {"survey": "s", "sample": "1", "species": "Testus ovifer", "weight_g": 10, "maturity_scale": "s"}
    insert(db, "obs.fish", fish=list("pqr"), sex=list("FFU"), maturity_stage=["i", None, "m"], **fish)
    assert parameters(depm()) == pytest.approx((55, 220 / 360, 300 * 50 + 1000, 2 / 3 / 4))
    left_out = view("depm_left_out", "item = 'fish'").set_index("reason").n.to_dict()
    assert left_out == {"not taken at random": 3, "immature": 1, "maturity unknown": 1, "sex unknown": 1}
    samples = view("depm_samples").sort_values("sample")
    assert list(samples.sex_ratio) == pytest.approx([100 / 140, 120 / 220])
    assert list(samples.batch_fecundity) == pytest.approx([14_500, 17_500])
    line = view("depm_fecundity").iloc[0]
    assert (line.a, line.b, line.r_squared, line.n, line.fecundity_weight_g) == pytest.approx(
        (1000, 300, 1, 3, 50)
    )


def test_the_sex_ratio_by_count(depm):
    assert depm(sex_ratio_weighting="count").sex_ratio == pytest.approx((3 * 100 / 140 + 4 * 120 / 220) / 7)


def test_hydrated_females_count_for_day_0_and_only_once(db, depm):
    db.execute("UPDATE obs.fish SET hydrated = true WHERE fish IN ('a', 'b')")
    assert depm().spawning_fraction == pytest.approx(3 / 3 / 4)
    assert depm(pof_days=[1, 2]).spawning_fraction == pytest.approx(1 / 2 / 4)


def test_a_row_may_stand_for_several_fish(db, depm):
    db.execute("UPDATE obs.fish SET count = 3 WHERE fish = 'a'")
    assert parameters(depm(resamples=20)) == pytest.approx((50, 300 / 440, 300 * 45 + 1000, 4 / 3 / 6))


def test_summaries_stand_in_for_samples_with_no_fish(db, depm):
    insert(db, "obs.adult_summaries", sample="3", **SUMMARY)
    row = depm(resamples=20)
    assert parameters(row) == pytest.approx((49, 490 / 720, 16_000, 5 / 3 / 10))
    assert "only summaries" in row.interval_omits


def test_summaries_alone_need_a_weight_for_the_fecundity_line(db, depm):
    db.execute("DELETE FROM obs.fish WHERE random")
    insert(db, "obs.adult_summaries", sample=["1", "3"], **SUMMARY)
    assert "give gonad_free_weight_g" in depm().status
    assert depm(gonad_free_weight_g=42, resamples=20).batch_fecundity == pytest.approx(300 * 42 + 1000)
    assert depm(fecundity_weight="total").batch_fecundity == pytest.approx(300 * 40 + 1000)


def test_oocyte_counts_stand_in_for_a_batch_count(db, depm):
    db.execute("UPDATE obs.fish SET oocyte_count = batch_fecundity / 50, subsample_weight_g = 0.1")
    db.execute("UPDATE obs.fish SET batch_fecundity = NULL")
    assert depm().batch_fecundity == pytest.approx(16_000)


def test_weight_classes_agree_with_the_plain_method_when_fecundity_is_linear(depm, view):
    plain, classed = depm(resamples=200), depm(resamples=200, weight_class_width_g=20)
    for column in ("biomass_t", "biomass_low_t", "biomass_high_t", "biomass_delta_cv", "females"):
        assert classed[column] == pytest.approx(plain[column])
    classes = view("depm_weight_classes").sort_values("weight_g")
    assert classes[["weight_g", "proportion", "mean_weight_g"]].to_numpy().tolist() == [
        [40, 0.5, 45],
        [60, 0.5, 65],
    ]
    assert classes.females.sum() == pytest.approx(plain.p0_per_m2_day * 600e6 / (16_000 / 6))


def test_allometric_fecundity_at_the_mean_and_over_classes(db, depm, view):
    db.execute("UPDATE obs.fish SET batch_fecundity = 6 * (weight_g - 5) ^ 2 WHERE NOT random")
    assert depm(fecundity_model="allometric").batch_fecundity == pytest.approx(6 * 50**2)
    assert tuple(view("depm_fecundity").loc[0, ["a", "b"]]) == pytest.approx((6, 2))
    classed = depm(fecundity_model="allometric", weight_class_width_g=20)
    assert classed.batch_fecundity == pytest.approx(6 * (40**2 + 60**2) / 2)


def test_fish_are_drawn_again_within_each_drawn_sample(db, depm, view):
    # From two draws of 40 or 60 g, W has an SD of 10 / √2; with only the first stage, none.
    db.execute("DELETE FROM obs.fish WHERE random AND fish NOT IN ('a', 'b')")
    others = {"p0_per_m2_day": 1, "sex_ratio": 0.5, "batch_fecundity": 1, "spawning_fraction": 0.1}
    row = depm(resamples=4000, **others)
    assert row.biomass_cv == pytest.approx(10 / np.sqrt(2) / 50, rel=0.04)
    assert (row.female_weight_low_g, row.female_weight_high_g, row.biomass_delta_cv) == (40, 60, None)
    assert "there is only one" in row.interval_omits


def test_the_delta_method_has_the_covariance_of_ratio_estimators(depm, view):
    depm(p0_per_m2_day=100, batch_fecundity=1, spawning_fraction=0.1)
    # The first haul's influence on each logarithm; the second's is the opposite.
    weight, ratio = 100 / 220 - 2 / 4, 100 / 220 - 140 / 360
    row = view("depm_delta").iloc[0]
    assert (row.female_weight_cv, row.sex_ratio_cv) == pytest.approx((2 * abs(weight), 2 * abs(ratio)))
    assert row.covariance_term == pytest.approx(-8 * weight * ratio)
    assert row.biomass_delta_cv == pytest.approx(2 * abs(weight - ratio))


def test_given_parameters_have_no_spread(depm):
    given = {"p0_per_m2_day": 108.6, "spawning_area_km2": 66_408, "female_weight_g": 59.5, "sex_ratio": 0.535}
    given |= {"batch_fecundity": 21_751, "spawning_fraction": 0.121}
    row = depm(resamples=50, **given)
    assert row.biomass_t == pytest.approx(305_086, rel=0.002)  # Ward and others (2017)
    assert (row.p0_model, row.given, row.biomass_low_t) == ("given", ", ".join(given), None)


@pytest.mark.parametrize(
    ("change", "status"),
    [
        ("DELETE FROM obs.fish", "load fish with sex, maturity_stage and weight_g, or adult-summaries"),
        ("DELETE FROM obs.fish WHERE sex = 'M'", "both sexes"),
        ("DELETE FROM obs.fish WHERE fish = 'x'", "load fish with batch_fecundity"),
        ("UPDATE obs.fish SET ovary_examined = NULL", "load fish with ovary_examined"),
        ("UPDATE obs.fish SET pof_day = NULL", "no examined female had spawned"),
        ("UPDATE obs.fish SET gonad_g = NULL WHERE random", "weight_g and gonad_g"),
    ],
)
def test_missing_adults_give_a_status_and_leave_the_eggs(db, depm, change, status):
    db.execute(change)
    row = depm(resamples=20)
    assert status in row.status
    assert row.biomass_t is None
    assert row.p0_low_per_m2_day < row.p0_per_m2_day < row.p0_high_per_m2_day
