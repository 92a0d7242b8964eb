"""Stored ages and biology become the age structure's arrays, and what cannot be used is named."""

import numpy as np
import pandas as pd
import pytest

from pilchard.calculations.assessment.data import DIRECTED, CannotAssessError
from pilchard.calculations.assessment.settings import Settings
from pilchard.database.errors import PilchardError
from tests.calculations.assessment.aged import SPRING, biology, frames, problem
from tests.calculations.assessment.fishery import YEARS, catch, estimates, rows

EGGS = {"series": "Eggs", "month": 2, "measure": "spawners"}


def test_good_data_draw_no_warning_and_the_year_starts_in_january():
    made = problem(warnings=(warnings := []))
    assert (warnings, made.gaps, made.settings.year_start_month) == ([], {}, 1)
    assert Settings(structure="age", year_start_month=7).year_start_month == 7
    assert Settings().year_start_month == 11


def test_the_most_specific_row_wins_for_each_column():
    specific = pd.DataFrame(
        [
            {"year": 2001, "quarter": 2, "weight_g": 14.0},
            {"year": 2001, "weight_g": 13.0, "maturity": 0.7},
            {"quarter": 2, "weight_g": 12.0, "maturity": 0.6},
            {"year": 2002, "catch_weight_g": 15.0},
            {"stock": "east", "weight_g": 99.0},
        ]
    ).assign(age=1)
    known = problem({"biology": pd.concat([specific, biology()])}, spawning_month=4).data.biology
    assert known.catch_weight[:3, :, 0, 1].tolist() == [[10, 12, 10, 10], [13, 14, 13, 13], [15] * 4]
    assert known.weight[:3, 0, 1].tolist() == [10, 13, 10]
    assert known.spawning_weight[:3, 0, 1].tolist() == [12, 14, 12]
    assert known.maturity[:3, 0, 1].tolist() == [0.6, 0.7, 0.6]


def test_mortality_is_a_yearly_rate_by_quarter_and_spares_the_unborn():
    stored = pd.concat([biology(natural_mortality=np.nan), rows(age=1, quarter=1, natural_mortality=2.0)])
    known = problem({"biology": stored}, natural_mortality=[1.2, 0.4], birth_month=7.5).data.biology
    assert -np.log(known.to_year_end[0, 0]) == pytest.approx([1.2 * 5.5 / 12, 0.5 + 0.3, 0.4, 0.4])
    assert known.to_mid_quarter[0, :, 0, 0] == pytest.approx([0, 0, np.exp(-0.1), np.exp(-0.4)])


def test_a_year_with_no_weights_takes_the_mean_and_says_so():
    yearly = pd.concat([biology(year=year, weight_g=[5, year - 1990, 20, 40]) for year in YEARS[:-1]])
    known = problem({"biology": yearly}, warnings := [], natural_mortality=0.5).data.biology
    assert known.weight[-1, 0, 1] == pytest.approx(14)
    assert "weight_g is missing or 0 at age 1, 2, 3 in 2009" in warnings[0]


def test_a_weight_of_0_beside_real_ones_is_a_gap():
    yearly = pd.concat([biology(year=year, weight_g=[5, 10, 20, 40 * (year != 2003)]) for year in YEARS])
    assert problem({"biology": yearly}, warnings := []).data.biology.weight[3, 0, 3] == 40
    assert "missing or 0 at age 3 in 2003" in warnings[0]


def test_older_fish_join_the_plus_group_and_a_survey_keeps_to_its_own_ages():
    old = rows(series="Spring", year=YEARS, stratum="west", stock="west", age=range(6), number=1e9)
    assert problem({"survey_ages": old}).data.surveys.composition[0, 0, 0] == pytest.approx([0, 10, 10, 30])
    young = problem({"survey_ages": old}, other_surveys=[SPRING | {"min_age": 0, "max_age": 1}])
    assert young.data.surveys.composition[0, 0, 0] == pytest.approx([25, 25, 0, 0])


def test_bycatch_joins_the_one_fishery():
    both = pd.concat([catch("west", 800.0), catch("west", 400.0, "bycatch")])
    assert problem({"catch": both}).data.fishery.tonnes[0, :, DIRECTED, 0] == pytest.approx([300] * 4)


def test_a_series_with_only_ages_gets_their_sum_as_its_index():
    made = problem({"estimates": estimates("west")[:0]})
    assert made.data.surveys.index[0, :, 0] == pytest.approx([3000] * 10)


def test_a_calculated_depm_estimate_replaces_a_published_one():
    spawners = pd.DataFrame(
        {"year": [2001, 2004, 2004], "biomass_t": [7.0, 8, 9], "is_calculated": [False, False, True]}
    ).assign(series="Eggs", cv=[np.nan, 0.1, 0.4])
    surveys = problem({"spawners": spawners}, other_surveys=[SPRING, EGGS]).data.surveys
    assert surveys.index[1, [1, 4], 0].tolist() == [7, 9]
    assert surveys.variance[1, [1, 4], 0] == pytest.approx(np.log([1.09, 1.16]))


@pytest.mark.parametrize(
    ("changed", "settings", "words"),
    [
        ({"catch_ages": rows(year=YEARS, age=range(3), number=1.0)}, {}, "the catch stop at 2"),
        (
            {"catch_ages": rows(year=2001, quarter=1, age=range(4), number=1.0)},
            {"birth_month": 7},
            "before birth_",
        ),
        ({"catch_ages": rows(year=2001, age=[1, 3, None], number=1.0)}, {}, "could not be given an age"),
        ({"estimates": estimates("west", series=["Spring", "Other"])}, {}, "stored, but not fitted: Other"),
        ({"biology": biology(weight_g=[5, 10, 20, 0])}, {}, "weights at age 3 are 0"),
        (
            {
                "catch": rows(year=YEARS, category="directed", country=["ES", "PT"], tonnes=5.0),
                "catch_ages": rows(year=YEARS, country="ES", age=range(4), number=1.0),
            },
            {},
            "no ages for country PT (50% of the catch)",
        ),
    ],
)
def test_doubtful_data_draw_one_warning(changed, settings, words):
    problem(changed, warnings := [], **settings)
    assert len(warnings) == 1 and words in warnings[0]


@pytest.mark.parametrize(
    ("changed", "settings", "error", "words"),
    [
        ({}, {"plus_age": 5}, CannotAssessError, "no weight_g at age 4"),
        ({"biology": biology(maturity=[1, 0, 0, 0])}, {}, CannotAssessError, "a maturity above 0"),
        ({"catch": catch()[:0]}, {}, CannotAssessError, "ages but no tonnes"),
        ({"biology": biology(natural_mortality=0.0)}, {}, PilchardError, "plus group is 0"),
        (
            {"catch_ages": rows(year=2001, age=2, is_plus_group=True, number=1.0)},
            {},
            PilchardError,
            "plus_age to 2",
        ),
        ({"survey_ages": pd.concat([frames()["survey_ages"]] * 2)}, {}, PilchardError, "two sets of ages"),
        (
            {},
            {"birth_month": 7, "other_surveys": [SPRING | {"measure": "recruits"}]},
            PilchardError,
            "before those fish enter",
        ),
        (
            {
                "estimates": estimates(series="Spring"),
                "spawners": rows(series="Eggs", year=2001, biomass_t=1.0, is_calculated=False),
            },
            {"other_surveys": [SPRING, EGGS]},
            PilchardError,
            "name no stock",
        ),
    ],
)
def test_data_that_cannot_be_fitted_are_refused(changed, settings, error, words):
    with pytest.raises(error, match=words):
        problem(changed, **settings)
