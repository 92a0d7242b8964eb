"""The time of each tow, counted from the nightly peak of spawning."""

import datetime
import functools
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from .uncertainty import NotEstimable

_HOUR = datetime.timedelta(hours=1)


def clock_offsets(time: pd.Series, zone: str) -> tuple[np.ndarray, np.ndarray]:
    """Return the hours by which the local clock is ahead of UTC, and how many of them are daylight saving."""
    try:
        local = pd.DatetimeIndex(time).tz_convert(zone).to_pydatetime()
    except (KeyError, ValueError):
        raise NotEstimable(f"the survey's time_zone {zone!r} is unknown: correct it") from None
    ahead = [each.utcoffset() / _HOUR for each in local]
    saving = [_saving(each) - _least_saving(each.tzinfo, each.year) for each in local]
    return np.array(ahead), np.array(saving)


def _saving(time: datetime.datetime) -> float:
    return (time.dst() or datetime.timedelta()) / _HOUR


@functools.cache
def _least_saving(zone: ZoneInfo, year: int) -> float:
    """Ireland and Morocco are on record as putting their clocks back from standard time, and not forward."""
    first = datetime.datetime(year, 1, 1, 12, tzinfo=zone)
    return min(0, *(_saving(first + datetime.timedelta(weeks=week)) for week in range(52)))


def hours_since_spawning(
    time: pd.Series, zone: str, peak: datetime.time, standard: bool = False
) -> pd.Series:
    """Return hours since the last peak of spawning, from 0 to below 24, on the local clock or in standard time."""
    ahead, saving = clock_offsets(time, zone)
    utc = time.dt.tz_convert("UTC")
    since_midnight = (utc - utc.dt.normalize()).dt.total_seconds() + 3600 * (ahead - standard * saving)
    return (since_midnight - (3600 * peak.hour + 60 * peak.minute + peak.second)) % 86400 / 3600


def hours_from_solar_time(ahead_of_utc: np.ndarray, longitude: np.ndarray) -> np.ndarray:
    """Return how far a clock is from the sun, from 0 to 12 hours."""
    return np.abs((ahead_of_utc - longitude / 15 + 12) % 24 - 12)
