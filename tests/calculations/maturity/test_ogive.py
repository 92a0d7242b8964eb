import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from pilchard.calculations.maturity.ogive import (
    fit_ogive,
    parametric_bootstrap,
    proportion_mature,
    sample_bootstrap,
)
from pilchard.calculations.stats.logistic import fit_logistic

LENGTHS = np.arange(12.25, 23, 0.5)


def fit(lengths, fish, mature, **options):
    return fit_ogive(*(np.array(values, dtype=float) for values in (lengths, fish, mature)), **options)


def glm(x, trials, successes):
    counts = np.column_stack([successes, trials - successes])
    return sm.GLM(counts, sm.add_constant(x), family=sm.families.Binomial()).fit(tol=1e-13)


def simulate(rng, fish=30, l50_cm=17.0):
    trials = np.full(len(LENGTHS), fish)
    return trials.astype(float), rng.binomial(trials, proportion_mature(LENGTHS, l50_cm, 0.9)).astype(float)


@pytest.mark.parametrize("start", [(0.0, 0.0), (-60.0, 3.0), (8.0, -0.5)])
def test_a_batch_agrees_with_statsmodels_from_any_start(start):
    rng = np.random.default_rng(1)
    trials = rng.integers(1, 40, (12, len(LENGTHS)))
    curves = proportion_mature(LENGTHS, rng.uniform(14, 21, (12, 1)), rng.uniform(0.4, 4, (12, 1)))
    successes = rng.binomial(trials, curves)
    ours = np.column_stack(fit_logistic(LENGTHS, trials.astype(float), successes.astype(float), start))
    theirs = [glm(LENGTHS, n, m).params for n, m in zip(trials, successes, strict=True)]
    np.testing.assert_allclose(ours, theirs, rtol=1e-8)


def test_a_steep_ogive_with_a_distant_fish_converges():
    # Two classes of 1 in 1000 and 999 in 1000 fix the curve; the distant fish adds nothing.
    ogive = fit([10.0, 10.1, 90.0], [1000, 1000, 1], [1, 999, 1])
    assert (ogive.l50_cm, ogive.delta_cm) == pytest.approx((10.05, 0.05 / np.log(999)))


@pytest.mark.parametrize(
    ("lengths", "fish", "mature", "status"),
    [
        ([], [], [], "too few fish"),
        ([10, 12, 14, 16], [1, 1, 1, 1], [0, 1, 0, 1], "too few fish"),
        ([10, 20], [9, 9], [9, 9], "all mature"),
        ([10, 20], [9, 9], [0, 0], "none mature"),
        ([10], [20], [9], "only one length"),
        ([10, 11, 13, 14], [1, 1, 1, 1], [0, 0, 1, 1], "separated"),
        ([10, 12, 14], [9, 9, 9], [0, 4, 9], "separated"),
        ([10, 12, 14], [9, 9, 9], [9, 4, 0], "slope not positive"),
        ([10, 20], [20, 20], [15, 5], "slope not positive"),
        ([10, 13, 20], [20, 20, 20], [10, 10, 10], "slope not positive"),
        ([10, 20], [20, 20], [16, 17], "outside sampled lengths"),
        ([10, 20], [20, 20], [1, 3], "outside sampled lengths"),
    ],
)
def test_data_that_cannot_give_an_l50_get_a_status_and_no_number(lengths, fish, mature, status):
    ogive = fit(lengths, fish, mature, min_fish=5)
    assert ogive.status == status
    assert np.isnan([ogive.l50_cm, ogive.delta_cm]).all()


def test_failed_resamples_are_as_common_as_enumeration_says():
    lengths, fish = np.arange(10.0, 21, 2), np.ones(6)
    ogive = fit(lengths, fish, [0, 0, 1, 0, 1, 1])
    assert ogive.l50_cm == pytest.approx(15)

    p, chance = proportion_mature(lengths, ogive.l50_cm, ogive.delta_cm), 0
    for outcome in np.ndindex(*[2] * 6):
        mature = np.array(outcome, dtype=bool)
        separated = list(outcome) == sorted(outcome)
        if separated or lengths[mature].mean() <= lengths[~mature].mean():
            chance += np.where(mature, p, 1 - p).prod()
    spread = parametric_bootstrap(lengths, fish, ogive, 20_000, np.random.default_rng(2))
    assert spread.failed_resamples / 20_000 == pytest.approx(chance, abs=0.012)


def test_the_bootstrap_agrees_with_the_delta_method_on_a_large_sample():
    rng = np.random.default_rng(3)
    fish, mature = simulate(rng, 300, l50_cm=14.0)
    spread = parametric_bootstrap(LENGTHS, fish, fit_ogive(LENGTHS, fish, mature), 15_000, rng)
    model = glm(LENGTHS, fish, mature)
    a, b = model.params
    gradient = np.array([[-1 / b, a / b**2], [0, -1 / b**2]])
    covariance = gradient @ model.cov_params() @ gradient.T
    sd = np.sqrt(np.diag(covariance))
    assert (spread.l50_sd_cm, spread.delta_sd_cm) == pytest.approx(sd, rel=0.03)
    assert spread.l50_delta_correlation == pytest.approx(covariance[0, 1] / sd.prod(), abs=0.03)


