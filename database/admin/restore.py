"""Restoring a backup, in one transaction."""

import graphlib
import zipfile
from pathlib import Path

import psycopg
from alembic import command
from psycopg import sql

from ...models import result_models
from ...models.base import SCHEMAS, Base
from ..catalogue import analysis_views
from ..connection import Database
from ..driver import Connection
from ..errors import PilchardError
from ..statements import scalar, trusted
from . import plugin_migrations, roles, versions
from .archive import Manifest, Relation, blocks, opened
from .backup import Report, back_up_before, relations, silent
from .migrate import alembic_config, driver, locked_connection


def restore(
    database: Database,
    path: Path,
    *,
    replace: bool = False,
    grants: bool = True,
    report: Report = print,
    progress: Report = silent,
) -> Manifest:
    """Makes the database what the backup holds, and then brings its schema up to date.

    A database with data is refused, unless `replace`; it is then backed up first, and keeps its own roles.
    """
    with opened(path) as (archive, manifest):
        database.open().close()
        with locked_connection(database.url()) as migrating:
            connection = driver(migrating)
            connection.execute("SET LOCAL statement_timeout = 0")
            wanted = roles.grants(connection)
            # An old backup must not bring back access that has since been revoked.
            if not _clear(database, connection, manifest, replace, report, progress) and grants:
                wanted += [g for g in manifest.grants if g.role not in {kept.role for kept in wanted}]
            command.upgrade(alembic_config(migrating), manifest.schema_version)
            for migration in manifest.plugin_migrations:
                plugin_migrations.run(connection, migration)
            notes = _fill(connection, archive, manifest, progress)
            ours = {str(each) for each in relations(connection)}
            command.upgrade(alembic_config(migrating, progress), "head")
            plugin_migrations.upgrade(connection, plugin_migrations.behind(connection))
            notes += _add_views(connection, [view for view in manifest.views if str(view) not in ours])
            notes += roles.reapply(connection, wanted)
    for note in notes:
        report(note)
    return manifest


def _clear(
    database: Database,
    connection: Connection,
    manifest: Manifest,
    replace: bool,
    report: Report,
    progress: Report,
) -> bool:
    """Drops what the backup will take the place of, and says whether that held any data."""
    version = versions.stored(connection)
    versions.refuse_newer(version)
    coming = {str(each) for each in (*manifest.tables, *manifest.views)}
    present = relations(connection)
    clashing = [each for each in present if str(each) in coming]
    if version is None:
        if clashing:
            raise PilchardError(f"This database has a {clashing[0]} of its own. Restore into an empty one.")
        return False
    roles.act_as_owner(connection)
    # Loads and runs wait from here on, so nothing arrives between the safety copy and the drop.
    connection.execute("LOCK audit.clock, audit.calculations, audit.runs IN EXCLUSIVE MODE")
    if occupied := _holds_data(connection, present):
        if not replace:
            raise PilchardError(
                f"{database} already holds data, and has not been touched. Restore into a new folder or an "
                "empty database, or give --replace to back this one up and then overwrite it."
            )
        back_up_before(database, "restore", report, progress)
    connection.execute("DROP TABLE public.alembic_version")
    connection.execute(trusted(f"DROP SCHEMA IF EXISTS {', '.join(SCHEMAS)} CASCADE"))
    for each in clashing:
        if each.namespace not in SCHEMAS:
            drop = "DROP VIEW IF EXISTS {} CASCADE" if each.definition else "DROP TABLE IF EXISTS {} CASCADE"
            connection.execute(sql.SQL(drop).format(each.identifier))
    return occupied


def _holds_data(connection: Connection, present: list[Relation]) -> bool:
    """Anything beyond what the migrations made. They write the built-in rows as the first revision."""
    ours = set(Base.metadata.tables)
    ours |= {
        f"derived.{model.view_name()}{end}"
        for model in result_models()
        for end in ("", "_published", "_history")
    }
    ours |= {view.name for view in analysis_views(connection)}
    if any(str(each) not in ours and not (each.namespace == "audit" and each.definition) for each in present):
        return True
    return scalar(
        connection,
        """SELECT EXISTS (TABLE audit.loads) OR EXISTS (TABLE audit.calculations)
               OR EXISTS (SELECT FROM audit.changes WHERE revision > 1)""",
    )


