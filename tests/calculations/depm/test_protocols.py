"""Each assumption that real surveys break: `ward-2017` warns of it, and `recommended` gets the right value."""

import datetime

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from pilchard.calculations.depm import method
from pilchard.calculations.depm.clock import hours_since_spawning
from pilchard.calculations.depm.settings import Settings
from pilchard.calculations.engine.method import Group

ADULTS = {"female_weight_g": 50, "sex_ratio": 0.5, "batch_fecundity": 20_000, "spawning_fraction": 0.1}
EGGS = {"p0_per_m2_day": 100, "spawning_area_km2": 1000}
RECOMMENDED = {"protocol": "recommended"}
FISH = {
    "sample": "1", "fish": "f", "sex": "F", "mature": True, "random": True, "count": 1, "weight_g": 50.0,
    "gonad_g": np.nan, "ovary_examined": True, "pof_day": np.nan, "hydrated": False, "batch_fecundity": np.nan,
    "oocyte_count": np.nan, "subsample_weight_g": np.nan, "weighting": np.nan,
}  # fmt: skip
SUMMARY = {
    "sample": "1", "males": 100, "females": 100, "male_weight_g": 40.0, "female_weight_g": 60.0,
    "ovaries_examined": 100, "pof_day0": 10, "pof_day1": 12, "pof_day2": 14, "weighting": np.nan,
}  # fmt: skip


def survey(hours=range(5, 24, 2), p0=100, hatch_hours=60, zone="UTC", day="2020-01-10", **columns):
    """Tows so many hours after 02:00 UTC, with exactly the eggs of Z = 0.5. A stage is its age to the hour."""
    hours = np.array(hours)
    time = pd.Timestamp(f"{day} 02:00", tz="UTC") + pd.to_timedelta(hours, unit="h")
    net = {
        "depth_m": 50.0,
        "volume_m3": 10.0,
        "haul_factor": np.nan,
        "temperature_c": 20.0,
        "area_km2": 100.0,
    }
    tows = pd.DataFrame(
        {"tow": [f"t{n}" for n in range(len(hours))], "time": time, "time_zone": zone, "stratum": None}
        | {"latitude": np.arange(len(hours)) / 10, "longitude": 0.0, **net, **columns}
    )
    eggs = (
        tows[["tow"]]
        .assign(hours=hours, p0=p0, m2=tows["volume_m3"] / 50)
        .merge(pd.DataFrame({"day": range(4)}), how="cross")
    )
    eggs = eggs.assign(hours=eggs["hours"] + 24 * eggs["day"]).query("hours < @hatch_hours")
    eggs = eggs.assign(
        stage=eggs["hours"].astype(str), count=eggs["m2"] * eggs["p0"] * np.exp(-0.5 * eggs["hours"] / 24),
        raising_factor=1.0, age_days=np.nan, stage_duration_days=np.nan,
    )  # fmt: skip
    key = pd.DataFrame({"age_hours": range(hatch_hours + 1)}).merge(
        pd.DataFrame({"temperature_c": [10, 30]}), how="cross"
    )
    return {
        "tows": tows,
        "eggs": eggs.reset_index(drop=True),
        "key": key.assign(stage=key["age_hours"].astype(str)),
    }


def table(defaults, rows):
    return pd.DataFrame([defaults | row for row in rows] or [defaults]).iloc[: len(rows)]


def results(frames=None, fish=(), summaries=(), **parameters):
    frames = dict(frames or survey(), fish=table(FISH, fish), summaries=table(SUMMARY, summaries))
    frames = {"surveys": pd.DataFrame({"series": ["s"], "year": 2020}), **frames}
    frames["boundaries"] = pd.DataFrame({"geometry": []})
    frames = {name: rows if name == "key" else rows.assign(survey="s") for name, rows in frames.items()}
    given = EGGS if fish or summaries else ADULTS
    settings = Settings(**{"species": "x", "egg_age_key": "k", "resamples": 0} | given | parameters)
    return {model.view_name(): rows for model, rows in method.compute(frames, settings, Group()).items()}


