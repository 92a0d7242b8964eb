"""Ratios of bycatch: Fairweather and others (2006), equation 15."""

import calendar

import numpy as np
import pandas as pd


def period_of(months: pd.Series, period_starts: list[int]) -> pd.Series:
    """Return the period of each month, counted from 1."""
    return pd.Series(np.searchsorted(period_starts, months, side="right"), index=months.index)


def period_names(period_starts: list[int]) -> dict[int, str]:
    """Return the months of each period, such as `Jan-Mar`."""
    ends = [start - 1 for start in [*period_starts[1:], 13]]
    return {
        period: "-".join(calendar.month_abbr[month] for month in sorted({first, last}))
        for period, (first, last) in enumerate(zip(period_starts, ends, strict=True), start=1)
    }


def bycatch_ratios(catch: pd.DataFrame) -> pd.DataFrame:
    """Return one year's ratios: for all of it, by `area` and by `period`.

    Every species landed in the year has a row under every other target, so a clean fishery shows as 0.
    """
    fishing = ["target_species", "area", "period"]
    catch = catch.groupby([*fishing, "category", "species"], dropna=False, as_index=False)[["tonnes"]].sum()
    catch = catch.rename(columns={"species": "bycatch_species", "tonnes": "bycatch_t"})
    by_area, by_period = catch.dropna(subset="area").drop(columns="period"), catch.drop(columns="area")
    parts = pd.concat([by_area, by_period, by_period.drop(columns="period")], ignore_index=True)

    directed = parts[parts["category"] == "directed"].rename(columns={"bycatch_t": "target_t"})
    directed = directed.groupby(fishing, dropna=False, as_index=False)[["target_t"]].sum()
    caught = parts.groupby([*fishing, "bycatch_species"], dropna=False, as_index=False)[["bycatch_t"]].sum()
    rows = directed.merge(catch[["bycatch_species"]].drop_duplicates(), how="cross")
    rows = rows.merge(caught.dropna(subset="target_species"), how="outer").fillna(
        {"target_t": 0.0, "bycatch_t": 0.0}
    )
    rows = rows[rows["target_species"] != rows["bycatch_species"]]
    # The bycatch of a set that held none of its landing's target still belongs in its area, with no ratio.
    rows = rows[(rows["target_t"] > 0) | (rows["bycatch_t"] > 0)]
    return rows.assign(ratio=rows["bycatch_t"] / rows["target_t"])
