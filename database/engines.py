"""SQLAlchemy on top of our own connections."""

from collections.abc import Callable

import sqlalchemy as sa

from .driver import Connection


def engine(open_connection: Callable[[], Connection]) -> sa.Engine:
    """Return an engine that opens a new connection for each transaction, and closes it afterwards."""

    def connect() -> Connection:
        connection = open_connection()
        connection.autocommit = False
        return connection

    return sa.create_engine("postgresql+psycopg://", creator=connect, poolclass=sa.NullPool)
