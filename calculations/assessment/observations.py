"""The likelihood of what the surveys and the fishery saw.

Each likelihood is a negative log, less its constants.
"""

import jax.numpy as jnp
from jax.scipy.special import xlogy

from .data import FLOOR, Array, Data, Values

TRACE = 1e-12


def proportions(numbers: Array) -> Array:
    """Return the numbers as proportions of their sum over the last axis."""
    return (numbers + TRACE) / (numbers + TRACE).sum(axis=-1, keepdims=True)


def lognormal(observed: Array, fitted: Array, variance: Array) -> Array:
    """Return the term of each observation, or 0 where there is none."""
    seen = observed > 0
    residual = jnp.log(jnp.where(seen, observed, 1.0) / jnp.where(seen, fitted, 1.0))
    return jnp.where(seen, (residual**2 / variance + jnp.log(variance)) / 2, 0.0)


def multinomial(counts: Array, fitted: Array) -> Array:
    """Return the term of each composition, whose counts sum to its sample size. A perfect fit gives 0."""
    size = counts.sum(axis=-1, keepdims=True)
    observed = counts / jnp.maximum(size, TRACE) + FLOOR
    return (size * observed * jnp.log(observed / (fitted + FLOOR))).sum(axis=-1)


def binomial(infected: Array, examined: Array, fitted: Array) -> Array:
    """Return the term of each length group. A perfect fit gives 0."""
    clean, size = examined - infected, jnp.maximum(examined, TRACE)
    best = xlogy(infected, infected / size) + xlogy(clean, clean / size)
    return best - infected * jnp.log(fitted) - clean * jnp.log1p(-fitted)


def likelihood(p: Values, data: Data, fitted: Values) -> Values:
    """Return each part of the likelihood, by series or fleet where it has one."""
    surveys, fishery = data.surveys, data.fishery
    variance = surveys.variance + p["additional_sd"][:, None, None] ** 2
    catch = lognormal(fishery.tonnes, fitted["catch"], 1.0) / jnp.log1p(fishery.cv**2)
    parts = {
        "index": lognormal(surveys.index, fitted["index"], variance).sum(axis=(1, 2)),
        "survey_composition": multinomial(surveys.composition, fitted["survey_composition"]).sum(axis=(1, 2)),
        "catch": catch.sum(axis=(0, 1, 3)),
        "catch_composition": multinomial(fishery.composition, fitted["catch_composition"]).sum(),
    }
    if "prevalence" in fitted:
        parts["prevalence"] = binomial(surveys.infected, surveys.examined, fitted["prevalence"]).sum()
    return parts
