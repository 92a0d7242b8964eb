"""A multinomial logit of age on length, for many resamples at once."""

import numpy as np

from ..stats.logistic import Floats

# The youngest fish are often all shorter than the rest, and the likelihood then has no finite maximum. This
# penalty gives it one, and is too slight to move any other fit noticeably.
_RIDGE = 1e-6
_MOST_STEPS = 200
_MOST_HALVINGS = 30
_CONVERGED = 1e-9


def _log_proportions(design: Floats, coefficients: Floats) -> Floats:
    logits = design @ coefficients
    logits -= logits.max(axis=-1, keepdims=True)
    return logits - np.log(np.exp(logits).sum(axis=-1, keepdims=True))


def _objective(design: Floats, counts: Floats, coefficients: Floats) -> Floats:
    likelihood = (counts * _log_proportions(design, coefficients)).sum(axis=(1, 2))
    return likelihood - _RIDGE / 2 * (coefficients**2).sum(axis=(1, 2))


def _newton_step(design: Floats, counts: Floats, coefficients: Floats) -> Floats:
    fits, classes, ages = counts.shape
    p, fish = np.exp(_log_proportions(design, coefficients)), counts.sum(axis=2, keepdims=True)
    gradient = design.T @ (counts - fish * p) - _RIDGE * coefficients
    spread = (design[:, :, None] * p[:, :, None, :]).reshape(fits, classes, 2 * ages)
    curvature = _RIDGE * np.eye(2 * ages) - (fish * spread).swapaxes(1, 2) @ spread
    within_age = np.einsum("ci,cj,fca->fija", design, design, fish * p, optimize=True)
    curvature += np.einsum("fija,ab->fiajb", within_age, np.eye(ages)).reshape(curvature.shape)
    return np.linalg.solve(curvature, gradient.reshape(fits, -1, 1)).reshape(coefficients.shape)


def fit_multinomial(counts: Floats) -> Floats:
    """Return the fitted proportions, for counts with evenly spaced classes and then ages on their last axes."""
    batch = counts.reshape(-1, *counts.shape[-2:])
    at, fish = np.arange(batch.shape[1]), batch.sum(axis=(0, 2))
    centred = at - np.average(at, weights=fish)
    design = np.column_stack([np.ones(len(at)), centred / max(np.sqrt(fish @ centred**2 / fish.sum()), 1)])
    coefficients = np.zeros((len(batch), 2, batch.shape[2]))
    moving = np.arange(len(batch))
    for _ in range(_MOST_STEPS):
        data, start = batch[moving], coefficients[moving]
        step, before = _newton_step(design, data, start), _objective(design, data, start)
        gain = _objective(design, data, start + step) - before
        for _ in range(_MOST_HALVINGS):
            if not (is_worse := gain < -_CONVERGED).any():
                break
            step[is_worse] /= 2
            gain = _objective(design, data, start + step) - before
        coefficients[moving] += step
        if not len(moving := moving[gain > _CONVERGED]):
            break
    return np.exp(_log_proportions(design, coefficients)).reshape(counts.shape)
