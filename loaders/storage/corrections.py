"""The rows that a correction removes: those that an earlier version of the file had, and this one lacks.

A file's name alone proves little, since every year's folder has a fish.csv. An earlier load counts as a
version of this file if it had the same name, sheets and constants, and shares a key with it. So do the
loads that it corrected and those that corrected it, since the stored file is all of them together. Only rows in
the surveys that the new file covers are considered, and the loss of most of them needs to be asked for.
"""

from dataclasses import dataclass
from typing import Any

from psycopg.types.json import Jsonb

from ...database.custody.selection import same_key
from ...database.driver import Connection
from ...database.errors import PilchardError
from ...database.statements import rows, scalars, trusted
from ..kinds import Kind, kinds
from ..options import FileReport, Options
from ..spelling.words import counted, listed
from ..staging import quoted
from .writer import SHOWN, describe_key


@dataclass(frozen=True)
class Correction:
    """The rows of one kind in one file of a correction."""

    kind: Kind
    staged: str
    report: FileReport
    versions: list[int]  # earlier loads that look like this file
    shared: dict[int, int]  # how many of the file's keys each earlier load held
    implied: bool
    load_id: int


def earlier_versions(connection: Connection, name: str, recorded: dict[str, Any]) -> list[int]:
    return scalars(
        connection,
        """SELECT load_id FROM audit.loads
           WHERE file_name = %s AND revision <> audit.current_revision()
             AND coalesce(options -> 'set', '{}') = %s AND coalesce(options -> 'sheets', '[]') = %s""",
        [name, Jsonb(recorded.get("set", {})), Jsonb(recorded.get("sheets", []))],
    )


def shared_keys(connection: Connection, kind: Kind, staged: str) -> dict[int, int]:
    match = same_key(kind.model, "s", "t")
    query = f"SELECT t.load_id, count(*) FROM {staged} s JOIN {kind.table} t ON {match} GROUP BY 1"
    return dict(connection.execute(trusted(query)).fetchall())


def check_replaced(connection: Connection, loads: list[int], wanted: list[Kind]) -> None:
    query = "SELECT load_id FROM audit.load_counts WHERE table_name = ANY(%s)"
    if unknown := set(loads) - set(scalars(connection, query, [[kind.table for kind in wanted]])):
        raise PilchardError(
            f"--replaces {listed(unknown)}: no such load wrote {listed(k.name for k in wanted)}."
        )


def remove_absent(connection: Connection, corrections: list[Correction], options: Options) -> None:
    """Children go before their parents. A row that any file of the command holds is not absent."""
    for each in sorted(corrections, key=lambda each: -each.kind.rank):
        kind = each.kind
        absent = " AND ".join(
            f"NOT EXISTS (SELECT FROM {other.staged} s WHERE {same_key(kind.model, 's', 't')})"
            for other in corrections
            if other.kind is kind
        )
        in_surveys = "survey" in kind.keys and len(kind.keys) > 1
        scope = f"t.survey IN (SELECT survey FROM {each.staged})" if in_surveys else "true"
        if options.replaces:
            loads, scope = sorted(_with_other_versions(connection, kind, set(options.replaces))), "true"
        elif kind.is_reference:
            continue
        else:
            loads = _superseded(connection, each, scope, absent, in_surveys)
        if each.implied:
            absent += _not_referred_to(kind)
        if loads:
            _delete(
                connection,
                each,
                f"t.load_id IN ({', '.join(map(str, map(int, loads)))}) AND {scope} AND {absent}",
            )


def _superseded(
    connection: Connection, each: Correction, scope: str, absent: str, in_surveys: bool
) -> list[int]:
    kind, name = each.kind, each.report.file
    query = f"""SELECT load_id, count(*) FROM {kind.table} t
                WHERE load_id IS NOT NULL AND {scope} AND {absent} GROUP BY 1 ORDER BY 1"""
    lacking: dict[int, int] = dict(connection.execute(trusted(query)).fetchall())
    versions: set[int] = set()
    for number in each.versions:
        family = versions if number in versions else _with_other_versions(connection, kind, {number})
        versions |= family if family & each.shared.keys() else set()
    lost, shared = (sum(counts.get(number, 0) for number in versions) for counts in (lacking, each.shared))
    if lost > shared and not each.implied:
        raise PilchardError(
            f"Nothing was loaded. {name} lacks {lost:,} of the {lost + shared:,} {kind.name} that load "
            f"{listed(sorted(versions))} of the same name gave. Give --keep-absent to keep them, "
            f"or --replaces {max(versions)} to remove them."
        )
    for number in lacking.keys() - versions:
        if not each.implied and (in_surveys or number in each.versions or number in each.shared):
            each.report.notes.append(
                f"kept {counted(lacking[number], 'row')} of {kind.name} from load {number} that this file lacks; "
                f"to remove what that load gave and this file lacks, give --replaces {number}"
            )
    return sorted(versions)


def _with_other_versions(connection: Connection, kind: Kind, loads: set[int]) -> set[int]:
    """Return these loads, with every load that is an earlier or a later version of one of them."""
    query = """
        WITH used AS (
            SELECT l.*, added FROM audit.loads l JOIN audit.load_counts USING (load_id)
            WHERE table_name = %(table)s AND load_id NOT IN (SELECT load_id FROM audit.undos))
        SELECT old.load_id, new.load_id FROM used old JOIN used new ON new.revision > old.revision
        LEFT JOIN audit.load_overlaps o
          ON (o.load_id, o.earlier_load_id, o.table_name) = (new.load_id, old.load_id, %(table)s)
        WHERE new.options -> 'replaces' @> to_jsonb(old.load_id)
           OR new.file_name = old.file_name AND NOT new.options ? 'keep_absent'
              AND (new.options -> 'set', new.options -> 'sheets')
                  IS NOT DISTINCT FROM (old.options -> 'set', old.options -> 'sheets')
              AND (o.row_count >= old.added OR new.reason IS NOT NULL AND (o.row_count > 0 OR EXISTS (
                  SELECT FROM audit.changes c JOIN audit.row_versions v USING (change_id)
                  WHERE c.load_id = new.load_id AND c.table_name = %(table)s
                    AND (old_row ->> 'load_id')::integer = old.load_id)))"""
    pairs = [set(pair) for pair in connection.execute(query, {"table": kind.table})] if loads else []
    while linked := set().union(*(pair for pair in pairs if pair & loads)) - loads:
        loads = loads | linked
    return loads


def _not_referred_to(kind: Kind) -> str:
    """A survey or sample that a flat sheet no longer implies stays while other rows need it."""
    return "".join(
        f" AND NOT EXISTS (SELECT FROM {child.table} c WHERE {ref.match('c', 't')})"
        for child in kinds().values()
        for ref in child.references
        if ref.table == kind.table
    )


def _delete(connection: Connection, each: Correction, condition: str) -> None:
    kind = each.kind
    query = f"SELECT {quoted(kind.keys)} FROM {kind.table} t WHERE {condition} ORDER BY load_id, line LIMIT {SHOWN}"
    each.report.differences += [f"removed  {describe_key(kind, row)}" for row in rows(connection, query)]
    connection.execute("SELECT set_config('pilchard.load_id', %s, true)", [str(each.load_id)])
    deleted = connection.execute(trusted(f"DELETE FROM {kind.table} t WHERE {condition}"))
    each.report.counts[kind.name].removed += deleted.rowcount
