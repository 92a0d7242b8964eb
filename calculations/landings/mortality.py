"""Mortality and exploitation: Fairweather and others (2006), equations 5 to 7."""

from typing import Literal

import numpy as np
import pandas as pd

from .sizes import LengthAt, class_lengths, first_reaching

MeanOf = Literal["all", "from_lc"]


def mean_and_lc(
    classes: pd.DataFrame, length_at: LengthAt, lc_share: float, mean_of: MeanOf
) -> tuple[float, float]:
    """Return the catch's mean length, and Lc: the lower bound of the class that brings it to `lc_share`."""
    lower, numbers = classes["length_cm"].to_numpy(float), classes["number"].to_numpy(float)
    lc = first_reaching(lower, numbers, lc_share)
    weights = numbers * (lower >= lc) if mean_of == "from_lc" else numbers
    return float(np.average(class_lengths(classes, length_at), weights=weights)), lc


def total_mortality(k_per_year: float, l_inf_cm: float, mean_cm: float, lc_cm: float) -> float:
    """Return Beverton and Holt's Z (equation 5), or NaN unless the mean lies between Lc and L∞."""
    if not lc_cm + 1e-9 < mean_cm < l_inf_cm:
        return np.nan
    return k_per_year * (l_inf_cm - mean_cm) / (mean_cm - lc_cm)


def survey_biomass(strata: pd.DataFrame) -> tuple[float, str | None]:
    """Return one year's biomass over its strata, or NaN and the reason."""
    if strata["biomass_t"].isna().all():
        return np.nan, "no survey biomass"
    if strata["stratum"].duplicated().any():
        return np.nan, "two surveys cover one stratum"
    if strata["biomass_t"].isna().any():
        return np.nan, "a stratum has no biomass"
    biomass = float(strata["biomass_t"].sum())
    return (biomass, None) if biomass > 0 else (np.nan, "the survey biomass is 0")
