"""A von Bertalanffy growth curve, fitted to the aged fish by least squares.

A fish's age is its stored age plus the part of the year since its birthday, and a length in a class stands at
the midpoint. The intervals come from resampling whole hauls.
"""

from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from ...models.results.ages import Growth, GrowthAtAge
from ..engine.method import Frames, Group, Method, Results, split_by
from ..engine.parameters import DEFAULT_SEED, FromHauls, Many, Seed, Species
from ..engine.source import Source
from ..lengths import MixedLengths, at_midpoints, read_conversions, to_one_type
from ..sampled_fish import Series, WantedLength, warn_of_gaps
from ..stats.logistic import Floats
from ..stats.small_samples import effective_units, widening
from .aged_fish import KEY_COLUMNS, BirthdayMonth, Resamples, haul_numbers, read_aged_fish
from .von_bertalanffy import fit_curves, length_at

_CELLS_AT_ONCE = 1_000_000
_MOST_FAILURES = 0.05
_ESTIMATES = (("l_inf", "cm"), ("k", "per_year"), ("t0", "years"))


class Params(FromHauls):
    species: Species
    by: Many[Literal["series", "year", "stock", "sex"]] = Field(
        ["series"], description="Fit each of these apart; [] pools them all."
    )
    series: Series = None
    age_at: Literal["date", "whole"] = Field(
        "date", description="Add the part of the year since the birthday, or take the ages as stored."
    )
    birthday_month: BirthdayMonth = 1
    plus_age: int | None = Field(
        None, ge=1, le=300, description="Leave out this age and older, where it stands for all older fish."
    )
    random_only: bool = Field(False, description="Use only the fish that were taken at random.")
    length_type: WantedLength = None
    min_ages: int = Field(3, ge=3, description="A group with fewer different ages gets no curve.")
    max_l_inf: float = Field(
        2, gt=1, description="An L∞ over this many times the longest fish gives no curve."
    )
    resamples: Resamples = 1000
    seed: Seed = DEFAULT_SEED


def _columns(p: Params) -> list[str]:
    return [column for column in KEY_COLUMNS if column in p.by]


def _year_since_birthday(dates: pd.Series, birthday_month: int) -> pd.Series:
    year = dates.dt.year - (dates.dt.month < birthday_month)
    last, following = (
        pd.to_datetime(
            pd.DataFrame({"year": year + later, "month": birthday_month, "day": 1}), errors="coerce"
        )
        for later in (0, 1)
    )
    return (dates - last) / (following - last)


def read(source: Source, p: Params) -> Frames:
    fish = read_aged_fish(source, p.species, p.series)
    warn_of_gaps(source, fish[[*_columns(p), "length_type"]], p.length_type)
    fish["t"] = fish["age"]
    if p.age_at == "date":
        # Ages that were stored with a fraction, as from daily rings, already hold the part of the year.
        is_exact = (fish["age"] % 1 > 0).groupby([fish["survey"], fish["sample"]]).transform("any")
        fish["t"] += _year_since_birthday(fish["date"], p.birthday_month).mask(is_exact, 0)
    return {"fish": fish, "conversions": read_conversions(source, p.species)}


def _usable(fish: pd.DataFrame, p: Params, group: Group) -> tuple[pd.DataFrame, int]:
    """Return the fish that enter the fit, and the number that are left out for want of a date."""
    if p.plus_age is not None:
        fish = fish[fish["age"] < p.plus_age]
    if p.random_only:
        fish = fish[fish["random"]]
    if undated := int(fish.loc[fish["t"].isna(), "count"].sum()):
        group.warn(f"{undated} fish have no date, and were left out: age_at=whole would use them")
    fish = fish[fish["t"].notna()]
    if chosen := fish.loc[~fish["random"], "count"].sum():
        group.warn(
            f"{chosen:.0f} fish were not taken at random: fish that were chosen by length bias the curve"
        )
    return fish, undated


