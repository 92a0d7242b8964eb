"""Running a user's query, which may read but never write."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import psycopg
from psycopg import errors, pq
from psycopg.types.string import TextLoader

from .admin.min_vessels import withholding_notice
from .catalogue import SEARCH_PATH
from .driver import Connection
from .errors import PilchardError
from .failures import explain
from .statements import scalar, snapshot, trusted
from .suggestions import suggestion

_ONLY_READS = "`pilchard sql` is read-only: give one query, such as a SELECT."


@dataclass(frozen=True)
class Answer:
    columns: list[str]
    rows: Iterator[tuple[Any, ...]]
    notice: str | None = None
    """A warning that min_vessels withholds rows of a view that the query names."""


@contextmanager
def read_only(connection: Connection, query: str, most: int | None = None) -> Iterator[Answer]:
    """The answer to one statement, run in a read-only transaction that is then rolled back.

    The connection is of no further use. `most` says that no more rows than that will be read.
    """
    # Python's timedelta has no months or years, and would give age() in days of its own reckoning.
    connection.adapters.register_loader("interval", TextLoader)
    with snapshot(connection):
        connection.execute("SELECT set_config('search_path', %s, true)", [", ".join(SEARCH_PATH)])
        try:
            with connection.transaction():
                _prepare(connection, query)
        except psycopg.ProgrammingError as error:
            if hint := suggestion(connection, query, error):
                message = explain(error).partition("\nHINT:")[0]
                raise PilchardError(f"{message}\n{hint}") from error
            raise
        notice = withholding_notice(connection, query)
        try:
            cursor = _execute(connection, most)
        except errors.ReadOnlySqlTransaction as error:
            raise PilchardError(f"{_ONLY_READS} ({error.diag.message_primary})") from None
        yield Answer([column.name for column in cursor.description or ()], iter(cursor), notice)


def _prepare(connection: Connection, query: str) -> None:
    """Parses the query without running it. The server refuses to prepare more than one statement."""
    if "\0" in query:
        raise PilchardError("The query holds a NUL character. Save it as UTF-8 text.")
    result = connection.pgconn.prepare(b"pilchard_query", query.encode())
    if result.status == pq.ExecStatus.COMMAND_OK:
        result = connection.pgconn.describe_prepared(b"pilchard_query")
    if result.status != pq.ExecStatus.COMMAND_OK:
        error = errors.error_from_result(result)
        if error.diag.source_function == "exec_parse_message" and isinstance(error, errors.SyntaxError):
            raise PilchardError("`pilchard sql` runs one query at a time, and this has several statements.")
        raise error
    # COPY, DO, SET and the like describe no columns.
    if not result.nfields:
        raise PilchardError(_ONLY_READS)


def _execute(connection: Connection, most: int | None) -> psycopg.Cursor[Any]:
    """The owner and superuser, who could do harm from a read-only transaction, give up their rights first."""
    if scalar(connection, "SELECT has_function_privilege(session_user, 'audit.run_confined()', 'EXECUTE')"):
        connection.execute("SELECT audit.run_confined()")
        return connection.execute(trusted(f"FETCH {int(most) if most else 'ALL'} FROM pilchard_answer"))
    return connection.execute("EXECUTE pilchard_query")
