"""Stored rows become the model's arrays: timing, splitting, pooling, and what is refused."""

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from pilchard.calculations.assessment.data import BYCATCH, DIRECTED, CannotAssessError
from pilchard.calculations.assessment.settings import Settings
from pilchard.database.errors import PilchardError
from tests.calculations.assessment.fishery import BIOLOGY, catch, estimates, problem, rows


def directed(made):
    return made.data.fishery.tonnes[:, :, DIRECTED]


def test_calendar_quarters_are_shared_among_model_quarters():
    quarters = rows(year=range(2000, 2010), stock="west", category="directed", quarter=[1, 2, 3, 4])
    made = problem({"catch": quarters.assign(tonnes=np.tile([30.0, 60, 90, 300], 10))})
    # November to January is two thirds of the fourth quarter and a third of the first.
    assert directed(made)[0, :, 0] == pytest.approx([200 + 10, 20 + 20, 40 + 30, 60 + 100])
    assert made.catch_known.tolist() == [True] * 9 + [False]
    as_given = problem(
        {"catch": quarters.assign(tonnes=np.tile([30.0, 60, 90, 300], 10))}, catch_calendar="model"
    )
    assert directed(as_given)[0, :, 0] == pytest.approx([30, 60, 90, 300])


def test_a_year_of_bycatch_is_spread_by_its_monthly_weights():
    may_and_august = [0, 0, 0, 0, 3, 0, 0, 1, 0, 0, 0, 0]
    made = problem({"catch": catch("west", 100.0, "bycatch")}, bycatch_by_month=may_and_august)
    assert made.data.fishery.tonnes[2, :, BYCATCH, 0] == pytest.approx([0, 0, 75, 25])


def test_catch_with_no_stock_needs_a_split():
    frames = {"catch": catch([None], 1200.0)}
    with pytest.raises(PilchardError, match="catch of 2000 names no stock"):
        problem(frames)
    assert directed(problem(frames, catch_split=0.75))[1, 1] == pytest.approx([225, 75])
    assert directed(problem(frames, catch_split={2000: 1.0, 2004: 0.0}))[0, 1] == pytest.approx([225, 75])
    frames["estimates"] = estimates().assign(biomass_t=[100.0, 400.0] * 10)
    assert directed(problem(frames, catch_split="survey"))[3, 2] == pytest.approx([60, 240])


def test_a_total_beside_its_parts_counts_once_and_the_parts_give_the_stocks():
    stored = catch(["west", "south", None]).assign(tonnes=[900.0, 300, 1200] * 10)
    made = problem({"catch": stored}, warnings := [])
    assert directed(made)[3].sum(axis=0) == pytest.approx([900, 300])
    assert warnings == [] and made.gaps == {}


def test_a_total_that_is_less_than_its_parts_is_used_and_marks_its_years():
    made = problem({"catch": catch(["west", "south", None])}, warnings := [], catch_split=0.5)
    assert directed(made)[3].sum() == pytest.approx(12000)
    assert "the total was used" in warnings[0]
    assert "less than its own parts" in made.gaps[2003, "west"][0]


def test_countries_and_fates_add_up_and_the_fit_says_whether_discards_are_in():
    parts = rows(
        year=range(2000, 2010), category="directed", country=["ES", "PT"], fate=["landed", "discarded"]
    )
    stored = pd.concat([parts.assign(tonnes=[500.0, 50, 400, 50] * 10), catch([None], 1000.0)])
    made = problem({"estimates": estimates("west"), "catch": stored})
    assert directed(made)[3].sum() == pytest.approx(1000)
    assert problem({"estimates": estimates("west"), "catch": parts.assign(tonnes=1.0)}).discards == "included"


def test_a_missing_quarter_marks_only_the_model_year_that_holds_it():
    quarters = rows(
        year=range(2000, 2010), stock="west", category="directed", quarter=[1, 2, 3, 4], tonnes=9.0
    )
    made = problem({"estimates": estimates("west"), "catch": quarters.query("year != 2004 or quarter != 2")})
    assert made.gaps == {(2003, "west"): ["partial catch: no catch for quarter 2 in 2004"]}


def test_years_before_a_stocks_first_survey_say_so():
    late = estimates().query("stock == 'west' or year > 2001")
    assert problem({"estimates": late}).gaps == {
        (year, "south"): ["no survey: the first of stock south is in 2002"] for year in (2000, 2001)
    }


