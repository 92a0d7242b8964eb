"""The posterior mode, its curvature, and the variance parameters.

The joint mode would shrink the SDs of recruitment, movement and survey error towards zero, since it
takes no account of the deviations being estimated too. So the search holds them fixed, and between
searches they are set to maximise the Laplace approximation to their marginal posterior.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize, minimize_scalar

from .data import Values
from .posterior import Posterior
from .priors import Vector

Progress = Callable[[str], None]

MAX_GRADIENT = 1e-3
_SD_TOLERANCE = 0.01
_STEP = 1e-6
_VARIANCES = ("recruitment_sd", "movement_sd", "additional_sd")


@dataclass(frozen=True)
class Mode:
    """Where a search ended. `root` @ `root`.T is the Laplace covariance of the whole parameter vector."""

    x: np.ndarray
    root: np.ndarray
    objective: float
    max_gradient: float
    min_eigenvalue: float
    condition: float
    log_evidence: float
    iterations: int
    settled: bool

    @property
    def status(self) -> str:
        if not np.isfinite([self.objective, self.max_gradient, self.min_eigenvalue]).all():
            return "not converged: the objective is not finite"
        if self.max_gradient > MAX_GRADIENT:
            return f"not converged: the largest gradient is {self.max_gradient:.2g}"
        if self.min_eigenvalue <= 0:
            return "not converged: the Hessian is not positive definite"
        return "ok" if self.settled else "not converged: the variance parameters did not settle"


class _Component(NamedTuple):
    """Normal residuals that share an unknown SD, each with a known variance on top."""

    position: int
    residuals: np.ndarray
    known: np.ndarray | float


def _components(posterior: Posterior, state: Values) -> Iterator[_Component]:
    where, surveys = posterior.vector.where, posterior.problem.data.surveys
    for stock, position in enumerate(where("recruitment_sd")):
        yield _Component(position, state["recruitment_deviation"][:, stock], 0.0)
    yield _Component(int(where("movement_sd")), state["movement_deviation"], 0.0)
    for k, position in enumerate(where("additional_sd")):
        seen = surveys.index[k] > 0
        yield _Component(
            position, np.log(surveys.index[k][seen] / state["index"][k][seen]), surveys.variance[k][seen]
        )


def _curvature(
    posterior: Posterior, x: np.ndarray, searched: np.ndarray
) -> tuple[np.ndarray, list[np.ndarray]]:
    """Return the Hessian and each component's Jacobian. Differencing gradients is quicker than compiling them."""

    def outputs(at: np.ndarray) -> list[np.ndarray]:
        state = posterior.state(at)
        return [state["gradient"][searched], *(c.residuals for c in _components(posterior, state))]

    base, stepped = outputs(x), [outputs(x + step) for step in _STEP * np.eye(x.size)[searched]]
    hessian, *jacobians = (
        (np.array([row[n] for row in stepped]) - base[n]).T / _STEP for n in range(len(base))
    )
    return (hessian + hessian.T) / 2, jacobians


def _descend(posterior: Posterior, x: np.ndarray, directions: np.ndarray, steps: int) -> np.ndarray:
    """Run L-BFGS along directions in which the last Hessian was the identity, so that it starts as Newton."""

    def value_and_gradient(z: np.ndarray) -> tuple[float, np.ndarray]:
        value, gradient = posterior.value_and_gradient(x + directions @ z)
        if np.isfinite(value) and np.isfinite(gradient).all():
            return value, gradient @ directions
        return 1e12, np.zeros_like(z)

    options = {"maxiter": steps, "maxcor": 20, "ftol": 0.0, "gtol": 1e-7}
    found = minimize(
        value_and_gradient, np.zeros(directions.shape[1]), jac=True, method="L-BFGS-B", options=options
    )
    return x + directions @ found.x


def marginal_sd(
    component: _Component, uncertainty: np.ndarray, log_sd: float, centre: float, precision: float
) -> tuple[float, float]:
    """Return a new log SD and its standard error, given the posterior variance of each residual.

    Each residual is replaced by its leave-one-out prediction error. The fixed point of this update solves
    the restricted-likelihood (REML) equation of the linearised model, with the prior added.
    """
    variance = component.known + np.exp(2 * log_sd)
    unexplained = np.clip(1 - uncertainty / variance, 1e-4, 1.0)
    error, prediction = component.residuals / unexplained, variance * (1 / unexplained - 1)

    def cost(candidate: float) -> float:
        total = component.known + np.exp(2 * candidate) + prediction
        return float((error**2 / total + np.log(total)).sum() + precision * (candidate - centre) ** 2) / 2

    found: Any = minimize_scalar(cost, bounds=(log_sd - 0.7, log_sd + 0.7), method="bounded")
    best = float(found.x)
    share = np.exp(2 * best) / (component.known + np.exp(2 * best) + prediction)
    return best, float(2 * (share**2).sum() + precision) ** -0.5


