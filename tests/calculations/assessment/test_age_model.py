"""The age structure's equations by hand, and its recovery of a simulated stock with parts of the data removed."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from pilchard.demo.age_simulator import QUARTERLY, YEARLY, simulate
from tests.calculations.assessment import aged, fishery
from tests.calculations.assessment.fishery import YEARS, catch, estimates, rows

pytest.importorskip("jax")

from benchmarks.assessment_ages import fit
from pilchard.calculations.assessment import cautions
from pilchard.calculations.assessment.data import CannotAssessError
from pilchard.calculations.assessment.posterior import Posterior

pytestmark = [pytest.mark.xdist_group("assessment-ages"), pytest.mark.usefixtures("unoptimised")]

SURVEYS = [
    {"series": "Spring", "month": 4, "measure": "numbers"},
    {"series": "Eggs", "month": 10, "measure": "spawners", "min_age": 0},
    {"series": "Autumn", "month": 10, "measure": "biomass", "min_age": 0, "max_age": 1},
]


def state_of(problem, **values):
    """The model's state with 1,000 million recruits in every year, and every other parameter at its median."""
    posterior = Posterior.of(problem)
    x = posterior.vector.centre.copy()
    for name, value in ({"recruits": 1000, "initial_recruits": 1000} | values).items():
        x[posterior.vector.where(name)] = np.log(value)
    return posterior.state(x)


def by_hand(tonnes, **settings):
    changed = {"estimates": estimates("west", series=["Spring", "Eggs", "Autumn"]), "catch": tonnes}
    return aged.problem(changed, other_surveys=SURVEYS, **settings)


def test_an_unfished_stock_stays_at_the_equilibrium_worked_by_hand():
    state = state_of(by_hand(catch("west", 0.0), birth_month=7, spawning_month=4))
    adults = 1000 * np.exp([-0.6, -1.4, -1.8]) / [1, 1, 1 - np.exp(-0.4)]
    assert state["numbers"][[0, -1], 0, 0, 0] == pytest.approx(np.array([[1000, *adults]] * 2))
    april, october = (adults * np.exp(-time * np.array([0.8, 0.4, 0.4])) for time in (0.25, 0.75))
    assert state["spawner_biomass"][:, 0] == pytest.approx(april @ [5, 20, 40])
    assert state["spawners_per_recruit"] == pytest.approx(april @ [5, 20, 40] / 1000)
    young = 1000 * np.exp(-0.3) * 5 + october[0] * 10
    assert state["index"][:, 3, 0] == pytest.approx([april.sum(), october @ [5, 20, 40], young])
    assert state["survey_composition"][0, 3, 0] == pytest.approx([0, *april / april.sum()], abs=1e-9)


def test_fish_of_age_0_are_never_spawners_although_they_are_born_and_mature():
    made = by_hand(catch("west", 0.0), spawning_month=10)
    usual, plenty = state_of(made), state_of(made, recruits=np.array([[1000]] * 9 + [[1e6]]))
    assert plenty["spawner_biomass"] == pytest.approx(usual["spawner_biomass"])
    assert plenty["index"][1] == pytest.approx(usual["index"][1])
    assert plenty["index"][2, -1] > 100 * usual["index"][2, -1]


def test_with_lengths_too_fish_of_age_0_are_never_spawners():
    # With an L50 of 1 cm every fish is mature, so the spawners are the biomass of age 1 and over.
    listed = [
        {"series": name, "month": 8, "measure": name, "min_age": int(name == "biomass")}
        for name in ("biomass", "spawners")
    ]
    frames = {"estimates": estimates("west", series=["biomass", "spawners"]), "catch": catch("west")}
    state = state_of(fishery.problem(frames, other_surveys=listed, l50_cm=1, delta_cm=0.01, class_width_cm=2))
    assert state["index"][1] == pytest.approx(state["index"][0])
    adults = (state["numbers"].sum(axis=2) * state["weight_at_age"])[..., 1:].sum(axis=(2, 3))
    assert state["spawner_biomass"] == pytest.approx(adults)


def test_a_pulse_takes_its_tonnes_by_selectivity_and_spares_the_unborn():
    tonnes = rows(year=YEARS, stock="west", category="directed", quarter=[1, 2, 3, 4])
    tonnes["tonnes"] = 1000.0 * ((tonnes["year"] == 2000) & (tonnes["quarter"] == 2))
    state = state_of(by_hand(tonnes, birth_month=7), selectivity_step=np.array([1, 2, 0.25]))
    start = 1000 * np.exp([-0.6, -1.4, -1.8]) / [1, 1, 1 - np.exp(-0.4)]
    selected = start * np.exp(-0.375 * np.array([0.8, 0.4, 0.4])) * [0.5, 1, 0.25]
    rate = 1000 / (selected @ [10, 20, 40])
    assert state["catch"][0].sum() == pytest.approx(1000)
    assert state["catch_composition"][0] == pytest.approx([0, *selected / selected.sum()], abs=1e-9)
    assert state["numbers"][1, 0, 0, 0, 1:3] == pytest.approx([start[0], start[1] * (1 - 0.5 * rate)])


