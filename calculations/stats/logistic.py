"""Binomial logistic regression on one covariate, for many data sets at once.

Each row of a batch is one data set. All rows share the covariate, so a Newton step for the whole batch is
a few matrix products and a closed-form 2 × 2 solve.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_MAX_STEPS = 200
# Newton's method doubles the correct digits, so the error left after a step this small is near 1e-12.
_CONVERGED = 1e-6
# A step that moves no logit by more than 1 always raises the likelihood: the logistic's curvature changes
# by at most a factor of e along it. Only longer steps need checking.
_SAFE_STEP = 1.0


def overlaps(trials: Floats, successes: Floats) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Per row, with columns in rising order: is a failure above a success, and a success above a failure?

    The likelihood has a finite maximum exactly when both are true.
    """
    success, failure = successes > 0, successes < trials
    both = success.any(axis=1) & failure.any(axis=1)
    last = success.shape[1] - 1
    return (
        both & (last - failure[:, ::-1].argmax(axis=1) > success.argmax(axis=1)),
        both & (last - success[:, ::-1].argmax(axis=1) > failure.argmax(axis=1)),
    )


def fit_logistic(
    x: Floats, trials: Floats, successes: Floats, start: tuple[float, float] = (0.0, 0.0)
) -> tuple[Floats, Floats]:
    """Return maximum-likelihood intercept and slope of logit(p) on `x` for each row; NaN where none is finite.

    `x` is strictly rising. `successes` has a row for each data set, and `trials` broadcasts to it.
    """
    trials = np.broadcast_to(trials, successes.shape)
    fitted = np.full((len(successes), 2), np.nan)
    rows = np.flatnonzero(np.logical_and(*overlaps(trials, successes)))
    centre, scale = (x[0] + x[-1]) / 2, (x[-1] - x[0]) / 2 or 1.0
    powers = np.vander((x - centre) / scale, 3, increasing=True)
    beta = np.tile([start[0] + start[1] * centre, start[1] * scale], (len(rows), 1))
    trials, observed = trials[rows], successes[rows] @ powers[:, :2]

    for _ in range(_MAX_STEPS):
        if not len(rows):
            break
        step = _newton_step(beta, powers, trials, observed)
        size = np.abs(step).sum(axis=1)
        _shorten(step, beta, powers[:, :2], trials, observed)
        beta += step
        done = size < _CONVERGED
        fitted[rows[done]] = beta[done]
        going = ~done & np.isfinite(size)
        if not going.all():
            rows, beta, trials, observed = rows[going], beta[going], trials[going], observed[going]

    slope = fitted[:, 1] / scale
    return fitted[:, 0] - slope * centre, slope


def _probabilities(beta: Floats, design: Floats) -> Floats:
    # In place, and through NumPy's vectorised exp: most of a bootstrap's time is spent here.
    p = -beta @ design.T
    with np.errstate(over="ignore"):
        np.exp(p, out=p)
    p += 1
    return np.reciprocal(p, out=p)


def _newton_step(beta: Floats, powers: Floats, trials: Floats, observed: Floats) -> Floats:
    p = _probabilities(beta, powers[:, :2])
    expected = trials * p
    g0, g1 = (observed - expected @ powers[:, :2]).T
    expected *= np.subtract(1, p, out=p)
    h0, h1, h2 = (expected @ powers).T
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.column_stack([h2 * g0 - h1 * g1, h0 * g1 - h1 * g0]) / (h0 * h2 - h1 * h1)[:, None]


def _shorten(step: Floats, beta: Floats, design: Floats, trials: Floats, observed: Floats) -> None:
    """Halve, in place, each step that passes the highest likelihood along its own direction."""
    size = np.abs(step).sum(axis=1)
    rows = np.flatnonzero(np.isfinite(size) & (size > _SAFE_STEP))
    while len(rows):
        score = observed[rows] - (trials[rows] * _probabilities(beta[rows] + step[rows], design)) @ design
        rows = rows[(score * step[rows]).sum(axis=1) < 0]
        step[rows] /= 2
        rows = rows[np.abs(step[rows]).sum(axis=1) > _SAFE_STEP]
