"""The count model: a record's eggs have the mean exposure × P0(stratum) × exp(−Z × age).

The exposure is the sea surface that the net sampled, times the days of spawning that the record holds. As in
`curves`, a resample is a row of weights, and a batch of them is fitted at once.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from .dispersion import HIGHEST_LOG_THETA, digamma_difference, gamma_series, gamma_terms
from .newton import TOLERANCE, Terms, minimise
from .nodes import NODES, nodes_and_shares, steepest_slope

# A resample's fit is left with an error near the square of this, which is far below the bootstrap's own.
_RESAMPLE_TOLERANCE = 0.05


class Counts:
    """Records to be fitted. A fit is a row of each stratum's ln density at the mean age, then −Z, then any ln θ.

    A stratum with no eggs in its records has a density of zero, and says nothing about Z or θ.
    """

    def __init__(
        self, stratum: np.ndarray, age_days: np.ndarray, eggs: np.ndarray, exposure: np.ndarray
    ) -> None:
        self.strata = int(stratum.max()) + 1
        self._stratum, self._eggs, self._exposure = stratum, eggs, exposure
        self._mean_age = float(age_days.mean())
        self._age = age_days - self._mean_age
        member = np.eye(self.strata)[stratum]
        self._design = np.column_stack([member, self._age])
        # Sums over each stratum's records of 1, of the age and of its square.
        self._powers = np.hstack([member * self._age[:, None] ** power for power in range(3)])
        self._series = gamma_series(eggs)

    def p0(self, fits: np.ndarray) -> np.ndarray:
        """Return a row of the strata's P0 for each fit."""
        with np.errstate(over="ignore"):
            return np.exp(fits[:, : self.strata] + self.z(fits)[:, None] * self._mean_age)

    def z(self, fits: np.ndarray) -> np.ndarray:
        return -fits[:, self.strata]

    def quasi_poisson(self, weights: np.ndarray, best: np.ndarray | None = None) -> np.ndarray:
        """Fit each row of weights. Resamples start from `best`, the fit to the survey itself."""
        observed = weights @ (self._eggs[:, None] * self._design)
        fits, start = np.full_like(observed, np.nan), 0.0 if best is None else best[-1]
        steepest = steepest_slope(self._age)
        if best is not None and abs(start) < steepest:
            nodes, exposure = self._nodes
            powers = np.hstack(
                [np.repeat(np.eye(self.strata), NODES, axis=0) * nodes[:, None] ** n for n in range(3)]
            )
            fits = _fit_poisson(nodes, powers, weights @ exposure, observed, start)
        if (left := ~(np.abs(fits[:, -1]) < steepest)).any():
            fits[left] = _fit_poisson(
                self._age, self._powers, weights[left] * self._exposure, observed[left], start
            )
        return fits

    @cached_property
    def _nodes(self) -> tuple[np.ndarray, np.ndarray]:
        """The ages at the nodes, once for each stratum; and each record's exposure, shared among its stratum's."""
        nodes, shares = nodes_and_shares(self._age)
        exposure = self._design[:, :-1, None] * (self._exposure[:, None] * shares)[:, None, :]
        return np.tile(nodes, self.strata), exposure.reshape(len(shares), -1)

    def negative_binomial(self, weights: np.ndarray, starts: np.ndarray) -> np.ndarray:
        """Maximise the likelihood, with θ, from a start for each row."""
        k, size = self.strata, self.strata + 2
        observed = weights @ (self._eggs[:, None] * self._design)
        empty = observed[:, :k] == 0
        if empty.any():
            weights = weights * ~empty[:, self._stratum]
        series, with_eggs = weights @ self._series, self._eggs[:, None] * self._powers
        powers = np.hstack([self._powers, with_eggs])
        log_odds = np.vstack([self._design.T, -np.ones(len(self._age)), np.log(self._exposure)])
        totals = np.column_stack([np.ones(len(self._eggs)), self._eggs])

        def by_parameter(sums: np.ndarray) -> np.ndarray:
            return np.column_stack([sums[:, :k], sums[:, k : 2 * k].sum(axis=1)])

        def loss(parameters: np.ndarray, rows: np.ndarray) -> Terms:
            # With p = μ / (θ + μ), these are sums of p, of p (1 − p) and of −ln(1 − p).
            theta = np.exp(parameters[:, -1:])
            weight = weights if len(rows) == len(weights) else weights[rows]
            odds = np.column_stack([parameters, np.ones(len(rows))]) @ log_odds
            total = np.exp(odds, out=odds) + 1
            odds *= weight
            shares, egg_shares = np.split(np.divide(odds, total, out=odds) @ powers, 2, axis=1)
            spreads, egg_spreads = np.split(np.divide(odds, total, out=odds) @ powers, 2, axis=1)
            log, egg_log = (np.multiply(np.log(total, out=total), weight, out=total) @ totals).T
            gamma = gamma_terms(series[rows], parameters[:, -1])
            log, share, curvature = theta[:, 0] * log, theta * shares, theta * spreads + egg_spreads
            expected = by_parameter(share + egg_shares)

            value = log + egg_log - gamma[0] - (parameters[:, :-1] * observed[rows]).sum(axis=1)
            gradient = np.column_stack(
                [expected - observed[rows], log - expected[:, :k].sum(axis=1) - gamma[1]]
            )
            hessian = np.zeros((len(rows), size, size))
            hessian[:, range(k), range(k)] = curvature[:, :k] + empty[rows]
            hessian[:, :k, k] = hessian[:, k, :k] = curvature[:, k : 2 * k]
            hessian[:, k, k] = curvature[:, 2 * k :].sum(axis=1)
            hessian[:, :-1, -1] = hessian[:, -1, :-1] = by_parameter(share - curvature)
            hessian[:, -1, -1] = log + (curvature - 2 * share)[:, :k].sum(axis=1) - gamma[2]
            return value, gradient, hessian

        starts = starts.copy()
        starts[:, :k][empty] = 0
        fits = minimise(
            loss, starts, np.append(np.full(k + 1, np.inf), HIGHEST_LOG_THETA), _tolerance(weights)
        )
        fits[:, :k][empty & np.isfinite(fits[:, :k])] = -np.inf
        return fits

    def guess_negative_binomial(
        self, weights: np.ndarray, best: np.ndarray
    ) -> Callable[[np.ndarray], np.ndarray]:
        """Return a function from resamples to their fits to first order, from which most need only one step."""
        if np.isnan(best).any():
            return lambda drawn: np.full((len(drawn), len(best)), np.nan)
        moves = np.column_stack([self._moves(weights, best), self._log_theta_moves(weights, best)])
        return lambda drawn: best + (drawn @ moves - weights @ moves).clip(-1, 1)

    def _log_theta_moves(self, weights: np.ndarray, fit: np.ndarray) -> np.ndarray:
        """Return how far ln θ moves for each unit of weight that is added to a record, to first order."""
        mean, y = self._mean(fit), self._eggs

        def score(log_theta: float) -> np.ndarray:
            theta = np.exp([log_theta])
            return theta * (
                digamma_difference(y, theta) - np.log1p(mean / theta) + (mean - y) / (mean + theta)
            )

        curvature = weights @ (score(fit[-1] - 0.005) - score(fit[-1] + 0.005)) / 0.01
        return score(fit[-1]) / curvature if curvature > 1 else np.zeros(len(y))

    def _mean(self, fit: np.ndarray) -> np.ndarray:
        return self._exposure * np.exp(fit[self._stratum] + fit[self.strata] * self._age)

    def _moves(self, weights: np.ndarray, fit: np.ndarray) -> np.ndarray:
        """Return how far the densities and −Z move for each unit of weight that is added to a record."""
        mean = self._mean(fit)
        precision = 1 / (1 + mean / np.exp(fit[-1])) if len(fit) > self.strata + 1 else 1
        information = self._design.T * (weights * precision * mean) @ self._design
        return (self._design * (precision * (self._eggs - mean))[:, None]) @ np.linalg.pinv(information)

    def influence(self, weights: np.ndarray, fit: np.ndarray) -> np.ndarray:
        """Return how far each record moves each stratum's P0, to first order: the basis of the delta method."""
        moves = weights[:, None] * self._moves(weights, fit)
        return (moves[:, :-1] - self._mean_age * moves[:, -1:]) * self.p0(fit[None])


