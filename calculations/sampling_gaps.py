"""Years whose sample lacks a stock, stratum, month or sex that matters in the other years."""

from collections.abc import Callable, Iterator, Sequence

import pandas as pd

Estimator = Callable[[pd.DataFrame], float]


def sampling_gaps(
    fish: pd.DataFrame, keys: Sequence[str], parts: Sequence[str], estimate: Estimator, tolerance: float
) -> pd.DataFrame:
    """Return the `keys` of each group that lacks a part that matters, and a `warning` that names it.

    `parts` are columns of `fish`, such as stratum and month. One of their values matters if leaving it out of
    the years that do have it moves their pooled `estimate` by more than `tolerance`.
    """
    periods = [key for key in keys if key in ("survey", "year")]
    fixed = [key for key in keys if key not in periods]
    found = []
    if periods:
        for _, rows in fish.groupby(fixed, dropna=False) if fixed else [((), fish)]:
            for part in (part for part in parts if part not in keys):
                found += _gaps(rows, keys, periods[0], part, estimate, tolerance)
    return pd.concat(found, ignore_index=True) if found else fish[list(keys)].iloc[:0].assign(warning="")


def _gaps(
    fish: pd.DataFrame, keys: Sequence[str], period: str, part: str, estimate: Estimator, tolerance: float
) -> Iterator[pd.DataFrame]:
    # A year in which the part was never recorded is not known to lack anything.
    sampled = fish[[*keys, part]].drop_duplicates().dropna(subset=part)
    for value, present in sampled.groupby(part):
        lacking = sampled.loc[~sampled[period].isin(present[period]), list(keys)].drop_duplicates()
        if lacking.empty:
            continue
        others = fish[fish[period].isin(present[period])]
        rest = others[others[part] != value]
        if len(rest) and abs(estimate(rest) - estimate(others)) > tolerance:
            name = f"{value:g}" if isinstance(value, float) else value
            yield lacking.assign(
                warning=f"there are no fish of {part} {name}, which changes the result in the years that have them"
            )
