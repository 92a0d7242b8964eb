"""Growth, natural survival and selectivity at length."""

import jax.numpy as jnp
from jax.nn import sigmoid
from jax.scipy.special import erf

from ..data import Array, Biology, Data, Values


def midpoints(biology: Biology) -> Array:
    """Return the middle of each length class."""
    return (biology.edges[:-1] + biology.edges[1:]) / 2


def mean_length(p: Values, age: Array) -> Array:
    """Return [..., s] von Bertalanffy lengths through those at ages 1 and 3, and a straight line below age 1."""
    age, k = age[..., None], p["growth_k"]
    progress = (1 - jnp.exp(-k * jnp.maximum(age - 1, 0))) / (1 - jnp.exp(-2 * k))
    return p["length_at_1_cm"] * jnp.clip(age, 0, 1) + (p["length_at_3_cm"] - p["length_at_1_cm"]) * progress


def length_at_age(p: Values, biology: Biology, times: Array) -> Array:
    """Return [t, s, c, a, l] the share of each age in each length class, or 0 for a cohort not yet born."""
    ages = jnp.arange(biology.mortality.size)
    age = times[:, None, None] + ages - biology.birth[:, None]
    mean = jnp.moveaxis(mean_length(p, age), -1, 1)
    sd = p["length_sd_cm"][jnp.minimum(ages, 2)]
    below = (1 + erf((biology.edges[1:-1] - mean[..., None]) / (sd[:, None] * jnp.sqrt(2.0)))) / 2
    return jnp.diff(below, prepend=0.0, append=1.0) * (age >= 0)[:, None, :, :, None]


def survival(biology: Biology, start: Array, end: Array) -> Array:
    """Return [t, c, a] survival from natural death between two times of the year. The unborn do not die."""
    born = jnp.where(jnp.arange(biology.mortality.size) == 0, biology.birth[:, None], 0.0)
    exposed = jnp.maximum(end[:, None, None], born) - jnp.maximum(start[:, None, None], born)
    return jnp.exp(-biology.mortality * exposed)


def trawl_selectivity(p: Values, biology: Biology) -> Array:
    """Return [k, l] the logistic selectivity of each survey's trawl."""
    return sigmoid((midpoints(biology) - p["trawl_l50_cm"][:, None]) / p["trawl_delta_cm"][:, None])


def commercial_selectivity(p: Values, biology: Biology) -> Array:
    """Return [block, q, s, l] double-normal selectivity: 1 at the peak, with its own SD on each side."""
    base = jnp.stack([p["selectivity_peak_cm"], p["selectivity_left_cm"], p["selectivity_right_cm"]])
    curve = (
        base[:, None, None]
        * p["selectivity_block_factor"][:, :, None]
        * p["selectivity_quarter_factor"][:, None]
    )
    peak, left, right = curve[..., None]
    distance = midpoints(biology) - peak
    return jnp.exp(-((distance / jnp.where(distance < 0, left, right)) ** 2) / 2)


def fleet_selectivity(commercial: Array, data: Data) -> Array:
    """Return [block, q, f, s, l] the selectivity of the bycatch and of the directed catch."""
    return jnp.stack(
        [jnp.broadcast_to(data.fishery.bycatch_selectivity, commercial.shape), commercial], axis=2
    )
