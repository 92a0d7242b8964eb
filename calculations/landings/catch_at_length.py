"""Raise port samples to the catch in numbers at length.

Samples are pooled by area, week and target. Each catch takes its own pool or else the nearest one: the fewest
weeks away, then the fewest blocks. Ties go to the earlier week, then the pool with more fish, then the first
area by name. Catch with no pool in reach is counted as unraised.
"""

from collections.abc import Callable
from typing import Any, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from ...database.errors import PilchardError
from ...models import Fish
from ...models.results.catches import (
    CatchAtLength,
    RaisingByMonth,
    RaisingCoverage,
    RaisingMatch,
    RaisingPool,
    RaisingPoolLength,
)
from ..engine.method import ByGroup, Frames, Group, Key, Method, Results
from ..engine.source import Source
from ..lengths import at_midpoints, class_lengths, fit_weight_at_length, impossible_weight, to_one_type
from .fleet import (
    IN_DAYS,
    Targeting,
    by_year,
    changed_years,
    days_of,
    month_of,
    only_landings,
    read_fleet,
    read_landings,
    read_year,
    require_landed,
    rows_of_landings,
    targeted_catch,
    warn_of_months,
)
from .pools import Pooling, class_weight_g, match_pools, monday_of, pool_samples, raise_lengths, week_of
from .port_samples import Sampling, read_port_lengths, read_sampling, resampled_landings
from .text_keys import Grouped, count_distinct, first_positions

_STRATUM = ["month", "area", "stock", "target_species", "category"]


class Params(Targeting, Sampling):
    weight_a: float | None = Field(
        None,
        gt=0,
        description="Grams = weight_a × cm ^ weight_b. By default both are fitted to the stored fish.",
    )
    weight_b: float | None = Field(None, gt=0, le=10, description="The exponent of weight at length.")
    max_weeks: int = Field(2, ge=0, le=520, description="How many weeks away a borrowed pool may be.")
    max_blocks: int = Field(2, ge=0, le=1080, description="How many 10′ blocks away a borrowed pool may be.")
    pooling: Pooling = Field(
        "counts", description="Pool the samples as they were counted, or raise each to its own landing first."
    )

    @model_validator(mode="after")
    def _both_or_neither(self) -> Self:
        if (self.weight_a is None) != (self.weight_b is None):
            raise ValueError("give both weight_a and weight_b, or neither")
        return self


def _weight_at_length(source: Source, p: Params, frames: Frames) -> tuple[float, float]:
    if p.weight_a is not None and p.weight_b is not None:
        return p.weight_a, p.weight_b
    source.use(Fish, p.species)
    fish = source.frame(
        """SELECT length_cm, class_width_cm, length_type, weight_g, sum(count) AS count FROM fish
           WHERE length_cm IS NOT NULL AND weight_g IS NOT NULL GROUP BY 1, 2, 3, 4"""
    )
    length_type = frames["sampling"]["length_type"].iloc[0]
    fish, _ = to_one_type(at_midpoints(fish), frames["conversions"], length_type, source.warn)
    fit = fit_weight_at_length(fish["length_cm"], fish["weight_g"], fish["count"])
    if fit is None or fit.b <= 0:
        raise PilchardError(
            f"The stored fish of {p.species} give no weight at length. "
            "Give -p weight_a=… -p weight_b=…, or load fish with length_cm and weight_g."
        )
    return fit.a, fit.b


def read(source: Source, p: Params) -> Frames:
    frames = read_fleet(source, p.species)
    require_landed(frames["landed"], p.species)
    frames |= read_sampling(source, p)
    if not frames["sampling"]["has_samples"].all():
        of_series = f" of the series {', '.join(p.series)}" if p.series else ""
        source.warn(
            f"there are no port samples{of_series}: load `samples` that name their landing, with their `lengths` "
            "(or with `fish`, and -p include_fish=true)"
        )
    a, b = _weight_at_length(source, p, frames)
    return frames | {"weights": frames["sampling"][["length_type"]].assign(weight_a=a, weight_b=b)}


def _reach_days(p: Params) -> int:
    return 7 * (p.max_weeks + 1)


def _read_year(source: Source, frames: Frames, p: Params, key: Key) -> Frames:
    """Return the year's landings, and the sampled ones that are within reach across New Year, with their lengths."""
    year, days = read_year(source, frames, p, key), days_of(key["year"], _reach_days(p))
    around = (
        f"{IN_DAYS} AND date NOT BETWEEN %(start)s AND %(end)s AND landing IN (SELECT landing FROM samples)"
    )
    start, end = days_of(key["year"]).values()
    near = read_landings(source, frames, around, **days, start=start, end=end)
    near = only_landings(near, near["landings"]["year"] != key["year"])
    lengths = read_port_lengths(source, frames, p, f"SELECT landing FROM landings WHERE {IN_DAYS}", **days)
    near = only_landings(
        near, pd.Series(first_positions(near["landings"]["landing"], lengths["landing"]) >= 0)
    )
    return {name: pd.concat([year[name], near[name]], ignore_index=True) for name in year} | {
        "lengths": lengths
    }


