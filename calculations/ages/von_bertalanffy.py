"""Least squares for L = L∞ (1 − e^(−K (t − t0))), for many resamples at once.

For a given K the curve is a straight line in e^(−K t), so only K has to be searched for. That needs no
starting values and cannot fail to converge.
"""

import numpy as np

from ..stats.logistic import Floats

_GRID = np.log(np.geomspace(1e-3, 30, 60))
_GOLDEN = (np.sqrt(5) - 1) / 2
_NARROWINGS = 36


def length_at(age: Floats, l_inf: float, k: float, t0: float) -> Floats:
    return l_inf * (1 - np.exp(-k * (age - t0)))


def fit_curves(ages: Floats, fish: Floats, centimetres: Floats) -> Floats:
    """Return L∞, K and t0 in the columns of a row for each data set.

    `fish` and `centimetres` have a row for each data set, with the number and the summed length at each of the
    rising `ages`. Where the fish do not grow, or all their growth is over at once, the row is NaN.
    """
    total = fish.sum(axis=1)
    mean_cm = centimetres.sum(axis=1) / total
    residuals = centimetres - fish * mean_cm[:, None]

    def line(log_k: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the sum of squares that the line explains, its value at infinite age, and its slope."""
        x = np.exp(-np.exp(log_k)[:, None] * (ages - ages[0]))
        mean_x = (fish * x).sum(axis=1) / total
        x = x - mean_x[:, None]
        covariance, variance = (residuals * x).sum(axis=1), (fish * x * x).sum(axis=1)
        slope = np.divide(covariance, variance, out=np.zeros(len(total)), where=variance > 0)
        return covariance * slope, mean_cm - slope * mean_x, slope

    best = np.argmax([line(np.array([log_k]))[0] for log_k in _GRID], axis=0)
    low, high = _GRID[np.maximum(best - 1, 0)], _GRID[np.minimum(best + 1, len(_GRID) - 1)]
    for _ in range(_NARROWINGS):
        left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
        is_left = line(left)[0] > line(right)[0]
        low, high = np.where(is_left, low, left), np.where(is_left, right, high)
    k = np.exp((low + high) / 2)
    _, l_inf, slope = line(np.log(k))
    with np.errstate(invalid="ignore", divide="ignore"):
        curves = np.column_stack([l_inf, k, ages[0] + np.log(-slope / l_inf) / k])
    left_to_grow = np.exp(-k * (ages[min(1, len(ages) - 1)] - ages[0]))
    grows = (slope < 0) & (best < len(_GRID) - 1) & (left_to_grow > 1e-6) & ((fish > 0).sum(axis=1) >= 3)
    return np.where(grows[:, None], curves, np.nan)
