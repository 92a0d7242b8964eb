"""Runs the migrations, on the connection that Pilchard gives or on `-x database=DB` or the default database."""

from alembic import context
from sqlalchemy import Connection

from pilchard.database.admin.autogenerate import comparison, complete  # pyright: ignore[reportMissingImports]
from pilchard.database.admin.migrate import locked_connection  # pyright: ignore[reportMissingImports]
from pilchard.database.connection import Database  # pyright: ignore[reportMissingImports]
from pilchard.models.base import Base  # pyright: ignore[reportMissingImports]


def migrate(connection: Connection) -> None:
    context.configure(
        connection,
        target_metadata=Base.metadata,
        process_revision_directives=complete,
        on_version_apply=context.config.attributes.get("on_version_apply"),
        **comparison(),
    )
    context.run_migrations()


if given := context.config.attributes.get("connection"):
    migrate(given)
else:
    database = Database(context.get_x_argument(as_dictionary=True).get("database"))
    with locked_connection(database.url()) as opened:
        migrate(opened)
