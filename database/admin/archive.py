"""The backup file: a zip of each table in COPY's text form, and a manifest with their checksums.

It holds no DDL of Pilchard's own, which the migrations rebuild. So it passes between major versions of
PostgreSQL in either direction, and needs no pg_dump. It does hold the plug-ins' migrations.
"""

import hashlib
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

from psycopg import sql
from pydantic import BaseModel

from ..errors import PilchardError
from . import versions
from .plugin_migrations import Migration
from .roles import Grant

MANIFEST = "manifest.json"


class Relation(BaseModel):
    """A table, or with a definition, a view."""

    namespace: str
    name: str
    columns: list[tuple[str, str]] = []
    """Each column's name and type."""
    counters: dict[str, int] = {}
    """The last number that each identity column gave out."""
    definition: str | None = None
    member: str = ""
    rows: int = 0
    sha256: str = ""

    def __str__(self) -> str:
        return f"{self.namespace}.{self.name}"

    @property
    def identifier(self) -> sql.Identifier:
        return sql.Identifier(self.namespace, self.name)

    @property
    def column_list(self) -> sql.Composed:
        return sql.SQL(", ").join(sql.Identifier(name) for name, _ in self.columns)


class Manifest(BaseModel):
    format: Literal["pilchard backup 1"] = "pilchard backup 1"
    schema_version: str
    made_at: str
    tables: list[Relation]
    views: list[Relation]
    grants: list[Grant]
    plugin_migrations: list[Migration] = []


@contextmanager
def opened(path: Path) -> Iterator[tuple[zipfile.ZipFile, Manifest]]:
    """A backup, once every checksum has been found right."""
    with path.open("rb") as stream:
        try:
            archive = zipfile.ZipFile(stream)
            manifest = Manifest.model_validate_json(archive.read(MANIFEST))
            for table in manifest.tables:
                digest = hashlib.sha256()
                for block in blocks(archive, table):
                    digest.update(block)
                if digest.hexdigest() != table.sha256:
                    raise ValueError(table)
        except (
            zipfile.BadZipFile,
            zlib.error,
            EOFError,
            KeyError,
            ValueError,
            RuntimeError,
            OSError,
        ) as error:
            raise PilchardError(
                f"{path} is damaged, or is not a backup that this Pilchard can read. Nothing was changed."
            ) from error
        if manifest.schema_version not in versions.known():
            raise PilchardError(
                f"{path} has schema {manifest.schema_version}, which is newer than this Pilchard knows. "
                "Nothing was changed. Install a newer Pilchard."
            )
        yield archive, manifest


def blocks(archive: zipfile.ZipFile, table: Relation) -> Iterator[bytes]:
    with archive.open(table.member) as stream:
        yield from iter(lambda: stream.read(1 << 20), b"")
