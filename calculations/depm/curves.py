"""Fits of a straight line, and of mean y = exp(a + b x) under four error structures.

A resample is a row of weights on the same points, so a batch of resamples is fitted with matrix products.
Each fit gives a row of (a, b, …) for each row of weights, and NaN where there is no answer.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .dispersion import HIGHEST_LOG_THETA, gamma_series, gamma_terms
from .newton import Loss, Terms, minimise
from .nodes import nodes_and_shares, steepest_slope

_HANKEL = np.array([[0, 1], [1, 2]])


class Fit(ABC):
    """Points to be fitted. Inside, x is measured from its mean, which keeps the arithmetic well scaled."""

    def __init__(self, x: np.ndarray, y: np.ndarray) -> None:
        self.centre = float(x.mean())
        self.y = y
        self.powers = np.vander(x - self.centre, 3, increasing=True)
        self.design = np.ascontiguousarray(self.powers[:, :2])
        self.y_powers = y[:, None] * self.powers

    def fit(self, weights: np.ndarray, start: np.ndarray | None = None) -> np.ndarray:
        """Fit each row of weights, searching from `start` if one is known."""
        found = self._solve(weights, None if start is None else self._moved(start, self.centre))
        return self._moved(found, -self.centre)

    def influence(self, weights: np.ndarray, fitted: np.ndarray) -> np.ndarray:
        """Return how far each point moves (a, b) from one fit, to first order: the basis of the delta method."""
        score, hessian = self._score(weights, self._moved(fitted, self.centre))
        return self._moved(np.linalg.solve(hessian, self.design.T * weights * score).T, -self.centre)

    @abstractmethod
    def _solve(self, weights: np.ndarray, start: np.ndarray | None) -> np.ndarray: ...

    @abstractmethod
    def _score(self, weights: np.ndarray, fitted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return each point's term in the estimating equation for a, and the Hessian in (a, b)."""

    @staticmethod
    def _moved(parameters: np.ndarray, origin: float) -> np.ndarray:
        moved = parameters.copy()
        moved[..., 0] += origin * moved[..., 1]
        return moved


