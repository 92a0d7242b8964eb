"""Locations that are not folders, and servers that would give wrong results, are refused clearly."""

import os
import shutil
import subprocess
import sys
import time
from contextlib import closing

import pytest
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from pilchard.database.connection import Database
from pilchard.database.driver import open_url
from pilchard.database.errors import PilchardError


@pytest.mark.parametrize(
    "location",
    [
        "service=fish",
        "user=ana port=5432",
        "db.example:5432/fish",
        "[::1]:5432/fish",
        "localhost/fish",
        "192.0.2.5/fish",
        "ana@db.example/fish",
        "Server=db;Database=fish",
    ],
)
def test_the_address_of_a_server_makes_no_folder(location, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(PilchardError, match="postgresql://"):
        Database(location)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "location", ["./service=fish", "C:/2024/fish", "run 10:30", "year=2020", "ana@work", "user=a"]
)
def test_other_names_and_a_folder_that_exists_are_folders(location, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "user=a").mkdir()
    assert Database(location).server is not None


@pytest.mark.parametrize("encoding", ["LATIN1", "SQL_ASCII"])
def test_a_database_that_is_not_utf_8_is_refused_unless_it_holds_data(encoding, server_url):
    name = f"encoding_{os.getpid()}"
    with open_url(server_url) as server:
        libc = "LOCALE 'C' LOCALE_PROVIDER libc TEMPLATE template0"
        server.execute(f"CREATE DATABASE {name} ENCODING '{encoding}' {libc}")
        try:
            with pytest.raises(PilchardError, match=f"encoding is {encoding}, and Pilchard needs UTF-8"):
                open_url(url := make_conninfo(server_url, dbname=name))
            with server.connect(url) as plain:
                plain.execute("CREATE TABLE alembic_version ()")
            open_url(url).close()
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def pooled(server_url, tmp_path_factory):
    """Starts a PgBouncer of this test's own in front of the test server, and gives its URL."""
    if not (program := shutil.which("pgbouncer", path=f"{os.environ['PATH']}:/usr/sbin")):
        pytest.skip("PgBouncer is not installed")
    from pilchard.database.server import programs, unprivileged

    folder, started = programs.give_to_server(tmp_path_factory.mktemp("pool")), []

    def start(*settings):
        target = " ".join(f"{key}={value}" for key, value in conninfo_to_dict(server_url).items())
        lines = [
            "[databases]",
            f"pooled = {target}",
            "[pgbouncer]",
            "auth_type = any",
            f"unix_socket_dir = {folder}",
        ]
        (folder / "pool.ini").write_text("\n".join([*lines, *settings, ""]))
        user = programs._stand_in()
        launcher = [sys.executable, "-I", unprivileged.__file__, *map(str, user)] if user else []
        started.append(subprocess.Popen([*launcher, program, "--quiet", folder / "pool.ini"]))
        while not (folder / ".s.PGSQL.6432").exists() and started[0].poll() is None:
            time.sleep(0.02)
        return f"postgresql://anyone@/pooled?host={folder}&port=6432"

    yield start
    for process in started:
        process.kill()
        process.wait()


@pytest.mark.parametrize(
    "settings",
    [
        ["pool_mode = transaction"],
        ["pool_mode = statement"],
        ["pool_mode = transaction", "server_round_robin = 1"],
    ],
)
def test_a_pooler_that_shares_sessions_is_refused(pooled, settings):
    with pytest.raises(PilchardError, match="pool_mode = session"):
        open_url(pooled(*settings, "min_pool_size = 3"))


@pytest.mark.parametrize("size", [1, 5])
def test_a_pooler_in_session_mode_works(pooled, size):
    with closing(open_url(pooled("pool_mode = session", f"default_pool_size = {size}"))) as connection:
        assert connection.execute("SHOW jit").fetchone() == ("off",)
