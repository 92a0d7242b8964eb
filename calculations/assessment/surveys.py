"""Stored survey estimates, lengths, ages and parasite counts, arranged by series, model year and stock."""

import numpy as np
import pandas as pd

from ...database.errors import PilchardError
from ..catch_gaps import USUAL_SHARE, list_names
from . import timeline
from .by_age.ages import AgeGroups
from .by_length.grid import Grid
from .data import MILLION, CannotAssessError, Surveys, Warn
from .settings import Settings, Survey

_BIOMASS_SETTINGS = {"biomass_month", "biomass_bias", "biomass_bias_sd"}


def survey_design(estimates: pd.DataFrame, s: Settings) -> list[Survey]:
    """Return the series to fit. The biomass survey, if there is one, comes first."""
    others = {s.recruit_series, *(survey.series for survey in s.other_surveys)}
    candidates = sorted(set(estimates["series"][estimates["biomass_t"].notna()]) - others)
    if s.structure == "age" and s.other_surveys and not _BIOMASS_SETTINGS & s.model_fields_set:
        # The user has listed the surveys, and another would get a date and a bias that nobody chose.
        candidates = []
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


def with_spawners(
    estimates: pd.DataFrame, spawners: pd.DataFrame, design: list[Survey], stocks: list[str]
) -> pd.DataFrame:
    """Add DEPM estimates to the series of spawners.

    In any year a calculated estimate comes first, then `survey-biomass`, and then `depm-estimates`.
    """
    for survey in (survey for survey in design if survey.measure == "spawners"):
        rows = spawners[(spawners["series"] == survey.series) & spawners["biomass_t"].notna()]
        if rows.empty:
            continue
        if (len(stocks) > 1 and survey.stock is None) or survey.stock not in (None, *stocks):
            raise PilchardError(
                f"The DEPM estimates of series {survey.series} name no stock. In other_surveys, give that "
                f"series a stock: {' or '.join(stocks)}."
            )
        calculated = rows["is_calculated"].astype(bool)
        own = (estimates["series"] == survey.series) & estimates["biomass_t"].notna()
        own &= estimates["stock"] == (stock := survey.stock or stocks[0])
        published = ~calculated & ~rows["year"].isin([*rows["year"][calculated], *estimates["year"][own]])
        kept = estimates[~(own & estimates["year"].isin(rows["year"][calculated]))]
        added = rows[calculated | published].assign(stock=stock).reindex(columns=estimates.columns)
        estimates = pd.concat([part for part in (kept, added) if len(part)], ignore_index=True)
    return estimates


def lacking_strata(rows: pd.DataFrame, column: str) -> pd.DataFrame:
    """Return the `year`, `stock` and `strata` of one series' surveys that lack strata which matter.

    Strata matter if, in the years that have them, they hold a fair share of their stock's total.
    """
    found = []
    for stock, own in rows.dropna(subset=["stratum", column]).groupby("stock"):
        table = own.astype({column: float}).pivot_table(column, "year", "stratum", aggfunc="sum")
        usual = table.div(table.sum(axis="columns"), axis="index").mean()
        for year, absent in table.isna().iterrows():
            if usual[absent].sum() >= USUAL_SHARE:
                found.append((int(str(year)), stock, list_names(table.columns[absent])))
    return pd.DataFrame(found, columns=["year", "stock", "strata"])


