"""Stored catches and their lengths or ages, arranged by model year, quarter, fleet and stock."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from ...database.errors import PilchardError
from . import timeline
from .by_age.ages import AgeGroups
from .by_length.grid import Grid
from .data import DIRECTED, FLEETS, Fishery, Warn
from .settings import Settings


def known_months(catch: pd.DataFrame) -> np.ndarray:
    """The months whose catch is known: all of a year that has any row, up to the end of the last row."""
    if catch.empty:
        return np.array([], dtype=int)
    into_year = 3 * (catch["quarter"].astype(float).fillna(1) - 1)
    if "month" in catch:
        into_year = (catch["month"].astype(float) - 1).fillna(into_year)
    january = (catch["start"] - into_year).astype(int)
    months = (january.unique()[:, None] + np.arange(12)).ravel()
    return np.sort(months[months < (catch["start"] + catch["months"]).max()])


def _first_stock_share(category: str, year: int, surveyed: dict[int, float], s: Settings) -> float:
    split = s.catch_split if category == "directed" or s.bycatch_split is None else s.bycatch_split
    if split is None:
        raise PilchardError(
            f"The {category} catch of {year} names no stock. Load it by stock, or give catch_split: "
            "the first stock's share, as a number, a table by year, or 'survey'."
        )
    if isinstance(split, str):
        if not surveyed:
            raise PilchardError(
                "A split by 'survey' needs a year in which both stocks' biomass was surveyed."
            )
        split = surveyed
    return float(timeline.by_year(split, np.array([year]))[0])


def monthly_catch(
    catch: pd.DataFrame, years: np.ndarray, stocks: list[str], surveyed: dict[int, float], s: Settings
) -> np.ndarray:
    """[month, f, s] tonnes. `surveyed` is the first stock's share of the biomass, by calendar year."""
    origin, tonnes = timeline.year_start(years[0], s), np.zeros((12 * years.size, 2, len(stocks)))
    catch = catch[(catch["start"] + catch["months"] > origin) & (catch["start"] < origin + len(tonnes))]
    seasons = {"directed": s.catch_by_month, "bycatch": s.bycatch_by_month}
    for row in catch[catch["tonnes"] > 0].to_dict("records"):
        months = row["start"] + np.arange(row["months"])
        weights = np.array(seasons[row["category"]] or [1.0] * 12)[months % 12]
        weights = weights / weights.sum() if weights.any() else np.full(months.size, 1 / months.size)
        if len(stocks) == 1 or row["stock"] in stocks:
            first = float(len(stocks) == 1 or row["stock"] == stocks[0])
        else:
            first = _first_stock_share(row["category"], row["year"], surveyed, s)
        inside = (months >= origin) & (months < origin + len(tonnes))
        shares = np.outer(weights[inside], [first, 1 - first][: len(stocks)])
        fleet = DIRECTED if s.structure == "age" else FLEETS.index(row["category"])
        tonnes[months[inside] - origin, fleet] += row["tonnes"] * shares
    return tonnes


def warn_of_gaps(catch: pd.DataFrame, months: np.ndarray, stocks: list[str], warn: Warn) -> None:
    """Say which of these months have no row for a fleet, and so count as 0. A stock need have no bycatch."""
    named = sorted(catch["stock"].dropna().unique())
    for stock, category in product(stocks if named and len(stocks) == 2 else named or [None], FLEETS):
        rows = catch[(catch["stock"].isna() | (catch["stock"] == stock)) & (catch["category"] == category)]
        if catch.empty or (rows.empty and category == "bycatch"):
            continue
        since = months[:, None] - rows["start"].to_numpy()
        gaps = months[~((since >= 0) & (since < rows["months"].to_numpy())).any(axis=1)]
        if gaps.size:
            warn(
                f"{f'Stock {stock}' if stock else 'The catch'} has no {category} row for {gaps.size} months between "
                f"{timeline.month_name(gaps[0])} and {timeline.month_name(gaps[-1])}: that catch is taken as 0."
            )


def dated_catch(catch: pd.DataFrame, s: Settings) -> pd.DataFrame:
    """Return the catch rows with their periods."""
    return timeline.periods(catch, s, s.catch_calendar)


