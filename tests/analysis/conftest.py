"""A copy of the demo with the things that mislead a plain query: trials, exclusions and an invalid haul."""

from urllib.parse import urlsplit

import pytest

import pilchard
from pilchard.database.driver import open_url
from tests.analysis.traps import set_traps


@pytest.fixture(scope="session")
def tried(demo):
    """The open database. Tests only read it."""
    with open_url(urlsplit(demo.url)._replace(path="/template1").geturl()) as server:
        server.execute("DROP DATABASE IF EXISTS tried")
        server.execute("CREATE DATABASE tried TEMPLATE postgres")
    with pilchard.connect(urlsplit(demo.url)._replace(path="/tried").geturl(), warn=False) as db:
        set_traps(db)
        yield db
