"""Weight, maturity and natural mortality at age, for each month of the model. It does not need JAX."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....database.errors import PilchardError
from ...catch_gaps import list_names
from .. import timeline
from ..data import MID_QUARTERS, AgeBiology, CannotAssessError, Surveys, Warn
from ..settings import Settings, Survey


def _month_of(time: float | np.ndarray) -> np.ndarray:
    """Return the month of the model year, from 0, that holds a time of year."""
    return np.floor(12 * np.asarray(time) + 1e-9).astype(int)


@dataclass(frozen=True)
class _Table:
    """The stored rows, and the [y, month] year and quarter by which each month of the model finds its own."""

    rows: pd.DataFrame
    year: np.ndarray
    quarter: np.ndarray
    stocks: list[str]
    ages: int

    def given(self, column: str) -> np.ndarray:
        """Return [y, month, s, a] the value of the most specific row, or NaN. A stock's own rows come first."""
        rows = self.rows[self.rows[column].notna() & (self.rows["age"] < self.ages)]
        specific = 4 * rows["stock"].notna() + 2 * rows["year"].notna() + rows["quarter"].notna()
        values = np.full((*self.year.shape, len(self.stocks), self.ages), np.nan)
        for row in rows.iloc[np.argsort(specific.to_numpy(), kind="stable")].to_dict("records"):
            when = (pd.isna(row["year"]) | (self.year == row["year"])) & (
                pd.isna(row["quarter"]) | (self.quarter == row["quarter"])
            )
            for n, stock in enumerate(self.stocks):
                if pd.isna(row["stock"]) or row["stock"] == stock:
                    values[when, n, int(row["age"])] = row[column]
        return values

    def filled(self, values: np.ndarray, needed: np.ndarray, column: str, warn: Warn) -> np.ndarray:
        """Fill a gap with that month's mean over the years, or else with the mean of all months, and say so."""
        needed = np.broadcast_to(needed, values.shape)
        gaps = np.isnan(values) & needed
        for axes in (0,), (0, 1):
            known = np.isfinite(values).sum(axis=axes, keepdims=True)
            mean = np.nansum(values, axis=axes, keepdims=True) / np.where(known, known, np.nan)
            values = np.where(np.isnan(values), mean, values)
        for *_, stock, age in np.argwhere(np.isnan(values) & needed):
            raise CannotAssessError(
                f"too few data: stock {self.stocks[stock]} has no {column} at age {age}; "
                "load it with biology-at-age, or lower plus_age"
            )
        if gaps.any():
            ages = list_names(np.flatnonzero(gaps.any(axis=(0, 1, 2))))
            years = list_names(np.unique(self.year[gaps.any(axis=(2, 3))]))
            warn(
                f"Some of the {column} is missing or 0 at age {ages} in {years}, and takes the mean of that age."
            )
        return np.nan_to_num(values)


def _without_false_zeros(rows: pd.DataFrame) -> pd.DataFrame:
    """Tables of weights hold 0 where no fish of an age was sampled. Beside real weights, that is a gap."""
    weights = rows[["weight_g", "catch_weight_g"]].astype(float)
    is_gap = (weights == 0) & (weights.groupby(rows["age"].to_numpy()).transform("max") > 0)
    return rows.assign(
        **{column: weights[column].mask(is_gap[column]) for column in ("weight_g", "catch_weight_g")}
    )


