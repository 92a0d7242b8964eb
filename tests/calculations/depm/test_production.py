"""The models of egg production, against statsmodels and scipy."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import optimize, special

from pilchard.calculations.depm.production import MODELS, fit_production, fixed_z_production
from pilchard.calculations.depm.uncertainty import Estimate, NotEstimable


def simulate(seed, tows=60, weighted=False):
    rng = np.random.default_rng(seed)
    age = np.repeat(rng.random(tows), 2) + np.tile([0, 1], tows)
    density = 7.3 * rng.poisson(rng.gamma(0.8, 100 * np.exp(-0.5 * age) / 0.8) / 7.3)
    weight = np.repeat(rng.uniform(0.5, 1.5, tows), 2) if weighted else 1.0
    return records(age, density).assign(fit_weight=weight)


def records(age, density):
    columns = {"age_days": age, "fitted_density_per_m2": density, "tow": np.arange(len(age)) // 2}
    return pd.DataFrame(columns).assign(survey="s", fit_weight=1.0)


def fit(table, resamples=0):
    return fit_production(table, resamples, np.random.default_rng(1))


def oracle(model, table):
    """P0 and Z."""
    t, y, w = (table[c].to_numpy() for c in ("age_days", "fitted_density_per_m2", "fit_weight"))
    x = sm.add_constant(t)
    if model == "log_linear":
        line = sm.WLS(np.log(y + 1), x, weights=w).fit()
        return np.exp(line.params[0] + line.scale / 2) - 1, -line.params[1]
    if model == "nls":
        curve = lambda t, p0, z: p0 * np.exp(-z * t)  # noqa: E731
        return optimize.curve_fit(curve, t, y, [100, 0.5], sigma=w**-0.5, xtol=1e-13, ftol=1e-13)[0]

    def glm(family):
        return sm.GLM(y, x, family=family, var_weights=w).fit(tol=1e-11, tol_criterion="params")

    def negative_log_likelihood(log_theta):
        theta = np.exp(log_theta)
        mean = glm(sm.families.NegativeBinomial(alpha=1 / theta)).mu
        gammas = special.gammaln(y + theta) - special.gammaln(theta)
        return -w @ (gammas + theta * np.log(theta) + y * np.log(mean) - (theta + y) * np.log(theta + mean))

    family = sm.families.Poisson() if model == "quasi_poisson" else sm.families.Gamma(sm.families.links.Log())
    if model == "negative_binomial":
        best = optimize.minimize_scalar(negative_log_likelihood, bounds=(-4, 4), options={"xatol": 1e-7})
        family = sm.families.NegativeBinomial(alpha=np.exp(-best.x))
    a, b = glm(family).params
    return np.exp(a), -b


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("model", MODELS)
def test_estimates_match_an_independent_fit(model, weighted):
    table = simulate(3, weighted=weighted)
    found = fit(table)[model]
    assert (found.p0.value, found.z.value) == pytest.approx(oracle(model, table), rel=1e-5)


@pytest.mark.parametrize("model", MODELS)
def test_a_resample_is_a_fit_to_whole_tows_drawn_again(model):
    table = simulate(4, tows=25, weighted=True)
    found = fit(table, resamples=3)[model]
    for index, tows in enumerate(np.random.default_rng(1).integers(25, size=(3, 25))):
        expected = oracle(model, table.set_index("tow").loc[tows])
        assert (found.p0.draws[index], found.z.draws[index]) == pytest.approx(expected, rel=1e-5)


def test_the_delta_variance_is_the_sandwich_clustered_by_tow():
    table = simulate(5)
    glm = sm.GLM(table.fitted_density_per_m2, sm.add_constant(table.age_days), family=sm.families.Poisson())
    robust = glm.fit(cov_type="cluster", cov_kwds={"groups": table.tow, "use_correction": False})
    assert fit(table)["quasi_poisson"].p0.relative_variance == pytest.approx(
        robust.bse["const"] ** 2 * 60 / 59
    )


def test_densities_on_the_curve_are_fitted_exactly_and_theta_stops_at_the_poisson_limit():
    age = np.linspace(0.1, 1.9, 12)
    found = fit(records(age, 80 * np.exp(-0.7 * age)), resamples=20)
    for model in list(MODELS)[1:]:
        assert (found[model].p0.value, found[model].z.value) == pytest.approx((80, 0.7), rel=1e-6)
        assert found[model].p0.failed == 0
    assert found["negative_binomial"].theta == pytest.approx(1e5)


def test_a_model_with_no_finite_answer_gives_no_number_and_does_not_stop_the_rest():
    found = fit(records([0.5, 1.5] * 3, [10, 0, 30, 0, 20, 0]), resamples=10)
    assert [name for name, each in found.items() if not each.p0.problem] == ["log_linear"]
    assert np.isnan(found["quasi"].p0.value)


def test_a_wild_extrapolation_is_refused():
    found = fit(records([5.0, 5.1] * 3, [30, 10, 33, 11, 27, 12]))
    assert all("no plausible fit" in each.p0.problem for each in found.values())


def test_resamples_with_no_answer_are_counted():
    # Only the first of five tows has older eggs, and (4/5)⁵ = 33% of resamples lack it.
    found = fit(records([0.5, 1.5] * 5, [10, 9, 30, 0, 20, 0, 15, 0, 25, 0]), resamples=1000)
    assert found["quasi_poisson"].p0.failed == pytest.approx(328, abs=45)
    assert found["log_linear"].p0.failed == 0


def test_no_interval_is_given_when_most_resamples_fail():
    assert np.isnan(Estimate(2, np.array([1, 3, np.nan, np.nan, np.nan])).interval()).all()


@pytest.mark.parametrize(
    ("age", "density"), [([0.2, 1.2], [5, 3]), ([1, 1, 1], [5, 3, 4]), ([0, 1, 2], [0, 0, 0])]
)
def test_too_little_is_refused(age, density):
    with pytest.raises(NotEstimable):
        fit(records(age, density))


def test_fixed_z_has_the_standard_error_of_a_mean():
    found = fixed_z_production(np.array([10.0, 20, 60]), np.ones(3), 0.3, 0, np.random.default_rng(1))
    assert found.p0.value == 30
    assert found.p0.relative_variance == pytest.approx(700 / 3 / 30**2)
