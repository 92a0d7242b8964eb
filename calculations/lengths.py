"""Length classes, types of length, and weight at length."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..database.errors import PilchardError
from ..models import LengthConversion
from .engine.source import Source
from .stats.logistic import Floats

_ROUND_BY_CHANCE = 5
# The limits of Fulton's condition factor, 100 × grams / cm³. They are our choice, and the same as in loading.
CONDITIONS = (0.05, 10)


class MixedLengths(PilchardError):
    """Lengths of different types, with no stored conversion between them."""


def class_floor(length_cm: ArrayLike, width_cm: float) -> Floats:
    """Return the lower bound of each length's class. 0.29 m, which is 28.999… cm in floating point, is in class 29."""
    return np.round(np.floor(np.round(np.asarray(length_cm, dtype=float) / width_cm, 7)) * width_cm, 7)


def class_lengths(fish: pd.DataFrame, width_cm: float | None = None, at: float = 0.5) -> Floats:
    """Return the length that each fish stands at: the share `at` of the way through its class.

    The class is the fish's own (`class_width_cm`), or one of `width_cm` if that is wider. A fish with neither
    stands at its recorded length. Call this before any conversion, since classes belong to the measured type.
    """
    length_cm, own = fish["length_cm"].to_numpy(float), np.nan_to_num(fish["class_width_cm"].to_numpy(float))
    if width_cm:
        length_cm = np.where(width_cm > own, class_floor(length_cm, width_cm), length_cm)
    width = np.maximum(own, width_cm or 0)
    return np.where(width > 0, np.round(length_cm + at * width, 7), length_cm)


def at_midpoints(fish: pd.DataFrame) -> pd.DataFrame:
    """Return the fish with `length_cm` moved to the midpoint of any `class_width_cm` that they have."""
    return fish.assign(length_cm=class_lengths(fish))


def warn_of_unstated_classes(fish: pd.DataFrame, warn: Callable[[str], None]) -> None:
    """Warn if the lengths that have no `class_width_cm` look like the lower bounds of classes."""
    unstated = fish.loc[fish["class_width_cm"].isna(), "length_cm"].dropna()
    # Among fish that do have classes, a few exact lengths may be round by chance.
    enough = len(unstated) >= (_ROUND_BY_CHANCE if fish["class_width_cm"].notna().any() else 1)
    if enough and (class_floor(unstated, 0.5) == unstated.round(7)).all():
        warn(
            "the weighed fish have no class_width_cm, yet all their lengths are multiples of 0.5 cm: if they were "
            "measured to the class below, weight at length is too high, so load them with their class_width_cm"
        )


def read_conversions(source: Source, species: str) -> pd.DataFrame:
    source.use(LengthConversion, species)
    return source.frame("SELECT from_type, to_type, slope, intercept_cm FROM length_conversions")


def conversion(conversions: pd.DataFrame, from_type: str, to_type: str) -> tuple[float, float]:
    """Return the slope and intercept from one type to another, by a stored line or its inverse."""
    lines = {(row["from_type"], row["to_type"]): row for row in conversions.to_dict("records")}
    if line := lines.get((from_type, to_type)):
        return line["slope"], line["intercept_cm"]
    if line := lines.get((to_type, from_type)):
        return 1 / line["slope"], -line["intercept_cm"] / line["slope"]
    raise MixedLengths(f"no conversion from {from_type} to {to_type} length: load length-conversions")


def to_one_type(
    frame: pd.DataFrame, conversions: pd.DataFrame, wanted: str | None, warn: Callable[[str], None]
) -> tuple[pd.DataFrame, str | None]:
    """Return the frame with `length_cm`, and any `class_width_cm`, in one type of length; and that type.

    With no type wanted, the frame's own is kept, and a mixture goes to the first type in the order total, fork,
    standard, caudal that it holds. Lengths of no stated type are taken as they are. Raises `MixedLengths`.
    """
    present = [t for t in ("total", "fork", "standard", "caudal") if (frame["length_type"] == t).any()]
    target = wanted or next(iter(present), None)
    if present and frame["length_type"].isna().any():
        warn(f"lengths of no stated type were taken as {target} length")
    frame = frame.copy()
    for other in (t for t in present if target and t != target):
        slope, intercept = conversion(conversions, other, str(target))
        rows = frame["length_type"] == other
        frame["length_cm"] = frame["length_cm"].mask(rows, (intercept + slope * frame["length_cm"]).round(7))
        if "class_width_cm" in frame:
            frame["class_width_cm"] = frame["class_width_cm"].mask(rows, slope * frame["class_width_cm"])
        warn(f"{other} lengths were converted to {target} length")
    return frame.assign(length_type=target), target


@dataclass(frozen=True)
class WeightAtLength:
    """Mean weight in grams = a × (length in cm)^b."""

    a: float
    b: float
    n: float
    sd_log: float


def fit_weight_at_length(
    length_cm: ArrayLike, weight_g: ArrayLike, count: ArrayLike = 1
) -> WeightAtLength | None:
    """Least squares on logs, with exp(σ²/2) in `a` so that it predicts the mean. None if the fish are too few."""
    x, y, w = np.broadcast_arrays(np.log(length_cm), np.log(weight_g), np.asarray(count, dtype=float))
    known = np.isfinite(x) & np.isfinite(y)
    x, y, w = x[known], y[known], w[known]
    if len(np.unique(x)) < 3:
        return None
    b, log_a = np.polyfit(x, y, 1, w=np.sqrt(w))
    variance = np.sum(w * (y - log_a - b * x) ** 2) / (w.sum() - 2)
    return WeightAtLength(
        float(np.exp(log_a + variance / 2)), float(b), float(w.sum()), float(np.sqrt(variance))
    )


def impossible_weight(length_cm: ArrayLike, weight_a: float, weight_b: float) -> str | None:
    """Say so if `weight_a` and `weight_b` give a fish of the middle length a weight that no fish could have."""
    lengths = np.asarray(length_cm, dtype=float)
    if not lengths.size:
        return None
    middle_cm = float(np.median(lengths))
    weight_g = weight_a * middle_cm**weight_b
    if CONDITIONS[0] <= 100 * weight_g / middle_cm**3 <= CONDITIONS[1]:
        return None
    return (
        f"weight_a and weight_b give a fish of {middle_cm:.3g} cm a weight of {weight_g:.3g} g, which no fish has: "
        "they must be for grams and centimetres, not for kilograms or millimetres"
    )