def whole_surveys(
    estimates: pd.DataFrame, ages: pd.DataFrame, design: list[Survey], s: Settings, warn: Warn
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """Return the estimates and the ages to fit, and the model `year`, `stock` and `gap` of each partial survey."""
    leave_out = (s.partial_surveys or ("leave-out" if s.structure == "age" else "fit")) == "leave-out"
    kept, gaps = {"totals": estimates, "ages": ages}, []
    for survey in design:
        for what, column in ("totals", "biomass_t" if survey.in_tonnes else "number"), ("ages", "number"):
            rows = kept[what]
            own = (rows["series"] == survey.series) & _in_years(rows, survey, s)
            if (lacking := lacking_strata(rows[own], column)).empty:
                continue
            listed = ", ".join(f"{stock} {year}" for year, stock, _ in lacking.to_numpy())
            if leave_out:
                where = pd.MultiIndex.from_frame(rows[["year", "stock"]])
                kept[what] = rows[~(own & where.isin(pd.MultiIndex.from_frame(lacking[["year", "stock"]])))]
                warn(
                    f"Left out these {what} of {survey.series}, which lack a stratum that other years have: "
                    f"{listed}. If it held no fish, load a 0 for it."
                )
            else:
                warn(
                    f"These {what} of {survey.series} lack a stratum that other years have, "
                    f"and are too low if it held fish: {listed}."
                )
            fate = "left out" if leave_out else "fitted as if it held no fish"
            years = timeline.model_year(lacking["year"], survey.month, s)
            gaps += [
                (year, stock, f"partial survey: {survey.series} lacks stratum {strata}, and was {fate}")
                for year, stock, strata in zip(years, lacking["stock"], lacking["strata"], strict=True)
            ]
    return kept["totals"], kept["ages"], pd.DataFrame(gaps, columns=["year", "stock", "gap"])


def refuse_repeats(rows: pd.DataFrame, keys: list[str], what: str) -> None:
    """Refuse two surveys of one series, year and stratum, which would be added up."""
    for row in rows[rows.duplicated(["series", "year", "stratum", *keys])].to_dict("records"):
        place = f"stock {row['stock']}" if pd.isna(row["stratum"]) else f"stratum {row['stratum']}"
        raise PilchardError(
            f"Series {row['series']} has two {what} for {place} in {row['year']}. "
            "Exclude one, or give its survey a series of its own."
        )


def _in_years(rows: pd.DataFrame, survey: Survey, s: Settings) -> pd.Series:
    return timeline.model_year(rows["year"], survey.month, s).between(s.first_year or 0, s.last_year or 9999)


def _stock_totals(rows: pd.DataFrame, survey: Survey, s: Settings, warn: Warn) -> pd.DataFrame:
    """Return one series' estimates summed over strata, whose errors are taken as independent."""
    value = rows["biomass_t"] if survey.in_tonnes else rows["number"] / MILLION
    rows = rows.assign(value=value.astype(float))[value.notna()]
    refuse_repeats(rows, ["stock"], "estimates")
    rows["variance"] = (rows["cv"].astype(float) * rows["value"]).where(rows["value"] > 0, 0.0) ** 2
    totals = rows.groupby(["year", "stock"])[["value", "variance"]].sum(skipna=False).reset_index()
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
    """Return abundance by series `k`, stock and model year, with the `month` (from year 0) in which it was seen."""
    parts = []
    for k, survey in enumerate(design):
        own = _in_years(estimates, survey, s) & (estimates["series"] == survey.series)
        if (totals := _stock_totals(estimates[own], survey, s, warn)).empty:
            column = "biomass_t" if survey.in_tonnes else "number"
            raise CannotAssessError(
                f"too few data: series {survey.series} has no {column} for these stocks and years"
            )
        calendar_year = totals["year"].astype(int)
        month, year = (
            12 * calendar_year + survey.month - 1,
            timeline.model_year(calendar_year, survey.month, s),
        )
        parts.append(totals.assign(k=k, month=month, calendar_year=calendar_year, year=year))
    return pd.concat(parts, ignore_index=True)


def surveyed_share(index: pd.DataFrame, design: list[Survey], stocks: list[str]) -> dict[int, float]:
    """The first stock's share of the biomass, in each calendar year that has both stocks' estimates."""
    if design[0].measure != "biomass":
        return {}
    table = index[index["k"] == 0].pivot(index="calendar_year", columns="stock", values="value")
    table = table.reindex(columns=stocks).dropna()
    return dict(zip(table.index, table[stocks[0]] / table.sum(axis=1), strict=True))


def _by_group(
    rows: pd.DataFrame,
    column: str,
    month: float,
    years: np.ndarray,
    stocks: list[str],
    grid: Grid | AgeGroups,
    s: Settings,
) -> np.ndarray:
    """Return [y, s, g] sums of a column."""
    if rows.empty:
        return np.zeros((years.size, len(stocks), grid.groups.size))
    year = timeline.model_year(rows["year"].astype(int), month, s) - years[0]
    rows, year = rows[year.between(0, years.size - 1)], year[year.between(0, years.size - 1)]
    table = np.zeros((years.size, len(stocks), grid.groups.size))
    where = (year.to_numpy(), pd.Index(stocks).get_indexer(pd.Index(rows["stock"])))
    np.add.at(table, where, rows[column].to_numpy(dtype=float)[:, None] * grid.shares(rows))
    return table


def counted(
    rows: pd.DataFrame,
    design: list[Survey],
    years: np.ndarray,
    stocks: list[str],
    grid: Grid | AgeGroups,
    s: Settings,
) -> np.ndarray:
    """Return [k, y, s, g] the fish that the surveys estimated at each length or age."""
    return np.array(
        [
            _by_group(rows[rows["series"] == v.series], "number", v.month, years, stocks, grid, s)
            for v in design
        ]
    )


def _ages_seen(survey: Survey, birth: np.ndarray, s: Settings) -> np.ndarray:
    """Return [c, a] 1 for the fish that a survey counts. A recruit survey misses a second cohort."""
    ages = np.arange(s.plus_age + 1)
    seen = np.isin(ages, survey.ages(s.plus_age)) & ((ages > 0) | (s.time_of(survey.month) >= s.birth_time))
    return np.outer((birth == birth[0]) | (survey.measure != "recruits"), seen).astype(float)


def survey_arrays(
    index: pd.DataFrame,
    lengths: pd.DataFrame,
    parasites: pd.DataFrame,
    design: list[Survey],
    years: np.ndarray,
    stocks: list[str],
    birth: np.ndarray,
    grid: Grid | AgeGroups,
    s: Settings,
) -> Surveys:
    """Return the surveys' design and observations. With the age structure, `lengths` holds ages."""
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
    measure = np.array([survey.measure for survey in design])
    sees = np.array([_ages_seen(survey, birth, s) for survey in design])
    counts = counted(lengths, design, years, stocks, grid, s)
    if s.structure == "age":
        # The proportions of a survey of one age say nothing.
        counts *= (sees.sum(axis=(1, 2)) > 1)[:, None, None, None]
    return Surveys(
        time=np.array([s.time_of(survey.month) for survey in design]),
        sees=sees,
        in_tonnes=np.array([survey.in_tonnes for survey in design]),
        selective=np.array([survey.selective for survey in design]),
        coverage=np.where((measure == "recruits")[:, None], [1.0, s.recruit_coverage][: len(stocks)], 1.0),
        index=observed,
        variance=variance,
        composition=s.survey_sample_size * counts / np.maximum(counts.sum(axis=-1, keepdims=True), 1e-300),
        examined=_by_group(parasites, "examined", design[0].month, years, stocks, grid, s),
        infected=_by_group(parasites, "infected", design[0].month, years, stocks, grid, s),
        of_spawners=measure == "spawners" if "spawners" in measure else None,
    )
