"""Tonnes of each other species for each tonne of the target, by year, area and period."""

import pandas as pd
from pydantic import Field, field_validator

from ...models.results.indicators import BycatchCoverage, BycatchRatio
from ..catch_totals import UNKNOWN_AREA
from ..engine.method import Frames, Group, Method, Results
from ..engine.parameters import Many
from .fleet import BY_YEAR, Targeting, by_year, read_fleet, targeted_catch, warn_of_months
from .ratios import bycatch_ratios, period_names, period_of


class Params(Targeting):
    period_starts: Many[int] = Field(
        [1, 4, 7, 10], description="The first month of each period. Fairweather and others use [1, 4, 7, 9]."
    )

    @field_validator("period_starts")
    @classmethod
    def _cover_the_year(cls, months: list[int]) -> list[int]:
        if months[:1] != [1] or months != sorted(set(months)) or months[-1] > 12:
            raise ValueError("give rising months that begin with 1, such as [1, 4, 7, 10]")
        return months


def _coverage(catch: pd.DataFrame) -> pd.DataFrame:
    untargeted = catch["target_species"].isna()
    row = {
        "landed_t": catch["tonnes"].sum(),
        "landings_without_target": catch.loc[untargeted, "landing"].nunique(),
        "untargeted_t": catch.loc[untargeted, "tonnes"].sum(),
        "no_area_t": catch.loc[~untargeted & catch["area"].isna(), "tonnes"].sum(),
    }
    return pd.DataFrame([row])


def _with_vessels(ratios: pd.DataFrame, catch: pd.DataFrame) -> pd.DataFrame:
    """Add the number of vessels that fished for the target in each row's area and period."""
    directed = catch[(catch["category"] == "directed") & (catch["tonnes"] > 0)]
    fishing = directed[["target_species", "area", "period", "vessel"]].drop_duplicates()
    counts = [
        fishing.groupby(["target_species", *split], as_index=False).agg(vessels=("vessel", "nunique"))
        for split in (["area"], ["period"], [])
    ]
    return ratios.merge(pd.concat(counts), how="left", on=["target_species", "area", "period"])


def compute(frames: Frames, p: Params, group: Group) -> Results:
    warn_of_months(frames, group)
    catch = targeted_catch(frames, p)
    fishing = catch.assign(period=period_of(catch["date"].dt.month, p.period_starts))
    if len(frames["areas"]) or frames["blocks"]["area"].notna().any():
        fishing["area"] = fishing["area"].fillna(UNKNOWN_AREA)
    ratios = _with_vessels(bycatch_ratios(fishing), fishing)
    return {
        BycatchRatio: ratios.assign(months=ratios["period"].map(period_names(p.period_starts))),
        BycatchCoverage: _coverage(catch),
    }


METHOD = Method(
    parameters=Params,
    read=lambda source, p: read_fleet(source),
    split=by_year,
    by_group=BY_YEAR,
    compute=compute,
    writes=[BycatchRatio, BycatchCoverage],
    show=["year", "area", "period", "target_species", "bycatch_species", "ratio"],
)