def _records(rows: pd.DataFrame, origin: int, grid: Grid | AgeGroups, s: Settings) -> pd.DataFrame:
    """Return numbers by group (columns) for each period, stock and category. Months pool into model quarters."""
    rows = timeline.periods(rows, s, s.catch_calendar)
    start, monthly = rows["start"] - origin, rows["months"] == 1
    rows = rows.assign(
        start=start.where(~monthly, start // 3 * 3),
        months=rows["months"].where(~monthly, 3),
        stock=rows["stock"].fillna(""),
        category=rows["category"].fillna(""),
    )
    numbers = pd.DataFrame(
        rows["number"].to_numpy(dtype=float)[:, None] * grid.shares(rows), index=rows.index
    )
    return numbers.groupby([rows[key] for key in ("start", "months", "stock", "category")]).sum()


def _warn_of_copies(table: pd.DataFrame, origin: int, what: str, warn: Warn) -> None:
    """Raised numbers never recur by chance in five groups: such records were pasted twice."""
    detailed = table[(table > 0).sum(axis=1) >= 5]
    if (copies := detailed.index[detailed.duplicated()].get_level_values("start")).size:
        warn(
            f"{copies.size} records of {what}, from {timeline.month_name(origin + copies[0])}, "
            "repeat another record number for number. They are fitted: check their file."
        )


def _overlap(monthly: np.ndarray, key: Any, stocks: list[str]) -> np.ndarray:
    """The share of each flat [y, q, f, s] cell's catch that a record of lengths or ages describes."""
    start, months, stock, category = key
    covered = np.zeros_like(monthly)
    fleets = [DIRECTED] if category else slice(None)
    covered[start : start + months, fleets] = [not stock or name == stock for name in stocks]
    inside, whole = (x.reshape(-1, 3, *monthly.shape[1:]).sum(axis=1) for x in (monthly * covered, monthly))
    return np.divide(inside, whole, out=np.zeros_like(whole), where=whole > 0).ravel()


def fishery(
    monthly: np.ndarray,
    rows: pd.DataFrame,
    years: np.ndarray,
    stocks: list[str],
    known: int,
    grid: Grid | AgeGroups,
    s: Settings,
    warn: Warn,
) -> tuple[Fishery, pd.DataFrame]:
    """The fishery's arrays and the labels of its records. Catch is known for the first `known` months."""
    origin = timeline.year_start(years[0], s)
    table = _records(rows, origin, grid, s)
    what = f"catch at {s.structure}"
    _warn_of_copies(table, origin, what, warn)
    keys = table.index.to_frame(index=False)
    table = table[((keys["start"] >= 0) & (keys["start"] + keys["months"] <= known)).to_numpy()]
    shares = np.array([_overlap(monthly, key, stocks) for key in table.index]).reshape(-1, monthly.size // 3)
    fished = shares.any(axis=1)
    if not fished.all():
        warn(f"Left out {(~fished).sum()} records of {what} from periods with no catch in tonnes.")
    table, shares = table[fished], shares[fished]
    if repeated := (shares.sum(axis=0) > 1 + 1e-9).reshape(-1, 2 * len(stocks)).any(axis=1).sum():
        warn(f"In {repeated} quarters two sets of {what} describe the same catch, and both are fitted.")
    cells = np.argsort(-shares, axis=1, kind="stable")[:, : (shares > 0).sum(axis=1).max(initial=1)]
    counts, keys = table.to_numpy(dtype=float), table.index.to_frame(index=False)
    changes = sorted({year for year in s.selectivity_blocks if years[0] < year <= years[-1]})
    if len(changes) < len(set(s.selectivity_blocks)):
        warn(f"Ignored selectivity_blocks that do not start between {years[0] + 1} and {years[-1]}.")
    arrays = Fishery(
        tonnes=monthly.reshape(years.size, 4, 3, 2, len(stocks)).sum(axis=2),
        cv=np.float64(s.catch_cv),
        max_harvest=np.float64(s.max_harvest),
        bycatch_selectivity=grid.share_below(s.bycatch_below_cm),
        block=np.eye(len(changes) + 1)[np.searchsorted(changes, years, side="right")],
        cells=cells,
        overlap=np.take_along_axis(shares, cells, axis=1),
        composition=s.catch_sample_size * counts / counts.sum(axis=1, keepdims=True),
    )
    middle = keys["start"] + keys["months"] // 2
    labels = {
        "year": years[0] + middle // 12,
        "quarter": (middle % 12 // 3 + 1).where(keys["months"] == 3),
        "stock": keys["stock"].replace("", stocks[0] if len(stocks) == 1 else "all"),
        "category": keys["category"].where(keys["category"] != ""),
        "number": counts.sum(axis=1),
        "end": (keys["start"] + keys["months"]) / 12,
    }
    return arrays, pd.DataFrame(labels)
