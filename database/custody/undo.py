"""Undoing loads: their new rows go, and the rows that they changed or removed come back.

The undo is itself a change, so the history keeps everything and earlier runs can still be reproduced.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import psycopg

from ...models import Tracked, tracked_models
from ..driver import Connection
from ..errors import PilchardError
from ..statements import may_read, rows, scalars, trusted
from .history import changing, required
from .selection import same_key
from .stored_files import find_load

_BY_SQL = "plain SQL or `pilchard exclude`"


@dataclass(frozen=True)
class Reversal:
    """What an undo did to one table."""

    table: str
    removed: int
    changed_back: int
    put_back: int


def loaded_together(connection: Connection, load_ids: Sequence[int]) -> list[int]:
    """Return these loads, and the other loads of the same commands that have not been undone."""
    query = """SELECT load_id FROM audit.loads
               WHERE revision IN (SELECT revision FROM audit.loads WHERE load_id = ANY(%s))
                 AND load_id NOT IN (SELECT load_id FROM audit.undos)"""
    return sorted({*load_ids, *scalars(connection, query, [list(load_ids)])})


def undo(
    connection: Connection,
    load_ids: Sequence[int],
    reason: str,
    *,
    discard_edits: bool = False,
    dry_run: bool = False,
) -> list[Reversal]:
    """Undo the loads, all or none. It refuses while later data rest on them.

    `discard_edits` goes ahead although their rows have since been edited by plain SQL or excluded.
    """
    loads, reason = sorted(set(load_ids)), required(reason)
    try:
        with connection.transaction(force_rollback=dry_run):
            with changing(connection, f"Undo of load {', '.join(map(str, loads))}: {reason}"):
                for load_id in loads:
                    if find_load(connection, load_id)["undone_at"]:
                        raise PilchardError(f"Load {load_id} has been undone already.")
                done = _reverse(connection, loads, discard_edits)
                connection.execute(
                    "INSERT INTO audit.undos (load_id, reason) SELECT unnest(%s::int[]), %s", [loads, reason]
                )
            return done
    except psycopg.IntegrityError as error:
        detail = " ".join(filter(None, (error.diag.message_primary, error.diag.message_detail)))
        raise PilchardError(f"Nothing was undone, because the data have changed since: {detail}") from None


def _reverse(connection: Connection, loads: list[int], discard_edits: bool) -> list[Reversal]:
    touched = scalars(connection, "SELECT table_name FROM audit.changes WHERE load_id = ANY(%s)", [loads])
    steps = [
        _TableUndo(connection, model, loads)
        for model in tracked_models()
        if model.table().fullname in touched
    ]
    if unknown := set(touched) - {step.table for step in steps}:
        raise PilchardError(
            f"Nothing was undone: {min(unknown)} belongs to a plug-in. Install that plug-in first."
        )
    for step in steps:
        step.gather_old_rows()
    obstacles = [*_overlaps(connection, loads), *(found for step in steps for found in step.obstacles())]
    if blocking := [found for found in obstacles if not (discard_edits and found.is_edit)]:
        raise PilchardError(_refusal(connection, loads, blocking))
    # Parents come back before their children, and go after them.
    restored = [step.restore() for step in steps]
    removed = [step.remove() for step in reversed(steps)][::-1]
    return [
        Reversal(step.table, gone, *back) for step, gone, back in zip(steps, removed, restored, strict=True)
    ]


@dataclass(frozen=True)
class _Obstacle:
    """Later work that an undo would break or lose. With no load, it was done by plain SQL."""

    load_id: int | None
    what_it_did: str
    is_edit: bool = False


def _overlaps(connection: Connection, loads: list[int]) -> Iterator[_Obstacle]:
    query = """SELECT load_id, table_name, sum(row_count) FROM audit.load_overlaps
               WHERE earlier_load_id = ANY(%(loads)s) AND load_id <> ALL(%(loads)s)
                 AND load_id NOT IN (SELECT load_id FROM audit.undos) GROUP BY 1, 2"""
    for load_id, table, count in connection.execute(query, {"loads": loads}).fetchall():
        yield _Obstacle(load_id, f"gave {count:,} of the same rows of {table}")


def _refusal(connection: Connection, loads: list[int], obstacles: list[_Obstacle]) -> str:
    later = sorted({found.load_id for found in obstacles if found.load_id})
    query = "SELECT load_id, file_name FROM audit.loads WHERE load_id = ANY(%s)"
    names = {
        row["load_id"]: f"load {row['load_id']} ({row['file_name']})"
        for row in rows(connection, query, [later])
    }
    lines = [f"  {names.get(found.load_id, _BY_SQL)} {found.what_it_did}" for found in obstacles]
    if later:
        together = " ".join(map(str, sorted({*loads, *later})))
        lines.append(f"To undo them together: pilchard undo {together} --reason TEXT")
    if any(found.is_edit for found in obstacles):
        lines.append("To undo the edits too, give --discard-edits.")
    if any(found.load_id is None and not found.is_edit for found in obstacles):
        lines.append("Rows that came from plain SQL must be deleted first.")
    return "\n".join(["Nothing was undone, because later data depend on it:", *lines])


class _TableUndo:
    """The undo of one table."""

    def __init__(self, connection: Connection, model: type[Tracked], loads: list[int]) -> None:
        self._connection, self._model = connection, model
        self._loads = f"({', '.join(f'{load:d}' for load in loads)})"
        self.table = model.table().fullname
        self._old = f"pg_temp.old_{model.table().name}"
        self._versions = f"""audit.row_versions v JOIN audit.changes c
                             ON c.change_id = v.change_id AND v.table_name = '{self.table}'"""

    def _not_ours(self, load: str) -> str:
        return f"coalesce({load}, 0) NOT IN {self._loads}"

    def _run(self, statement: str) -> psycopg.Cursor[tuple[int, int]]:
        return self._connection.execute(trusted(statement))

    def gather_old_rows(self) -> None:
        """Copy to a temporary table the rows that the loads changed or removed, as they were before."""
        self._run(
            f"""CREATE TEMPORARY TABLE {self._old} ON COMMIT DROP AS
                SELECT was.*, version_id, valid_to
                FROM {self._versions}, jsonb_populate_record(NULL::{self.table}, old_row) was
                WHERE c.load_id IN {self._loads} AND {self._not_ours("was.load_id")};
                ANALYZE {self._old}"""
        )

    def obstacles(self) -> Iterator[_Obstacle]:
        key = ", ".join(f"old_row -> '{name}'" for name in self._model.key_columns())
        edited = f"""SELECT c.load_id, count(DISTINCT ({key})) FROM {self._versions}
                     WHERE (old_row ->> 'load_id')::integer IN {self._loads} AND {self._not_ours("c.load_id")}
                       AND NOT EXISTS (SELECT FROM audit.undos u WHERE u.load_id = c.load_id OR u.revision = c.revision)
                     GROUP BY 1"""
        for load_id, count in self._run(edited):
            yield _Obstacle(
                load_id, f"changed or removed {count:,} of its rows of {self.table}", load_id is None
            )
        match = same_key(self._model, "t", "was")
        taken = f"""SELECT load_id, count(*) FROM (
                        SELECT t.load_id FROM {self.table} t JOIN {self._old} was ON {match}
                        WHERE {self._not_ours("t.load_id")} AND t.revision <> was.valid_to
                        UNION ALL
                        SELECT t.load_id FROM {self._old} t JOIN {self._old} was ON {match}
                        WHERE t.version_id > was.version_id) t GROUP BY 1"""
        for load_id, count in self._run(taken):
            yield _Obstacle(load_id, f"added again {count:,} of the rows that it removed from {self.table}")
        yield from self._dependents()

    def _dependents(self) -> Iterator[_Obstacle]:
        """Yield the rows of other loads that would be left without the rows that they refer to."""
        for child in tracked_models():
            name = child.table().fullname
            for ref in (*child.__refers__, *child.__refers_loosely__):
                # Where the role cannot look, the database's own check still refuses.
                if ref.table != self.table or not may_read(self._connection, name):
                    continue
                match = ref.match("c", "p")
                query = f"""SELECT load_id, count(*) FROM {name} c WHERE {self._not_ours("c.load_id")}
                              AND EXISTS (SELECT FROM {self.table} p WHERE {match} AND p.load_id IN {self._loads})
                              AND NOT EXISTS (SELECT FROM {self.table} p
                                              WHERE {match} AND {self._not_ours("p.load_id")})
                              AND NOT EXISTS (SELECT FROM {self._old} p WHERE {match})
                            GROUP BY 1"""
                for load_id, count in self._run(query):
                    yield _Obstacle(load_id, f"has {count:,} row(s) of {name} that need its {self.table}")

    def restore(self) -> tuple[int, int]:
        """Restore the old rows. Return the numbers of rows changed back and put back."""
        names = [f'"{column.name}"' for column in self._model.table().columns if column.name != "revision"]
        match, listed = same_key(self._model, "t", "was"), ", ".join(names)
        changed = self._run(
            f"UPDATE {self.table} t SET {', '.join(f'{n} = was.{n}' for n in names)} FROM {self._old} was WHERE {match}"
        )
        added = self._run(
            f"""INSERT INTO {self.table} ({listed}) SELECT {listed} FROM {self._old} was
                WHERE NOT EXISTS (SELECT FROM {self.table} t WHERE {match})"""
        )
        return changed.rowcount, added.rowcount

    def remove(self) -> int:
        self._run(f"DROP TABLE {self._old}")
        return self._run(f"DELETE FROM {self.table} WHERE load_id IN {self._loads}").rowcount
