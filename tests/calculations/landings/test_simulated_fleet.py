"""A simulated fleet, with parts taken away or corrected, through all the landings methods."""

import pytest

from pilchard.calculations.engine import source
from pilchard.calculations.engine.provenance import notes
from pilchard.calculations.engine.refresh import refresh
from pilchard.calculations.engine.reproduce import reproduce
from pilchard.calculations.engine.runner import calculate
from pilchard.database.connection import Database
from pilchard.database.errors import PilchardError
from pilchard.demo.acoustic_simulator import SERIES
from pilchard.demo.chapter import SARDINE
from pilchard.demo.fleet import CALCULATIONS
from pilchard.demo.fleet_simulator import simulate
from pilchard.loaders.pipeline import load
from tests.support import fetch, insert

YEARS = range(2016, 2021)
OF_2018 = "(SELECT landing FROM obs.landings WHERE extract(year FROM date) = 2018)"
OURS = f"year = 2018 AND species = '{SARDINE}'"
ESTIMATES = {
    "sim-sardine-mean-length": f"""SELECT mean_cm, status FROM derived.mean_length
        WHERE {OURS} AND month IS NULL AND area IS NULL""",
    "sim-sardine-exploitation": f"SELECT fishing_mortality, status FROM derived.exploitation WHERE {OURS}",
    "sim-centre-of-gravity": f"""SELECT alongshore_km, status FROM derived.centre_of_gravity
        WHERE {OURS} AND category = 'directed'""",
    "sim-sardine-adult-share": f"""SELECT adult_share, status FROM derived.adult_share
        WHERE {OURS} AND category = 'directed'""",
    "sim-sardine-quota-use": f"""SELECT catch_t, status FROM derived.quota_use
        WHERE {OURS} AND allowance = 'directed'""",
    "sim-catch-by-set": "SELECT landed_t, 'ok' FROM derived.landing_coverage WHERE year = 2018",
    "sim-sardine-catch-at-length": f"SELECT raised_t + unraised_t, 'ok' FROM derived.raising_coverage WHERE {OURS}",
    "sim-sardine-categories": f"SELECT sum(tonnes), 'ok' FROM derived.catch_by_allowance WHERE {OURS}",
    "sim-bycatch": f"""SELECT ratio, 'ok' FROM derived.bycatch_ratio
                       WHERE year = 2018 AND bycatch_species = '{SARDINE}' AND area IS NULL AND period IS NULL""",
}


@pytest.fixture(scope="module")
def template_url(new_database, template_url, tmp_path_factory):
    """Each test here starts from a copy of the fleet and its results."""
    url, folder = new_database(template_url), tmp_path_factory.mktemp("fleet")
    simulate(YEARS, landings_a_year=500, sampled_share=0.5, seed=3).write(folder)
    with Database(url).connect() as db:
        load(db, folder)
        insert(db, "ref.strata", stratum=["A", "B"], stock="all")
        for year in YEARS:
            insert(db, "obs.surveys", survey=str(year), series=SERIES, year=year)
            insert(
                db, "obs.survey_biomass", survey=str(year), stratum=["A", "B"], species=SARDINE, biomass_t=2e5
            )
        for c in CALCULATIONS[:-1]:
            calculate(db, c.method, c.parameters, c.name)
    return url


def estimates(db):
    """Each calculation's estimate for 2018, and what its row and its run's warnings say."""
    found = {}
    for name, query in ESTIMATES.items():
        value, status = fetch(db, query)[0]
        [(run_id,)] = fetch(db, "SELECT run_id FROM audit.current_runs WHERE calculation = %s", name)
        found[name] = value, "; ".join([status, *(note for note in notes(db, run_id) if "2018" in note)])
    return found


def test_a_complete_fishery_draws_no_warning(db):
    assert {said for _, said in estimates(db).values()} == {"ok"}