def test_simulation_recovers_a_known_l50_and_the_interval_covers_it():
    rng = np.random.default_rng(4)
    estimates, covered = [], []
    for _ in range(200):
        fish, mature = simulate(rng)
        ogive = fit_ogive(LENGTHS, fish, mature)
        spread = parametric_bootstrap(LENGTHS, fish, ogive, 450, rng)
        estimates.append(ogive.l50_cm)
        covered.append(spread.l50_low_cm < 17 < spread.l50_high_cm)
    assert np.mean(estimates) == pytest.approx(17, abs=0.03)
    assert 0.90 <= np.mean(covered) <= 0.99


def test_resampling_hauls_sees_the_variation_between_them():
    rng = np.random.default_rng(5)
    true = rng.normal(17, 1.0, 40)
    fish, mature = np.array([simulate(rng, 10, l50_cm) for l50_cm in true]).transpose(1, 0, 2)
    ogive = fit_ogive(LENGTHS, fish.sum(0), mature.sum(0))
    by_haul = sample_bootstrap(LENGTHS, fish, mature, ogive, 2000, rng)
    by_fish = parametric_bootstrap(LENGTHS, fish.sum(0), ogive, 2000, rng)
    assert by_haul.l50_sd_cm == pytest.approx(true.std() / np.sqrt(40), rel=0.15)
    assert by_haul.l50_sd_cm > 3 * by_fish.l50_sd_cm


def test_one_haul_gives_no_interval():
    rng = np.random.default_rng(6)
    fish, mature = simulate(rng)
    spread = sample_bootstrap(LENGTHS, fish[None], mature[None], fit_ogive(LENGTHS, fish, mature), 450, rng)
    assert np.isnan(spread.l50_low_cm)


def test_both_intervals_are_95_percent_wide():
    """With many fish L50 is normal, and its standard error comes from statsmodels. A 90% interval is 16% shorter."""
    rng, length_cm = np.random.default_rng(5), np.arange(12.0, 23)
    n = np.full((400, len(length_cm)), 5.0)
    mature = rng.binomial(5, 1 / (1 + np.exp(17 - length_cm)), n.shape).astype(float)
    counts = np.column_stack([mature.sum(axis=0), (n - mature).sum(axis=0)])
    fit = sm.GLM(counts, sm.add_constant(length_cm), sm.families.Binomial()).fit()
    l50_cm = -fit.params[0] / fit.params[1]
    se = np.sqrt(np.array([1, l50_cm]) @ fit.cov_params() @ [1, l50_cm]) / fit.params[1]
    ogive = fit_ogive(length_cm, n.sum(axis=0), mature.sum(axis=0))
    for spread in (
        parametric_bootstrap(length_cm, n.sum(axis=0), ogive, 8000, rng),
        sample_bootstrap(length_cm, n, mature, ogive, 8000, rng),
    ):
        assert [l50_cm - spread.l50_low_cm, spread.l50_high_cm - l50_cm] == pytest.approx(
            [1.96 * se] * 2, rel=0.08
        )
        assert spread.l50_sd_cm == pytest.approx(se, rel=0.08)


def test_the_haul_interval_is_widened_for_the_hauls_that_inform_it():
    """Two hauls have L50s of 15 and 17. Resampled, they give only those and 16, so the percentiles are 15 and 17."""
    length_cm = np.arange(10.0, 23)
    n = np.full((2, len(length_cm)), 1000.0)
    mature = n * proportion_mature(length_cm, np.array([[15], [17]]), 1)
    ogive, rng = fit_ogive(length_cm, n.sum(axis=0), mature.sum(axis=0)), np.random.default_rng(1)
    spread = sample_bootstrap(length_cm, n, mature, ogive, 400, rng)
    assert spread.l50_high_cm - 16 == pytest.approx(np.sqrt(2) * stats.t.ppf(0.975, 1) / 1.96, rel=1e-3)
    assert np.isnan(sample_bootstrap(length_cm, n[:1], mature[:1], ogive, 400, rng).l50_sd_cm)


def test_hauls_of_large_fish_do_not_narrow_the_haul_interval():
    length_cm, rng = np.arange(10.0, 32), np.random.default_rng(2)
    n = np.vstack([np.tile(length_cm < 23, (8, 1)), np.tile(length_cm > 28, (30, 1))]) * 200.0
    mature = n * proportion_mature(length_cm, rng.normal(16, 0.5, (38, 1)), 1)
    ogive = fit_ogive(length_cm, n.sum(axis=0), mature.sum(axis=0))
    spread = sample_bootstrap(length_cm, n, mature, ogive, 4000, rng)
    half_width = (spread.l50_high_cm - spread.l50_low_cm) / 2
    assert half_width / spread.l50_sd_cm == pytest.approx(np.sqrt(8 / 7) * stats.t.ppf(0.975, 7), rel=0.08)


def test_there_is_no_interval_if_most_resamples_have_no_fit():
    length_cm, n = np.array([10.0, 12, 14, 16]), np.ones(4)
    ogive = fit_ogive(length_cm, n, np.array([0.0, 1, 0, 1]))
    spread = parametric_bootstrap(length_cm, n, ogive, 400, np.random.default_rng(1))
    assert 200 < spread.failed_resamples < 398
    assert np.isnan(spread.l50_low_cm)
