"""Daily egg production P0 and mortality Z from densities at age (Ward and others 2017, section 2.2.6)."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from .curves import Fit, LeastSquares, Line, NegativeBinomial, QuasiGamma, QuasiPoisson
from .uncertainty import Estimate, NotEstimable, covariance, resample

MODELS: dict[str, type[Fit]] = {
    "log_linear": Line,
    "nls": LeastSquares,
    "quasi_poisson": QuasiPoisson,
    "quasi": QuasiGamma,
    "negative_binomial": NegativeBinomial,
}
# A P0 this many times the highest density seen is an artefact of extrapolation.
MAX_EXTRAPOLATION = 100


@dataclass(frozen=True)
class Production:
    p0: Estimate
    z: Estimate = field(default_factory=Estimate)
    residual_variance: float = np.nan
    theta: float = np.nan
    # The P0 of each stratum, if they were fitted apart.
    strata: dict[str, Estimate] = field(default_factory=dict)

    def density(self, age_days: np.ndarray) -> np.ndarray:
        """Return the fitted mean density at these ages."""
        shift = 1 if np.isfinite(self.residual_variance) else 0
        return np.maximum((self.p0.value + shift) * np.exp(-self.z.value * age_days) - shift, 0)


def check_records(records: pd.DataFrame) -> None:
    """Refuse records to which no curve can be fitted."""
    if len(records) < 3 or np.ptp(records["age_days"].to_numpy()) < 1e-9:
        raise NotEstimable("P0 needs at least 3 densities at 2 or more ages: load more tows and eggs")
    if not records["fitted_density_per_m2"].any():
        raise NotEstimable("no eggs are aged between min_age_hours and max_age_hours")


def fit_production(records: pd.DataFrame, resamples: int, rng: np.random.Generator) -> dict[str, Production]:
    """Fit every model to `records` (survey, tow, age_days, fitted_density_per_m2, fit_weight).

    All the models see the same resamples of whole tows.
    """
    tow = records.groupby(["survey", "tow"], sort=False).ngroup().to_numpy()
    age, density, weight = (
        records[column].to_numpy(float) for column in ("age_days", "fitted_density_per_m2", "fit_weight")
    )
    check_records(records)

    fits = {name: kind(age, np.log1p(density) if kind is Line else density) for name, kind in MODELS.items()}
    best = {name: fit.fit(weight[None])[0] for name, fit in fits.items()}
    p0 = {name: float(_p0(fits[name], best[name], len(records))) for name in fits}
    draws: dict[str, list[np.ndarray]] = {
        name: [] for name in fits if 0 < p0[name] < MAX_EXTRAPOLATION * density.max()
    }
    for drawn in resample(rng, int(tow.max()) + 1, resamples, len(records)):
        times = drawn[:, tow]
        weights, count = np.multiply(times, weight, order="C"), times.sum(axis=1)
        for name, batches in draws.items():
            found = fits[name].fit(weights, best[name])
            batches.append(np.column_stack([_p0(fits[name], found, count), -found[:, 1]]))

    results = {}
    for name, fit in fits.items():
        if name not in draws:
            problem = f"the {name} model has no plausible fit to these densities and ages"
            results[name] = Production(Estimate.missing(problem))
            continue
        p0_draws, z_draws = np.vstack(draws[name]).T if resamples else (None, None)
        influence = np.bincount(tow, _influence(fit, best[name], weight, age, p0[name]))
        results[name] = Production(
            Estimate(p0[name], p0_draws, float(covariance(influence))),
            Estimate(-best[name][1], z_draws),
            residual_variance=best[name][2] / (len(records) - 2) if isinstance(fit, Line) else np.nan,
            theta=np.exp(best[name][2]) if isinstance(fit, NegativeBinomial) else np.nan,
        )
    return results


def _p0(fit: Fit, found: np.ndarray, records: np.ndarray | int) -> np.ndarray:
    with np.errstate(all="ignore"):
        if not isinstance(fit, Line):
            return np.exp(found[..., 0])
        variance = found[..., 2] / np.where(records > 2, records - 2, np.nan)
        return np.maximum(np.expm1(found[..., 0] + variance / 2), 0)  # equation 4


def _influence(fit: Fit, best: np.ndarray, weight: np.ndarray, age: np.ndarray, p0: float) -> np.ndarray:
    """Return each record's influence on ln P0. In the log-linear model it acts through σ² as well."""
    on_intercept = fit.influence(weight, best)[:, 0]
    if not isinstance(fit, Line):
        return on_intercept
    squares = weight * (fit.y - best[0] - best[1] * age) ** 2
    on_variance = (squares - squares.mean()) / (len(age) - 2)
    return (on_intercept + on_variance / 2) * (p0 + 1) / p0


def tow_production(aged: pd.DataFrame, z_per_day: float) -> pd.Series:
    """Return each tow's Σ density × exp(Z × age) / hatching age, from all its eggs."""
    spawned = aged["density_per_m2"] * np.exp(z_per_day * aged["age_days"])
    return (spawned / aged["hatching_age_days"]).groupby(aged["tow"], sort=False).sum()


def fixed_z_production(
    by_tow: np.ndarray, weight: np.ndarray, z_per_day: float, resamples: int, rng: np.random.Generator
) -> Production:
    """P0 as the weighted mean of the positive tows' production."""
    p0 = float(np.average(by_tow, weights=weight))
    batches = [
        drawn @ (by_tow * weight) / (drawn @ weight) for drawn in resample(rng, len(by_tow), resamples)
    ]
    variance = float(covariance(weight * (by_tow / p0 - 1) / weight.sum()))
    return Production(
        Estimate(p0, np.concatenate(batches) if batches else None, variance), Estimate(z_per_day)
    )
