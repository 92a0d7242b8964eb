"""Writers of inputs take turns. One that has to wait is told for whom."""

import datetime as dt
from collections.abc import Callable

import psycopg

from .driver import Connection
from .statements import scalar

_PATIENCE = "500ms"
# Everyone may see a session's role and its application's name, but only some may see when it began to write.
_HOLDER = """SELECT usename, application_name, pid, xact_start FROM pg_locks l JOIN pg_stat_activity USING (pid)
             WHERE l.database = (SELECT oid FROM pg_database WHERE datname = current_database())
               AND relation = 'audit.clock'::regclass AND mode = 'RowExclusiveLock'
               AND pid = ANY (ARRAY(SELECT pid FROM pg_locks GROUP BY pid HAVING bool_and(granted)))
               AND pid <> pg_backend_pid() ORDER BY xact_start LIMIT 1"""


def take_turn(connection: Connection, work: str, waiting: Callable[[str], None] = lambda _: None) -> int:
    """Wait for any other writer, and return the revision that this transaction makes."""
    usual = scalar(connection, "SHOW lock_timeout")
    try:
        with connection.transaction():
            connection.execute("SELECT set_config('lock_timeout', %s, true)", [_PATIENCE])
            revision = scalar(connection, "SELECT audit.current_revision()")
            connection.execute("SELECT set_config('lock_timeout', %s, true)", [usual])
    except psycopg.errors.LockNotAvailable:
        waiting(f"Waiting for {_holder(connection)}.")
        revision = scalar(connection, "SELECT audit.current_revision()")
    since = dt.datetime.now(dt.UTC).strftime("%Y-%m-%d %H:%M:%S UTC")
    connection.execute(
        """SELECT set_config('application_name', concat('pilchard ', %s::text, ' by ',
                             left(current_setting('pilchard.user', true), 18), ' since ', %s::text), true)""",
        [work, since],
    )
    return revision


def _holder(connection: Connection) -> str:
    connection.execute("SELECT pg_stat_clear_snapshot()")
    for role, application, process, start in connection.execute(_HOLDER):
        program, _, since = (application or "an unnamed program").partition(" since ")
        since = since or (start and start.strftime("%Y-%m-%d %H:%M:%S UTC"))
        held = f"has held the write lock since {since}" if since else "holds the write lock"
        return f"another writer: {program} (role {role}, server process {process}) {held}"
    return "another writer"
