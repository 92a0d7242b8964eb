"""Adult parameters as ratios of sums over fish (Ward and others 2017, sections 2.3 and 2.4.2).

Every fish adds a row of numbers to its haul's sums. The estimates, the resamples and the delta method then
differ only in which sums they take.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...database.errors import PilchardError
from .settings import Settings
from .uncertainty import resample, resample_counted

# The first columns of a row of sums. These add up over a haul's fish:
_FEMALE_G, _MALE_G, _FEMALES, _MALES, _ALL_FEMALES, _EXAMINED, _SPAWNINGS = range(7)
# These are the top and bottom of R by weight, of R by count and of S, with the haul's weight in each.
_BY_WEIGHT, _BY_COUNT, _FRACTION, _FIRST_CLASS = 7, 9, 11, 13
# Five blocks follow, each with a column for every weight class: females; their weight; those with a weight to
# relate fecundity to, who are called dissected; that weight; and their whole weight.
_BLOCKS = 5
_MOST_CLASSES = 200


def _ratio(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    return top / np.where(bottom > 0, bottom, np.nan)


@dataclass(frozen=True)
class Sums:
    """Rows of sums, and the parameters that each row gives."""

    values: np.ndarray
    # Whether the dissected females give only their gonad-free share, which is applied to all females' weight.
    scales_dissected: bool = False

    @property
    def females(self) -> np.ndarray:
        return self.values[:, _FEMALES]

    @property
    def males(self) -> np.ndarray:
        return self.values[:, _MALES]

    @property
    def examined(self) -> np.ndarray:
        return self.values[:, _EXAMINED]

    def _blocks(self) -> list[np.ndarray]:
        return np.split(self.values[:, _FIRST_CLASS:], _BLOCKS, axis=1)

    def _pair(self, top: int) -> np.ndarray:
        return _ratio(self.values[:, top], self.values[:, top + 1])

    def dissected_weight(self) -> np.ndarray:
        """Return the mean whole weight of the females whose ovaries were weighed."""
        _, _, dissected, _, whole = self._blocks()
        return _ratio(whole.sum(axis=1), dissected.sum(axis=1))

    def female_weight(self) -> np.ndarray:
        females, weight, *_ = self._blocks()
        return _ratio(weight.sum(axis=1), females.sum(axis=1))  # equation 5

    def mean_weights(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the mean weights of females and of males, summaries included."""
        return _ratio(self.values[:, _FEMALE_G], self.females), _ratio(self.values[:, _MALE_G], self.males)

    def sex_ratio(self, weighting: str = "weight") -> np.ndarray:
        return self._pair(_BY_COUNT if weighting == "count" else _BY_WEIGHT)

    def spawning_fraction(self) -> np.ndarray:
        return self._pair(_FRACTION)

    def classes(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return each class's share of the females, its mean weight, and the mean weight that gives its fecundity.

        A class in which no ovary was weighed takes the other classes' ratio of gonad-free to whole weight.
        """
        females, weight, dissected, related, whole = self._blocks()
        mean = _ratio(weight, females)
        scaled = mean * _ratio(related.sum(axis=1), whole.sum(axis=1))[:, None]
        share = _ratio(females, females.sum(axis=1, keepdims=True))
        own = mean * _ratio(related, whole) if self.scales_dissected else _ratio(related, dissected)
        return share, mean, np.where(dissected > 0, own, scaled)


class Hauls:
    """The samples of one survey, or of several."""

    def __init__(
        self, fish: pd.DataFrame, summaries: pd.DataFrame, p: Settings, rng: np.random.Generator
    ) -> None:
        self._p, self._rng = p, rng
        weight = fish["weight_g"].where(fish["sex"] == "F").to_numpy(float)
        width = p.weight_class_width_g
        # Rounding first keeps a weight on a class's lower bound in that class.
        lower = np.floor(np.round(weight / width, 9)) * width if width else weight * 0
        self.class_bounds = np.unique(lower[np.isfinite(lower)]) if np.isfinite(lower).any() else np.zeros(1)
        if len(self.class_bounds) > _MOST_CLASSES:
            raise PilchardError(f"there are over {_MOST_CLASSES} weight classes: raise weight_class_width_g")
        rows, count = _fish_rows(fish, lower[:, None] == self.class_bounds), fish["count"].to_numpy(float)
        groups = fish.reset_index(drop=True).groupby(["survey", "sample"], sort=False).indices
        self._fish = [(rows[members], count[members]) for members in groups.values()]
        self.samples = pd.DataFrame(
            [*groups, *zip(summaries["survey"], summaries["sample"], strict=True)],
            columns=["survey", "sample"],
        ).assign(source=["fish"] * len(groups) + ["summary"] * len(summaries))
        summed = [*(count @ rows for rows, count in self._fish), _summary_rows(summaries, rows.shape[1], p)]
        self.weighting, self.weighting_problem = _weighting(fish, groups.values(), summaries)
        self.by_sample = self._sums(_as_terms(np.vstack(summed), None, p))
        self._terms = _as_terms(np.vstack(summed), self.weighting, p)
        self.total = self._sums(self._terms.sum(axis=0, keepdims=True))

    def _sums(self, values: np.ndarray) -> Sums:
        return Sums(values, self._p.is_recommended)

    @cached_property
    def resampled(self) -> Sums:
        """Samples are drawn, and then fish within each drawn sample, afresh each time that it is drawn."""
        sums = self._terms
        times = np.vstack(
            [drawn.astype(np.int32) for drawn in resample(self._rng, len(sums), self._p.resamples)]
        )
        totals = times[:, len(self._fish) :] @ sums[len(self._fish) :]
        for haul, (drawn, (rows, count)) in enumerate(zip(times.T, self._fish, strict=False)):
            if len(holders := np.flatnonzero(drawn)):
                copies = np.vstack([each @ rows for each in resample_counted(self._rng, count, drawn.sum())])
                first = np.cumsum(drawn[holders]) - drawn[holders]
                weighting = None if self.weighting is None else self.weighting[haul]
                totals[holders] += np.add.reduceat(_as_terms(copies, weighting, self._p), first)
        return self._sums(totals)

    def with_more_of_each(self, share: float) -> Sums:
        """Return the totals with a little more of each haul in turn, from which derivatives are taken."""
        return self._sums(self.total.values + share * self._terms)

    def without(self, hauls: np.ndarray) -> Sums:
        """Return the totals without the hauls that are marked."""
        return self._sums(self._terms[~hauls].sum(axis=0, keepdims=True))


def _weighting(
    fish: pd.DataFrame, members: Iterable[Any], summaries: pd.DataFrame
) -> tuple[np.ndarray | None, str | None]:
    """Return the samples' weightings if they can be used, and otherwise why any that there are can't."""
    of_fish, of_summaries = (
        rows.reindex(columns=["weighting"]).to_numpy(float)[:, 0] for rows in (fish, summaries)
    )
    weighting = np.append(of_fish[[rows[0] for rows in members]], of_summaries)
    if (lacking := np.isnan(weighting)).all():
        return None, None
    if lacking.any():
        return None, f"{lacking.sum()} of {len(weighting)} adult samples have no weighting"
    return (weighting, None) if weighting.any() else (None, "every adult sample has a weighting of 0")


def _as_terms(sums: np.ndarray, weighting: np.ndarray | float | None, p: Settings) -> np.ndarray:
    """Turn hauls' sums over their fish, in place, into the terms that each adds to the survey's parameters.

    A parameter is a weighted mean of the hauls' values. Each has its own weights, unless there is a `weighting`.
    """
    female_g, male_g, females, males, all_females, examined, spawnings = sums[:, :_BY_WEIGHT].T
    sex_ratio = _ratio(female_g, female_g + male_g)
    means = {
        _BY_WEIGHT: (sex_ratio, female_g + male_g),
        _BY_COUNT: (sex_ratio, females + males),  # equation 6
        # Under ICES's rule, those that spawned a day ago stand in for the females of day 0, who were left out.
        _FRACTION: (_ratio(spawnings, spawnings + examined), all_females)
        if p.is_recommended
        else (_ratio(spawnings, examined), examined),  # equation 8
    }
    for column, (value, weight) in means.items():
        known = ~np.isnan(value)
        sums[:, column + 1] = known * (weight if weighting is None else weighting)
        sums[:, column] = np.where(known, value, 0) * sums[:, column + 1]
    if weighting is not None:
        blocks = np.split(sums[:, _FIRST_CLASS:], _BLOCKS, axis=1)
        for together in (blocks[:2], blocks[2:]):
            scale = np.nan_to_num(_ratio(np.asarray(weighting), together[0].sum(axis=1)))[:, None]
            for block in together:
                block *= scale
    return sums


def _fish_rows(fish: pd.DataFrame, in_class: np.ndarray) -> np.ndarray:
    weight = fish["weight_g"].fillna(0).to_numpy(float)
    female = (fish["sex"] == "F").to_numpy(bool) & (weight > 0)
    male = (fish["sex"] == "M").to_numpy(bool) & (weight > 0)
    related = fish["fecundity_weight_g"].fillna(0).to_numpy(float) * female
    rows = np.zeros((len(fish), _FIRST_CLASS))
    rows[:, _FEMALES], rows[:, _FEMALE_G] = female, female * weight
    rows[:, _MALES], rows[:, _MALE_G] = male, male * weight
    rows[:, _EXAMINED], rows[:, _SPAWNINGS] = fish["examined"], fish["spawnings"]
    rows[:, _ALL_FEMALES] = fish["sex"] == "F"
    blocks = (female, weight, related > 0, related, (related > 0) * weight)
    return np.hstack([rows, *(in_class * each[:, None] for each in blocks)])


def _summary_rows(summaries: pd.DataFrame, columns: int, p: Settings) -> np.ndarray:
    rows = np.zeros((len(summaries), columns))
    rows[:, _FEMALES], rows[:, _MALES] = summaries["females"], summaries["males"]
    rows[:, _FEMALE_G] = rows[:, _FEMALES] * summaries["female_weight_g"].fillna(0).to_numpy(float)
    rows[:, _MALE_G] = rows[:, _MALES] * summaries["male_weight_g"].fillna(0).to_numpy(float)
    rows[:, _EXAMINED], rows[:, _SPAWNINGS] = summaries["examined"], summaries["spawnings"]
    rows[:, _ALL_FEMALES] = np.maximum(rows[:, _FEMALES], rows[:, _EXAMINED])
    if not p.weight_class_width_g:
        rows[:, _FIRST_CLASS : _FIRST_CLASS + 2] = rows[:, [_FEMALES, _FEMALE_G]]
        if p.fecundity_weight == "total":
            rows[:, _FIRST_CLASS + 2 :] = rows[:, [_FEMALES, _FEMALE_G, _FEMALE_G]]
    return rows
