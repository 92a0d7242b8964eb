import pytest
from pytest import approx
from scipy import stats

from pilchard.database.errors import PilchardError
from tests.calculations.stores import ANCHOVY, SARDINE, add_ogive, add_surveys, run
from tests.support import fetch, insert

YEARS = [2017, 2018, 2019, 2020]
BIOMASS = "survey-biomass.biomass_t"
INDEX = {"y": "yearly-series.value", "y_where": {"series": "index"}}


@pytest.fixture(autouse=True)
def series(db):
    """Biomass is 2, 3, 4, 5 in the west and 4, 3, 2, 1 in the south."""
    add_surveys(db, YEARS)
    for stratum, tonnes in {"W1": [1, 2, 3, 4], "W2": 1, "S1": [4, 3, 2, 1]}.items():
        surveys = [f"Nov-{year}" for year in YEARS]
        insert(db, "obs.survey_biomass", survey=surveys, stratum=stratum, species=SARDINE, biomass_t=tonnes)
    insert(db, "obs.yearly_series", series="index", year=[2016, *YEARS], value=[9, 1, 3, 2, 6])


def test_a_published_series_on_each_stocks_biomass(db):
    run(db, "regression", **INDEX, x=BIOMASS, by="stock")
    lines = [stats.linregress(x, [1, 3, 2, 6]) for x in ([4, 3, 2, 1], [2, 3, 4, 5])]
    assert fetch(
        db, "SELECT n, left_out, slope, intercept, r_squared, p_value FROM derived.regression ORDER BY stock"
    ) == [approx((4, 1, line.slope, line.intercept, line.rvalue**2, line.pvalue)) for line in lines]
    # The west's line is 1.4 x - 1.9.
    assert fetch(
        db, "SELECT year, residual, ratio FROM derived.regression_residuals WHERE stock = 'west' ORDER BY 1"
    ) == [
        (2016, None, None),
        *map(approx, [(2017, 0.1, 0.5), (2018, 0.7, 1), (2019, -1.7, 0.5), (2020, 0.9, 1.2)]),
    ]


def test_years_can_be_lagged_limited_and_left_out(db):
    west = {"x": BIOMASS, "x_where": {"stock": "west"}}
    run(db, "regression", **INDEX, **west, lag=1, from_year=2018, to_year=2020, exclude_years=2019)
    assert fetch(db, "SELECT year, y, x FROM derived.regression_residuals ORDER BY 1") == [
        (2018, 3, 2),
        (2020, 6, 4),
    ]
    assert fetch(db, "SELECT slope, status FROM derived.regression") == [
        (None, "fewer than 3 years have both values")
    ]


def test_a_derived_series_on_catch_that_is_stored_both_whole_and_by_quarter(db):
    for year, l50_cm in zip(YEARS, [15, 16, 17, 18], strict=True):
        add_ogive(db, l50_cm, survey=f"Nov-{year}")
    run(db, "l50", resamples=0)
    catch = {"species": SARDINE, "category": "directed"}
    insert(db, "obs.annual_catch", year=YEARS, tonnes=[10, 20, 30, 36], **catch)
    insert(db, "obs.annual_catch", year=2017, quarter=[1, 2, 3, 4], tonnes=2.5, **catch)
    insert(db, "obs.annual_catch", year=2020, species=SARDINE, category="bycatch", tonnes=4)
    run(db, "regression", y="l50.l50_cm", x="annual-catch.tonnes")
    assert fetch(db, "SELECT slope, intercept, r_squared FROM derived.regression") == [approx((0.1, 14, 1))]

    insert(db, "obs.annual_catch", year=2020, species=ANCHOVY, category="directed", tonnes=4)
    assert fetch(db, "SELECT is_stale FROM derived.regression") == [(False,)]
    db.execute("UPDATE obs.annual_catch SET tonnes = 5 WHERE category = 'bycatch'")
    assert fetch(db, "SELECT is_stale FROM derived.regression") == [(True,)]


def test_landings_are_summed_by_year_and_an_unknown_stratum_is_not_a_zero(db):
    dates = ["2017-01-01", "2017-12-31", "2018-06-01"]
    insert(db, "obs.landings", landing=list("abc"), species=SARDINE, date=dates, tonnes=[1, 2, 4])
    db.execute("UPDATE obs.survey_biomass SET biomass_t = NULL WHERE survey = 'Nov-2018' AND stratum = 'S1'")
    run(db, "regression", y="landings.tonnes", x=BIOMASS, to_year=2018)
    assert fetch(db, "SELECT y, x FROM derived.regression_residuals ORDER BY year") == [(3, 6), (4, None)]


def test_a_series_that_is_missing_or_ambiguous_is_refused(db):
    add_surveys(db, [2020], series="May")
    insert(db, "obs.survey_biomass", survey="May-2020", stratum="W1", species=SARDINE, biomass_t=1)
    for given, message in [
        ({"x": BIOMASS}, r"series differs \(May, Nov\).*x_where"),
        ({"x": BIOMASS, "x_where": {"series": "June"}}, "no row with series 'June'.*May, Nov"),
        ({"x": BIOMASS, "x_where": {"coast": "west"}}, "no column 'coast'"),
        ({"x": BIOMASS, "x_where": {"species": ANCHOVY}}, "Load it as survey-biomass"),
        ({"x": BIOMASS, "x_where": {"series": "Nov"}, "by": "area"}, "Neither series is split by area"),
        ({"x": 'survey-biomass.cv" FROM x --'}, "biomass_t, number"),
        ({"x": "annual-catch.tonnes"}, "Load it as annual-catch"),
        ({"x": "aep.eggs"}, "Run it first"),
        ({"x": "biomass"}, "SOURCE.COLUMN"),
    ]:
        with pytest.raises(PilchardError, match=message):
            run(db, "regression", **INDEX, **given)
