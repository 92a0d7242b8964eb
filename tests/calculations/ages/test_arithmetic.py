"""Filling gaps, the multinomial logit and the growth curve, against hand arithmetic and SciPy."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import curve_fit, minimize
from scipy.special import log_softmax, softmax

from pilchard.calculations.ages.keys import fill_from_nearest, in_classes
from pilchard.calculations.ages.multinomial import fit_multinomial
from pilchard.calculations.ages.von_bertalanffy import fit_curves, length_at


def test_a_gap_takes_the_nearest_class_or_both_on_a_tie():
    counts = np.array([[0, 0], [3, 1], [0, 0], [0, 2], [0, 0], [0, 0], [1, 5], [0, 0]], float)
    expected = [[3, 1], [3, 1], [3, 3], [0, 2], [0, 2], [1, 5], [1, 5], [1, 5]]
    assert fill_from_nearest(counts).tolist() == expected
    assert fill_from_nearest(np.array([counts, counts[::-1]])).tolist() == [expected, expected[::-1]]


def test_a_class_that_lies_across_two_is_divided_between_them():
    rows = pd.DataFrame(
        {"length_cm": [10.5, 0.29 * 100, 12], "class_width_cm": [2, None, 0.5], "n": [8, 1, 1]}
    )
    found = in_classes(rows, "n", 1)[["step", "n", "midpoint_cm"]].to_numpy().tolist()
    assert found == [[10, 2, 10.75], [11, 4, 11.5], [12, 2, 12.25], [29, 1, 29], [12, 1, 12.25]]


def test_the_multinomial_logit_agrees_with_a_general_optimiser():
    counts = np.array([[9, 2, 0], [6, 5, 1], [0, 0, 0], [2, 7, 4], [1, 3, 8], [0, 0, 0]], float)

    def logits(values):
        return np.column_stack([np.ones(6), np.arange(6)]) @ np.column_stack([[0, 0], values.reshape(2, 2)])

    best = minimize(lambda values: -(counts * log_softmax(logits(values), 1)).sum(), np.zeros(4), tol=1e-10)
    assert fit_multinomial(counts) == pytest.approx(softmax(logits(best.x), 1), abs=1e-5)


def test_ages_that_never_overlap_still_give_a_key():
    fitted = fit_multinomial(np.array([[0, 0], [9, 0], [9, 0], [0, 0], [0, 9], [0, 9], [0, 0]], float))
    assert fitted[[0, 3, 6], 1] == pytest.approx([0, 0.5, 1], abs=1e-3)


@pytest.mark.parametrize("seed", range(5))
def test_the_growth_curve_agrees_with_scipy(seed):
    rng = np.random.default_rng(seed)
    true = rng.uniform([15, 0.2, -1.5], [40, 1.2, 0])
    age = rng.integers(0, 7, 300) + rng.choice([0.2, 0.7], 300)
    length_cm = length_at(age, *true) + rng.normal(0, 1, 300)
    ages, at = np.unique(age, return_inverse=True)
    (ours,) = fit_curves(ages, np.bincount(at)[None].astype(float), np.bincount(at, length_cm)[None])
    theirs, _ = curve_fit(
        lambda t, a, k, t0: a * (1 - np.exp(-k * (t - t0))), age, length_cm, true, xtol=1e-12
    )
    assert ours == pytest.approx(theirs, rel=1e-4, abs=1e-5)
