"""The assessment as a stored calculation, on the simulated fishery in a real database."""

import json
import subprocess
import sys
from importlib.util import find_spec

import numpy as np
import pandas as pd
import pytest

from pilchard.calculations.assessment import method
from pilchard.demo import two_stocks
from pilchard.demo.two_stock_simulator import SPECIES, Truth, simulate
from tests.support import fetch, insert

needs_jax = pytest.mark.skipif(not find_spec("jax"), reason="the assessment extra is not installed")


def store(db, files):
    for kind in ("species", "strata"):
        insert(db, f"ref.{kind}", files[kind])
    for kind in (
        "surveys",
        "samples",
        "fish",
        "survey-biomass",
        "survey-lengths",
        "annual-catch",
        "raised-lengths",
    ):
        insert(db, f"obs.{kind.replace('-', '_')}", files[kind])


def options(values):
    return [part for name, value in values.items() for part in ("-p", f"{name}={json.dumps(value)}")]


def table(db, query):
    cursor = db.execute(query)
    return pd.DataFrame(cursor.fetchall(), columns=[column.name for column in cursor.description])


@needs_jax
def test_it_recovers_biomass_movement_and_phi_from_32_simulated_years(db, pilchard):
    # A φ far from its prior's median of 0.5, so that the data have to find it.
    simulation = simulate(7, Truth(phi=0.2))
    store(db, simulation.files)
    pilchard(
        "calc", "assessment", *options({"species": SPECIES, **simulation.settings, "peels": 1, "restarts": 0})
    )

    both = table(db, "SELECT * FROM derived.assessment").merge(simulation.history, on=["stock", "year"])
    assert len(both) == 64 and set(both["status"]) == {"ok"}
    for column in ("biomass_t", "spawner_biomass_t", "recruits", "harvest_proportion"):
        assert (both[f"{column}_x"] / both[f"{column}_y"] - 1).abs().median() < 0.2
    # Most of one replicate's error is in the scale, which only the prior of the survey bias pins down.
    ratio = both["biomass_t_x"] / both["biomass_t_y"]
    assert (ratio / ratio.median() - 1).abs().median() < 0.1
    assert both["biomass_t_y"].between(both["biomass_low_t"], both["biomass_high_t"]).mean() > 0.85
    moved = table(db, "SELECT * FROM derived.assessment_movement").merge(
        simulation.history.query("stock == 'west'"), on="year"
    )
    assert np.corrcoef(moved["age1_proportion"], moved["movement"])[0, 1] > 0.8
    [(low, high)] = fetch(db, "SELECT low, high FROM derived.assessment_parameters WHERE parameter = 'phi'")
    assert low < 0.2 < high < 0.45
    assert fetch(db, "SELECT min(year) FROM derived.assessment_infection WHERE estimated") == [(2008,)]

    spreads = table(
        db, "SELECT * FROM derived.assessment_likelihood WHERE part ~ 'lengths|biomass|prevalence'"
    )
    assert len(spreads) == 4 and spreads["rms_residual"].between(0.7, 1.2).all()
    assert sorted(spreads["implied_sample_size"].dropna()) == pytest.approx([25, 50], rel=0.5)
    assert fetch(
        db, "SELECT sum(sample_size) FROM derived.assessment_residuals WHERE data = 'prevalence'"
    ) == [(3600,)]
    for model in method.METHOD.writes:
        assert fetch(db, f"SELECT DISTINCT species, is_stale FROM derived.{model.view_name()}") == [
            (SPECIES, False)
        ]
    db.execute("UPDATE obs.fish SET parasite_count = parasite_count + 1 WHERE fish = '1'")
    assert fetch(db, "SELECT DISTINCT is_stale FROM derived.assessment") == [(True,)]


