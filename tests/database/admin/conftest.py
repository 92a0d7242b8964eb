import os
import shutil
import subprocess
import sys
import tempfile
import uuid
from pathlib import Path

import pytest

from pilchard.database.connection import Database
from pilchard.database.driver import open_url
from pilchard.database.server.embedded import EmbeddedServer
from tests.database.admin.records import as_role, fill, run

# These use Unix accounts, sockets, signals and shell scripts.
collect_ignore = ["test_embedded.py", "test_failures.py", "test_programs.py"] * (sys.platform == "win32")


@pytest.fixture(scope="session")
def filled_template(new_database, template_url, tmp_path_factory):
    made = new_database(template_url)
    fill(made, tmp_path_factory.mktemp("files"))
    return made


@pytest.fixture(scope="session")
def role_name(server_url):
    """Gives names for roles. Roles belong to the whole server, so they are dropped at the end."""
    prefix = f"test_{uuid.uuid4().hex[:8]}_"
    yield lambda: prefix + uuid.uuid4().hex[:6]
    with open_url(server_url) as connection:
        query = "SELECT rolname FROM pg_roles WHERE starts_with(rolname, %s)"
        for (role,) in connection.execute(query, [prefix]).fetchall():
            connection.execute(f'DROP ROLE "{role}"')


@pytest.fixture
def database_like(new_database, server_url):
    """Makes a database for one test, empty or as a copy."""
    made = []
    yield lambda template=None: made.append(new_database(template)) or made[-1]
    with open_url(server_url) as connection:
        for each in made:
            connection.execute(f"DROP DATABASE {each.partition('?')[0].rpartition('/')[2]} WITH (FORCE)")


@pytest.fixture
def url(database_like, filled_template):
    """Here a test's database already holds what `records.fill` gives."""
    return database_like(filled_template)


@pytest.fixture
def grant(url, role_name):
    """Runs `db grant` for a new role, and gives the role's URL."""

    def make(access, *options):
        role = role_name()
        return as_role(url, role, run(url, "db", "grant", access, role, *options).stdout.strip())

    return make


@pytest.fixture(scope="session")
def stopped_embedded(tmp_path_factory):
    """The folder of a filled embedded database. Copying it is much quicker than making another."""
    folder = tmp_path_factory.mktemp("embedded")
    try:
        fill(folder / "database", folder)
    finally:
        EmbeddedServer(folder / "database").stop()
    return folder / "database"


@pytest.fixture
def embedded(stopped_embedded, tmp_path):
    """Copies it to a folder of the test's own."""
    made = []

    def copy(name="database"):
        made.append(Database(shutil.copytree(stopped_embedded, tmp_path / name)))
        return made[-1]

    yield copy
    for each in made:
        each.server.stop()
        shutil.rmtree(each.server.folder, ignore_errors=True)


@pytest.fixture(scope="session")
def system_server():
    """The superuser's URL of a server of our own, run from the oldest of the system's PostgreSQL programs."""
    found = [p for p in sorted(Path("/usr/lib/postgresql").glob("??/bin/initdb")) if p.parts[-3] >= "15"]
    if not found:
        pytest.skip("no system PostgreSQL")
    folder = Path(tempfile.mkdtemp(dir="/tmp"))
    user = {}
    if sys.platform != "win32" and os.geteuid() == 0:
        import pwd

        nobody = pwd.getpwnam("nobody")
        user = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
        os.chown(folder, nobody.pw_uid, nobody.pw_gid)

    def call(program, *arguments):
        command = [found[0].with_name(program), "-D", folder / "data", *arguments]
        subprocess.run(command, cwd=folder, check=True, capture_output=True, **user)

    call("initdb", "-U", "admin", "-A", "trust", "-E", "UTF8", "--locale", "C", "--no-sync")
    settings = f"-k {folder} -p 5432 -c listen_addresses= -c fsync=off -c log_statement=all"
    call("pg_ctl", "start", "-l", folder / "log", "-o", settings)
    yield f"postgresql://admin@/postgres?host={folder}&port=5432"
    call("pg_ctl", "stop", "-m", "immediate")
    shutil.rmtree(folder)
