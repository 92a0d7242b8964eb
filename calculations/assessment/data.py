"""The arrays that the model is fitted to, and the labels of their axes.

Axes: y year, q quarter, f fleet, s stock, i infection, c cohort, a age, l length class, g length
group (classes with the minus and plus groups pooled), k survey series, r catch-at-length record.
Numbers are in millions and weights in grams, so their product is in tonnes.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .settings import Settings, Survey

# A NumPy array outside the compiled model, and a JAX tracer inside it.
Array = Any
Values = dict[str, Array]

FLEETS = ("bycatch", "directed")
BYCATCH, DIRECTED = 0, 1
MID_QUARTERS = np.array([1, 3, 5, 7]) / 8
MILLION = 1e6


class CannotAssessError(Exception):
    """The data or the fit do not support an estimate. The text becomes the status."""


class Biology(NamedTuple):
    """What is taken as known about the fish."""

    edges: Array  # [l + 1] class bounds, cm
    grouping: Array  # [l, g] 1 where the class is in the group
    weight: Array  # [l]
    maturity: Array  # [y, s, l]
    mortality: Array  # [a]
    birth: Array  # [c] the time of year at which each cohort is born
    transport: Array  # [y] share of the second stock's spawners credited to the first
    inflection_in_tonnes: Array  # whether the inflection is in tonnes, or a share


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


class Fishery(NamedTuple):
    """Catches, and catch at length. A record of lengths may span several quarters, fleets or stocks."""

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

    biology: Biology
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
    groups: np.ndarray  # lower bounds of the length groups; the first is 0
    records: pd.DataFrame  # year, quarter, stock and end (in years from the start) of each record r
    catch_known: np.ndarray  # [y] whether the whole year's catch is known