def store_as_port_samples(db, raised):
    """A landing for each stock and month, with a sample in the proportions of its catch at length."""
    rows = raised.assign(
        survey="ports", sample=raised[["year", "month", "stock"]].astype(str).agg("-".join, axis=1)
    )
    rows = rows.assign(
        landing=rows["sample"], date=pd.to_datetime(rows[["year", "month"]].assign(day=15)).dt.date
    )
    rows["count"] = 100 * rows["number"] / rows.groupby("sample")["number"].transform("sum")
    each = rows.drop_duplicates("landing").assign(tonnes=50.0, estimated_t=50.0, set="1")
    stocks = ["west", "south"]
    blocks = {"grid_block": stocks, "area": stocks, "latitude": -35.1, "longitude": [18.1, 23.1]}
    insert(db, "ref.areas", pd.DataFrame({"area": stocks, "stock": stocks}))
    insert(db, "ref.grid_blocks", pd.DataFrame(blocks))
    insert(
        db,
        "obs.surveys",
        pd.DataFrame([{"survey": "ports", "series": "ports", "year": 2010, "commercial": True}]),
    )
    insert(db, "obs.landings", each[["landing", "species", "date", "tonnes"]])
    insert(
        db, "obs.sets", each[["landing", "set", "species", "estimated_t"]].assign(grid_block=each["stock"])
    )
    insert(db, "obs.samples", each[["survey", "sample", "landing"]])
    insert(db, "obs.lengths", rows[["survey", "sample", "species", "length_cm", "class_width_cm", "count"]])


@needs_jax
def test_catch_at_length_raised_from_landings_fits_as_the_same_figures_loaded(db, pilchard, unoptimised):
    simulation = simulate(3, Truth(years=7, parasite_years=2))
    store(db, simulation.files)
    store_as_port_samples(db, simulation.files["raised-lengths"])
    weights = {name: simulation.settings[name] for name in ("weight_a", "weight_b")}
    pilchard("calc", "catch-at-length", "--name", "ports", *options({"species": SPECIES, **weights}))
    settings = {"species": SPECIES, **simulation.settings, "peels": 0, "restarts": 0}
    pilchard("calc", "assessment", "--name", "loaded", *options(settings))
    db.execute("DELETE FROM obs.raised_lengths")
    pilchard("calc", "assessment", "--name", "raised", *options(settings | {"catch_at_length": "ports"}))

    fits = table(db, "SELECT * FROM derived.assessment").pivot(index=["stock", "year"], columns="calculation")
    assert len(fits) == 14 and set(fits["status"].stack()) == {"ok"}
    assert fits["biomass_t", "raised"].tolist() == pytest.approx(
        fits["biomass_t", "loaded"].tolist(), rel=1e-3
    )
    staleness = "SELECT DISTINCT is_stale FROM derived.assessment WHERE calculation = 'raised'"
    assert fetch(db, staleness) == [(False,)]
    db.execute("UPDATE obs.landings SET tonnes = 60")
    assert fetch(db, staleness) == [(True,)]


@needs_jax
def test_too_few_years_give_a_status_and_no_numbers(db, pilchard):
    simulation = simulate(1, Truth(years=3, parasite_years=1))
    store(db, simulation.files)
    shown = pilchard("calc", "assessment", *options({"species": SPECIES, **simulation.settings}))
    status = "too few data: stock west was surveyed in 3 years, and 5 are needed"
    assert status in shown.stdout
    assert fetch(db, "SELECT biomass_t, recruits, status FROM derived.assessment") == [(None, None, status)]
    assert fetch(db, "SELECT count(*) FROM derived.assessment_parameters") == [(0,)]


@needs_jax
def test_an_empty_database_gives_a_status(db, pilchard):
    pilchard("calc", "assessment", *options({"species": "Sardinops sagax", "l50_cm": 16, "delta_cm": 1}))
    assert fetch(db, "SELECT status FROM derived.assessment_fit") == [
        ("too few data: no survey biomass is stored",)
    ]


def test_without_jax_the_method_says_what_to_install_and_the_demo_skips_it(pilchard, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "jax", None)
    values = {"species": "Sardinops sagax", "l50_cm": 16, "delta_cm": 1}
    assert "pip install jax numpyro" in pilchard("calc", "assessment", *options(values), exit_code=1).stderr
    chapter = two_stocks.write(tmp_path, 1)
    assert not chapter.calculations and "`assessment` extra" in chapter.notes[0]


def test_help_needs_no_jax():
    script = "import sys; sys.modules['jax'] = None; from pilchard.cli.main import main; main()"
    shown = subprocess.run(
        [sys.executable, "-c", script, "calc", "assessment", "--help"], capture_output=True, text=True
    )
    assert shown.returncode == 0 and "natural_mortality" in shown.stdout
