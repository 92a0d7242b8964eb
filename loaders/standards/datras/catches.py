"""HL records to the parts and length classes of each haul's catch."""

import numpy as np
import pandas as pd

from ..readers import Batch
from ..records import Records, among
from ..trawls import CATCH, HAUL
from ..trawls.fish import ICES_LENGTH_TYPES
from ..trawls.hauls import positive
from ..trawls.raising import raise_catches, rejected_catches
from .records import read_lengths

_WEIGHED = [*CATCH, "SpecCode", "CatIdentifier"]
_CATEGORY = [*_WEIGHED, "Sex", "DevStage"]
# Assumed: a gap from TotalNo within this share of it, plus a fish for each record, is put down to rounding.
_TOLERANCE = 0.02


def catch_batches(records: Records, hauls: pd.DataFrame) -> list[Batch]:
    records.frame = records.frame.merge(hauls, how="left", on=HAUL)
    _read_fields(records)
    rejected = rejected_catches(records)
    records = records.take(~records.bad())
    empty = records["species"] == ""
    records.skip(empty, "a record of no species, which marks a haul with no catch")
    records = records.take(~empty)

    rows = records.frame
    rows["category"] = rows.groupby(_CATEGORY).ngroup()
    usable = _usable(records)
    _choose_factor_or_total(records.take(usable), rows)
    # A record with no lengths adds nothing to a category that has some.
    spare = ~usable & ~rows["invalid"] & rows["category"].isin(rows["category"][usable])
    records.skip(spare, "a record with no fish measured, in a category that has some")
    alike = [
        rows["category"],
        rows["invalid"],
        *(rows[name].where(usable, "") for name in ("SubFactor", "LenMeasType")),
    ]
    rows["part"] = rows.index.to_series()[~spare].groupby(alike).transform("first")
    parts = records.take(rows["part"] == rows.index)
    # A category's weight is often written on the records of each sex.
    parts.frame["repeats_weight"] = (
        parts.frame.duplicated([*_WEIGHED, "weight_kg"]) & parts["weight_kg"].notna()
    )
    raised = raise_catches(parts, rows[usable].astype({"part": np.int64}), numbers_checked=True)
    return raised.batches(rejected[among(rejected, hauls, HAUL)])


def _read_fields(records: Records) -> None:
    read_lengths(records)
    rows = records.frame
    rows["measured"] = records.amounts("NoAtLngt")
    records.derive("number", records.numbers("TotalNo").where(lambda total: total >= 0), "TotalNo")
    records.derive("factor", positive(records.numbers("SubFactor")), "SubFactor")
    records.derive("sample_number", positive(records.numbers("NoMeas")), "NoMeas")
    for name, field in {"weight_kg": "CatCatchWgt", "sample_weight_kg": "SubWgt"}.items():
        records.derive(name, records.numbers(field).where(lambda grams: grams >= 0) / 1000, field)
    records.derive("length_type", records["LenMeasType"].replace(ICES_LENGTH_TYPES), "LenMeasType")
    records.derive("hours", rows["duration_minutes"] / 60, "HaulNo")
    rows["hourly"], rows["caught"] = rows["DataType"] == "C", True


def _usable(records: Records) -> pd.Series:
    """Add `invalid`, and return which records are length classes."""
    rows = records.frame
    reasons = {
        "of invalid hauls": (rows["HaulVal"] == "I") | (rows["DataType"] == ""),
        "marked invalid (SpecVal 0)": rows["SpecVal"] == "0",
    }
    rows["invalid"] = np.logical_or.reduce(list(reasons.values()))
    reasons["with no fish measured"] = (rows["LngtClass"] == "") | rows["measured"].isna()
    usable = pd.Series(True, rows.index)
    for reason, chosen in reasons.items():
        records.tell(chosen & usable, "HL record", f"{reason} left out of the length frequencies")
        usable &= ~chosen
    doubtful = usable & rows["SpecVal"].isin(["2", "3"]) & ~rows.duplicated([*CATCH, "SpecVal"])
    records.warn(doubtful, "SpecVal", "marks a length frequency as partly valid or incomplete. It is kept")
    return usable


def _choose_factor_or_total(classes: Records, every: pd.DataFrame) -> None:
    """Clear `number` wherever SubFactor raises the lengths, as in ICES's own products.

    TotalNo is then only a check, since some countries write the total of all categories on each.
    """
    rows = classes.frame
    category, total = rows["category"], rows["number"]
    reported = (rows["measured"] * rows["factor"].fillna(1)).groupby(category)
    slack = _TOLERANCE * total + reported.transform("size")
    gap = (reported.transform("sum") - total).abs()
    factor = rows["factor"].mask(rows["factor"].isna() & (rows["hourly"] | (gap < 0.5)), 1)
    # TotalNo can stand in only for a whole category.
    by_total = factor.isna().groupby(category).transform("all") & total.notna()
    first = ~category.duplicated()
    classes.warn(first & by_total, "SubFactor", "is no factor, so the lengths are raised to TotalNo")
    first &= factor.notna() & total.notna()
    classes.warn(
        first & (gap > slack), "TotalNo", "is not the sum of its raised numbers at length, which are kept"
    )
    classes.warn(first & (factor < 1), "SubFactor", "is below 1, which ICES does not allow. It is applied")
    if first.any():
        agree = int((first & (gap <= slack)).sum())
        classes.log.note(
            f"raised numbers agree with TotalNo in {agree:,} of {int(first.sum()):,} catch categories"
        )
    classes.tell(rows["hourly"], "HL record", "for an hour (DataType C) scaled to the haul's duration")
    every.loc[rows.index, "factor"], every.loc[rows.index, "number"] = factor, total.where(by_total)
    # With no lengths, TotalNo is the number, and NoMeas × SubFactor cannot stand in for it.
    every.loc[every.index.difference(rows.index), ["factor", "sample_number"]] = np.nan
