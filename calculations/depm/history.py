"""A parameter's minimum, mean and maximum over earlier years, from yearly values and published ranges."""

import numpy as np
import pandas as pd

STATISTICS = ("minimum", "mean", "maximum")


def yearly_values(calculated: pd.DataFrame, published: pd.DataFrame, parameter: str) -> pd.DataFrame:
    """Return one value a year, with its basis. A published value fills a year that has no calculated one."""
    both = [
        frame.dropna(subset=parameter).groupby("year")[parameter].mean().to_frame("value").assign(basis=basis)
        for frame, basis in ((calculated, "calculated"), (published, "depm-estimates"))
    ]
    values = pd.concat(both).reset_index().drop_duplicates("year")
    return values[values["value"] > 0]


def summarise(
    values: pd.DataFrame, ranges: pd.DataFrame, first: float, last: float
) -> list[dict[str, object]]:
    """Return a row for each statistic over the years from `first` to `last`.

    Of the published ranges within those years, the longest stands for the years that it covers, unless they
    all have values of their own. Yearly values add the rest.
    """
    values = values[values["year"].between(first, last)]
    ranges = ranges[(ranges["first_year"] >= first) & (ranges["last_year"] <= last)]
    parts = [
        {"first_year": year, "last_year": year, "n": 1, "basis": basis, **dict.fromkeys(STATISTICS, value)}
        for year, value, basis in zip(values["year"], values["value"], values["basis"], strict=True)
    ]
    if len(ranges):
        longest = max(
            ranges.to_dict("records"), key=lambda r: (r["last_year"] - r["first_year"], r["last_year"])
        )
        years = range(longest["first_year"], longest["last_year"] + 1)
        outside = [part for part in parts if part["first_year"] not in years]
        if len(parts) - len(outside) < (len(years) if pd.isna(longest["n"]) else longest["n"]):
            parts = [*outside, {**longest, "basis": "depm-ranges"}]
    if not parts:
        status = "no earlier years: load depm-estimates or depm-ranges for this series"
        return [{"scenario": name, "value": np.nan, "status": status} for name in STATISTICS]

    table = pd.DataFrame(parts)
    n = table["n"].astype(float).to_numpy() if len(table) > 1 else np.ones(1)
    shared = {
        "first_year": table["first_year"].min(),
        "last_year": table["last_year"].max(),
        "years": table["n"].astype(float).sum(skipna=False),
        "basis": ", ".join(sorted(set(table["basis"]))),
    }
    mean = {"value": table["mean"].to_numpy(float) @ n / n.sum()}
    if np.isnan(n).any():
        mean["status"] = "a published mean can't be joined to other years: load n with depm-ranges"
    return [
        {"scenario": "minimum", "value": table["minimum"].min(), **shared},
        {"scenario": "mean", **mean, **shared},
        {"scenario": "maximum", "value": table["maximum"].max(), **shared},
    ]
