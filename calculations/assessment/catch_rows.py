"""Loaded catch statistics: the rows that count each fish once, and what each year's rows lack."""

import numpy as np
import pandas as pd

from .. import catch_gaps
from ..catch_totals import ROUNDING, count_once
from .data import Warn
from .settings import Settings

_FLEET_PARTS = ["country", "fleet", "area", "fate"]


def finest(rows: pd.DataFrame, value: str, warn: Warn) -> pd.DataFrame:
    """Return rows that count nothing twice. Stocks and quarters replace a total that they add up to."""
    rows, kept = rows.reset_index(drop=True), []
    by_category = "category" in rows and rows["category"].notna().all()
    for _, stored in rows.groupby(["year", "category"] if by_category else ["year"]):
        chosen = count_once(stored, value, lambda text: warn(f"{text[0].upper()}{text[1:]}."))
        for named in (["stock", "quarter"], ["stock"], ["quarter"]) if len(chosen) < len(stored) else ():
            parts = _with_fewer_totals(stored, named, value)
            if len(parts) and np.isclose(parts[value].sum(), chosen[value].sum(), rtol=ROUNDING):
                chosen = parts
                break
        kept.append(chosen)
    return pd.concat(kept) if kept else rows


def _with_fewer_totals(rows: pd.DataFrame, named: list[str], value: str) -> pd.DataFrame:
    dated = rows.assign(quarter=rows["quarter"].fillna(rows["month"])) if "month" in rows else rows
    return count_once(rows[dated[named].notna().all(axis="columns")], value)


def with_closed_months(catch: pd.DataFrame) -> pd.DataFrame:
    """Add rows of 0 to monthly landings for the months with none, up to the last landing."""
    if catch["month"].isna().all():
        return catch
    months = pd.MultiIndex.from_product([catch["year"].unique(), range(1, 13), catch["category"].unique()])
    zeros = months.to_frame(index=False, name=["year", "month", "category"]).assign(tonnes=0.0)
    zeros = zeros[12 * zeros["year"] + zeros["month"] <= (12 * catch["year"] + catch["month"]).max()]
    return pd.concat([catch, zeros], ignore_index=True).drop_duplicates(["year", "month", "category"])


def _quarterly_problems(catch: pd.DataFrame, months: range, stocks: list[str]) -> dict[int, list[str]]:
    """Return what each year lacks in these months. A closed season is not missed, nor what follows the last row."""
    quarterly, last = catch[catch["quarter"].notna()], catch[catch["year"] == catch["year"].max()]
    sums = quarterly.pivot_table("tonnes", "year", "quarter", aggfunc="sum").reindex(columns=[1, 2, 3, 4])
    usual = sums.div(sums.sum(axis="columns"), axis="index").mean() >= catch_gaps.USUAL_SHARE
    wanted = usual & sums.columns.isin([(month + 2) // 3 for month in months])
    zeros = [(year, quarter) for year in sums.index for quarter in sums.columns[~wanted]]
    if last["quarter"].notna().all():
        zeros += [(last["year"].iloc[0], quarter) for quarter in range(int(last["quarter"].max()) + 1, 5)]
    places = quarterly.drop(columns=["quarter", "tonnes"]).drop_duplicates()
    added = pd.DataFrame(zeros, columns=["year", "quarter"], dtype=int).merge(places).assign(tonnes=0.0)
    rows = pd.concat([catch, added], ignore_index=True) if len(added) else catch
    return catch_gaps.missing_parts(rows, "tonnes", stocks=stocks)


def _monthly_problems(catch: pd.DataFrame, months: range) -> dict[int, list[str]]:
    """Return what each year's landings lack in these months, up to the last landing."""
    zeros = pd.MultiIndex.from_product([catch["year"].unique(), range(1, 13)]).to_frame(
        name=["year", "month"]
    )
    later = 12 * zeros["year"] + zeros["month"] > (12 * catch["year"] + catch["month"]).max()
    zeros = zeros[later | ~zeros["month"].isin(months)].assign(tonnes=0.0)
    return catch_gaps.missing_months(pd.concat([catch, zeros], ignore_index=True))


def catch_gaps_by_year(catch: pd.DataFrame, stocks: list[str], s: Settings) -> pd.DataFrame:
    """Return the model `year` and the `gap` of each year whose stored catch lacks a part that it should have."""
    catch = catch.astype({"year": int, "quarter": float, "tonnes": float})
    by_month = catch["month"].notna().any()
    named = stocks if len(stocks) > 1 and catch["stock"].notna().any() else []
    start, gaps = s.year_start_month if by_month or s.catch_calendar == "calendar" else 1, []
    # The months before the model year's start belong to the model year before.
    for back, months in enumerate([range(start, 13), range(1, start)]):
        if months and len(catch):
            found = (
                _monthly_problems(catch, months) if by_month else _quarterly_problems(catch, months, named)
            )
            gaps += [(year - back, f"{text} in {year}") for year in found for text in found[year]]
    texts = pd.DataFrame(sorted(gaps), columns=["year", "gap"]).groupby("year")["gap"]
    return texts.agg(lambda found: f"partial catch: {', '.join(found)}").reset_index()


def warn_of_unsampled(rows: pd.DataFrame, catch: pd.DataFrame, what: str, warn: Warn) -> None:
    """Say which countries, fleets, areas or discards have tonnes, but no lengths or ages."""
    found = {}
    if rows.reindex(columns=_FLEET_PARTS).notna().any(axis=None):
        for year, own in rows.groupby("year"):
            tonnes = catch.loc[catch["year"] == year, [*_FLEET_PARTS, "tonnes"]]
            if problem := catch_gaps.uncovered_catch(
                own.reindex(columns=[*_FLEET_PARTS, "number"]), tonnes, what
            ):
                found[year] = problem
    if found:
        year, problem = next(iter(found.items()))
        warn(
            f"In {len(found)} years the {what} of part of the catch stand for all of it. "
            f"In {year} there are {problem}."
        )
