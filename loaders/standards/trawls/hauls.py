"""Hauls to surveys, samples and trawl hauls."""

import numpy as np
import pandas as pd

from ..readers import Batch
from ..records import Records, batch
from . import HAUL

PLACE = ["date", "latitude", "longitude"]
_SURVEY = ["survey", "series", "year", "commercial"]
_DETAILS = "country vessel gear duration_minutes depth_m rectangle validity data_type".split()  # noqa: SIM905
_RECORDED = ("species_recorded", "bycatch_recorded")


def add_position(hauls: Records, latitude_field: str, longitude_field: str) -> None:
    """Add `latitude` and `longitude`. Half a position is none."""
    latitude, longitude = hauls.numbers(latitude_field), hauls.numbers(longitude_field)
    hauls.flag(latitude.abs() > 90, latitude_field, f"is no latitude. Correct it, or {hauls.blank}")
    hauls.flag(longitude.abs() > 180, longitude_field, "is no longitude. Correct it")
    whole = latitude.notna() & longitude.notna()
    hauls.frame["latitude"], hauls.frame["longitude"] = latitude.where(whole), longitude.where(whole)


def positive(values: pd.Series) -> pd.Series:
    """Return the values above zero. Files write 0 for a depth, a duration or a factor that they lack."""
    return values.where(values > 0)


def haul_batches(hauls: pd.DataFrame, samples: pd.DataFrame) -> list[Batch]:
    """Return the rows of the hauls, and of the samples and their surveys. Not every sample need be a haul."""
    details = [name for name in (*_DETAILS, *_RECORDED) if name in hauls]
    batches = [
        batch("surveys", samples, [name for name in _SURVEY if name in samples], implied=True),
        batch("samples", samples, [*HAUL, *PLACE], implied=True),
        batch("trawl-hauls", hauls, [*HAUL, *details], completes=_RECORDED),
    ]
    return [each for each in batches if np.size(each.lines)]
