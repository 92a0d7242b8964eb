"""The steps of a year that both structures share: ageing, movement, fishing and recruitment."""

from typing import Any

import jax.numpy as jnp

from .data import Array, Values

# Keeps a harvest rate finite when a fleet selects no fish at all.
_TRACE_T = 1e-6


def grow_older(numbers: Array) -> Array:
    """Return the numbers a year older: the oldest gather in the plus group, and age 0 is left empty."""
    ages = numbers.shape[-1]
    return numbers @ jnp.eye(ages, k=1).at[-1, -1].set(1.0)


def move(numbers: Array, proportion: Array, phi: Array) -> tuple[Array, Array]:
    """Move `proportion` of the first stock's 1-year-olds, and φ times that of older fish, to the second."""
    if numbers.shape[0] == 1:
        return numbers, jnp.zeros_like(numbers[0])
    age = jnp.arange(numbers.shape[-1])
    moving = numbers[0] * proportion * ((age == 1) + phi * (age > 1))
    return numbers + moving * jnp.array([-1.0, 1.0])[:, None, None, None], moving


def harvest(alive: Array, tonnes: Array, selected: Array, weight: Array, limit: Array) -> tuple[Array, Array]:
    """Return the harvest rate of one fleet's pulse on [s, c, a] fish, and the share that escape it.

    The rate is that which takes `tonnes`, held below `limit` so that numbers stay positive.
    """
    available = (alive * weight).sum(axis=(1, 2)) + _TRACE_T
    rate = soft_min(tonnes / available, limit)[:, None, None]
    return rate, 1 - rate * selected


def soft_min(x: Array, limit: Array) -> Array:
    """Return min(x, limit) with the corner rounded: 4% low at x = limit, and 0.2% low at 0.8 of it."""
    return x / jnp.sqrt(jnp.sqrt(jnp.sqrt(jnp.sqrt(1 + (x / limit) ** 16))))


def recruit_curve(curve: str, spawners: Array, top: Array, inflection: Array) -> Array:
    """Return median recruitment. `top` is the curve's plateau, asymptote or peak."""
    x = spawners / inflection
    if curve == "hockey-stick":
        return top * soft_min(x, 1.0)
    if curve == "beverton-holt":
        return top * x / (1 + x)
    if curve == "ricker":
        return top * x * jnp.exp(1 - x)
    return top * jnp.ones_like(x)


def recruitment_curve(curve: str, p: Values, known: Any, spawners: Array, per_recruit: Array) -> Values:
    """Return the recruitment that [y, s] spawners predict, given the [s] unfished spawners per recruit."""
    credited = spawners.at[:, 0].add(known.transport * spawners[:, -1])
    inflection = p["inflection"] * jnp.where(known.inflection_in_tonnes, 1.0, p["top_recruits"] * per_recruit)
    return {
        "spawner_biomass": spawners,
        "credited_spawners": credited,
        "spawners_per_recruit": per_recruit,
        "inflection_t": inflection,
        "curve_recruits": recruit_curve(curve, credited, p["top_recruits"], inflection),
    }
