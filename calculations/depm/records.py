"""The records that P0 is fitted to: a tow's eggs of one age, and the days of spawning that they stand for."""

import numpy as np
import pandas as pd

from .ageing import Key, cohort_day
from .notes import Notes, list_names
from .settings import Settings
from .uncertainty import NotEstimable

# Eggs of one night hatch over some hours, so `recommended` fits only below this share of the hatching age.
_BEFORE_HATCHING = 0.9
_COLUMNS = ["tow", "cohort_day", "stage", "age_days", "eggs", "duration_days"]


def share_unaged(eggs: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Return the rows that can be aged, with `eggs` raised to hold their share of the tow's other eggs."""
    aged, unaged = eggs[eggs["can_age"]], eggs[~eggs["can_age"] & (eggs["eggs"] > 0)]
    if unaged.empty:
        return aged
    notes.warnings.append(
        f"{unaged['eggs'].sum() / eggs['eggs'].sum():.1%} of eggs can't be aged ({_stages(unaged)}), and were "
        "shared in proportion among their tows' other eggs"
    )
    factor = eggs.groupby("tow")["eggs"].sum() / aged.groupby("tow")["eggs"].sum()
    return aged.assign(eggs=aged["eggs"] * aged["tow"].map(factor))


def refuse_if_mostly_unaged(eggs: pd.DataFrame) -> None:
    unaged = eggs[~eggs["can_age"] & (eggs["eggs"] > 0)]
    if 2 * unaged["eggs"].sum() > eggs["eggs"].sum():
        raise NotEstimable(
            f"most eggs can't be aged ({_stages(unaged)}), too many to be shared among the others: "
            "load these stages in egg-ages, or load age_days"
        )


def _stages(eggs: pd.DataFrame) -> str:
    return "stage " + list_names(eggs["stage"].fillna("not recorded").sort_values())


def hatching_hours(tows: pd.DataFrame, eggs: pd.DataFrame, key: Key | None, p: Settings) -> pd.Series:
    """Return each tow's age at hatching, or NaN where it is not known and nothing depends on it."""
    stage = key and (p.hatching_stage or key.oldest(eggs.loc[eggs["eggs"] > 0, "stage"]))
    if p.hatching_age_hours or key is None or stage is None:
        return pd.Series(p.hatching_age_hours, tows.index, dtype=float)
    at_hatching = tows.reset_index().assign(stage=stage)
    by_key = at_hatching["tow"].isin(eggs.loc[eggs["age_days"].isna(), "tow"])
    # The key refuses a tow that needs a hatching age and has none.
    needing = at_hatching[(p.z_per_day is not None) | (by_key & (p.is_recommended or bool(p.hatching_stage)))]
    if (key(needing) <= 0).any():
        raise NotEstimable("hatching_stage has an age of zero: choose the stage at which eggs hatch")
    return pd.Series(key.hours(at_hatching["stage"], tows["temperature_c"].to_numpy(float)), tows.index)


def age_by_key(staged: pd.DataFrame, key: Key) -> pd.DataFrame:
    """Return staged eggs with their daily cohort, and its age."""
    day = cohort_day(key(staged), staged["since_spawning"].to_numpy())
    return staged.assign(cohort_day=day, age_days=(staged["since_spawning"] + 24 * day) / 24)


def cohorts(staged: pd.DataFrame, tows: pd.DataFrame, p: Settings) -> pd.DataFrame:
    """Return a record, of no eggs if need be, for each cohort of each tow in the range of ages."""
    tows = tows.loc[staged["tow"].unique()]
    below = _upper_limit(tows, p.max_age_hours, p)
    if not np.isfinite(below).all():
        below = below.clip(upper=tows["hatching_age_hours"].fillna(24 * staged["age_days"].max() + 1))
    days = pd.DataFrame({"cohort_day": np.arange(int(below.max() // 24) + 1)})
    grid = tows[["since_spawning"]].assign(below=below).reset_index().merge(days, how="cross")
    hours = grid["since_spawning"] + 24 * grid["cohort_day"]
    grid = grid.assign(age_days=hours / 24)[(hours >= p.min_age_hours) & (hours < grid["below"])]
    sums = staged.groupby(["tow", "cohort_day"], as_index=False)[["eggs"]].sum()
    records = grid.merge(sums, how="left", on=["tow", "cohort_day"]).fillna({"eggs": 0.0})
    return records.assign(stage=None, duration_days=1.0)[_COLUMNS]


def given_ages(aged: pd.DataFrame) -> pd.DataFrame:
    """Return a record for each stage that has a duration. Other rows are daily cohorts, summed by tow and age."""
    rows = aged.assign(cohort_day=np.nan, duration_days=aged["stage_duration_days"])[_COLUMNS]
    daily = rows["duration_days"].isna()
    parts = daily & rows.assign(daily=daily).duplicated(["tow", "age_days", "daily"], keep=False)
    if parts.any():
        summed = rows[parts].groupby(["tow", "age_days"], as_index=False)
        whole = summed.agg(eggs=("eggs", "sum"), stage=("stage", lambda stages: " + ".join(stages.dropna())))
        rows = pd.concat([rows[~parts], whole], ignore_index=True)
    return rows


def within_limits(records: pd.DataFrame, tows: pd.DataFrame, p: Settings) -> pd.DataFrame:
    """Return the records of given ages that are fitted. The default of 48 hours is only for staged eggs."""
    oldest = p.max_age_hours if "max_age_hours" in p.model_fields_set else None
    hours = (24 * records["age_days"]).round(6)
    below = records["tow"].map(_upper_limit(tows, oldest, p))
    return records[(hours >= p.min_age_hours) & (hours < below)].fillna({"duration_days": 1.0})


def _upper_limit(tows: pd.DataFrame, max_age_hours: float | None, p: Settings) -> pd.Series:
    limit = pd.Series(max_age_hours or np.inf, tows.index, dtype=float)
    if p.is_recommended:
        limit = limit.clip(upper=(_BEFORE_HATCHING * tows["hatching_age_hours"]).round(6).fillna(np.inf))
    return limit
