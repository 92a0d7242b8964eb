"""The population: numbers by stock, infection, cohort and age, carried from year to year."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import lax

from ..data import MID_QUARTERS, Array, Biology, Data, Values
from ..dynamics import grow_older, harvest, move, recruitment_curve
from . import biology


class History(NamedTuple):
    """What happened in each year."""

    numbers: Array  # [y, s, i, c, a] at the start of the year
    moved: Array  # [y, c, a] fish that had just moved
    escaped: Array  # [y, q, s, c, a] share that escaped each quarter's fishing
    fished: Array  # [y, q, f, s, c, a] harvest rate × numbers: the catch before selectivity


def infect(numbers: Array, rate: Array) -> Array:
    """Return [s, i, c, a] numbers after clean fish of the first stock, of age 1 and over, meet the parasite."""
    stocks, ages = numbers.shape[0], numbers.shape[-1]
    exposed = (jnp.arange(stocks) == 0)[:, None, None, None] & (jnp.arange(ages) >= 1)
    newly = rate * exposed * numbers[:, :1]
    return numbers + newly * jnp.array([-1.0, 1.0])[:, None, None]


def equilibrium(known: Biology) -> Array:
    """Return [a] the unfished survivors at the start of a year, for each recruit of the first cohort."""
    alive = jnp.exp(known.mortality - jnp.cumsum(known.mortality))
    return alive.at[-1].divide(1 - jnp.exp(-known.mortality[-1]))


def cohort_shares(p: Values, known: Biology) -> Array:
    """Return [s, c] the share of recruits in each cohort. Only the last stock can have a second."""
    stocks = p["recruits"].shape[1]
    second = p["second_cohort_share"] * (jnp.arange(stocks) == stocks - 1)
    return jnp.stack([1 - second, second], axis=1)[:, : known.birth.size]


def per_recruit(p: Values, known: Biology) -> Array:
    """Return [s, c, a] unfished numbers of age 1 and over for each recruit, with no movement."""
    spared = jnp.exp(known.mortality[0] * known.birth)
    return (cohort_shares(p, known) * spared)[..., None] * equilibrium(known).at[0].set(0.0)


def initial_numbers(p: Values, known: Biology) -> Array:
    """Return [s, i, c, a] the first year's fish of age 1 and over: an equilibrium, with deviations by age."""
    scale = p["initial_recruits"][:, None] * jnp.pad(p["initial_deviation"], ((0, 0), (1, 0)))
    total = per_recruit(p, known) * scale[:, None]
    origin = jnp.where(jnp.arange(total.shape[0]) == 0, 1.0, p["initial_mixing"])
    infected = origin[:, None, None] * (1 - (1 - p["infection"][0]) ** jnp.arange(total.shape[-1]))
    return jnp.stack([total * (1 - infected), total * infected], axis=1)


def project(p: Values, data: Data, selected: Array, catch_weight: Array) -> History:
    """Run the years. `selected` and `catch_weight` are [y, q, f, s, c, a] means over length at age."""
    known, fishery = data.biology, data.fishery
    mid = jnp.asarray(MID_QUARTERS)
    to_mid_quarter = biology.survival(known, jnp.zeros(4), mid)
    to_year_end = biology.survival(known, jnp.zeros(1), jnp.ones(1))[0]
    newborn = (jnp.arange(2) == 0)[:, None, None] & (jnp.arange(known.mortality.size) == 0)
    recruits = (p["recruits"][..., None] * cohort_shares(p, known))[:, :, None, :, None] * newborn
    error = jnp.stack([p["bycatch_error"], jnp.ones_like(p["bycatch_error"])], axis=1)
    tonnes = fishery.tonnes * error[:, None]

    def pulse(unfished: Array, step: tuple[Array, ...]) -> tuple[Array, tuple[Array, Array]]:
        natural, *fleet = step
        alive = unfished * natural
        rate, escaped = harvest(alive, *fleet, limit=fishery.max_harvest)
        return unfished * escaped, (escaped, rate * alive)

    def year(state: tuple[Array, Array], step: tuple[Array, ...]) -> tuple[tuple[Array, Array], History]:
        born, infection, movement, *fleets = step
        numbers, moved = state[0] + born, state[1]
        # Eight pulses: in each quarter the bycatch, then the directed catch.
        pulses = [jnp.repeat(to_mid_quarter, 2, axis=0), *(x.reshape(8, *x.shape[2:]) for x in fleets)]
        total = numbers.sum(axis=1)
        unfished, (escaped, fished) = lax.scan(pulse, total, tuple(pulses))
        survivors = numbers * to_year_end * (unfished / (total + 1e-100))[:, None]
        following, moving = move(infect(grow_older(survivors), infection), movement, p["phi"])
        escaped, fished = (x.reshape(4, 2, *x.shape[1:]) for x in (escaped, fished))
        return (following, moving.sum(axis=0)), History(numbers, moved, escaped[:, 0] * escaped[:, 1], fished)

    start = initial_numbers(p, known)
    # A year ends with the infection and movement that are dated to the start of the next.
    steps = (
        recruits,
        jnp.roll(p["infection"], -1),
        jnp.roll(p["movement"], -1),
        tonnes,
        selected,
        catch_weight,
    )
    return lax.scan(year, (start, jnp.zeros_like(start[0, 0])), steps)[1]


def numbers_at(history: History, known: Biology, times: Array) -> Array:
    """Return [t, y, s, i, c, a] numbers at given times of each year."""
    passed = (jnp.asarray(MID_QUARTERS) < times[:, None])[:, None, :, None, None, None]
    escaped = jnp.where(passed, history.escaped, 1.0).prod(axis=2)
    natural = biology.survival(known, jnp.zeros_like(times), times)
    return history.numbers * (escaped * natural[:, None, None])[:, :, :, None]


def stock_recruit(curve: str, p: Values, known: Biology, numbers: Array, lengths: Array) -> Values:
    """Return spawner biomass and the recruitment it predicts, from numbers and their lengths at age."""
    mature_weight = jnp.einsum("scal,ysl->ysca", lengths, known.maturity * known.weight)
    spawners = (numbers * mature_weight)[..., 1:].sum(axis=(2, 3))
    unfished = (per_recruit(p, known) * mature_weight.mean(axis=0)).sum(axis=(1, 2))
    return recruitment_curve(curve, p, known, spawners, unfished)
