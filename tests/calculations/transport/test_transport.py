import pytest
from pytest import approx

from pilchard.database.errors import PilchardError
from tests.calculations.stores import SARDINE, add_surveys, run, warnings
from tests.support import fetch, insert

WEST_TO_NORTH = {"from_stock": "west", "nursery": "north"}


@pytest.fixture(autouse=True)
def particles(db):
    """q is 40 of 400 in W1 and 50 of 100 in W2; renormalised, 40 of 200 and 50 of 50."""
    add_surveys(db, range(2016, 2021))
    insert(
        db,
        "obs.egg_transport",
        model="M",
        spawning_area=list("aabbcc"),
        stratum=["W1"] * 4 + ["W2"] * 2,
        nursery=["north", "east"] * 3,
        released=[100, 100, 300, 300, 100, 100],
        arrived=[30, 20, 10, 140, 50, 0],
    )


def add_biomass(db, year, **tonnes):
    columns = {"stratum": list(tonnes), "biomass_t": list(tonnes.values())}
    insert(db, "obs.survey_biomass", survey=f"Nov-{year}", species=SARDINE, **columns)


def test_years_are_weighted_by_biomass_and_gaps_are_not_zeros(db):
    add_biomass(db, 2016, W1=30, W2=10, S1=999)
    add_biomass(db, 2017, W1=0, W2=0)
    add_biomass(db, 2018, W1=5, W2=None)
    add_biomass(db, 2020, W2=7)
    run(db, "egg-transport", **WEST_TO_NORTH)

    query = "SELECT year, proportion, missing_strata FROM derived.egg_transport WHERE renormalised = %s ORDER BY 1"
    assert fetch(db, query, False) == [
        (2016, approx(0.2), 0),
        (2017, None, 0),
        (2018, None, 0),
        (2020, 0.5, 1),
    ]
    assert fetch(db, query, True)[0] == (2016, approx(0.4), 0)
    assert fetch(
        db, "SELECT n, left_out, mean, sd FROM derived.egg_transport_summary WHERE NOT renormalised"
    ) == [approx((2, 2, 0.35, 0.3 / 2**0.5))]
    assert "2020 has no biomass for W1" in warnings(db)


def test_biomass_in_a_stratum_that_the_model_lacks_gives_a_status(db):
    insert(db, "ref.strata", stratum="W3", stock="west")
    add_biomass(db, 2019, W1=1, W2=0, W3=0)
    add_biomass(db, 2020, W1=1, W2=0, W3=1)
    run(db, "egg-transport", **WEST_TO_NORTH)
    assert fetch(
        db, "SELECT proportion, status FROM derived.egg_transport WHERE NOT renormalised ORDER BY year"
    ) == [
        (0.1, "ok"),
        (None, "no proportion for stratum W3: load its eggs as egg-transport"),
    ]


def test_missing_and_contradictory_inputs_are_refused(db):
    with pytest.raises(PilchardError, match="survey-biomass"):
        run(db, "egg-transport", **WEST_TO_NORTH)
    add_biomass(db, 2020, W1=1, W2=1)
    with pytest.raises(PilchardError, match=r"no nursery 'North'.*'east', 'north'"):
        run(db, "egg-transport", from_stock="west", nursery="North")
    db.execute("UPDATE obs.egg_transport SET arrived = 80 WHERE arrived = 20")
    with pytest.raises(PilchardError, match="'a' has more eggs arriving than were released"):
        run(db, "egg-transport", **WEST_TO_NORTH)
    db.execute("UPDATE obs.egg_transport SET released = 200 WHERE arrived = 80")
    with pytest.raises(PilchardError, match="'a' has more than one value of released"):
        run(db, "egg-transport", **WEST_TO_NORTH)
