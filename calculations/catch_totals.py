"""Adding up loaded catch statistics, which may hold a total beside its own parts.

`annual-catch`, `raised-lengths` and `catch-at-age` are split by some of the columns in `PARTS`. A NULL there
means "not split", so the row stands for every value of that column. A *cell* is one combination of those
columns. It has one row of tonnes, or a row for each length or age. Two cells overlap unless some column
names a different value in each.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

PARTS = ("category", "stock", "country", "fleet", "area", "fate", "quarter", "month")

UNKNOWN_AREA = "unknown"
"""In results that are split by area, the catch that lies in none. There NULL means all areas."""

Cell = frozenset[tuple[str, Any]]
"""The columns that a cell names, each with its value."""

# Published totals are rounded, so a total and its parts agree if they are this close.
ROUNDING = 1e-3


def cells_of(rows: pd.DataFrame) -> tuple[np.ndarray, list[Cell]]:
    """Return the number of each row's cell, and the cells. A month implies its quarter."""
    parts = rows.reindex(columns=list(PARTS)).reset_index(drop=True)
    parts["quarter"] = parts["quarter"].astype(float).fillna((parts["month"].astype(float) + 2) // 3)
    parts = parts.dropna(axis="columns", how="all")
    if parts.empty:
        return np.zeros(len(rows), int), [frozenset()] * min(len(rows), 1)
    numbers = parts.groupby(list(parts.columns), dropna=False, sort=False).ngroup().to_numpy()
    distinct = parts.iloc[np.unique(numbers, return_index=True)[1]].to_dict("records")
    return numbers, [frozenset((str(k), v) for k, v in row.items() if pd.notna(v)) for row in distinct]


def cell_sums(rows: pd.DataFrame, value: str) -> dict[Cell, float]:
    """Return the sum of a column in each cell."""
    numbers, cells = cells_of(rows)
    return dict(zip(cells, np.bincount(numbers, rows[value].to_numpy(float)).tolist(), strict=True))


def columns_of(cell: Cell) -> frozenset[str]:
    return frozenset(column for column, _ in cell)


def cut_to(cell: Cell, columns: Collection[str]) -> Cell:
    """Return the wider cell that names only those of the cell's columns that are given."""
    return frozenset(part for part in cell if part[0] in columns)


def _by_columns(cells: Iterable[Cell]) -> dict[frozenset[str], list[Cell]]:
    """Group the cells by the columns that they name. The cells of one group never overlap."""
    splits = defaultdict(list)
    for cell in cells:
        splits[columns_of(cell)].append(cell)
    return splits


def overlapping(cells: Iterable[Cell], others: Iterable[Cell]) -> set[Cell]:
    """Return the cells that share some catch with one of the others."""
    found, other_splits = set(), _by_columns(others)
    for columns, ours in _by_columns(cells).items():
        for other_columns, theirs in other_splits.items():
            taken = {cut_to(cell, columns) for cell in theirs}
            found.update(cell for cell in ours if cut_to(cell, other_columns) in taken)
    return found


def overlapping_rows(rows: pd.DataFrame, others: pd.DataFrame) -> np.ndarray:
    """Return whether each row shares some catch with one of the others."""
    if rows.empty or others.empty:
        return np.zeros(len(rows), bool)
    numbers, cells = cells_of(rows)
    found = overlapping(cells, cells_of(others)[1])
    return np.array([cell in found for cell in cells], bool)[numbers]


def widest(cells: Collection[Cell]) -> list[Cell]:
    """Return the cells that are not a part of another one."""
    splits = _by_columns(cells)
    return [
        cell
        for columns, ours in splits.items()
        for cell in ours
        if not any(wider < columns and cut_to(cell, wider) in cells for wider in splits)
    ]


def choose_cells(sums: dict[Cell, float]) -> dict[Cell, float]:
    """Return cells that do not overlap, with a total in place of its parts.

    Where the catch is split in two ways, such as by country and by quarter, the split that holds more is
    taken. All four quarters of the unsplit catch count as a total.
    """

    def rank(split: list[Cell]) -> tuple[bool, float, bool, list[str]]:
        columns = columns_of(split[0])
        is_whole_year = columns - {"category"} == {"quarter"} and all(
            cut_to(cell, ["category"]) | {("quarter", quarter)} in split
            for cell in split
            for quarter in (1, 2, 3, 4)
        )
        held = float(f"{sum(sums[cell] for cell in split):.9g}")
        return is_whole_year, held, "quarter" in columns, sorted(columns)

    chosen, free = set(), dict(sums)
    while free:
        # Each category is settled by itself, so that the bycatch may be split otherwise than the directed catch.
        tops = widest(free)
        if all("category" in columns_of(cell) for cell in tops):
            tops = [cell for cell in tops if cut_to(cell, ["category"]) <= tops[0]]
        best = max(_by_columns(tops).values(), key=rank)
        chosen.update(best)
        taken = overlapping(free, best)
        free = {cell: amount for cell, amount in free.items() if cell not in taken}
    return {cell: amount for cell, amount in sums.items() if cell in chosen}


def totals_and_parts(sums: dict[Cell, float], chosen: dict[Cell, float]) -> tuple[float, float]:
    """Return the sum of the chosen cells that replace others, and the sum of the cells that they replace."""
    replaced = choose_cells({cell: amount for cell, amount in sums.items() if cell not in chosen})
    totals = overlapping(chosen, replaced)
    return sum(amount for cell, amount in chosen.items() if cell in totals), sum(replaced.values())


def count_once(
    rows: pd.DataFrame,
    value: str,
    warn: Callable[[str], None] | None = None,
    within: Sequence[str] = ("species", "year"),
) -> pd.DataFrame:
    """Return the rows that can be added up without counting any catch twice.

    `value` is the column of tonnes or numbers. The rows may have any of the columns in `PARTS` and `within`,
    and each group of `within` is settled by itself. To use one stock, select its rows first. `warn` is told
    where a total differs from the parts that it replaces.
    """
    keys = [column for column in within if column in rows]
    groups = rows.groupby(keys, dropna=False).indices.values() if keys else [np.arange(len(rows))]
    keep = np.ones(len(rows), bool)
    for at in groups:
        group = rows.iloc[at]
        numbers, cells = cells_of(group)
        if len(_by_columns(cells)) < 2:
            continue
        sums = cell_sums(group, value)
        chosen = choose_cells(sums)
        keep[at] = np.array([cell in chosen for cell in cells])[numbers]
        total, parts = totals_and_parts(sums, chosen)
        if warn and not np.isclose(total, parts, rtol=ROUNDING):
            unit = "fish" if value == "number" else "t"
            of_year = f" of {group['year'].iloc[0]}" if "year" in group else ""
            warn(
                f"the catch{of_year} is stored both as a total of {total:,.10g} {unit} and in parts that add up "
                f"to {parts:,.10g} {unit}; the total was used"
            )
    return rows[keep]


def count_once_by(rows: pd.DataFrame, value: str, split: Sequence[str]) -> pd.DataFrame:
    """Return one year's rows as `count_once` does, but keep the parts that name the `split` columns.

    They are kept in place of their total only if they add up to it, so no catch is lost by splitting.
    """
    whole = count_once(rows, value)
    for columns in (list(split[:last]) for last in range(len(split), 0, -1)):
        parts = count_once(rows.dropna(subset=columns), value)
        finer = pd.concat([parts, whole[~overlapping_rows(whole, parts)]])
        if np.isclose(finer[value].sum(), whole[value].sum(), rtol=ROUNDING):
            return finer
    return whole


def without_discards(rows: pd.DataFrame, value: str) -> pd.DataFrame:
    """Return the rows that are not discards. A total of no stated fate gives way to its parts that state one."""
    kept = []
    for _, year in rows.groupby([column for column in ("species", "year") if column in rows]):
        parts = count_once_by(year, value, ["fate"])
        is_kept_whole = overlapping_rows(year, parts[parts["fate"].isna()])
        gives_way = year["fate"].isna() & overlapping_rows(year, year.dropna(subset="fate")) & ~is_kept_whole
        kept.append(year[year["fate"].ne("discarded") & ~gives_way])
    return pd.concat(kept) if kept else rows


def discards_of(rows: pd.DataFrame) -> str | None:
    """Say whether discards are in the rows: included, not included or not stated. None if there are no rows."""
    if rows.empty:
        return None
    fates = rows.reindex(columns=["fate"])["fate"]
    if fates.eq("discarded").any():
        return "included"
    return "not stated" if fates.isna().any() else "not included"