def test_a_missing_year_of_catch_is_not_taken_as_zero():
    with pytest.raises(CannotAssessError, match="no catch is stored for 2004-01"):
        problem({"catch": catch().query("year != 2004")})


def test_a_fleet_with_no_row_in_a_known_year_is_zero_with_a_warning():
    bycatch = catch("west", 100.0, "bycatch", years=range(2002, 2010))
    problem({"catch": pd.concat([catch("west"), bycatch], ignore_index=True)}, warnings := [])
    assert warnings == [
        "Stock west has no bycatch row for 14 months between 2000-11 and 2001-12: that catch is taken as 0.",
        "Stock south has no directed row for 110 months between 2000-11 and 2009-12: that catch is taken as 0.",
    ]
    problem(warnings=(warnings := []))
    assert warnings == []


def test_a_total_that_lacks_a_stratum_is_named():
    strata = rows(series="November", year=range(2000, 2010), stock="west", stratum=["A", "B"], cv=0.1)
    problem({"estimates": strata.assign(biomass_t=300.0).drop(6), "catch": catch("west")}, warnings := [])
    assert len(warnings) == 1 and warnings[0].endswith("if it held fish: west 2003.")


def test_surveys_outside_the_catches_are_left_out_with_a_warning():
    made = problem({"catch": catch(years=range(2001, 2008))}, warnings := [])
    assert (made.years[0], made.years[-1]) == (2001, 2007)
    assert "starts in 2001" in warnings[0]
    assert "Left out 4 survey estimates" in warnings[1]


def test_strata_add_up_with_independent_errors():
    strata = rows(series="November", year=range(2000, 2010), stock="west", stratum=["A", "B"])
    made = problem(
        {"estimates": strata.assign(biomass_t=[300.0, 400.0] * 10, cv=0.1), "catch": catch("west")}
    )
    assert made.stocks == ["west"]
    assert made.data.surveys.index[0, 0, 0] == 700
    assert made.data.surveys.variance[0, 0, 0] == pytest.approx(np.log(1 + (50 / 700) ** 2))


def test_a_zero_is_left_out_and_a_missing_cv_takes_the_default():
    table = estimates()
    table.loc[2, "biomass_t"], table.loc[4, "cv"] = 0.0, np.nan
    surveys = problem({"estimates": table}, warnings := [], default_cv=0.5).data.surveys
    assert surveys.index[0, 1, 0] == 0
    assert surveys.variance[0, 2, 0] == pytest.approx(np.log(1.25))
    assert [text[:22] for text in warnings] == ["Left out 1 estimates o", "1 estimates of Novembe"]


def test_a_may_survey_belongs_to_the_year_that_began_the_november_before():
    may = estimates(series="May", years=[2003]).assign(biomass_t=np.nan, number=[5e9, 2e9])
    made = problem({"estimates": pd.concat([estimates(), may])}, recruit_series="May", recruit_coverage=0.4)
    assert made.data.surveys.index[1, 2] == pytest.approx([5000, 2000])
    assert made.data.surveys.time == pytest.approx([0, 6.5 / 12])
    assert made.data.surveys.coverage.tolist() == [[1, 1], [1, 0.4]]


def test_the_single_stock_hypothesis_pools_surveys_and_catches():
    two, one = problem(), problem(single_stock=True)
    assert one.stocks == ["all"]
    assert one.data.surveys.index[..., 0] == pytest.approx(two.data.surveys.index.sum(axis=-1))
    assert directed(one)[0].sum() == pytest.approx(24000)


def test_lengths_pool_into_minus_and_plus_groups_and_a_wide_class_is_spread():
    classes = {
        "length_cm": [5, 8.5, 9, 10, 30],
        "class_width_cm": [0.5, 0.5, 0.5, 1, 0.5],
        "number": [1, 1, 2, 4, 2],
    }
    lengths = pd.DataFrame(classes).assign(series="November", year=2001, stock="south")
    made = problem({"survey_lengths": lengths}, class_width_cm=0.5, plus_group_cm=11, survey_sample_size=20)
    assert made.groups.tolist() == [0, 9, 9.5, 10, 10.5, 11]
    assert made.data.surveys.composition[0, 1, 1] == pytest.approx([4, 4, 0, 4, 4, 4])


