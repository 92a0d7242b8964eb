"""Joining and grouping by whole numbers in place of text, which would otherwise be most of a run's time.

Text columns of the catch by set are categorical, with their categories in order of name.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike

Column = pd.Series | pd.Categorical | np.ndarray


def _text(values: pd.Series | pd.Index) -> pa.Array:
    text = pa.array(values.array if isinstance(values.dtype, pd.StringDtype) else values.astype("str").array)
    return (text.combine_chunks() if isinstance(text, pa.ChunkedArray) else text).cast(pa.large_string())


def coded(column: pd.Series | pd.Categorical) -> pd.Categorical:
    """Return a column of text as categories."""
    values = column.array if isinstance(column, pd.Series) else column
    if isinstance(values, pd.Categorical):
        return values
    encoded = _text(pd.Series(values, copy=False)).dictionary_encode()
    order = pc.call_function("array_sort_indices", [encoded.dictionary]).to_numpy()
    rank = np.full(len(order) + 1, -1)
    rank[order] = np.arange(len(order))
    names = pd.CategoricalDtype(pd.Index(pd.array(encoded.dictionary.take(order), dtype="str")))
    return pd.Categorical.from_codes(
        rank[encoded.indices.fill_null(-1).to_numpy()], dtype=names, validate=False
    )


def first_positions(keys: pd.Series, among: pd.Series | pd.Index) -> np.ndarray:
    """Return the position at which each key first occurs in `among`, or -1 if it does not occur."""
    if isinstance(keys.dtype, pd.CategoricalDtype):
        names = coded(keys)
        return np.append(first_positions(pd.Series(names.categories), among), -1)[names.codes]
    found = pc.call_function("index_in", [_text(keys)], pc.SetLookupOptions(_text(among), skip_nulls=True))
    return found.fill_null(-1).to_numpy().astype(np.int64)


def values_at(column: pd.Series | pd.Categorical, at: np.ndarray) -> pd.Categorical:
    """Return a text column's values at those positions; missing at -1."""
    names = coded(column)
    return pd.Categorical.from_codes(np.append(names.codes, -1)[at], dtype=names.dtype, validate=False)


def numbers_at(column: ArrayLike, at: np.ndarray) -> np.ndarray:
    """Return a numeric column's values at those positions; NaN at -1."""
    return np.append(np.asarray(column, float), np.nan)[at]


def pairs_between(start: np.ndarray, end: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each row, repeated beside every position from its `start` up to its `end`."""
    counts = end - start
    rows = np.repeat(np.arange(len(start)), counts)
    return rows, np.arange(len(rows)) + (end - np.cumsum(counts))[rows]


def matching_pairs(left: np.ndarray, right: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the positions of all pairs of equal whole numbers, in the order of `left` and then of `right`."""
    order = np.argsort(right, kind="stable")
    ordered = right[order]
    rows, at = pairs_between(np.searchsorted(ordered, left), np.searchsorted(ordered, left, side="right"))
    return rows, order[at]


def _ranks(column: Column) -> tuple[np.ndarray, int]:
    """Return whole numbers in the order of a column's values, with missing ones last, and a number above them all."""
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "iub":
        numbers = np.asarray(column, np.int64)
        numbers = numbers - (numbers.min() if len(numbers) else 0)
        return numbers, int(numbers.max(initial=0)) + 1
    if isinstance(column, np.ndarray) or column.dtype == float:
        codes, values = pd.factorize(np.asarray(column), sort=True)
    else:
        codes, values = (names := coded(column)).codes, names.categories
    return np.where(codes < 0, len(values), codes.astype(np.int64)), len(values) + 1


def _renumbered(numbers: np.ndarray, above: int) -> tuple[np.ndarray, int]:
    """Return the numbers with none skipped, and how many different ones there are."""
    if above > 16 * len(numbers):
        distinct, numbers = np.unique(numbers, return_inverse=True)
        return numbers, len(distinct)
    is_used = np.zeros(above, bool)
    is_used[numbers] = True
    return (np.cumsum(is_used) - 1)[numbers], int(is_used.sum())


class Grouped:
    """Rows grouped by some columns. The groups are numbered in the order of their values, missing ones last."""

    def __init__(self, *columns: Column) -> None:
        numbers, above = np.zeros(len(columns[0]), np.int64), 1
        for ranks, size in map(_ranks, columns):
            if above * size > 2**60:
                numbers, above = _renumbered(numbers, above)
            numbers, above = numbers * size + ranks, above * size
        self.of_row, self.count = _renumbered(numbers, above)

    @classmethod
    def by(cls, frame: pd.DataFrame, columns: Sequence[str]) -> "Grouped":
        return cls(*(frame[name] for name in columns))

    def first_rows(self, where: np.ndarray | None = None) -> np.ndarray:
        """Return each group's first row, or its first one `where` something holds; -1 if there is none."""
        rows = np.arange(len(self.of_row)) if where is None else np.flatnonzero(where)
        first = np.full(self.count, len(self.of_row))
        np.minimum.at(first, self.of_row[rows], rows)
        return np.where(first < len(self.of_row), first, -1)

    def sum(self, values: ArrayLike) -> np.ndarray:
        return np.bincount(self.of_row, np.asarray(values, float), self.count).astype(float, copy=False)

    def sum_beside(self, values: ArrayLike) -> np.ndarray:
        """Return each row's group's sum."""
        return self.sum(values)[self.of_row]

    def distinct(self, names: pd.Series | pd.Categorical, where: ArrayLike = True) -> np.ndarray:
        """Count the different names in each group, among the rows `where` something holds."""
        codes = coded(names).codes
        kept = (codes >= 0) & np.asarray(where)
        groups = self.of_row[kept]
        return np.bincount(groups[Grouped(groups, codes[kept]).first_rows()], minlength=self.count)

    def table(self, frame: pd.DataFrame, columns: Sequence[str], **more: Any) -> pd.DataFrame:
        """Return a row for each group, with the `columns` of its first row in the frame, and some `more`."""
        first = self.first_rows()
        return pd.DataFrame({name: frame[name].array.take(first) for name in columns} | more, copy=False)


def count_distinct(names: pd.Series, where: ArrayLike = True) -> int:
    """Count the different names among the rows `where` something holds."""
    codes = coded(names).codes
    return int(np.count_nonzero(np.bincount(codes[(codes >= 0) & np.asarray(where)])))
