"""Annual egg production from numbers at length, and its uncertainty."""

from dataclasses import dataclass
from math import nan

import numpy as np
from numpy.polynomial.hermite_e import hermegauss

from ..maturity.ogive import proportion_mature
from ..stats.logistic import Floats
from ..stats.small_samples import NORMAL_QUANTILE

_NODES = 21


@dataclass(frozen=True)
class Fecundity:
    """How many eggs a gram of female sheds at a spawning, and how often she spawns."""

    slope: float
    intercept: float
    mature_from_cm: float
    spawns_at_maturity: float
    spawns_increase: float
    max_spawns: float | None = None

    def eggs_per_gram(self, length_cm: Floats) -> Floats:
        return np.maximum(0, self.slope * length_cm + self.intercept)

    def spawns(self, lower_cm: Floats) -> Floats:
        """Return the spawnings in a year for the classes with these lower bounds."""
        above_cm = lower_cm - self.mature_from_cm
        # The class that mature_from_cm splits is the first mature one.
        above_cm = np.where((above_cm > -1) & (above_cm < 0), 0, above_cm)
        spawns = self.spawns_at_maturity * (1 + self.spawns_increase) ** above_cm
        return spawns if self.max_spawns is None else np.minimum(spawns, self.max_spawns)


@dataclass(frozen=True)
class UncertainOgive:
    """A stored ogive with the spread of its resamples."""

    l50_cm: float
    delta_cm: float
    l50_sd_cm: float
    delta_sd_cm: float
    l50_delta_correlation: float


def ogive_cv(length_cm: Floats, eggs_if_mature: Floats, ogive: UncertainOgive) -> float:
    """Return the CV that the ogive's uncertainty gives to egg production.

    L50 is taken as normal and δ as lognormal. Gauss–Hermite quadrature integrates over the two, so the
    answer has no Monte Carlo error.
    """
    nodes, weights = hermegauss(_NODES)
    first, second = (grid.reshape(-1, 1) for grid in np.meshgrid(nodes, nodes))
    weight = np.outer(weights, weights).ravel() / weights.sum() ** 2
    rho = ogive.l50_delta_correlation
    log_sd = _log_sd(ogive.delta_sd_cm / ogive.delta_cm)
    l50_cm = ogive.l50_cm + ogive.l50_sd_cm * first
    delta_cm = ogive.delta_cm * np.exp(log_sd * (rho * first + np.sqrt(1 - rho**2) * second))
    eggs = proportion_mature(length_cm, l50_cm, delta_cm) @ eggs_if_mature
    mean = weight @ eggs
    return float(np.sqrt(weight @ (eggs / mean - 1) ** 2)) if mean > 0 else nan


def survey_cv(eggs: Floats, cv: Floats) -> float:
    """Return the CV of a sum over independently surveyed strata; NaN if a stratum that has eggs has no CV."""
    some = eggs > 0
    return float(np.linalg.norm(eggs[some] / eggs.sum() * cv[some])) if some.any() else nan


def product_cv(first: float, second: float) -> float:
    """Return the CV of the product of two independent quantities."""
    return float(np.sqrt(first**2 + second**2 + (first * second) ** 2))


def lognormal_interval(estimate: float, cv: float) -> tuple[float, float]:
    """Return the 95% interval of a positive estimate with this CV."""
    factor = float(np.exp(NORMAL_QUANTILE * _log_sd(cv)))
    return estimate / factor, estimate * factor


def _log_sd(cv: float) -> float:
    return float(np.sqrt(np.log1p(cv**2)))
