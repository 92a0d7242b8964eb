"""Parts of a catch to the whole catch of each species in each haul, and to its raised length frequency."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..readers import Batch
from ..records import Records, among, batch
from . import CATCH, HAUL
from .species import is_under_code

# The columns that a format may give its parts, and what stands where it does not.
_PART_COLUMNS = {
    "weight_kg": np.nan,
    "number": np.nan,  # as stated
    "factor": np.nan,  # fish in the part for each fish measured
    "sample_weight_kg": np.nan,
    "sample_number": np.nan,  # as stated; it serves where the part has no lengths
    "hours": np.nan,  # the haul's duration, where the part is reported for one hour
    "hourly": False,
    "caught": False,  # it is part of the catch, even if it has neither a weight nor a number
    "invalid": False,  # it was caught, but nothing that it says can be used
    "repeats_weight": False,  # its weight is that of a category, which another part gives too
    "length_type": "",  # ours, or the format's code for a type that we lack
}
LENGTH_TYPES = ["total", "fork", "standard"]
# Assumed: limits beyond which a sample weight cannot belong with its catch.
_MOST_CATCH_OVER_WHOLE_SAMPLE = 2
_MOST_MEAN_WEIGHT_RATIO = 3
# Assumed: no animal's condition factor, 100 × grams / cm³, is so low. A sardine's is about 1, a pipefish's above 0.01.
_LEAST_CONDITION = 0.002
_UNKNOWN = "so the number caught is unknown"
_LOST = "so the haul's length frequency of this species is left out"
_MICRONS_IN_CM = 10_000


@dataclass(frozen=True)
class Raised:
    """The rows of `catches` and `lengths`, and the parts whose fish are a random sample of their catch."""

    catches: pd.DataFrame
    lengths: pd.DataFrame
    random_parts: pd.Index

    def batches(self, rejected: pd.DataFrame) -> list[Batch]:
        """Return the batches. A rejected catch is stored as unknown, or it would pass for a zero."""
        amounts = ("weight_kg", "number")
        classes = [*CATCH, "length_cm", "class_width_cm", "count", "length_type", "measured"]
        unknown = rejected[CATCH].drop_duplicates().assign(line=0)
        return [
            batch("catches", self.catches, [*CATCH, *amounts], completes=amounts),
            *([batch("catches", unknown, CATCH, implied=True)] if len(unknown) else []),
            batch("lengths", self.lengths, classes, completes=("measured",)),
        ]


def raise_catches(
    parts: Records, classes: pd.DataFrame, fish: pd.DataFrame | None = None, *, numbers_checked: bool = False
) -> Raised:
    """Work out each part's number, and add up the parts of each species in each haul.

    `classes` and `fish` have `part` (an index of `parts`), `length_cm`, `class_width_cm` and `line`. Classes also
    have `measured`, and fish `weight_g`. A class with no length counts among the fish measured, and gives no row.
    With `numbers_checked`, a weight that cannot belong with its numbers is the one at fault, and is stored as unknown.
    """
    rows = parts.frame
    for name, default in _PART_COLUMNS.items():
        rows[name] = rows.get(name, default)
    rows["catch"] = rows.groupby(CATCH, sort=False).ngroup()
    lengths = _lengths_of_parts(classes, fish)
    rows["measured"] = lengths.groupby("part")["measured"].sum().reindex(rows.index).astype(float)
    rows["weighed_kg"] = np.nan if fish is None else fish.groupby("part")["weight_g"].mean() / 1000
    _add_numbers(parts)

    counted = rows["counted"] & ~rows["invalid"]
    parts.tell(
        ~rows["counted"], "biological sample", "with no catch weight or number: not added to the catch"
    )
    lengths = lengths[lengths["part"].isin(rows.index[counted]) & lengths["length_cm"].notna()]
    has_lengths = pd.Series(rows.index.isin(lengths["part"]), rows.index)
    unmeasured = ~(rows["measured"] > 0) & (
        (rows["number"] > 0) | (rows["weight_kg"] > 0) & ~rows["repeats_weight"]
    )
    parts.warn(
        unmeasured & _whole_catch(rows, has_lengths),
        "number",
        "has no usable lengths, so its haul's length frequency lacks these fish",
    )
    alone = rows["counted"].groupby(rows["catch"]).transform("sum") == 1
    random = rows.index[counted & alone].intersection(lengths["part"][lengths["from_fish"]].unique())
    catches, frequencies = _catches(rows), _frequencies(parts, lengths, has_lengths)
    too_light = _too_light(catches, frequencies)
    parts.warn(
        rows["catch"].isin(catches.index[too_light]) & ~rows.duplicated("catch"),
        "weight_kg",
        "is far too little for the number and lengths of the fish caught. Check its unit"
        + ". It is stored as unknown" * numbers_checked,
    )
    catches["weight_kg"] = catches["weight_kg"].mask(too_light & numbers_checked)
    return Raised(catches, frequencies, random)


def rejected_catches(*every: Records) -> pd.DataFrame:
    """Return the catches that have a bad record, and set aside the rest of their records."""
    spoilt = pd.concat([records.frame.loc[records.bad(), CATCH] for records in every]).drop_duplicates()
    for records in every:
        records.set_aside(among(records.frame, spoilt, CATCH))
    return spoilt[spoilt["species"] != ""].reset_index(drop=True)


def round_down(length_cm: pd.Series, width_cm: pd.Series) -> pd.Series:
    """Return the lower bound of each length's class. Whole microns keep 0.29 m from falling below 29 cm."""
    width = (width_cm * _MICRONS_IN_CM).round()
    return (length_cm * _MICRONS_IN_CM).round() // width * width / _MICRONS_IN_CM


