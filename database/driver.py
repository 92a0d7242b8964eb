"""Opening a connection to a URL, whatever the schema behind it."""

import contextlib
import getpass
from typing import Any

import psycopg
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from .errors import PilchardError
from .passwords import without_passwords

Connection = psycopg.Connection[Any]


def _login_name() -> str:
    with contextlib.suppress(KeyError, OSError):
        return getpass.getuser()
    return ""


def open_url(url: str) -> Connection:
    """An autocommit connection whose settings do not depend on the client or the server."""
    try:
        defaults = {"connect_timeout": 15, "application_name": "pilchard"}
        settings = defaults | conninfo_to_dict(url) | {"client_encoding": "UTF8"}
        connection = psycopg.connect(make_conninfo("", **settings), autocommit=True)
    except (psycopg.Error, UnicodeError) as error:
        reason = without_passwords(str(error).strip(), url)
        raise PilchardError(f"Cannot connect to {without_passwords(url, url)}: {reason}") from None
    if connection.info.server_version < 150000:
        connection.close()
        raise PilchardError("Pilchard needs PostgreSQL 15 or later, and this server is older.")
    connection.execute(
        """SELECT set_config('TimeZone', 'UTC', false), set_config('DateStyle', 'ISO, YMD', false),
                  set_config('extra_float_digits', '1', false), set_config('jit', 'off', false),
                  set_config('pilchard.user', %s, false)""",
        [_login_name()],
    )
    return connection


def open_twin(connection: Connection) -> Connection:
    """Open another connection to the same server and database, in the same role."""
    info = connection.info
    twin = open_url(make_conninfo(info.dsn, host=info.host, port=info.port, password=info.password or None))
    (role,) = connection.execute("SELECT current_setting('role')").fetchall()
    twin.execute("SELECT set_config('role', %s, false)", role)
    return twin
