"""Fitting one small stock: variances, failures, the retrospective and NUTS."""

import tomllib
from functools import reduce
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.calculations.assessment.fishery import YEARS, catch, estimates, problem

pytest.importorskip("numpyro")

from pilchard.calculations.assessment import fitting, retrospective, sampling
from pilchard.calculations.assessment.assess import assess

pytestmark = [pytest.mark.xdist_group("assessment-model"), pytest.mark.usefixtures("unoptimised")]


def fit(surveys=None, tonnes=12000.0, **settings):
    frames = {"estimates": estimates("west") if surveys is None else surveys, "catch": catch("west", tonnes)}
    made = problem(frames, **{"peels": 0, "restarts": 0, "plus_age": 3, "class_width_cm": 2} | settings)
    return assess(made, np.random.default_rng(1), lambda _: None, lambda _: None)


def parameter(results, name):
    return results["parameters"].set_index("parameter").loc[name]


def test_the_variance_update_finds_the_unbiased_variance_of_a_sample():
    sample, log_sd = np.array([1.0, 2.0, 4.0, 9.0]), 0.0
    component = fitting._Component(0, sample - sample.mean(), 2.0)
    for _ in range(20):
        uncertainty = np.full(4, (2 + np.exp(2 * log_sd)) / 4)
        log_sd, _ = fitting.marginal_sd(component, uncertainty, log_sd, centre=0.0, precision=0.0)
    assert 2 + np.exp(2 * log_sd) == pytest.approx(sample.var(ddof=1), rel=1e-3)


def test_exact_surveys_give_biomass_with_just_the_uncertainty_of_their_bias():
    surveys = estimates("west").assign(cv=0.002, biomass_t=np.linspace(1e5, 2e5, 10))
    stocks = fit(surveys, 0.0, additional_sd=0, biomass_bias=0.5, biomass_bias_sd=0.1)["stocks"]
    assert stocks["biomass_t"].to_numpy() == pytest.approx(2 * surveys["biomass_t"], rel=0.005)
    assert np.log(stocks["biomass_high_t"] / stocks["biomass_t"]).to_numpy() == pytest.approx(0.196, rel=0.01)


def test_the_parts_sum_to_the_objective_and_the_last_year_class_is_withheld():
    results = fit(restarts=1)
    assert results["fit"][["status", "other_modes"]].iloc[0].tolist() == ["ok", 0]
    assert results["likelihood"]["negative_log_density"].sum() == pytest.approx(
        results["fit"]["objective"].item()
    )
    stocks = results["stocks"]
    assert stocks["recruits"].isna().tolist() == [False] * 9 + [True]
    assert stocks["harvest_proportion"][:9].to_numpy() == pytest.approx(12000 / stocks["biomass_t"][:9])
    assert results["movement"].empty and results["infection"].empty


@pytest.mark.parametrize(
    ("settings", "status"),
    [
        ({"max_iterations": 1}, "not converged"),
        (
            {"tonnes": 1e7, "biomass_bias_sd": 0, "additional_sd": 0, "catch_cv": 3},
            "failed: stock west cannot supply",
        ),
        (
            {"surveys": estimates("west").assign(cv=3.0), "tonnes": 0.0, "biomass_bias_sd": 3},
            "too few data: the bio",
        ),
    ],
)
def test_a_failed_fit_gives_a_status_and_no_estimates(settings, status):
    results = fit(**settings)
    assert set(results) == {"stocks", "total", "fit"}
    assert results["stocks"].columns.tolist() == ["year", "stock", "status"]
    assert all(table["status"].str.startswith(status).all() for table in results.values())


def test_a_peel_is_the_fit_that_would_have_been_made_then():
    results = fit(peels=6)
    peels = results["retrospective"].set_index("peel")
    then = fit(
        estimates("west").assign(biomass_t=lambda t: t["biomass_t"].where(t["year"] <= 2007)), last_year=2009
    )
    assert peels.loc[2, "year"].tolist() == list(YEARS[:8])
    assert peels.loc[2, "biomass_t"].to_numpy() == pytest.approx(then["stocks"]["biomass_t"][:8], rel=0.01)
    assert peels.loc[6, "status"].startswith("too few data") and np.isnan(peels.loc[6, "biomass_t"])
    assert results["mohns_rho"]["status"].unique().tolist() == ["only 5 of 6 peels could be fitted"]


def test_mohns_rho_by_hand():
    peels = pd.DataFrame({"peel": [0, 0, 0, 1, 1, 2], "year": [1, 2, 3, 1, 2, 1], "stock": "west"})
    values = [100.0, 200, 300, 999, 260, 90]
    rho = retrospective.mohns_rho(peels.assign(**dict.fromkeys(retrospective.QUANTITIES, values)))
    assert rho["rho"].to_numpy() == pytest.approx((0.3 - 0.1) / 2)


def test_nuts_agrees_with_the_mode():
    mode, sampled = fit(recruitment_sd=0.5), fit(recruitment_sd=0.5, fit="nuts", warmup=100, draws=250)
    assert sampled["fit"]["status"].item() == "ok"
    assert sampled["fit"]["max_r_hat"].item() < 1.05 and parameter(sampled, "bias")["effective_draws"] > 100
    for column in ("biomass_t", "biomass_low_t", "biomass_high_t"):
        assert sampled["stocks"][column].to_numpy() == pytest.approx(mode["stocks"][column], rel=0.2)


def test_chains_that_disagree_or_stick_or_diverge_are_not_ok():
    draws, free = np.random.default_rng(0).normal(size=(2, 400, 2)), np.array([True, True])
    assert sampling.diagnose(draws, free, 0).status == "ok"
    assert "R-hat" in sampling.diagnose(draws + np.arange(2)[:, None, None], free, 0).status
    assert "R-hat" in sampling.diagnose(draws * [1, 0], free, 0).status
    assert "diverged" in sampling.diagnose(draws, free, 50).status


def test_a_last_survey_that_the_fit_does_not_follow_marks_its_year():
    collapse = estimates("west").assign(biomass_t=[1e5] * 9 + [8e3])
    status = fit(collapse, additional_sd=0.8, recruitment_sd=0.2)["stocks"]["status"]
    assert set(status[:9]) == {"ok"} and status[9].startswith("survey not followed: November saw")


def test_the_two_accounts_of_the_south_african_surveys_are_both_found_and_named(shared):
    def read(case, kind):
        return pd.read_csv(shared / "cases" / case / "data" / f"{kind}.csv")

    surveyed = reduce(
        pd.merge, (read("coetzee-transport", kind) for kind in ("survey-biomass", "surveys", "strata"))
    )
    settings = tomllib.loads(
        (Path(__file__).parents[3] / "examples/assessment/south-african-sardine.toml").read_text()
    )
    caught = read("fairweather-fishing", "annual-catch")
    caught = caught[caught["species"] == settings.pop("species")]
    made = problem(
        {"estimates": surveyed, "catch": caught},
        **settings | {"restarts": 1, "peels": 0, "class_width_cm": 2},
    )
    results = assess(made, np.random.default_rng(1), (warnings := []).append, lambda _: None)
    assert results["fit"]["other_modes"].item() == 1 and "of 1-year-olds move" in warnings[0]
    assert "survey not followed" in results["stocks"].set_index(["stock", "year"])["status"]["west", 2005]