def estimate(*arguments, **parameters):
    """The quasi-Poisson row, which is exact on these eggs, or the only row."""
    rows = results(*arguments, **parameters)["depm"].fillna({"warnings": ""})
    return rows[rows["p0_model"].isin(["quasi_poisson", "given"])].iloc[0]


def is_true(row, p0=100):
    return (row.p0_per_m2_day, row.z_per_day, row.status) == (approx(p0), approx(0.5), "ok")


@pytest.mark.parametrize("protocol", ["ward-2017", "recommended"])
def test_good_eggs_draw_no_warning(protocol):
    row = estimate(protocol=protocol)
    assert is_true(row)
    assert (row.warnings, row.protocol) == ("", protocol)


def test_strata_share_a_mortality_and_add_up():
    strata = {"stratum": ["high"] * 4 + ["low"] * 6, "area_km2": [250.0] * 4 + [500.0] * 6}
    frames = survey(p0=[300] * 4 + [20] * 6, volume_m3=[10.0, 40.0] * 5, **strata)
    assert "stratum" in estimate(frames).warnings
    assert is_true(estimate(frames, **RECOMMENDED), (300 * 1000 + 20 * 3000) / 4000)
    rows = results(frames, **RECOMMENDED, spawning_area_km2=8000)["depm_strata"].query("is_preferred")
    assert list(rows.p0_per_m2_day) == approx([300, 20])
    assert list(rows.biomass_t) == approx([300 * 2000 / 20, 20 * 6000 / 20])


def test_a_stratum_that_cannot_be_fitted_is_named_and_an_empty_one_is_zero():
    frames = survey(stratum=["a"] * 8 + ["b", "empty"], p0=[100] * 9 + [0])
    rows = results(frames, **RECOMMENDED, resamples=50)["depm_strata"].query("is_preferred")
    assert list(rows.biomass_t) == approx([4000, 500, 0])
    assert "stratum b rests on one tow" in estimate(frames, **RECOMMENDED).warnings
    frames["tows"].loc[8, "volume_m3"] = np.nan
    row = estimate(frames, **RECOMMENDED)
    assert np.isnan(row.biomass_t)
    assert "stratum b" in row.status


def test_cohorts_past_hatching_are_not_mortality():
    frames = survey(hatch_hours=33)
    assert "max_age_hours" in estimate(frames).warnings
    assert is_true(estimate(frames, **RECOMMENDED))
    fitted = results(**RECOMMENDED, hatching_age_hours=40)["depm_cohorts"]
    assert 24 * fitted["age_days"].max() == approx(35)


def test_a_night_that_is_not_over_is_left_out():
    frames = survey(hours=range(1, 24, 2))
    frames["eggs"].loc[frames["eggs"]["hours"] < 4, "count"] /= 3
    assert "min_age_hours" in estimate(frames).warnings
    assert is_true(estimate(frames, **RECOMMENDED))


def test_the_coming_nights_eggs_are_not_a_day_old():
    frames = survey()
    frames["eggs"] = pd.concat([frames["eggs"], frames["eggs"].tail(1).assign(stage="0")], ignore_index=True)
    assert is_true(estimate(frames))


def test_the_peak_keeps_to_standard_time():
    frames = survey(zone="Europe/Lisbon", day="2020-07-10")
    assert "daylight saving" in estimate(frames).warnings
    assert is_true(estimate(frames, **RECOMMENDED))
    noons = pd.Series(pd.to_datetime(["2021-01-10 12:00Z", "2021-04-25 12:00Z", "2021-07-10 12:00Z"]))
    for zone in ("Europe/Dublin", "Africa/Casablanca", "Europe/Lisbon"):
        assert list(hours_since_spawning(noons, zone, datetime.time(2), standard=True)) == [10, 10, 10]


def test_a_clock_far_from_the_sun_is_named():
    assert "time_zone" in estimate(survey(longitude=135.0)).warnings
    assert "time_zone" not in estimate(survey(longitude=-175.0, zone="Pacific/Tongatapu")).warnings


