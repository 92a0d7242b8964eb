"""What sampled fish add to annual egg production: an ogive, condition, and the sex ratio at length."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...database.errors import PilchardError
from ..lengths import class_floor, conversion
from ..stats.logistic import Floats
from ..stats.proportions import trend_test
from .egg_production import UncertainOgive


class MissingInput(PilchardError):
    """Why one stock and year has no estimate."""


def choose_ogive(
    fits: pd.DataFrame, conversions: pd.DataFrame, length_type: str | None, calculation: str
) -> UncertainOgive:
    """Return the one ogive among a stock and year's rows of `derived.l50`, in the wanted type of length."""
    if fits.empty:
        raise MissingInput(f"{calculation!r} has no ogive for this stock and year: load its fish")
    if len(fits) > 1:
        raise MissingInput(f"{calculation!r} has several ogives for this stock and year: fit one for each")
    fit = fits.iloc[0]
    if fit["status"] != "ok":
        raise MissingInput(f"{calculation!r} has no ogive ({fit['status']}): load more fish, or pool them")
    slope, intercept = 1.0, 0.0
    if length_type and pd.notna(fit["length_type"]) and fit["length_type"] != length_type:
        slope, intercept = conversion(conversions, fit["length_type"], length_type)
    return UncertainOgive(
        l50_cm=intercept + slope * fit["l50_cm"],
        delta_cm=slope * fit["delta_cm"],
        l50_sd_cm=slope * fit["l50_sd_cm"],
        delta_sd_cm=slope * fit["delta_sd_cm"],
        l50_delta_correlation=fit["l50_delta_correlation"],
    )


def mean_relative_weight(
    females: pd.DataFrame, expected_g: Callable[[Floats], Floats], min_fish: int
) -> tuple[float, int]:
    """Return the mean of observed over expected weight, and its fish, from `n` and `total_g` at each length."""
    n = int(females["n"].sum())
    if n < min_fish:
        raise MissingInput(
            f"{n} weighed females are too few for condition: load fish with a weight_g, in samples with a stratum"
        )
    return float((females["total_g"] / expected_g(females["length_cm"].to_numpy())).sum() / n), n


@dataclass(frozen=True)
class SexRatio:
    """The female fraction in each class, and the test for a trend with length."""

    fraction: Floats
    is_sampled: np.ndarray
    n_sexed: Floats
    trend_per_cm: float
    trend_p_value: float


def sex_ratio_at_length(fish: pd.DataFrame, classes: Floats, fallback: float, min_fish: int) -> SexRatio:
    """From `n` and `females` at each length. A 1 cm class with fewer than `min_fish` gets the fallback."""
    if fish.empty:
        raise MissingInput("no sexed fish: load fish with a sex and a length, in samples with a stratum")
    sampled = fish.groupby(class_floor(fish["length_cm"], 1))[["females", "n"]].sum()
    trend = trend_test(sampled.index.to_numpy(), sampled["females"].to_numpy(), sampled["n"].to_numpy())
    females, n = sampled.reindex(classes, fill_value=0).to_numpy(dtype=float).T
    enough = n >= min_fish
    return SexRatio(np.where(enough, females / np.maximum(n, 1), fallback), enough, n, *trend)
