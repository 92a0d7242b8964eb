"""The count model, against SciPy's optimiser and special functions."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, special, stats

from pilchard.calculations.depm.counts import Counts
from pilchard.calculations.depm.curves import LeastSquares, NegativeBinomial, QuasiGamma, QuasiPoisson
from pilchard.calculations.depm.dispersion import digamma_difference

RNG = np.random.default_rng(4)
STRATUM, AGE, EXPOSURE = np.arange(150) % 3, RNG.uniform(0.2, 2, 150), RNG.choice([0.1, 0.6], 150)
EGGS = (
    RNG.poisson(
        EXPOSURE * np.array([200, 60, 15])[STRATUM] * np.exp(-0.5 * AGE) * RNG.gamma(1.5, 1 / 1.5, 150)
    )
    * 1.0
)
AREA = RNG.uniform(0.5, 1.5, 150)
RESAMPLES = RNG.multinomial(150, np.full(150, 1 / 150), 6) * AREA


def by_scipy(weights, has_theta):
    """P0 of each stratum, and Z."""

    def deviance(x):
        mean, theta = EXPOSURE * np.exp(x[STRATUM] - x[3] * AGE), np.exp(x[-1])
        found = (
            stats.nbinom.logpmf(EGGS, theta, theta / (theta + mean))
            if has_theta
            else stats.poisson.logpmf(EGGS, mean)
        )
        return -weights @ found

    x = optimize.minimize(deviance, [5, 4, 3, 0.5, 0.3][: 4 + has_theta], method="BFGS").x
    return [*np.exp(x[:3]), x[3]]


def answers(counts, fits):
    return np.column_stack([counts.p0(fits), counts.z(fits)])


def test_both_models_and_their_resamples_agree_with_scipy():
    counts = Counts(STRATUM, AGE, EGGS, EXPOSURE)
    poisson = counts.quasi_poisson(AREA[None])
    binomial = counts.negative_binomial(AREA[None], np.append(poisson, 0)[None])
    assert answers(counts, poisson)[0] == approx(by_scipy(AREA, False), rel=1e-4)
    assert answers(counts, binomial)[0] == approx(by_scipy(AREA, True), rel=1e-4)
    starts = counts.guess_negative_binomial(AREA, binomial[0])(RESAMPLES)
    drawn = [counts.quasi_poisson(RESAMPLES, poisson[0]), counts.negative_binomial(RESAMPLES, starts)]
    for has_theta, fits in enumerate(drawn):
        for weights, found in zip(RESAMPLES, answers(counts, fits), strict=True):
            assert found == approx(by_scipy(weights, has_theta), rel=2e-3, abs=2e-3)


@pytest.mark.parametrize("has_theta", [False, True])
def test_a_stratum_with_no_eggs_is_zero_and_moves_no_other(has_theta):
    def fit(rows):
        counts = Counts(STRATUM[rows], AGE[rows], (EGGS * (STRATUM < 2))[rows], EXPOSURE[rows])
        found = counts.quasi_poisson(AREA[None, rows])
        if has_theta:
            found = counts.negative_binomial(AREA[None, rows], np.append(found, 0)[None])
        return answers(counts, found)[0]

    assert fit(STRATUM < 3) == approx(np.insert(fit(STRATUM < 2), 2, 0))


def test_influence_is_the_change_from_a_little_more_of_a_record():
    counts = Counts(STRATUM, AGE, EGGS, EXPOSURE)
    best, more = (
        counts.quasi_poisson((AREA * (1 + extra * (np.arange(150) == 7)))[None]) for extra in (0, 0.001)
    )
    assert counts.influence(AREA, best[0])[7] == approx(
        (counts.p0(more) - counts.p0(best))[0] / 0.001, rel=0.01
    )


def test_strata_of_one_age_each_give_no_mortality():
    counts = Counts(STRATUM, STRATUM + 0.5, EGGS, EXPOSURE)
    assert np.isnan(counts.quasi_poisson(AREA[None])).all()


@pytest.mark.parametrize("model", [LeastSquares, QuasiPoisson, QuasiGamma, NegativeBinomial])
@pytest.mark.parametrize("extra_z", [0, 2.2, 4])
def test_resamples_fitted_on_nodes_are_those_fitted_on_every_record(model, extra_z):
    fit = model(AGE, EGGS / EXPOSURE * np.exp(extra_z * (1 - AGE)))
    on_nodes = fit.fit(RESAMPLES, fit.fit(AREA[None])[0])
    assert on_nodes == approx(fit.fit(RESAMPLES), abs=1e-6)


def test_digamma_agrees_with_scipy():
    y, theta = np.array([0, 0.3, 1, 17, 4e5]), np.array([[1e-4], [0.7], [30], [1e5]])
    assert digamma_difference(y, theta) == approx(
        special.digamma(y + theta) - special.digamma(theta), rel=1e-8
    )