def _fill(
    connection: Connection, archive: zipfile.ZipFile, manifest: Manifest, progress: Report
) -> list[str]:
    """Copies the rows in as they were. The triggers, which would record them as new, are off meanwhile."""
    made = {str(each): each for each in relations(connection)}
    notes = [
        note for table in manifest.tables if (note := _make_room(connection, table, made.get(str(table))))
    ]
    _for_each(connection, "ALTER TABLE {} DISABLE TRIGGER USER", manifest.tables)
    names = sql.SQL(", ").join(table.identifier for table in manifest.tables)
    connection.execute(sql.SQL("TRUNCATE {}").format(names))
    for table in _parents_first(connection, manifest.tables):
        statement = sql.SQL("COPY {} ({}) FROM STDIN").format(table.identifier, table.column_list)
        with connection.cursor().copy(statement) as copy:
            done = 0
            for block in blocks(archive, table):
                copy.write(block)
                done += block.count(b"\n")
                progress(f"{table}, {done:,} of {table.rows:,} rows")
        for column, last in table.counters.items() if str(table) in made else ():
            restart = sql.SQL("ALTER TABLE {} ALTER {} RESTART WITH {}")
            connection.execute(restart.format(table.identifier, sql.Identifier(column), last + 1))
    _for_each(connection, "ALTER TABLE {} ENABLE TRIGGER USER", manifest.tables)
    _for_each(connection, "ANALYZE {}", [table for table in manifest.tables if table.rows])
    return notes


def _for_each(connection: Connection, statement: str, tables: list[Relation]) -> None:
    connection.execute(sql.SQL("; ").join(sql.SQL(trusted(statement)).format(t.identifier) for t in tables))


def _make_schema(connection: Connection, relation: Relation) -> None:
    if not scalar(connection, "SELECT count(*) FROM pg_namespace WHERE nspname = %s", [relation.namespace]):
        connection.execute(sql.SQL("CREATE SCHEMA {}").format(sql.Identifier(relation.namespace)))


def _make_room(connection: Connection, table: Relation, made: Relation | None) -> str | None:
    """Adds a table or columns that a user made and the migrations do not."""
    missing = [column for column in table.columns if column[0] not in dict(made.columns if made else ())]
    if made is None:
        _make_schema(connection, table)
        connection.execute(sql.SQL("CREATE TABLE {} ()").format(table.identifier))
    for name, type_ in missing:
        is_known = scalar(connection, "SELECT to_regtype(%s)", [type_])
        add = sql.SQL("ALTER TABLE {} ADD {} {}")
        connection.execute(
            add.format(
                table.identifier, sql.Identifier(name), sql.SQL(trusted(type_ if is_known else "text"))
            )
        )
    return f"Your own columns of {table} are restored, without keys, defaults or grants." if missing else None


def _parents_first(connection: Connection, tables: list[Relation]) -> list[Relation]:
    by_name = {str(table): table for table in tables}
    order: graphlib.TopologicalSorter[str] = graphlib.TopologicalSorter(dict.fromkeys(by_name, ()))
    references = """SELECT conrelid::regclass::text, confrelid::regclass::text FROM pg_constraint
                    WHERE contype = 'f' AND conrelid <> confrelid"""
    for child, parent in connection.execute(references):
        if child in by_name and parent in by_name:
            order.add(child, parent)
    return [by_name[name] for name in order.static_order()]


def _add_views(connection: Connection, views: list[Relation]) -> list[str]:
    """Users' own views. One that this server cannot make does not stop the restore."""
    notes = []
    for view in views:
        create = sql.SQL("CREATE VIEW {} AS {}").format(
            view.identifier, sql.SQL(trusted(view.definition or ""))
        )
        try:
            with connection.transaction():
                _make_schema(connection, view)
                connection.execute(create, prepare=True)
        except (psycopg.ProgrammingError, psycopg.NotSupportedError, psycopg.DataError) as error:
            notes.append(f"Warning: your view {view} could not be made again: {error.diag.message_primary}")
    return notes
