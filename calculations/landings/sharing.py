"""Catch by set: weighed landings shared by the skippers' estimates, with a target and a category.

Fairweather and others (2006), "Commercial catch data" and equation 14.
"""

from typing import Any, Literal

import numpy as np
import pandas as pd

from .places import locate
from .text_keys import Grouped, coded, first_positions, matching_pairs, numbers_at, values_at

TargetBy = Literal["landing", "set"]

# Sums of decimal tonnes are not exact: 0.1 + 0.2 against 0.3 must count as exactly a half.
SHARE_TOLERANCE = 1e-9

_SHARED_BY = coded(pd.Series(["species estimates", "total estimates", "equal shares", "no sets"]))
_BY_SPECIES, _BY_TOTAL, _EQUALLY, _NO_SETS = range(4)
_CATEGORY = coded(pd.Series(["bycatch", "directed"]))


def _places(sets: pd.DataFrame, by_set: Grouped) -> pd.DataFrame:
    """Return each set's place, which any of its species' rows may give."""
    blocks = coded(sets["grid_block"])
    place = {"grid_block": values_at(blocks, by_set.first_rows(blocks.codes >= 0))}
    placed = by_set.first_rows(sets["latitude"].notna().to_numpy())
    return pd.DataFrame(place | {name: numbers_at(sets[name], placed) for name in ("latitude", "longitude")})


def _shares(
    landings: np.ndarray, sets: np.ndarray, estimated_t: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return each landing beside each of the sets with its number and an estimate, and that set's share."""
    estimated = np.flatnonzero(estimated_t > 0)
    total_t = Grouped(sets).sum_beside(estimated_t)
    rows, at = matching_pairs(landings, sets[estimated])
    return rows, estimated[at], estimated_t[estimated[at]] / total_t[estimated[at]]


def _with_categories(rows: pd.DataFrame) -> dict[str, Any]:
    return {
        str(name): coded(column) if isinstance(column.dtype, pd.StringDtype) else column.array
        for name, column in rows.items()
    }


def share_among_sets(
    landings: pd.DataFrame, sets: pd.DataFrame, blocks: pd.DataFrame, areas: pd.DataFrame
) -> pd.DataFrame:
    """Return a row for each row of `landings` and each set that gets a `share` of its `tonnes`.

    A landing with no sets keeps one row, with no set and no position.
    """
    weighed = _with_categories(landings)
    landing, species = (weighed[key].codes.astype(np.int64) for key in ("landing", "species"))
    logged_landing, logged_species = (
        first_positions(sets[key], weighed[key].categories) for key in ("landing", "species")
    )
    set_names, estimated_t = coded(sets["set"]), sets["estimated_t"].to_numpy(float)
    by_set = Grouped(logged_landing, set_names)
    first_rows = by_set.first_rows()

    kinds = len(weighed["species"].categories) + 1
    own, logged, own_share = _shares(
        landing * kinds + species + 1, logged_landing * kinds + logged_species + 1, estimated_t
    )

    # A species with no estimate follows each set's total, or goes equally if the skipper estimated nothing.
    unreported = np.flatnonzero(np.bincount(own, minlength=len(landings)) == 0)
    set_landing, set_t = logged_landing[first_rows], by_set.sum(estimated_t)
    is_blank = Grouped(set_landing).sum_beside(set_t) == 0
    rest, rest_sets, rest_share = _shares(landing[unreported], set_landing, np.where(is_blank, 1.0, set_t))
    setless = unreported[np.bincount(rest, minlength=len(unreported)) == 0]

    rows = np.concatenate([own, unreported[rest], setless])
    in_set = np.concatenate([by_set.of_row[logged], rest_sets, np.full(len(setless), -1)])
    share = np.concatenate([own_share, rest_share, np.ones(len(setless))])
    bases = [
        np.full(len(own), _BY_SPECIES),
        np.where(is_blank[rest_sets], _EQUALLY, _BY_TOTAL),
        np.full(len(setless), _NO_SETS),
    ]
    catch = {name: column.take(rows) for name, column in weighed.items()} | {
        "tonnes": landings["tonnes"].to_numpy(float)[rows] * share,
        "share": share,
        "shared_by": values_at(_SHARED_BY, np.concatenate(bases)),
        "set": values_at(values_at(set_names, first_rows), in_set),
    }
    for name, column in locate(_places(sets, by_set), blocks, areas).items():
        catch[name] = (
            values_at(column, in_set) if isinstance(column, pd.Categorical) else numbers_at(column, in_set)
        )
    return pd.DataFrame(catch, copy=False)


def with_targets(catch: pd.DataFrame, target_share: float, by: TargetBy = "landing") -> pd.DataFrame:
    """Add `target_species` (equation 14) and `category`. Catch declared as bycatch stays bycatch."""
    columns = _with_categories(catch)
    units = Grouped(columns["landing"], *[columns["set"]] if by == "set" else [])
    species, counted = columns["species"], catch["declared_category"].ne("bycatch").to_numpy()
    counted_t = catch["tonnes"].to_numpy(float) * counted
    by_species = Grouped(units.of_row, species)
    mass_t, largest_t = by_species.sum_beside(counted_t), np.zeros(units.count)
    np.maximum.at(largest_t, units.of_row, mass_t)
    is_dominant = mass_t == largest_t[units.of_row]
    is_dominant &= mass_t > (target_share + SHARE_TOLERANCE) * units.sum_beside(counted_t)
    # Below a target_share of a half, two species can tie for the most: then neither is the target.
    is_dominant &= (units.distinct(species, is_dominant) == 1)[units.of_row]
    columns["target_species"] = values_at(species, units.first_rows(is_dominant)[units.of_row])
    columns["category"] = values_at(_CATEGORY, (counted & is_dominant).astype(int))
    return pd.DataFrame(columns, index=catch.index, copy=False)


def sets_in_two_places(sets: pd.DataFrame) -> int:
    """Count the sets with rows that disagree about where the set was."""
    by_set, blocks = Grouped.by(sets, ["landing", "set"]), coded(sets["grid_block"]).codes
    differs = np.zeros(len(sets), bool)
    for values in (
        np.where(blocks < 0, np.nan, blocks),
        sets["latitude"].to_numpy(),
        sets["longitude"].to_numpy(),
    ):
        is_given = ~np.isnan(values)
        differs |= is_given & (values != numbers_at(values, by_set.first_rows(is_given))[by_set.of_row])
    return int(np.count_nonzero(by_set.sum(differs)))
