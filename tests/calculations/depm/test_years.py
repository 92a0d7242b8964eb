"""Several years together: refreshing, parameters from all years, sensitivity and reference points."""

import pytest

from pilchard.calculations.engine.runner import rerun
from pilchard.database.errors import PilchardError
from tests.support import fetch, insert

SERIES = {"species": "Testus ovifer", "series": "eggs"}
RANGE = {
    "parameter": "sex_ratio",
    "first_year": 2000,
    "last_year": 2010,
    "minimum": 0.3,
    "mean": 0.5,
    "maximum": 0.55,
}


@pytest.fixture(autouse=True)
def two_years(add_survey):
    add_survey("old", 2019, intercept=5000, pof_day=(0, 1, 1, 2))
    add_survey("new", 2020)


@pytest.fixture
def sensitivity(calc, view):
    def run(**parameters):
        calc("depm-sensitivity", **parameters)
        return view("depm_sensitivity", "survey = 'new'").set_index(["parameter", "scenario"]).sort_index()

    return run


def test_correcting_one_survey_leaves_the_other_alone(db, depm):
    before = depm(resamples=50)
    db.execute("UPDATE obs.tows SET volume_m3 = 12 WHERE survey = 'old'")
    assert fetch(db, "SELECT DISTINCT is_stale FROM derived.depm") == [(True,)]
    assert rerun(db, "depm").reused_groups == 1
    assert depm(resamples=50).biomass_low_t == before.biomass_low_t


def test_a_survey_with_fish_for_other_purposes_is_not_estimated(db, depm, view):
    insert(db, "obs.surveys", survey="acoustic", series="other", year=2020)
    insert(db, "obs.samples", survey="acoustic", sample="1")
    insert(db, "obs.fish", survey="acoustic", sample="1", fish="1", species="Testus ovifer", weight_g=50)
    depm()
    assert set(view("depm").survey) == {"old", "new"}


def test_adult_parameters_from_all_years(db, depm, view):
    db.execute("UPDATE obs.fish SET weight_g = weight_g + 10 WHERE survey = 'old' AND random")
    row = depm(all_years=["batch_fecundity", "spawning_fraction"], resamples=50)
    assert (row.female_weight_g, row.batch_fecundity) == pytest.approx((55, 300 * 50 + 3000))
    assert row.spawning_fraction == view("depm_all_years").spawning_fraction[0] == pytest.approx(6 / 3 / 8)
    assert row.from_all_years == "batch_fecundity, spawning_fraction"
    row = depm(all_years=["female_weight_g", "sex_ratio"])
    assert (row.female_weight_g, row.sex_ratio) == pytest.approx((60, 480 / 790))
    assert row.batch_fecundity == pytest.approx(300 * 55 + 1000)


def test_egg_parameters_from_all_years(db, depm):
    alone = depm(p0_model="quasi_poisson").p0_per_m2_day
    db.execute("UPDATE obs.eggs SET count = 3 * count WHERE survey = 'old'")
    db.execute("UPDATE obs.tows SET area_km2 = 2 * area_km2 WHERE survey = 'old'")
    row = depm(p0_model="quasi_poisson", all_years=["p0_per_m2_day", "spawning_area_km2"], resamples=50)
    assert (row.p0_per_m2_day, row.spawning_area_km2) == pytest.approx((2 * alone, 900))


