"""Take a part away from simulated data. Each estimate stays near the truth, or its row says what is missing."""

import itertools

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from pilchard.calculations.engine.runner import calculate
from pilchard.demo import egg_survey
from pilchard.demo.chapter import SARDINE as SIMULATED
from tests.calculations.stores import SARDINE, add_fish, add_surveys, run
from tests.support import fetch, insert

YEARS = [2016, 2017, 2018, 2019, 2020]
# The tonnes in each stratum rise with the year, and a fish of L cm weighs 0.01 L³ g and sheds L³ eggs.
TONNES = {"W1": 30, "W2": 10}
EGGS_ARE_CUBES = {
    "weight_a": 0.01, "weight_b": 3, "fecundity_slope": 0, "fecundity_intercept": 100, "mature_from_cm": 0,
    "spawns_at_maturity": 1, "spawns_increase": 0, "length_at": "lower",
}  # fmt: skip


def says(db, view, value, where="true"):
    """A row's value, and all that the row says about it."""
    [(number, row)] = fetch(db, f"SELECT {value}, to_jsonb(r) FROM derived.{view} r WHERE {where}")
    return number, f"{row.get('status', 'ok')}; {row.get('warnings') or ''}"


def holds(found, truth, tolerance, part):
    """With nothing named as missing, the value must be near the truth and no gap may be claimed."""
    value, said = found
    if part is None:
        assert value == approx(truth, abs=tolerance), said
        assert said.startswith("ok;") and "there are no" not in said and "there is no" not in said
    else:
        assert value == approx(truth, abs=tolerance) or part in said, found


def simulate_fish(db, rng):
    """Stratum, month and sex each move L50, condition and prevalence, evenly about 17 cm, 1 and 0.4."""
    cells = pd.DataFrame(
        itertools.product(YEARS[-3:], [("W1", 1), ("W2", -1)], [(3, 1), (11, -1)], [("F", 1), ("M", -1)]),
        columns=["year", "stratum", "month", "sex"],
    )
    effect = sum(cells[name].str[1] for name in ("stratum", "month", "sex")).astype(float)
    cells = cells.assign(**{name: cells[name].str[0] for name in ("stratum", "month", "sex")}, effect=effect)
    cells["survey"], cells["sample"] = (
        "Nov-" + cells["year"].astype(str),
        cells["stratum"] + cells["month"].astype(str),
    )
    samples = cells.drop_duplicates(["survey", "sample"])
    dates = pd.to_datetime(samples[["year", "month"]].assign(day=1)).dt.date
    insert(db, "obs.samples", samples[["survey", "sample", "stratum"]].assign(date=dates))
    fish = cells.loc[cells.index.repeat(200)].reset_index(drop=True)
    length_cm, n = rng.uniform(11, 23, len(fish)).round(1), len(fish)
    add_fish(
        db,
        **fish[["survey", "sample", "sex"]],
        length_cm=length_cm,
        maturity_stage=(length_cm + rng.logistic(0, 1, n) > 17 + 0.8 * fish["effect"]).astype(int),
        weight_g=(0.01 * length_cm**3 * (1 + 0.08 * fish["effect"]) * rng.gamma(400, 1 / 400, n)).round(2),
        parasite_count=(rng.random(n) < 0.4 + 0.1 * fish["effect"]).astype(int),
    )


def simulate_acoustics(db):
    for (stratum, tonnes), year in itertools.product(TONNES.items(), YEARS):
        where = {"survey": f"Nov-{year}", "stratum": stratum, "species": SARDINE}
        size = tonnes * (year - 2015)
        insert(db, "obs.survey_biomass", biomass_t=size, number=2 * size, **where)
        insert(db, "obs.survey_lengths", length_cm=[10, 20], class_width_cm=1, number=size, **where)
    insert(db, "obs.yearly_series", series="index", year=YEARS, value=[80, 160, 240, 320, 400])
    drift = {"model": "M", "nursery": "north", "released": 100, "arrived": [10, 50]}
    insert(db, "obs.egg_transport", spawning_area=["a", "b"], stratum=list(TONNES), **drift)


@pytest.mark.parametrize(
    ("lost", "part"),
    [
        ("false", None),
        ("survey = 'Nov-2020' AND sample LIKE 'W2%'", "stratum W2"),
        ("survey = 'Nov-2020' AND sample LIKE '%11'", "month 11"),
        ("survey = 'Nov-2020' AND sex = 'M'", "sex M"),
        ("survey = 'Nov-2019'", None),
        ("survey = 'Nov-2020' AND fish::int % 2 = 0", None),
    ],
    ids=["nothing", "stratum", "month", "sex", "year", "half"],
)
def test_methods_on_fish(db, lost, part):
    add_surveys(db, YEARS)
    simulate_fish(db, np.random.default_rng(14))
    simulate_acoustics(db)
    db.execute(f"DELETE FROM obs.fish WHERE {lost}")
    run(db, "l50", sex="all", resamples=0)
    holds(says(db, "l50", "l50_cm", "year = 2020"), 17, 0.4, part)
    run(db, "length-weight")
    holds(says(db, "relative_weight", "relative_weight", "year = 2020"), 1, 0.02, part)
    holds(says(db, "length_weight", "weight_b"), 3, 0.05, None)
    run(db, "parasite-prevalence")
    holds(says(db, "parasite_prevalence_by_year", "prevalence", "year = 2020"), 0.4, 0.05, part)
    run(db, "aep", **EGGS_ARE_CUBES, condition=True)
    eggs = 100 * (10**3 + 20**3) * 1.08
    holds(says(db, "aep", "eggs", "year = 2020"), eggs, 0.03 * eggs, part)


