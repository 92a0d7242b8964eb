"""Which schema version a database has, found without importing Alembic."""

from pathlib import Path
from typing import Any

import psycopg

from ..errors import PilchardError

MIGRATIONS = Path(__file__).resolve().parents[2] / "alembic"


def known() -> list[str]:
    """The versions that this Pilchard knows, oldest first. A migration's file name begins with its version."""
    return sorted(path.name.partition("_")[0] for path in (MIGRATIONS / "versions").glob("[0-9]*.py"))


def stored(connection: psycopg.Connection[Any]) -> str | None:
    """The database's version, or None if it has no schema yet."""
    if connection.execute("SELECT to_regclass('public.alembic_version')").fetchone() == (None,):
        return None
    try:
        row = connection.execute("SELECT version_num FROM public.alembic_version").fetchone()
    except psycopg.errors.InsufficientPrivilege:
        raise PilchardError(
            f"The role {connection.info.user} has no access to this database. "
            "Its owner can give it with `pilchard db grant`."
        ) from None
    return row[0] if row else None


def refuse_newer(version: str | None) -> None:
    if version is not None and version not in known():
        raise PilchardError(
            f"This database has schema {version}, which is newer than this Pilchard knows ({known()[-1]}). "
            "It has not been touched. Install a newer Pilchard."
        )


def require_current(connection: psycopg.Connection[Any]) -> None:
    version = stored(connection)
    refuse_newer(version)
    if version is None:
        raise PilchardError(
            "This database has no Pilchard tables yet. Run `pilchard db upgrade` to make them."
        )
    if version != known()[-1]:
        raise PilchardError(
            f"This database has schema {version}, and this Pilchard needs {known()[-1]}. "
            "Run `pilchard db upgrade`."
        )
