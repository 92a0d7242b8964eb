"""Ages of staged eggs, and their daily cohorts (Ward and others 2017, section 2.2.4)."""

import datetime
from collections.abc import Callable

import numpy as np
import pandas as pd

from ...database.errors import PilchardError
from .notes import list_names
from .settings import AgeFormula
from .uncertainty import NotEstimable

# Gives the age in hours of each row of a frame of survey, tow, stage and temperature_c.
Key = Callable[[pd.DataFrame], np.ndarray]

_NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII", "XIII", "XIV", "XV")


def table_key(table: pd.DataFrame) -> Key:
    """Return a key from a table of stage, temperature_c and age_hours, linear between its temperatures."""
    stages = dict(list(table.sort_values("temperature_c").groupby("stage")))

    def hours(eggs: pd.DataFrame) -> np.ndarray:
        if unknown := sorted(set(eggs["stage"]) - set(stages)):
            raise NotEstimable(f"the egg age key has no stage {list_names(unknown)}: load it in egg-ages")
        ages, temperature = np.full(len(eggs), np.nan), _temperatures(eggs)
        for stage, rows in stages.items():
            here = (eggs["stage"] == stage).to_numpy()
            ages[here] = np.interp(
                temperature[here], rows["temperature_c"], rows["age_hours"], np.nan, np.nan
            )
        _refuse(eggs[np.isnan(ages)], "outside the egg age key: correct it, or load a wider key in egg-ages")
        return ages

    return hours


def formula_key(f: AgeFormula) -> Key:
    """Return a key from a formula. Stages are numbers, Arabic or Roman."""

    def hours(eggs: pd.DataFrame) -> np.ndarray:
        arabic = eggs["stage"].str.upper().replace({name: str(n) for n, name in enumerate(_NUMERALS, 1)})
        stage, t = pd.to_numeric(arabic, errors="coerce").to_numpy(float), _temperatures(eggs)
        if (unnumbered := ~(stage >= 0)).any():
            raise NotEstimable(
                f"egg_age_formula needs numbered stages, not {list_names(eggs['stage'][unnumbered])}"
            )
        with np.errstate(all="ignore"):
            ages = f.a * np.exp(f.b * t + f.c * stage) * stage**f.d * t**f.e
        _refuse(
            eggs[~((ages >= 0) & (ages < 24 * 366))], "one at which egg_age_formula gives no sensible age"
        )
        return ages

    return hours


def _temperatures(eggs: pd.DataFrame) -> np.ndarray:
    if eggs["temperature_c"].isna().any():
        raise NotEstimable("no tow has a temperature to age its eggs by: load temperature_c with the tows")
    return eggs["temperature_c"].to_numpy(float)


def _refuse(eggs: pd.DataFrame, why: str) -> None:
    if len(eggs):
        tows = list_names(
            f"{tow} ({t:g} °C)" for tow, t in zip(eggs["tow"], eggs["temperature_c"], strict=True)
        )
        raise PilchardError(f"In survey {eggs['survey'].iloc[0]}, the temperature of tow {tows} is {why}.")


def fill_temperatures(in_time_order: pd.Series) -> pd.Series:
    """A missing temperature is the mean of the nearest known before and after, or at an end the one."""
    before, after = in_time_order.ffill(), in_time_order.bfill()
    return (before.fillna(after) + after.fillna(before)) / 2


def hours_since_spawning(time: pd.Series, zone: str, peak: datetime.time) -> pd.Series:
    """Return hours on the local clock since the last peak of spawning, from 0 to below 24."""
    try:
        local_time = time.dt.tz_convert(zone).dt.tz_localize(None)
    except (KeyError, ValueError):
        raise NotEstimable(f"the survey's time_zone {zone!r} is unknown: correct it") from None
    since_midnight = (local_time - local_time.dt.normalize()).dt.total_seconds()
    return (since_midnight - (3600 * peak.hour + 60 * peak.minute + peak.second)) % 86400 / 3600


def cohort_day(stage_age_hours: np.ndarray, since_spawning: np.ndarray) -> np.ndarray:
    """Return how many nights before the last one the eggs were spawned."""
    return np.maximum(0, np.round((stage_age_hours - since_spawning) / 24)).astype(int)


def cohort_records(eggs: pd.DataFrame, min_age_hours: float, max_age_hours: float) -> pd.DataFrame:
    """Return a density, zero if need be, for each tow and each of its cohorts in the range of ages."""
    days = pd.DataFrame({"cohort_day": np.arange(int(max_age_hours // 24) + 1)})
    grid = eggs[["tow", "since_spawning"]].drop_duplicates().merge(days, how="cross")
    hours = grid["since_spawning"] + 24 * grid["cohort_day"]
    grid = grid.assign(age_days=hours / 24)[(hours >= min_age_hours) & (hours < max_age_hours)]
    sums = eggs.groupby(["tow", "cohort_day"], as_index=False)[["density_per_m2"]].sum()
    records = grid.merge(sums, how="left", on=["tow", "cohort_day"]).fillna({"density_per_m2": 0.0})
    return records.drop(columns="since_spawning")
