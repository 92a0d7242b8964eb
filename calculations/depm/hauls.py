"""Adult parameters as ratios of sums over fish (Ward and others 2017, sections 2.3 and 2.4.2).

Every fish adds a row of numbers to its haul's sums. The estimates, the resamples and the delta method then
differ only in which sums they take.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ...database.errors import PilchardError
from .settings import Settings
from .uncertainty import resample, resample_counted

# The first columns of a row of sums. Four blocks follow, each with a column for every weight class: females,
# their weight, those with a weight to relate fecundity to, and that weight.
_FEMALE_G, _MALE_G, _FEMALES, _MALES, _EXAMINED, _SPAWNINGS, _DISSECTED_G, _RATIO_BY_COUNT, _FIRST_CLASS = (
    range(9)
)
_MOST_CLASSES = 200


def _ratio(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    return top / np.where(bottom > 0, bottom, np.nan)


@dataclass(frozen=True)
class Sums:
    """Rows of sums, and the parameters that each row gives."""

    values: np.ndarray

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
        return np.split(self.values[:, _FIRST_CLASS:], 4, axis=1)

    def female_weight(self) -> np.ndarray:
        females, weight, _, _ = self._blocks()
        return _ratio(weight.sum(axis=1), females.sum(axis=1))  # equation 5

    def mean_weights(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the mean weights of females and of males, summaries included."""
        return _ratio(self.values[:, _FEMALE_G], self.females), _ratio(self.values[:, _MALE_G], self.males)

    def sex_ratio(self, weighting: str = "weight") -> np.ndarray:
        if weighting == "count":
            return _ratio(self.values[:, _RATIO_BY_COUNT], self.females + self.males)  # equation 6
        return _ratio(self.values[:, _FEMALE_G], self.values[:, _FEMALE_G] + self.values[:, _MALE_G])

    def spawning_fraction(self) -> np.ndarray:
        return _ratio(self.values[:, _SPAWNINGS], self.examined)  # equation 8

    def classes(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return each class's share of the females, its mean weight, and the mean weight that gives its fecundity.

        A class in which no ovary was weighed takes the other classes' ratio of gonad-free to whole weight.
        """
        females, weight, dissected, dissected_weight = self._blocks()
        mean = _ratio(weight, females)
        scaled = mean * _ratio(dissected_weight.sum(axis=1), self.values[:, _DISSECTED_G])[:, None]
        share = _ratio(females, females.sum(axis=1, keepdims=True))
        return share, mean, np.where(dissected > 0, _ratio(dissected_weight, dissected), scaled)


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
        self.by_sample = Sums(_with_ratio(np.vstack(summed)))
        self.total = Sums(self.by_sample.values.sum(axis=0, keepdims=True))

    @cached_property
    def resampled(self) -> Sums:
        """Samples are drawn, and then fish within each drawn sample, afresh each time that it is drawn."""
        sums = self.by_sample.values
        times = np.vstack(
            [drawn.astype(np.int32) for drawn in resample(self._rng, len(sums), self._p.resamples)]
        )
        totals = times[:, len(self._fish) :] @ sums[len(self._fish) :]
        for drawn, (rows, count) in zip(times.T, self._fish, strict=False):
            if len(holders := np.flatnonzero(drawn)):
                copies = np.vstack([each @ rows for each in resample_counted(self._rng, count, drawn.sum())])
                first = np.cumsum(drawn[holders]) - drawn[holders]
                totals[holders] += np.add.reduceat(_with_ratio(copies), first)
        return Sums(totals)

    def with_more_of_each(self, share: float) -> Sums:
        """Return the totals with a little more of each haul in turn, from which derivatives are taken."""
        return Sums(self.total.values + share * self.by_sample.values)


def _with_ratio(sums: np.ndarray) -> np.ndarray:
    """Fill in each haul's sex ratio times its number of fish, which is no sum over its fish."""
    hauls = Sums(sums)
    sums[:, _RATIO_BY_COUNT] = np.nan_to_num(hauls.sex_ratio()) * (hauls.females + hauls.males)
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
    rows[:, _DISSECTED_G] = (related > 0) * weight
    return np.hstack([rows, *(in_class * each[:, None] for each in (female, weight, related > 0, related))])


def _summary_rows(summaries: pd.DataFrame, columns: int, p: Settings) -> np.ndarray:
    rows = np.zeros((len(summaries), columns))
    rows[:, _FEMALES], rows[:, _MALES] = summaries["females"], summaries["males"]
    rows[:, _FEMALE_G] = rows[:, _FEMALES] * summaries["female_weight_g"].fillna(0).to_numpy(float)
    rows[:, _MALE_G] = rows[:, _MALES] * summaries["male_weight_g"].fillna(0).to_numpy(float)
    rows[:, _EXAMINED], rows[:, _SPAWNINGS] = summaries["examined"], summaries["spawnings"]
    if not p.weight_class_width_g:
        rows[:, _FIRST_CLASS : _FIRST_CLASS + 2] = rows[:, [_FEMALES, _FEMALE_G]]
        if p.fecundity_weight == "total":
            rows[:, _FIRST_CLASS + 2 :] = rows[:, [_FEMALES, _FEMALE_G]]
    return rows
