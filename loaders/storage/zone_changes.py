"""Keeping local times as they were written when their survey's time zone is corrected."""

import pyarrow as pa

from ...database.driver import Connection
from ...database.statements import scalars, trusted
from ..kinds import Kind, kinds
from ..layout.tables import Table
from ..options import FileReport
from ..receipt import Counts


def stored_zones(connection: Connection, table: Table) -> dict[str, str]:
    """Return the stored zone of each survey to which this table gives one."""
    if "time_zone" not in table:
        return {}
    query = trusted(f"SELECT survey, time_zone FROM {table.kind.table} WHERE survey = ANY(%s)")
    return dict(connection.execute(query, [table["survey"].used().values.to_pylist()]).fetchall())


def follow_zones(connection: Connection, table: Table, before: dict[str, str], report: FileReport) -> None:
    """Move the times that files gave without an offset into each survey's new zone, and warn of the others."""
    for survey, zone in stored_zones(connection, table).items() if before else ():
        for kind in kinds().values() if before.get(survey, zone) != zone else ():
            times = [name for name, field in kind.fields.items() if pa.types.is_timestamp(field.type)]
            if not times or "survey" not in kind.fields:
                continue
            values = {"survey": survey, "old": before[survey], "new": zone}
            values |= {form: _loads_with(connection, kind, form) for form in ("local", "absolute")}
            moves = ", ".join(
                f'"{name}" = "{name}" AT TIME ZONE %(old)s AT TIME ZONE %(new)s' for name in times
            )
            rows = "WHERE survey = %(survey)s AND coalesce(load_id, 0)"
            moved = connection.execute(
                trusted(f"UPDATE {kind.table} SET {moves} {rows} = ANY(%(local)s::int[])"), values
            ).rowcount
            (unknown,) = scalars(
                connection,
                f"SELECT count(*) FROM {kind.table} {rows} <> ALL(%(local)s::int[] || %(absolute)s::int[])",
                values,
            )
            change = f"the time zone of {survey} changes from {before[survey]} to {zone}"
            if moved:
                report.counts.setdefault(kind.name, Counts()).changed += moved
                table.log.note(f"{change}; {moved:,} {kind.name} keep the local times that their files gave")
            if unknown:
                table.log.caution(
                    f"{change}, but {unknown:,} {kind.name} keep their instants, so their local times move. "
                    "If their file gave local times, load it again with --replace"
                )


def _loads_with(connection: Connection, kind: Kind, form: str) -> list[int]:
    query = """SELECT load_id FROM audit.load_receipts
               WHERE receipt -> 'tables'
                     @> jsonb_build_array(jsonb_build_object('kind', %s::text, 'times', %s::text))"""
    return scalars(connection, query, [kind.name, form])
