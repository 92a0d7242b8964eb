"""Tonnes of each other species for each tonne of the target, by year, area and period."""

import pandas as pd
from pydantic import Field, field_validator

from ...models.results.indicators import BycatchCoverage, BycatchRatio
from ..engine.method import Frames, Group, Method, Results
from ..engine.parameters import Many
from .fleet import BY_YEAR, Targeting, by_year, month_of, read_fleet, targeted_catch, warn_of_months
from .ratios import bycatch_ratios, period_names, period_of
from .text_keys import count_distinct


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
    tonnes, untargeted = catch["tonnes"].to_numpy(), catch["target_species"].isna().to_numpy()
    row = {
        "landed_t": tonnes.sum(),
        "landings_without_target": count_distinct(catch["landing"], untargeted),
        "untargeted_t": tonnes[untargeted].sum(),
        "no_area_t": tonnes[~untargeted & catch["area"].isna().to_numpy()].sum(),
    }
    return pd.DataFrame([row])


def compute(frames: Frames, p: Params, group: Group) -> Results:
    warn_of_months(frames, group)
    catch = targeted_catch(frames, p)
    catch["period"] = period_of(month_of(catch["date"]), p.period_starts)
    ratios = bycatch_ratios(
        catch, by_area=len(frames["areas"]) > 0 or bool(frames["blocks"]["area"].notna().any())
    )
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
