"""Every parameter, its prior, and whether the data at hand let it be estimated.

A parameter is fitted as its log, or as its logit if it is a proportion, and its prior is normal on
that scale. The paper gives no priors: these are our assumptions.
"""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax.nn import sigmoid
from scipy.special import expit, logit

from .data import Array, Problem, Values


class Prior(NamedTuple):
    """A named array of parameters. An SD of infinity leaves the prior to `process_priors`."""

    axes: tuple[str, ...]
    median: Array
    sd: Array
    free: Array = True
    proportion: bool = False


class Block(NamedTuple):
    """Where a named array lies in the vector of all parameters."""

    name: str
    axes: tuple[str, ...]
    shape: tuple[int, ...]
    proportion: bool
    start: int
    stop: int


class Vector(NamedTuple):
    """All parameters, end to end, on the scale on which they are fitted."""

    blocks: tuple[Block, ...]
    centre: np.ndarray
    precision: np.ndarray
    free: np.ndarray

    def where(self, name: str) -> np.ndarray:
        """Return the positions of a named array, in its own shape."""
        block = next(block for block in self.blocks if block.name == name)
        return np.arange(block.start, block.stop).reshape(block.shape)

    def natural(self, x: np.ndarray) -> Values:
        """Return what `unpack` does, outside the compiled model."""
        return {
            b.name: (expit if b.proportion else np.exp)(x[b.start : b.stop]).reshape(b.shape)
            for b in self.blocks
        }


def recruitment_priors(problem: Problem, level: np.ndarray) -> dict[str, Prior]:
    """Return the priors of yearly recruitment and of the stock-recruit curve, about a rough [s] level."""
    s = problem.settings
    inflection = [s.inflection_t[stock] for stock in problem.stocks] if s.inflection_t else s.inflection
    return {
        "recruits": Prior(("year", "stock"), level, np.inf),
        "top_recruits": Prior(("stock",), level, 2.0),
        "inflection": Prior(
            ("stock",), inflection, 1.0, s.estimate_inflection and s.stock_recruit != "constant"
        ),
        "recruitment_sd": Prior(("stock",), s.recruitment_sd or 0.6, 0.5, s.recruitment_sd is None),
    }


def first_year_priors(level: np.ndarray) -> dict[str, Prior]:
    """Return the priors of the first year's equilibrium, and of each age's deviation from it."""
    return {
        "initial_recruits": Prior(("stock",), level, 3.0),
        "initial_deviation": Prior(("stock", "age"), 1.0, 0.6),
    }


def rough_recruitment(problem: Problem, tonnes_per_recruit: Array, seen_per_recruit: Array) -> np.ndarray:
    """Return [s] a recruitment that would sustain the surveys and the catches: a start, and a vague prior.

    `seen_per_recruit` is the [k, y, s] index that an unbiased survey would give for each recruit.
    """
    _, surveys, fishery = problem.data
    bias = np.array([survey.bias for survey in problem.series])[:, None, None]
    implied = surveys.index / np.maximum(seen_per_recruit * bias, 1e-300)
    surveyed = implied.sum(axis=(0, 1)) / (implied > 0).sum(axis=(0, 1))
    return np.maximum(surveyed, 2 * fishery.tonnes.sum(axis=(1, 2)).max(axis=0) / tonnes_per_recruit)


def movement_priors(problem: Problem) -> dict[str, Prior]:
    """Return the priors of movement, which is estimated only between two stocks."""
    s, two = problem.settings, len(problem.stocks) == 2
    year = np.arange(problem.years.size)
    return {
        "movement": Prior(("year",), 0.2, np.inf, two & (year > 0), proportion=True),
        "median_movement": Prior((), 0.2, 1.5, two, proportion=True),
        "movement_sd": Prior((), s.movement_sd or 0.8, 0.5, two and s.movement_sd is None),
        "phi": Prior((), 0.5 if s.phi is None else s.phi, 1.5, two and s.phi is None, proportion=True),
    }


def survey_priors(problem: Problem) -> dict[str, Prior]:
    """Return the priors of each series' bias and of its error beyond the CV."""
    s, surveys = problem.settings, problem.data.surveys
    spread, used = np.array([survey.bias_sd for survey in problem.series]), surveys.index.any(axis=(1, 2))
    additional = 0.15 if s.additional_sd is None else s.additional_sd
    return {
        "bias": Prior(("series",), [survey.bias for survey in problem.series], spread, used & (spread > 0)),
        "additional_sd": Prior(("series",), additional, 0.75, used & (s.additional_sd is None)),
    }


def axis_labels(problem: Problem) -> dict[str, list]:
    """Return what each position on each axis of a parameter array stands for."""
    s, years = problem.settings, problem.years.tolist()
    return {
        "year": years,
        "stock": problem.stocks,
        "series": [survey.series for survey in problem.series],
        "age": list(range(1, s.plus_age + 1)),
        "age_group": ["0", "1", "2+"],
        "part": ["peak", "left", "right"],
        "quarter": [1, 2, 3, 4],
        "block": [years[row] for row in problem.data.fishery.block.argmax(axis=0)],
    }


def parameter_vector(problem: Problem, priors: dict[str, Prior]) -> Vector:
    """Lay the priors end to end. A parameter that is not free stays at its median."""
    labels, blocks, columns, start = axis_labels(problem), [], [], 0
    for name, prior in priors.items():
        shape = tuple(len(labels[axis]) for axis in prior.axes)
        median, sd, free = (np.broadcast_to(x, shape).ravel() for x in (prior.median, prior.sd, prior.free))
        # A value fixed at 0 or 1 has no finite log or logit: it is put a negligible way inside.
        centre = (
            logit(np.clip(median, 1e-15, 1 - 1e-15))
            if prior.proportion
            else np.log(np.maximum(median, 1e-15))
        )
        blocks.append(Block(name, prior.axes, shape, prior.proportion, start, start + median.size))
        columns.append((centre, np.where(free, sd, np.inf) ** -2.0, free))
        start += median.size
    return Vector(tuple(blocks), *(np.concatenate(column) for column in zip(*columns, strict=True)))


def unpack(blocks: tuple[Block, ...], x: Array) -> Values:
    """Return the named parameters, on their natural scales."""
    natural = jnp.where(
        np.concatenate([[b.proportion] * (b.stop - b.start) for b in blocks]), sigmoid(x), jnp.exp(x)
    )
    pieces = jnp.split(natural, [block.stop for block in blocks[:-1]])
    return {block.name: piece.reshape(block.shape) for block, piece in zip(blocks, pieces, strict=True)}


def deviations(p: Values, curve_recruits: Array) -> Values:
    """Return log recruitment about its curve, and logit movement about its median."""
    odds = p["movement"][1:] / (1 - p["movement"][1:]) * (1 - p["median_movement"]) / p["median_movement"]
    return {
        "recruitment_deviation": jnp.log(p["recruits"] / curve_recruits),
        "movement_deviation": jnp.log(odds),
    }


def process_priors(p: Values, deviation: Values) -> Values:
    """Return the negative log densities of the yearly deviations, which are normal."""

    def normal(x: Array, sd: Array) -> Array:
        return ((x / sd) ** 2 / 2 + jnp.log(sd)).sum()

    two_stocks = p["recruits"].shape[1] == 2
    return {
        "recruitment": normal(deviation["recruitment_deviation"], p["recruitment_sd"]),
        "movement": two_stocks * normal(deviation["movement_deviation"], p["movement_sd"]),
    }
