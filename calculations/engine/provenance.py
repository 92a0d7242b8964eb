"""Where a run's numbers came from, and the state of the whole database."""

from dataclasses import dataclass
from typing import Any

from ...database.driver import Connection
from ...database.errors import PilchardError
from ...database.statements import rows, scalar, scalars
from .chains import ARRIVALS

Row = dict[str, Any]


@dataclass(frozen=True)
class Trace:
    """A run, with the loads, other changes and earlier runs behind it."""

    run: Row
    loads: list[Row]
    edits: list[Row]
    changed_since: list[Row]
    notes: list[str]
    sources: list["Trace"]
    withheld: list[str]
    """The tables that it read and this role may not. Their loads and changes, and its warnings, are left out."""


def find_run(connection: Connection, run: int | str) -> Row:
    """A row of audit.run_states, by run number or by a calculation's name (its current run, or else its last)."""
    found = rows(
        connection,
        """SELECT * FROM audit.run_states WHERE run_id::text = %(run)s OR calculation = %(run)s
           ORDER BY run_id::text = %(run)s DESC, is_current DESC, run_id DESC LIMIT 1""",
        {"run": str(run)},
    )
    if not found:
        raise PilchardError(f"There is no run or calculation {str(run)!r}. `pilchard runs` lists them.")
    return found[0]


def successful_run(connection: Connection, run: int | str) -> Row:
    found = find_run(connection, run)
    if found["status"] != "ok":
        raise PilchardError(
            f"Run {found['run_id']} of {found['calculation']!r} failed, so it has no results."
        )
    return found


def notes(connection: Connection, run_id: int) -> list[str]:
    """A run's warnings. One that several groups share is given once, with their labels."""
    found = rows(
        connection,
        """SELECT message, array_remove(array_agg(nullif(label, '') ORDER BY label), NULL) AS labels
           FROM audit.run_notes LEFT JOIN audit.run_groups USING (run_id, group_id)
           WHERE run_id = %s GROUP BY message ORDER BY min(label) NULLS FIRST, min(note_id)""",
        [run_id],
    )

    def where(labels: list[str]) -> str:
        return f"{len(labels)} groups: " if len(labels) > 3 else "; ".join(labels) + ": " * bool(labels)

    return [where(row["labels"]) + row["message"] for row in found]


def tables_behind(connection: Connection, run_ids: list[int]) -> list[str]:
    """The tables that the runs declared, and those that describe their rows, as samples do fish."""
    from ...models import tracked_models

    declared = scalars(
        connection, "SELECT table_name FROM audit.run_inputs WHERE run_id = ANY(%s)", [run_ids]
    )
    tables = set(declared)
    for model in tracked_models():
        if model.table().fullname in declared:
            tables.update(chain[-1].table for chain in model.ancestors())
        elif model.__informs__ and model.__informs__.table in declared:
            tables.add(model.table().fullname)
    return sorted(tables)


def hidden_tables(connection: Connection) -> list[str]:
    """The tables of inputs that this role may not read."""
    return sorted(scalar(connection, "SELECT audit.hidden_tables()"))


def direct_sources(connection: Connection, run_id: int) -> list[int]:
    """The runs whose results a run read itself."""
    query = "SELECT source_run_id FROM audit.run_sources WHERE run_id = %s AND is_direct ORDER BY 1"
    return scalars(connection, query, [run_id])


def trace(connection: Connection, run: int | str) -> Trace:
    found = find_run(connection, run)
    run_id = found["run_id"]
    tables = tables_behind(connection, [run_id])
    loads = """SELECT load_id, kind, file_name, sha256, loaded_at, loaded_by, reason, is_simulated
               FROM audit.run_loads JOIN audit.loads USING (load_id) WHERE run_id = %s ORDER BY load_id"""
    # A correction that only removed rows has left none that would name it among the loads.
    edits = """SELECT table_name, operation, row_count, changed_at, changed_by, c.reason, load_id, file_name
               FROM audit.changes c LEFT JOIN audit.loads USING (load_id)
               WHERE (load_id IS NULL OR operation = 'delete') AND table_name = ANY(%s) AND c.revision <= %s
               ORDER BY change_id"""
    since = f"""SELECT table_name, l.scope FROM audit.run_inputs i JOIN audit.last_changes l USING (table_name)
                WHERE run_id = %(run)s AND l.revision > i.revision AND l.scope = coalesce(i.scope, l.scope)
                UNION SELECT table_name, scope FROM ({ARRIVALS}) a WHERE run_id = %(run)s ORDER BY 1, 2"""
    return Trace(
        found,
        rows(connection, loads, [run_id]),
        rows(connection, edits, [tables, found["revision"]]),
        rows(connection, since, {"run": run_id}),
        notes(connection, run_id),
        [trace(connection, source) for source in direct_sources(connection, run_id)],
        sorted(set(tables) & set(hidden_tables(connection))),
    )


def holdings(connection: Connection) -> list[Row]:
    """The rows in each table of inputs, summed from the record of changes and not by a scan."""
    return rows(
        connection,
        """SELECT table_name, sum(row_count * CASE operation WHEN 'insert' THEN 1 WHEN 'delete' THEN -1 ELSE 0 END
                                  )::bigint AS rows,
                  count(DISTINCT load_id) AS loads, max(changed_at) AS last_changed
           FROM audit.changes GROUP BY table_name ORDER BY table_name""",
    )


def calculation_states(connection: Connection) -> list[Row]:
    return rows(
        connection, "SELECT * FROM audit.calculation_states WHERE state <> 'retired' ORDER BY calculation"
    )
