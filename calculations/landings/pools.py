"""Pools of port samples, and the pool that each catch is raised with."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from .places import CELLS_ROUND_THE_WORLD
from .text_keys import first_positions

Pooling = Literal["counts", "raised"]

# Only a pool of the same kind of fishing may raise a catch, so bycatch never gets a directed sample.
FISHING = ["target_species", "category"]
POOL = ["week", *FISHING, "area"]
CELL = ["cell_row", "cell_column"]
CLASS = ["length_cm", "class_width_cm"]

_A_MONDAY = pd.Timestamp("1970-01-05")
_NO_POSITION = 1e9


def week_of(dates: pd.Series) -> pd.Series:
    """Return each date's week. Weeks run from Monday to Sunday, and are counted on through New Year."""
    return (dates - _A_MONDAY).dt.days // 7


def monday_of(weeks: pd.Series) -> pd.Series:
    """Return the first day of each week."""
    return pd.to_timedelta(weeks * 7, unit="D") + _A_MONDAY


@dataclass(frozen=True)
class Pools:
    """Three frames, joined by `pool`."""

    pools: pd.DataFrame  # the POOL columns, `sampled_landings`, `fish` and `weight_g`
    lengths: pd.DataFrame  # the CLASS columns, `count` and `weight_g`
    cells: pd.DataFrame  # the CELL columns: where the sampled fish were caught

    def between(self, first_week: int, last_week: int) -> "Pools":
        """Return the pools of those weeks, numbered from 1, so that other weeks' samples leave no trace on them."""
        wanted = self.pools.loc[self.pools["week"].between(first_week, last_week), "pool"]
        first, last = (wanted.min(), wanted.max()) if len(wanted) else (0, -1)
        parts = (part[part["pool"].between(first, last)] for part in (self.pools, self.lengths, self.cells))
        return Pools(*(part.assign(pool=part["pool"] - first + 1).reset_index(drop=True) for part in parts))


def class_weight_g(classes: pd.DataFrame, weight_a: float, weight_b: float) -> pd.Series:
    """Return the weight of the `count` fish in each class, at its midpoint."""
    return classes["count"] * weight_a * (classes["length_cm"] + classes["class_width_cm"] / 2) ** weight_b


def pool_samples(catch: pd.DataFrame, lengths: pd.DataFrame, pooling: Pooling = "counts") -> Pools:
    """Pool the `lengths` of sampled landings, given one species' `catch` by set with its `week`.

    A landing from two areas gives its sample to both, in proportion to its catch in each. With `raised`,
    each sample is raised to its own landing first, and the pool is then scaled back to the fish that were measured.
    """
    lengths = lengths[lengths["count"] > 0]
    catch = catch[first_positions(catch["landing"], lengths["landing"]) >= 0]
    # Where a landing has both directed catch and bycatch of the species, its sample counts as directed.
    directed = catch["category"].eq("directed")
    catch = catch[directed | ~directed.groupby(catch["landing"]).transform("any")]
    catch = catch.assign(tonnes=catch.groupby(["landing", "set"], dropna=False)["tonnes"].transform("sum"))
    catch = catch.drop_duplicates(["landing", "set"])
    catch = catch.assign(share=catch["share"] / catch.groupby("landing")["share"].transform("sum"))
    by_pool = catch.groupby(POOL, dropna=False)
    catch = catch.assign(pool=by_pool.ngroup())

    parts = (
        catch.groupby(["pool", "landing"], as_index=False)[["share", "tonnes"]]
        .sum()
        .merge(lengths, on="landing")
    )
    parts[["count", "weight_g"]] = parts[["count", "weight_g"]].mul(parts["share"], axis="index")
    if pooling == "raised":
        sample_g = parts.groupby(["pool", "landing"])["weight_g"].transform("sum")
        # A species that was too scarce to be weighed was still landed as much as it was sampled.
        factor = (parts["tonnes"] * 1e6 / sample_g).where(parts["tonnes"] > 0, 1)
        measured, raised = (
            fish.groupby(parts["pool"]).transform("sum") for fish in (parts["count"], parts["count"] * factor)
        )
        parts[["count", "weight_g"]] = parts[["count", "weight_g"]].mul(
            factor * measured / raised, axis="index"
        )
    pooled = parts.groupby(["pool", *CLASS], as_index=False)[["count", "weight_g"]].sum()
    pools = by_pool.agg(sampled_landings=("landing", "nunique")).reset_index()
    totals = pooled.groupby("pool").agg(fish=("count", "sum"), weight_g=("weight_g", "sum"))
    cells = catch[["pool", *CELL]].drop_duplicates()
    return Pools(pools.join(totals).reset_index(names="pool"), pooled, cells)


