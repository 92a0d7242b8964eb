"""The count model: a record's eggs have the mean exposure × P0(stratum) × exp(−Z × age).

The exposure is the sea surface that the net sampled, times the days of spawning that the record holds. As in
`curves`, a resample is a row of weights, and a batch of them is fitted at once.
"""

import numpy as np

from .dispersion import HIGHEST_LOG_THETA, gamma_series, gamma_terms
from .newton import TOLERANCE, Terms, minimise

# A resample's fit is left with an error near the square of this, which is far below the bootstrap's own.
_RESAMPLE_TOLERANCE = 2e-2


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
        """Given Z, a stratum's density is its eggs over its surviving exposure. So only Z is searched for.

        Resamples start from `best`, the fit to the survey itself.
        """
        observed = weights @ (self._eggs[:, None] * self._design)
        eggs, egg_ages = observed[:, :-1], observed[:, -1]
        exposed = self._exposure[:, None] * self._powers

        def surviving(slope: np.ndarray, rows: np.ndarray) -> np.ndarray:
            survival = slope * self._age
            np.exp(survival, out=survival)
            survival *= weights if len(rows) == len(weights) else weights[rows]
            return survival @ exposed

        def loss(slope: np.ndarray, rows: np.ndarray) -> Terms:
            return terms(surviving(slope, rows), slope, rows)

        @np.errstate(all="ignore")
        def terms(sums: np.ndarray, slope: np.ndarray, rows: np.ndarray) -> Terms:
            total, first, second = np.split(sums, 3, axis=1)
            mean, found = first / total, eggs[rows]
            value = (found * np.log(total)).sum(axis=1) - slope[:, 0] * egg_ages[rows]
            gradient = (found * mean).sum(axis=1) - egg_ages[rows]
            curvature = (found * (second / total - mean**2)).sum(axis=1)
            # Where no stratum has two ages, the curvature is only rounding error.
            curvature[curvature < 1e-10 * found.sum(axis=1)] = np.nan
            return value, gradient[:, None], curvature[:, None, None]

        starts = np.zeros((len(weights), 1))
        if best is not None:
            # One step of Newton's method from the best fit needs no exponential for each resample.
            sums = weights @ (np.exp(best[-1] * self._age)[:, None] * exposed)
            _, gradient, curvature = terms(sums, starts, np.arange(len(weights)))
            starts = best[-1] - np.nan_to_num(gradient / curvature[:, 0]).clip(-1, 1)
        slope = minimise(loss, starts, tolerance=_tolerance(weights))
        with np.errstate(all="ignore"):
            return np.hstack(
                [np.log(eggs / surviving(slope, np.arange(len(slope)))[:, : self.strata]), slope]
            )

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

    def influence(self, weights: np.ndarray, fit: np.ndarray) -> np.ndarray:
        """Return how far each record moves each stratum's P0, to first order: the basis of the delta method."""
        k = self.strata
        mean = self._exposure * np.exp(fit[self._stratum] + fit[k] * self._age)
        weights = weights / (1 + mean / np.exp(fit[-1]) if len(fit) > k + 1 else 1)
        information = self._design.T * (weights * mean) @ self._design
        moves = (self._design * (weights * (self._eggs - mean))[:, None]) @ np.linalg.pinv(information)
        return (moves[:, :k] - self._mean_age * moves[:, k:]) * self.p0(fit[None])


def _tolerance(weights: np.ndarray) -> float:
    return TOLERANCE if len(weights) == 1 else _RESAMPLE_TOLERANCE
