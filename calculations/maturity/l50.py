"""Length at 50% maturity, from a logistic ogive with a bootstrap interval.

Follows Fairweather and others (2006), equations 3 and 4. Needs fish with a length and a maturity stage, or a
gonad weight.
"""

from dataclasses import asdict
from typing import Literal

import numpy as np
import pandas as pd
from pydantic import Field

from ...models import Fish
from ...models.results.reproduction import L50, L50Ogive
from ..engine.method import Frames, Group, Groups, Method, Results, split_by
from ..engine.parameters import DEFAULT_SEED, Many, Parameters, Seed, Species
from ..engine.source import Source
from ..lengths import Floats, MixedLengths, class_floor, read_conversions, to_one_type
from ..sampled_fish import FISH, Grouping, Series, WantedLength, group_columns, require, warn_of_gaps
from . import ogive as maturity
from .ogive import Ogive, Spread

_FEW_HAULS = 10


class Params(Parameters):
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
        None, ge=0.001, le=100, description="Put lengths into classes; without it they are used as recorded."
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
        *group_columns(p.by),
        "sex",
        "length_cm",
        "length_type",
        "mature" if p.maturity == "stage" else "gonad_g",
        "date IS NULL AS undated" if p.months else "false AS undated",
        *(["survey AS haul_survey", "sample AS haul"] if p.bootstrap == "samples" else []),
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
    warn_of_gaps(source, fish, p.length_type)
    return {"fish": _by_sex(fish, p), "conversions": read_conversions(source, p.species)}


def _by_sex(fish: pd.DataFrame, p: Params) -> pd.DataFrame:
    """Label each row with the sex whose ogive it may join. Unsexed fish go to each."""
    if p.sexes() == ["all"]:
        return fish.assign(sex="all", unsexed=False)
    fish = fish.assign(unsexed=~fish["sex"].isin(["F", "M"]))
    return pd.concat([fish[fish["unsexed"] | (fish["sex"] == sex)].assign(sex=sex) for sex in p.sexes()])


def split(frames: Frames, p: Params) -> Groups:
    return split_by(frames, [*group_columns(p.by), "sex"])


def compute(frames: Frames, p: Params, group: Group) -> Results:
    fish, length_type, problem = frames["fish"], None, None
    try:
        fish, length_type = to_one_type(fish, frames["conversions"], p.length_type, group.warn)
    except MixedLengths as error:
        problem = str(error)
    if p.maturity == "gonad" and length_type not in (None, "standard") and p.sgm_threshold == 0.25:
        group.warn(f"the sgm_threshold of 0.25 is for sardine in standard length, not {length_type} length")

    is_mature = _is_mature(fish, p)
    used, left_out = _usable(fish, is_mature, p)
    length_cm, by_haul, mature_by_haul = _tally(fish[used], is_mature[used], p)
    n, mature = by_haul.sum(axis=0), mature_by_haul.sum(axis=0)
    ogive = Ogive(problem) if problem else maturity.fit_ogive(length_cm, n, mature, p.min_fish)
    spread = Spread()
    if ogive.status == "ok" and p.resamples:
        if p.bootstrap == "parametric":
            spread = maturity.parametric_bootstrap(length_cm, n, ogive, p.resamples, group.rng)
        else:
            spread = maturity.sample_bootstrap(
                length_cm, by_haul, mature_by_haul, ogive, p.resamples, group.rng
            )
            if len(by_haul) < _FEW_HAULS:
                group.warn(f"{len(by_haul)} haul(s) are too few to resample with confidence")
        _warn_of_weak_interval(spread, length_cm, group)

    row = {"species": p.species, "n": n.sum(), "n_mature": mature.sum(), "length_type": length_type}
    at_length = {
        "species": p.species,
        "length_cm": length_cm,
        "n": n,
        "n_mature": mature,
        "observed": mature / n,
        "fitted": maturity.proportion_mature(length_cm, ogive.l50_cm, ogive.delta_cm),
    }
    return {
        L50: pd.DataFrame([row | asdict(ogive) | asdict(spread) | left_out]),
        L50Ogive: pd.DataFrame(None if problem else at_length),
    }


def _is_mature(fish: pd.DataFrame, p: Params) -> Floats:
    """Return 1 for mature, 0 for immature and NaN for unknown."""
    if p.maturity == "stage":
        return fish["mature"].to_numpy(dtype=float, na_value=np.nan)
    # Rounded, so that floating point cannot lift a fish that is exactly on the threshold above it.
    sgm = (1000 * fish["gonad_g"] / fish["length_cm"] ** 3).round(12).to_numpy()
    return np.where(np.isnan(sgm), np.nan, sgm > p.sgm_threshold)


def _usable(fish: pd.DataFrame, is_mature: Floats, p: Params) -> tuple[np.ndarray, dict[str, int]]:
    """Return which rows enter the fit, and the fish left out, each under the first reason that applies."""
    length_cm, n = fish["length_cm"].to_numpy(), fish["n"].to_numpy()
    reasons = {
        "n_undated": fish["undated"].to_numpy(),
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


def _tally(fish: pd.DataFrame, is_mature: Floats, p: Params) -> tuple[Floats, Floats, Floats]:
    """Return the rising lengths, and the fish and mature fish at each: a row for each haul, or one for them all."""
    length_cm = fish["length_cm"].to_numpy()
    if p.class_width_cm:
        offset = p.class_width_cm / 2 if p.length_at == "midpoint" else 0
        length_cm = np.round(class_floor(length_cm, p.class_width_cm) + offset, 7)
    lengths, column = np.unique(length_cm, return_inverse=True)
    haul = fish.groupby(["haul_survey", "haul"]).ngroup().to_numpy() if "haul" in fish else np.array(0)
    tables = np.zeros((2, haul.max(initial=0) + 1, len(lengths)))
    n = fish["n"].to_numpy(dtype=float)
    np.add.at(tables[0], (haul, column), n)
    np.add.at(tables[1], (haul, column), n * is_mature)
    return lengths, tables[0], tables[1]


def _warn_of_weak_interval(spread: Spread, length_cm: Floats, group: Group) -> None:
    if spread.failed_resamples > 0.05 * spread.resamples:
        effect = "there is no interval" if np.isnan(spread.l50_sd_cm) else "the interval may be too narrow"
        group.warn(f"{spread.failed_resamples} of {spread.resamples} resamples had no fit, so {effect}")
    if spread.l50_low_cm < length_cm[0] or spread.l50_high_cm > length_cm[-1]:
        group.warn("the interval reaches beyond the sampled lengths")


METHOD = Method(
    parameters=Params,
    read=read,
    split=split,
    compute=compute,
    writes=[L50, L50Ogive],
    show=[
        "series",
        "stock",
        "survey",
        "year",
        "sex",
        "n",
        "left_out",
        "l50_cm",
        "l50_low_cm",
        "l50_high_cm",
        "status",
    ],
)
