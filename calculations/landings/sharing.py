"""Catch by set: weighed landings shared by the skippers' estimates, with a target and a category.

Fairweather and others (2006), "Commercial catch data" and equation 14.
"""

from typing import Literal

import numpy as np
import pandas as pd

from .places import locate
from .text_keys import first_positions, group_numbers, values_at

TargetBy = Literal["landing", "set"]

# Sums of decimal tonnes are not exact: 0.1 + 0.2 against 0.3 must count as exactly a half.
SHARE_TOLERANCE = 1e-9

_SHARED_BY = pd.Series(["species estimates", "total estimates", "equal shares", "no sets"])
_BY_SPECIES, _BY_TOTAL, _EQUALLY, _NO_SETS = _SHARED_BY.index
_CATEGORY = pd.Series(["bycatch", "directed"])
_PLACE = ["grid_block", "latitude", "longitude"]


def _places(sets: pd.DataFrame, set_index: np.ndarray) -> pd.DataFrame:
    """Return each set's name and its place, which any of its species' rows may give."""

    def first_given(column: pd.Series) -> pd.Series:
        rows = np.flatnonzero(column.notna())
        first = np.full(set_index.max(initial=-1) + 1, -1)
        given, at = np.unique(set_index[rows], return_index=True)
        first[given] = rows[at]
        return values_at(column, first)

    return pd.DataFrame({name: first_given(sets[name]) for name in ["set", *_PLACE]})


def _shares(estimates: pd.DataFrame, within: list[str], basis: int | np.ndarray) -> pd.DataFrame:
    total = estimates.groupby(within, sort=False)["estimated_t"].transform("sum")
    shares = estimates.assign(share=estimates["estimated_t"] / total, shared_by=basis)
    return shares.loc[shares["share"] > 0, [*within, "set_index", "share", "shared_by"]]


def _shares_of_total(estimates: pd.DataFrame) -> pd.DataFrame:
    """Return shares by each set's total estimate, or equal shares where the skipper estimated nothing."""
    totals = estimates.groupby(["landing", "set_index"], as_index=False, sort=False)[["estimated_t"]].sum()
    nothing = totals.groupby("landing")["estimated_t"].transform("sum") == 0
    totals["estimated_t"] = totals["estimated_t"].mask(nothing, 1.0)
    return _shares(totals, ["landing"], np.where(nothing, _EQUALLY, _BY_TOTAL))


def _landing_and_species_numbers(landings: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame({key: first_positions(rows[key], landings[key]) for key in ("landing", "species")})


def share_among_sets(
    landings: pd.DataFrame, sets: pd.DataFrame, blocks: pd.DataFrame, areas: pd.DataFrame
) -> pd.DataFrame:
    """Return a row for each row of `landings` and each set that gets a `share` of its `tonnes`.

    A landing with no sets keeps one row, with no set and no position.
    """
    weighed = _landing_and_species_numbers(landings, landings).reset_index(names="row")
    estimates = _landing_and_species_numbers(landings, sets)
    set_index = group_numbers(estimates["landing"], sets["set"])
    estimates = estimates.assign(set_index=set_index, estimated_t=sets["estimated_t"].to_numpy())

    own = weighed.merge(_shares(estimates, ["landing", "species"], _BY_SPECIES))
    unreported = weighed[~weighed["row"].isin(own["row"])]
    totals = _shares_of_total(estimates[estimates["landing"].isin(unreported["landing"])])
    rest = unreported.merge(totals, on="landing", how="left")
    shares = pd.concat([own, rest.fillna({"share": 1.0, "shared_by": _NO_SETS, "set_index": -1})])

    catch = landings.take(shares["row"].to_numpy()).reset_index(drop=True)
    catch["share"] = shares["share"].to_numpy()
    catch["tonnes"] *= catch["share"]
    catch["shared_by"] = values_at(_SHARED_BY, shares["shared_by"].to_numpy(int))
    located = locate(_places(sets, set_index), blocks, areas)
    return catch.join(located.reindex(shares["set_index"].to_numpy(int)).reset_index(drop=True))


def with_targets(catch: pd.DataFrame, target_share: float, by: TargetBy = "landing") -> pd.DataFrame:
    """Add `target_species` (equation 14) and `category`. Catch declared as bycatch stays bycatch."""
    unit = group_numbers(catch["landing"], catch["set"]) if by == "set" else group_numbers(catch["landing"])
    species = first_positions(catch["species"], catch["species"])
    counted = catch["declared_category"].ne("bycatch").to_numpy()
    mass = pd.DataFrame({"unit": unit, "species": species, "tonnes": catch["tonnes"].to_numpy()})[counted]
    mass = mass.groupby(["unit", "species"], as_index=False, sort=False)[["tonnes"]].sum()
    mass["share"] = mass["tonnes"] / mass.groupby("unit")["tonnes"].transform("sum")
    largest = mass["share"] >= mass.groupby("unit")["share"].transform("max") - SHARE_TOLERANCE
    dominant = mass[largest & (mass["share"] > target_share + SHARE_TOLERANCE)]
    # Below a target_share of a half, two species can tie for the most: then neither is the target.
    targets = dominant.drop_duplicates("unit", keep=False).set_index("unit")["species"]
    target = targets.reindex(unit, fill_value=-1).to_numpy()
    return catch.assign(
        target_species=values_at(catch["species"], target, catch.index),
        category=values_at(_CATEGORY, (counted & (species == target)).astype(int), catch.index),
    )


def sets_in_two_places(sets: pd.DataFrame) -> int:
    """Count the sets with rows that disagree about where the set was."""
    blocks = sets["grid_block"]
    places = sets[_PLACE].assign(grid_block=np.where(blocks.isna(), np.nan, group_numbers(blocks)))
    by_set = places.groupby(group_numbers(sets["landing"], sets["set"]), sort=False)
    return int((by_set.min() < by_set.max()).any(axis="columns").sum())
