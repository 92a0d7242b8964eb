"""From egg counts to densities at age, on the survey in conftest.py."""

import numpy as np
import pytest

from pilchard.database.errors import PilchardError
from tests.support import fetch, insert

pytestmark = pytest.mark.usefixtures("survey")

AGES = np.array([6, 30, 12, 36, 6, 30]) / 24
DENSITIES = np.array([100, 50, 60, 40, 80, 0])
WEIGHTS = np.repeat([0.5, 1, 1.5], 2)


@pytest.fixture
def cohorts(view):
    return lambda: view("depm_cohorts").sort_values(["tow", "age_days"])


def log_linear(age, density, weight=None):
    weight = np.ones(len(age)) if weight is None else weight
    (slope, intercept), (squares,), *_ = np.polyfit(age, np.log(density + 1), 1, w=weight**0.5, full=True)
    return np.exp(intercept + squares / (len(age) - 2) / 2) - 1, -slope


def test_cohorts_areas_and_biomass(depm, view, cohorts):
    row = depm()
    p0, z = log_linear(AGES, DENSITIES * WEIGHTS)
    assert list(cohorts().age_days) == pytest.approx(AGES)
    assert list(cohorts().density_per_m2) == pytest.approx(DENSITIES)
    assert list(view("depm_tows").sort_values("tow").density_per_m2) == [150, 100, 80, 0]
    assert (row.p0_per_m2_day, row.z_per_day) == pytest.approx((p0, z))
    assert (row.spawning_area_km2, row.survey_area_km2, row.tows, row.positive_tows) == (600, 1000, 4, 3)
    assert row.biomass_t == pytest.approx(p0 * 600 * 55 / (220 / 360 * 16_000 / 6))
    assert (row.status, row.p0_model, len(view("depm"))) == ("ok", "log_linear", 5)
    at_spawning = view("depm_curves", "age_days = 0").set_index("p0_model").density_per_m2
    assert at_spawning["log_linear"] == pytest.approx(p0)
    assert "above the median of the other models" in row.warnings


def test_the_other_area_weightings(depm):
    assert depm(area_weighting="none").p0_per_m2_day == pytest.approx(log_linear(AGES, DENSITIES)[0])
    expected = log_linear(AGES, DENSITIES, WEIGHTS)[0]
    assert depm(area_weighting="regression").p0_per_m2_day == pytest.approx(expected)


def test_the_range_of_ages_includes_its_start_and_not_its_end(depm, cohorts):
    row = depm(min_age_hours=12, max_age_hours=54)
    assert list(cohorts().age_days * 24) == pytest.approx([30, 12, 36, 30])
    assert row.spawning_area_km2 == 600


def test_the_peak_of_spawning_may_be_before_midnight(depm, cohorts):
    depm(peak_spawning_time="22:30")
    assert list(cohorts().age_days * 24) == pytest.approx([9.5, 33.5, 15.5, 39.5, 9.5, 33.5])


def test_a_formula_ages_numbered_stages(db, depm, cohorts):
    db.execute("UPDATE obs.eggs SET stage = 'II' WHERE stage = '2'")
    # 160 e^(0.1 × 20 − 2 stage) stage^4.885 / 20 is 8 and 32 hours.
    depm(egg_age_formula={"a": 160, "b": 0.1, "c": -2, "d": 4.885, "e": -1})
    assert list(cohorts().density_per_m2) == pytest.approx(DENSITIES)


def test_given_ages_are_the_records_zeros_included(db, depm, cohorts):
    insert(db, "obs.eggs", survey="s", species="Testus ovifer", tow=["c", "d"], stage="2", count=0)
    db.execute("UPDATE obs.eggs SET age_days = 1.5 * stage::int, raising_factor = 2")
    db.execute("UPDATE obs.tows SET volume_m3 = NULL, haul_factor = 3")
    depm(egg_age_key=None)
    assert list(cohorts().age_days) == [1.5, 3] * 3
    assert list(cohorts().density_per_m2) == [120, 60, 72, 48, 96, 0]


def test_a_missing_temperature_is_the_mean_of_the_tows_before_and_after(db, depm, view):
    db.execute("UPDATE obs.tows SET temperature_c = CASE tow WHEN 'a' THEN 17 WHEN 'c' THEN 21 END")
    assert "tow b has no temperature" in depm().warnings
    tows = view("depm_tows").sort_values("tow")
    assert list(tows.temperature_c) == [17, 19, 21, 21]
    assert list(tows.temperature_is_filled) == [False, True, False, True]


@pytest.mark.parametrize("change", ["count = NULL", "excluded = 'spilt'"])
def test_an_unknown_count_is_never_zero(db, depm, view, cohorts, change):
    db.execute(f"UPDATE obs.eggs SET {change} WHERE (tow, stage) IN (('a', '2'), ('c', '1'))")
    row = depm()
    assert set(cohorts().tow) == {"b"}
    assert (row.spawning_area_km2, row.survey_area_km2) == (300, 700)
    assert "whether tow c held eggs is unknown" in row.warnings
    tows = fetch(
        db, "SELECT is_positive, density_per_m2, left_out IS NULL FROM derived.depm_tows ORDER BY tow"
    )
    assert tows == [(True, None, False), (True, 100, True), (None, None, False), (False, 0, True)]
    assert view("depm_left_out", "item = 'tows'").n.sum() == 2