def test_catch_at_length_is_compared_with_the_catch_of_its_own_period():
    shared = {"length_cm": 15.0, "class_width_cm": 0.5, "number": 10.0, "category": "directed"}
    lengths = pd.concat(
        [
            rows(year=2001, month=[2, 3], area="Cape", **shared),
            rows(year=2003, quarter=1, stock="south", **shared),
        ],
        ignore_index=True,
    )
    made = problem({"catch_lengths": lengths}, area_stocks={"Cape": "west"})
    fishery = made.data.fishery
    covered = [
        {
            tuple(map(int, np.unravel_index(c, fishery.tonnes.shape))): round(s, 3)
            for c, s in zip(*row, strict=True)
            if s
        }
        for row in zip(fishery.cells, fishery.overlap, strict=True)
    ]
    assert covered == [{(0, 1, DIRECTED, 0): 1}, {(2, 0, DIRECTED, 1): 0.333, (2, 1, DIRECTED, 1): 0.667}]


def test_catch_at_length_that_was_pasted_twice_is_pointed_out():
    lengths = rows(
        year=[2001, 2002, 2003], quarter=2, stock="west", length_cm=range(12, 18), class_width_cm=1
    )
    numbers = np.outer([1, 2, 1], [5.0, 9, 14, 11, 6, 2]).ravel()
    problem({"catch_lengths": lengths.assign(number=numbers)}, warnings := [], plus_group_cm=20)
    assert len(warnings) == 1 and warnings[0].startswith("1 records of catch at length, from 2003-04, repeat")


def test_stored_ogives_apply_by_year_and_their_mean_fills_gaps():
    ogives = pd.DataFrame({"year": [2000, 2001], "l50_cm": [14.25, 16.25], "delta_cm": 1.0})
    biology = problem({"ogives": ogives}, warnings := [], l50_cm=None, delta_cm=None).data.biology
    half = [np.flatnonzero(np.isclose(biology.maturity[year, 0], 0.5)).item() for year in range(3)]
    assert biology.edges[half].tolist() == [14, 16, 15]
    assert "8 years have no maturity ogive" in warnings[0]


@pytest.mark.parametrize(
    ("frames", "settings", "reason"),
    [
        ({"estimates": estimates()[:0]}, {}, "no survey biomass"),
        ({"estimates": estimates(years=range(2000, 2004))}, {}, "west was surveyed in 4 years"),
        ({"estimates": estimates("west")}, {"stocks": ["west", "south"]}, "south was surveyed in 0 years"),
        ({}, {"recruit_series": "May"}, "series May has no number"),
        ({}, {"first_year": 2030}, "series November has no biomass_t"),
        ({"catch": catch(years=[2020])}, {}, "surveyed in 0 years"),
        ({"catch": catch(years=[1950])}, {}, "no catch is stored for 2000-11"),
    ],
)
def test_too_few_data_say_what_is_missing(frames, settings, reason):
    with pytest.raises(CannotAssessError, match=reason):
        problem(frames, **settings)


@pytest.mark.parametrize(
    ("frames", "settings", "remedy"),
    [
        ({"estimates": estimates(series=["A", "B"])}, {}, "Choose one with biomass_series"),
        ({"estimates": estimates(["north", "east"])}, {}, "Name one or two with stocks"),
        ({"estimates": pd.concat([estimates(), estimates()])}, {}, "two estimates for stratum west"),
        ({"catch": catch([None])}, {"stocks": "west"}, "Load the catch by stock"),
        ({}, {"inflection_t": {"west": 1e5}}, "exactly these stocks"),
        ({}, {"weight_a": None, "weight_b": None}, "Give weight_a and weight_b"),
        ({"transport": rows(year=2000, from_stock="west", proportion=0.1)}, {}, "from_stock is the second"),
    ],
)
def test_settings_that_do_not_suit_the_data_name_the_remedy(frames, settings, remedy):
    with pytest.raises(PilchardError, match=remedy):
        problem(frames, **settings)


@pytest.mark.parametrize(
    "settings",
    [
        {"stocks": ["a", "b", "c"]},
        {"weight_b": None},
        {"length_at_3_cm": 5},
        {"second_cohort_month": 11},
        {"phi": 2},
        {"draws": 10**9},
        {"warmup": 10**9},
        {"draws": 50_000, "chains": 3},
        {"other_surveys": {"series": "A", "month": 4, "min_age": 3, "max_age": 2}},
    ],
)
def test_impossible_settings_are_refused(settings):
    with pytest.raises(ValidationError):
        Settings(**BIOLOGY | settings)
