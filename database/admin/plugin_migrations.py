"""Each plug-in's own history of migrations, which are files of SQL."""

from dataclasses import dataclass

import psycopg

from ... import plugins
from ..driver import Connection
from ..statements import rows, scalar, trusted

_BEHIND = "This database lacks its latest tables: the owner can add them with `pilchard db upgrade`."
_AHEAD = "This database has tables of a later version of it: install that version."


@dataclass(frozen=True)
class Migration:
    plugin: str
    version: str
    script: str


def applied(connection: Connection) -> list[Migration]:
    """Return the plug-ins' migrations that this database has had, in the order in which it had them."""
    if scalar(connection, "SELECT to_regclass('audit.plugin_migrations')") is None:
        return []
    query = "SELECT plugin, version, script FROM audit.plugin_migrations ORDER BY applied_at, plugin, version"
    return [Migration(**row) for row in rows(connection, query)]


def _versions(connection: Connection, plugin: plugins.Installed) -> set[str]:
    return {done.version for done in applied(connection) if done.plugin == plugin.name}


def newcomers(connection: Connection) -> list[plugins.Installed]:
    """Return the plug-ins that have tables, none of which this database has yet."""
    return [plugin for plugin in behind(connection) if not _versions(connection, plugin)]


def behind(connection: Connection) -> list[plugins.Installed]:
    """Return the plug-ins that have migrations which this database has not had."""
    for name, fault in list(plugins.faults.items()):
        # These faults were those of another database, or of this one before an upgrade.
        if fault in (_BEHIND, _AHEAD):
            del plugins.faults[name]
    return [
        plugin for plugin in plugins.in_use() if plugin.migrations().keys() - _versions(connection, plugin)
    ]


def set_aside_mismatched(connection: Connection) -> None:
    """Set aside each plug-in whose tables in this database are not the ones that it expects."""
    for plugin in behind(connection):
        plugins.set_aside(plugin.name, _BEHIND)
    for plugin in plugins.in_use():
        if _versions(connection, plugin) - plugin.migrations().keys():
            plugins.set_aside(plugin.name, _AHEAD)


def run(connection: Connection, migration: Migration) -> None:
    connection.execute(trusted(migration.script))
    connection.execute(
        "INSERT INTO audit.plugin_migrations (plugin, version, script) VALUES (%s, %s, %s)",
        [migration.plugin, migration.version, migration.script],
    )


def upgrade(connection: Connection, wanted: list[plugins.Installed]) -> None:
    """Apply each plug-in's missing migrations, all or none. A plug-in whose migration fails is set aside."""
    for plugin in wanted:
        done = _versions(connection, plugin)
        try:
            with connection.transaction():
                for version, path in plugin.migrations().items():
                    if version not in done:
                        run(connection, Migration(plugin.name, version, path.read_text(encoding="utf-8-sig")))
        except (psycopg.DatabaseError, UnicodeError) as error:
            plugins.set_aside(plugin.name, f"One of its migrations failed: {' '.join(str(error).split())}")
