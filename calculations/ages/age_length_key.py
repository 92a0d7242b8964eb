"""The proportion at each age in each length class, from the fish that were aged.

A class with no aged fish is a gap, which is filled as `fill` says and marked as filled. The intervals come from
resampling whole hauls.
"""

import numpy as np
import pandas as pd

from ...models.results.ages import AgeLengthKey
from ..engine.method import Frames, Group, Method, Results, split_by
from ..engine.source import Source
from ..lengths import MixedLengths, read_conversions, to_one_type
from ..sampled_fish import warn_of_gaps
from .aged_fish import KeyParams, class_width_of, read_aged_fish, warn_of_birthday
from .keys import Key, in_classes, interval

Params = KeyParams


def read(source: Source, p: Params) -> Frames:
    fish = read_aged_fish(source, p.species, p.series)
    warn_of_gaps(source, fish[[*p.key_columns(), "length_type"]], p.length_type)
    if "quarter" in p.by and fish["quarter"].isna().any():
        source.warn("fish whose sample has no date are grouped under a NULL quarter")
    return {"fish": fish, "conversions": read_conversions(source, p.species)}


def _rows(key: Key, width_cm: float, p: Params, group: Group) -> pd.DataFrame:
    """Return a row for each class and age, and one row with no age for each gap that is left unfilled."""
    counts = key.counts
    proportions = key.proportions(counts)
    low, high = interval(proportions, list(key.resampled(p.resamples, group.rng)), key.hauls, 1)
    at, age = np.indices(counts.shape).reshape(2, -1)
    rows = pd.DataFrame(
        {
            "length_cm": (key.steps[at] * width_cm).round(7),
            "age": key.ages["age"].to_numpy(float)[age],
            "aged": counts.ravel(),
            "class_aged": counts.sum(axis=1)[at],
            "proportion": proportions.ravel(),
            "proportion_low": low.ravel(),
            "proportion_high": high.ravel(),
            "is_filled": key.is_gap[at] & (p.fill != "none"),
            "status": "ok",
        }
    )
    donor = "the nearest class" if p.fill == "nearest" else "a multinomial logit"
    rows.loc[rows["is_filled"], "status"] = f"no aged fish: filled from {donor}"
    if p.fill == "none":
        unknown = ["age", "proportion", "proportion_low", "proportion_high"]
        rows.loc[key.is_gap[at], unknown] = np.nan
        rows.loc[key.is_gap[at], "status"] = "no aged fish"
    return rows.drop_duplicates(["length_cm", "age"])


def compute(frames: Frames, p: Params, group: Group) -> Results:
    width_cm = p.class_width_cm or class_width_of(frames["fish"])
    about = {"species": p.species, "class_width_cm": width_cm}
    try:
        fish, length_type = to_one_type(frames["fish"], frames["conversions"], p.length_type, group.warn)
    except MixedLengths as mixed:
        aged = frames["fish"]["count"].sum()
        row = {"length_cm": 0.0, "aged": aged, "class_aged": aged, "is_filled": False, "hauls": 0}
        return {AgeLengthKey: pd.DataFrame([about | row | {"status": str(mixed)}])}
    warn_of_birthday(fish, p.birthday_month, group.warn)
    if frames["fish"]["class_width_cm"].max() > width_cm * (1 + 1e-6):
        group.warn(
            "some fish were measured in wider classes than the key's, and were divided evenly among them"
        )
    key = Key.of(in_classes(fish, "count", width_cm), ["age"], p.plus_age, p.fill, np.array([], int))
    if key.hauls == 1 and p.resamples:
        group.warn("all the aged fish come from one haul, so there is no interval")
    rows = _rows(key, width_cm, p, group)
    is_plus_group = rows["age"] == p.plus_age
    return {
        AgeLengthKey: rows.assign(
            **about, length_type=length_type, hauls=key.hauls, is_plus_group=is_plus_group
        )
    }


METHOD = Method(
    parameters=Params,
    read=read,
    split=lambda frames, p: split_by(frames, p.key_columns()),
    compute=compute,
    writes=[AgeLengthKey],
    show=["series", "stock", "year", "length_cm", "age", "aged", "proportion", "status"],
)
