"""Dates as months counted from year 0, so that calendar and model periods can be compared."""

import numpy as np
import pandas as pd

from ...database.errors import PilchardError
from .data import CannotAssessError, Warn
from .settings import Settings


def model_year(years: pd.Series, month: float, s: Settings) -> pd.Series:
    """Return the model year of a month in each calendar year. It is named for the year in which it starts."""
    return years - int(month < s.year_start_month)


def year_start(year: int, s: Settings) -> int:
    """Return the first month of a model year."""
    return 12 * year + s.year_start_month - 1


def periods(rows: pd.DataFrame, s: Settings, calendar: str) -> pd.DataFrame:
    """Add `start` and `months` to rows that have a year and perhaps a quarter or a calendar month."""
    quarter = rows["quarter"].astype(float)
    month = rows["month"].astype(float) if "month" in rows else quarter * np.nan
    january = 12 * rows["year"].astype(int)
    start = january + 3 * (quarter.fillna(1) - 1) + (s.year_start_month - 1) * (calendar == "model")
    start = start.where(month.isna(), january + month - 1)
    months = np.where(month.notna(), 1, np.where(quarter.notna(), 3, 12))
    return rows.assign(start=start.astype(int), months=months)


def month_name(month: int) -> str:
    """Return a month as messages name it, such as 2005-11."""
    return f"{month // 12}-{month % 12 + 1:02}"


def by_year(given: float | dict[int, float], years: np.ndarray) -> np.ndarray:
    """Return a value for each year: one number for all, or from a table, with straight lines between its years."""
    if not isinstance(given, dict):
        return np.full(len(years), float(given))
    listed = sorted(given)
    return np.interp(years, listed, [given[year] for year in listed])


def stored_by_year(rows: pd.DataFrame, column: str, years: np.ndarray, what: str, warn: Warn) -> np.ndarray:
    """Return a stored yearly value, with its mean standing in for years that have none."""
    if rows.empty:
        raise CannotAssessError(f"too few data: there is no {what}")
    if rows["year"].duplicated().any():
        raise PilchardError(
            f"There is more than one {what} for a year. Store a calculation with one for each year."
        )
    values = rows.dropna(subset="year").set_index("year")[column].reindex(years)
    if values.isna().any() and rows["year"].notna().any():
        warn(f"{values.isna().sum()} years have no {what}, and take the mean of those stored.")
    return values.fillna(rows[column].mean()).to_numpy(dtype=float)
