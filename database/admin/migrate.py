"""Bringing a schema up to date."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import cast

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationInfo
from sqlalchemy.exc import DBAPIError

from ..driver import Connection, open_url
from ..engines import engine
from . import plugin_migrations, roles, versions


@contextmanager
def locked_connection(url: str) -> Iterator[sa.Connection]:
    """A transaction in which nobody else is migrating."""
    try:
        with engine(lambda: open_url(url)).begin() as connection:
            connection.execute(sa.text("SELECT pg_advisory_xact_lock(hashtext('pilchard migration'))"))
            yield connection
    except DBAPIError as error:
        raise error.orig or error from None


def alembic_config(connection: sa.Connection, progress: Callable[[str], None] = lambda _: None) -> Config:
    def applied(step: MigrationInfo, **_: object) -> None:
        progress(f"schema {step.up_revision_id} of {versions.known()[-1]} is reached")

    config = Config(attributes={"connection": connection, "on_version_apply": applied})
    config.set_main_option("script_location", str(versions.MIGRATIONS).replace("%", "%%"))
    return config


def driver(connection: sa.Connection) -> Connection:
    """The psycopg connection underneath, in the same transaction."""
    return cast(Connection, connection.connection.driver_connection)


def upgrade(
    url: str,
    version: str = "head",
    *,
    only_new_plugins: bool = False,
    progress: Callable[[str], None] = lambda _: None,
) -> None:
    """Apply the missing migrations, all or none, and extend every role's access to the new tables.

    The plug-ins' migrations follow ours. With `only_new_plugins`, no table that a plug-in has already is altered.
    """
    with locked_connection(url) as connection:
        plain = driver(connection)
        stored = versions.stored(plain)
        versions.refuse_newer(stored)
        roles.act_as_owner(plain)
        if stored not in (None, versions.known()[-1]):
            # A backup holds this table, so it never reads a half-migrated schema.
            plain.execute("LOCK public.alembic_version")
        command.upgrade(alembic_config(connection, progress), version)
        if versions.stored(plain) == versions.known()[-1]:
            choose = plugin_migrations.newcomers if only_new_plugins else plugin_migrations.behind
            plugin_migrations.upgrade(plain, choose(plain))
            roles.reapply(plain, roles.grants(plain))
