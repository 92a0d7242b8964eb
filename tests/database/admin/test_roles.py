"""What PostgreSQL lets analysts and custodians do."""

import contextlib
import zipfile
import zlib
from urllib.parse import urlsplit

import psycopg
import pytest
from psycopg.errors import InsufficientPrivilege

from pilchard.database.admin.backup import relations
from pilchard.database.driver import open_url
from pilchard.models.base import models
from tests.database.admin.records import L50, SARDINE, VESSEL, contents, run, write_landings, write_survey
from tests.support import fetch, insert

CONFIDENTIAL = [model.table().fullname for model in models() if model.__confidential__]


def name_of(url):
    return urlsplit(url).username


def changes_to(table):
    column = f'"{table.columns[-1][0]}"'
    return [
        f"UPDATE {table} SET {column} = {column}",
        f"DELETE FROM {table}",
        f"TRUNCATE {table}",
        f"ALTER TABLE {table} DISABLE TRIGGER USER",
        f"DROP TABLE {table} CASCADE",
    ]


def allowed(url, statements):
    """The statements that the server does not refuse for want of a privilege."""
    passed = []
    with open_url(url) as connection:
        for statement in statements:
            with contextlib.suppress(InsufficientPrivilege):
                connection.execute(statement)
                passed.append(statement)
    return passed


def everything_readable(url):
    """All that the role can read, stored files included, as one text."""
    found = []
    with open_url(url) as connection:
        for each in relations(connection):
            with contextlib.suppress(InsufficientPrivilege):
                found += fetch(connection, f"SELECT t::text FROM {each} t")
        found += [zlib.decompress(c) for (c,) in fetch(connection, "SELECT content FROM audit.file_chunks")]
    return str(found)


def test_an_analyst_reads_results_and_their_provenance(grant):
    analyst = grant("analyst")
    query = "SELECT round(l50_cm::numeric, 3) AS l50, is_stale FROM derived.l50"
    assert run(analyst, "sql", "--format", "csv", query).stdout == "l50,is_stale\n17.000,false\n"
    assert "Board misread" in run(analyst, "trace", "l50").stdout
    assert "obs.fish" in run(analyst, "status").stdout


def test_an_analyst_can_write_nothing(grant, db, tmp_path):
    analyst, before = grant("analyst", "--vessels"), contents(db)
    tables = [each for each in relations(db) if each.definition is None]
    statements = [s for t in tables for s in (f"INSERT INTO {t} DEFAULT VALUES", *changes_to(t))]
    statements += [
        f"CREATE TABLE {schema}.mine (x int)" for schema in ("public", "ref", "obs", "audit", "derived")
    ]
    statements += [
        "CREATE TEMP TABLE mine (x int)",
        "CREATE SCHEMA mine",
        "UPDATE public.alembic_version SET version_num = '9'",
        "SELECT audit.current_revision()",
        "SELECT nextval(pg_get_serial_sequence('audit.runs', 'run_id'))",
        "SELECT lo_create(0)",
        "CALL audit.lock_down()",
    ]
    assert allowed(analyst, statements) == []
    for arguments in (["load", write_survey(tmp_path, 2021)], L50, ["refresh"]):
        assert "Only custodians write" in run(analyst, *arguments, exit_code=1).stderr
    assert "owner" in run(analyst, "db", "grant", "custodian", name_of(analyst), exit_code=1).stderr
    assert contents(db) == before


