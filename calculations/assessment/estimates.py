"""The quantities that are reported, and their 95% intervals."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
from scipy.special import expit, logit

from .by_length import biology
from .data import MILLION, Z95, Array, Problem, Values
from .dynamics import recruit_curve
from .fitting import Mode
from .posterior import Posterior, quick_jit

_STEP = 1e-4
_TINY = 1e-300
_SELECTIVITIES = {"commercial_selectivity", "trawl_selectivity"}
_PROPORTIONS = {"older_movement", "prevalence"}


class Estimate(NamedTuple):
    value: np.ndarray
    low: np.ndarray
    high: np.ndarray

    def __call__(self, where: Any) -> "Estimate":
        """The same part of all three arrays."""
        return Estimate(self.value[where], self.low[where], self.high[where])


Estimates = dict[str, Estimate]


def growth_ages(problem: Problem) -> np.ndarray:
    """The ages at which the growth curve is reported."""
    return np.arange(4 * problem.settings.plus_age + 1) / 4


def _curves(curve: str, p: Values, ages: Array, spawners: Array, inflection: Array) -> tuple[Array, Array]:
    length = biology.mean_length(p, ages) if "growth_k" in p else ages
    return length, recruit_curve(curve, spawners, p["top_recruits"], inflection)


@cache
def _compiled_curves(curve: str) -> Any:
    return quick_jit(partial(_curves, curve))


def abundance(state: Values) -> Values:
    """Return [y, s] the biomass of age 1 and over, the spawner biomass and the recruits of each year."""
    numbers = state["numbers"].sum(axis=2)
    return {
        "biomass_t": (numbers * state["weight_at_age"])[..., 1:].sum(axis=(2, 3)),
        "spawner_biomass_t": state["spawner_biomass"],
        "recruits": numbers[..., 0].sum(axis=2) * MILLION,
    }


def quantities(posterior: Posterior, spawner_grid: np.ndarray, x: np.ndarray) -> Values:
    """Return every parameter, and all else that gets an interval. Fish are no longer counted in millions."""
    problem, p, state = posterior.problem, posterior.vector.natural(x), posterior.state(x)
    stocks, catch = abundance(state), problem.data.fishery.tonnes.sum(axis=(1, 2))
    totals = {f"total_{name}": values.sum(axis=1) for name, values in stocks.items()}
    curves = _compiled_curves(problem.settings.stock_recruit)
    length, recruits = curves(p, growth_ages(problem), spawner_grid, state["inflection_t"])
    kept = ("index", "prevalence", "commercial_selectivity", "trawl_selectivity", "inflection_t")
    moving_weight = state["weight_at_age"][..., 0, :, :]
    found = {
        **p,
        **stocks,
        **totals,
        **{name: state[name] for name in kept if name in state},
        "harvest_proportion": catch / stocks["biomass_t"],
        "total_harvest_proportion": catch.sum(axis=1) / totals["total_biomass_t"],
        "number_at_age": state["numbers"].sum(axis=(2, 3)) * MILLION,
        "older_movement": p["phi"] * p["movement"],
        "moved_number": state["moved"].sum(axis=(1, 2)) * MILLION,
        "moved_t": (state["moved"] * moving_weight).sum(axis=(1, 2)),
        "recruit_curve": np.asarray(recruits) * MILLION,
        "recruits_over_curve": np.exp(state["recruitment_deviation"]),
    }
    if not problem.by_age:
        return found | {"growth_curve": np.asarray(length)}
    # The model scales each walk by a rounded maximum, and what is reported has a true one of 1.
    return found | {name: found[name] / found[name].max(axis=-1, keepdims=True) for name in _SELECTIVITIES}


def _logit(values: np.ndarray) -> np.ndarray:
    return logit(np.clip(values, _TINY, 1 - 1e-12))


def _log(values: np.ndarray) -> np.ndarray:
    return np.log(np.maximum(values, _TINY))


def laplace(posterior: Posterior, mode: Mode, report: Callable[[np.ndarray], Values]) -> Estimates:
    """Return the mode, with delta-method intervals on the log scale, or the logit scale for proportions."""
    proportions = _PROPORTIONS | {block.name for block in posterior.vector.blocks if block.proportion}
    by_age = posterior.problem.by_age
    proportions |= set() if by_age else _SELECTIVITIES
    best, stepped = report(mode.x), [report(mode.x + _STEP * direction) for direction in mode.root.T]
    estimates = {}
    for name, value in best.items():
        link, inverse = (_logit, expit) if name in proportions else (_log, np.exp)
        slopes = (link(np.array([other[name] for other in stepped])) - link(value)) / _STEP
        reach = np.minimum(Z95 * np.sqrt((slopes**2).sum(axis=0)), 100.0)
        low, high = inverse(link(value) - reach), inverse(link(value) + reach)
        if by_age and name in _SELECTIVITIES:
            high = np.minimum(high, 1.0)
        elif name == "commercial_selectivity":
            # The logit has no finite slope at the dome's peak, so this band is on the scale of the normal deviate.
            deviates = np.sqrt(-2 * _log(np.array([value, *(other[name] for other in stepped)])))
            reach = Z95 * np.sqrt((((deviates[1:] - deviates[0]) / _STEP) ** 2).sum(axis=0))
            low, high = (np.exp(-(np.maximum(deviates[0] + side, 0) ** 2) / 2) for side in (reach, -reach))
        estimates[name] = Estimate(
            value, np.minimum(low, value), np.where(value > 0, np.maximum(high, value), 0)
        )
    return estimates


def from_draws(draws: np.ndarray, report: Callable[[np.ndarray], Values]) -> Estimates:
    """Return posterior medians and 95% intervals, from at most 2,000 evenly spaced draws."""
    reports = [report(x) for x in draws[:: -(-len(draws) // 2000)]]
    return {
        name: Estimate(*np.quantile([each[name] for each in reports], [0.5, 0.025, 0.975], axis=0))
        for name in reports[0]
    }
