"""Text keys as numbers. Joining and grouping millions of rows by text would be most of a run's time."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc


def first_positions(keys: pd.Series, among: pd.Series) -> np.ndarray:
    """Return the position at which each key first occurs in `among`, or -1 if it does not occur."""
    wanted, candidates = (pa.array(column.astype("str"), pa.large_string()) for column in (keys, among))
    found = pc.call_function("index_in", [wanted], pc.SetLookupOptions(candidates, skip_nulls=True))
    return found.fill_null(-1).to_numpy().astype(np.int64)


def values_at(column: pd.Series, at: np.ndarray, index: pd.Index | None = None) -> pd.Series:
    """Return the column's values at those positions; missing at -1."""
    return pd.Series(column.array.take(at, allow_fill=True), index=index)


def group_numbers(*columns: pd.Series) -> np.ndarray:
    """Number the distinct combinations of values from 0, in order of appearance. Missing values count too."""
    numbers = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        codes, values = pd.factorize(column)
        numbers = pd.factorize(numbers * (len(values) + 1) + codes + 1)[0]
    return numbers
