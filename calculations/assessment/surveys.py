"""Stored survey estimates, lengths and parasite counts, arranged by series, model year and stock."""

import numpy as np
import pandas as pd

from ...database.errors import PilchardError
from . import timeline
from .by_length.grid import Grid
from .catches import Warn
from .data import MILLION, CannotAssessError, Surveys
from .settings import Settings, Survey


def survey_design(estimates: pd.DataFrame, s: Settings) -> list[Survey]:
    """The series to fit. The biomass survey, if there is one, comes first."""
    others = {s.recruit_series, *(survey.series for survey in s.other_surveys)}
    candidates = sorted(set(estimates["series"][estimates["biomass_t"].notna()]) - others)
    if s.biomass_series is None and len(candidates) > 1:
        raise PilchardError(
            f"Several series have biomass ({', '.join(candidates)}). Choose one with biomass_series."
        )
    design = []
    if name := s.biomass_series or next(iter(candidates), None):
        month = s.biomass_month or s.year_start_month
        design.append(Survey(series=name, month=month, bias=s.biomass_bias, bias_sd=s.biomass_bias_sd))
    if name := s.recruit_series:
        bias, sd = s.recruit_bias, s.recruit_bias_sd
        design.append(Survey(series=name, month=s.recruit_month, measure="recruits", bias=bias, bias_sd=sd))
    if not design and not s.other_surveys:
        raise CannotAssessError("too few data: no survey biomass is stored")
    return design + s.other_surveys


def _stock_totals(rows: pd.DataFrame, survey: Survey, s: Settings, warn: Warn) -> pd.DataFrame:
    """One series' estimates summed over strata, whose errors are taken as independent."""
    value = rows["biomass_t"] if survey.measure == "biomass" else rows["number"] / MILLION
    rows = rows.assign(value=value.astype(float))[value.notna()]
    if (twice := rows[rows.duplicated(["year", "stratum"])]).size:
        raise PilchardError(
            f"Series {survey.series} has two estimates for stratum {twice['stratum'].iloc[0]} in "
            f"{twice['year'].iloc[0]}. Exclude one, or give its survey a series of its own."
        )
    rows["variance"] = (rows["cv"].astype(float) * rows["value"]).where(rows["value"] > 0, 0.0) ** 2
    grouped = rows.groupby(["year", "stock"])
    totals = grouped[["value", "variance"]].sum(skipna=False).assign(strata=grouped.size()).reset_index()
    partial = totals["strata"] < totals["stock"].map(rows.groupby("stock")["stratum"].nunique())
    if partial.any():
        listed = ", ".join(f"{stock} {year}" for year, stock in totals[partial][["year", "stock"]].to_numpy())
        warn(
            f"These totals of {survey.series} lack a stratum that other years have, "
            f"and are too low if it held fish: {listed}."
        )
    if zeros := (totals["value"] == 0).sum():
        warn(f"Left out {zeros} estimates of 0 from {survey.series}: a lognormal cannot fit them.")
    totals = totals[totals["value"] > 0]
    cv = totals["variance"] ** 0.5 / totals["value"]
    if unknown := (~(cv > 0)).sum():
        warn(
            f"{unknown} estimates of {survey.series} have no CV, and were given default_cv ({s.default_cv:g})."
        )
    return totals.assign(cv=cv.where(cv > 0, s.default_cv))


def indices(estimates: pd.DataFrame, design: list[Survey], s: Settings, warn: Warn) -> pd.DataFrame:
    """Abundance by series `k`, stock and model year, with the `month` (from year 0) in which it was seen."""
    parts = []
    for k, survey in enumerate(design):
        wanted = timeline.model_year(estimates["year"], survey.month, s).between(
            s.first_year or 0, s.last_year or 9999
        )
        totals = _stock_totals(estimates[wanted & (estimates["series"] == survey.series)], survey, s, warn)
        if totals.empty:
            column = "biomass_t" if survey.measure == "biomass" else "number"
            raise CannotAssessError(
                f"too few data: series {survey.series} has no {column} for these stocks and years"
            )
        month, year = (
            12 * totals["year"] + survey.month - 1,
            timeline.model_year(totals["year"], survey.month, s),
        )
        parts.append(totals.assign(k=k, month=month, calendar_year=totals["year"], year=year))
    return pd.concat(parts, ignore_index=True)


