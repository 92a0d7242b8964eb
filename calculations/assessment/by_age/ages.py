"""The ages of the surveys and of the catch, and the checks that they suit the model's. It does not need JAX."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....database.errors import PilchardError
from ...catch_gaps import NOTABLE_SHARE, list_names
from .. import timeline
from ..data import Frames, Warn
from ..settings import Settings, Survey


@dataclass(frozen=True)
class AgeGroups:
    """The model's ages. It plays the part that `Grid` has in the length structure."""

    groups: np.ndarray

    def shares(self, rows: pd.DataFrame) -> np.ndarray:
        """Return [row, g] 1 for each row's age. Older fish join the plus group."""
        return np.eye(self.groups.size)[np.minimum(rows["age"].to_numpy(dtype=int), self.groups[-1])]

    def share_below(self, length_cm: float) -> np.ndarray:
        """Return zeros: with ages the bycatch is part of the one fishery, and has no selectivity."""
        return np.zeros(self.groups.size)


def _fully_aged(rows: pd.DataFrame, what: str, warn: Warn) -> pd.DataFrame:
    """Leave out each period in which a notable share of the fish has no age: the rest would mislead."""
    periods = [rows[column] for column in ("year", "quarter", "stock") if column in rows]
    numbers = rows["number"].astype(float)
    unaged, everything = (
        x.groupby(periods, dropna=False).transform("sum") for x in (numbers * rows["age"].isna(), numbers)
    )
    if (spoiled := unaged > NOTABLE_SHARE * everything).any():
        years = list_names(sorted(set(rows["year"][spoiled].astype(int))))
        warn(f"Left out ages of {what} in {years}, because some of their fish could not be given an age.")
    return rows[~spoiled & rows["age"].notna()]


def _check_oldest(rows: pd.DataFrame, oldest: int, what: str, warn: Warn) -> None:
    """A plus group that is younger than the model's would be fitted as fish of one age."""
    early = rows["is_plus_group"].eq(True) & (rows["age"] < oldest)
    if early.any():
        age = int(rows["age"][early].min())
        raise PilchardError(
            f"The ages of {what} end in a plus group at {age}, but the model's go on to {oldest}. "
            f"Set plus_age to {max(age, 2)}, or calculate those ages with an older plus group."
        )
    # Calculated ages say which is a plus group, and loaded ones do not.
    loaded = rows[rows["is_plus_group"].isna()]
    if len(loaded) and (age := int(loaded["age"].max())) < oldest:
        warn(
            f"The ages of {what} stop at {age}, and are fitted as if it met no older fish. "
            f"If {age} is a plus group, set plus_age to it."
        )


def _survey_ages(rows: pd.DataFrame, survey: Survey, s: Settings, warn: Warn) -> pd.DataFrame:
    ages, what = survey.ages(s.plus_age), f"series {survey.series}"
    rows = _fully_aged(rows[rows["series"] == survey.series], what, warn)
    _check_oldest(rows, ages[-1], what, warn)
    rows = rows[rows["age"].clip(upper=s.plus_age).isin(ages)]
    if s.time_of(survey.month) < s.birth_time:
        _warn_of_unborn(rows, rows["age"] == 0, what, warn)
        rows = rows[rows["age"] > 0]
    return rows


def _warn_of_unborn(rows: pd.DataFrame, unborn: pd.Series, what: str, warn: Warn) -> None:
    if (share := rows["number"][unborn].sum() / max(rows["number"].sum(), 1e-300)) > NOTABLE_SHARE:
        warn(f"Left out {share:.0%} of the aged fish of {what}: they are of age 0, before birth_month.")


def _catch_ages(rows: pd.DataFrame, s: Settings, warn: Warn) -> pd.DataFrame:
    rows = _fully_aged(rows, "the catch", warn)
    _check_oldest(rows, s.plus_age, "the catch", warn)
    dated = timeline.periods(rows, s, s.catch_calendar)
    month = (dated["start"] - timeline.year_start(0, s)) % 12
    last_pulse = ((month + dated["months"] - 1) // 3 + 0.5) / 4
    unborn = (rows["age"] == 0) & (last_pulse < s.birth_time)
    _warn_of_unborn(rows, unborn, "the catch", warn)
    return rows[~unborn & (rows["number"] > 0)]


def age_rows(f: Frames, design: list[Survey], s: Settings, warn: Warn) -> Frames:
    """Return the rows of the ages that each survey counts, and those of the catch."""
    for survey in design:
        if survey.ages(s.plus_age)[-1] == 0 and s.time_of(survey.month) < s.birth_time:
            raise PilchardError(
                f"Series {survey.series} counts age 0 in month {survey.month:g}, before those fish enter. "
                "Change its month, or birth_month."
            )
    surveyed = [_survey_ages(f["survey_ages"], survey, s, warn) for survey in design]
    return {
        "survey_ages": pd.concat(surveyed, ignore_index=True),
        "catch_ages": _catch_ages(f["catch_ages"], s, warn),
    }


def summed_ages(estimates: pd.DataFrame, ages: pd.DataFrame, design: list[Survey]) -> pd.DataFrame:
    """Return the estimates, with the sums of its ages for each series that has no estimate of its own."""
    parts = [estimates]
    for survey in design:
        column = "biomass_t" if survey.in_tonnes else "number"
        if (
            survey.measure != "spawners"
            and estimates[column][estimates["series"] == survey.series].isna().all()
        ):
            rows = ages[(ages["series"] == survey.series)]
            values = rows[column].astype(float).where(rows["number"] > 0, 0.0)
            keys = [rows[key] for key in ("series", "year", "stratum", "stock")]
            parts.append(values.groupby(keys, dropna=False).sum(skipna=False).reset_index())
    return pd.concat([part for part in parts if len(part)] or [estimates], ignore_index=True).reindex(
        columns=estimates.columns
    )
