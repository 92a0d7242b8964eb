"""Pools of port samples, and the pool that each catch is raised with."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from .places import CELLS_ROUND_THE_WORLD
from .text_keys import Grouped, coded, first_positions, matching_pairs, numbers_at, pairs_between, values_at

Pooling = Literal["counts", "raised"]

# Only a pool of the same kind of fishing may raise a catch, so bycatch never gets a directed sample.
FISHING = ["target_species", "category"]
POOL = ["week", *FISHING, "area"]
CELL = ["cell_row", "cell_column"]
CLASS = ["length_cm", "class_width_cm"]

_A_MONDAY = np.datetime64("1970-01-05")
_MATCH = coded(pd.Series(["own", "nearest", "none"]))
# Catch with no position stands in a row of cells that is out of reach of all others, and in reach of its like.
_NO_POSITION = 2000
_ROWS_OF_CELLS = 10_000


def week_of(dates: pd.Series) -> pd.Series:
    """Return each date's week. Weeks run from Monday to Sunday, and are counted on through New Year."""
    return pd.Series((dates.to_numpy("datetime64[D]") - _A_MONDAY).astype(int) // 7, index=dates.index)


def monday_of(weeks: pd.Series) -> pd.Series:
    """Return the first day of each week."""
    return pd.Series(_A_MONDAY + 7 * weeks.to_numpy(int), index=weeks.index)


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
    count, lower_cm, width_cm = (classes[name].to_numpy(float) for name in ("count", *CLASS))
    return pd.Series(count * weight_a * (lower_cm + width_cm / 2) ** weight_b, index=classes.index)


def pool_samples(catch: pd.DataFrame, lengths: pd.DataFrame, pooling: Pooling = "counts") -> Pools:
    """Pool the `lengths` of sampled landings, given one species' `catch` by set with its `week`.

    A landing from two areas gives its sample to both, in proportion to its catch in each. With `raised`,
    each sample is raised to its own landing first, and the pool is then scaled back to the fish that were measured.
    """
    landings = coded(catch["landing"])
    sampled = first_positions(lengths["landing"], landings.categories)
    counted = np.flatnonzero((lengths["count"].to_numpy() > 0) & (sampled >= 0))
    is_used = np.bincount(sampled[counted], minlength=len(landings.categories))[landings.codes] > 0
    # Where a landing has both directed catch and bycatch of the species, its sample counts as directed.
    is_directed = catch["category"].eq("directed").to_numpy()
    is_used &= is_directed | (Grouped(landings).sum_beside(is_directed) == 0)
    used = np.flatnonzero(is_used)
    by_set = Grouped(landings.take(used), coded(catch["set"]).take(used))
    tonnes = by_set.sum(catch["tonnes"].to_numpy()[is_used])
    catch = catch[["landing", "share", *POOL, *CELL]].take(used[by_set.first_rows()])
    landing = landings.codes[is_used][by_set.first_rows()]
    share = catch["share"].to_numpy() / Grouped(landing).sum_beside(catch["share"])

    by_pool = Grouped.by(catch, POOL)
    parts = Grouped(by_pool.of_row, landing)
    part_pool = by_pool.of_row[parts.first_rows()]
    part, at = matching_pairs(landing[parts.first_rows()], sampled[counted])
    pool = part_pool[part]
    count, weight_g, *bounds = (
        lengths[name].to_numpy(float)[counted[at]] for name in ("count", "weight_g", *CLASS)
    )
    factor = parts.sum(share)[part]
    if pooling == "raised":
        factor *= _raising(parts.sum(tonnes)[part], part, pool, count * factor, weight_g * factor)
    by_class = Grouped(pool, *bounds)
    pooled = {
        name: values[by_class.first_rows()]
        for name, values in zip(["pool", *CLASS], [pool, *bounds], strict=True)
    }
    pooled |= {"count": by_class.sum(count * factor), "weight_g": by_class.sum(weight_g * factor)}
    pools = by_pool.table(
        catch,
        POOL,
        pool=np.arange(by_pool.count),
        sampled_landings=np.bincount(part_pool, minlength=by_pool.count),
        fish=np.bincount(pooled["pool"], pooled["count"], by_pool.count),
        weight_g=np.bincount(pooled["pool"], pooled["weight_g"], by_pool.count),
    )
    cells = Grouped(by_pool.of_row, *(catch[name] for name in CELL))
    return Pools(
        pools, pd.DataFrame(pooled), cells.table(catch, CELL, pool=by_pool.of_row[cells.first_rows()])
    )


def _raising(
    tonnes: np.ndarray, sample: np.ndarray, pool: np.ndarray, count: np.ndarray, weight_g: np.ndarray
) -> np.ndarray:
    """Return the factors that weight each sample in a pool by its landing's tonnes, and keep the pool's fish."""
    # A species that was too scarce to be weighed was still landed as much as it was sampled.
    factor = np.where(tonnes > 0, tonnes * 1e6 / Grouped(sample).sum_beside(weight_g), 1)
    by_pool = Grouped(pool)
    return factor * by_pool.sum_beside(count) / by_pool.sum_beside(count * factor)


def _nearest(
    wanted: np.ndarray,
    sampled: np.ndarray,
    pool: np.ndarray,
    fish: np.ndarray,
    max_weeks: int,
    max_blocks: int,
) -> np.ndarray:
    """Return the nearest pool to each wanted cell, with the weeks and blocks between them, in three rows.

    `wanted` and `sampled` have a row each for the cells' fishing, week, row and column. `pool` and `fish` belong to
    the sampled cells. Where no pool is in reach, the answers are NaN.
    """

    def place(fishing: np.ndarray, week: np.ndarray, row: np.ndarray) -> np.ndarray:
        return (fishing * 1e6 + week) * _ROWS_OF_CELLS + np.nan_to_num(row, nan=_NO_POSITION)

    order = np.argsort(places := place(*sampled[:3]))
    places, found = places[order], np.full((3, wanted.shape[1]), np.nan)
    for weeks in range(max_weeks + 1):
        left = np.flatnonzero(np.isnan(found[0]))
        pairs = []
        for shift in {-weeks, weeks}:
            at = place(wanted[0, left], wanted[1, left] + shift, wanted[2, left])
            i, j = pairs_between(
                np.searchsorted(places, at - max_blocks), np.searchsorted(places, at + max_blocks, "right")
            )
            pairs.append((left[i], order[j]))
        i, j = np.concatenate(pairs, axis=1)
        rows, columns = np.abs(wanted[2:, i] - sampled[2:, j])
        blocks = np.maximum(rows, np.minimum(columns, CELLS_ROUND_THE_WORLD - columns))
        i, j, blocks = (values[~(blocks > max_blocks)] for values in (i, j, blocks))
        # Pools of one week are numbered in the order of their areas' names.
        ranked = np.lexsort([pool[j], -fish[j].round(6), sampled[1, j], np.nan_to_num(blocks), i])
        best = ranked[np.diff(i[ranked], prepend=-1) > 0]
        found[:, i[best]] = pool[j[best]], np.full(len(best), weeks), blocks[best]
    return found


def match_pools(catch: pd.DataFrame, pools: Pools, max_weeks: int, max_blocks: int) -> pd.DataFrame:
    """Add each catch's `pool`, and its `match`: own, nearest or none.

    The nearest is the fewest weeks away, then the fewest blocks. Ties go to the earlier week, then to
    the pool with more fish, then to the first area by name.
    """
    both, count = pd.concat([pools.pools[POOL], catch[POOL]], ignore_index=True), len(pools.pools)
    by_pool, fishing = Grouped.by(both, POOL), Grouped.by(both, FISHING).of_row
    own = by_pool.first_rows(np.arange(len(both)) < count)[by_pool.of_row[count:]]
    found = np.array(
        [numbers_at(pools.pools["pool"], own), np.where(own < 0, np.nan, 0), np.full(len(own), np.nan)]
    )

    weeks, of_cell = both["week"].to_numpy(), np.searchsorted(pools.pools["pool"], pools.cells["pool"])
    sampled = np.array([fishing[of_cell], weeks[of_cell], *(pools.cells[name] for name in CELL)], float)
    rest = np.array([fishing[count:], weeks[count:], *(catch[name] for name in CELL)], float)[:, own < 0]
    alike = Grouped(*rest)
    about = pools.cells["pool"].to_numpy(), pools.pools["fish"].to_numpy()[of_cell]
    found[:, own < 0] = _nearest(rest[:, alike.first_rows()], sampled, *about, max_weeks, max_blocks)[
        :, alike.of_row
    ]
    match = values_at(_MATCH, (own < 0).astype(int) + np.isnan(found[0]))
    return catch.assign(pool=found[0], weeks_apart=found[1], blocks_apart=found[2], match=match)


def raise_lengths(matched: pd.DataFrame, pools: Pools, by: list[str]) -> pd.DataFrame:
    """Return the `number` of fish and their `tonnes` in each class, for each group of the matched catch."""
    catch = matched.loc[matched["pool"].notna() & (matched["tonnes"] > 0), [*by, "pool", "tonnes"]]
    groups, pool = Grouped.by(catch, by), catch["pool"].to_numpy(int)
    parts = Grouped(groups.of_row, pool)
    first = parts.first_rows()
    pool_weight_g = pools.pools["weight_g"].to_numpy()[np.searchsorted(pools.pools["pool"], pool[first])]
    part, at = matching_pairs(pool[first], pools.lengths["pool"].to_numpy())
    factor = (parts.sum(catch["tonnes"]) * 1e6 / pool_weight_g)[part]
    classes = Grouped(groups.of_row[first[part]], Grouped.by(pools.lengths, CLASS).of_row[at])
    rows = classes.first_rows()
    raised = {name: catch[name].array.take(first[part[rows]]) for name in by}
    raised |= {name: pools.lengths[name].to_numpy()[at[rows]] for name in CLASS}
    count, weight_g = (pools.lengths[name].to_numpy()[at] for name in ("count", "weight_g"))
    return pd.DataFrame(
        raised | {"number": classes.sum(factor * count), "tonnes": classes.sum(factor * weight_g) / 1e6}
    )
