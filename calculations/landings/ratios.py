"""Ratios of bycatch: Fairweather and others (2006), equation 15."""

import calendar

import numpy as np
import pandas as pd

from ..catch_totals import UNKNOWN_AREA
from .text_keys import Grouped, coded, first_positions


def period_of(months: np.ndarray, period_starts: list[int]) -> np.ndarray:
    """Return the period of each month, counted from 1."""
    return np.searchsorted(period_starts, np.arange(13), side="right")[months]


def period_names(period_starts: list[int]) -> dict[int, str]:
    """Return the months of each period, such as `Jan-Mar`."""
    ends = [start - 1 for start in [*period_starts[1:], 13]]
    return {
        period: "-".join(calendar.month_abbr[month] for month in sorted({first, last}))
        for period, (first, last) in enumerate(zip(period_starts, ends, strict=True), start=1)
    }


def _ratios(catch: pd.DataFrame, split: list[str]) -> pd.DataFrame:
    fishing, species = Grouped.by(catch, ["target_species", *split]), coded(catch["species"])
    tonnes, kinds = catch["tonnes"].to_numpy(), len(species.categories)
    directed_t = tonnes * (catch["category"] == "directed").to_numpy()
    bycatch_t = np.bincount(fishing.of_row * kinds + species.codes, tonnes, fishing.count * kinds)
    row, other = np.indices((fishing.count, kinds)).reshape(2, -1)
    first, target_t = fishing.first_rows()[row], fishing.sum(directed_t)[row]
    target = first_positions(catch["target_species"], species.categories)[first]
    # The bycatch of a set that held none of its landing's target still belongs in its area, with no ratio.
    kept = (target >= 0) & (target != other) & ((target_t > 0) | (bycatch_t > 0))
    columns = {name: np.asarray(catch[name].array.take(first)) for name in ["target_species", *split]} | {
        "bycatch_species": species.categories.to_numpy()[other],
        "target_t": target_t,
        "bycatch_t": bycatch_t,
        "ratio": bycatch_t / np.where(target_t > 0, target_t, np.nan),
        "vessels": fishing.distinct(catch["vessel"], directed_t > 0)[row],
    }
    return pd.DataFrame({name: values[kept] for name, values in columns.items()})


def bycatch_ratios(catch: pd.DataFrame, *, by_area: bool) -> pd.DataFrame:
    """Return one year's ratios: for all of it, by `period` and perhaps by `area`, with the vessels that fished.

    Every species landed in the year has a row under every other target, so a clean fishery shows as 0.
    """
    columns = ["target_species", "area", "period", "category", "species", "vessel"]
    alike = Grouped.by(catch, columns)
    catch = alike.table(catch, columns, tonnes=alike.sum(catch["tonnes"]))
    parts = [_ratios(catch, []), _ratios(catch, ["period"])]
    if by_area:
        parts.append(_ratios(catch, ["area"]).fillna({"area": UNKNOWN_AREA}))
    return pd.concat(parts, ignore_index=True)
