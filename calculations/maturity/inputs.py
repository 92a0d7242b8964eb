"""The parameters of `l50`, the fish that it reads, and their counts at length."""

from typing import Literal

import numpy as np
import pandas as pd
from pydantic import Field

from ...models import Fish
from ..engine.method import Frames
from ..engine.parameters import DEFAULT_SEED, FromHauls, Many, Seed, Species
from ..engine.source import Source
from ..lengths import Floats, class_lengths, read_conversions
from ..sampled_fish import FISH, MONTH, Grouping, Series, WantedLength, group_columns, require, warn_of_gaps
from ..sampling_gaps import sampling_gaps
from . import ogive as maturity

# Warn when fish that are missing or left out would move the L50 by this share of itself.
NOTABLE_SHIFT = 0.02


class Params(FromHauls):
    species: Species
    by: Many[Grouping] = Field(["series", "year"], description="Fit each of these apart; [] pools them all.")
    series: Series = None
    months: Many[Literal[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]] | None = Field(
        None, description="Use only the samples of these months."
    )
    min_length_cm: float = Field(0, ge=0, description="Leave out shorter fish.")
    sex: Literal["F", "M", "all"] = Field(
        "F", description="Whose maturity. With sex in `by`, both sexes unless you give one."
    )
    unsexed_immature: bool = Field(False, description="Count immature fish of unknown sex with each sex.")
    random_only: bool = Field(False, description="Use only the fish that were taken at random.")
    maturity: Literal["stage", "gonad"] = Field(
        "stage", description="Judge maturity by the stored scale, or by standardised gonad mass."
    )
    sgm_threshold: float = Field(
        0.25, gt=0, description="For gonad: mature if 1000 × gonad_g / length_cm³ is above this."
    )
    length_type: WantedLength = None
    class_width_cm: float | None = Field(
        None,
        ge=0.001,
        le=100,
        description="Put lengths into classes. A fish's own class applies if it is wider.",
    )
    length_at: Literal["midpoint", "lower"] = Field("midpoint", description="The length of a class.")
    min_fish: int = Field(5, ge=1, description="A group with fewer fish gets no estimate.")
    bootstrap: Literal["parametric", "samples"] = Field(
        "parametric", description="Redraw the mature counts from the curve, or resample whole hauls."
    )
    resamples: int = Field(450, ge=0, le=1_000_000, description="Resamples of each group; 0 for no interval.")
    seed: Seed = DEFAULT_SEED

    def sexes(self) -> list[str]:
        both = "sex" in self.by and (self.sex == "all" or "sex" not in self.model_fields_set)
        return ["F", "M"] if both else [self.sex]


def read(source: Source, p: Params) -> Frames:
    source.use(Fish, p.species, series=p.series)
    columns = [
        *dict.fromkeys([*group_columns(p.by), "stock", "stratum"]),
        "survey AS haul_survey",
        "sample AS haul",
        MONTH,
        "sex AS recorded_sex",
        "length_cm",
        "class_width_cm",
        "length_type",
        "mature" if p.maturity == "stage" else "gonad_g",
    ]
    conditions = [
        "random" if p.random_only else "true",
        "(date IS NULL OR extract(month FROM date) = ANY(%(months)s))" if p.months else "true",
        "true" if p.sexes() == ["all"] else "coalesce(sex, 'U') = ANY(%(sexes)s)",
    ]
    fish = source.frame(
        f"""SELECT {", ".join(columns)}, sum(count) AS n FROM {FISH}
            LEFT JOIN maturity_scales ON scale = maturity_scale AND stage = maturity_stage
            WHERE {" AND ".join(conditions)} GROUP BY {", ".join(str(i + 1) for i in range(len(columns)))}""",
        months=p.months,
        sexes=[*p.sexes(), "U"],
    )
    remedy = "Load them with `pilchard load fish`, or widen sex, months or series."
    require(len(fish) > 0, "such fish", p.species, p.series, remedy)
    if fish["mature" if p.maturity == "stage" else "gonad_g"].isna().all():
        needed = "a maturity_stage" if p.maturity == "stage" else "a gonad_g"
        source.warn(f"no fish has {needed}: load fish that do, or change the parameter maturity")
    warn_of_gaps(source, fish[[*group_columns(p.by), "length_type"]], p.length_type)
    fish = _by_sex(fish, p)
    return {"fish": fish, "gaps": _gaps(fish, p), "conversions": read_conversions(source, p.species)}


