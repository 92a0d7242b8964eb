import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from pilchard.calculations.aep import egg_production as eggs
from pilchard.calculations.regression.straight_line import fit_line
from pilchard.calculations.stats.proportions import exact_interval, trend_test


@pytest.mark.parametrize(("successes", "trials"), [(0, 12), (3, 12), (12, 12), (1, 1), (400, 1000)])
def test_exact_intervals_agree_with_scipy(successes, trials):
    interval = exact_interval(np.array([successes], float), np.array([trials], float))
    assert np.ravel(interval) == pytest.approx(stats.binomtest(successes, trials).proportion_ci())


def test_the_trend_test_agrees_with_r():
    # The example of R's prop.trend.test, which prints X-squared = 8.2249 and p-value = 0.004132.
    slope, p = trend_test(np.arange(1.0, 5), np.array([83.0, 90, 129, 70]), np.array([86.0, 93, 136, 82]))
    assert slope < 0
    assert p == pytest.approx(0.004132, abs=5e-7)


def test_there_is_no_trend_to_test_in_one_sex():
    assert np.isnan(trend_test(np.array([1.0, 2]), np.array([5.0, 5]), np.array([5.0, 5]))).all()


def test_a_line_agrees_with_statsmodels_at_the_scale_of_eggs_and_tonnes():
    rng = np.random.default_rng(1)
    x = rng.uniform(1e5, 2e6, 18)
    y = 4e9 * x + rng.normal(0, 2e15, 18)
    ours, theirs = fit_line(x, y), sm.OLS(y, sm.add_constant(x)).fit()
    assert (ours.intercept, ours.slope) == pytest.approx(theirs.params)
    assert (ours.slope_low, ours.slope_high) == pytest.approx(theirs.conf_int()[1])
    assert (ours.r_squared, ours.p_value) == pytest.approx((theirs.rsquared, theirs.pvalues[1]))


@pytest.mark.parametrize(
    ("x", "y", "status"),
    [
        ([1, 2], [3, 5], "fewer than 3 years have both values"),
        ([0.1, 0.1, 0.1], [3, 5, 6], "x does not vary"),
        ([3, 5, 6], [0, 0, 0], "y does not vary"),
    ],
)
def test_a_line_that_cannot_be_fitted_has_a_status(x, y, status):
    line = fit_line(np.array(x, float), np.array(y, float))
    assert line.status == status
    assert np.isnan(line.slope)


def test_the_22_cm_class_spawns_57_times():
    paper = eggs.Fecundity(33.38, -257.16, 16, 5, 0.5)
    assert paper.spawns(np.array([16.0, 22.0])) == pytest.approx([5, 56.953125])
    assert paper.eggs_per_gram(np.array([7.0, 20.0])) == pytest.approx([0, 410.44])


def test_the_ogives_cv_agrees_with_monte_carlo():
    lengths, potential = np.arange(14.5, 22), np.array([9.0, 20, 30, 25, 12, 8, 3, 1])
    z = np.random.default_rng(2).multivariate_normal([0, 0], [[1, -0.4], [-0.4, 1]], 200_000)
    l50, delta = 17 + 0.3 * z[:, :1], 0.8 * np.exp(np.sqrt(np.log(1 + 0.25**2)) * z[:, 1:])
    totals = stats.logistic.cdf(lengths, l50, delta) @ potential
    ogive = eggs.UncertainOgive(17, 0.8, 0.3, 0.2, -0.4)
    assert eggs.ogive_cv(lengths, potential, ogive) == pytest.approx(stats.variation(totals), rel=0.01)


def test_the_surveys_cv_adds_variances_over_the_strata_that_have_eggs():
    # SDs of 30 and 40 on a total of 500.
    assert eggs.survey_cv(np.array([100.0, 400, 0]), np.array([0.3, 0.1, np.nan])) == pytest.approx(0.1)
    assert np.isnan(eggs.survey_cv(np.array([100.0, 400]), np.array([0.3, np.nan])))