def test_sensitivity_joins_calculated_and_published_years(db, depm, view, sensitivity):
    insert(
        db,
        "obs.depm_estimates",
        year=[2015, 2016, 2019, 2021],
        spawning_fraction=[0.1, 0.2, 0.9, 0.01],
        **SERIES,
    )
    row, table = depm(), sensitivity()
    fraction = table.loc["spawning_fraction"]
    expected = {"estimate": 1 / 6, "minimum": 0.1, "mean": (0.1 + 0.2 + 1 / 3) / 3, "maximum": 1 / 3}
    assert fraction.value.to_dict() == pytest.approx(expected)
    assert fraction.biomass_t["maximum"] == pytest.approx(row.biomass_t / 2)
    assert table.relative_change["batch_fecundity", "all_years_fit"] == pytest.approx(16 / 18 - 1)
    assert (
        table.biomass_t["p0_per_m2_day", "nls"]
        == view("depm", "p0_model = 'nls' AND year = 2020").biomass_t[0]
    )
    assert sensitivity(first_year=2016, last_year=2018).value["spawning_fraction", "mean"] == 0.2
    first = view("depm_sensitivity", "survey = 'old' AND parameter = 'sex_ratio' AND scenario = 'mean'")
    assert "load depm-estimates or depm-ranges" in first.status[0]


def test_a_published_mean_joins_later_years_only_with_its_n(db, depm, sensitivity):
    insert(db, "obs.depm_ranges", **RANGE, **SERIES)
    depm()
    ratio = sensitivity().loc["sex_ratio"]
    assert (ratio.value["minimum"], ratio.value["maximum"]) == pytest.approx((0.3, 220 / 360))
    assert "load n with depm-ranges" in ratio.status["mean"]
    db.execute("UPDATE obs.depm_ranges SET n = 9")
    assert sensitivity().value["sex_ratio", "mean"] == pytest.approx((9 * 0.5 + 220 / 360) / 10)


def test_published_alternatives_belong_to_one_survey(depm, sensitivity):
    depm()
    with pytest.raises(PilchardError, match="belong to one survey"):
        sensitivity(all_years_batch_fecundity=18_000)


def test_reference_points(db, calc, depm, view):
    row = depm(resamples=400, p0_per_m2_day=100, batch_fecundity=16_000, spawning_fraction=0.1)
    with pytest.raises(PilchardError, match="Load reference-points"):
        calc("depm-reference-points")
    points = {"species": "Testus ovifer", "reference_point": ["limit", "target", "dream"]}
    insert(db, "ref.reference_points", stock="west", biomass_t=[1, row.biomass_high_t + 1e-6, 1e9], **points)
    insert(db, "ref.reference_points", stock="east", biomass_t=5, **points)
    with pytest.raises(PilchardError, match="one of: east, west"):
        calc("depm-reference-points")
    calc("depm-reference-points", stock="west")
    found = view("depm_reference_points", "survey = 'new'").sort_values("reference_t")
    assert list(found.is_above) == [True, False, False]
    assert list(found.share_above) == pytest.approx([1, 0.025, 0], abs=0.01)
    assert set(found.position) == {"above limit, at or below target"}
    db.execute("UPDATE obs.fish SET weight_g = 41 WHERE fish = 'a'")
    assert view("depm_reference_points").is_stale.all()


def test_a_survey_with_no_biomass_has_no_position(db, calc, depm, view, sensitivity):
    db.execute("DELETE FROM obs.eggs WHERE survey = 'new'")
    insert(
        db, "ref.reference_points", species="Testus ovifer", stock="w", reference_point="limit", biomass_t=1
    )
    depm()
    calc("depm-reference-points")
    found = view("depm_reference_points").set_index("survey")
    assert found.is_above.to_dict() == {"old": True, "new": None}
    assert found.share_above.isna().all()
    assert "load tows and eggs" in found.status["new"]
    assert "load tows and eggs" in sensitivity().status["sex_ratio", "mean"]


def test_a_regression_takes_the_preferred_model_unless_another_is_named(calc, depm, view):
    depm(p0_model="nls")
    stored = view("depm").set_index(["p0_model", "year"]).sort_index().biomass_t
    for where, model in [({}, "nls"), ({"p0_model": "quasi"}, "quasi")]:
        calc("regression", y="depm.biomass_t", y_where=where, x="depm.batch_fecundity")
        assert list(view("regression_residuals").sort_values("year").y) == list(stored[model])
