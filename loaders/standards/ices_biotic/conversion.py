"""The tables of ICES Biotic to the hauls, parts, length classes and fish that all trawl formats share."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ....database.driver import Connection
from ..readers import Batch
from ..records import Records
from ..trawls import CATCH
from ..trawls.fish import (
    ICES_BUILT_IN,
    ICES_LENGTH_TYPES,
    ICES_SCALE,
    ICES_SEXES,
    add_lengths,
    add_stages,
    add_weight,
    ages,
)
from ..trawls.hauls import add_position, positive
from ..trawls.raising import round_down

# LengthCode: centimetres in a class, and units of LengthClass in a centimetre.
_WIDTHS_CM = {"mm": 0.1, "halfcm": 0.5, "cm": 1}
_UNITS_IN_CM = {"mm": 10, "halfcm": 10, "cm": 1}
_GRAMS = {"kg": 1000, "gr": 1}
_CATEGORY = [*CATCH, "SpeciesCode", "SpeciesCategory"]
_TOTALS = ["weight_kg", "number", "factor", "sample_weight_kg", "sample_number"]
# Assumed: repeats of a total that differ by less than this share of it are put down to rounding.
_ROUNDING = 0.001


def read_hauls(cruises: Records, hauls: Records, series: str | None) -> None:
    cruises.require("Survey", "LocalID", fatal=True)
    year = _dates(cruises, "StartDate").str.slice(0, 4)
    cruises.require("StartDate", fatal=True)
    cruises.flag(
        cruises.bad() & year.isna() & (cruises["StartDate"] != ""), "StartDate", "gives no year", fatal=True
    )
    # The CSV form joins the surveys of a cruise with tildes. As in XML, the first names the series.
    code = cruises["Survey"].str.replace(r"\s*~.*", "", regex=True)
    names = cruises.frame[["Country", "Platform", "LocalID"]]
    cruises.frame = cruises.frame.assign(
        survey=(code + " " + year.fillna("")).str.cat(names, sep=" "),
        series=series or code,
        year=year,
        country=cruises["Country"],
        vessel=cruises["Platform"],
    )
    cruises.skip(~cruises.frame.index.isin(hauls["parent"]), "a cruise with no hauls")
    hauls.inherit(cruises, "survey", "series", "year", "country", "vessel")
    hauls.require("Number", "Validity")
    hauls.derive("sample", hauls["Gear"] + ":" + hauls["Number"], "Number")
    add_position(hauls, "StartLatitude", "StartLongitude")
    validity = hauls["Validity"].str.upper()
    hauls.tell(validity != "V", "haul", "not valid (V): stored, and left out of analyses")
    hauls.frame = hauls.frame.assign(
        date=_dates(hauls, "StartTime"),
        duration_minutes=positive(hauls.numbers("Duration")),
        depth_m=positive(hauls.numbers("BottomDepth")),
        gear=hauls["Gear"],
        rectangle=hauls["StatisticalRectangle"],
        validity=validity,
    )


def _dates(records: Records, name: str) -> pd.Series:
    day = records[name].str.replace(r"[T Z].*", "", regex=True)
    dates = pd.to_datetime(day, format="%Y-%m-%d", errors="coerce")
    records.flag(dates.isna() & (records[name] != ""), name, "is not a date such as 2019-10-30. Correct it")
    return dates.dt.strftime("%Y-%m-%d").astype(str)


def _add_lengths(records: Records) -> None:
    value, width = records.amounts("LengthClass"), records.decoded("LengthCode", _WIDTHS_CM)
    records.flag(
        value.notna() & (records["LengthCode"] == ""), "LengthCode", "is missing, so the length has no unit"
    )
    units = records["LengthCode"].str.lower().map(_UNITS_IN_CM).astype(float)
    add_lengths(records, value / units, width, "LengthClass")


def _grams(records: Records, weight: pd.Series) -> pd.Series:
    """Each record has its own unit of weight."""
    records.flag(
        (weight > 0) & (records["WeightUnit"] == ""), "WeightUnit", "is missing, so a weight has no unit"
    )
    return (weight * records.decoded("WeightUnit", _GRAMS).astype(float)).mask(weight == 0, 0)


def read_classes(catches: Records) -> Records:
    """Give each Catch record its part's totals and its `part`. Return the records that are length classes."""
    for name, field in {"weight_kg": "SpeciesCategoryWeight", "sample_weight_kg": "SubsampleWeight"}.items():
        catches.derive(name, _grams(catches, catches.amounts(field)) / 1000, field)
    catches.derive("number", catches.amounts("SpeciesCategoryNumber"), "SpeciesCategoryNumber")
    catches.derive("factor", positive(catches.amounts("SubsamplingFactor")), "SubsamplingFactor")
    catches.derive("sample_number", catches.amounts("SubsampledNumber"), "SubsampledNumber")
    catches.derive("length_type", catches["LengthType"].replace(ICES_LENGTH_TYPES), "LengthType")
    _add_lengths(catches)
    catches.frame["measured"] = catches.amounts("NumberAtLength")

    # The sexes of a category are parts of their own where each has its own totals.
    rows = catches.frame
    category = rows.groupby(_CATEGORY, sort=False).ngroup()
    by_sex = _differ(rows[["weight_kg", "number"]], category).any(axis=1)
    rows["sex"] = rows["SpeciesSex"].where(by_sex, "")
    rows["part"] = rows.index.to_series().groupby([category, rows["sex"]]).transform("first")
    has_length = rows["length_cm"].notna()
    catches.warn(
        has_length & rows["measured"].isna() & ~catches.bad(),
        "LengthClass",
        "has no NumberAtLength, and is left out",
    )
    classes = catches.take((has_length & rows["measured"].notna()) | catches.bad())
    classes.frame["length_cm"] = round_down(classes["length_cm"], classes["class_width_cm"])
    return classes


