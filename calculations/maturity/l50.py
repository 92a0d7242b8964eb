"""Length at 50% maturity, from a logistic ogive with a bootstrap interval.

Follows Fairweather and others (2006), equations 3 and 4. Needs fish with a length and a maturity stage, or a
gonad weight.
"""

from dataclasses import asdict

import numpy as np
import pandas as pd

from ...models.results.reproduction import L50, L50Ogive
from ..engine.method import Frames, Group, Groups, Method, Results, split_by
from ..lengths import Floats, MixedLengths, class_lengths, to_one_type
from ..sampled_fish import group_columns
from . import ogive as maturity
from .inputs import NOTABLE_SHIFT, Params, judge_maturity, pooled_l50_cm, read, tally, usable_fish
from .ogive import Ogive, Spread

_FEW_HAULS = 10
# Warn when resampling hauls gives an SD this many times the parametric one.
_HAULS_DIFFER = 1.5


def split(frames: Frames, p: Params) -> Groups:
    return split_by(frames, [*group_columns(p.by), "sex"])


def compute(frames: Frames, p: Params, group: Group) -> Results:
    measured, length_type, problem = frames["fish"], None, None
    classed = measured.assign(
        length_cm=class_lengths(measured, p.class_width_cm, 0.5 if p.length_at == "midpoint" else 0)
    )
    fish = measured
    try:
        fish, length_type = to_one_type(measured, frames["conversions"], p.length_type, group.warn)
        classed, _ = to_one_type(classed, frames["conversions"], p.length_type, group.warn)
    except MixedLengths as error:
        problem = str(error)
    if p.maturity == "gonad" and length_type not in (None, "standard") and p.sgm_threshold == 0.25:
        group.warn(f"the sgm_threshold of 0.25 is for sardine in standard length, not {length_type} length")

    fish = fish.assign(is_mature=judge_maturity(fish, p), at_cm=classed["length_cm"])
    used, left_out = usable_fish(fish, p)
    length_cm, by_haul, mature_by_haul = tally(fish[used], by_haul=True)
    n, mature = by_haul.sum(axis=0), mature_by_haul.sum(axis=0)
    ogive = Ogive(problem) if problem else maturity.fit_ogive(length_cm, n, mature, p.min_fish)
    chosen = of_hauls = Spread()
    if ogive.status == "ok" and p.resamples:
        if p.bootstrap == "parametric":
            chosen = maturity.parametric_bootstrap(length_cm, n, ogive, p.resamples, group.rng)
        of_hauls = maturity.sample_bootstrap(
            length_cm, by_haul, mature_by_haul, ogive, p.resamples, group.rng
        )
        if p.bootstrap == "samples":
            chosen = of_hauls
            if len(by_haul) < _FEW_HAULS:
                group.warn(f"{len(by_haul)} haul(s) are too few to resample with confidence")
        _warn_of_weak_interval(chosen, of_hauls, length_cm, group)
    _warn_of_unsexed(fish, used, ogive, p, group)
    for warning in frames["gaps"]["warning"]:
        group.warn(warning)

    row = {
        "species": p.species,
        "n": n.sum(),
        "n_mature": mature.sum(),
        "length_type": length_type,
        "hauls": len(by_haul),
        "l50_haul_sd_cm": of_hauls.l50_sd_cm,
        "l50_haul_low_cm": of_hauls.l50_low_cm,
        "l50_haul_high_cm": of_hauls.l50_high_cm,
        "warnings": "; ".join(group.warnings) or None,
    }
    at_length = {
        "species": p.species,
        "length_cm": length_cm,
        "n": n,
        "n_mature": mature,
        "observed": mature / n,
        "fitted": maturity.proportion_mature(length_cm, ogive.l50_cm, ogive.delta_cm),
    }
    return {
        L50: pd.DataFrame([row | asdict(ogive) | asdict(chosen) | left_out]),
        L50Ogive: pd.DataFrame(None if problem else at_length),
    }


def _warn_of_unsexed(fish: pd.DataFrame, used: np.ndarray, ogive: Ogive, p: Params, group: Group) -> None:
    """Warn if the fish that lack only a sex are most of the sample, or would move the L50."""
    if not fish["unsexed"].any():
        return
    unsexed = usable_fish(fish.assign(unsexed=False), p)[0] & ~used
    n = int(fish.loc[unsexed, "n"].sum())
    remedy = "set sex=all to use every fish, or unsexed_immature=true to count the immature ones"
    if n > fish.loc[used, "n"].sum():
        group.warn(f"{n} fish of known maturity were left out because they have no sex: {remedy}")
    elif n and ogive.status == "ok":
        with_half = pooled_l50_cm(fish.assign(n=fish["n"] * np.where(unsexed, 0.5, 1))[used | unsexed])
        if abs(with_half / ogive.l50_cm - 1) > NOTABLE_SHIFT:
            group.warn(
                f"{n} fish were left out because they have no sex, and with half of them the L50 would be "
                f"{with_half:.1f} cm: {remedy}"
            )


def _warn_of_weak_interval(spread: Spread, of_hauls: Spread, length_cm: Floats, group: Group) -> None:
    if of_hauls.l50_sd_cm > _HAULS_DIFFER * spread.l50_sd_cm:
        group.warn(
            f"the hauls differ, so the parametric interval is too narrow (an SD of {spread.l50_sd_cm:.2g} cm "
            f"against {of_hauls.l50_sd_cm:.2g}): use l50_haul_low_cm and l50_haul_high_cm, or set bootstrap=samples"
        )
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
        "l50_haul_low_cm",
        "l50_haul_high_cm",
        "status",
    ],
)
