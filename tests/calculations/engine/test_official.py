"""Official and trial calculations: who is which, and that a trial never changes an official answer."""

import pytest

from pilchard.calculations.engine.refresh import refresh
from pilchard.calculations.engine.runner import calculate
from pilchard.database.admin.migrate import upgrade
from pilchard.database.driver import open_url
from pilchard.database.errors import PilchardError
from tests.calculations.stores import SARDINE, add_ogive, add_surveys, run
from tests.support import fetch, insert

SPECIES = ("-p", f"species={SARDINE}", "-p", "resamples=20")


@pytest.fixture
def fish(db):
    add_surveys(db, (2020, 2021))
    add_ogive(db)
    add_ogive(db, 13, sex="M")


@pytest.fixture
def landed(db):
    add_surveys(db, ())
    insert(db, "obs.landings", landing="L", species=SARDINE, date="2020-03-02", tonnes=10)
    insert(db, "obs.surveys", survey="P", series="port", year=2020, commercial=True)
    insert(db, "obs.samples", survey="P", sample="1", landing="L", date="2020-03-02")
    insert(
        db,
        "obs.lengths",
        survey="P",
        sample="1",
        species=SARDINE,
        length_cm=[10, 20],
        class_width_cm=1,
        count=50,
    )


def official(db):
    return [
        name for (name,) in fetch(db, "SELECT calculation FROM audit.run_states WHERE is_official ORDER BY 1")
    ]


def stale(db):
    return fetch(db, "SELECT calculation FROM audit.run_states WHERE is_current AND is_stale")


def raise_catch(db, name, trial=False, weight_a=0.01):
    parameters = {"species": SARDINE, "weight_a": weight_a, "weight_b": 3}
    return calculate(db, "catch-at-length", parameters, name, trial=trial)


def sources(db, name):
    query = """SELECT r.calculation FROM audit.current_runs c JOIN audit.run_sources USING (run_id)
               JOIN audit.runs r ON r.run_id = source_run_id WHERE c.calculation = %s"""
    return [source for (source,) in fetch(db, query, name)]


def test_an_overlap_is_a_trial_until_it_is_chosen_or_its_rival_retires(db, fish, pilchard):
    assert "'females' is official" in pilchard("calc", "l50", "--name", "females", *SPECIES).stderr
    pilchard("calc", "l50", "--name", "males", *SPECIES, "-p", "sex=M")
    said = pilchard("calc", "l50", "--name", "both", *SPECIES, "-p", "sex=all").stderr
    assert "a trial, and overlaps the official 'females', 'males'" in said
    assert official(db) == ["females", "males"]
    assert "'females' is now official" not in pilchard("retire", "males", "--reason", "Few").stderr
    assert "'both' is now official" in pilchard("retire", "females", "--reason", "Few").stderr
    pilchard("calc", "l50", "--name", "females", *SPECIES)
    assert "'both' is now a trial" in pilchard("official", "females").stderr
    assert official(db) == ["females"]
    assert "has results" in pilchard("official", "nothing", exit_code=1).stderr


def test_a_trial_without_a_name_does_not_replace_the_official_calculation(db, fish, pilchard):
    pilchard("calc", "l50", *SPECIES)
    for shortest in (10, 11):
        pilchard("calc", "l50", *SPECIES, "-p", f"min_length_cm={shortest}", "--trial")
    assert fetch(db, "SELECT calculation, run_id FROM audit.current_runs ORDER BY 1") == [
        ("l50", 1),
        ("l50-trial", 3),
    ]
    add_ogive(db, survey="Nov-2021")
    pilchard("refresh")
    pilchard("retire", "l50", "--reason", "Old")
    assert official(db) == []


def test_a_refresh_says_when_new_data_bring_an_overlap(db, fish):
    add_ogive(db, survey="Nov-2021", sample="S1")
    run(db, "l50", "summer", months=[1], resamples=20)
    run(db, "l50", "spring", months=[11], resamples=20)
    assert official(db) == ["spring", "summer"]
    add_ogive(db, sample="S1")
    assert "'spring' is now a trial" in str([outcome.decisions for outcome in refresh(db)])
    assert official(db) == ["summer"]


def test_a_trial_is_never_a_default_source_and_makes_nothing_stale(db, landed):
    insert(db, "obs.raised_lengths", species=SARDINE, year=2019, length_cm=12, class_width_cm=1, number=100)
    run(db, "mean-length")
    raise_catch(db, "tried", trial=True)
    assert stale(db) == []
    run(db, "mean-length")
    assert sources(db, "mean-length") == []
    raise_catch(db, "first")
    assert stale(db) == [("mean-length",)]
    raise_catch(db, "second", weight_a=0.02)
    list(refresh(db))
    assert sources(db, "mean-length") == ["first"]
    raise_catch(db, "tried", trial=True, weight_a=0.03)
    assert stale(db) == []
    with pytest.raises(PilchardError, match="official calculations rest on it: mean-length"):
        raise_catch(db, "first", trial=True)


def test_what_rests_on_a_chosen_trial_is_a_trial(db, landed):
    raise_catch(db, "tried", trial=True)
    outcome = run(db, "mean-length", catch_at_length="tried")
    assert not outcome.is_official and "rests on the trial 'tried'" in outcome.decisions[0]


def test_exploitation_against_each_series_is_official_though_some_years_have_no_survey(db):
    insert(db, "obs.annual_catch", year=[2019, 2020], species=SARDINE, category="directed", tonnes=10)
    for series, biomass_t in (("May", 50), ("Nov", 100)):
        add_surveys(db, series=series)
        insert(
            db,
            "obs.survey_biomass",
            survey=f"{series}-2020",
            stratum="W1",
            species=SARDINE,
            biomass_t=biomass_t,
        )
    for series in ("May", "Nov"):
        run(db, "exploitation", series, series=series)
    assert fetch(db, "SELECT series, year, fishing_mortality FROM analysis.exploitation ORDER BY 1, 2") == [
        ("May", 2019, None), ("May", 2020, 0.2), ("Nov", 2019, None), ("Nov", 2020, 0.1),
    ]  # fmt: skip


def test_an_upgrade_judges_the_stored_calculations_in_the_order_of_storing(new_database):
    url = new_database()
    upgrade(url, "0005")
    with open_url(url) as db:
        for name, sex in (("females", "F"), ("both", "all"), ("males", "M")):
            insert(db, "audit.calculations", calculation=name, method="l50")
            [(run_id,)] = fetch(
                db,
                """INSERT INTO audit.runs (calculation, parameters, given, code_version, revision, status, started_at)
                   VALUES (%s, '{}', '{}', 'old', 1, 'ok', now()) RETURNING run_id""",
                name,
            )
            counts = (
                "n n_mature resamples failed_resamples left_out n_undated n_unsexed n_no_length n_too_short"
            )
            zeros = dict.fromkeys([*counts.split(), "n_unknown_maturity", "group_id"], 0)
            insert(
                db,
                "derived.l50_history",
                run_id=run_id,
                species=SARDINE,
                year=2020,
                sex=sex,
                status="ok",
                **zeros,
            )
        upgrade(url)
        assert fetch(db, "SELECT calculation FROM analysis.l50 ORDER BY 1") == [("females",), ("males",)]
