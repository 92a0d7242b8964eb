"""Noticing a connection pooler that hands one server session to several clients in turn."""

import contextlib
import select
from collections.abc import Callable
from typing import Any

import psycopg

from .errors import PilchardError

_ROUNDS = 3
_PATIENCE_S = 2.0


def _process(connection: psycopg.Connection[Any]) -> int:
    return connection.execute("SELECT pg_backend_pid()", prepare=False).fetchall()[0][0]


def _process_if_free(connection: psycopg.Connection[Any]) -> int | None:
    """Return the server process that answers, or None if the pooler keeps this client waiting for one."""
    raw = connection.pgconn
    raw.send_query(b"SELECT pg_backend_pid()")
    while raw.is_busy():
        if not select.select([raw.socket], [], [], _PATIENCE_S)[0]:
            return None
        raw.consume_input()
    first, *_ = iter(raw.get_result, None)
    return int(first.get_value(0, 0) or 0) if first.ntuples else None


def shares_sessions(
    connection: psycopg.Connection[Any], connect_again: Callable[[], psycopg.Connection[Any]]
) -> bool:
    """Return whether the connection's statements can run in a server process that another client also uses.

    A pooler gives itself away by announcing a process that is not the one which answers. In session mode
    that does no harm, so a second client then checks whether it is given ours, or we are given another.
    """
    if (ours := _process(connection)) == connection.info.backend_pid:
        return False
    with (
        contextlib.suppress(PilchardError, psycopg.OperationalError),
        contextlib.closing(connect_again()) as other,
    ):
        for _ in range(_ROUNDS):
            theirs = _process_if_free(other)
            if theirs == ours or _process(connection) != ours:
                return True
            if theirs is None:
                break
    return _process(connection) != ours