@pytest.mark.parametrize("who", ["owner", "custodian"])
def test_the_sql_command_can_write_nothing(who, url, grant, db, tmp_path):
    user = url if who == "owner" else grant("custodian")
    db.execute("CREATE FUNCTION public.tidy() RETURNS int LANGUAGE sql AS 'DELETE FROM obs.fish RETURNING 1'")
    traces = """SELECT (SELECT array_agg(last_value ORDER BY sequencename) FROM pg_sequences),
                       (SELECT count(*) FROM pg_largeobject_metadata), to_regclass('public.copied')"""
    before = contents(db), fetch(db, traces)
    for query in [
        "DELETE FROM obs.fish",
        "DELETE FROM obs.fish RETURNING fish",
        "WITH gone AS (DELETE FROM obs.fish RETURNING 1) SELECT count(*) FROM gone",
        "SELECT 1; DELETE FROM obs.fish",
        "COMMIT; DELETE FROM obs.fish",
        "SET TRANSACTION READ WRITE",
        "SELECT set_config('transaction_read_only', 'off', false), tidy()",
        "DO $$ BEGIN DELETE FROM obs.fish; COMMIT; END $$",
        "EXPLAIN ANALYZE DELETE FROM obs.fish",
        "SELECT tidy()",
        "SELECT * INTO public.copied FROM obs.fish",
        "DROP SCHEMA obs CASCADE",
        "VACUUM FULL",
        "SELECT audit.current_revision()",
        "SELECT setval('audit.runs_run_id_seq', 1)",
        "SELECT set_config('transaction_read_only', NULL, true), setval('audit.runs_run_id_seq', 1)",
        "SELECT lo_from_bytea(0, 'x')",
        "SELECT pg_stat_reset()",
        "SELECT set_config('role', 'none', true), pg_stat_reset()",
        f"COPY obs.fish TO '{tmp_path}/fish'",
    ]:
        run(user, "sql", query, exit_code=1)
    # PostgreSQL lets this one into a read-only transaction.
    with contextlib.suppress(AssertionError):
        run(user, "sql", "EXPLAIN ANALYZE CREATE TABLE public.copied AS SELECT 1")
    assert (contents(db), fetch(db, traces)) == before
    assert not (tmp_path / "fish").exists()
    assert "Scan" in run(user, "sql", "EXPLAIN SELECT * FROM fish").stdout
    assert "UTC" in run(user, "sql", "SHOW timezone;").stdout


def test_a_custodian_loads_corrects_calculates_and_refreshes(grant, db, tmp_path):
    custodian = grant("custodian")
    run(custodian, "load", write_survey(tmp_path, 2021))
    run(custodian, *L50, "--name", "mine")
    run(custodian, "load", write_survey(tmp_path, 2021, shift=2), "--replace", "--reason", "Wrong board")
    run(custodian, "refresh", "l50", "mine")
    query = "SELECT year, round(l50_cm), is_stale FROM derived.l50 WHERE calculation = 'mine' ORDER BY year"
    assert fetch(db, query) == [(2020, 17, False), (2021, 18, False)]
    [(who, rows)] = fetch(db, "SELECT changed_by, row_count FROM audit.changes WHERE reason = 'Wrong board'")
    assert (who.split()[0], rows) == (name_of(custodian), 6)


def test_a_custodians_load_keeps_its_warnings(grant, db, tmp_path):
    lines = [f"S2020,1,w{n},{SARDINE},17,{4000 if n == 0 else 44}\n" for n in range(40)]
    (tmp_path / "fish.csv").write_text("survey,sample,fish,species,length_cm,weight_g\n" + "".join(lines))
    run(grant("custodian"), "load", tmp_path / "fish.csv")
    assert fetch(db, "SELECT line, column_name FROM audit.load_warnings") == [(2, "weight_g")]


def test_a_custodians_plain_sql_is_recorded_under_their_role(grant, db):
    custodian = grant("custodian")
    with open_url(custodian) as connection:
        connection.execute("UPDATE obs.fish SET length_cm = 20 WHERE fish = '0'")
    last = """SELECT split_part(changed_by, ' ', 1), old_row ->> 'length_cm'
              FROM audit.changes JOIN audit.row_versions USING (change_id) ORDER BY change_id DESC LIMIT 1"""
    [(who, old)] = fetch(db, last)
    assert (who, float(old)) == (name_of(custodian), 15)


def test_a_custodian_cannot_rewrite_the_audit_trail_or_results(grant, db):
    custodian, before = grant("custodian", "--vessels"), contents(db)
    kept = [t for t in relations(db) if t.definition is None and t.namespace in ("audit", "derived")]
    statements = [statement for table in kept for statement in changes_to(table)]
    statements += [
        *(
            f"INSERT INTO audit.{t} SELECT * FROM audit.{t}"
            for t in ("changes", "row_versions", "last_changes")
        ),
        "INSERT INTO audit.run_notes (run_id, message) VALUES (1, 'added later')",
        "INSERT INTO audit.load_warnings (load_id, message) VALUES (1, 'added later')",
        "INSERT INTO audit.file_chunks SELECT sha256, 1, content FROM audit.file_chunks",
        "INSERT INTO audit.publications (run_id, citation, published_by) VALUES (1, 'x', 'someone else')",
        """INSERT INTO derived.l50_history SELECT (jsonb_populate_record(h, '{"year": 1999}')).*
           FROM derived.l50_history h""",
        "INSERT INTO obs.samples (survey, sample, load_id, line) VALUES ('S2020', 'not in the file', 2, 3)",
        "UPDATE obs.fish SET load_id = 1",
        "UPDATE audit.calculations SET retired_at = now()",
        "TRUNCATE obs.fish",
        "ALTER TABLE obs.fish DISABLE TRIGGER USER",
        "SET session_replication_role = replica",
    ]
    assert allowed(custodian, statements) == []
    assert contents(db) == before