def _whole_catch(rows: pd.DataFrame, chosen: pd.Series) -> pd.Series:
    """Widen a choice of parts to every part of the same haul and species."""
    return rows["catch"].isin(rows["catch"][chosen])


def _lengths_of_parts(classes: pd.DataFrame, fish: pd.DataFrame | None) -> pd.DataFrame:
    """Return a part's length classes if it has any, and otherwise its fish."""
    columns = ["part", "length_cm", "class_width_cm"]
    lengths = classes[[*columns, "measured", "line"]].assign(from_fish=False)
    if fish is None:
        return lengths
    own = fish.loc[fish["length_cm"].notna() & ~fish["part"].isin(classes["part"]), [*columns, "line"]]
    tallies = own.groupby(columns, sort=False, as_index=False).agg(
        measured=("line", "size"), line=("line", "min")
    )
    return pd.concat([lengths, tallies.assign(from_fish=True)], ignore_index=True)


def _add_numbers(parts: Records) -> None:
    """Add `whole_number` and `raising`, which are NaN where unknown, and whether the part is `counted`."""
    rows = parts.frame
    stated, weight = rows["number"], rows["weight_kg"]
    measured = rows["measured"].where(rows["measured"] > 0)
    sampled = measured.fillna(rows["sample_number"].where(rows["sample_number"] > 0))
    ratio = weight.where(weight > 0) / rows["sample_weight_kg"].where(rows["sample_weight_kg"] > 0)
    by_factor = stated.isna() & rows["factor"].notna() & (sampled.notna() | (rows["measured"] == 0))
    by_weight = stated.isna() & ~by_factor
    number = stated.mask(by_factor, sampled.fillna(0) * rows["factor"]).mask(by_weight, sampled * ratio)
    rows["counted"] = rows["caught"] | rows["invalid"] | weight.notna() | number.notna()

    only_measured = ((stated == sampled) | (stated == rows["sample_number"])) & (stated > 0)
    only_measured &= ratio > _MOST_CATCH_OVER_WHOLE_SAMPLE
    implied = weight / number / rows["weighed_kg"]
    unlike = by_weight & ((implied > _MOST_MEAN_WEIGHT_RATIO) | (implied < 1 / _MOST_MEAN_WEIGHT_RATIO))
    false_zero = (stated == 0) & ((weight > 0) | measured.notna())
    untimed = rows["hourly"] & rows["hours"].isna()
    no_way = number.isna() & measured.notna() & rows["counted"]
    doubts = [
        (
            only_measured,
            "sample_weight_kg",
            "is a sample weight under half of the catch's, yet the stated number is only that of the fish measured. "
            f"Check the units of both weights. Neither can be trusted to raise it, {_UNKNOWN}",
        ),
        (
            unlike,
            "sample_weight_kg",
            "is a sample weight that makes the mean fish over three times, or under a third of, "
            f"the mean of those that were weighed, {_UNKNOWN}",
        ),
        (false_zero, "number", f"is no fish, though some were weighed or measured, {_UNKNOWN}"),
        (
            no_way,
            "factor",
            f"is no factor, and neither a number nor a sample weight raises the fish measured, {_UNKNOWN}",
        ),
        (untimed, "hours", f"has numbers for an hour but its haul has no duration, {_UNKNOWN}"),
    ]
    for chosen, name, message in doubts:
        parts.warn(chosen & ~rows["invalid"], name if name in parts.origins else "number", message)
        number = number.mask(chosen)
    number = number.mask(rows["invalid"])
    fewer = ~by_factor & ~rows["hourly"] & (number + 0.5 < measured)
    parts.warn(fewer, "number", "gives fewer fish in the catch than were measured. It is applied")
    rows["scale"] = rows["hours"].where(rows["hourly"], 1.0)
    rows["raising"] = rows["factor"].where(by_factor, number / measured).where(number.notna())
    rows["whole_number"] = number * rows["scale"]