def _table(rows: pd.DataFrame, years: np.ndarray, stocks: list[str], s: Settings) -> _Table:
    rows = _without_false_zeros(rows.reset_index(drop=True))
    months = (
        12 * years[:, None] + np.arange(12) + timeline.year_start(0, s) * (s.catch_calendar == "calendar")
    )
    named = sorted(rows["stock"].dropna().unique())
    if s.single_stock and len(named) == 1:
        rows = rows.assign(stock=rows["stock"].where(rows["stock"].isna(), stocks[0]))
    elif s.single_stock and named and rows["weight_g"][rows["stock"].isna()].isna().all():
        raise PilchardError(
            f"The biology at age differs between {' and '.join(named)}, which single_stock pools. "
            "Load biology-at-age with no stock for the pooled fish."
        )
    return _Table(rows, months // 12, months % 12 // 3 + 1, stocks, s.plus_age + 1)


def survival(mortality: np.ndarray, times: np.ndarray, birth: float) -> np.ndarray:
    """Return [t, y, s, a] survival to each time of year, given [y, month, s, a] yearly rates. The unborn have 0."""
    born = np.where(np.arange(mortality.shape[-1]) == 0, birth, 0.0)
    start = np.arange(12)[:, None] / 12
    exposed = np.minimum(times[:, None, None], start + 1 / 12) - np.maximum(start, born)
    deaths = np.einsum("tma,ymsa->tysa", np.maximum(exposed, 0), mortality)
    return np.exp(-deaths) * (times[:, None] >= born - 1e-9)[:, None, None]


def _needed(times: np.ndarray, ages: np.ndarray, years: np.ndarray) -> np.ndarray:
    """Return [y, month, s, a] where a value is used, given some times, their [t, a] ages and [t, y, s] years."""
    months = np.eye(12)[_month_of(times)]
    return np.einsum("tm,ta,tys->ymsa", months, ages.astype(float), years.astype(float)) > 0


def uses_default_mortality(rows: pd.DataFrame, s: Settings) -> bool:
    """Return whether some age has no stored natural mortality, and so takes the parameter's."""
    return not set(range(s.plus_age + 1)) <= set(rows["age"][rows["natural_mortality"].notna()])


def _mortality(table: _Table, s: Settings, warn: Warn) -> np.ndarray:
    given = table.given("natural_mortality")
    alive = (np.arange(12)[:, None] + 1 > 12 * s.birth_time) | (np.arange(table.ages) > 0)
    gaps = np.isnan(given) & alive[:, None]
    if gaps.any() and np.isfinite(given).any() and "natural_mortality" not in s.model_fields_set:
        ages = list_names(np.flatnonzero(gaps.any(axis=(0, 1, 2))))
        warn(
            f"Some years or quarters have no natural mortality at age {ages}, and take the parameter's default."
        )
    mortality = np.where(np.isnan(given), s.mortality_at_age, given)
    if not mortality[0, :, :, -1].sum(axis=0).all():
        raise PilchardError(
            "The natural mortality of the plus group is 0 in the first year. It must be above 0."
        )
    return mortality


def known_biology(
    rows: pd.DataFrame,
    years: np.ndarray,
    stocks: list[str],
    design: list[Survey],
    surveys: Surveys,
    tonnes: np.ndarray,
    transport: np.ndarray,
    s: Settings,
    warn: Warn,
) -> AgeBiology:
    """Return the biology on each date that the model needs. `tonnes` is the [y, q, s] catch."""
    table, sees = _table(rows, years, stocks, s), surveys.sees[:, 0]
    adults, always = np.arange(table.ages)[None] > 0, np.ones((1, years.size, len(stocks)))
    spawners = np.array([survey.measure == "spawners" for survey in design])
    seen = (surveys.index > 0) | surveys.composition.any(axis=-1)
    at_spawning = _needed(np.array([s.spawning_time]), adults, always)
    weighed = _needed(np.zeros(1), adults, always) | at_spawning
    weighed |= _needed(surveys.time, sees * surveys.in_tonnes[:, None], seen)
    fished = _needed(MID_QUARTERS, adults | (s.birth_time <= MID_QUARTERS)[:, None], tonnes.swapaxes(0, 1))

    stock_weight, catch_weight = table.given("weight_g"), table.given("catch_weight_g")
    weight = table.filled(stock_weight, weighed, "weight_g", warn)
    catch_weight = np.where(np.isnan(catch_weight), stock_weight, catch_weight)
    catch_weight = table.filled(catch_weight, fished, "catch_weight_g", warn)
    staged = at_spawning | _needed(surveys.time, sees * spawners[:, None], seen)
    maturity = table.filled(table.given("maturity"), staged, "maturity", warn) * adults
    if (weightless := ((weight == 0) & weighed | (catch_weight == 0) & fished)).any():
        ages = list_names(np.flatnonzero(weightless.any(axis=(0, 1, 2))))
        warn(f"Some weights at age {ages} are 0, so those fish add nothing to the biomass or the catch.")
    spawning, surveyed = _month_of(s.spawning_time), _month_of(surveys.time)
    for year, stock in np.argwhere((weight * maturity)[:, spawning].sum(axis=-1) == 0):
        raise CannotAssessError(
            f"too few data: no age of stock {stocks[stock]} has a weight and a maturity above 0 in {years[year]}"
        )

    mortality = _mortality(table, s, warn)
    to_spawning, to_year_end = survival(mortality, np.array([s.spawning_time, 1.0]), s.birth_time)
    sampled = np.where(spawners[:, None, None, None], maturity[:, surveyed].swapaxes(0, 1), 1.0)
    unit = np.where(surveys.in_tonnes[:, None, None, None], weight[:, surveyed].swapaxes(0, 1), 1.0)
    return AgeBiology(
        weight=weight[:, 0],
        spawning_weight=weight[:, spawning],
        maturity=maturity[:, spawning],
        catch_weight=catch_weight[:, _month_of(MID_QUARTERS)],
        per_fish=unit * sampled,
        sampled=sampled,
        to_mid_quarter=survival(mortality, MID_QUARTERS, s.birth_time).swapaxes(0, 1),
        to_spawning=to_spawning,
        to_survey=survival(mortality, surveys.time, s.birth_time),
        to_year_end=to_year_end,
        spawning_time=np.float64(s.spawning_time),
        curve_of_quarter=np.arange(4) * s.selectivity_by_quarter,
        transport=transport,
        inflection_in_tonnes=np.bool_(bool(s.inflection_t)),
    )
