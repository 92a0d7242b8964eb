"""Published figures and simulated truths, from raw files through the loader."""

from pathlib import Path

import numpy as np
import pytest

from pilchard.calculations.engine.runner import calculate
from pilchard.demo import egg_survey, ward
from pilchard.demo.chapter import SARDINE
from tests.support import fetch


@pytest.fixture
def run_chapter(db, pilchard, tmp_path):
    def run(module):
        chapter = module.write(tmp_path, 1)
        pilchard("load", tmp_path)
        for each in chapter.calculations:
            calculate(db, each.method, each.parameters, each.name)
        return {each.quantity: (fetch(db, each.query)[0][0], each.reference) for each in chapter.comparisons}

    return run


def test_ward_and_others_2017(run_chapter, view):
    for computed, printed in run_chapter(ward).values():
        assert computed == pytest.approx(printed, rel=0.007)

    # Equation 1 on the sums of Tables 4 and 5: 30,156.8 g of 506 females, 26,162.1 g of males, 180 of 499 ovaries.
    survey = {"p0_per_m2_day": 108.6, "spawning_area_km2": 66_408, "female_weight_g": 30_156.8 / 506}
    survey |= {
        "sex_ratio": 30_156.8 / 56_318.9,
        "batch_fecundity": 21_751,
        "spawning_fraction": 180 / 3 / 499,
    }
    table = view("depm_sensitivity").set_index(["parameter", "scenario"])
    for (parameter, _), row in table.iterrows():
        p0, a, w, r, f, s = (survey | {parameter: row.value}).values()
        assert row.biomass_t == pytest.approx(p0 * a / (r * f * s / w))
    assert len(table) == 6 * 4 + 4 + 1
    assert set(table.status) == {"ok"}
    assert [table.value["spawning_fraction", each] for each in ("minimum", "mean", "maximum")] == [
        0.04,
        0.114,
        0.179,
    ]
    assert table.first_year["spawning_area_km2", "mean"] == 2005
    assert round(100 * table.relative_change["batch_fecundity", "all_years_fit"], 1) == 18.2
    assert set(view("depm_reference_points").position) == {"above upper"}
    page = (Path(__file__).parents[3] / "docs" / "methods" / "published.md").read_text(encoding="utf-8")
    for (_, scenario), biomass_t in table.biomass_t.items():
        assert f"{biomass_t:,.0f}" in page or scenario in ("nls", "negative_binomial")


def test_the_simulated_chapter_is_near_its_truth_and_fills_every_view(run_chapter, db, view):
    compared = run_chapter(egg_survey)
    overshoot, true = compared.pop("P0 in 2020, log-linear")
    assert overshoot > true
    for computed, true in compared.values():
        assert computed == pytest.approx(true, rel=0.45)  # three CVs of a survey this size
    last = view("depm", "year = 2020 AND is_preferred")
    assert last.biomass_low_t.max() < egg_survey.Truth().biomass_t < last.biomass_high_t.min()
    views = fetch(db, "SELECT viewname FROM pg_views WHERE viewname ~ '^depm' AND viewname !~ '_published$'")
    assert [name for (name,) in views if not fetch(db, f"SELECT 1 FROM derived.{name} LIMIT 1")] == []


def test_a_large_survey_recovers_the_truth_and_its_two_cvs_agree(db, pilchard, tmp_path, view):
    truth = egg_survey.Truth(transects=50, stations=25, hauls=40, fish_per_haul=400, batch_females=200)
    egg_survey.write_surveys(tmp_path, [truth], np.random.default_rng(1))
    pilchard("load", tmp_path)
    fixed_z = {"z_per_day": truth.z_per_day, "hatching_stage": "hatching"}
    calculate(db, "depm", {"species": SARDINE, "egg_age_key": egg_survey.KEY, "resamples": 1000, **fixed_z})
    rows = view("depm").set_index("p0_model")
    assert list(rows.biomass_delta_cv) == pytest.approx(list(rows.biomass_cv), rel=0.1)
    assert rows.survey_area_km2.iloc[0] == pytest.approx(truth.grid().area_km2.sum(), rel=0.005)
    for _, row in rows.drop("log_linear").iterrows():
        assert row.p0_per_m2_day == pytest.approx(truth.p0_per_m2_day, rel=0.08)
        assert row.p0_low_per_m2_day < truth.p0_per_m2_day < row.p0_high_per_m2_day
        assert row.z_per_day == pytest.approx(truth.z_per_day, abs=0.08)
        assert row.biomass_low_t < truth.biomass_t < row.biomass_high_t
