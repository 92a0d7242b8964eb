"""Statistics of a length frequency: Fairweather and others (2006), equations 1 and 2 and Table 2."""

from typing import Literal

import numpy as np
import pandas as pd

from ..lengths import conversion

LengthAt = Literal["midpoint", "lower"]

CUTOFF_STEP_CM = 0.5


def class_lengths(classes: pd.DataFrame, length_at: LengthAt) -> np.ndarray:
    """Return the length that stands for each class."""
    lower = classes["length_cm"].to_numpy(float)
    return lower if length_at == "lower" else lower + classes["class_width_cm"].to_numpy(float) / 2


def first_reaching(lengths: np.ndarray, numbers: np.ndarray, share: float) -> float:
    """Return the first length at which the cumulative number reaches `share` of the total."""
    order = np.argsort(lengths, kind="stable")
    cumulative = np.cumsum(numbers[order])
    return float(lengths[order][np.searchsorted(cumulative, share * cumulative[-1] * (1 - 1e-12))])


def length_statistics(lengths: np.ndarray, numbers: np.ndarray) -> dict[str, float]:
    """Return the number of fish, their mean (equation 1), SD (equation 2) and L95."""
    n = float(numbers.sum())
    if n == 0:
        return {"n": 0.0, "mean_cm": np.nan, "sd_cm": np.nan, "l95_cm": np.nan}
    mean = float(numbers @ lengths / n)
    sd = float(np.sqrt(numbers @ (lengths - mean) ** 2 / n))
    return {"n": n, "mean_cm": mean, "sd_cm": sd, "l95_cm": first_reaching(lengths, numbers, 0.95)}


def length_as(length_cm: float, stated: object, wanted: object, conversions: pd.DataFrame) -> float:
    """Return a length in another type; unchanged if either type is unknown. Raises `MixedLengths`."""
    if not isinstance(stated, str) or not isinstance(wanted, str) or stated == wanted:
        return length_cm
    slope, intercept_cm = conversion(conversions, stated, wanted)
    return intercept_cm + slope * length_cm


def cutoff_class(length_cm: float) -> float:
    """Return a cut-off length, rounded down to its half-centimetre class."""
    return float(np.floor(round(length_cm / CUTOFF_STEP_CM, 9)) * CUTOFF_STEP_CM)


def adult_part(classes: pd.DataFrame, cutoff_cm: float) -> np.ndarray:
    """Return the part of each class that is at or above the cut-off; a class that straddles it is split evenly."""
    lower, width = classes["length_cm"].to_numpy(float), classes["class_width_cm"].to_numpy(float)
    return ((lower + width - cutoff_cm) / width).round(9).clip(0, 1)


def regroup(classes: pd.DataFrame, width_cm: float) -> pd.DataFrame:
    """Spread each class's `count` evenly over the classes of `width_cm` that it overlaps."""
    lower = (classes["length_cm"].to_numpy(float) / width_cm).round(7)
    upper = ((classes["length_cm"] + classes["class_width_cm"]).to_numpy(float) / width_cm).round(7)
    spans = (np.ceil(upper) - np.floor(lower)).astype(int)
    old = np.repeat(np.arange(len(classes)), spans)
    new = np.floor(lower[old]) + np.arange(len(old)) - np.repeat(np.cumsum(spans) - spans, spans)
    overlap = (np.minimum(upper[old], new + 1) - np.maximum(lower[old], new)) / (upper - lower)[old]
    parts = classes.iloc[old].reset_index(drop=True)
    return parts.assign(
        length_cm=(new * width_cm).round(7), class_width_cm=width_cm, count=parts["count"] * overlap
    )
