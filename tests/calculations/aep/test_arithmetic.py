"""The arithmetic of annual egg production's interval, against hand arithmetic and a plain simulation."""

import numpy as np
from pytest import approx

from pilchard.calculations.aep.egg_production import (
    Fecundity,
    UncertainOgive,
    lognormal_interval,
    ogive_cv,
    product_cv,
    survey_cv,
)


def test_cvs_combine_and_give_a_95_percent_interval():
    assert survey_cv(np.array([0.75, 0.25, 0]), np.array([0.4, 1.6, np.nan])) == approx(0.5)
    assert product_cv(0.3, 0.4) == approx(np.sqrt(1.09 * 1.16 - 1))
    assert lognormal_interval(10, np.sqrt(np.e - 1)) == approx(
        (10 * np.exp(-1.96), 10 * np.exp(1.96)), rel=1e-4
    )


def test_the_ogives_cv_is_that_of_simulated_ogives():
    length_cm, eggs = np.array([14.0, 16, 18]), np.array([5.0, 3, 1])
    first, second = (
        np.random.default_rng(1).multivariate_normal([0, 0], [[1, 0.6], [0.6, 1]], 200_000).T[:, :, None]
    )
    delta_cm = 1.5 * np.exp(second * np.sqrt(np.log(1 + 0.4**2)))
    total = 1 / (1 + np.exp((17 + 0.5 * first - length_cm) / delta_cm)) @ eggs
    found = ogive_cv(length_cm, eggs, UncertainOgive(17, 1.5, 0.5, 0.6, 0.6))
    assert found == approx(total.std() / total.mean(), rel=0.01)


def test_spawnings_grow_from_the_first_mature_class_up_to_their_ceiling():
    spawns = Fecundity(0, 0, 16, 4, 0.5, max_spawns=8).spawns(np.array([16.0, 17, 18]))
    assert list(spawns) == approx([4, 6, 8])
