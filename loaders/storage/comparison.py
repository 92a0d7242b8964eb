"""When a row's value differs from the stored one, and when that needs a correction."""

from dataclasses import dataclass

from psycopg import sql

from ...database.driver import Connection
from ...database.statements import scalars
from ..kinds import Kind, kinds
from ..layout.tables import Table
from ..standards import READERS


@dataclass(frozen=True)
class Comparison:
    """SQL for one column of the file's row `s` and the stored row `t`."""

    differs: str
    conflicts: str
    """True where it differs, and does more than fill in what was not known."""
    value: str
    """What the column holds afterwards."""


def compare(connection: Connection, table: Table, is_correction: bool) -> dict[str, Comparison]:
    """Return how to compare each column that the file gives. One that it lacks neither conflicts nor clears."""
    kind, found = table.kind, {}
    lenient = table.implied or kind.is_reference
    implying = _implying_loads(connection, kind) if kind.is_parent and not kind.is_reference else []
    for name in (name for name in kind.fields if name in table and name not in kind.keys):
        new, old = f's."{name}"', f't."{name}"'
        differs = f"{new} IS DISTINCT FROM {old}"
        if lenient:
            differs += f" AND {new} IS NOT NULL"
        elif implying and not is_correction:
            differs += f" AND NOT ({new} IS NULL AND {_from(implying)})"
        conflicts = differs
        if lenient or kind.is_parent or name in table.completes:
            conflicts += f" AND {old} IS NOT NULL"
        default = kind.fields[name].rules.default
        if default is not None and (silent := _loads_without(connection, kind, name, implying)):
            conflicts += f" AND NOT ({old} = {sql.quote(default, connection)} AND {_from(silent)})"
        found[name] = Comparison(
            f"({differs})", f"({conflicts})", f"CASE WHEN {differs} THEN {new} ELSE {old} END"
        )
    if table.extra is not None:
        old = "coalesce(t.extra, '{}')"
        found["extra"] = Comparison(
            f"(NOT {old} @> s.extra)",
            f"(NOT (s.extra || jsonb_strip_nulls({old})) @> s.extra)",
            f"{old} || s.extra",
        )
    return found


def _from(loads: list[int]) -> str:
    return f"coalesce(t.load_id, 0) IN ({', '.join(f'{load:d}' for load in loads)})"


def _implying_loads(connection: Connection, kind: Kind) -> list[int]:
    """Return the loads in which rows of this kind were only implied by the rows under them."""
    below = [*(other.name for other in kinds().values() if kind.describes(other)), *READERS]
    query = "SELECT load_id FROM audit.loads WHERE string_to_array(kind, ', ') && %s::text[]"
    return scalars(connection, query, [below])


def _loads_without(connection: Connection, kind: Kind, column: str, loads: list[int]) -> list[int]:
    """Return those of the loads whose files lacked a column, so that its stored value is only the default."""
    query = """SELECT load_id FROM audit.load_receipts, jsonb_array_elements(receipt -> 'tables') given
               WHERE load_id = ANY(%s) AND given ->> 'kind' = %s AND NOT given -> 'columns' ? %s"""
    return scalars(connection, query, [loads, kind.name, column]) if loads else []
