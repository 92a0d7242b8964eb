"""HL records to the number of each species caught at each length in each haul."""

from functools import partial

import numpy as np
import pandas as pd

from ..readers import Batch
from .hauls import KEY
from .records import Records, batch

_CATCH = [*KEY, "species"]
_CATEGORY = [*_CATCH, "SpecCode", "Sex", "CatIdentifier", "DevStage"]
# Assumed: a gap from TotalNo within this share of it, plus a fish for each record, is put down to rounding.
_TOLERANCE = 0.02
_LENGTH_TYPES = {"1": "total", "2": "standard"}
_LOST = "so the haul's length frequency of this species is left out"


def length_batch(records: Records, hauls: pd.DataFrame) -> Batch:
    rows = records.frame.merge(hauls, how="left", on=KEY)
    rows["mm"], rows["width_mm"] = records.lengths_mm()
    rows["measured"], rows["total"] = records.numbers("NoAtLngt"), records.numbers("TotalNo")
    rows["factor"] = records.numbers("SubFactor").where(lambda factor: factor > 0)
    records.flag(rows["measured"] < 0, "NoAtLngt", "is negative. Correct it, or write -9")

    # A length frequency that lacks a rejected line would be wrong, so the rest goes with it.
    refused = _whole_catch(rows, pd.Series(records.bad()))
    records.set_aside(refused)
    rows = _raised(records, rows[_usable(records, rows) & ~refused])
    classes = _summed(records, _of_one_type(records, rows[rows["mm"].notna()]))
    columns = {
        "length_cm": classes["mm"] / 10,
        "class_width_cm": classes["width_mm"] / 10,
        "count": classes["count"].round(9),
        "length_type": classes["LenMeasType"].map(_LENGTH_TYPES),
    }
    return batch("lengths", classes, {name: classes[name] for name in _CATCH} | columns)


def _whole_catch(rows: pd.DataFrame, chosen: pd.Series) -> pd.Series:
    """Widen a choice of rows to every row of the same haul and species."""
    return chosen.groupby([rows[name] for name in _CATCH]).transform("any") if chosen.any() else chosen


def _warn(records: Records, chosen: pd.Series, field: str, message: str) -> None:
    """Warn of a choice among some of the records."""
    records.warn(chosen.reindex(records.frame.index, fill_value=False), field, message)


def _usable(records: Records, rows: pd.DataFrame) -> pd.Series:
    reasons = {
        "of invalid hauls": (rows["HaulVal"] == "I") | (rows["DataType"] == ""),
        "marked invalid (SpecVal 0)": rows["SpecVal"] == "0",
        "with no fish measured": (rows["LngtClass"] == "") | rows["measured"].isna(),
    }
    usable = pd.Series(True, rows.index)
    for reason, chosen in reasons.items():
        records.tell(chosen & usable, "HL record", f"{reason} left out of the length frequencies")
        usable &= ~chosen
    doubtful = usable & rows["SpecVal"].isin(["2", "3"]) & ~rows.duplicated([*_CATCH, "SpecVal"])
    records.warn(doubtful, "SpecVal", "marks a length frequency as partly valid or incomplete. It is kept")
    unmeasured = ~usable & (rows["total"] > 0) & _whole_catch(rows, usable)
    unmeasured &= ~usable.groupby([rows[name] for name in _CATEGORY]).transform("any")
    records.warn(
        unmeasured, "TotalNo", "has no usable lengths, so its haul's length frequency lacks these fish"
    )
    return usable


def _raised(records: Records, rows: pd.DataFrame) -> pd.DataFrame:
    """Add `count`: the number measured × SubFactor, and × HaulDur / 60 where it was given for an hour."""
    warn = partial(_warn, records)
    hourly = rows["DataType"] == "C"
    category = rows.groupby(_CATEGORY).ngroup()
    reported = rows["measured"] * rows["factor"].fillna(1)
    by_category = reported.groupby(category)
    slack = _TOLERANCE * rows["total"] + by_category.transform("size")
    gap = (by_category.transform("sum") - rows["total"]).abs()

    no_factor = rows["factor"].isna() & ~hourly & ~(gap < 0.5)
    no_time = hourly & rows["duration_minutes"].isna()
    warn(no_factor, "SubFactor", f"is no factor, and TotalNo does not show that all were measured, {_LOST}")
    warn(no_time, "HaulNo", f"has numbers for an hour but no HaulDur, {_LOST}")
    kept = ~_whole_catch(rows, no_factor | no_time)

    first = ~category.duplicated() & kept & rows["total"].notna()
    warn(first & (gap > slack), "TotalNo", "is not the sum of its raised numbers at length, which are kept")
    warn(first & (rows["factor"] < 1), "SubFactor", "is below 1, which ICES does not allow. It is applied")
    if first.any():
        agree = int((first & (gap <= slack)).sum())
        records.log.note(
            f"raised numbers agree with TotalNo in {agree:,} of {int(first.sum()):,} catch categories"
        )
    records.tell(hourly & kept, "HL record", "for an hour (DataType C) scaled to the haul's duration")
    return rows.assign(count=reported * (rows["duration_minutes"] / 60).where(hourly, 1))[kept]


def _of_one_type(records: Records, rows: pd.DataFrame) -> pd.DataFrame:
    """Lengths of different types cannot be added. A record of no stated type takes that of its catch."""
    stated = rows["LenMeasType"].mask(rows["LenMeasType"] == "")
    if stated.isna().all():
        return rows
    types, first = stated.groupby([rows[name] for name in _CATCH]), ~rows.duplicated(_CATCH)
    mixed, common = types.transform("nunique") > 1, types.transform("first")
    _warn(records, first & mixed, "LenMeasType", f"is one of several types of length, {_LOST}")
    foreign = stated.notna() & ~stated.isin(list(_LENGTH_TYPES)) & ~mixed
    foreign &= ~rows.duplicated([*_CATCH, "LenMeasType"])
    _warn(records, foreign, "LenMeasType", "is neither total nor standard length. No type is stored")
    return rows.assign(LenMeasType=common)[~mixed]


def _summed(records: Records, rows: pd.DataFrame) -> pd.DataFrame:
    """Add up sexes and categories. Where they differ in class width, all take a width that fits each."""
    widths = rows.groupby(_CATCH)["width_mm"]
    mixed = widths.transform("min") != widths.transform("max")
    if mixed.any():
        common = rows[mixed].groupby(_CATCH)["width_mm"].transform(lambda w: np.lcm.reduce(w.astype(int)))
        rows = rows.copy()
        rows.loc[mixed, "mm"] = rows.loc[mixed, "mm"] // common * common
        rows.loc[mixed, "width_mm"] = common
        records.tell(mixed, "HL record", "put in the widest classes used for their haul and species")
    classes = rows.groupby([*_CATCH, "mm", "width_mm"], sort=False, as_index=False)
    return classes.agg(count=("count", "sum"), LenMeasType=("LenMeasType", "first"), line=("line", "min"))
