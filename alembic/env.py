"""Runs the migrations, on the connection that Pilchard gives or on `-x database=DB` or the default database."""

from typing import Any

from alembic import context
from sqlalchemy import Connection

from pilchard.database.admin.autogenerate import complete  # pyright: ignore[reportMissingImports]
from pilchard.database.admin.migrate import locked_connection  # pyright: ignore[reportMissingImports]
from pilchard.database.connection import Database  # pyright: ignore[reportMissingImports]
from pilchard.models.base import SCHEMAS, Base  # pyright: ignore[reportMissingImports]


def ours(name: str | None, type_: str, parents: Any) -> bool:
    return type_ != "schema" or name in SCHEMAS


def migrate(connection: Connection) -> None:
    context.configure(
        connection,
        target_metadata=Base.metadata,
        include_schemas=True,
        include_name=ours,
        version_table_schema="public",
        process_revision_directives=complete,
    )
    context.run_migrations()


if given := context.config.attributes.get("connection"):
    migrate(given)
else:
    database = Database(context.get_x_argument(as_dictionary=True).get("database"))
    with locked_connection(database.url()) as opened:
        migrate(opened)