def test_dead_eggs_are_shared_and_raising_factors_are_applied():
    frames = survey()
    eggs = frames["eggs"]
    dead = (
        eggs.groupby("tow", as_index=False)
        .agg(count=("count", "sum"))
        .assign(stage="dead", raising_factor=0.25)
    )
    live = eggs.assign(count=0.75 * eggs["count"] / (1 + eggs["day"]), raising_factor=1.0 + eggs["day"])
    frames["eggs"] = pd.concat([live, dead], ignore_index=True)
    for protocol in ("ward-2017", "recommended"):
        row = estimate(frames, protocol=protocol)
        assert is_true(row)
        assert "25.0% of eggs can't be aged (stage dead)" in row.warnings


def staged_by_age(durations):
    frames, ages = (
        survey(),
        pd.DataFrame({"stage": list("abc"), "age_days": [0.3, 0.7, 1.4], "days": [0.2, 0.6, 0.8]}),
    )
    eggs = frames["tows"][["tow"]].merge(ages, how="cross").assign(raising_factor=1.0)
    count = 20 * eggs["days"] * np.exp(-0.5 * eggs["age_days"])
    return frames | {"eggs": eggs.assign(count=count, stage_duration_days=eggs["days"] * durations)}


def test_stages_need_their_durations():
    assert is_true(estimate(staged_by_age(1)))
    assert is_true(estimate(staged_by_age(1), **RECOMMENDED))
    for durations in (np.nan, [1, np.nan, 1] * 10):
        assert "stage_duration_days" in estimate(staged_by_age(durations)).warnings
        row = estimate(staged_by_age(durations), **RECOMMENDED)
        assert np.isnan(row.p0_per_m2_day)
        assert "stage_duration_days" in row.status


def test_given_ages_are_summed_by_cohort_and_limited_only_on_request():
    frames = survey(hatch_hours=90)
    eggs = frames["eggs"].assign(age_days=frames["eggs"]["hours"] / 24, count=frames["eggs"]["count"] / 2)
    frames["eggs"] = pd.concat([eggs, eggs.assign(stage=eggs["stage"] + "b")], ignore_index=True)
    assert is_true(estimate(frames))
    assert 24 * results(frames)["depm_cohorts"]["age_days"].max() == approx(89)
    hours = 24 * results(frames, min_age_hours=7, max_age_hours=47)["depm_cohorts"]["age_days"]
    assert (hours.min(), hours.max()) == approx((7, 45))


def test_given_ages_with_no_zeros_are_doubted():
    frames = staged_by_age(1)
    assert estimate(frames).warnings == ""
    assert "load a count of 0" in estimate(frames | {"eggs": frames["eggs"].iloc[1:]}).warnings


def test_a_given_cv_is_lognormal():
    cvs = {"p0_per_m2_day_cv": 0.2, "spawning_area_km2_cv": 0.1, "sex_ratio_cv": 0.05}
    row = estimate(**EGGS, **cvs, resamples=40_000)
    p0, area, ratio = np.log1p(np.square(list(cvs.values())))
    ends = 5000 * np.exp((ratio - p0 - area) / 2 + np.array([-1.96, 1.96]) * np.sqrt(p0 + area + ratio))
    assert [row.biomass_low_t, row.biomass_high_t] == approx(ends, rel=0.01)
    assert row.biomass_delta_cv == approx(np.sqrt(0.2**2 + 0.1**2 + 0.05**2))
    assert row.interval_omits == "error in female_weight_g, batch_fecundity, spawning_fraction"


def females(sample, day_0, day_1, day_2, others, **columns):
    days = zip([0, 1, 2, np.nan], [day_0, day_1, day_2, others], strict=True)
    return [{"sample": sample, "pof_day": day, "count": n} | columns for day, n in days if n]


def test_ices_spawning_fraction_ignores_over_sampled_spawners():
    fish = [
        *females("1", 40, 10, 10, 70),
        *females("2", 40, 5, 15, 20),
        {"sample": "2", "ovary_examined": False, "count": 50},
    ]
    assert "hydrated" in estimate(fish=fish).warnings
    assert estimate(fish=fish, **RECOMMENDED).spawning_fraction == approx((130 * 0.1 + 130 * 0.2) / 260)
    assert estimate(summaries=[{}], **RECOMMENDED).spawning_fraction == approx(13 / (13 + 90))
    assert "follicle day 2" in estimate(fish=females("1", 9, 10, 0, 70)).warnings


