"""Batch fecundity against female weight (Ward and others 2017, section 2.3.5)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .curves import Line, QuasiGamma
from .uncertainty import NotEstimable, resample_counted


@dataclass(frozen=True)
class Fecundity:
    """F = a + b w, or if allometric ln F = a + b ln w. Coefficients are rows of (a, b)."""

    allometric: bool
    coefficients: np.ndarray
    resampled: np.ndarray | None
    covariance: np.ndarray
    females: int
    r_squared: float
    # Why there is no fit. The coefficients are then NaN.
    problem: str | None = None

    @classmethod
    def missing(cls, problem: object) -> "Fecundity":
        return cls(False, np.full((1, 2), np.nan), None, np.full((2, 2), np.nan), 0, np.nan, str(problem))

    def at(self, weight: np.ndarray, coefficients: np.ndarray | None = None) -> np.ndarray:
        """Return fecundity at rows of weights, each row under the same row of coefficients."""
        a, b = (self.coefficients if coefficients is None else coefficients).T[:, :, None]
        with np.errstate(over="ignore"):
            return np.exp(a + b * np.log(weight)) if self.allometric else a + b * weight

    def mean(
        self, share: np.ndarray, weight: np.ndarray, coefficients: np.ndarray | None = None
    ) -> np.ndarray:
        """Return the average over weight classes. The plain method has one class, at the mean weight."""
        return np.where(share == 0, 0, share * self.at(weight, coefficients)).sum(axis=1)

    def variance(self, share: np.ndarray, weight: np.ndarray) -> float:
        """Return the variance that the coefficients give to one such average."""
        scaled = share * self.at(weight) if self.allometric else share
        gradient = np.array(
            [np.nansum(scaled), np.nansum(scaled * (np.log(weight) if self.allometric else weight))]
        )
        return float(gradient @ self.covariance @ gradient)


def fit_fecundity(batches: pd.DataFrame, model: str, resamples: int, rng: np.random.Generator) -> Fecundity:
    """Fit `batches` (fecundity_weight_g, batch_fecundity, count), and refit resamples of the females.

    The allometric curve is a GLM with variance ∝ μ², so it gives the mean with no correction for logarithms.
    """
    weight, eggs, count = (
        batches[c].to_numpy(float) for c in ("fecundity_weight_g", "batch_fecundity", "count")
    )
    n, allometric = int(count.sum()), model == "allometric"
    if n < 3 or np.ptp(weight) < 1e-9:
        raise NotEstimable(
            "fewer than 3 weighed females of differing weights have a batch count: load fish with "
            "batch_fecundity (or oocyte_count and subsample_weight_g), weight_g and gonad_g, or give batch_fecundity"
        )
    fit = QuasiGamma(np.log(weight), eggs) if allometric else Line(weight, eggs)
    best = fit.fit(count[None])[0]
    if not np.isfinite(best).all():
        raise NotEstimable(f"the {model} fecundity model has no fit to the batch counts")
    draws = [fit.fit(drawn, best)[:, :2] for drawn in resample_counted(rng, count, resamples)]
    influence = fit.influence(count, best) / np.sqrt(count)[:, None]
    fitted = np.exp(best[0]) * weight ** best[1] if allometric else best[0] + best[1] * weight
    spread = count @ (eggs - np.average(eggs, weights=count)) ** 2
    return Fecundity(
        allometric,
        best[None, :2],
        np.vstack(draws) if draws else None,
        influence.T @ influence * n / (n - 2),
        n,
        float(1 - count @ (eggs - fitted) ** 2 / spread) if spread else np.nan,
    )