@pytest.mark.parametrize(
    ("lost", "classes", "part"),
    [
        ("false", "false", None),
        ("survey = 'Nov-2020' AND stratum = 'W2'", "false", "stratum"),
        ("survey = 'Nov-2018'", "false", None),
        ("false", "survey = 'Nov-2020' AND length_cm = 20", "50% of its number"),
    ],
    ids=["nothing", "stratum", "year", "half"],
)
def test_methods_on_survey_estimates(db, lost, classes, part):
    add_surveys(db, YEARS)
    simulate_acoustics(db)
    db.execute(
        f"DELETE FROM obs.survey_biomass WHERE {lost}; DELETE FROM obs.survey_lengths WHERE {lost} OR {classes}"
    )
    run(db, "aep", **EGGS_ARE_CUBES)
    holds(says(db, "aep", "eggs", "year = 2020"), 100 * (10**3 + 20**3), 1, part)
    run(db, "egg-transport", from_stock="west", nursery="north")
    holds(says(db, "egg_transport", "proportion", "year = 2020 AND NOT renormalised"), 0.2, 1e-9, part)
    holds(says(db, "egg_transport_summary", "mean", "NOT renormalised"), 0.2, 1e-9, part)
    index = {"x": "yearly-series.value", "x_where": {"series": "index"}}
    run(db, "regression", y="survey-biomass.biomass_t", **index)
    holds(says(db, "regression", "slope"), 0.5, 1e-9, part)
    if classes == "false":
        run(db, "regression", y="aep.eggs", **index)
        holds(says(db, "regression", "slope"), 100 * (10**3 + 20**3) / 400, 1e-6, part)


def test_regression_on_a_year_that_lacks_a_month_of_landings(db):
    add_surveys(db, YEARS)
    simulate_acoustics(db)
    dates = [f"{year}-{month}-01" for year in YEARS for month in (3, 9)][:-1]
    insert(
        db,
        "obs.landings",
        landing=dates,
        date=dates,
        species=SARDINE,
        tonnes=[int(d[:4]) - 2015 for d in dates],
    )
    run(db, "regression", y="landings.tonnes", x="survey-biomass.biomass_t")
    holds(says(db, "regression", "slope"), 0.05, 1e-9, "September")
    run(db, "regression", y="landings.tonnes", x="survey-biomass.biomass_t", exclude_years=2020)
    holds(says(db, "regression", "slope"), 0.05, 1e-9, None)


# Each year loses some tows and some fish, and its row may name the part. 2019 has no survey at all.
EGG_SURVEYS = {
    2013: ("false", "false", None),
    2014: ("stratum LIKE 'inshore%'", "false", "stratum inshore"),
    2015: ("tow::int > 168", "false", "no tow within"),
    2016: ("extract(month FROM time) = 5", "false", "no tow within"),
    2017: ("false", "sex = 'M'", "both sexes"),
    2018: ("false", "sex = 'M' AND sample::int > 5", "only one sex"),
    2020: ("tow::int % 2 = 0", "fish::int % 2 = 0", None),
}


def test_depm_and_the_methods_that_rest_on_it(db, pilchard, tmp_path):
    design = {"transects": 24, "stations": 14, "patchiness": 0.3, "inshore_ratio": 3, "fish_per_haul": 150}
    truths = [egg_survey.Truth(year, batch_females=100, **design) for year in EGG_SURVEYS]
    egg_survey.write_surveys(tmp_path, truths, np.random.default_rng(14))
    pilchard("load", tmp_path)
    insert(db, "ref.reference_points", species=SIMULATED, stock="s", reference_point="limit", biomass_t=1)
    for truth in truths:
        tows, fish = (f"survey = '{truth.survey}' AND {lost}" for lost in EGG_SURVEYS[truth.year][:2])
        db.execute(
            f"""DELETE FROM obs.eggs WHERE (survey, tow) IN (SELECT survey, tow FROM obs.tows WHERE {tows});
                DELETE FROM obs.tows WHERE {tows}; DELETE FROM obs.fish WHERE {fish}"""
        )
    settings = {"protocol": "recommended", "egg_age_key": egg_survey.KEY, "resamples": 0}
    for method in ("depm", "depm-sensitivity", "depm-reference-points"):
        calculate(db, method, {"species": SIMULATED} | (settings if method == "depm" else {}))
    rows = {
        "depm": "is_preferred",
        "depm_sensitivity": "scenario = 'estimate' AND parameter = 'female_weight_g'",
        "depm_reference_points": "true",
    }
    for truth, (view, where) in itertools.product(truths, rows.items()):
        found = says(db, view, "biomass_t", f"year = {truth.year} AND {where}")
        holds(found, truth.biomass_t, 0.25 * truth.biomass_t, EGG_SURVEYS[truth.year][2])
