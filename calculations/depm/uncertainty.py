"""An estimate with its spread, and the pieces of the bootstrap and of the delta method."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

# Resamples are handled in batches of about this many numbers, which stay in the processor's cache.
_BATCH = 200_000


class NotEstimable(Exception):
    """The data can't give this quantity. The text becomes a status, so it says what to load or set."""


@dataclass(frozen=True)
class Estimate:
    value: float = np.nan
    # One for each resample, NaN where it failed; None for a quantity that is taken as exact.
    draws: np.ndarray | None = None
    # The squared CV by the delta method.
    relative_variance: float = 0.0
    # Why there is no value.
    problem: str | None = None

    @classmethod
    def missing(cls, problem: object) -> "Estimate":
        return cls(relative_variance=np.nan, problem=str(problem))

    @property
    def failed(self) -> int:
        return 0 if self.draws is None else int((~np.isfinite(self.draws)).sum())

    def interval(self) -> tuple[float, float]:
        """Return the 95% percentile interval."""
        kept = self._kept()
        if kept is None:
            return np.nan, np.nan
        low, high = np.quantile(kept, [0.025, 0.975])
        return float(low), float(high)

    def bootstrap_cv(self) -> float:
        kept = self._kept()
        return np.nan if kept is None else float(kept.std(ddof=1) / self.value)

    def _kept(self) -> np.ndarray | None:
        """Return the resamples that worked, unless most failed or they are all alike and so say nothing."""
        if self.draws is None or 2 * self.failed >= len(self.draws):
            return None
        kept = self.draws[np.isfinite(self.draws)]
        return kept if np.ptp(kept) > 1e-12 * np.abs(kept).max() else None


def given_estimate(value: float, cv: float | None, resamples: int, rng: np.random.Generator) -> Estimate:
    """Return a given value. With a CV, its draws are lognormal with that mean and CV."""
    if not cv:
        return Estimate(value)
    variance = np.log1p(cv**2)
    draws = value * rng.lognormal(-variance / 2, np.sqrt(variance), resamples)
    return Estimate(value, draws if resamples else None, cv**2)


def batch_sizes(resamples: int, width: int) -> list[int]:
    """Split the resamples into batches, given the numbers in each resample."""
    size = max(_BATCH // width, 16)
    return [min(size, resamples - first) for first in range(0, resamples, size)]


def draw_units(rng: np.random.Generator, units: int, resamples: int, draws: int) -> np.ndarray:
    """Return a row for each resample, of how often each unit came up in so many draws."""
    drawn = rng.integers(units, size=(resamples, draws))
    drawn += units * np.arange(resamples)[:, None]
    return np.bincount(drawn.ravel(), minlength=resamples * units).reshape(resamples, units).astype(float)


def resample(rng: np.random.Generator, units: int, resamples: int, width: int = 0) -> Iterator[np.ndarray]:
    """Return batches of resamples: a row says how often each unit was drawn. `width` is the caller's row length."""
    for size in batch_sizes(resamples, max(units, width)):
        yield draw_units(rng, units, size, units)


def resample_counted(rng: np.random.Generator, counts: np.ndarray, resamples: int) -> Iterator[np.ndarray]:
    """As `resample`, where each unit stands for `counts` individuals that are drawn separately."""
    if (counts == 1).all():
        yield from resample(rng, len(counts), resamples)
        return
    for size in batch_sizes(resamples, len(counts)):
        yield rng.multinomial(int(counts.sum()), counts / counts.sum(), size).astype(float)


def covariance(influence: np.ndarray) -> np.ndarray:
    """Return the covariance of some estimates, from each independent unit's influence on them, a unit to a row."""
    units = len(influence)
    centred = influence - influence.mean(axis=0)
    return centred.T @ centred * (units / (units - 1) if units > 1 else np.nan)
