"""What has happened to a row: each time that it was added, changed or removed, by whom and why."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from ..driver import Connection
from ..errors import PilchardError
from ..statements import rows, snapshot
from .selection import Selection, same_key, select

Row = dict[str, Any]
_BOOKKEEPING = ("load_id", "line", "revision")
# A large load appends its rows in several statements, which are one change to the user.
WHOLE_CHANGES = """(
    SELECT min(change_id) AS change_id, revision, table_name, operation, sum(row_count)::bigint AS row_count,
           min(changed_at) AS changed_at, changed_by, reason, load_id
    FROM audit.changes
    GROUP BY revision, table_name, operation, changed_by, reason, load_id,
             CASE WHEN operation <> 'insert' OR load_id IS NULL THEN change_id END)"""
_CHANGES = f"""SELECT change_id, c.revision, table_name, operation, row_count, changed_at, changed_by, c.reason,
                     load_id, file_name
              FROM {WHOLE_CHANGES} c LEFT JOIN audit.loads USING (load_id)"""


@dataclass(frozen=True)
class Event:
    """One step in a row's history. `change` is its row of audit.changes, with the name of any file."""

    what: str
    change: Row
    line: int | None
    values: dict[str, tuple[Any, Any]]
    """The columns that it changed, each with its value before and after."""


@dataclass(frozen=True)
class RowHistory:
    key: Row
    events: list[Event]


def recent_changes(connection: Connection, limit: int) -> list[Row]:
    """Return the latest statements that changed inputs, oldest first."""
    return rows(connection, f"{_CHANGES} ORDER BY change_id DESC LIMIT %s", [limit])[::-1]


def row_histories(
    connection: Connection, kind: str, where: Mapping[str, str], limit: int
) -> list[RowHistory]:
    """Return the histories of the first rows that have these values, or that once had them."""
    chosen = select(connection, kind, where)
    keys = chosen.model.key_columns()
    with snapshot(connection):
        versions = _versions(connection, chosen, limit)
        revisions = {v[name] for v in versions for name in ("revision", "valid_to")}
        changes = rows(
            connection,
            f"{_CHANGES} WHERE table_name = %s AND c.revision = ANY(%s::bigint[]) ORDER BY change_id",
            [chosen.table, list(revisions)],
        )
    if not versions:
        raise PilchardError(
            f"No row of {chosen.table} has those values, or ever had. Its key is {', '.join(keys)}."
        )
    return [
        RowHistory(key, _events(list(of_row), keys, changes))
        for key, of_row in groupby(versions, lambda version: {name: version[name] for name in keys})
    ]


def _versions(connection: Connection, chosen: Selection, limit: int) -> list[Row]:
    """Return every version of the chosen rows, in order of key and then of time."""
    keys = ", ".join(f'"{name}"' for name in chosen.model.key_columns())
    return rows(
        connection,
        f"""WITH versions AS NOT MATERIALIZED (
                SELECT was.*, version_id, change_id AS ended_by, valid_to
                FROM audit.row_versions, jsonb_populate_record(NULL::{chosen.table}, old_row) was
                WHERE table_name = '{chosen.table}'
                UNION ALL
                SELECT *, NULL, NULL, NULL FROM {chosen.table}),
            wanted AS MATERIALIZED (
                SELECT DISTINCT {keys} FROM versions WHERE {chosen.condition} ORDER BY {keys} LIMIT {limit:d})
            SELECT * FROM versions v WHERE EXISTS (SELECT FROM wanted w WHERE {same_key(chosen.model, "v", "w")})
            ORDER BY {keys}, version_id NULLS LAST""",
    )


def _events(of_row: list[Row], keys: list[str], changes: list[Row]) -> list[Event]:
    by_number = {change["change_id"]: change for change in changes}
    shown = [
        name for name in of_row[0] if name not in (*keys, *_BOOKKEEPING, "version_id", "ended_by", "valid_to")
    ]
    events: list[Event] = []
    before: Row | None = None
    for version, following in zip(of_row, [*of_row[1:], None], strict=True):
        change = by_number[before["ended_by"]] if before else _first_change(version, changes)
        what = "changed" if before else "added" if change["operation"] == "insert" else "given this key"
        pairs = {name: (before[name] if before else None, version[name]) for name in shown}
        line = version["line"] if change["load_id"] is not None else None
        events.append(Event(what, change, line, {name: p for name, p in pairs.items() if p[0] != p[1]}))
        before = None
        if ending := by_number.get(version["ended_by"]):
            if ending["operation"] == "delete":
                events.append(Event("removed", ending, None, {}))
            elif following and following["revision"] == version["valid_to"]:
                before = version
            else:
                events.append(Event("given another key", ending, None, {}))
    return events


def _first_change(version: Row, changes: list[Row]) -> Row:
    """Return the statement that made a row's first version: of those in its revision, the one that fits it best."""
    return max(
        (change for change in changes if change["revision"] == version["revision"]),
        key=lambda change: (change["load_id"] == version["load_id"], change["operation"] == "insert"),
    )