@pytest.mark.parametrize(
    ("loss", "named"),
    [
        ("UPDATE obs.landings SET excluded = 'lost' WHERE date BETWEEN '2018-05-01' AND '2018-05-31'", "May"),
        ("DELETE FROM obs.survey_biomass WHERE survey = '2018' AND stratum = 'B'", "stratum B"),
        ("DELETE FROM obs.lengths WHERE survey LIKE '%2018'", "lengths"),
        (
            "UPDATE obs.lengths SET count = count / 2 WHERE survey LIKE '%2018' AND ascii(md5(sample)) % 2 = 0",
            None,
        ),
        (
            "UPDATE obs.samples SET excluded = 'lost' WHERE survey LIKE '%2018' AND ascii(md5(sample)) % 2 = 0",
            None,
        ),
        (f"DELETE FROM obs.sets WHERE landing IN {OF_2018} AND ascii(md5(landing)) % 4 > 0", "t of the"),
    ],
    ids=["a month", "a stratum", "a year's lengths", "half of a sample", "half of the samples", "most logs"],
)
def test_a_loss_is_harmless_or_named(db, loss, named):
    whole = estimates(db)
    assert db.execute(loss).rowcount
    list(refresh(db))
    found = estimates(db)
    for name, (value, said) in found.items():
        assert value == pytest.approx(whole[name][0], rel=0.05) or (named and named in said), name
    assert not named or any(named in said for _, said in found.values())


def test_a_refresh_gives_what_a_full_run_gives_and_stores_only_what_changed(db):
    first = "(SELECT min(landing) FROM obs.samples WHERE survey LIKE '%2017')"
    for change, years in [
        (f"UPDATE obs.sets SET estimated_t = estimated_t + 9 WHERE set = '1' AND landing IN {OF_2018}", 1),
        # One row moves its whole landing, with its sets and its sample, to the last day of another year.
        (
            f"""INSERT INTO obs.landings (landing, species, category, date, tonnes)
                VALUES ({first}, '{SARDINE}', 'bycatch', '2016-12-31', 5)""",
            5,
        ),
        ("UPDATE obs.landings SET date = '2018-01-01' WHERE load_id IS NULL", 2),
    ]:
        db.execute(change)
        outcomes = {outcome.calculation: outcome for outcome in refresh(db)}
        assert outcomes["sim-catch-by-set"].reused_groups == len(YEARS) - years
        for name in ("sim-catch-by-set", "sim-sardine-catch-at-length", "sim-sardine-categories"):
            assert reproduce(db, name).matches, (change, name)
    assert reproduce(db, 1).matches
    query = "SELECT count(DISTINCT year) FROM derived.catch_by_set_{} GROUP BY run_id ORDER BY run_id"
    assert fetch(db, query.format("history")) == [(5,)] * 4
    assert fetch(db, query.format("rows")) == [(5,), (1,), (5,), (2,)]


@pytest.mark.parametrize(
    "change",
    [
        "UPDATE obs.surveys SET excluded = 'doubtful' WHERE survey LIKE '%port-2018'",
        "DELETE FROM obs.lengths WHERE survey LIKE '%2018' AND length_cm > 17",
        "UPDATE obs.samples SET landing = NULL WHERE survey LIKE '%2018'",
    ],
)
def test_a_refresh_notices_each_change_to_the_samples(db, change):
    db.execute(change)
    outcome, _ = refresh(db, ["sim-sardine-categories"])
    assert 2 <= outcome.reused_groups < len(YEARS)
    assert reproduce(db, "sim-sardine-catch-at-length").matches
    assert reproduce(db, "sim-sardine-categories").matches


def test_results_are_the_same_where_a_second_connection_is_refused(db, monkeypatch):
    def refuse(connection):
        raise PilchardError("too many connections")

    monkeypatch.setattr(source, "open_twin", refuse)
    run_id = calculate(db, "catch-by-set", {}, "sim-catch-by-set").run_id
    query = "SELECT landing, set, species, tonnes FROM derived.catch_by_set_history WHERE run_id = %s ORDER BY 1, 2, 3"
    assert fetch(db, query, run_id) == fetch(db, query, 1)


def test_a_correction_during_a_run_reaches_none_of_its_years(db, url):
    landed = fetch(db, "SELECT year, landed_t FROM derived.landing_coverage ORDER BY 1")

    def correct(year):
        if year == str(YEARS[0]):
            with Database(url).connect() as other:
                other.execute("UPDATE obs.landings SET tonnes = 2 * tonnes")

    calculate(db, "catch-by-set", {}, "sim-catch-by-set", correct)
    assert (
        fetch(db, "SELECT year, landed_t FROM derived.landing_coverage WHERE is_stale ORDER BY 1") == landed
    )
