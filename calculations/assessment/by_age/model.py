"""A population that is described by its ages, and what the surveys and the fishery would see of it."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import lax
from jax.nn import logsumexp

from ..data import DIRECTED, MID_QUARTERS, AgeBiology, Array, Data, Values
from ..dynamics import grow_older, harvest, move, recruitment_curve
from ..observations import proportions

# A true maximum has a corner where two ages tie, and no gradient vanishes there. With this sharpness the
# rounded one is 1.4% above two ages that tie, and 0.01% above one that leads the next by a tenth.
_SHARPNESS = 50.0


class History(NamedTuple):
    """What happened in each year."""

    numbers: Array  # [y, s, a] at the start of the year, and for age 0 at birth
    moved: Array  # [y, a] fish that had just moved
    escaped: Array  # [y, q, s, a] share that escaped each quarter's fishing
    caught: Array  # [y, q, s, a]


def random_walk(steps: Array, counted: Array = 1.0) -> Array:
    """Return [..., a] selectivity from the ratio of each age's to the one before, at most 1 over the counted ages."""
    walk = jnp.cumsum(jnp.log(jnp.concatenate([jnp.ones_like(steps[..., :1]), steps], axis=-1)), axis=-1)
    top = logsumexp(jnp.where(counted > 0, _SHARPNESS * walk, -1e30), axis=-1, keepdims=True) / _SHARPNESS
    return jnp.exp(walk - top) * counted


def equilibrium(known: AgeBiology) -> Array:
    """Return [s, a] the unfished numbers at the start of a year for each recruit, under the first year's mortality."""
    survival = known.to_year_end[0]
    alive = jnp.cumprod(survival, axis=-1) / survival
    return alive.at[:, -1].divide(1 - survival[:, -1])


def project(p: Values, data: Data, selected: Array) -> History:
    """Run the years, with a pulse of fishing in the middle of each quarter. `selected` is [y, q, s, a]."""
    known, fishery = data.biology, data.fishery

    def pulse(unfished: Array, step: tuple[Array, ...]) -> tuple[Array, tuple[Array, Array]]:
        natural, tonnes, share, weight = step
        alive = unfished * natural
        # The shared steps expect an axis of cohorts, of which this structure has one.
        _, escaped = harvest(
            alive[:, None], tonnes, share[:, None], (share * weight)[:, None], fishery.max_harvest
        )
        return unfished * escaped[:, 0], (escaped[:, 0], alive * (1 - escaped[:, 0]))

    def year(state: tuple[Array, Array], step: tuple[Array, ...]) -> tuple[tuple[Array, Array], History]:
        recruits, movement, to_year_end, *pulses = step
        numbers = state[0].at[:, 0].set(recruits)
        unfished, (escaped, caught) = lax.scan(pulse, numbers, tuple(pulses))
        following, moving = move(grow_older(unfished * to_year_end)[:, None, None], movement, p["phi"])
        return (following[:, 0, 0], moving[0, 0]), History(numbers, state[1], escaped, caught)

    start = (
        equilibrium(known)
        * p["initial_recruits"][:, None]
        * jnp.pad(p["initial_deviation"], ((0, 0), (1, 0)))
    )
    yearly = (p["recruits"], jnp.roll(p["movement"], -1), known.to_year_end)
    quarterly = (known.to_mid_quarter, fishery.tonnes[:, :, DIRECTED], selected, known.catch_weight)
    return lax.scan(year, (start, jnp.zeros_like(start[0])), (*yearly, *quarterly))[1]


def unfished_until(history: History, times: Array) -> Array:
    """Return [t, y, s, a] the numbers that fishing alone would leave at given times of each year."""
    passed = (jnp.asarray(MID_QUARTERS) < times[:, None])[:, None, :, None, None]
    return history.numbers * jnp.where(passed, history.escaped, 1.0).prod(axis=2)


def predict_surveys(p: Values, data: Data, history: History, selectivity: Array) -> Values:
    """Return each survey's index and its proportions at age, given its [k, a] selectivity."""
    known, surveys = data.biology, data.surveys
    seen = unfished_until(history, surveys.time) * known.to_survey * selectivity[:, None, None]
    return {
        "index": (p["bias"][:, None] * surveys.coverage)[:, None] * (seen * known.per_fish).sum(axis=-1),
        "survey_composition": proportions(seen * known.sampled),
    }


def predict_catch(data: Data, history: History) -> Values:
    """Return the catch and its proportions at age. All of it counts as the directed fleet's."""
    fishery = data.fishery
    caught = jnp.stack([jnp.zeros_like(history.caught), history.caught], axis=2)
    records = (caught.reshape(-1, caught.shape[-1])[fishery.cells] * fishery.overlap[..., None]).sum(axis=1)
    tonnes = (caught * data.biology.catch_weight[:, :, None]).sum(axis=-1)
    return {"catch": tonnes, "catch_composition": proportions(records)}


def stock_recruit(curve: str, p: Values, known: AgeBiology, history: History) -> Values:
    """Return the spawner biomass, and the recruitment that it predicts for the same year."""
    mature_weight = known.spawning_weight * known.maturity
    alive = unfished_until(history, known.spawning_time[None])[0] * known.to_spawning
    unfished = (equilibrium(known) * known.to_spawning[0] * mature_weight.mean(axis=0)).sum(axis=-1)
    return recruitment_curve(curve, p, known, (alive * mature_weight).sum(axis=-1), unfished)


def run_model(curve: str, p: Values, data: Data) -> Values:
    """Return the population that the parameters imply, and the fitted value of every observation."""
    known, surveys = data.biology, data.surveys
    commercial = random_walk(p["selectivity_step"])[:, known.curve_of_quarter]
    sees = surveys.sees[:, 0]
    trawl = jnp.where(surveys.selective[:, None], random_walk(p["survey_selectivity_step"], sees), sees)
    selected = jnp.einsum("yb,bqsa->yqsa", data.fishery.block, commercial) * (known.to_mid_quarter > 0)
    history = project(p, data, selected)
    return {
        **stock_recruit(curve, p, known, history),
        **predict_surveys(p, data, history, trawl),
        **predict_catch(data, history),
        # These have the axes of infection and cohort that the length structure needs.
        "numbers": history.numbers[:, :, None, None],
        "weight_at_age": known.weight[:, :, None],
        "moved": history.moved[:, None],
        "commercial_selectivity": commercial,
        "trawl_selectivity": trawl,
    }
