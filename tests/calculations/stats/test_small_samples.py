import numpy as np
import pytest
from pytest import approx
from scipy import stats

from pilchard.calculations.stats.proportions import exact_interval, trend_test
from pilchard.calculations.stats.small_samples import t_quantile


@pytest.mark.parametrize("degrees_of_freedom", [1, 1.5, 2, 7, 40, 5000])
def test_students_quantile_is_scipys(degrees_of_freedom):
    assert t_quantile(degrees_of_freedom) == approx(stats.t.ppf(0.975, degrees_of_freedom), rel=1e-5)


def test_no_fish_give_no_interval():
    assert np.isnan(exact_interval(np.zeros(1), np.zeros(1))).all()


def test_the_trend_between_two_lengths_is_pearsons_test():
    slope, p = trend_test(np.array([10.0, 12]), np.array([10.0, 20]), np.array([40.0, 40]))
    assert (slope, p) == approx(
        (0.125, stats.chi2_contingency([[10, 30], [20, 20]], correction=False).pvalue)
    )