@pytest.mark.parametrize("access", ["analyst", "custodian"])
def test_vessel_level_rows_results_history_and_files_need_their_grant(access, url, grant, tmp_path):
    # Only the survey is loaded from this zip, but the zip is stored whole.
    with zipfile.ZipFile(tmp_path / "surveys.zip", "w") as archive:
        archive.write(write_survey(tmp_path, 2021) / "surveys_2021.csv", "surveys.csv")
        archive.write(write_landings(tmp_path) / "landings.csv", "landings.csv")
    run(url, "load", "surveys", tmp_path / "surveys.zip")
    role = grant(access)
    assert {"obs.landings", "obs.sets", "derived.catch_by_set_history"} <= set(CONFIDENTIAL)
    views = ["derived.catch_by_set", "derived.catch_by_set_published"]
    assert allowed(role, [f"TABLE {name}" for name in [*CONFIDENTIAL, *views]]) == []
    seen = everything_readable(role)
    assert "Davies 1956,1,18" in seen
    assert not any(secret in seen for secret in (VESSEL, "L1", "-34.2", "Reweighed"))
    assert "12.5" in run(role, "sql", "SELECT tonnes FROM catch_by_month").stdout
    assert "grant" in run(role, "sql", "TABLE landings", exit_code=1).stderr

    run(url, "db", "grant", access, name_of(role), "--vessels")
    assert f"12.5,{VESSEL}" in everything_readable(role)
    run(url, "db", "grant", access, name_of(role))
    assert VESSEL not in everything_readable(role)


def test_a_role_without_the_grant_is_told_what_is_withheld(url, grant):
    run(url, "refresh", "--force", "catch-by-set")
    role = grant("analyst")
    for arguments in (["status"], ["trace", "catch-by-set"], ["compare", "catch-by-set"]):
        assert (
            "obs.landings, obs.sets" in run(role, *arguments).stdout.partition("Withheld from your role")[2]
        )
        assert "Withheld" not in run(url, *arguments).stdout
    assert "Withheld" not in run(role, "trace", "l50").stdout


def test_only_a_custodian_with_the_grant_works_on_landings(grant, db, tmp_path):
    without, fleet = grant("custodian"), write_landings(tmp_path / "fleet", 14)
    correct = ("load", fleet, "--replace", "--reason", "Reweighed again")
    assert "grant" in run(without, *correct, exit_code=1).stderr
    run(without, "load", write_survey(tmp_path / "survey", 2021))
    assert "'catch-by-set' was not rerun" in run(without, "refresh", exit_code=1).stderr
    states = "SELECT calculation, state FROM audit.calculation_states ORDER BY 1"
    assert fetch(db, states) == [("catch-by-set", "stale"), ("l50", "fresh")]

    trusted = grant("custodian", "--vessels")
    run(trusted, *correct)
    run(trusted, "refresh")
    assert fetch(db, "SELECT tonnes, is_stale FROM derived.catch_by_set") == [(14, False)]


def test_a_custodian_refreshes_one_year_of_many_and_an_analyst_sees_no_stored_row(grant, db):
    dates = [f"{year}-03-01" for year in range(2010, 2015)]
    insert(db, "obs.landings", landing=dates, date=dates, species=SARDINE, tonnes=1)
    custodian = grant("custodian", "--vessels")
    run(custodian, "refresh", "catch-by-set")
    db.execute("UPDATE obs.landings SET tonnes = 2 WHERE landing = '2012-03-01'")
    assert "1 of 6 groups recomputed" in run(custodian, "refresh", "catch-by-set").stdout
    assert fetch(db, "SELECT sum(tonnes) FROM derived.catch_by_set WHERE year < 2015") == [(6,)]
    assert allowed(grant("analyst"), ["TABLE derived.catch_by_set_rows"]) == []


