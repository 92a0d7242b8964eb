"""The arrays that the model is fitted to, and the labels of their axes.

Axes: y year, q quarter, f fleet, s stock, i infection, c cohort, a age, l length class, g group (an
age, or length classes with the minus and plus groups pooled), k survey series, r record of the catch's lengths
or ages.
Numbers are in millions and weights in grams, so their product is in tonnes.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .settings import Settings, Survey

# A NumPy array outside the compiled model, and a JAX tracer inside it.
Array = Any
Values = dict[str, Array]
Warn = Callable[[str], None]
Frames = Mapping[str, pd.DataFrame]

FLEETS = ("bycatch", "directed")
BYCATCH, DIRECTED = 0, 1
MID_QUARTERS = np.array([1, 3, 5, 7]) / 8
MILLION = 1e6
Z95 = NormalDist().inv_cdf(0.975)
# Added to observed and fitted proportions, so that one stray fish cannot steer the fit.
FLOOR = 1e-4
POOLED = "all"


class CannotAssessError(Exception):
    """The data or the fit do not support an estimate. The text becomes the status."""


class Biology(NamedTuple):
    """What the length structure takes as known about the fish."""

    edges: Array  # [l + 1] class bounds, cm
    grouping: Array  # [l, g] 1 where the class is in the group
    weight: Array  # [l]
    maturity: Array  # [y, s, l]
    mortality: Array  # [a]
    birth: Array  # [c] the time of year at which each cohort is born
    transport: Array  # [y] share of the second stock's spawners credited to the first
    inflection_in_tonnes: Array  # whether the inflection is in tonnes, or a share


class AgeBiology(NamedTuple):
    """What the age structure takes as known. Survival is from natural death, since the year's start or birth."""

    weight: Array  # [y, s, a] at the start of the year
    spawning_weight: Array  # [y, s, a]
    maturity: Array  # [y, s, a] at spawning; 0 at age 0
    catch_weight: Array  # [y, q, s, a]
    per_fish: Array  # [k, y, s, a] what one fish adds to an index: 1, its weight, or its mature weight
    sampled: Array  # [k, y, s, a] the share of fish that a survey's ages describe: all, or the mature
    to_mid_quarter: Array  # [y, q, s, a] survival; 0 for fish that are not yet born
    to_spawning: Array  # [y, s, a]
    to_survey: Array  # [k, y, s, a]
    to_year_end: Array  # [y, s, a]
    spawning_time: Array
    curve_of_quarter: Array  # [q] the quarter whose selectivity applies
    transport: Array  # [y]
    inflection_in_tonnes: Array


class Surveys(NamedTuple):
    """Survey design and observations. An index of 0 is one that was not observed."""

    time: Array  # [k]
    sees: Array  # [k, c, a] 1 for the ages that the survey covers
    in_tonnes: Array  # [k]
    selective: Array  # [k] whether trawl selectivity applies to the index as well as to the lengths
    coverage: Array  # [k, s]
    index: Array  # [k, y, s]
    variance: Array  # [k, y, s] of the log index, from its CV
    composition: Array  # [k, y, s, g] proportions × effective sample size
    examined: Array  # [y, s, g] fish of the first series examined for parasites
    infected: Array  # [y, s, g]
    of_spawners: Array = None  # [k] whether the index counts only mature fish; None if none does


class Fishery(NamedTuple):
    """Catches, and their lengths or ages. A record of those may span several quarters, fleets or stocks."""

    tonnes: Array  # [y, q, f, s]
    cv: Array
    max_harvest: Array
    bycatch_selectivity: Array  # [l]
    block: Array  # [y, block] 1 for the year's selectivity block
    cells: Array  # [r, n] flat positions in [y, q, f, s] that each record covers
    overlap: Array  # [r, n] the share of each such cell's catch that is in the record
    composition: Array  # [r, g] proportions × effective sample size


class Data(NamedTuple):
    """Everything that the compiled model takes as an argument, so that refits need no compiling."""

    biology: Any  # Biology or AgeBiology
    surveys: Surveys
    fishery: Fishery


@dataclass(frozen=True)
class Problem:
    """One assessment, ready to fit."""

    settings: Settings
    data: Data
    years: np.ndarray
    stocks: list[str]
    series: list[Survey]
    groups: np.ndarray  # the ages, or the lower bounds of the length groups; the first is 0
    records: (
        pd.DataFrame
    )  # year, quarter, stock, category, number and end (in years from the start) of each r
    catch_known: np.ndarray  # [y] whether the whole year's catch is known
    gaps: dict[tuple[int, str], list[str]] = field(default_factory=dict)  # what each year and stock lacks
    discards: str | None = None
    surveyed_numbers: np.ndarray | None = None  # [k, y, s, g] the fish behind the surveys' proportions

    @property
    def by_age(self) -> bool:
        return self.settings.structure == "age"

    @property
    def is_quarterly(self) -> bool:
        """Whether the catch, or its lengths or ages, say anything about quarters."""
        tonnes = self.data.fishery.tonnes[self.catch_known]
        return bool(self.records["quarter"].notna().any() or not np.allclose(tonnes, tonnes[:, :1]))
