"""Small helpers for running SQL."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, LiteralString, cast

from psycopg.rows import dict_row

from .driver import Connection

Values = Sequence[Any] | Mapping[str, Any] | None


def trusted(statement: str) -> LiteralString:
    """Marks SQL built from our own table and column names. Users' text is always bound, never built in."""
    return cast(LiteralString, statement)


def rows(connection: Connection, query: str, values: Values = None) -> list[dict[str, Any]]:
    return connection.cursor(row_factory=dict_row).execute(trusted(query), values).fetchall()


def scalars(connection: Connection, query: str, values: Values = None) -> list[Any]:
    """The first value of each row."""
    return [row[0] for row in connection.execute(trusted(query), values)]


def scalar(connection: Connection, query: str, values: Values = None) -> Any:
    """The first value of the first row, or None if there is no row."""
    return next(iter(scalars(connection, query, values)), None)


def may_read(connection: Connection, table: str) -> bool:
    return scalar(connection, "SELECT has_table_privilege(%s, 'SELECT')", [table])


@contextmanager
def snapshot(connection: Connection) -> Iterator[None]:
    """A read-only transaction that sees the database as it was at one moment."""
    with connection.transaction(force_rollback=True):
        connection.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        yield