def _catches(rows: pd.DataFrame) -> pd.DataFrame:
    """Add up the counted parts. A species that has only biological samples was caught, in an unknown amount."""
    rows = rows[rows["counted"] | ~_whole_catch(rows, rows["counted"])]
    weight = (rows["weight_kg"] * rows["scale"]).mask(rows["repeats_weight"], 0).mask(rows["invalid"])
    catches = rows.groupby("catch")[[*CATCH, "line"]].first()
    for name, values in {"weight_kg": weight, "number": rows["whole_number"]}.items():
        catches[name] = values.groupby(rows["catch"]).sum(skipna=False).round(9)
    return catches


def _frequencies(parts: Records, lengths: pd.DataFrame, has_lengths: pd.Series) -> pd.DataFrame:
    """Raise each part's lengths, and add up the parts in classes that fit them all."""
    rows = parts.frame
    types = _length_types(parts.take(has_lengths))
    # A frequency that lacked one of its parts would pass for complete.
    raising = rows["raising"].mask(_whole_catch(rows, has_lengths & rows["raising"].isna()))
    # Numbers for an hour say how many fish were measured only together with the size of their sample.
    really_measured = (rows["sample_number"] / rows["measured"]).where(rows["hourly"], 1.0)
    part = lengths["part"]
    lengths = lengths.assign(
        catch=part.map(rows["catch"]),
        count=lengths["measured"] * part.map(raising) * part.map(rows["scale"]),
        measured=lengths["measured"] * part.map(really_measured),
    )
    lengths = _in_common_classes(parts, lengths[lengths["catch"].isin(types.index)])
    classes = lengths.groupby(["catch", "length_cm", "class_width_cm"], sort=False)
    summed = (
        classes[["count", "measured"]].sum(skipna=False).round(9).join(classes["line"].min()).reset_index()
    )
    summed["length_type"] = summed["catch"].map(types.where(types.isin(LENGTH_TYPES), "")).astype(str)
    return summed.join(rows.groupby("catch")[CATCH].first(), on="catch")


def _too_light(catches: pd.DataFrame, frequencies: pd.DataFrame) -> pd.Series:
    """Return which catches weigh less than their fish can, allowing a gram for rounding."""
    least_g = frequencies["count"] * frequencies["length_cm"] ** 3 * _LEAST_CONDITION / 100
    return 1000 * catches["weight_kg"] + 1 < least_g.groupby(frequencies["catch"]).sum().reindex(
        catches.index
    )


def _length_types(parts: Records) -> pd.Series:
    """Return each catch's one type of length. A part of no stated type takes that of its catch."""
    rows = parts.frame
    stated = rows["length_type"].mask(rows["length_type"] == "")
    types = stated.groupby(rows["catch"])
    mixed = types.transform("nunique") > 1
    parts.warn(
        mixed & ~rows.duplicated("catch"), "length_type", f"is one of several types of length, {_LOST}"
    )
    foreign = stated.notna() & ~stated.isin(LENGTH_TYPES) & ~mixed
    named = ~is_under_code(rows["species"])
    parts.warn(foreign & named, "length_type", "is neither total nor standard length. No type is stored")
    parts.tell(
        foreign & ~named,
        "part",
        "measured by another type of length, such as the mantle's: no type is stored",
    )
    return types.first().fillna("").drop(rows["catch"][mixed].unique())


def _in_common_classes(parts: Records, lengths: pd.DataFrame) -> pd.DataFrame:
    """Give each catch the narrowest classes that hold each of its own whole, which are nearly always its widest."""
    microns = (lengths["class_width_cm"] * _MICRONS_IN_CM).round().astype(np.int64)
    widths = microns.groupby(lengths["catch"])
    mixed = widths.transform("min") != widths.transform("max")
    if mixed.any():
        microns[mixed] = microns[mixed].groupby(lengths["catch"]).transform(lambda each: np.lcm.reduce(each))
        parts.tell(
            ~parts.frame.loc[lengths["part"][mixed], HAUL].duplicated(),
            "haul",
            "with a species in classes of several widths: added in the widest",
        )
    width = microns / _MICRONS_IN_CM
    bounds = lengths["length_cm"].mask(mixed | lengths["from_fish"], round_down(lengths["length_cm"], width))
    return lengths.assign(length_cm=bounds, class_width_cm=width)
