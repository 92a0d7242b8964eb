"""The equations: conservation, equilibrium, hand-worked years, likelihoods and gradients."""

from functools import cache, partial

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.calculations.assessment.fishery import YEARS, catch, estimates, problem, rows

jax = pytest.importorskip("jax")

from pilchard.calculations.assessment import dynamics, observations  # noqa: E402
from pilchard.calculations.assessment.by_length import biology, population  # noqa: E402
from pilchard.calculations.assessment.posterior import Posterior  # noqa: E402

pytestmark = [pytest.mark.xdist_group("assessment-model"), pytest.mark.usefixtures("unoptimised")]

SURVIVORS = np.exp(-np.array([0, 1, 1.8, 2.6, 3.4, 4.2])) / [1, 1, 1, 1, 1, 1 - np.exp(-0.8)]


@cache
def everything():
    """Every kind of data and every structural option at once."""
    rng, where = (
        np.random.default_rng(1),
        {"year": YEARS, "stock": ["west", "south"], "length_cm": range(8, 22)},
    )
    lengths = rows(series="November", **where, class_width_cm=1.0)
    caught = rows(**where, quarter=[1, 3], class_width_cm=1.0)
    frames = {
        "estimates": estimates(series=["November", "May"]),
        "catch": pd.concat([catch(), catch("west", 3000.0, "bycatch")], ignore_index=True),
        "survey_lengths": lengths.assign(number=rng.random(len(lengths))),
        "catch_lengths": caught.assign(number=rng.random(len(caught))),
        "parasites": lengths.assign(examined=10, infected=rng.integers(0, 11, len(lengths))),
        "transport": rows(year=YEARS, from_stock="south", proportion=0.25),
    }
    options = {"second_cohort_month": 5, "selectivity_by_quarter": True, "selectivity_blocks": 2005}
    return Posterior.of(problem(frames, recruit_series="May", estimate_inflection=True, **options))


def run(tonnes=0.0, **changes):
    """The model's state with the given parameters, no second cohort and no movement unless asked for."""
    base = everything()
    values = {"recruits": 1000, "initial_recruits": 1000, "movement": 1e-15, "second_cohort_share": 1e-15}
    x = base.vector.centre.copy()
    for name, value in (values | changes).items():
        proportion = next(block.proportion for block in base.vector.blocks if block.name == name)
        x[base.vector.where(name)] = np.log(value / (1 - value) if proportion else value)
    data = base.problem.data
    fishery = data.fishery._replace(tonnes=np.zeros_like(data.fishery.tonnes) + tonnes)
    return base.with_data(data._replace(fishery=fishery)).state(x)


@pytest.mark.parametrize("seed", range(20))
def test_infection_and_movement_conserve_fish(seed):
    rng = np.random.default_rng(seed)
    numbers, (rate, proportion, phi) = rng.lognormal(3, 2, (2, 2, 2, 6)), rng.random(3)
    infected = np.asarray(population.infect(numbers, rate))
    assert infected.sum(axis=1) == pytest.approx(numbers.sum(axis=1))
    assert infected[0, 0, :, 1:] == pytest.approx((1 - rate) * numbers[0, 0, :, 1:])
    assert (infected[1] == numbers[1]).all() and (infected[..., 0] == numbers[..., 0]).all()
    moved = np.asarray(dynamics.move(numbers, proportion, phi)[0])
    assert moved.sum(axis=0) == pytest.approx(numbers.sum(axis=0))
    assert moved[0] == pytest.approx(numbers[0] * (1 - proportion * np.array([0, 1, phi, phi, phi, phi])))
    assert np.asarray(dynamics.grow_older(numbers)).sum(axis=-1) == pytest.approx(numbers.sum(axis=-1))


@pytest.mark.parametrize("seed", range(5))
def test_mixing_never_changes_the_sum_of_the_stocks(seed):
    rng = np.random.default_rng(seed)
    recruits = rng.lognormal(7, 1, (10, 2))
    apart = run(recruits=recruits)["numbers"]
    mixed = run(recruits=recruits, movement=rng.random(10), infection=rng.random(10), phi=rng.random())[
        "numbers"
    ]
    assert mixed.sum(axis=(1, 2)) == pytest.approx(apart.sum(axis=(1, 2)))
    assert (mixed[1:, 1].sum(axis=(1, 2, 3)) > apart[1:, 1].sum(axis=(1, 2, 3))).all()


@pytest.mark.parametrize("level", [3.0, 1000.0, 8e4])
def test_an_unfished_stock_with_no_deviations_stays_at_equilibrium(level):
    state = run(recruits=level, initial_recruits=level, top_recruits=level)
    assert state["numbers"].sum(axis=(2, 3)) == pytest.approx(np.broadcast_to(level * SURVIVORS, (10, 2, 6)))
    assert state["recruitment_deviation"] == pytest.approx(0, abs=1e-9)


def test_fish_age_then_are_infected_then_move():
    first_year = run(infection=0.3, movement=0.4)["numbers"][1, :, :, 0, 1]
    assert first_year == pytest.approx(
        1000 / np.e * np.array([[0.7 * 0.6, 0.3 * 0.6], [1 + 0.7 * 0.4, 0.3 * 0.4]])
    )