def test_two_stocks_lose_no_fish_as_they_move():
    made = aged.problem({"estimates": estimates(series="Spring"), "catch": catch(tonnes=0.0)})
    numbers = state_of(made)["numbers"][:, :, 0, 0]
    assert numbers[5].sum(axis=0) == pytest.approx(numbers[0].sum(axis=0))
    assert numbers[1, :, 1] == pytest.approx(1000 * np.exp(-1.2) * np.array([0.8, 1.2]))


def errors(results, simulation):
    return (results["stocks"]["spawner_biomass_t"] / simulation.history["spawner_biomass_t"] - 1).abs()


def short(truth):
    return replace(truth, first_year=2009, bias_sd=0.05)


def test_a_stock_fished_by_quarter_is_recovered():
    simulation = simulate(5, short(QUARTERLY))
    results = fit(simulation)
    assert set(results["stocks"]["status"]) == {"ok"} and errors(results, simulation).median() < 0.1
    assert results["likelihood"]["negative_log_density"].sum() == pytest.approx(
        results["fit"]["objective"].item()
    )
    assert (
        results["likelihood"]["rms_residual"][results["likelihood"]["part"].str.endswith("ages")]
        .between(0.6, 1.3)
        .all()
    )
    curves = results["selectivity"].groupby(["fleet", "quarter"], dropna=False)
    assert curves["selectivity"].max().tolist() == pytest.approx([1] * 5)
    assert curves["age"].min().tolist() == [1, 1, 0, 0, 0]


def without(simulation, kinds, removed):
    files = {kind: rows[~removed(rows)] if kind in kinds else rows for kind, rows in simulation.files.items()}
    return replace(simulation, files=files)


@pytest.mark.parametrize(
    ("seed", "part"), list(enumerate(["a stratum", "a year's surveys", "a year's catch ages"]))
)
def test_without_a_part_of_the_data_the_estimate_holds_or_the_status_says_why(seed, part):
    simulation, year = simulate(seed, short(YEARLY)), int(np.random.default_rng(seed).integers(2011, 2019))
    surveys, spring = ["survey-biomass", "survey-ages"], f"Spring-{year}"
    kinds, removed = {
        "a stratum": (surveys, lambda rows: (rows["survey"] == spring) & (rows["stratum"] == "north")),
        "a year's surveys": (surveys, lambda rows: rows["survey"].str.endswith(str(year))),
        "a year's catch ages": (["catch-at-age"], lambda rows: rows["year"] == year),
    }[part]
    results = fit(without(simulation, kinds, removed))
    status, error = results["stocks"]["status"], errors(results, simulation)
    assert status[year - 2009].startswith("partial survey: Spring" if part == "a stratum" else "ok")
    assert set(status.drop(year - 2009)) == {"ok"}
    assert error.median() < 0.15 and error[year - 2009] < 0.2


def test_without_a_years_tonnes_there_is_no_estimate():
    with pytest.raises(CannotAssessError, match="no catch is stored for 2014-01"):
        fit(without(simulate(0, short(YEARLY)), ["annual-catch"], lambda rows: rows["year"] == 2014))


def test_years_before_the_surveys_keep_their_numbers_and_say_so():
    simulation = without(
        simulate(1, short(YEARLY)),
        ["survey-biomass", "survey-ages"],
        lambda rows: rows["survey"].str[-4:] < "2012",
    )
    results = fit(simulation, first_year=2009)
    for table in results["stocks"], results["total"]:
        assert table["status"].str.split(":").str[0].tolist() == ["no survey"] * 3 + ["ok"] * 9
        assert table["biomass_t"].notna().all()


def test_a_tight_prior_has_nearly_all_the_say_and_a_vague_one_little():
    simulation = simulate(1, short(YEARLY))
    surveys = [
        survey | {"bias_sd": sd}
        for survey, sd in zip(simulation.settings["other_surveys"], [0.01, 2, 2], strict=True)
    ]
    parameters = fit(simulation, other_surveys=surveys)["parameters"]
    assert parameters.query("parameter == 'bias'")["prior_share"].tolist() == pytest.approx(
        [1, 0, 0], abs=0.05
    )
    assert "rest more on their priors than on the data: bias of Spring." in next(
        cautions._of_priors(parameters)
    )


def test_only_a_poor_retrospective_pattern_draws_a_warning():
    rho = pd.DataFrame(
        {"stock": list("abcd"), "quantity": "spawner_biomass_t", "rho": [0.29, 0.4, -0.3, np.nan]}
    )
    assert [(text[6], text[-5:]) for text in cautions._of_peels(rho)] == [("b", "high."), ("c", " low.")]
