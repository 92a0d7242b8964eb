"""Backup and restore."""

import json
import os
import zipfile
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from psycopg.errors import InsufficientPrivilege

from pilchard.database.driver import open_url
from tests.database.admin.records import as_role, contents, run, write_survey
from tests.support import fetch

AWKWARD = "tab\t newline\n back\\slash \\N \\. Sète 鰯"


def held(url):
    with open_url(url) as connection:
        return contents(connection)


@pytest.fixture(scope="module")
def backup(filled_template, tmp_path_factory):
    path = tmp_path_factory.mktemp("backup") / "all.pilchard"
    run(filled_template, "db", "backup", path)
    return path


def test_from_embedded_to_a_shared_server_and_back(embedded, system_server, tmp_path):
    first, file = embedded(), tmp_path / "my backup.pilchard"
    run(first, "db", "grant", "custodian", "thandi", "--vessels")
    with first.connect() as db:
        db.execute(
            "UPDATE obs.fish SET weight_g = 40.1::float8 + 0.2, excluded = %s WHERE fish = '0'", [AWKWARD]
        )
        db.execute("CREATE TABLE public.notes AS SELECT now() AS at, '\\x00ff'::bytea AS raw, '' AS empty")
        db.execute("CREATE VIEW public.latest AS SELECT max(year) FROM derived.l50")
        db.execute("CREATE MATERIALIZED VIEW public.frozen AS SELECT 1")
        original = contents(db)
    assert "materialized view public.frozen is not in" in run(first, "db", "backup", file).stderr
    assert os.name == "nt" or file.stat().st_mode & 0o077 == 0

    # On a shared server the owner is no superuser.
    with open_url(system_server) as admin:
        admin.execute("CREATE ROLE keeper LOGIN CREATEROLE")
        admin.execute("CREATE DATABASE moved OWNER keeper")
    shared = as_role(urlsplit(system_server)._replace(path="/moved").geturl(), "keeper", "unused")
    assert "db grant custodian thandi --vessels --new-password" in run(shared, "db", "restore", file).stderr
    assert held(shared) == original
    assert run(shared, "sql", "--format", "csv", "TABLE latest").stdout == "max\n2020\n"

    password = run(shared, "db", "grant", "custodian", "thandi", "--new-password").stdout.strip()
    thandi = as_role(shared, "thandi", password)
    run(thandi, "load", write_survey(tmp_path / "new", 2021))
    run(thandi, "refresh", "l50")
    with open_url(thandi) as db:
        assert fetch(db, "SELECT DISTINCT run_id, is_stale FROM derived.l50") == [(4, False)]
        with pytest.raises(InsufficientPrivilege):
            db.execute("INSERT INTO audit.run_notes (run_id, message) VALUES (1, 'added later')")
    log = Path(urlsplit(system_server).query.removeprefix("host=").partition("&")[0], "log").read_text()
    assert "SCRAM-SHA-256$" in log
    assert password not in log

    run(shared, "db", "backup", file, "--force")
    assert "already holds data" in run(first, "db", "restore", file, exit_code=1).stderr
    assert held(first.url()) == original
    run(first, "db", "restore", file, "--replace")
    assert held(first.url()) == held(shared)
    [safety] = (first.server.folder / "backups").iterdir()
    tables = json.loads(zipfile.ZipFile(safety).read("manifest.json"))["tables"]
    assert {f"{t['namespace']}.{t['name']}": t["rows"] for t in tables} == {
        name: len(rows) for name, rows in original.items()
    }


def test_a_new_database_that_has_its_tables_takes_a_restore(backup, url, database_like, template_url):
    target = database_like(template_url)
    run(target, "db", "restore", backup)
    assert held(target) == held(url)


def test_rows_from_plain_sql_count_as_data(backup, database_like, template_url):
    target = database_like(template_url)
    with open_url(target) as db:
        db.execute("INSERT INTO ref.strata (stratum, stock) VALUES ('A', 'west')")
        assert "--replace" in run(target, "db", "restore", backup, exit_code=1).stderr
        assert fetch(db, "SELECT stratum FROM ref.strata") == [("A",)]


def repacked(source, target, change):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            if (content := change(name, old.read(name))) is not None:
                new.writestr(name, content)


def test_a_damaged_or_newer_backup_is_refused_before_anything_is_touched(backup, tmp_path):
    whole, bad, target = backup.read_bytes(), tmp_path / "bad", tmp_path / "database"
    [fish] = [entry for entry in zipfile.ZipFile(backup).infolist() if entry.filename.endswith("-fish.copy")]
    inside = fish.header_offset + 50 + len(fish.filename) + fish.compress_size // 2

    def refusal():
        said = run(target, "db", "restore", bad, exit_code=1).stderr
        assert not target.exists()
        return said

    assert "No such file" in refusal()
    flipped = whole[:inside] + bytes([whole[inside] ^ 1]) + whole[inside + 1 :]
    for content in (b"", b"survey,year\n", whole[: len(whole) // 2], whole[:-30], flipped):
        bad.write_bytes(content)
        assert "damaged" in refusal()
    repacked(backup, bad, lambda name, content: None if name == fish.filename else content)
    assert "damaged" in refusal()
    repacked(backup, bad, lambda name, content: content.replace(b"S2020", b"S2002"))
    assert "damaged" in refusal()
    repacked(
        backup, bad, lambda name, content: content.replace(b'"schema_version": "0', b'"schema_version": "9')
    )
    assert "newer" in refusal()


def test_a_backup_is_never_partial_and_overwrites_nothing(url, grant, tmp_path):
    file = tmp_path / "file"
    assert "owner" in run(grant("custodian"), "db", "backup", file, exit_code=1).stderr
    assert "no database" in run(tmp_path / "mistyped", "db", "backup", file, exit_code=1).stderr
    assert list(tmp_path.iterdir()) == []
    file.write_text("mine")
    assert "--force" in run(url, "db", "backup", file, exit_code=1).stderr
    assert file.read_text() == "mine"
