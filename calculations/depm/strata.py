"""Egg production in each stratum, with one mortality for all: the protocol `recommended`."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..stats.small_samples import NORMAL_QUANTILE, t_quantile
from .counts import Counts
from .eggs import NO_STRATUM
from .notes import list_names
from .production import MAX_EXTRAPOLATION, Production, check_records
from .uncertainty import Estimate, batch_sizes, draw_units

COUNT_MODELS: tuple[str, ...] = ("quasi_poisson", "negative_binomial")


@dataclass(frozen=True)
class StrataFit:
    """One model's P0 in each of the named strata."""

    names: list[str] = field(default_factory=list)
    p0: np.ndarray = field(default_factory=lambda: np.empty(0))
    # A row for each resample; and a row for each tow, of how far it moves each P0 to first order.
    draws: np.ndarray | None = None
    influence: np.ndarray = field(default_factory=lambda: np.empty((0, 0)))
    z: Estimate = field(default_factory=Estimate)
    theta: float = np.nan
    problem: str | None = None

    def over(self, areas: pd.Series) -> Production:
        """Return the production of a survey whose strata have these spawning areas."""
        if self.problem:
            return Production(Estimate.missing(self.problem))
        if absent := [name or "(none)" for name in areas.index if name not in self.names]:
            problem = f"stratum {list_names(absent)} has eggs, but no tow that can be fitted: see depm_tows.left_out"
            return Production(Estimate.missing(problem))
        if len(areas) > 1 and areas.isna().any():
            return Production(Estimate.missing("the strata need their areas: load boundaries, or area_km2"))
        shares = (areas.fillna(1) / areas.fillna(1).sum()).reindex(self.names, fill_value=0).to_numpy()
        strata = {name: self._mean(np.eye(len(shares))[self.names.index(name)]) for name in areas.index}
        return Production(self._mean(shares), self.z, theta=self.theta, strata=strata)

    def _mean(self, shares: np.ndarray) -> Estimate:
        """Return a weighted mean of the strata's P0, with its resamples spread wider if it rests on few tows.

        On patchy eggs a few rich tows hold most of the variance, which is then itself poorly known. So the
        resamples are stretched by Student's t over the normal quantile, on Satterthwaite's degrees of freedom.
        """
        p0, squares = float(shares @ self.p0), (self.influence @ shares) ** 2
        draws = None if self.draws is None else self.draws @ shares
        if not (p0 and squares.any()):
            return Estimate(p0, draws)
        if draws is not None:
            degrees_of_freedom = 2 * squares.sum() ** 2 / (squares @ squares)
            draws = p0 * (draws / p0) ** (t_quantile(degrees_of_freedom) / NORMAL_QUANTILE)
        return Estimate(p0, draws, float(squares.sum()) / p0**2)


class _Tows:
    """The tows of some rows, which are resampled within their strata."""

    def __init__(self, rows: pd.DataFrame) -> None:
        self.stratum_of_row, names = pd.factorize(rows["stratum"].fillna(NO_STRATUM), sort=True)
        self.names = list(names)
        self.of_row = rows.groupby(["survey", "tow"], sort=False).ngroup().to_numpy()
        self.count = int(self.of_row.max()) + 1
        self._members = [np.unique(self.of_row[self.stratum_of_row == k]) for k in range(len(names))]

    def resample(self, rng: np.random.Generator, resamples: int) -> Iterator[np.ndarray]:
        """Return batches of each row's weight in a resample.

        A stratum of n tows gives n − 1, scaled up to n. Drawing all n would give only (n − 1) / n of the variance.
        """
        for size in batch_sizes(resamples, len(self.of_row)):
            times = np.ones((size, self.count))
            for tows in self._members:
                if (n := len(tows)) > 1:
                    times[:, tows] = draw_units(rng, n, size, n - 1) * (n / (n - 1))
            yield times.take(self.of_row, axis=1)

    def influence(self, of_rows: np.ndarray) -> np.ndarray:
        """Return each tow's influence about its stratum's mean, scaled so that the squares sum to the variance."""
        by_tow = np.zeros((self.count, of_rows.shape[1]))
        np.add.at(by_tow, self.of_row, of_rows)
        for tows in self._members:
            by_tow[tows] = (by_tow[tows] - by_tow[tows].mean(axis=0)) * np.sqrt(
                len(tows) / max(len(tows) - 1, 1)
            )
        return by_tow


def fit_strata(records: pd.DataFrame, resamples: int, rng: np.random.Generator) -> dict[str, StrataFit]:
    """Fit both count models to the records, and to the same resamples of whole tows."""
    check_records(records)
    tows = _Tows(records)
    age, eggs, weight = (records[column].to_numpy(float) for column in ("age_days", "eggs", "fit_weight"))
    exposure = (records["sampled_m2"] * records["duration_days"]).to_numpy(float)
    counts = Counts(tows.stratum_of_row, age, eggs, exposure)
    poisson = counts.quasi_poisson(weight[None])
    binomial = counts.negative_binomial(weight[None], np.append(poisson, 0)[None])
    drawn: dict[str, list[np.ndarray]] = {name: [] for name in COUNT_MODELS}
    if resamples and np.isfinite(counts.z(poisson)[0]):
        guess = counts.guess_negative_binomial(weight, binomial[0])
        for times in tows.resample(rng, resamples):
            times *= weight
            drawn["quasi_poisson"].append(counts.quasi_poisson(times, poisson[0]))
            drawn["negative_binomial"].append(counts.negative_binomial(times, guess(times)))

    fits = {}
    for name, best in zip(COUNT_MODELS, (poisson, binomial), strict=True):
        if not 0 < counts.p0(best).max() < MAX_EXTRAPOLATION * (eggs / exposure).max():
            fits[name] = StrataFit(
                problem=f"the {name} model has no plausible fit to these densities and ages"
            )
            continue
        draws = np.vstack(drawn[name]) if drawn[name] else None
        fits[name] = StrataFit(
            tows.names,
            counts.p0(best)[0],
            None if draws is None else counts.p0(draws),
            tows.influence(counts.influence(weight, best[0])),
            Estimate(float(counts.z(best)[0]), None if draws is None else counts.z(draws)),
            theta=float(np.exp(best[0, -1])) if best is binomial else np.nan,
        )
    return fits


def fixed_z_strata(
    rows: pd.DataFrame, z_per_day: float, resamples: int, rng: np.random.Generator
) -> StrataFit:
    """Return each stratum's P0 as the weighted mean of its positive tows' production."""
    tows, by_tow = _Tows(rows), rows[["p0_per_m2_day"]].to_numpy(float)
    weights = np.eye(len(tows.names))[tows.stratum_of_row] * rows[["area_weight"]].to_numpy(float)
    p0 = (weights * by_tow).sum(axis=0) / weights.sum(axis=0)
    draws = [times @ (weights * by_tow) / (times @ weights) for times in tows.resample(rng, resamples)]
    spread = tows.influence(weights * (by_tow - p0) / weights.sum(axis=0))
    return StrataFit(tows.names, p0, np.vstack(draws) if draws else None, spread, Estimate(z_per_day))