def test_the_may_cohort_of_the_south_dies_for_half_a_year_and_misses_the_recruit_survey():
    state = run(second_cohort_share=0.25, bias=0.5)
    assert state["numbers"][1, :, :, :, 1].sum(axis=1) == pytest.approx(
        np.array([[1000 / np.e, 0], [750 / np.e, 250 / np.exp(0.5)]]), abs=1e-9
    )
    assert state["index"][1, 0] == pytest.approx(0.5 * np.exp(-6.5 / 12) * np.array([1000, 750]))


def test_catch_is_taken_at_mid_quarter():
    tonnes = np.zeros((10, 4, 2, 2))
    tonnes[0, 2, 1, 0] = 2000
    # Nothing is selected against, and all ages weigh what their normal lengths imply: E[L³] = μ³ + 3μσ².
    flat = {"selectivity_left_cm": 1e6, "selectivity_right_cm": 1e6, "length_sd_cm": 1.0}
    state = run(tonnes, length_at_1_cm=14.0, length_at_3_cm=20.0, growth_k=1.0, **flat)
    age = np.arange(6) + 0.625
    mean = np.where(age < 1, 14 * age, 14 + 6 * (1 - np.exp(1 - age)) / (1 - np.exp(-2)))
    alive = 1000 * SURVIVORS * np.exp(-0.625 * np.array([1, 0.8, 0.8, 0.8, 0.8, 0.8]))
    taken = 2000 / (alive @ (0.01 * (mean**3 + 3 * mean)))
    assert 1 - state["numbers"][1, 0].sum(axis=(0, 1))[1:] / (1000 * SURVIVORS[1:]) == pytest.approx(
        taken, rel=0.003
    )
    assert state["catch"].sum() == pytest.approx(2000)


@pytest.mark.parametrize("tonnes", [1e3, 1e5, 1e9])
def test_no_catch_makes_numbers_negative(tonnes):
    state = run(tonnes, movement=0.999)
    assert state["numbers"].min() >= 0 and state["numbers"].sum(axis=(2, 3)).min() > 0
    assert np.isfinite(state["gradient"]).all()
    assert state["catch"].max() <= tonnes


def test_egg_transport_credits_the_west_with_south_spawners():
    state = run(recruits=np.array([1000, 4000]), initial_recruits=np.array([1000, 4000]))
    assert state["credited_spawners"] == pytest.approx(state["spawner_biomass"] * [2, 1])


def test_the_curves_pass_through_their_defining_points():
    spawners = np.array([25.0, 100.0, 400.0])
    curve = partial(dynamics.recruit_curve, spawners=spawners, top=8.0, inflection=100.0)
    assert np.asarray(curve("hockey-stick")) == pytest.approx([2, 8 / 2 ** (1 / 16), 8])
    assert np.asarray(curve("beverton-holt")) == pytest.approx([1.6, 4, 6.4])
    assert np.asarray(curve("ricker")) == pytest.approx([2 * np.exp(0.75), 8, 32 * np.exp(-3)])
    # Kerstan's curve, in Table 6 of Fairweather and others (2006), gives the default lengths.
    ages = np.array([0.5, 1, 2, 3, 5])
    kerstan = 21.4 * (1 - np.exp(-0.95 * (np.maximum(ages, 1) + 0.17))) * np.minimum(ages, 1)
    p = everything().vector.natural(everything().vector.centre)
    assert np.asarray(biology.mean_length(p, ages))[:, 0] == pytest.approx(kerstan, abs=0.01)


def test_each_block_and_quarter_has_its_own_selectivity():
    blocks, quarters = np.ones((3, 2, 2)), np.ones((3, 4, 2))
    blocks[0, 1], quarters[0, 2] = 15.5 / 12.5, 10.5 / 12.5
    state = run(
        selectivity_peak_cm=12.5, selectivity_block_factor=blocks, selectivity_quarter_factor=quarters
    )
    assert state["commercial_selectivity"][:, :, 0].argmax(axis=-1).tolist() == [
        [12, 12, 10, 12],
        [15, 15, 13, 15],
    ]


def test_likelihoods_differ_as_scipy_s_do():
    def gap(function, first, second):
        return float(np.sum(function(first)) - np.sum(function(second)))

    counts, p, q = np.array([5.0, 0, 15]), np.array([0.2, 0.1, 0.7]), np.array([0.4, 0.3, 0.3])
    assert gap(partial(observations.multinomial, counts), p, q) == pytest.approx(
        gap(partial(stats.multinomial.logpmf, counts, 20), q, p), rel=1e-3
    )
    assert gap(partial(observations.binomial, counts, np.full(3, 15.0)), p, q) == pytest.approx(
        gap(partial(stats.binom.logpmf, counts, 15), q, p)
    )
    assert gap(lambda sd: observations.lognormal(counts, p, sd**2), 0.3, 0.8) == pytest.approx(
        gap(lambda sd: stats.lognorm.logpdf(counts[::2], sd, scale=p[::2]), 0.8, 0.3)
    )


@pytest.mark.parametrize("seed", range(2))
def test_gradients_agree_with_finite_differences(seed):
    posterior = everything()
    free = posterior.vector.free
    x = posterior.vector.centre + free * np.random.default_rng(seed).normal(0, 0.15, free.size)
    value = posterior.value_and_gradient
    differences = [(value(x + step)[0] - value(x - step)[0]) / 2e-5 for step in 1e-5 * np.eye(x.size)[free]]
    assert value(x)[1].dtype == np.float64
    assert value(x)[1][free] == pytest.approx(differences, rel=1e-5, abs=1e-5)