class Line(Fit):
    """Least squares of y = a + b x. A third column holds the weighted sum of squared residuals."""

    def _solve(self, weights: np.ndarray, start: np.ndarray | None) -> np.ndarray:
        n, x, xx = (weights @ self.powers).T
        y, xy, _ = (weights @ self.y_powers).T
        with np.errstate(all="ignore"):
            spread = xx - x * x / n
            slope = (xy - x * y / n) / np.where(spread > 1e-10 * xx + 1e-20, spread, np.nan)
            intercept = (y - slope * x) / n
        squares = weights @ self.y**2 - intercept * y - slope * xy
        return np.column_stack([intercept, slope, np.maximum(squares, 0)])

    def _score(self, weights: np.ndarray, fitted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self.y - self.design @ fitted[:2], (weights @ self.powers)[_HANKEL]


@dataclass(frozen=True)
class _Points:
    """All that a loss needs: 1, x and x² at some places, and each resample's sums of weights and of y there."""

    powers: np.ndarray
    weights: np.ndarray
    weighted_y: np.ndarray

    def mean(self, parameters: np.ndarray) -> np.ndarray:
        linear = parameters[:, :2] @ self.powers[:, :2].T
        return np.exp(linear, out=linear)

    def sums(self, values: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """Return the weighted sums of the values times 1, x and x²."""
        return (values * _take(self.weights, rows)) @ self.powers

    def y_sums(self, values: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """Return the weighted sums of the values times y, y x and y x²."""
        return (values * _take(self.weighted_y, rows)) @ self.powers


class Exponential(Fit):
    """Mean exp(a + b x), fitted by minimising a loss whose gradient is the family's estimating equation."""

    ceiling: np.ndarray | float = np.inf

    @abstractmethod
    def _loss(self, weights: np.ndarray, at: _Points) -> Loss: ...

    @abstractmethod
    def _variance(self, mean: np.ndarray, fitted: np.ndarray) -> np.ndarray: ...

    def _first_guess(self, weights: np.ndarray) -> np.ndarray:
        return QuasiPoisson(self.design[:, 1], self.y).fit(weights)

    def _solve(self, weights: np.ndarray, start: np.ndarray | None) -> np.ndarray:
        starts = self._first_guess(weights) if start is None else np.tile(start, (len(weights), 1))
        found, steepest = np.full_like(starts, np.nan), steepest_slope(self.design[:, 1])
        if start is not None and abs(start[1]) < steepest:
            powers, shares = self._nodes
            at_nodes = _Points(powers, *np.split(weights @ shares, 2, axis=1))
            found = minimise(self._loss(weights, at_nodes), starts, self.ceiling)
        if (left := ~(np.abs(found[:, 1]) < steepest)).any():
            found[left] = minimise(self._exact_loss(weights[left]), starts[left], self.ceiling)
        return found

    def _exact_loss(self, weights: np.ndarray) -> Loss:
        return self._loss(weights, _Points(self.powers, weights, weights * self.y))

    @cached_property
    def _nodes(self) -> tuple[np.ndarray, np.ndarray]:
        """The powers of x at the nodes; and each point's share in each node, followed by that share of its y."""
        nodes, shares = nodes_and_shares(self.design[:, 1])
        return np.vander(nodes, 3, increasing=True), np.hstack([shares, self.y[:, None] * shares])

    def _score(self, weights: np.ndarray, fitted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        mean = np.exp(self.design @ fitted[:2])
        _, _, hessian = self._exact_loss(weights[None])(fitted[None], np.array([0]))
        return (self.y - mean) * mean / self._variance(mean, fitted), hessian[0, :2, :2]


class QuasiPoisson(Exponential):
    """Variance ∝ μ. The loss is μ − y ln μ."""

    def _first_guess(self, weights: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            level = np.log(weights @ self.y / weights.sum(axis=1))
        return np.column_stack([level, np.zeros(len(weights))])

    def _variance(self, mean: np.ndarray, fitted: np.ndarray) -> np.ndarray:
        return mean

    def _loss(self, weights: np.ndarray, at: _Points) -> Loss:
        observed = weights @ self.y_powers[:, :2]

        def loss(parameters: np.ndarray, rows: np.ndarray) -> Terms:
            expected = at.sums(at.mean(parameters), rows)
            value = expected[:, 0] - (parameters * observed[rows]).sum(axis=1)
            return value, expected[:, :2] - observed[rows], expected[:, _HANKEL]

        return loss


class QuasiGamma(Exponential):
    """Variance ∝ μ². The loss is y / μ + ln μ, which unlike the gamma likelihood allows zeros."""

    def _variance(self, mean: np.ndarray, fitted: np.ndarray) -> np.ndarray:
        return mean**2

    def _loss(self, weights: np.ndarray, at: _Points) -> Loss:
        totals = weights @ self.design

        def loss(parameters: np.ndarray, rows: np.ndarray) -> Terms:
            ratios = at.y_sums(at.mean(-parameters), rows)
            value = ratios[:, 0] + (parameters * totals[rows]).sum(axis=1)
            return value, totals[rows] - ratios[:, :2], ratios[:, _HANKEL]

        return loss


class LeastSquares(Exponential):
    """Constant variance. The loss is μ² / 2 − y μ, which is (y − μ)² / 2 less a constant."""

    def _variance(self, mean: np.ndarray, fitted: np.ndarray) -> np.ndarray:
        return np.ones_like(mean)

    def _loss(self, weights: np.ndarray, at: _Points) -> Loss:
        def loss(parameters: np.ndarray, rows: np.ndarray) -> Terms:
            mean = at.mean(parameters)
            cross, square = at.y_sums(mean, rows), at.sums(mean * mean, rows)
            return square[:, 0] / 2 - cross[:, 0], (square - cross)[:, :2], (2 * square - cross)[:, _HANKEL]

        return loss


class NegativeBinomial(Exponential):
    """Variance μ + μ² / θ, by maximum likelihood. A third column holds ln θ."""

    ceiling = np.array([np.inf, np.inf, HIGHEST_LOG_THETA])

    def __init__(self, x: np.ndarray, y: np.ndarray) -> None:
        super().__init__(x, y)
        self._series = gamma_series(y)

    def _first_guess(self, weights: np.ndarray) -> np.ndarray:
        return np.column_stack([super()._first_guess(weights), np.zeros(len(weights))])

    def _variance(self, mean: np.ndarray, fitted: np.ndarray) -> np.ndarray:
        return mean + mean**2 / np.exp(fitted[2])

    def _loss(self, weights: np.ndarray, at: _Points) -> Loss:
        observed = weights @ self.y_powers[:, :2]
        series = weights @ self._series

        def loss(parameters: np.ndarray, rows: np.ndarray) -> Terms:
            log_theta = parameters[:, 2]
            theta = np.exp(log_theta)[:, None]
            gamma = gamma_terms(_take(series, rows), log_theta)
            logs, shares, spreads = self._sums(parameters, at, rows)
            log, share = theta[:, 0] * logs[:, 0], theta * shares[:, :2]
            expected = share + shares[:, 3:5]
            curvature = theta * spreads[:, :3] + spreads[:, 3:]

            value = log + logs[:, 3] - gamma[0] - (parameters[:, :2] * observed[rows]).sum(axis=1)
            gradient = np.column_stack([expected - observed[rows], log - expected[:, 0] - gamma[1]])
            hessian = np.empty((len(rows), 3, 3))
            hessian[:, :2, :2] = curvature[:, _HANKEL]
            hessian[:, :2, 2] = hessian[:, 2, :2] = share - curvature[:, :2]
            hessian[:, 2, 2] = log - 2 * share[:, 0] + curvature[:, 0] - gamma[2]
            return value, gradient, hessian

        return loss

    @staticmethod
    def _sums(parameters: np.ndarray, at: _Points, rows: np.ndarray) -> Terms:
        """With p = μ / (θ + μ): sums of −ln(1 − p), p and p (1 − p), times 1, x, x², y, y x and y x²."""
        odds = at.mean(np.column_stack([parameters[:, 0] - parameters[:, 2], parameters[:, 1]]))
        share = odds / (total := odds + 1)
        logs, shares, spreads = (
            np.hstack([at.sums(each, rows), at.y_sums(each, rows)])
            for each in (np.log(total), share, share / total)
        )
        return logs, shares, spreads


def _take(weights: np.ndarray, rows: np.ndarray) -> np.ndarray:
    return weights if len(rows) == len(weights) else weights[rows]
