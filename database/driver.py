"""Opening a connection to a URL, whatever the schema behind it."""

import contextlib
import getpass
from typing import Any

import psycopg
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from .errors import PilchardError
from .passwords import without_passwords
from .poolers import shares_sessions

Connection = psycopg.Connection[Any]


def _login_name() -> str:
    with contextlib.suppress(KeyError, OSError):
        return getpass.getuser()
    return ""


def _connect(url: str) -> Connection:
    try:
        defaults = {"connect_timeout": 15, "application_name": "pilchard"}
        settings = defaults | conninfo_to_dict(url) | {"client_encoding": "UTF8"}
        return psycopg.connect(make_conninfo("", **settings), autocommit=True)
    except (psycopg.Error, UnicodeError) as error:
        reason = without_passwords(str(error).strip(), url)
        raise PilchardError(f"Cannot connect to {without_passwords(url, url)}: {reason}") from None


def wrong_encoding(connection: Connection) -> str | None:
    """Return what is wrong with the database's encoding, and how to mend it; None if it is UTF-8."""
    if (encoding := connection.info.parameter_status("server_encoding")) == "UTF8":
        return None
    return (
        f"This database's encoding is {encoding}, and Pilchard needs UTF-8 to store and compare every name. "
        "Make one with: CREATE DATABASE name ENCODING 'UTF8' LOCALE 'C' TEMPLATE template0. "
        "`pilchard db backup` and `pilchard db restore` move any data into it."
    )


def _refuse_unsuitable(connection: Connection, url: str) -> None:
    if connection.info.server_version < 150000:
        raise PilchardError("Pilchard needs PostgreSQL 15 or later, and this server is older.")
    if shares_sessions(connection, lambda: _connect(url)):
        raise PilchardError(
            "This connection goes through a pooler, such as PgBouncer, in transaction or statement mode. Pilchard "
            "keeps its locks and settings for a whole session. Connect to the server's own port, or ask for "
            "pool_mode = session for this database."
        )
    # A database that has the tables already must still open, if only to be backed up.
    is_new = "SELECT WHERE to_regclass('public.alembic_version') IS NULL"
    if (fault := wrong_encoding(connection)) and connection.execute(is_new).rowcount:
        raise PilchardError(fault)


def open_url(url: str) -> Connection:
    """Return an autocommit connection whose settings do not depend on the client or the server."""
    connection = _connect(url)
    try:
        _refuse_unsuitable(connection, url)
        connection.execute(
            """SELECT set_config('TimeZone', 'UTC', false), set_config('DateStyle', 'ISO, YMD', false),
                      set_config('extra_float_digits', '1', false), set_config('jit', 'off', false),
                      set_config('pilchard.user', %s, false)""",
            [_login_name()],
        )
    except BaseException:
        connection.close()
        raise
    return connection


def open_twin(connection: Connection) -> Connection:
    """Open another connection to the same server and database, in the same role."""
    info = connection.info
    twin = open_url(make_conninfo(info.dsn, host=info.host, port=info.port, password=info.password or None))
    (role,) = connection.execute("SELECT current_setting('role')").fetchall()
    twin.execute("SELECT set_config('role', %s, false)", role)
    return twin
