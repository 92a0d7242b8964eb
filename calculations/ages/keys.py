"""The arithmetic of an age-length key: counts by haul, gaps filled, and hauls resampled.

An array of counts has a length class on its second last axis and an age on its last. Any axis before those
is a haul or a resample.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..stats.logistic import Floats
from ..stats.small_samples import widening
from .aged_fish import Fill, haul_numbers
from .multinomial import fit_multinomial

_CELLS_AT_ONCE = 2_000_000


def in_classes(rows: pd.DataFrame, value: str, width_cm: float) -> pd.DataFrame:
    """Add each row's `step`, which is its class's lower bound over `width_cm`, and its `midpoint_cm`.

    A row whose own class lies across several is divided evenly among them.
    """
    lower = (rows["length_cm"].to_numpy(float) / width_cm).round(7)
    upper = (lower + np.nan_to_num(rows["class_width_cm"].to_numpy(float)) / width_cm).round(7)
    spans = np.maximum(np.ceil(upper) - np.floor(lower), 1).astype(int)
    old = np.repeat(np.arange(len(rows)), spans)
    step = np.floor(lower[old]) + np.arange(len(old)) - np.repeat(np.cumsum(spans) - spans, spans)
    start, end = np.maximum(lower[old], step), np.minimum(upper[old], step + 1)
    share = np.divide(end - start, (upper - lower)[old], out=np.ones(len(old)), where=spans[old] > 1)
    parts = rows.iloc[old].reset_index(drop=True)
    parts[value] = parts[value] * share
    return parts.assign(step=step.astype(int), midpoint_cm=(start + end) / 2 * width_cm)


def fill_from_nearest(counts: Floats) -> Floats:
    """Give each empty class the counts of the nearest class that has some; of both, added, on a tie."""
    classes = counts.shape[-2]
    at, has_fish = np.arange(classes), counts.sum(axis=-1) > 0
    below = np.maximum.accumulate(np.where(has_fish, at, -2 * classes), axis=-1)
    above = np.minimum.accumulate(np.where(has_fish, at, 3 * classes)[..., ::-1], axis=-1)[..., ::-1]

    def taken(donor: np.ndarray, is_nearest: np.ndarray) -> Floats:
        return np.take_along_axis(counts, donor.clip(0, classes - 1)[..., None], -2) * is_nearest[..., None]

    return taken(below, at - below <= above - at) + taken(above, (above - at <= at - below) & ~has_fish)


@dataclass(frozen=True)
class Key:
    """The aged fish of one group."""

    steps: np.ndarray
    """The classes, with none skipped, each as its lower bound over its width."""
    ages: pd.DataFrame
    """The `age` of each column, and its `sex` where the key also divides the fish by sex."""
    by_haul: Floats
    mature: Floats
    """The mature and the immature fish, on the last axis, of each age and class."""
    fill: Fill

    @classmethod
    def of(
        cls, fish: pd.DataFrame, columns: list[str], plus_age: int | None, fill: Fill, other_steps: np.ndarray
    ) -> "Key":
        """Count fish that are `in_classes`, by the `columns`, in classes that reach the `other_steps` too."""
        fish = fish.assign(age=(fish["age"] // 1).clip(upper=plus_age).astype(int))
        reach = np.concatenate([fish["step"], other_steps])
        steps = np.arange(reach.min(), reach.max() + 1)
        by_age = fish.groupby(columns)
        haul, at, age = haul_numbers(fish), fish["step"].to_numpy() - steps[0], by_age.ngroup().to_numpy()
        count, staged = fish["count"].to_numpy(), fish["mature"].notna().to_numpy()
        by_haul = np.zeros((haul.max() + 1, len(steps), by_age.ngroups))
        np.add.at(by_haul, (haul, at, age), count)
        mature = np.zeros((by_age.ngroups, len(steps), 2))
        np.add.at(mature, (age[staged], at[staged], 1 - fish["mature"][staged].to_numpy(int)), count[staged])
        return cls(steps, by_age.size().reset_index()[columns], by_haul, mature, fill)

    @property
    def hauls(self) -> int:
        return len(self.by_haul)

    @property
    def counts(self) -> Floats:
        return self.by_haul.sum(axis=0)

    @property
    def is_gap(self) -> np.ndarray:
        return self.counts.sum(axis=1) == 0

    def proportions(self, counts: Floats) -> Floats:
        """Return the proportion at each age in each class. An unfilled gap has 0 at every age."""
        filled = fill_from_nearest(counts)
        if self.fill == "multinomial":
            filled = np.where(counts.sum(axis=-1, keepdims=True) > 0, counts, fit_multinomial(counts))
        proportions = filled / filled.sum(axis=-1, keepdims=True)
        # A class that a resample happens to miss is no gap of the key's, so it is filled in any case.
        return proportions * ~self.is_gap[:, None] if self.fill == "none" else proportions

    def maturity(self) -> Floats:
        """Return the proportion mature in each class and age, from the nearest class with staged fish of that age."""
        filled = fill_from_nearest(self.mature)
        with np.errstate(invalid="ignore"):
            return (filled[..., 0] / filled.sum(axis=-1)).T

    def resampled(self, resamples: int, rng: np.random.Generator) -> Iterator[Floats]:
        """Yield batches of the proportions that resampled hauls give. One haul gives none."""
        batch = max(1, _CELLS_AT_ONCE // max(self.counts.size, self.hauls, 4 * len(self.ages) ** 2))
        for start in range(0, resamples if self.hauls > 1 else 0, batch):
            times = rng.multinomial(
                self.hauls, np.full(self.hauls, 1 / self.hauls), min(batch, resamples - start)
            )
            yield self.proportions(np.tensordot(times, self.by_haul, 1))


def interval(estimate: Floats, batches: list[Floats], hauls: int, most: float) -> tuple[Floats, Floats]:
    """Return the 95% percentile interval, widened for few hauls and kept between 0 and `most`."""
    if not batches:
        return estimate * np.nan, estimate * np.nan
    low, high = np.quantile(np.concatenate(batches), [0.025, 0.975], axis=0)
    stretch = widening(hauls)
    return (
        (estimate - stretch * np.maximum(estimate - low, 0)).clip(0, most),
        (estimate + stretch * np.maximum(high - estimate, 0)).clip(0, most),
    )
