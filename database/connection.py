"""Finding a database, and connecting to it once its schema is known to be the right one."""

import os
import re
import time
from pathlib import Path

import platformdirs

from .admin import plugin_migrations, versions
from .driver import Connection, open_url
from .errors import PilchardError
from .passwords import without_passwords
from .server.embedded import EmbeddedServer

_RECOVERY_TIMEOUT_S = 600
_RECOVERING = re.compile(r"database system is (in recovery|starting up|shutting down|not yet accepting)")
# Ways of naming a server that other programs take, and that would otherwise become a new, empty folder.
_SERVER_ADDRESS = re.compile(
    r"""\s*(
        (service|user|port|hostaddr|sslmode|passfile|server|database|dsn|driver|host)\s*=   # service=name
      | ([\w.-]{2,}|\[[\w:]+\]):\d{4,5}([/?:]|$)                                           # host:5432/db
      | (localhost|\d{1,3}(\.\d{1,3}){3})([/:]|$)                                           # 10.0.0.5/db
      | [\w.-]+@[\w.-]+[/:]                                                                 # user@host/db
      | (jdbc|odbc|psql|pg):
    )""",
    re.IGNORECASE | re.VERBOSE,
)


def data_folder() -> Path:
    """The user's own folder for Pilchard's data."""
    return platformdirs.user_data_path("pilchard", appauthor=False)


class Database:
    """A folder with an embedded server, or a `postgresql://` URL.

    The default is `PILCHARD_DATABASE`, and then the user's data folder.
    """

    def __init__(self, location: str | os.PathLike[str] | None = None) -> None:
        self._location = os.fspath(location or os.environ.get("PILCHARD_DATABASE") or data_folder() / "main")
        self.server: EmbeddedServer | None = None
        if match := re.match(r"postgres(ql)?(\+\w+)?://", self._location, re.IGNORECASE):
            self._location = "postgresql://" + self._location[match.end() :]
            # Otherwise a piece of the password would be looked up as the name of a host.
            if re.match(r"postgresql://([^/?]*@[^/?]*@|[^/@]*:[^/@]*/[^?]*@)", self._location):
                raise PilchardError(
                    "The URL is ambiguous. In a name or a password, write @ as %40 and / as %2F."
                )
        elif re.search(r"://|^postgres(ql)?:|^[^/\\]+:[^/\\]*@|\b(host|dbname|password)=", self._location):
            raise PilchardError("--database takes a folder, or a URL that begins with postgresql://.")
        elif _SERVER_ADDRESS.match(self._location) and not Path(self._location).is_dir():
            example = (
                "postgresql:///?service=NAME"
                if "service" in self._location
                else "postgresql://USER@HOST:5432/DB"
            )
            raise PilchardError(
                f"--database looks like the address of a server. Write it as a URL, such as {example}. "
                "If it is a new folder, begin its name with ./"
            )
        else:
            self.server = EmbeddedServer(Path(self._location))

    def __str__(self) -> str:
        return str(self.server.folder) if self.server else without_passwords(self._location, self._location)

    def url(self) -> str:
        """A URL that psql accepts. It starts an embedded server, but does not look at the schema."""
        return self.server.url() if self.server else self._location

    def open(self) -> Connection:
        """A connection, whatever the schema. It waits for an embedded server that is recovering from a crash."""
        deadline, other_failures = time.monotonic() + _RECOVERY_TIMEOUT_S, 0
        while True:
            url = self.url()
            try:
                return open_url(url)
            except PilchardError as error:
                other_failures += not _RECOVERING.search(str(error))
                if not self.server or other_failures > 5 or time.monotonic() > deadline:
                    raise
            time.sleep(0.1)

    def connect(self, *, create: bool = False) -> Connection:
        """An autocommit connection to a database with the current schema.

        An embedded database gets its schema, and a new plug-in's tables, on first use. An empty database
        on a server gets its schema only with `create`.
        """
        connection = self.open()
        try:
            if versions.stored(connection) is None and (create or self.server):
                self._add_tables()
            versions.require_current(connection)
            if self.server and plugin_migrations.newcomers(connection):
                self._add_tables()
            plugin_migrations.set_aside_mismatched(connection)
        except BaseException:
            connection.close()
            raise
        return connection

    def _add_tables(self) -> None:
        from .admin.migrate import upgrade

        upgrade(self.url(), only_new_plugins=True)