def test_a_positive_tow_that_cannot_be_fitted_still_counts_towards_the_area(db, depm, cohorts):
    db.execute("UPDATE obs.eggs SET stage = NULL WHERE tow = 'c'")
    row = depm()
    assert set(cohorts().tow) == {"a", "b"}
    assert row.spawning_area_km2 == 600
    assert "positive tow c is left out of P0" in row.warnings


def test_cells_stand_in_for_areas_that_are_not_given(db, depm, view):
    db.execute("UPDATE obs.tows SET area_km2 = NULL WHERE tow <> 'a'")
    row = depm()
    cell = 11.09 * 9.34  # a tenth of a degree each way at 33°S
    assert row.spawning_area_km2 == pytest.approx(100 + 2 * cell, rel=0.005)
    assert "no boundary is stored" in row.warnings
    assert list(view("depm_tows").sort_values("tow").area_source) == [
        "given",
        "outline",
        "outline",
        "outline",
    ]


def test_rising_densities_are_flagged(db, depm):
    db.execute("UPDATE obs.eggs SET stage = CASE stage WHEN '1' THEN 'x' ELSE '1' END")
    db.execute("UPDATE obs.eggs SET stage = '2' WHERE stage = 'x'")
    row = depm()
    assert row.z_per_day < 0
    assert row.status.startswith("Z is not above zero")


def test_fixed_z(depm, view):
    fixed = {"p0_model": "fixed_z", "z_per_day": 0.4}
    spawned = DENSITIES * np.exp(0.4 * AGES)
    row = depm(**fixed, hatching_age_hours=60, area_weighting="none", max_age_hours=24)
    assert row.p0_per_m2_day == pytest.approx(spawned.sum() / 2.5 / 3)
    assert (len(view("depm")), len(view("depm_fixed_z"))) == (6, 3)
    assert depm(**fixed, hatching_stage=2).p0_per_m2_day == pytest.approx(spawned @ WEIGHTS / (32 / 24) / 3)


BOUNDARY = """'{"type": "Polygon", "coordinates": [[[100, -30], [101, -30], [101, -31], [100, -30]]]}'"""


@pytest.mark.parametrize(
    ("change", "status"),
    [
        ("UPDATE obs.tows SET temperature_c = NULL", "load temperature_c"),
        ("UPDATE obs.tows SET volume_m3 = NULL", "no depth_m and volume_m3, or haul_factor"),
        ("UPDATE obs.eggs SET stage = '7' WHERE stage = '1'", "most eggs can't be aged (stage 7)"),
        ("UPDATE obs.eggs SET count = 0", "no eggs were found"),
        ("DELETE FROM obs.eggs", "no tow was sorted for this species: load tows and eggs"),
        (
            "UPDATE obs.tows SET area_km2 = NULL;"
            f"INSERT INTO obs.boundaries (survey, geometry) VALUES ('s', {BOUNDARY})",
            "most tows lie outside",
        ),
    ],
)
def test_faulty_eggs_give_a_status_and_leave_the_adults(db, depm, view, change, status):
    db.execute(change)
    row = depm(resamples=20)
    assert status in row.status
    assert (row.biomass_t, row.p0_per_m2_day, row.female_weight_g) == (None, None, 55)
    assert len(view("depm")) == 5


def test_a_temperature_outside_the_key_is_an_error_only_where_there_are_eggs_to_age(db, depm):
    db.execute("UPDATE obs.tows SET temperature_c = 26 WHERE tow = 'd'")
    assert depm().status == "ok"
    db.execute("UPDATE obs.tows SET temperature_c = 26 WHERE tow = 'b'")
    with pytest.raises(PilchardError, match=r"survey s, .* tow b \(26 °C\) is outside the egg age key"):
        depm()


def test_staged_eggs_need_a_key(depm):
    assert "set egg_age_key or egg_age_formula" in depm(egg_age_key=None).status
    with pytest.raises(PilchardError, match="Load it as egg-ages"):
        depm(egg_age_key="other")


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"p0_model": "fixed_z"}, "needs z_per_day"),
        ({"z_per_day": 0.3, "egg_age_key": None}, "hatching_age_hours"),
        ({"protocol": "recommended", "p0_model": "nls"}, "has the p0_model quasi_poisson"),
        ({"protocol": "recommended", "area_weighting": "density"}, "regression or none"),
        ({"protocol": "recommended", "pof_days": [0, 1]}, "can't hold 0"),
        ({"sex_ratio_cv": 0.1}, "sex_ratio_cv needs sex_ratio"),
        ({"min_age_hours": 48}, "below max_age_hours"),
        ({"peak_spawning_time": 2}, "such as 02:00"),
        ({"sex_ratio": 0.5, "all_years": "sex_ratio"}, "both given and in all_years"),
        ({"surveys": "t"}, "Survey t has no eggs or adults"),
        ({"series": "t"}, "Load tows and eggs"),
    ],
)
def test_refusals(depm, parameters, message):
    with pytest.raises(PilchardError, match=message):
        depm(**parameters)


@pytest.mark.parametrize("protocol", ["ward-2017", "recommended"])
def test_a_stored_raising_factor_multiplies_the_eggs(db, depm, view, protocol):
    settings = {"protocol": protocol, "p0_model": "quasi_poisson", "hatching_age_hours": 60}
    unraised = depm(**settings).p0_per_m2_day
    db.execute("UPDATE obs.eggs SET raising_factor = 4")
    assert depm(**settings).p0_per_m2_day == pytest.approx(4 * unraised)
    assert view("depm_tows", "tow = 'a'").density_per_m2[0] == pytest.approx((20 + 10) * 4 * 50 / 10)