def _intervals(curve: Floats, ages: Floats, by_haul: Floats, p: Params, group: Group) -> Floats:
    """Return the lower and the upper bounds, in two rows. `by_haul` has the fish, and then their summed length."""
    hauls, nothing = by_haul.shape[1], np.full((2, 3), np.nan)
    if hauls == 1 and p.resamples:
        group.warn("all the aged fish come from one haul, so there is no interval")
    if hauls == 1 or not p.resamples:
        return nothing
    batch = max(1, _CELLS_AT_ONCE // max(hauls, len(ages)))
    sizes = [min(batch, p.resamples - start) for start in range(0, p.resamples, batch)]
    times = (group.rng.multinomial(hauls, np.full(hauls, 1 / hauls), size) for size in sizes)
    curves = np.concatenate([fit_curves(ages, *(weights @ by_haul)) for weights in times])
    if (failed := np.isnan(curves).any(axis=1)).mean() > _MOST_FAILURES:
        group.warn(f"{failed.mean():.0%} of the resamples gave no curve, so there is no interval")
        return nothing
    bounds = np.quantile(curves[~failed], [0.025, 0.975], axis=0)
    stretch = widening(effective_units(by_haul[0].sum(axis=1)))
    # L∞ and K are widened on the log scale, which keeps them above 0.
    return np.column_stack(
        [curve[:2] * (bounds[:, :2] / curve[:2]) ** stretch, curve[2] + stretch * (bounds[:, 2] - curve[2])]
    )


def _fit(fish: pd.DataFrame, p: Params, group: Group) -> dict[str, Any]:
    """Return the curve with its intervals, or only the status that says why there is none."""
    if (fish["age"] // 1).nunique() < p.min_ages:
        return {"status": f"fewer than {p.min_ages} ages" if len(fish) else "no fish that can be used"}
    ages, at = np.unique(fish["t"], return_inverse=True)
    haul, count, length_cm = haul_numbers(fish), fish["count"].to_numpy(), fish["length_cm"].to_numpy()
    by_haul = np.zeros((2, haul.max() + 1, len(ages)))
    for sums, values in zip(by_haul, (count, count * length_cm), strict=True):
        np.add.at(sums, (haul, at), values)
    (curve,) = fit_curves(ages, *by_haul.sum(axis=1, keepdims=True))
    if np.isnan(curve).any():
        return {"status": "length does not rise steadily with age"}
    if curve[0] > p.max_l_inf * length_cm.max():
        return {"status": f"growth does not slow enough: L∞ is over {p.max_l_inf:g} times the longest fish"}
    squares = count @ (length_cm - length_at(fish["t"].to_numpy(), *curve)) ** 2
    row = {"status": "ok", "sd_cm": np.sqrt(squares / (count.sum() - 3)) if count.sum() > 3 else np.nan}
    bounds = _intervals(curve, ages, by_haul, p, group).T
    for (name, unit), value, (low, high) in zip(_ESTIMATES, curve, bounds, strict=True):
        row |= {f"{name}_{unit}": value, f"{name}_low_{unit}": low, f"{name}_high_{unit}": high}
    return row


def _at_age(fish: pd.DataFrame, fit: dict[str, Any]) -> pd.DataFrame:
    curve = (fit.get(f"{name}_{unit}", np.nan) for name, unit in _ESTIMATES)
    values = pd.DataFrame(
        {
            "mean_age_years": fish["t"],
            "mean_length_cm": fish["length_cm"],
            "square": fish["length_cm"] ** 2,
            "fitted_cm": length_at(fish["t"].to_numpy(), *curve),
        }
    )
    age = np.floor(fish["age"]).astype(int)
    n = fish["count"].groupby(age).sum()
    means = values.mul(fish["count"], axis="index").groupby(age).sum(min_count=1).div(n, axis="index")
    variance = (means.pop("square") - means["mean_length_cm"] ** 2).clip(lower=0) * n / np.maximum(n - 1, 1)
    return means.assign(n=n.astype(int), sd_cm=np.sqrt(variance)).reset_index()


def compute(frames: Frames, p: Params, group: Group) -> Results:
    fish, undated = _usable(frames["fish"], p, group)
    years = (fish if len(fish) else frames["fish"])["year"]
    row = {
        "species": p.species,
        "first_year": years.min(),
        "last_year": years.max(),
        "n": int(fish["count"].sum()),
        "hauls": len(fish[["survey", "sample"]].drop_duplicates()),
        "ages": (fish["age"] // 1).nunique(),
        "undated": undated,
    }
    try:
        fish, length_type = to_one_type(at_midpoints(fish), frames["conversions"], p.length_type, group.warn)
    except MixedLengths as mixed:
        return {Growth: pd.DataFrame([row | {"status": str(mixed)}])}
    fit = _fit(fish, p, group)
    return {
        Growth: pd.DataFrame([row | fit | {"length_type": length_type}]),
        GrowthAtAge: _at_age(fish, fit).assign(species=p.species),
    }


METHOD = Method(
    parameters=Params,
    read=read,
    split=lambda frames, p: split_by(frames, _columns(p)),
    compute=compute,
    writes=[Growth, GrowthAtAge],
    show=["series", "stock", "sex", "year", "n", "l_inf_cm", "k_per_year", "t0_years", "status"],
)
