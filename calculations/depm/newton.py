"""Newton's method on many small problems at once, one to a row."""

from collections.abc import Callable

import numpy as np

# A loss for each row, with its gradient and Hessian.
Terms = tuple[np.ndarray, np.ndarray, np.ndarray]
# Called with the parameters of the rows still unsolved, and the numbers of those rows.
Loss = Callable[[np.ndarray, np.ndarray], Terms]

_ITERATIONS = 60
_LONGEST_STEP = 2.0
# The last step is taken too, so the error is about the square of this.
TOLERANCE = 1e-4
_SINGULAR = 1e-10
_WELL_CURVED = 1e-4


def minimise(
    loss: Loss, start: np.ndarray, ceiling: np.ndarray | float = np.inf, tolerance: float = TOLERANCE
) -> np.ndarray:
    """Return the minimum of each row's loss with parameters up to `ceiling`, or NaN where there is none."""
    found = np.full_like(start, np.nan)
    rows = np.arange(len(start))
    here, step, lowest = start.copy(), np.zeros_like(start), np.full(len(start), np.inf)
    with np.errstate(all="ignore"):
        for _ in range(_ITERATIONS):
            trial = np.minimum(here + step, ceiling)
            value, gradient, hessian = loss(trial, rows)
            better = (value <= lowest + 1e-12 * np.abs(lowest)) & np.isfinite(hessian).all(axis=(1, 2))
            pinned = (trial >= ceiling) & (gradient < 0)
            done = np.zeros(len(rows), dtype=bool)
            step /= 2
            step[better], is_convex = _step(gradient[better], hessian[better], pinned[better])
            done[better] = is_convex & (np.abs(step[better]).max(axis=1) < tolerance)
            here[better], lowest[better] = trial[better], value[better]
            found[rows[done]] = np.minimum(here[done] + step[done], ceiling)
            rows, here, step, lowest = rows[~done], here[~done], step[~done], lowest[~done]
            if not len(rows):
                break
    return found


def _step(gradient: np.ndarray, hessian: np.ndarray, pinned: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return a step that leads downhill whatever the curvature, and whether the loss curves up in all directions."""
    if pinned.any():
        gradient = np.where(pinned, 0, gradient)
        hessian = np.where(pinned[:, :, None] | pinned[:, None, :], np.eye(pinned.shape[1]), hessian)
    scale = np.sqrt(np.maximum(np.abs(np.diagonal(hessian, axis1=1, axis2=2)), 1e-100))
    gradient, hessian = gradient / scale, hessian / scale[:, :, None] / scale[:, None, :]
    step, is_convex = _eliminate(hessian, gradient)
    if (doubtful := ~is_convex).any():
        curvature, axes = np.linalg.eigh(hessian[doubtful])
        along = np.einsum("rij,ri->rj", axes, gradient[doubtful]) / np.maximum(np.abs(curvature), _SINGULAR)
        step[doubtful], is_convex[doubtful] = (
            np.einsum("rij,rj->ri", axes, along),
            curvature[:, 0] > _SINGULAR,
        )
    step /= -scale
    return step / np.maximum(np.abs(step).max(axis=1) / _LONGEST_STEP, 1)[:, None], is_convex


def _eliminate(matrix: np.ndarray, right: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Solve all the small systems together, and say which are clearly positive definite. LAPACK takes one at a time."""
    system = np.concatenate([matrix, right[:, :, None]], axis=2).transpose(1, 2, 0).copy()
    is_definite = np.ones(len(right), dtype=bool)
    for k in range(len(system)):
        is_definite &= system[k, k] > _WELL_CURVED
        row = system[k] / system[k, k]
        system -= system[:, k, None] * row
        system[k] = row
    return system[:, -1].T.copy(), is_definite