def _update_variances(
    posterior: Posterior, x: np.ndarray, spreads: list[np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    vector, change, errors = posterior.vector, np.zeros(x.size), np.zeros(x.size)
    for component, spread in zip(_components(posterior, posterior.state(x)), spreads, strict=True):
        if vector.free[n := component.position]:
            uncertainty = (spread**2).sum(axis=1)
            best, errors[n] = marginal_sd(component, uncertainty, x[n], vector.centre[n], vector.precision[n])
            change[n] = best - x[n]
    return change, errors


def _searched(vector: Vector) -> np.ndarray:
    searched = vector.free.copy()
    searched[np.concatenate([vector.where(name).ravel() for name in _VARIANCES])] = False
    return searched


def find_mode(posterior: Posterior, progress: Progress, start: Mode | np.ndarray) -> Mode:
    """Search from a parameter vector, or from an earlier fit and its curvature."""
    searched = _searched(posterior.vector)
    axes = np.eye(searched.size)[:, searched]
    if isinstance(start, Mode):
        x, directions = start.x, start.root[:, : searched.sum()]
    else:
        x, directions = start, axes / np.sqrt(100 + 25 * posterior.vector.precision[searched])
    iteration, previous, damping = 0, np.zeros(x.size), np.ones(x.size)
    while True:
        iteration += 1
        x = _descend(posterior, x, directions, steps=150)
        value, gradient = posterior.value_and_gradient(x)
        hessian, jacobians = _curvature(posterior, x, searched)
        if not np.isfinite(hessian).all():
            return Mode(x, directions, value, np.nan, np.nan, np.nan, np.nan, iteration, settled=False)
        eigenvalues, eigenvectors = np.linalg.eigh(hessian)
        root = eigenvectors / np.sqrt(np.maximum(np.abs(eigenvalues), 1e-3))
        directions, largest = axes @ root, float(np.abs(gradient[searched]).max())
        change, errors = _update_variances(posterior, x, [jacobian @ root for jacobian in jacobians])
        progress(f"step {iteration}: objective {value:.3f}, largest gradient {largest:.1e}")
        mode = Mode(
            x=x,
            root=np.hstack([directions, np.diag(errors)[:, errors > 0]]),
            objective=value,
            max_gradient=largest,
            min_eigenvalue=float(eigenvalues[0]),
            condition=float(eigenvalues[-1] / eigenvalues[0]),
            log_evidence=-value - float(np.log(np.abs(eigenvalues)).sum()) / 2,
            iterations=iteration,
            settled=bool(np.abs(change * damping).max() < _SD_TOLERANCE),
        )
        if mode.status == "ok" or iteration == posterior.problem.settings.max_iterations:
            return mode
        if eigenvalues[0] > 0 and np.abs(gradient @ directions).max() < 0.1:
            # An SD that overshoots and turns back takes shorter steps from then on.
            damping = np.where(change * previous < -0.5 * previous**2, damping / 2, damping)
            x, previous = x + damping * change, change


def _scattered_start(vector: Vector, rng: np.random.Generator) -> np.ndarray:
    """Return the prior medians, with each named array shifted as one by at most its prior's spread."""
    shift = np.concatenate([np.full(block.stop - block.start, rng.uniform(-1, 1)) for block in vector.blocks])
    return vector.centre + _searched(vector) * shift / np.sqrt(np.maximum(vector.precision, 0.25))


def _start_with_much_movement(vector: Vector) -> np.ndarray:
    """Return a start in which most young fish move, and the second stock has few recruits of its own.

    A second stock can grow by its own recruits or by arrivals, and each account can be a mode. Scattered
    starts seldom reach the second.
    """
    x, where = vector.centre.copy(), vector.where
    shifts = {"movement": 1.5, "median_movement": 1.5, "movement_sd": 0.7}
    for name, shift in shifts.items():
        x[where(name)] += shift * vector.free[where(name)]
    for name in ("recruits", "top_recruits"):
        x[where(name)] += [1.0, -1.5]
    return x


def search(posterior: Posterior, rng: np.random.Generator, progress: Progress) -> tuple[Mode, list[Mode]]:
    """Return the mode with the most posterior mass among all the starts, and any distinct others."""
    vector = posterior.vector
    ends = [find_mode(posterior, progress, vector.centre)]
    for n in range(1, posterior.problem.settings.restarts + 1):
        start = _scattered_start(vector, rng)
        if n == 1 and len(posterior.problem.stocks) == 2:
            start = _start_with_much_movement(vector)
        ends.append(find_mode(posterior, lambda text, n=n: progress(f"restart {n}, {text}"), start))
    distinct: list[Mode] = []
    for mode in (end for end in ends if end.status == "ok"):
        # Two searches found the same mode if no parameter differs by half a standard error.
        if all(
            (np.abs(mode.x - other.x) > np.linalg.norm(other.root, axis=1) / 2).any() for other in distinct
        ):
            distinct.append(mode)
    best, *others = sorted(distinct, key=lambda mode: -mode.log_evidence) or ends[:1]
    return best, others