def _pairs_in_reach(
    wanted: pd.DataFrame, candidates: pd.DataFrame, max_weeks: int, max_blocks: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return the positions of all pairs of rows with the same fishing, near in time and place.

    Rows with no position are near one another and nothing else.
    """
    both = pd.concat([wanted, candidates], ignore_index=True)
    # Scaled so that being within reach is being less than 1 apart along every axis.
    weeks, blocks = max_weeks + 0.5, max_blocks + 0.5
    points = np.column_stack(
        [
            2 * both.groupby(FISHING, dropna=False).ngroup(),
            both["week"] / weeks,
            both["cell_row"].fillna(_NO_POSITION) / blocks,
            both["cell_column"].fillna(0) % CELLS_ROUND_THE_WORLD / blocks,
        ]
    )
    wrap = [0, 0, 0, CELLS_ROUND_THE_WORLD / blocks]
    left, right = (KDTree(part, boxsize=wrap) for part in np.split(points, [len(wanted)]))
    pairs = left.sparse_distance_matrix(right, 1.0, p=np.inf, output_type="ndarray")
    return pairs["i"], pairs["j"]


def _nearest(wanted: pd.DataFrame, pools: Pools, max_weeks: int, max_blocks: int) -> pd.DataFrame:
    """Return each distinct `wanted` row that has a pool in reach, with the nearest one."""
    wanted = wanted[[*FISHING, "week", *CELL]].drop_duplicates(ignore_index=True)
    candidates = pools.cells.merge(pools.pools, on="pool")
    i, j = _pairs_in_reach(wanted, candidates, max_weeks, max_blocks)
    weeks, rows, columns = (
        np.abs(wanted[axis].to_numpy(float)[i] - candidates[axis].to_numpy(float)[j])
        for axis in ["week", *CELL]
    )
    pairs = candidates[["pool", "week", "fish"]].iloc[j].set_axis(i)
    pairs["weeks_apart"] = weeks
    pairs["blocks_apart"] = np.maximum(rows, np.minimum(columns, CELLS_ROUND_THE_WORLD - columns))
    pairs["fewest_fish"] = -pairs["fish"].round(6)
    # Pools of one week are numbered in the order of their areas' names.
    ranked = pairs.sort_values(["weeks_apart", "blocks_apart", "week", "fewest_fish", "pool"])
    best = ranked.loc[~ranked.index.duplicated(), ["pool", "weeks_apart", "blocks_apart"]]
    return wanted.join(best, how="inner")


def match_pools(catch: pd.DataFrame, pools: Pools, max_weeks: int, max_blocks: int) -> pd.DataFrame:
    """Add each catch's `pool`, and its `match`: own, nearest or none.

    The nearest is the fewest weeks away, then the fewest blocks. Ties go to the earlier week, then to
    the pool with more fish, then to the first area by name.
    """
    catch = catch.merge(pools.pools[["pool", *POOL]], on=POOL, how="left")
    has_own = catch["pool"].notna()
    own = catch[has_own].assign(match="own", weeks_apart=0.0, blocks_apart=np.nan)
    rest = catch[~has_own].drop(columns="pool")
    rest = rest.merge(_nearest(rest, pools, max_weeks, max_blocks), how="left")
    rest["match"] = pd.Series("none", index=rest.index).mask(rest["pool"].notna(), "nearest")
    return pd.concat([own, rest], ignore_index=True)


def raise_lengths(matched: pd.DataFrame, pools: Pools, by: list[str]) -> pd.DataFrame:
    """Return the `number` of fish and their `tonnes` in each class, for each group of the matched catch."""
    tonnes = matched.loc[matched["pool"].notna() & (matched["tonnes"] > 0), [*by, "pool", "tonnes"]]
    tonnes = tonnes.groupby([*by, "pool"], dropna=False, as_index=False)[["tonnes"]].sum()
    pool_weight_g = tonnes["pool"].map(pools.pools.set_index("pool")["weight_g"])
    tonnes["factor"] = tonnes["tonnes"] * 1e6 / pool_weight_g
    raised = tonnes.merge(pools.lengths, on="pool")
    raised["number"] = raised["factor"] * raised["count"]
    raised["tonnes"] = raised["factor"] * raised["weight_g"] / 1e6
    return raised.groupby([*by, *CLASS], dropna=False, as_index=False)[["number", "tonnes"]].sum()
