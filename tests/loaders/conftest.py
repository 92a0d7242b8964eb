"""A database with a few surveys, samples and tows in it, and ways to load text into it."""

from pathlib import Path
from types import SimpleNamespace

import pytest

from pilchard.database.connection import Database
from pilchard.loaders import Refused, load
from pilchard.loaders.kinds import kinds
from tests.loaders.sheets import PARENTS, write


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def stocked_url(new_database, template_url, tmp_path_factory):
    url, folder = new_database(template_url), tmp_path_factory.mktemp("parents")
    for kind, text in PARENTS.items():
        write(folder / f"{kind}.csv", text)
    with Database(url).connect() as connection:
        load(connection, folder)
    return url


@pytest.fixture
def url(new_database, stocked_url):
    return new_database(stocked_url)


@pytest.fixture(scope="session")
def scratch(new_database, stocked_url):
    """One connection for all the tests whose loads are rolled back."""
    with Database(new_database(stocked_url)).connect() as connection:
        yield connection


@pytest.fixture
def read(scratch):
    """Loads a file's content, and gives the columns asked for, the notes and the warnings. Nothing is kept."""

    def run(kind, content, columns="line", *, profile=None, **options):
        path = content if isinstance(content, Path) else write("data.csv", content)
        with scratch.transaction(force_rollback=True):
            report = load(
                scratch,
                path,
                None if profile else kind,
                profile=profile and write("p.toml", profile),
                **options,
            )
            (file,) = report.files
            query = f"SELECT {columns} FROM {kinds()[kind].table} WHERE load_id = %s ORDER BY line, 1"
            rows = scratch.execute(query, [file.load_id]).fetchall()
        return SimpleNamespace(
            rows=rows,
            values=[row[0] for row in rows],
            notes="\n".join(file.notes),
            warnings="\n".join(map(str, file.warnings)),
        )

    return run


@pytest.fixture
def refusal(read):
    """The message with which a file is refused."""

    def run(*arguments, **options):
        with pytest.raises(Refused) as caught:
            read(*arguments, **options)
        return str(caught.value)

    return run
