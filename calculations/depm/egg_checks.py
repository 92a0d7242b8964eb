"""Warnings for a survey whose eggs break an assumption of the fit. Each names its remedy."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from .clock import clock_offsets, hours_from_solar_time
from .notes import list_names
from .settings import YOUNGEST_WHOLE_COHORT_HOURS, Settings

_FROM_SOLAR_HOURS = 3
# Daily cohorts are whole days apart, to within this many days.
_WHOLE_DAYS = 0.1 + 1e-9


def clock_warnings(tows: pd.DataFrame, p: Settings) -> Iterator[str]:
    """Check the clock of the tows whose eggs are aged by the key."""
    zone = tows["time_zone"].iloc[0]
    ahead, saving = clock_offsets(tows["time"], zone)
    if p.is_recommended:
        ahead = ahead - saving
    elif saving.any():
        yield (
            f"{np.count_nonzero(saving)} positive tow(s) fall in daylight saving, which moves the peak of spawning "
            "with the clock: protocol=recommended reads the peak in standard time"
        )
    if (gap := np.median(hours_from_solar_time(ahead, tows["longitude"].to_numpy()))) > _FROM_SOLAR_HOURS:
        yield (
            f"the survey's time_zone, {zone}, is {gap:.1f} hours from solar time at its tows: correct it, "
            "unless peak_spawning_time is given on that clock"
        )


def missing_durations(given: pd.DataFrame) -> str | None:
    """Say so if records with no duration can't be daily cohorts, because of the ages beside them."""
    rows = given.sort_values(["tow", "age_days"])
    days, daily = rows["duration_days"].fillna(1), rows["duration_days"].isna()
    gap = rows.groupby("tow")["age_days"].diff()
    overlaps = (daily | daily.shift(fill_value=False)) & (gap < (days + days.shift()) / 2 - _WHOLE_DAYS)
    apart = rows[daily].groupby("tow")["age_days"].diff()
    uneven = ((apart - apart.round()).abs() > _WHOLE_DAYS).reindex(rows.index, fill_value=False)
    if not (wrong := overlaps | uneven).any():
        return None
    return (
        f"the ages in tow {list_names(rows.loc[wrong, 'tow'])} are not whole days apart, so they are stages and "
        "not daily cohorts: load the eggs with their stage_duration_days"
    )


def missing_zeros(given: pd.DataFrame) -> Iterator[str]:
    """Warn if no record of given age is zero, and yet some tows skip a day or a stage that others have."""
    if not given["eggs"].all():
        return
    rows = given.sort_values(["tow", "age_days"])
    daily, timed = rows[rows["duration_days"].isna()], rows[rows["duration_days"].notna()]
    skips_a_day = daily.groupby("tow")["age_days"].diff() > 2 - _WHOLE_DAYS
    starts_late = daily.groupby("tow")["age_days"].transform("min") > daily["age_days"].min() + 1.5
    stages = timed.groupby("tow")["stage"].nunique()
    if skipping := [*daily.loc[skips_a_day | starts_late, "tow"], *stages.index[stages < stages.max()]]:
        yield (
            f"tow {list_names(skipping)} lacks an age that others have, and no count is 0: "
            "load a count of 0 for each age that was not found, or P0 is too high"
        )


def age_warnings(records: pd.DataFrame, tows: pd.DataFrame) -> Iterator[str]:
    hours = (24 * records["age_days"]).round(6)
    if young := int((hours < YOUNGEST_WHOLE_COHORT_HOURS).sum()):
        yield (
            f"{young} record(s) are under {YOUNGEST_WHOLE_COHORT_HOURS:g} hours old, when the night's spawning may "
            f"not be over: set min_age_hours={YOUNGEST_WHOLE_COHORT_HOURS:g}"
        )
    hatching = records["tow"].map(tows["hatching_age_hours"])
    if (hatched := hours > hatching.round(6)).any():
        yield (
            f"{hatched.sum()} record(s) are past the age of hatching, and their lack of eggs is taken for "
            f"mortality: set max_age_hours below {hatching[hatched].min():.3g}"
        )


def stratum_warnings(positive_tows: pd.DataFrame, p: Settings) -> Iterator[str]:
    strata = positive_tows["stratum"]
    if not p.is_recommended and strata.nunique(dropna=False) > 1:
        yield (
            "the positive tows differ in stratum, and one curve is fitted to them all: "
            "protocol=recommended fits a P0 to each"
        )
    elif strata.isna().any() and strata.notna().any():
        yield (
            f"positive tow {list_names(strata.index[strata.isna()])} has no stratum, so these tows get a P0 of "
            "their own: load the tows with their stratum"
        )