def _fit_poisson(
    age: np.ndarray, powers: np.ndarray, exposure: np.ndarray, observed: np.ndarray, start: float
) -> np.ndarray:
    """Given Z, a stratum's density is its eggs over its surviving exposure. So only Z is searched for."""
    eggs, egg_ages = observed[:, :-1], observed[:, -1]

    def surviving(slope: np.ndarray, rows: np.ndarray) -> list[np.ndarray]:
        return np.split((np.exp(slope * age) * exposure[rows]) @ powers, 3, axis=1)

    def loss(slope: np.ndarray, rows: np.ndarray) -> Terms:
        total, first, second = surviving(slope, rows)
        mean, found = first / total, eggs[rows]
        value = (found * np.log(total)).sum(axis=1) - slope[:, 0] * egg_ages[rows]
        gradient = (found * mean).sum(axis=1) - egg_ages[rows]
        curvature = (found * (second / total - mean**2)).sum(axis=1)
        # Where no stratum has two ages, the curvature is only rounding error.
        curvature[curvature < 1e-10 * found.sum(axis=1)] = np.nan
        return value, gradient[:, None], curvature[:, None, None]

    slope = minimise(loss, np.full((len(eggs), 1), start), tolerance=_tolerance(eggs))
    with np.errstate(all="ignore"):
        return np.hstack([np.log(eggs / surviving(slope, np.arange(len(slope)))[0]), slope])


def _tolerance(weights: np.ndarray) -> float:
    return TOLERANCE if len(weights) == 1 else _RESAMPLE_TOLERANCE
