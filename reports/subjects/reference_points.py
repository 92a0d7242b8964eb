"""Judging a spawning biomass against its stock's reference points."""

import pandas as pd

from ..subject import Verdict
from ..wording import number, printable


def against_points(biomass_t: float, points: pd.DataFrame, column: str) -> Verdict | None:
    """Return the nearest point on each side. To be at or below any of them is adverse."""
    if points.empty:
        return None
    points = points.sort_values(column)
    is_above = biomass_t > points[column]
    words, details = [], []
    for side, nearest in (("above", points[is_above].tail(1)), ("at or below", points[~is_above].head(1))):
        for _, point in nearest.iterrows():
            name, share = printable(point["reference_point"]), point.get("share_above")
            words.append(f"{side} {name} ({number(point[column])} t)")
            if pd.notna(share):
                details.append(f"{share:.1%} of resamples are above {name}")
    is_simulated = "is_simulated" in points and bool(points["is_simulated"].any())
    return Verdict(
        ", ".join(words), not is_above.all(), list(points[column]), "; ".join(details), is_simulated
    )
