"""W, R, F and S for one survey, each from its own hauls, from all years or as given."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .fecundity import Fecundity
from .fits import SurveyFits
from .hauls import Hauls, Sums
from .settings import Settings
from .uncertainty import Estimate, covariance

# The adult parameters, with their powers in equation 1.
POWERS = {"female_weight_g": 1, "sex_ratio": -1, "batch_fecundity": -1, "spawning_fraction": -1}
_DERIVATIVE_STEP = 1e-5
_LOAD = "load fish with sex, maturity_stage and weight_g, or adult-summaries"


@dataclass(frozen=True)
class Adults:
    estimates: dict[str, Estimate]
    # Covariances of the parameters' logarithms by the delta method, in the order of POWERS.
    covariance: np.ndarray
    # The hauls behind the estimates that were not given.
    hauls: list[Hauls]
    # The females whose weights give F, and the fit that is applied to them.
    weighed: Hauls
    fecundity: Fecundity


@dataclass(frozen=True)
class _Estimator:
    hauls: Hauls
    value: Callable[[Sums], np.ndarray]
    problem: str | None
    # The values in resamples, where more than the sums is resampled; and the variance of that other part.
    resampled: Callable[[Sums], np.ndarray] | None = None
    variance: float = 0.0


def estimate_adults(own: SurveyFits, pooled: SurveyFits, p: Settings) -> Adults:
    source = {name: pooled if name in p.all_years else own for name in POWERS}
    # F is taken at the weight of the same females that give W, so that eggs per gram stays right.
    weighed, fit = source["female_weight_g"].hauls, source["batch_fecundity"].fecundity
    estimators = {
        "female_weight_g": _female_weight(weighed, p),
        "sex_ratio": _sex_ratio(source["sex_ratio"].hauls, p),
        "batch_fecundity": _batch_fecundity(weighed, fit, p),
        "spawning_fraction": _spawning_fraction(source["spawning_fraction"].hauls),
    }
    estimates: dict[str, Estimate] = {}
    influences: dict[Hauls, np.ndarray] = {}
    total = np.zeros((4, 4))
    for index, (name, each) in enumerate(estimators.items()):
        if given := own.given.get(name):
            estimates[name], total[index, index] = given, given.relative_variance
            continue
        if each.problem:
            estimates[name], total[index, index] = Estimate.missing(each.problem), np.nan
            continue
        hauls, value = each.hauls, float(each.value(each.hauls.total)[0])
        # F at a given weight owes nothing to the hauls.
        uses_hauls = name != "batch_fecundity" or p.gonad_free_weight_g is None
        sums = hauls.resampled if p.resamples and uses_hauls else hauls.total
        estimates[name] = Estimate(value, (each.resampled or each.value)(sums) if p.resamples else None)
        total[index, index] = each.variance / value**2 if value else np.nan
        if uses_hauls and value:
            slope = (
                each.value(hauls.with_more_of_each(_DERIVATIVE_STEP))
                - each.value(hauls.with_more_of_each(-_DERIVATIVE_STEP))
            ) / (2 * _DERIVATIVE_STEP)
            influences.setdefault(hauls, np.zeros((len(slope), 4)))[:, index] = slope / value
    total += sum(covariance(influence) for influence in influences.values())
    return Adults(estimates, total, list(influences), weighed, fit)


def fecundity_classes(sums: Sums, p: Settings) -> tuple[np.ndarray, np.ndarray]:
    """Return the shares and weights over which fecundity is averaged."""
    if p.gonad_free_weight_g:
        return np.ones((1, 1)), np.full((1, 1), p.gonad_free_weight_g)
    share, _, weight = sums.classes()
    return share, weight


def _female_weight(hauls: Hauls, p: Settings) -> _Estimator:
    problem = None
    if not np.isfinite(hauls.total.female_weight()[0]):
        problem = f"no mature female was weighed: {_LOAD}, or give female_weight_g"
        if p.weight_class_width_g:
            problem = "weight classes need individual mature females: load fish with weight_g"
    return _Estimator(hauls, Sums.female_weight, problem)


def _sex_ratio(hauls: Hauls, p: Settings) -> _Estimator:
    both = 0 < hauls.total.sex_ratio(p.sex_ratio_weighting)[0] < 1
    problem = None if both else f"R needs weighed mature fish of both sexes: {_LOAD}, or give sex_ratio"
    return _Estimator(hauls, lambda sums: sums.sex_ratio(p.sex_ratio_weighting), problem)


def _spawning_fraction(hauls: Hauls) -> _Estimator:
    problem = (
        "no mature female was examined for pof_days: load fish with ovary_examined and pof_day, "
        "or adult-summaries with pof counts, or give spawning_fraction"
    )
    is_known = np.isfinite(hauls.total.spawning_fraction()[0])
    return _Estimator(hauls, Sums.spawning_fraction, None if is_known else problem)


def _batch_fecundity(hauls: Hauls, fit: Fecundity, p: Settings) -> _Estimator:
    if fit.problem:
        return _Estimator(hauls, Sums.female_weight, fit.problem)
    classes = fecundity_classes(hauls.total, p)
    value, problem = fit.mean(*classes)[0], None
    if not np.isfinite(value):
        problem = (
            "no mature female taken at random has the weight that fecundity is related to: load fish with "
            "weight_g and gonad_g, give gonad_free_weight_g, or set fecundity_weight to total"
        )
    elif value <= 0:
        problem = "the fecundity line is not above zero at the females' weight: load more batch counts"
    return _Estimator(
        hauls,
        lambda sums: fit.mean(*fecundity_classes(sums, p)),
        problem,
        lambda sums: fit.mean(*fecundity_classes(sums, p), fit.resampled),
        fit.variance(*classes),
    )