def test_roles_are_listed_demoted_and_revoked_in_open_sessions_too(url, grant):
    role = grant("custodian", "--vessels")
    name = name_of(role)
    assert run(url, "db", "roles").stdout.splitlines()[2].split() == [name, "custodian", "true"]
    with open_url(role) as session:
        assert run(url, "db", "grant", "analyst", name).stdout == ""
        assert run(url, "db", "roles").stdout.splitlines()[2].split() == [name, "analyst", "false"]
        with pytest.raises(InsufficientPrivilege):
            session.execute("DELETE FROM obs.fish")
        run(url, "db", "revoke", name)
        with pytest.raises(InsufficientPrivilege):
            session.execute("TABLE derived.l50")
    assert "no access" in run(role, "status", exit_code=1).stderr
    assert "no access to revoke" in run(url, "db", "revoke", name, exit_code=1).stderr
    assert run(url, "db", "roles").stdout == ""


def test_a_grant_holds_for_one_database_only(grant, database_like, template_url):
    other = urlsplit(grant("custodian"))._replace(path=urlsplit(database_like(template_url)).path).geturl()
    assert "no access" in run(other, "status", exit_code=1).stderr


def test_unfit_roles_are_refused(url, db):
    for name in ("public", "pg_monitor", 'a"; DROP SCHEMA obs; --', "x" * 64, ""):
        assert "A role's name" in run(url, "db", "grant", "analyst", name, exit_code=1).stderr
    assert "owner's" in run(url, "db", "grant", "analyst", db.info.user, exit_code=1).stderr


def test_the_owner_too_cannot_truncate_inputs(db):
    with pytest.raises(psycopg.errors.FeatureNotSupported, match="history"):
        db.execute("TRUNCATE obs.fish")


def test_a_custodian_excludes_undoes_publishes_and_retires(grant, db, tmp_path):
    custodian = grant("custodian")
    longer = write_survey(tmp_path, shift=1) / "fish_2020.csv"
    longer.write_text(longer.read_text() + f"S2020,1,extra,{SARDINE},19,F,Davies 1956,3,1\n")
    run(custodian, "load", longer)
    [(correction, addition)] = fetch(db, "SELECT min(load_id), max(load_id) FROM obs.fish")
    run(custodian, "exclude", "fish", "fish=0", "--reason", "Torn label")
    run(custodian, "undo", correction, addition, "--reason", "The board was right", "--discard-edits")
    assert fetch(db, "SELECT count(*), avg(length_cm), max(excluded) FROM obs.fish") == [(6, 16, None)]
    run(custodian, "publish", 1, "--citation", "Table 3")
    run(custodian, "retire", "--run", 3, "--reason", "Rests on the undone correction")
    run(custodian, "retire", "l50", "--reason", "Finished")
    assert fetch(db, "TABLE derived.l50") == []
    run(custodian, *L50)
    assert fetch(db, "SELECT round(l50_cm), is_stale FROM derived.l50") == [(16, False)]
    assert fetch(db, "SELECT run_id, citation FROM derived.l50_published") == [(1, "Table 3")]


def test_an_analyst_explains_a_number_but_gets_no_vessel_level_file(grant, db, tmp_path):
    analyst = grant("analyst")
    first = dict(fetch(db, "SELECT kind, min(load_id) FROM audit.loads GROUP BY kind"))
    assert "reproduces" in run(analyst, "reproduce", 1).output
    assert "Board misread" in run(analyst, "compare", 1, 3).stdout
    assert "Board misread" in run(analyst, "history", "fish", "fish=0").stdout
    run(analyst, "file", first["fish"], "--out", tmp_path / "fish.csv")
    run(analyst, "export", "l50", "--out", tmp_path / "l50.parquet")
    for refused in (
        ["file", first["landings"], "--out", tmp_path / "secret"],
        ["export", "catch_by_set", "--out", tmp_path / "secret.csv"],
        ["history", "landings", "landing=L1"],
        ["reproduce", 2],
        ["publish", 1, "--citation", "Mine"],
    ):
        assert VESSEL not in run(analyst, *refused, exit_code=1).output
    assert list(tmp_path.glob("secret*")) == []
