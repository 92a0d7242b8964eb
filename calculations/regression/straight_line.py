"""Ordinary least squares of one variable on another."""

from dataclasses import dataclass
from math import nan

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtr, stdtrit


@dataclass(frozen=True)
class Line:
    """A fitted line, or the reason that there is none. The names are those of the stored columns."""

    status: str
    n: int
    slope: float = nan
    intercept: float = nan
    slope_se: float = nan
    slope_low: float = nan
    slope_high: float = nan
    r_squared: float = nan
    p_value: float = nan


def fit_line(x: NDArray[np.float64], y: NDArray[np.float64]) -> Line:
    """Regress `y` on `x`, with a 95% interval for the slope and a two-sided test that it is zero."""
    n = len(x)
    if n < 3:
        return Line("fewer than 3 years have both values", n)
    for name, values in (("x", x), ("y", y)):
        if np.ptp(values) <= 1e-12 * np.abs(values).max():
            return Line(f"{name} does not vary", n)
    dx, dy = x - x.mean(), y - y.mean()
    slope = float(dx @ dy / (dx @ dx))
    unexplained = float(np.sum((dy - slope * dx) ** 2))
    se = float(np.sqrt(unexplained / (n - 2) / (dx @ dx)))
    margin = float(stdtrit(n - 2, 0.975)) * se
    return Line(
        "ok",
        n,
        slope=slope,
        intercept=float(y.mean() - slope * x.mean()),
        slope_se=se,
        slope_low=slope - margin,
        slope_high=slope + margin,
        r_squared=max(0.0, 1 - unexplained / float(dy @ dy)),
        p_value=float(2 * stdtr(n - 2, -abs(slope) / se)) if se else 0.0,
    )