def surveyed_share(index: pd.DataFrame, design: list[Survey], stocks: list[str]) -> dict[int, float]:
    """The first stock's share of the biomass, in each calendar year that has both stocks' estimates."""
    if design[0].measure != "biomass":
        return {}
    table = index[index["k"] == 0].pivot(index="calendar_year", columns="stock", values="value")
    table = table.reindex(columns=stocks).dropna()
    return dict(zip(table.index, table[stocks[0]] / table.sum(axis=1), strict=True))


def _at_length(
    rows: pd.DataFrame,
    column: str,
    month: float,
    years: np.ndarray,
    stocks: list[str],
    grid: Grid,
    s: Settings,
) -> np.ndarray:
    """[y, s, g] sums of a column."""
    year = timeline.model_year(rows["year"].astype(int), month, s) - years[0]
    rows, year = rows[year.between(0, years.size - 1)], year[year.between(0, years.size - 1)]
    table = np.zeros((years.size, len(stocks), grid.groups.size))
    where = (year.to_numpy(), pd.Index(stocks).get_indexer(pd.Index(rows["stock"])))
    np.add.at(table, where, rows[column].to_numpy(dtype=float)[:, None] * grid.shares(rows))
    return table


def _ages_seen(survey: Survey, birth: np.ndarray, s: Settings) -> np.ndarray:
    """[c, a] A recruit survey sees the first cohort at age 0; a biomass survey all fish from its least age."""
    ages = np.arange(s.plus_age + 1)
    if survey.measure == "recruits":
        return np.outer(birth == 0, ages == 0).astype(float)
    return np.outer(np.ones(birth.size), ages >= survey.min_age)


def survey_arrays(
    index: pd.DataFrame,
    lengths: pd.DataFrame,
    parasites: pd.DataFrame,
    design: list[Survey],
    years: np.ndarray,
    stocks: list[str],
    birth: np.ndarray,
    grid: Grid,
    s: Settings,
) -> Surveys:
    """The surveys' design and observations, as arrays."""
    index = index[index["year"].isin(years)]
    where = (
        index["k"].to_numpy(),
        index["year"].to_numpy() - years[0],
        pd.Index(stocks).get_indexer(pd.Index(index["stock"])),
    )
    observed, variance = (
        np.zeros((len(design), years.size, len(stocks))),
        np.ones((len(design), years.size, len(stocks))),
    )
    observed[where], variance[where] = index["value"], np.log1p(index["cv"] ** 2)
    in_tonnes = np.array([survey.measure == "biomass" for survey in design])
    counts = np.array(
        [
            _at_length(lengths[lengths["series"] == v.series], "number", v.month, years, stocks, grid, s)
            for v in design
        ]
    )
    counts *= in_tonnes[:, None, None, None]
    return Surveys(
        time=np.array([s.time_of(survey.month) for survey in design]),
        sees=np.array([_ages_seen(survey, birth, s) for survey in design]),
        in_tonnes=in_tonnes,
        selective=np.array([survey.selective for survey in design]),
        coverage=np.where(in_tonnes[:, None], 1.0, [1.0, s.recruit_coverage][: len(stocks)]),
        index=observed,
        variance=variance,
        composition=s.survey_sample_size * counts / np.maximum(counts.sum(axis=-1, keepdims=True), 1e-300),
        examined=_at_length(parasites, "examined", design[0].month, years, stocks, grid, s),
        infected=_at_length(parasites, "infected", design[0].month, years, stocks, grid, s),
    )
