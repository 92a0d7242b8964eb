"""Raise port samples to the catch in numbers at length.

Samples are pooled by area, week and target. Each catch takes its own pool or else the nearest one: the fewest
weeks away, then the fewest blocks. Ties go to the earlier week, then the pool with more fish, then the first
area by name. Catch with no pool in reach is counted as unraised.
"""

from typing import Self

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
from ..engine.method import Frames, Group, Groups, Method, Results, split_by
from ..engine.source import Source
from ..lengths import fit_weight_at_length, read_conversions, to_one_type
from .fleet import Targeting, read_fleet, require_landed, targeted_catch
from .pools import Pools, class_weight_g, match_pools, monday_of, pool_samples, raise_lengths, week_of
from .port_samples import Sampling, read_port_lengths
from .text_keys import first_positions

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

    @model_validator(mode="after")
    def _both_or_neither(self) -> Self:
        if (self.weight_a is None) != (self.weight_b is None):
            raise ValueError("give both weight_a and weight_b, or neither")
        return self


def _weight_at_length(source: Source, p: Params, length_type: str | None) -> tuple[float, float]:
    if p.weight_a is not None and p.weight_b is not None:
        return p.weight_a, p.weight_b
    source.use(Fish, p.species)
    fish = source.frame(
        """SELECT length_cm, length_type, weight_g, sum(count) AS count FROM fish
           WHERE length_cm IS NOT NULL AND weight_g IS NOT NULL GROUP BY 1, 2, 3"""
    )
    fish, _ = to_one_type(fish, read_conversions(source, p.species), length_type, source.warn)
    fit = fit_weight_at_length(fish["length_cm"], fish["weight_g"], fish["count"])
    if fit is None or fit.b <= 0:
        raise PilchardError(
            f"The stored fish of {p.species} give no weight at length. "
            "Give -p weight_a=… -p weight_b=…, or load fish with length_cm and weight_g."
        )
    return fit.a, fit.b


def read(source: Source, p: Params) -> Frames:
    fleet = read_fleet(source)
    require_landed(fleet["landings"], p.species)
    lengths, length_type = read_port_lengths(source, p)
    if lengths.empty:
        of_series = f" of the series {', '.join(p.series)}" if p.series else ""
        source.warn(
            f"there are no port samples{of_series}: load `samples` that name their landing, with their `lengths` "
            "(or with `fish`, and -p include_fish=true)"
        )
    a, b = _weight_at_length(source, p, length_type)
    return fleet | {
        "lengths": lengths.assign(weight_g=class_weight_g(lengths, a, b)),
        "weights": pd.DataFrame([{"weight_a": a, "weight_b": b, "length_type": length_type}]),
    }


def _rows_of_landings(rows: pd.DataFrame, landings: pd.Series) -> pd.DataFrame:
    return rows[first_positions(rows["landing"], landings) >= 0]


def _fleet_of_landings(frames: Frames, landings: pd.Series) -> Frames:
    """Return the fleet's frames, cut down to the given landings."""
    return frames | {name: _rows_of_landings(frames[name], landings) for name in ("landings", "sets")}


def _species_catch(frames: Frames, p: Params) -> pd.DataFrame:
    catch = targeted_catch(frames, p, [p.species])
    catch = catch.assign(week=week_of(catch["date"]), month=catch["date"].dt.month)
    return catch.drop(columns=["date", "shared_by", "grid_block", "longitude"])


def _pools(frames: Frames, p: Params) -> Pools:
    sampled = _fleet_of_landings(frames, frames["lengths"]["landing"])
    # A species can be in a sample and too scarce to be weighed. A row of no tonnes gives it a place and target.
    landings = sampled["landings"]
    unweighed = landings[~landings["species"].eq(p.species).groupby(landings["landing"]).transform("any")]
    unweighed = unweighed.drop_duplicates("landing").assign(species=p.species, tonnes=0.0)
    sampled["landings"] = pd.concat([landings, unweighed], ignore_index=True)
    return pool_samples(_species_catch(sampled, p), frames["lengths"])


def split(frames: Frames, p: Params) -> Groups:
    """Yield each year's landings of the species with the pools in reach of them, across New Year too."""
    pools = _pools(frames, p)
    landed = frames["landings"].loc[frames["landings"]["species"] == p.species, ["landing", "year"]]
    sampled = _rows_of_landings(landed, frames["lengths"]["landing"]).drop_duplicates()
    fleet = {name: frame for name, frame in frames.items() if name != "lengths"}
    for key, year in split_by({"landed": landed, "sampled": sampled} | fleet, ["year"]):
        year = _fleet_of_landings(year, year.pop("landed")["landing"])
        weeks = week_of(year["landings"]["date"])
        near = pools.between(weeks.min() - p.max_weeks, weeks.max() + p.max_weeks)
        yield key, year | {"pools": near.pools, "pool_lengths": near.lengths, "pool_cells": near.cells}


def _coverage(matched: pd.DataFrame, frames: Frames) -> pd.DataFrame:
    return frames["weights"].assign(
        landed_t=matched["tonnes"].sum(),
        raised_t=matched["raised_t"].sum(),
        unraised_t=matched["unraised_t"].sum(),
        borrowed_t=matched.loc[matched["match"] == "nearest", "tonnes"].sum(),
        unplaced_t=matched.loc[matched["latitude"].isna(), "tonnes"].sum(),
        landings=matched["landing"].nunique(),
        sampled_landings=len(frames["sampled"]),
        unraised_landings=matched.loc[matched["unraised_t"] > 0, "landing"].nunique(),
    )


def compute(frames: Frames, p: Params, group: Group) -> Results:
    pools = Pools(frames["pools"], frames["pool_lengths"], frames["pool_cells"])
    matched = match_pools(_species_catch(frames, p), pools, p.max_weeks, p.max_blocks)
    matched["raised_t"] = matched["tonnes"] * matched["pool"].notna()
    matched["unraised_t"] = matched["tonnes"] * matched["pool"].isna()
    used = pools.pools[pools.pools["pool"].isin(matched["pool"])]
    pool_lengths = pools.lengths[pools.lengths["pool"].isin(used["pool"])]
    if pool_lengths["class_width_cm"].nunique() > 1:
        group.warn(
            "the samples' classes differ in width, so may overlap: regroup them with -p class_width_cm=…"
        )
    length_type = frames["weights"]["length_type"].iloc[0]
    matched["vessel"] = matched["vessel"].where(matched["tonnes"] > 0)
    strata = matched.groupby(_STRATUM, dropna=False, as_index=False)
    results: Results = {
        RaisingCoverage: _coverage(matched, frames),
        CatchAtLength: raise_lengths(matched, pools, _STRATUM).assign(length_type=length_type),
        RaisingByMonth: strata.agg(
            raised_t=("raised_t", "sum"), unraised_t=("unraised_t", "sum"), vessels=("vessel", "nunique")
        ),
        RaisingMatch: matched[[column.name for column in RaisingMatch.data_columns()]],
        RaisingPool: used.assign(week_start=monday_of(used["week"])).drop(columns="week"),
        RaisingPoolLength: pool_lengths,
    }
    return {model: frame.assign(species=p.species) for model, frame in results.items()}


METHOD = Method(
    parameters=Params,
    read=read,
    split=split,
    compute=compute,
    writes=[RaisingCoverage, CatchAtLength, RaisingByMonth, RaisingMatch, RaisingPool, RaisingPoolLength],
    show=["year", "landings", "sampled_landings", "raised_t", "borrowed_t", "unraised_t"],
)
