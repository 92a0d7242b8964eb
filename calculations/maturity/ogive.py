"""The maturity ogive and its bootstrap: Fairweather and others (2006), equations 3 and 4."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import nan

import numpy as np

from ..stats.logistic import Floats, fit_logistic, overlaps
from ..stats.small_samples import effective_units, widening

# Resamples are fitted in batches of about this many numbers, which stay in the processor's cache.
_BATCH_CELLS = 30_000
# A logit that rises by less than this over all the sampled lengths is flat, to rounding error.
_FLAT = 1e-9


@dataclass(frozen=True)
class Ogive:
    """A fitted ogive, or the reason that there is none."""

    status: str
    l50_cm: float = nan
    delta_cm: float = nan


@dataclass(frozen=True)
class Spread:
    """What the resamples say of an ogive's uncertainty. The names are those of the stored columns."""

    resamples: int = 0
    failed_resamples: int = 0
    l50_sd_cm: float = nan
    l50_low_cm: float = nan
    l50_high_cm: float = nan
    delta_sd_cm: float = nan
    l50_delta_correlation: float = nan


def proportion_mature(length_cm: Floats, l50_cm: float | Floats, delta_cm: float | Floats) -> Floats:
    """Return the proportion mature at each length (equation 3)."""
    with np.errstate(over="ignore"):
        return 1 / (1 + np.exp((l50_cm - length_cm) / delta_cm))


def fit_ogive(length_cm: Floats, fish: Floats, mature: Floats, min_fish: int = 1) -> Ogive:
    """Maximise equation 4, given the fish examined and those mature at each of the rising lengths."""
    if problem := _why_no_fit(fish, mature, min_fish):
        return Ogive(problem)
    (intercept,), (slope,) = fit_logistic(length_cm, fish, mature[None])
    if np.isnan(slope):
        return Ogive("did not converge")
    if slope * np.ptp(length_cm) < _FLAT:
        return Ogive("slope not positive")
    l50_cm = -intercept / slope
    if not length_cm[0] - _FLAT <= l50_cm <= length_cm[-1] + _FLAT:
        return Ogive("outside sampled lengths")
    return Ogive("ok", l50_cm, 1 / slope)


def _why_no_fit(fish: Floats, mature: Floats, min_fish: int) -> str | None:
    if not fish.any():
        return "too few fish"
    (immature_above,), (mature_above,) = overlaps(fish[None], mature[None])
    reasons = {
        "separated": mature_above and not immature_above,
        "too few fish": fish.sum() < min_fish,
        "all mature": (mature == fish).all(),
        "none mature": not mature.any(),
        "only one length": len(fish) == 1,
        "slope not positive": not mature_above,
    }
    return next((reason for reason, applies in reasons.items() if applies), None)


def parametric_bootstrap(
    length_cm: Floats, fish: Floats, ogive: Ogive, resamples: int, rng: np.random.Generator
) -> Spread:
    """Redraw the mature count at each length from the fitted curve, as the paper does."""
    p = proportion_mature(length_cm, ogive.l50_cm, ogive.delta_cm)
    whole = np.rint(fish).astype(np.int64)

    def draw(size: int) -> tuple[Floats, Floats]:
        # Lengths run down the rows so that NumPy sets up each binomial once for all its draws.
        mature = rng.binomial(whole[:, None], p[:, None], (len(p), size))
        return whole.astype(float), mature.T.astype(float, order="C")

    return _bootstrap(length_cm, ogive, draw, resamples)


def sample_bootstrap(
    length_cm: Floats, fish: Floats, mature: Floats, ogive: Ogive, resamples: int, rng: np.random.Generator
) -> Spread:
    """Resample whole hauls. `fish` and `mature` have a row for each haul and a column for each length.

    The percentile interval is too narrow with few hauls, so it is widened about the estimate. Hauls count for
    that by their fish near the L50, since only those say where it is.
    """
    hauls = len(fish)
    if hauls < 2:
        return Spread()

    def draw(size: int) -> tuple[Floats, Floats]:
        times = rng.multinomial(hauls, np.full(hauls, 1 / hauls), size).astype(float)
        return times @ fish, times @ mature

    spread = _bootstrap(length_cm, ogive, draw, resamples)
    p = proportion_mature(length_cm, ogive.l50_cm, ogive.delta_cm)
    factor = widening(effective_units(fish @ (p * (1 - p))))
    low, high = (
        ogive.l50_cm + factor * (end - ogive.l50_cm) for end in (spread.l50_low_cm, spread.l50_high_cm)
    )
    return replace(spread, l50_low_cm=float(np.maximum(low, 0)), l50_high_cm=high)


def _bootstrap(
    length_cm: Floats, ogive: Ogive, draw: Callable[[int], tuple[Floats, Floats]], resamples: int
) -> Spread:
    if not resamples:
        return Spread()
    batch = max(16, _BATCH_CELLS // len(length_cm))
    start = (-ogive.l50_cm / ogive.delta_cm, 1 / ogive.delta_cm)
    fits = [
        fit_logistic(length_cm, *draw(min(batch, resamples - done)), start)
        for done in range(0, resamples, batch)
    ]
    intercept, slope = np.concatenate(fits, axis=1)
    # A resample whose L50 lies beyond the sampled lengths is kept: dropping it would narrow the interval.
    rising = slope * np.ptp(length_cm) >= _FLAT
    return _spread(-intercept[rising] / slope[rising], 1 / slope[rising], resamples)


def _spread(l50_cm: Floats, delta_cm: Floats, resamples: int) -> Spread:
    failed = resamples - len(l50_cm)
    if len(l50_cm) < 2 or failed > resamples / 2:
        return Spread(resamples, failed)
    low, high = np.percentile(l50_cm, [2.5, 97.5])
    covariance = np.cov(l50_cm, delta_cm)
    l50_sd, delta_sd = np.sqrt(np.diag(covariance))
    correlation = np.clip(covariance[0, 1] / (l50_sd * delta_sd), -1, 1) if l50_sd * delta_sd > 0 else 0.0
    return Spread(resamples, failed, l50_sd, low, high, delta_sd, correlation)