def _changed(source: Source, frames: Frames, p: Params) -> Callable[[Key], bool]:
    return changed_years(source, frames, resampled_landings(source, p), _reach_days(p))


def _species_catch(frames: Frames, p: Params) -> pd.DataFrame:
    """Return the species' catch by set, and mark the rows that only give a sample its place and target."""
    landings = frames["landings"].assign(is_weighed=True)
    # A species can be in a sample and too scarce to be weighed. A row of no tonnes gives it a place and target.
    by_landing = Grouped(landings["landing"])
    lacking = by_landing.first_rows()[by_landing.sum(landings["species"] == p.species) == 0]
    unweighed = rows_of_landings(landings.take(lacking), frames["lengths"]["landing"])
    if len(unweighed):
        unweighed = unweighed.assign(species=p.species, tonnes=0.0, is_weighed=False)
        landings = pd.concat([landings, unweighed], ignore_index=True)
    catch = targeted_catch(frames | {"landings": landings}, p, [p.species])
    return catch.drop(columns=["shared_by", "grid_block", "longitude"]).assign(
        week=week_of(catch["date"]), month=month_of(catch["date"])
    )


def _coverage(matched: pd.DataFrame, frames: Frames, weights: dict[str, Any]) -> pd.DataFrame:
    tonnes, is_raised = matched["tonnes"].to_numpy(), matched["pool"].notna().to_numpy()
    is_sampled = first_positions(matched["landing"], frames["lengths"]["landing"]) >= 0
    row = {
        "landed_t": tonnes.sum(),
        "raised_t": tonnes[is_raised].sum(),
        "unraised_t": tonnes[~is_raised].sum(),
        "borrowed_t": tonnes[matched["match"] == "nearest"].sum(),
        "unplaced_t": tonnes[matched["latitude"].isna()].sum(),
        "landings": count_distinct(matched["landing"]),
        "sampled_landings": count_distinct(matched["landing"], is_sampled),
        "unraised_landings": count_distinct(matched["landing"], ~is_raised & (tonnes > 0)),
    }
    return pd.DataFrame([weights | row])


def _by_month(matched: pd.DataFrame) -> pd.DataFrame:
    tonnes, is_raised = matched["tonnes"].to_numpy(), matched["pool"].notna().to_numpy()
    strata = Grouped.by(matched, _STRATUM)
    return strata.table(
        matched,
        _STRATUM,
        raised_t=strata.sum(tonnes * is_raised),
        unraised_t=strata.sum(tonnes * ~is_raised),
        vessels=strata.distinct(matched["vessel"], tonnes > 0),
    )


def compute(frames: Frames, p: Params, group: Group) -> Results:
    warn_of_months(frames, group)
    weights: dict[str, Any] = {
        name: frames["weights"].at[0, name] for name in ("weight_a", "weight_b", "length_type")
    }
    a, b = weights["weight_a"], weights["weight_b"]
    lengths = frames["lengths"].assign(weight_g=class_weight_g(frames["lengths"], a, b))
    catch = _species_catch(frames, p)
    pools = pool_samples(catch, lengths, p.pooling)
    catch = catch[catch["is_weighed"].to_numpy() & (catch["year"].to_numpy() == group.key["year"])]
    pools = pools.between(catch["week"].min() - p.max_weeks, catch["week"].max() + p.max_weeks)
    matched = match_pools(catch, pools, p.max_weeks, p.max_blocks)
    taken = matched["pool"].dropna().unique()
    used, pool_lengths = (rows[np.isin(rows["pool"], taken)] for rows in (pools.pools, pools.lengths))
    if pool_lengths["class_width_cm"].nunique() > 1:
        group.warn(
            "the samples' classes differ in width, so may overlap: regroup them with -p class_width_cm=…"
        )
    if problem := impossible_weight(class_lengths(pool_lengths), a, b):
        group.warn(problem)
    results: Results = {
        RaisingCoverage: _coverage(matched, frames, weights),
        CatchAtLength: raise_lengths(matched, pools, _STRATUM).assign(length_type=weights["length_type"]),
        RaisingByMonth: _by_month(matched),
        RaisingMatch: matched[[column.name for column in RaisingMatch.data_columns()]],
        RaisingPool: used.assign(week_start=monday_of(used["week"])).drop(columns="week"),
        RaisingPoolLength: pool_lengths,
    }
    return {model: frame.assign(species=p.species) for model, frame in results.items()}


METHOD = Method(
    parameters=Params,
    read=read,
    split=by_year,
    by_group=ByGroup(read=_read_year, changed=_changed),
    compute=compute,
    writes=[RaisingCoverage, CatchAtLength, RaisingByMonth, RaisingMatch, RaisingPool, RaisingPoolLength],
    show=["year", "landings", "sampled_landings", "raised_t", "borrowed_t", "unraised_t"],
)