def test_hydrated_females_counted_on_deck_stand_beside_the_share_that_was_sectioned():
    on_deck = [
        {"count": 12, "hydrated": True, "ovary_examined": False},
        {"count": 44, "ovary_examined": False},
    ]
    assert estimate(fish=[*females("1", 0, 6, 6, 32), *on_deck]).spawning_fraction == approx(0.12)


def test_samples_are_weighted_only_if_all_have_a_weighting():
    small = [
        *females("1", 1, 1, 1, 17, weight_g=30.0, weighting=3),
        {"sex": "M", "weight_g": 30.0, "count": 20, "weighting": 3},
    ]
    row = estimate(fish=small, summaries=[{"sample": "2", "weighting": 1}], resamples=20)
    assert (row.female_weight_g, row.sex_ratio, row.spawning_fraction) == approx((37.5, 0.525, 0.0675))
    row = estimate(fish=small, summaries=[{"sample": "2"}])
    assert row.female_weight_g == approx(55)
    assert "samples.weighting is ignored" in row.warnings


def test_a_few_fish_do_not_replace_a_summary():
    row = estimate(fish=[{"count": 4, "weight_g": 90.0}], summaries=[{}])
    assert (row.female_weight_g, row.spawning_fraction) == approx((60, 0.12))
    assert "adult-summaries" in row.warnings
    assert estimate(fish=[{"count": 201, "weight_g": 90.0}], summaries=[{}]).female_weight_g == approx(90)


def test_fecundity_is_taken_at_all_females_weight():
    batches = [
        {"random": False, "weight_g": w, "gonad_g": 0.0, "batch_fecundity": 400 * w - 2000}
        for w in (30.0, 50.0, 70.0)
    ]
    fish = [{"weight_g": 40.0}, {"weight_g": 80.0, "gonad_g": 4.0}, *batches]
    assert "gonad_g" in estimate(fish=fish).warnings
    assert estimate(fish=fish, **RECOMMENDED).batch_fecundity == approx(400 * 60 * 0.95 - 2000)


@pytest.mark.parametrize(
    ("day_0", "day_1", "day_2", "warns"),
    [(30, 10, 30, False), (31, 10, 30, True), (19, 5, 5, False), (20, 5, 5, True)],
)
def test_day_0_draws_a_warning_only_when_it_is_many_and_half_again_the_others(day_0, day_1, day_2, warns):
    assert ("hydrated" in estimate(fish=females("1", day_0, day_1, day_2, 100)).warnings) == warns


@pytest.mark.parametrize("protocol", ["ward-2017", "recommended"])
def test_a_fixed_z_by_hand(protocol):
    """Each tow holds two nights' eggs, and they hatch at two days. The strata's tows are 100 and 300, and 10 and 30."""
    frames = survey([6, 9, 12, 15], [100, 300, 10, 30], 48, stratum=list("aabb"), area_km2=[1.0, 1, 3, 3])
    rows = results(frames, protocol=protocol, z_per_day=0.5, hatching_age_hours=48, resamples=200)["depm"]
    row = rows.set_index("p0_model").loc["fixed_z"]
    assert (row.p0_per_m2_day, row.z_per_day) == approx((200 / 4 + 20 * 3 / 4, 0.5))
    assert row.p0_low_per_m2_day < 65 < row.p0_high_per_m2_day
    if protocol == "recommended":
        assert row.biomass_delta_cv == approx(np.hypot(100 / 4, 10 * 3 / 4) / 65)


def test_the_delta_cv_of_equal_hauls_is_the_standard_error_of_their_mean():
    summaries = [{"sample": str(weight), "female_weight_g": weight} for weight in (40.0, 50.0, 90.0)]
    [cv] = results(summaries=summaries)["depm_delta"]["female_weight_cv"]
    assert cv == approx(np.std([40, 50, 90], ddof=1) / np.sqrt(3) / 60)


def test_single_fish_are_resampled_within_their_haul():
    weights = np.arange(30.0, 70)
    row = estimate(fish=[{"weight_g": weight} for weight in weights], resamples=4000)
    half_width = (row.female_weight_high_g - row.female_weight_low_g) / 2
    assert half_width == approx(1.96 * weights.std() / np.sqrt(40), rel=0.06)