def _differ(values: pd.DataFrame, groups: pd.Series) -> pd.DataFrame:
    """Return, for each row and column, whether the rows of its group disagree."""
    most, least = values.groupby(groups).transform("max"), values.groupby(groups).transform("min")
    return most - least > _ROUNDING * most


def read_parts(hauls: Records, catches: Records, fish: Records) -> Records:
    """Return one record for each part, whose totals repeat on all its Catch records. Give each fish its `part`."""
    rows, part = catches.frame, catches["part"]
    first = rows.index == part
    totals = rows[_TOTALS].groupby(part).first()
    disputed = _differ(rows[_TOTALS], part)[first]
    for name in _TOTALS:
        catches.warn(
            disputed[name], name, "differs among the records of its category, so it is taken as unknown"
        )
    parts = catches.take(first)
    parts.frame[_TOTALS] = totals.mask(disputed)
    # Sexes that have their own numbers may share their category's weight.
    parts.frame["repeats_weight"] = (
        parts.frame.duplicated([*_CATEGORY, "weight_kg"]) & parts["weight_kg"].notna()
    )
    parts.frame["caught"] = totals[["weight_kg", "number"]].notna().any(axis=1)

    types = rows["length_type"].mask(rows["length_type"] == "").groupby(part)
    catches.flag(
        types.transform("nunique") > 1, "LengthType", "differs among the records of its category. Correct it"
    )
    parts.frame["length_type"] = types.first().fillna("")
    parts.frame["invalid"] = (rows["SpeciesValidity"] == "0").groupby(part).any()
    parts.warn(parts["invalid"], "SpeciesValidity", "marks the record as invalid, so this catch is unknown")
    parts.frame["hourly"] = parts["DataType"].str.upper() == "C"
    parts.derive("hours", parts["parent"].map(hauls["duration_minutes"]) / 60, "DataType")
    parts.warn(
        parts["hourly"], "DataType", "is read as the catch of an hour, and scaled to the haul's duration"
    )
    parts.warn(
        ~parts["DataType"].str.upper().isin(["", "R", "C"]), "DataType", "is read as R, the catch of the haul"
    )
    return _with_fish(parts, fish)


def _with_fish(parts: Records, fish: Records) -> Records:
    """Put each fish in the part of its category and sex. Fish with no Catch record are a biological sample."""
    known = parts.frame[[*_CATEGORY, "sex", "part"]]
    own = fish.frame[_CATEGORY].assign(sex=fish["IndividualSex"])
    part = own.merge(known, how="left", on=[*_CATEGORY, "sex"])["part"]
    part = part.fillna(own.merge(known.drop_duplicates(_CATEGORY), how="left", on=_CATEGORY)["part"])
    part = part.set_axis(fish.frame.index)
    loose = fish.frame[part.isna()]
    fish.warn(
        ~loose.duplicated(_CATEGORY), "SpeciesCode", "has no Catch record of its category. Its fish are kept"
    )
    made_up = -1 - loose.groupby(_CATEGORY, sort=False).ngroup()
    fish.frame["part"] = part.fillna(made_up).astype(np.int64)
    if loose.empty:
        return parts
    samples = loose[[*_CATEGORY, "line"]].groupby(made_up).first()
    flags = dict.fromkeys(("caught", "invalid", "hourly", "repeats_weight"), False)
    return replace(parts, frame=pd.concat([parts.frame, samples.assign(length_type="", **flags)]))


def read_fish(connection: Connection, fish: Records) -> list[Batch]:
    """Return the maturity stages to store."""
    fish.derive("fish", fish["SpeciesCode"] + ":" + fish["SpeciesCategory"] + ":" + fish["FishID"], "FishID")
    _add_lengths(fish)
    add_weight(fish, _grams(fish, fish.numbers("IndividualWeight")), "IndividualWeight")
    fish.frame["sex"] = fish.decoded("IndividualSex", ICES_SEXES)
    fish.frame["age"] = ages(fish, "IndividualAge")
    plus = fish["AgePlusGroup"].str.lower().isin(["+", "y", "yes", "plus"]) & fish["age"].notna()
    fish.warn(plus, "IndividualAge", "is a plus group: the fish may be older")
    scale, stage = fish["MaturityScale"], fish["IndividualMaturity"]
    # One digit could be a stage of any scale. The codes of M6 and SMSF belong to no other.
    built_in = scale.str.upper().isin(ICES_BUILT_IN) | ((scale == "") & ~stage.str.fullmatch(r"[0-9]"))
    scale = ("ICES " + scale.mask(scale == "", "unstated")).mask(built_in, ICES_SCALE)
    return add_stages(connection, fish, scale, stage, "IndividualMaturity")
