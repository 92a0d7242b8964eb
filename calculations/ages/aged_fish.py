"""Reading the fish that were aged, and the parameters that say how they make a key."""

from collections.abc import Callable, Sequence
from typing import Annotated, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from ...models import Fish
from ..engine.parameters import DEFAULT_SEED, FromHauls, Many, Seed, Species
from ..engine.source import Source
from ..sampled_fish import FISH, MONTH, Series, WantedLength, require

Fill = Literal["nearest", "multinomial", "none"]
BirthdayMonth = Annotated[int, Field(ge=1, le=12, description="The month that the stored ages count from.")]
Resamples = Annotated[int, Field(ge=0, le=100_000, description="Resamples of the hauls; 0 for no interval.")]

KEY_COLUMNS = ("series", "stock", "stratum", "sex", "year", "quarter")

_USUAL_CLASS_CM = 0.5
_ROUND_BY_CHANCE = 20


class KeyParams(FromHauls):
    """How the aged fish are made into keys."""

    species: Species
    by: Many[Literal["series", "year", "stock", "stratum", "sex", "quarter"]] = Field(
        ["series", "year"],
        description="Make a key for each of these. Without year, one key serves all years.",
    )
    series: Series = None
    class_width_cm: float | None = Field(
        None,
        ge=0.05,
        le=100,
        description="The key's classes. By default the widest in the data, or else 0.5.",
    )
    plus_age: int | None = Field(None, ge=1, le=300, description="Fish of this age and older are one group.")
    birthday_month: BirthdayMonth = 1
    fill: Fill = Field("nearest", description="What a length class with no aged fish takes.")
    length_type: WantedLength = None
    resamples: Resamples = 1000
    seed: Seed = DEFAULT_SEED

    def key_columns(self) -> list[str]:
        return [column for column in KEY_COLUMNS if column in self.by]


def read_aged_fish(source: Source, species: str, series: Sequence[str] | None) -> pd.DataFrame:
    """Return the `count` of aged fish with each length, age, sex and maturity in each haul.

    Otoliths are usually chosen by length, so the fish are used whether or not they were taken at random.
    """
    source.use(Fish, species, series=series)
    fish = source.frame(
        f"""SELECT series, year, survey, sample, stock, stratum, date, {MONTH},
                   extract(quarter FROM date)::int AS quarter, coalesce(sex, 'U') AS sex, length_cm,
                   class_width_cm, length_type, age, mature::int, random, sum(count)::float8 AS count
            FROM {FISH} LEFT JOIN maturity_scales ON scale = maturity_scale AND stage = maturity_stage
            WHERE age IS NOT NULL GROUP BY {", ".join(map(str, range(1, 17)))}"""
    )
    measured = fish["length_cm"].notna()
    require(bool(measured.any()), "fish with an age and a length", species, series, "Load them as `fish`.")
    if unmeasured := fish.loc[~measured, "count"].sum():
        source.warn(f"{unmeasured:.0f} aged fish have no length, and were left out")
    return fish[measured].astype({"mature": float, "month": float, "quarter": float}).reset_index(drop=True)


def haul_numbers(fish: pd.DataFrame) -> np.ndarray:
    """Number each row's haul from 0."""
    return fish.groupby(["survey", "sample"]).ngroup().to_numpy()


def class_width_of(fish: pd.DataFrame, lengths: pd.DataFrame | None = None) -> float:
    """Return the widest class among the fish and the lengths. Fish measured in whole cm count as 1 cm classes."""
    widths = [*fish["class_width_cm"].dropna(), *([] if lengths is None else lengths["class_width_cm"])]
    exact = fish[fish["class_width_cm"].isna()]
    if exact["count"].sum() >= _ROUND_BY_CHANCE and (exact["length_cm"].round(7) % 1 == 0).all():
        widths.append(1.0)
    return round(max(widths, default=_USUAL_CLASS_CM), 7)


def warn_of_birthday(fish: pd.DataFrame, birthday_month: int, warn: Callable[[str], None]) -> None:
    """Warn if one year's fish were caught on both sides of their birthday, since an age then holds two cohorts."""
    dated = fish[fish["month"].notna()]
    age_year = dated["date"].dt.year - (dated["month"] < birthday_month)
    if age_year.groupby(dated["year"]).nunique().gt(1).any():
        warn("the fish were caught both before and after their birthday, so one age holds two year classes")
