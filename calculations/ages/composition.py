"""Numbers at length times a key: the numbers at age, with their mean length, weight and maturity."""

import numpy as np
import pandas as pd

from ..stats.logistic import Floats
from .keys import Key, interval


def _mean(total: Floats, number: Floats) -> Floats:
    return np.divide(total, number, out=np.full(number.shape, np.nan), where=number > 0)


def with_no_age(lengths: pd.DataFrame) -> pd.DataFrame:
    """Return the one row for lengths that cannot be given an age."""
    number = np.array([lengths["number"].sum()])
    grams = np.array([lengths["grams"].sum(skipna=False)])
    return pd.DataFrame(
        {
            "age": np.nan,
            "number": number,
            "mean_length_cm": _mean(np.array([lengths["number"] @ lengths["midpoint_cm"]]), number),
            "mean_weight_g": _mean(grams, number),
            "biomass_t": grams / 1e6,
            "aged": 0.0,
        }
    )


def at_age(lengths: pd.DataFrame, key: Key, resamples: int, rng: np.random.Generator) -> pd.DataFrame:
    """Return a row for each of the key's ages, from lengths that are `in_classes` and have their `grams`.

    Every mean is weighted by the numbers at length, since the aged fish themselves were chosen by length.
    """
    at = lengths["step"].to_numpy() - key.steps[0]
    fish, centimetres, grams = (
        np.bincount(at, values, len(key.steps))
        for values in (lengths["number"], lengths["number"] * lengths["midpoint_cm"], lengths["grams"])
    )
    proportions = key.proportions(key.counts)
    number = fish @ proportions
    low, high = interval(number, [fish @ p for p in key.resampled(resamples, rng)], key.hauls, fish.sum())
    rows = key.ages.assign(
        number=number,
        number_low=low,
        number_high=high,
        mean_length_cm=_mean(centimetres @ proportions, number),
        mean_weight_g=_mean(grams @ proportions, number),
        biomass_t=grams @ proportions / 1e6,
        maturity=_mean(fish @ (proportions * key.maturity()), number).clip(0, 1),
        filled_share=_mean((fish * key.is_gap) @ proportions, number),
        aged=key.counts.sum(axis=0),
    )
    unaged = lengths[key.is_gap[at] & (key.fill == "none")]
    return pd.concat([rows, with_no_age(unaged)], ignore_index=True) if unaged["number"].sum() else rows
