"""What the surveys and the fishery would see of a population that is described by its lengths."""

import jax.numpy as jnp

from ..data import MID_QUARTERS, Array, Data, Values
from ..observations import FLOOR, TRACE, proportions
from . import biology, population


def predict_surveys(p: Values, data: Data, numbers: Array, lengths: Array, trawl: Array) -> Values:
    """Return what surveys would see, given [k, y, s, i, c, a] numbers and [k, s, c, a, l] lengths at age."""
    surveys, known = data.surveys, data.biology
    seen = lengths * surveys.sees[:, None, :, :, None]
    unit = jnp.where(surveys.in_tonnes[:, None], known.weight, 1.0)
    unit *= jnp.where(surveys.selective[:, None], trawl, 1.0)
    total = numbers.sum(axis=3)
    abundance = (total * (seen * unit[:, None, None, None]).sum(axis=-1)[:, None]).sum(axis=(3, 4))
    if surveys.of_spawners is not None:
        mature = jnp.einsum("kscal,ysl->kysca", seen * unit[:, None, None, None], known.maturity)
        spawners = (total * mature).sum(axis=(3, 4))
        abundance = jnp.where(surveys.of_spawners[:, None, None], spawners, abundance)
    trawled = (seen * trawl[:, None, None, None]) @ known.grouping
    in_trawl = jnp.einsum("kysca,kscag->kysg", total, trawled)
    infected = jnp.einsum("ysca,scag->ysg", numbers[0, :, :, 1], trawled[0])
    return {
        "index": (p["bias"][:, None] * surveys.coverage)[:, None] * abundance,
        "survey_composition": proportions(in_trawl),
        "prevalence": FLOOR + (1 - 2 * FLOOR) * infected / (in_trawl[0] + TRACE),
    }


def predict_catch(data: Data, fished: Array, at_risk: Array, weight: Array) -> Values:
    """Return the catch and its lengths, given the [y, q, f, s, c, a] fish that were exposed to fishing."""
    fishery = data.fishery
    by_block = fished[:, None] * fishery.block[..., None, None, None, None, None]
    at_length = jnp.einsum("ybqfsca,bqfscag->yqfsg", by_block, at_risk @ data.biology.grouping)
    cells = at_length.reshape(-1, at_length.shape[-1])[fishery.cells]
    records = (cells * fishery.overlap[..., None]).sum(axis=1)
    return {"catch": (fished * weight).sum(axis=(4, 5)), "catch_composition": proportions(records)}


def run_model(curve: str, p: Values, data: Data) -> Values:
    """Return the population that the parameters imply, and the fitted value of every observation."""
    known, surveys = data.biology, data.surveys
    lengths = biology.length_at_age(p, known, jnp.concatenate([jnp.zeros(1), MID_QUARTERS, surveys.time]))
    at_start, in_catch, in_surveys = jnp.split(lengths, [1, 5])
    commercial, trawl = biology.commercial_selectivity(p, known), biology.trawl_selectivity(p, known)
    # [block, q, f, s, c, a, l] the chance that a fish has a given length and is selected at it.
    at_risk = biology.fleet_selectivity(commercial, data)[..., None, None, :] * in_catch[:, None]
    by_block = at_risk @ jnp.stack([jnp.ones_like(known.weight), known.weight], axis=1)
    selected, catch_weight = jnp.einsum("yb,bqfscaw->wyqfsca", data.fishery.block, by_block)
    history = population.project(p, data, selected, catch_weight)
    numbers, weight = history.numbers.sum(axis=2), at_start[0] @ known.weight
    surveyed = population.numbers_at(history, known, surveys.time)
    return {
        **population.stock_recruit(curve, p, known, numbers, at_start[0]),
        **predict_surveys(p, data, surveyed, in_surveys, trawl),
        **predict_catch(data, history.fished, at_risk, catch_weight),
        "numbers": history.numbers,
        "weight_at_age": weight,
        "moved": history.moved,
        "commercial_selectivity": commercial,
        "trawl_selectivity": trawl,
    }
