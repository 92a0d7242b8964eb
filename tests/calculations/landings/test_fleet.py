"""The indicators recover what really happened in the simulated fleet, from its raw files."""

import pytest

from pilchard.calculations.engine.runner import calculate
from pilchard.database.connection import Database
from pilchard.demo.chapter import ANCHOVY, SARDINE
from pilchard.demo.fleet import CALCULATIONS
from pilchard.demo.fleet_simulator import simulate
from pilchard.loaders import load
from tests.support import fetch

FLEET = simulate(range(2019, 2021), landings_a_year=1200, sampled_share=0.2, seed=7)
TRUE = FLEET.truth.to_dict("list")


@pytest.fixture(scope="module")
def column(new_database, template_url, tmp_path_factory):
    """Gives a query's first column, after the demo's calculations."""
    folder = tmp_path_factory.mktemp("fleet")
    FLEET.write(folder)
    with Database(new_database(template_url)).connect() as db:
        load(db, folder, simulated=True)
        for c in CALCULATIONS:
            calculate(db, c.method, c.parameters, c.name)
        yield lambda query, *values: [row[0] for row in fetch(db, query, *values)]


def test_the_shift_along_the_coast(column):
    query = """SELECT alongshore_km FROM derived.centre_of_gravity
               WHERE species = %s AND category = 'directed' AND status = 'ok' ORDER BY year"""
    sardine, anchovy = column(query, SARDINE), column(query, ANCHOVY)
    # The simulator goes straight out from the shore. Near a cape the trapezoids fan out, by a few km.
    assert sardine == pytest.approx(TRUE["sardine_alongshore_km"], abs=10)
    assert anchovy == pytest.approx(TRUE["anchovy_alongshore_km"], abs=10)
    # The simulator moves the sardine's mean by 420 km, and leaves the anchovy's where it is.
    assert [sardine[1] - sardine[0], anchovy[1] - anchovy[0]] == pytest.approx([420, 0], abs=15)


def test_the_bycatch_of_juvenile_sardine(column):
    query = """SELECT ratio FROM derived.bycatch_ratio
               WHERE target_species = %s AND area IS NULL AND period IS NULL ORDER BY year"""
    assert column(query, ANCHOVY) == pytest.approx(TRUE["bycatch_ratio"], rel=1e-9)
    assert column(query, ANCHOVY) == pytest.approx([0.20, 0.05], rel=0.1)
    query = "SELECT adult_share FROM derived.adult_share WHERE target_species = %s"
    assert column(query, ANCHOVY) == pytest.approx([0, 0], abs=0.005)
    assert column(query, SARDINE) == pytest.approx([1, 1], abs=0.005)


def test_the_mean_length(column):
    query = "SELECT mean_cm FROM derived.mean_length WHERE month IS NULL AND area IS NULL ORDER BY year"
    assert column(query) == pytest.approx(TRUE["sardine_mean_cm"], abs=0.1)


@pytest.mark.parametrize(
    ("view", "tonnes"),
    [
        ("catch_by_set", "tonnes"),
        ("catch_by_month", "tonnes"),
        ("raising_coverage", "raised_t + unraised_t"),
        ("raising_matches", "tonnes"),
        ("catch_by_allowance", "tonnes"),
    ],
)
def test_every_tonne_is_accounted_for(column, view, tonnes):
    query = f"SELECT sum({tonnes}) FROM derived.{view} WHERE species = %s GROUP BY year ORDER BY year"
    assert column(query, SARDINE) == pytest.approx(TRUE["sardine_t"], rel=1e-9)


def test_landings_with_no_log_are_counted(column):
    unlogged = set(FLEET.tables["landings"]["landing"]) - set(FLEET.tables["sets"]["landing"])
    assert unlogged
    assert column("SELECT sum(landings_without_sets) FROM derived.landing_coverage") == [len(unlogged)]
    assert set(column("SELECT landing FROM derived.catch_by_set WHERE set IS NULL")) == unlogged
