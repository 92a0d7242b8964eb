"""Intervals and tests for binomial proportions."""

from math import nan

import numpy as np
from scipy.special import betaincinv, chdtrc

from .logistic import Floats


def exact_interval(successes: Floats, trials: Floats) -> tuple[Floats, Floats]:
    """Return Clopper and Pearson's 95% interval. With no trials it is NaN."""
    failures = trials - successes
    low = np.where(successes > 0, betaincinv(successes, failures + 1, 0.025), 0.0)
    high = np.where(failures > 0, betaincinv(successes + 1, failures, 0.975), 1.0)
    return np.where(trials > 0, low, nan), np.where(trials > 0, high, nan)


def trend_test(x: Floats, successes: Floats, trials: Floats) -> tuple[float, float]:
    """Return the Cochran–Armitage test: the change in the proportion per unit of `x`, and its two-sided p.

    It is the score test of a logistic slope, and unlike a fitted slope it exists for separated data.
    """
    if np.count_nonzero(trials) < 2 or not 0 < successes.sum() < trials.sum():
        return nan, nan
    overall = successes.sum() / trials.sum()
    centred = x - np.average(x, weights=trials)
    score, spread = successes @ centred, trials @ centred**2
    return float(score / spread), float(chdtrc(1, score**2 / (overall * (1 - overall) * spread)))
