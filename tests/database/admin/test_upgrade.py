"""Older and newer schemas."""

import hashlib
import zlib

import pytest

from pilchard.database.admin import versions
from pilchard.database.admin.backup import relations
from pilchard.database.admin.migrate import upgrade
from pilchard.database.driver import open_url
from pilchard.models.base import SCHEMAS
from tests.database.admin import dumps
from tests.database.admin.records import VESSEL, contents, run
from tests.support import fetch


@pytest.mark.parametrize("dump", sorted(dumps.FOLDER.glob("*.txt")), ids=lambda path: path.stem)
def test_each_released_schema_restores_upgrades_and_still_works(dump, database_like, tmp_path):
    url = database_like()
    dumps.pack(dump, tmp_path / "backup")
    assert "Your own" not in run(url, "db", "restore", tmp_path / "backup").stderr
    with open_url(url) as db:
        assert versions.stored(db) == versions.known()[-1]
        assert fetch(db, "SELECT sum(count), avg(length_cm) FROM obs.fish") == [(60, 17)]
        assert fetch(db, "SELECT vessel, tonnes FROM obs.landings") == [(VESSEL, 13)]
        old = """SELECT reason, avg((old_row ->> 'length_cm')::float8) FROM audit.row_versions v
                 JOIN audit.changes USING (change_id) WHERE v.table_name = 'obs.fish' GROUP BY reason"""
        assert fetch(db, old) == [("Board misread", 16)]
        assert fetch(db, "SELECT run_id, round(l50_cm) FROM derived.l50_history ORDER BY 1") == [
            (1, 16),
            (3, 17),
        ]
        files = fetch(db, "SELECT sha256, content FROM audit.file_chunks")
        assert len(files) == 7
        assert all(hashlib.sha256(zlib.decompress(content)).hexdigest() == sha for sha, content in files)
        assert fetch(db, "SELECT tonnes, is_stale FROM derived.catch_by_set") == [(12.5, True)]
        run(url, "refresh", "catch-by-set")
        assert fetch(db, "SELECT run_id, tonnes, is_stale FROM derived.catch_by_set") == [(4, 13, False)]


def test_the_current_schema_has_its_dump(db, tmp_path):
    """It fails if a migration is edited, or a new one lacks a dump."""
    dump = dumps.FOLDER / f"{versions.known()[-1]}.txt"
    assert dump.exists(), "run `make schema-dump`"
    dumped = dumps.pack(dump, tmp_path / "backup")["tables"]
    assert {f"{t['namespace']}.{t['name']}": dict(t["columns"]) for t in dumped} == {
        str(each): dict(each.columns) for each in relations(db) if each.definition is None
    }


def test_an_older_schema_names_the_upgrade_which_backs_it_up_first(embedded, database_like):
    database, older = embedded(), versions.known()[-2]
    with database.open() as db:
        db.execute(f"DROP TABLE public.alembic_version; DROP SCHEMA {', '.join(SCHEMAS)} CASCADE")
        upgrade(database.url(), older)
        db.execute("INSERT INTO ref.strata (stratum, stock) VALUES ('A', 'west')")
    assert "pilchard db upgrade" in run(database, "status", exit_code=1).stderr
    said = run(database, "db", "upgrade").stderr
    [backup] = (database.server.folder / "backups").iterdir()
    assert str(backup) in said
    run(database, "db", "upgrade")
    assert list(backup.parent.iterdir()) == [backup]

    restored = database_like()
    run(restored, "db", "restore", backup)
    for each in (database, restored):
        assert run(each, "sql", "--format", "csv", "SELECT stock FROM strata").stdout == "stock\nwest\n"


def test_a_newer_schema_is_refused_untouched(url, db, tmp_path):
    run(url, "db", "backup", tmp_path / "backup")
    db.execute("UPDATE public.alembic_version SET version_num = '9999'")
    before = contents(db)
    for command in (
        ["status"],
        ["refresh"],
        ["db", "upgrade"],
        ["db", "grant", "analyst", "nobody_new"],
        ["db", "restore", tmp_path / "backup", "--replace"],
    ):
        assert "newer" in run(url, *command, exit_code=1).stderr
    assert (contents(db), versions.stored(db)) == (before, "9999")


def test_an_empty_database_on_a_server_names_the_upgrade(database_like):
    assert "pilchard db upgrade" in run(database_like(), "status", exit_code=1).stderr
