"""With min_vessels set, a role without vessel-level data reads no result that rests on too few vessels."""

import psycopg
import pytest

from pilchard.database.driver import open_url
from tests.database.admin.records import SARDINE, run
from tests.support import fetch, insert

SPECIES = ("-p", f"species={SARDINE}")
YEARLY = (
    "derived.centre_of_gravity derived.centre_of_gravity_history derived.centre_of_gravity_published "
    "derived.catch_by_month derived.catch_at_length derived.catch_at_length_history derived.raising_by_month "
    "derived.raising_coverage derived.landing_coverage derived.mean_length derived.adult_share derived.bycatch_ratio "
    "analysis.centre_of_gravity analysis.catch_at_length analysis.monthly_catch"
)


def land(db, year, vessels, placed):
    """Each vessel lands once, with a length sample and a little anchovy. The first `placed` give a position."""
    names = [f"{year}-{vessel}" for vessel in vessels]
    for species, tonnes in ((SARDINE, 10), ("Engraulis encrasicolus", 1)):
        insert(
            db,
            "obs.landings",
            landing=names,
            vessel=list(vessels),
            species=species,
            date=f"{year}-03-02",
            tonnes=tonnes,
        )
    insert(
        db,
        "obs.sets",
        landing=names[:placed],
        set="1",
        species=SARDINE,
        estimated_t=9,
        latitude=-34.25,
        longitude=18.1,
    )
    insert(db, "obs.surveys", survey=f"P{year}", series="port", year=year, commercial=True)
    insert(db, "obs.samples", survey=f"P{year}", sample=names, landing=names)
    insert(
        db,
        "obs.lengths",
        survey=f"P{year}",
        sample=names,
        species=SARDINE,
        length_cm=15,
        class_width_cm=1,
        count=9,
    )


def years(connection, view, where="true"):
    return [
        year for (year,) in fetch(connection, f"SELECT DISTINCT year FROM {view} WHERE {where} ORDER BY 1")
    ]


def test_results_of_too_few_vessels_are_withheld_by_every_route(db, url, grant):
    # One vessel landed in 2020. In 2022 three did, but only one gave a position.
    land(db, 2021, "ABC", placed=3)
    land(db, 2022, "ABC", placed=1)
    land(db, 2023, "A", placed=1)
    keeper, analyst, clerk = grant("custodian", "--vessels"), grant("analyst"), grant("custodian")
    run(keeper, "calc", "catch-at-length", *SPECIES, "-p", "weight_a=0.01", "-p", "weight_b=3")
    run(keeper, "calc", "mean-length", *SPECIES)
    run(keeper, "calc", "adult-share", *SPECIES, "-p", "cutoff_cm=14")
    for method in ("centre-of-gravity", "bycatch", "catch-by-set"):
        run(keeper, "calc", method)
    run(keeper, "publish", "centre-of-gravity", "--citation", "Report")
    with open_url(analyst) as reader, open_url(keeper) as trusted:
        assert all(2023 in years(reader, view) for view in YEARLY.split())
        assert "may change min_vessels" in run(clerk, "db", "min-vessels", 3, exit_code=1).stderr
        assert run(keeper, "db", "min-vessels", 3).stdout == "3\n"
        for view in YEARLY.split():
            assert years(reader, view) == ([2021] if "gravity" in view else [2021, 2022]), view
            assert 2023 in years(trusted, view)
        for view in ("analysis.indicators", "analysis.published_changes", "audit.run_indicators"):
            assert years(reader, view, "indicator = 'directed_catch_latitude'") == [2021]
        # An error message must not quote a row that is withheld.
        assert fetch(reader, "SELECT FROM derived.centre_of_gravity WHERE 1 / (year - 2023) = 7") == []
        with pytest.raises(psycopg.errors.InsufficientPrivilege):
            reader.execute("INSERT INTO audit.vessel_limits (min_vessels) VALUES (1)")
    assert "too low" in run(analyst, "sql", "SELECT sum(number) FROM analysis.catch_at_length").stderr
    assert "too low" not in run(analyst, "sql", "SELECT * FROM analysis.l50").stderr
    assert "2023" in run(url, "sql", "SELECT year FROM analysis.centre_of_gravity").stdout
    assert "too few vessels" in run(clerk, "calc", "mean-length", *SPECIES, exit_code=1).stderr
    assert (
        "min_vessels is 3" in run(url, "db", "grant", "analyst", analyst.split("//")[1].split(":")[0]).stderr
    )


def test_revoking_covers_the_tables_of_a_plugin_that_is_gone(db, url, grant):
    role = grant("analyst").split("//")[1].split(":")[0]
    db.execute(
        f"""CREATE TABLE obs.gone_fat (species text, revision bigint);
            CALL audit.track_changes('obs.gone_fat', 'species');
            CREATE TABLE derived.gone_history (run_id integer, fat real); CALL audit.expose_results('gone');
            CREATE TABLE public.own ();
            GRANT SELECT ON obs.gone_fat, derived.gone_history, derived.gone, derived.gone_published, own TO {role}"""
    )
    run(url, "db", "revoke", role)
    assert fetch(
        db, "SELECT table_name FROM information_schema.role_table_grants WHERE grantee = %s", role
    ) == [("own",)]