def _by_sex(fish: pd.DataFrame, p: Params) -> pd.DataFrame:
    """Label each row with the sex whose ogive it may join. Unsexed fish go to each."""
    if p.sexes() == ["all"]:
        return fish.assign(sex="all", unsexed=False)
    fish = fish.assign(unsexed=~fish["recorded_sex"].isin(["F", "M"]))
    return pd.concat(
        [fish[fish["unsexed"] | (fish["recorded_sex"] == sex)].assign(sex=sex) for sex in p.sexes()],
        ignore_index=True,
    )


def _gaps(fish: pd.DataFrame, p: Params) -> pd.DataFrame:
    """Return a warning for each group that lacks a stock, stratum, month or sex that moves other years' L50."""
    fish = fish.assign(is_mature=judge_maturity(fish, p), at_cm=class_lengths(fish).round(1))
    fish = fish[usable_fish(fish, p)[0]]
    tolerance = NOTABLE_SHIFT * fish["at_cm"].mean()
    keys = [*group_columns(p.by), "sex"]
    gaps = sampling_gaps(fish, keys, ["stock", "stratum", "month"], pooled_l50_cm, tolerance)
    if p.sexes() != ["all"]:
        return gaps
    sexed = fish.assign(sex=fish["recorded_sex"].where(fish["recorded_sex"] != "U"))
    return pd.concat(
        [gaps, sampling_gaps(sexed, keys[:-1], ["sex"], pooled_l50_cm, tolerance).assign(sex="all")]
    )


def judge_maturity(fish: pd.DataFrame, p: Params) -> Floats:
    """Return 1 for mature, 0 for immature and NaN for unknown."""
    if p.maturity == "stage":
        return fish["mature"].to_numpy(dtype=float, na_value=np.nan)
    # Rounded, so that floating point cannot lift a fish that is exactly on the threshold above it.
    sgm = (1000 * fish["gonad_g"] / class_lengths(fish) ** 3).round(12).to_numpy()
    return np.where(np.isnan(sgm), np.nan, sgm > p.sgm_threshold)


def usable_fish(fish: pd.DataFrame, p: Params) -> tuple[np.ndarray, dict[str, int]]:
    """Return which rows enter the fit, and the fish left out, each under the first reason that applies."""
    length_cm, n, is_mature = (fish[name].to_numpy() for name in ("length_cm", "n", "is_mature"))
    reasons = {
        "n_undated": fish["month"].isna().to_numpy() & bool(p.months),
        "n_unsexed": fish["unsexed"].to_numpy() & ~((is_mature == 0) & p.unsexed_immature),
        "n_no_length": np.isnan(length_cm),
        "n_too_short": length_cm < p.min_length_cm,
        "n_unknown_maturity": np.isnan(is_mature),
    }
    used, counts = np.ones(len(fish), dtype=bool), {}
    for reason, applies in reasons.items():
        counts[reason] = int(n[used & applies].sum())
        used &= ~applies
    return used, counts | {"left_out": sum(counts.values())}


def tally(fish: pd.DataFrame, *, by_haul: bool) -> tuple[Floats, Floats, Floats]:
    """Return the rising lengths, and the fish and mature fish at each: a row for each haul, or one for all."""
    lengths, cell = np.unique(fish["at_cm"].to_numpy(), return_inverse=True)
    hauls = 1
    if by_haul:
        haul = fish.groupby(["haul_survey", "haul"]).ngroup().to_numpy()
        hauls, cell = haul.max(initial=-1) + 1, haul * len(lengths) + cell
    n = fish["n"].to_numpy(dtype=float)
    examined, mature = (
        np.bincount(cell, each, hauls * len(lengths)).reshape(hauls, len(lengths)).astype(float)
        for each in (n, n * fish["is_mature"].to_numpy())
    )
    return lengths, examined, mature


def pooled_l50_cm(fish: pd.DataFrame) -> float:
    length_cm, (n,), (mature,) = tally(fish, by_haul=False)
    return maturity.fit_ogive(length_cm, n, mature).l50_cm
