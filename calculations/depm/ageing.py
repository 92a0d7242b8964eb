"""Ages of staged eggs, and their daily cohorts (Ward and others 2017, section 2.2.4)."""

from abc import ABC, abstractmethod

import numpy as np
import pandas as pd

from ...database.errors import PilchardError
from .clock import hours_since_spawning as hours_since_spawning
from .notes import list_names
from .settings import AgeFormula
from .uncertainty import NotEstimable

_NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII", "XIII", "XIV", "XV")


class Key(ABC):
    """The age of an egg, from its stage and the water's temperature."""

    # Completes "the temperature of tow 7 is …".
    _NO_AGE: str

    def __call__(self, eggs: pd.DataFrame) -> np.ndarray:
        """Return the age in hours of each row of survey, tow, stage and temperature_c, or refuse."""
        if not (known := self.knows(eggs["stage"])).all():
            raise NotEstimable(self._no_stage(list_names(eggs["stage"][~known])))
        ages = self.hours(eggs["stage"], _temperatures(eggs))
        _refuse(eggs[np.isnan(ages)], self._NO_AGE)
        return ages

    @abstractmethod
    def hours(self, stage: pd.Series, temperature_c: np.ndarray) -> np.ndarray:
        """Return the ages in hours, and NaN where the key has none."""

    @abstractmethod
    def knows(self, stage: pd.Series) -> pd.Series: ...

    @abstractmethod
    def oldest(self, found: pd.Series) -> str | None:
        """Return the last stage before hatching, given the stages found in a survey."""

    @abstractmethod
    def _no_stage(self, names: str) -> str: ...


class _TableKey(Key):
    _NO_AGE = "outside the egg age key: correct it, or load a wider key in egg-ages"

    def __init__(self, table: pd.DataFrame) -> None:
        self._stages = {
            str(stage): (rows["temperature_c"].to_numpy(float), rows["age_hours"].to_numpy(float))
            for stage, rows in table.sort_values("temperature_c").groupby("stage")
        }
        self._usual_c = float(table["temperature_c"].median())

    def hours(self, stage: pd.Series, temperature_c: np.ndarray) -> np.ndarray:
        ages, stages = np.full(len(stage), np.nan), stage.to_numpy(object)
        for name, (temperatures, hours) in self._stages.items():
            here = stages == name
            ages[here] = np.interp(temperature_c[here], temperatures, hours, np.nan, np.nan)
        return ages

    def knows(self, stage: pd.Series) -> pd.Series:
        return stage.isin(list(self._stages))

    def oldest(self, found: pd.Series) -> str | None:
        return max(self._stages, key=lambda name: float(np.interp(self._usual_c, *self._stages[name])))

    def _no_stage(self, names: str) -> str:
        return f"the egg age key has no stage {names}: load it in egg-ages"


class _FormulaKey(Key):
    _NO_AGE = "one at which egg_age_formula gives no sensible age"

    def __init__(self, formula: AgeFormula) -> None:
        self._formula = formula

    def hours(self, stage: pd.Series, temperature_c: np.ndarray) -> np.ndarray:
        f, number, t = self._formula, self._numbers(stage), temperature_c
        with np.errstate(all="ignore"):
            ages = f.a * np.exp(f.b * t + f.c * number) * number**f.d * t**f.e
        return np.where((ages >= 0) & (ages < 24 * 366), ages, np.nan)

    def knows(self, stage: pd.Series) -> pd.Series:
        return pd.Series(self._numbers(stage) >= 0, stage.index)

    def oldest(self, found: pd.Series) -> str | None:
        found = found[self.knows(found)]
        return found.iloc[int(self._numbers(found).argmax())] if len(found) else None

    def _no_stage(self, names: str) -> str:
        return f"egg_age_formula needs numbered stages, not {names}"

    @staticmethod
    def _numbers(stage: pd.Series) -> np.ndarray:
        numerals = {name: str(n) for n, name in enumerate(_NUMERALS, 1)}
        arabic = stage.astype("string").str.upper().replace(numerals)
        return pd.to_numeric(arabic, errors="coerce").to_numpy(float, na_value=np.nan)


def table_key(table: pd.DataFrame) -> Key:
    """Return a key from a table of stage, temperature_c and age_hours, linear between its temperatures."""
    return _TableKey(table)


def formula_key(f: AgeFormula) -> Key:
    """Return a key from a formula. Stages are numbers, Arabic or Roman."""
    return _FormulaKey(f)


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


def cohort_day(stage_age_hours: np.ndarray, since_spawning: np.ndarray) -> np.ndarray:
    """Return how many nights before the last one the eggs were spawned. The coming night's are −1."""
    return np.round((stage_age_hours - since_spawning) / 24).astype(int)


def cohort_records(eggs: pd.DataFrame, min_age_hours: float, max_age_hours: float) -> pd.DataFrame:
    """Return a density, zero if need be, for each tow and each of its cohorts in the range of ages."""
    days = pd.DataFrame({"cohort_day": np.arange(int(max_age_hours // 24) + 1)})
    grid = eggs[["tow", "since_spawning"]].drop_duplicates().merge(days, how="cross")
    hours = grid["since_spawning"] + 24 * grid["cohort_day"]
    grid = grid.assign(age_days=hours / 24)[(hours >= min_age_hours) & (hours < max_age_hours)]
    sums = eggs.groupby(["tow", "cohort_day"], as_index=False)[["density_per_m2"]].sum()
    records = grid.merge(sums, how="left", on=["tow", "cohort_day"]).fillna({"density_per_m2": 0.0})
    return records.drop(columns="since_spawning")
