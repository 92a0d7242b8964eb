"""Real PostgreSQL for every test: one server, and a fresh copy of a migrated database for each test.

The server is an embedded one, or the one at PILCHARD_TEST_SERVER (a superuser's URL).
"""

import os
import shutil
import uuid
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest
from click.testing import CliRunner

from pilchard.cli.main import pilchard as command
from pilchard.database.admin.migrate import upgrade
from pilchard.database.connection import Database
from pilchard.database.driver import open_url
from pilchard.database.server.embedded import EmbeddedServer

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """In parallel, a file's tests stay together, and so do all that need the demo: its fixture is built once."""
    for item in items:
        item.add_marker(pytest.mark.xdist_group("demo" if "demo" in item.fixturenames else item.path.stem))


@pytest.fixture(autouse=True)
def never_the_users_database(tmp_path, monkeypatch):
    monkeypatch.setenv("PILCHARD_DATABASE", str(tmp_path / "default"))
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "home"))
    yield
    EmbeddedServer(tmp_path / "default").stop()


@pytest.fixture(scope="session")
def server_url(tmp_path_factory):
    if given := os.environ.get("PILCHARD_TEST_SERVER"):
        yield given
        return
    server = EmbeddedServer(tmp_path_factory.mktemp("server"))
    with open_url(server.url()) as connection:
        # This server is thrown away. Tests of durability make their own.
        connection.execute("ALTER SYSTEM SET fsync = off")
        connection.execute("SELECT pg_reload_conf()")
    yield server.url()
    server.stop()


@pytest.fixture(scope="session")
def new_database(server_url):
    """Makes a database, empty or as a copy of the one at another URL, and gives its URL."""
    made = []

    def make(copy_of=None):
        name = f"pilchard_test_{uuid.uuid4().hex[:12]}"
        template = urlsplit(copy_of).path[1:] if copy_of else "template0"
        with open_url(server_url) as connection:
            connection.execute(
                f"CREATE DATABASE {name} TEMPLATE {template} ENCODING 'UTF8' STRATEGY file_copy"
            )
        made.append(name)
        return urlsplit(server_url)._replace(path=f"/{name}").geturl()

    yield make
    if os.environ.get("PILCHARD_TEST_SERVER"):
        with open_url(server_url) as connection:
            for name in made:
                connection.execute(f"DROP DATABASE IF EXISTS {name} WITH (FORCE)")


@pytest.fixture(scope="session")
def template_url(new_database):
    url = new_database()
    upgrade(url)
    return url


@pytest.fixture
def url(new_database, template_url, server_url):
    """The URL of a migrated database of this test's own."""
    made = new_database(template_url)
    yield made
    with open_url(server_url) as connection:
        connection.execute(f"DROP DATABASE IF EXISTS {urlsplit(made).path[1:]} WITH (FORCE)")


@pytest.fixture
def db(url):
    """An autocommit psycopg connection to it."""
    with Database(url).connect() as connection:
        yield connection


@pytest.fixture
def pilchard(url):
    """Runs the command on it, in this process, and checks the exit code."""

    def run(*arguments, exit_code=0):
        result = CliRunner().invoke(
            command, ["--database", url, *map(str, arguments)], catch_exceptions=False
        )
        assert result.exit_code == exit_code, result.output
        assert "fault of its own" not in result.stderr
        return result

    return run


@pytest.fixture(scope="session")
def shared():
    """The folder of acceptance cases and real files, which belong to others and live outside the project."""
    folder = Path(__file__).parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("../shared is absent")
    return folder


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The finished demo, for tests that only read: its `folder`, its `url` and what it `printed`."""
    folder = tmp_path_factory.mktemp("my demo")
    own = tmp_path_factory.mktemp("own") / "database"
    arguments = ["--database", str(own), "demo", "--folder", str(folder)]
    result = CliRunner().invoke(
        command, arguments, catch_exceptions=False, env={"PILCHARD_DATABASE": str(own)}
    )
    assert result.exit_code == 0, result.output
    assert not own.exists()
    server = EmbeddedServer(folder / "database")
    yield SimpleNamespace(folder=folder, url=server.url(), printed=result.stdout)
    server.stop()


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        places = ("chromium", "chromium-browser", "google-chrome", playwright.chromium.executable_path)
        if not (found := next(filter(None, map(shutil.which, places)), None)):
            pytest.skip("no Chromium is installed: `playwright install chromium` fetches one")
        opened = playwright.chromium.launch(executable_path=found)
        yield opened
        opened.close()
