"""Backing up a database of any schema version, from one snapshot, while others work."""

import datetime
import hashlib
import secrets
import zipfile
from collections.abc import Callable
from pathlib import Path

from psycopg import sql

from ..connection import Database, data_folder
from ..driver import Connection
from ..errors import PilchardError
from ..outputs import new_file
from ..statements import rows, scalar, scalars, snapshot
from . import plugin_migrations, roles, versions
from .archive import MANIFEST, Manifest, Relation

Report = Callable[[str], None]


def silent(_: str) -> None:
    """Show no progress."""


_RELATIONS = """
    SELECT nspname AS namespace, relname AS name,
           CASE relkind WHEN 'v' THEN pg_get_viewdef(c.oid) END AS definition,
           ARRAY(SELECT ARRAY[attname::text, format_type(atttypid, atttypmod)] FROM pg_attribute
                 WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped ORDER BY attnum) AS columns
    FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
    WHERE relkind IN ('r', 'v') AND nspname !~ '^pg_|^information_schema$'
      AND (nspname, relname) <> ('public', 'alembic_version')
      AND NOT EXISTS (SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e')
    ORDER BY c.oid"""
_LEFT_OUT = """
    SELECT pg_describe_object(classid, oid, 0) FROM (
        SELECT tableoid, oid, relnamespace FROM pg_class WHERE relkind IN ('m', 'f', 'p')
        UNION ALL SELECT tableoid, oid, pronamespace FROM pg_proc WHERE pronamespace <> 'audit'::regnamespace
    ) o (classid, oid, namespace)
    WHERE namespace::regnamespace::text !~ '^pg_|^information_schema$'
      AND NOT EXISTS (SELECT FROM pg_depend d WHERE d.classid = o.classid AND objid = o.oid AND deptype IN ('e', 'i'))
    ORDER BY 1"""


def relations(connection: Connection) -> list[Relation]:
    """Every table and view, users' own included, in the order in which they were made."""
    return [Relation(**row) for row in rows(connection, _RELATIONS)]


def back_up(
    database: Database,
    path: Path,
    *,
    overwrite: bool = False,
    report: Report = print,
    progress: Report = silent,
) -> Manifest:
    """Writes everything to one file, which only its owner can read. Warnings go to `report`."""
    if database.server and not database.server.exists():
        raise PilchardError(f"There is no database in {database} to back up.")
    with database.open() as connection:
        if versions.stored(connection) is None:
            raise PilchardError("This database has no Pilchard tables to back up.")
        with snapshot(connection):
            # Taken before the snapshot, this waits out an upgrade or a restore, and keeps the next one out.
            connection.execute("LOCK public.alembic_version IN ACCESS SHARE MODE")
            connection.execute("SET LOCAL search_path = ''; SET LOCAL IntervalStyle = postgres")
            connection.execute("SET LOCAL row_security = off; SET LOCAL statement_timeout = 0")
            manifest = _plan(connection, report)
            with (
                new_file(path, overwrite=overwrite, private=True) as stream,
                zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
            ):
                for number, table in enumerate(manifest.tables):
                    table.member = f"tables/{number:03}-{''.join(filter(str.isalnum, table.name))}.copy"
                    _write(connection, table, archive, progress)
                archive.writestr(MANIFEST, manifest.model_dump_json(indent=1))
    return manifest


def back_up_before(database: Database, occasion: str, report: Report, progress: Report = silent) -> None:
    """A safety copy: beside an embedded database, or else in the user's data folder."""
    folder = (database.server.folder if database.server else data_folder()) / "backups"
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    path = (
        folder / f"before-{occasion}-{datetime.datetime.now():%Y%m%d-%H%M%S}-{secrets.token_hex(2)}.pilchard"
    )
    back_up(database, path, report=report, progress=progress)
    report(f"The database as it was is backed up in {path}.")


def _plan(connection: Connection, report: Report) -> Manifest:
    whole = """SELECT has_table_privilege(c.oid, 'SELECT') AND has_schema_privilege(n.oid, 'USAGE')
                      AND NOT row_security_active(c.oid)
               FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace WHERE (nspname, relname) = (%s, %s)"""
    found, tables = relations(connection), []
    for table in (each for each in found if each.definition is None and each.columns):
        if scalar(connection, whole, [table.namespace, table.name]):
            tables.append(table)
        elif table.namespace in ("ref", "obs", "audit", "derived"):
            raise PilchardError(f"Your role cannot read all of {table}. Back up as the database's owner.")
        else:
            report(f"Warning: {table} is not in the backup, because your role cannot read all of it.")
    for thing in scalars(connection, _LEFT_OUT):
        report(f"Warning: your {thing} is not in the backup, which holds plain tables and views.")
    return Manifest(
        schema_version=versions.stored(connection) or "",
        made_at=scalar(connection, "SELECT now()").isoformat(timespec="seconds"),
        tables=tables,
        views=[each for each in found if each.definition is not None],
        grants=roles.grants(connection),
        plugin_migrations=plugin_migrations.applied(connection),
    )


def _write(connection: Connection, table: Relation, archive: zipfile.ZipFile, progress: Report) -> None:
    digest, pending = hashlib.sha256(), bytearray()
    statement = sql.SQL("COPY (SELECT {} FROM ONLY {}) TO STDOUT").format(table.column_list, table.identifier)
    cursor = connection.cursor()
    with archive.open(table.member, "w", force_zip64=True) as member, cursor.copy(statement) as copy:
        for number, row in enumerate(copy, 1):
            pending += row
            if len(pending) > 1 << 20:
                digest.update(pending)
                member.write(pending)
                pending.clear()
                progress(f"backing up {table}, {number:,} rows so far")
        digest.update(pending)
        member.write(pending)
    table.rows, table.sha256 = cursor.rowcount, digest.hexdigest()
    counters = """SELECT attname, pg_sequence_last_value(pg_get_serial_sequence(%(table)s, attname)::regclass)
                  FROM pg_attribute WHERE attrelid = %(table)s::text::regclass AND attidentity <> ''"""
    if table.namespace == "audit":
        found = connection.execute(counters, {"table": table.identifier.as_string()})
        table.counters = {name: last for name, last in found if last is not None}
