"""One chain from raw fish, tows and landings to stock size, and the commands that export its inputs."""

import pandas as pd
import pytest

from pilchard.calculations.engine.runner import calculate
from tests.calculations.assessment.fishery import rows
from tests.calculations.depm.conftest import SPECIES, add_survey  # noqa: F401
from tests.support import fetch, insert

pytest.importorskip("jax")

YEARS = range(2015, 2021)
# Each length class has one age, so the numbers at age are the numbers at length.
AT_AGE = pd.DataFrame({"age": [0, 1, 2], "length_cm": [9.0, 12, 15], "number": [4e8, 2e8, 1e8]})
WEIGHT = {"weight_a": 0.01, "weight_b": 3}
CLASSES = {"species": SPECIES, "class_width_cm": 1.0}


def store_aged_fish(db, series):
    surveys = rows(series=series, year=YEARS).assign(survey=lambda s: series + s["year"].astype(str))
    insert(db, "obs.surveys", surveys, commercial=series == "ports")
    samples = surveys[["survey"]].assign(sample="1", date=[f"{year}-06-15" for year in YEARS])
    if series == "ports":
        landings = samples.assign(landing=samples["survey"], species=SPECIES)[["landing", "species", "date"]]
        insert(db, "obs.landings", landings, tonnes=500.0)
        insert(db, "obs.samples", samples, landing=samples["survey"])
        lengths = surveys[["survey"]].merge(AT_AGE[["length_cm"]].assign(count=[20, 50, 30]), how="cross")
        insert(db, "obs.lengths", lengths, sample="1", **CLASSES)
    else:
        insert(db, "obs.samples", samples, stratum="all")
        lengths = surveys[["survey"]].merge(AT_AGE[["length_cm", "number"]], how="cross")
        insert(db, "obs.survey_lengths", lengths, stratum="all", **CLASSES)
    fish = surveys[["survey"]].merge(AT_AGE[["age", "length_cm"]], how="cross")
    stage = fish["age"].map({0: "i", 1: "m", 2: "m"})
    insert(
        db,
        "obs.fish",
        fish,
        sample="1",
        fish=fish.index,
        count=10,
        maturity_scale="s",
        maturity_stage=stage,
        **CLASSES,
    )


def test_one_corrected_otolith_makes_the_whole_chain_stale(db, pilchard, add_survey, tmp_path, unoptimised):  # noqa: F811
    def calc(method, name, **parameters):
        return calculate(db, method, {"species": SPECIES, **parameters}, name)

    add_survey("eggs2018", 2018)
    insert(db, "ref.strata", stratum="all", stock="home")
    for series in ("acoustic", "ports"):
        store_aged_fish(db, series)
    calc("depm", "eggs", egg_age_key="k", resamples=50, p0_model="quasi_poisson")
    calc("catch-at-length", "raised", class_width_cm=1, **WEIGHT)
    calc("numbers-at-age", "surveyed", series="acoustic", plus_age=2, resamples=0, **WEIGHT)
    calc("numbers-at-age", "caught", key_series="ports", catch_at_length="raised", plus_age=2, resamples=0)
    surveys = [
        {"series": "acoustic", "month": 6.5, "measure": "numbers", "min_age": 0, "bias_sd": 0.1},
        {"series": "eggs", "month": 3, "measure": "spawners", "bias_sd": 5},
    ]
    sources = {"survey_ages": "surveyed", "catch_at_age": "caught", "biology_at_age": ["surveyed", "caught"]}
    model = {"structure": "age", "plus_age": 2, "natural_mortality": 0.8, "peels": 0, "restarts": 0}
    calc(
        "assessment",
        "stock",
        other_surveys=surveys,
        depm="eggs",
        catch_from="landings",
        last_year=2019,
        **sources,
        **model,
    )

    assert fetch(db, "SELECT DISTINCT status, catch_t FROM derived.assessment") == [
        ("ok", pytest.approx(500))
    ]
    observed = (
        "SELECT observed FROM derived.assessment_residuals WHERE data = %s AND year = 2018 ORDER BY age"
    )
    assert fetch(db, observed, "numbers") == [(pytest.approx(7e8),)]
    assert fetch(db, observed, "spawners") == fetch(
        db, "SELECT biomass_t FROM derived.depm WHERE is_preferred"
    )
    assert [share for (share,) in fetch(db, observed, "catch-ages")] == pytest.approx([0.2, 0.5, 0.3])
    numbers = fetch(
        db, "SELECT number FROM derived.assessment_numbers WHERE year = 2018 AND age > 0 ORDER BY age"
    )
    tonnes = sum(n * 0.01 * cm**3 / 1e6 for (n,), cm in zip(numbers, [12.5, 15.5], strict=True))
    assert fetch(db, "SELECT spawner_biomass_t FROM derived.assessment WHERE year = 2018") == [
        (pytest.approx(tonnes),)
    ]

    pilchard("export", "lowestoft", "--calculation", "stock", "--out", tmp_path / "before")
    db.execute("UPDATE obs.fish SET age = 2 WHERE survey = 'acoustic2016' AND age = 1")
    stale = fetch(db, "SELECT calculation FROM audit.run_states WHERE is_current AND is_stale")
    assert {"surveyed", "stock"} <= {name for (name,) in stale}
    assert (
        "stale"
        in pilchard("export", "lowestoft", "--calculation", "stock", "--out", tmp_path / "after").stderr
    )
    assert (tmp_path / "after" / "survey.dat").read_text() == (tmp_path / "before" / "survey.dat").read_text()

    ss3 = ["export", "ss3", "--out", tmp_path / "data.ss", "--calculation"]
    assert "not assessment" in pilchard(*ss3, "eggs", exit_code=1).stderr
    pilchard(*ss3, "stock")
    assert "exists already" in pilchard(*ss3, "stock", exit_code=1).stderr
    assert "--calculation" in pilchard(*ss3[:-1], exit_code=2).stderr
